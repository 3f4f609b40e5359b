//! Which files must be lowered again when an answer changes.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::disk::{Question, overlap};

/// Each file's sorted questions. Searching them all costs less than an index would take to keep.
#[derive(Default)]
pub struct Dependencies(FxHashMap<Arc<str>, Box<[Question]>>);

impl Dependencies {
    /// Replaces what a file asked.
    pub fn record(&mut self, file: &Arc<str>, asked: Box<[Question]>) {
        self.0.insert(file.clone(), asked);
    }

    pub fn forget(&mut self, file: &str) {
        self.0.remove(file);
    }

    pub fn asked_by(&self, file: &str) -> &[Question] {
        self.0.get(file).map_or(&[], |asked| asked)
    }

    /// Those of all files, with repeats.
    pub fn questions(&self) -> impl Iterator<Item = Question> {
        self.0.values().flatten().copied()
    }

    /// The files that asked any of some sorted questions.
    pub fn askers(&self, questions: &[Question]) -> impl Iterator<Item = &Arc<str>> {
        self.0.iter().filter(|(_, asked)| overlap(asked, questions)).map(|(file, _)| file)
    }
}
