//! Hashes of the answers to some questions, by which a later run tells what has changed.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use unitlint_facts::{Id, ReadError};

use super::store::Answer;
use super::{Question, Store, Tree};

#[derive(Serialize, Deserialize)]
pub struct Snapshot {
    files: Vec<FileState>,
    /// Which files had each name. A name that none had has the default.
    names: Vec<(Question, Id)>,
}

#[derive(Serialize, Deserialize)]
struct FileState {
    path: Arc<str>,
    is_text: bool,
    hash: Id,
}

impl Snapshot {
    /// The answers as they were given, whatever is on disk by now.
    pub fn take(mut asked: FxHashSet<Question>, store: &Store, tree: &Tree) -> Snapshot {
        let mut answers = store.answers();
        answers.retain(|(path, _)| asked.remove(&Question::source(path)));
        let state = |(path, answer): (Arc<str>, Answer)| FileState {
            path,
            is_text: matches!(answer, Answer::Text(_)),
            hash: hash(&answer),
        };
        let current = tree.name_hashes();
        let name = |question| (question, current.get(&question).copied().unwrap_or_default());
        Snapshot {
            files: answers.into_par_iter().map(state).collect(),
            names: asked.into_iter().map(name).collect(),
        }
    }

    /// Of the files and their contents.
    pub fn hash(&self) -> Id {
        let hashes = self.files.iter().map(|file| file.hash.child(&file.path).0);
        Id(hashes.fold(0, u64::wrapping_add))
    }

    /// Asks everything again, and gives the questions whose answers differ, sorted.
    pub fn changes(&self, store: &Store, tree: &Tree) -> Vec<Question> {
        let has_changed =
            |file: &&FileState| hash(&store.answer(&file.path, file.is_text)) != file.hash;
        let files = self.files.par_iter().filter(has_changed);
        let mut changes: Vec<_> = files.map(|file| Question::source(&file.path)).collect();
        let current = tree.name_hashes();
        let names = self.names.iter();
        let names =
            names.filter(|(name, was)| current.get(name).copied().unwrap_or_default() != *was);
        changes.extend(names.map(|(question, _)| *question));
        changes.sort_unstable();
        changes
    }
}

fn hash(answer: &Answer) -> Id {
    match answer {
        Answer::Text(source) => Id::of_text(&source.text),
        Answer::Bytes(hash) => *hash,
        Answer::Failure(ReadError::Missing) => Id::default(),
        Answer::Failure(error) => Id::of_text(&error.to_string()).nth(0),
        Answer::Alias(name) => Id::of_text(name).nth(1),
    }
}
