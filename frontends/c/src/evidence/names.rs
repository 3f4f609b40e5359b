//! What names mean, remembered: the same few thousand recur all over a file.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use unitlint_c_syntax::Name;
use unitlint_hints::{Conversion, Hint, NameKind, Vocabulary};

/// Names of things that stir numbers together, whatever they measure.
const MIXERS: &[&str] = &[
    "seed", "srand", "hash", "entropy", "nonce", "checksum", "cksum", "chksum", "crc", "salt",
    "uniq",
];

type Memo<K, V> = RefCell<FxHashMap<K, Option<Box<V>>>>;

pub(crate) struct Names<'u> {
    vocabulary: &'u Vocabulary,
    hints: Memo<(Name, u8), Hint>,
    conversions: Memo<Name, Conversion>,
    mixers: RefCell<FxHashMap<Name, bool>>,
}

impl<'u> Names<'u> {
    pub fn new(vocabulary: &'u Vocabulary) -> Self {
        Names {
            vocabulary,
            hints: RefCell::default(),
            conversions: RefCell::default(),
            mixers: RefCell::default(),
        }
    }

    pub fn hint(&self, name: Name, kind: NameKind) -> Option<Hint> {
        if !may_hold_a_unit(name) {
            return None;
        }
        let read = || self.vocabulary.name(name.as_str(), kind).map(Box::new);
        self.hints.borrow_mut().entry((name, kind as u8)).or_insert_with(read).as_deref().cloned()
    }

    pub fn conversion(&self, name: Name) -> Option<Conversion> {
        let read = || self.vocabulary.conversion(name.as_str()).map(Box::new);
        self.conversions.borrow_mut().entry(name).or_insert_with(read).as_deref().cloned()
    }

    pub fn is_mixer(&self, name: Name) -> bool {
        let read = || {
            let name = name.as_str().to_ascii_lowercase();
            MIXERS.iter().any(|word| name.contains(word))
        };
        may_hold_a_unit(name) && *self.mixers.borrow_mut().entry(name).or_insert_with(read)
    }
}

/// `x` and `g1024` hold no word at all.
fn may_hold_a_unit(name: Name) -> bool {
    name.as_str().bytes().filter(|byte| !byte.is_ascii_digit()).nth(1).is_some()
}
