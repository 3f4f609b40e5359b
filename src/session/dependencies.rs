//! Which files must be lowered again when an answer changes.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::disk::Question;

/// Files are numbered, because a large program asks a million questions.
#[derive(Default)]
pub struct Dependencies {
    numbers: FxHashMap<Arc<str>, u32>,
    /// Each file's name and sorted questions, by its number.
    files: Vec<(Arc<str>, Box<[Question]>)>,
    unused_numbers: Vec<u32>,
    askers: FxHashMap<Question, Vec<u32>>,
}

impl Dependencies {
    /// Replaces what a file asked. A file that is gone asked nothing.
    pub fn record(&mut self, file: &Arc<str>, asked: Box<[Question]>) {
        let number = self.number(file);
        let before = std::mem::take(&mut self.files[number as usize].1);
        for dropped in before.iter().filter(|question| asked.binary_search(question).is_err()) {
            let askers = self.askers.entry(*dropped).or_default();
            askers.retain(|asker| *asker != number);
            if askers.is_empty() {
                self.askers.remove(dropped);
            }
        }
        for added in asked.iter().filter(|question| before.binary_search(question).is_err()) {
            self.askers.entry(*added).or_default().push(number);
        }
        if asked.is_empty() {
            self.numbers.remove(file);
            self.unused_numbers.push(number);
        }
        self.files[number as usize] = (file.clone(), asked);
    }

    pub fn askers(&self, question: &Question) -> impl Iterator<Item = &Arc<str>> {
        let numbers = self.askers.get(question).into_iter().flatten();
        numbers.map(|number| &self.files[*number as usize].0)
    }

    fn number(&mut self, file: &Arc<str>) -> u32 {
        *self.numbers.entry(file.clone()).or_insert_with(|| {
            self.unused_numbers.pop().unwrap_or_else(|| {
                self.files.push(Default::default());
                self.files.len() as u32 - 1
            })
        })
    }
}
