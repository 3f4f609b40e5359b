//! Remembers which names mean nothing. Nearly all do, and they recur in file after file.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU16, Ordering::Relaxed};

use unitlint_c_syntax::Name;
use unitlint_hints::NameKind;

const CHUNK_SIZE: usize = 1 << 18;
const CHUNKS: usize = 1 << 12;

/// What is asked of a name.
#[derive(Clone, Copy)]
pub(super) enum Question {
    Conversion,
    Allusion,
    Mixer,
    Hint(NameKind),
}

impl Question {
    fn bit(self) -> u16 {
        1 << match self {
            Question::Conversion => 0,
            Question::Allusion => 1,
            Question::Mixer => 2,
            Question::Hint(kind) => 3 + kind as u32,
        }
    }
}

/// For each name, the questions that one vocabulary has no answer to. Names that stand together
/// in a file are numbered together, so this touches far less memory than a hash table would.
pub(crate) struct SilentNames(Box<[OnceLock<Box<[AtomicU16]>>]>);

impl Default for SilentNames {
    fn default() -> Self {
        SilentNames((0..CHUNKS).map(|_| OnceLock::new()).collect())
    }
}

impl SilentNames {
    /// Calls `read`, unless it is known to give `None`.
    pub(super) fn ask<T>(
        &self,
        question: Question,
        name: Name,
        read: impl FnOnce() -> Option<T>,
    ) -> Option<T> {
        let chunk = self.0[name.index() / CHUNK_SIZE]
            .get_or_init(|| (0..CHUNK_SIZE).map(|_| AtomicU16::new(0)).collect());
        let marks = &chunk[name.index() % CHUNK_SIZE];
        if marks.load(Relaxed) & question.bit() != 0 {
            return None;
        }
        let answer = read();
        if answer.is_none() {
            marks.fetch_or(question.bit(), Relaxed);
        }
        answer
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_same_question_of_the_same_name_is_spared() {
        let (silent, name) = (SilentNames::default(), Name::new("gap"));
        let of_field = Question::Hint(NameKind::Field);
        assert_eq!(silent.ask(of_field, name, || None::<u8>), None);
        assert_eq!(silent.ask(of_field, name, || Some(1)), None);
        assert_eq!(silent.ask(of_field, Name::new("other"), || Some(1)), Some(1));
        assert_eq!(silent.ask(Question::Hint(NameKind::Function), name, || Some(1)), Some(1));
        assert_eq!(silent.ask(Question::Mixer, name, || Some(1)), Some(1));
        assert_eq!(silent.ask(Question::Mixer, name, || Some(2)), Some(2));
    }
}
