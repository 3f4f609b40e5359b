//! What was asked about the disk, alone or on behalf of many files.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use unitlint_facts::Id;

/// Something that was asked about the disk, and whose answer may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Question(Id);

impl Question {
    pub fn source(path: &str) -> Self {
        Question(Id::of_text(path))
    }

    pub(super) fn named(file_name: &str) -> Self {
        Question(Id::of_text(file_name).nth(0))
    }

    pub(super) fn topic(topic: Id) -> Self {
        Question(topic.nth(1))
    }
}

/// Whether two sorted lists have a question in common.
pub fn overlap(a: &[Question], b: &[Question]) -> bool {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    short.iter().any(|question| long.binary_search(question).is_ok())
}

/// Questions that each stand for a sorted list of others, such as all that finding one header's
/// includes took. A list only grows: a question too many costs no more than some needless work.
#[derive(Default)]
pub struct Topics(Mutex<FxHashMap<Question, Vec<Question>>>);

impl Topics {
    pub fn add(&self, topic: Question, more: Vec<Question>) {
        if more.is_empty() {
            return;
        }
        let mut topics = self.lock();
        let asked = topics.entry(topic).or_default();
        asked.extend(more);
        asked.sort_unstable();
        asked.dedup();
    }

    /// The questions whose answers changed, with the topics that hold one of them, sorted.
    pub fn affected(&self, mut changed: Vec<Question>) -> Vec<Question> {
        changed.sort_unstable();
        let topics = self.lock();
        let affected = topics.iter().filter(|(_, asked)| overlap(asked, &changed));
        let affected: Vec<_> = affected.map(|(topic, _)| *topic).collect();
        changed.extend(affected);
        changed.sort_unstable();
        changed
    }

    /// The topics among `questions`, each with its list.
    pub fn among(&self, questions: &FxHashSet<Question>) -> Vec<(Question, Vec<Question>)> {
        let topics = self.lock();
        let wanted = topics.iter().filter(|(topic, _)| questions.contains(topic));
        wanted.map(|(topic, asked)| (*topic, asked.clone())).collect()
    }

    fn lock(&self) -> MutexGuard<'_, FxHashMap<Question, Vec<Question>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
