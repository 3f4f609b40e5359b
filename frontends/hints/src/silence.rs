//! Remembers which texts state nothing. Nearly all do, and a header's are read by many files.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::NameKind;

const SLOTS: usize = 1 << 17;
/// The low bits of a slot say which questions had no answer, and the rest are those of a hash.
const QUESTIONS: u64 = (1 << 20) - 1;

/// What is asked of a text.
#[derive(Clone, Copy)]
pub(crate) enum Question {
    Function,
    Angle,
    Conversion,
    Quantity,
    Quantitative,
    Mixer,
    Ratio,
    Comment,
    Doc,
    Subjects,
}

/// A text with whatever else its answers depend on.
#[derive(Clone, Copy)]
pub(crate) struct Text(u64);

impl Text {
    pub(crate) fn new(text: &str) -> Text {
        Text(0).and(text)
    }

    pub(crate) fn with(text: &str, names: &[&str]) -> Text {
        names.iter().fold(Text::new(text), |all, name| all.and(name))
    }

    fn and(self, text: &str) -> Text {
        Text(xxh3_64_with_seed(text.as_bytes(), self.0))
    }
}

/// It takes no lock and never grows: a text that loses its slot is only read again.
pub(crate) struct Silence(Box<[AtomicU64]>);

impl Default for Silence {
    fn default() -> Self {
        Silence((0..SLOTS).map(|_| AtomicU64::new(0)).collect())
    }
}

impl Silence {
    /// Calls `read`, unless it is known to give `None`.
    pub(crate) fn ask<T>(
        &self,
        question: Question,
        text: Text,
        read: impl FnOnce() -> Option<T>,
    ) -> Option<T> {
        self.unless_marked(1 << question as u32, text, read)
    }

    /// As [`Silence::ask`], for the unit of a name of some kind.
    pub(crate) fn ask_name<T>(
        &self,
        kind: NameKind,
        text: Text,
        read: impl FnOnce() -> Option<T>,
    ) -> Option<T> {
        self.unless_marked(1 << (QUESTIONS.ilog2() - kind as u32), text, read)
    }

    fn unless_marked<T>(
        &self,
        mark: u64,
        Text(hash): Text,
        read: impl FnOnce() -> Option<T>,
    ) -> Option<T> {
        let (slot, unmarked) = (&self.0[hash as usize % SLOTS], hash & !QUESTIONS);
        let known = Some(slot.load(Relaxed)).filter(|held| held & !QUESTIONS == unmarked);
        let known = known.unwrap_or(unmarked);
        if known & mark != 0 {
            return None;
        }
        let answer = read();
        if answer.is_none() {
            slot.store(known | mark, Relaxed);
        }
        answer
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_same_question_of_the_same_text_is_spared() {
        let (silence, text) = (Silence::default(), Text::new("a"));
        assert_eq!(silence.ask(Question::Subjects, text, || None::<u8>), None);
        assert_eq!(silence.ask(Question::Subjects, text, || Some(1)), None);
        assert_eq!(silence.ask(Question::Doc, text, || Some(1)), Some(1));
        assert_eq!(silence.ask(Question::Doc, text, || Some(2)), Some(2));
        assert_eq!(silence.ask_name(NameKind::Function, text, || Some(1)), Some(1));
        assert_eq!(silence.ask(Question::Subjects, Text::with("a", &["b"]), || Some(1)), Some(1));
    }
}
