//! What names mean, remembered: the same few thousand recur all over a file.

use std::cell::RefCell;
use std::hash::Hash;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use unitlint_c_syntax::Name;
use unitlint_hints::{Conversion, Hint, NameKind, Vocabulary};
use unitlint_units::Unit;

use super::silent_names::{Question, SilentNames};

/// Holds only the names that mean something.
type Memo<K, V> = RefCell<FxHashMap<K, V>>;

#[derive(Clone)]
pub(crate) enum Allusion {
    /// `speed` has this dimension.
    Quantity(Unit),
    /// `steps_per_mm` has this unit, and makes units of these nouns.
    Ratio(Unit, Vec<SmolStr>),
    /// `steps` counts this noun.
    Count(SmolStr),
    /// `wet_fraction` is a plain number.
    Share,
}

pub(crate) struct Names<'u> {
    vocabulary: &'u Vocabulary,
    silent: &'u SilentNames,
    hints: Memo<(Name, u8), Hint>,
    conversions: Memo<Name, Conversion>,
    allusions: Memo<Name, Allusion>,
    mixers: Memo<Name, ()>,
    unit_constants: RefCell<FxHashMap<Valued, Option<Box<Conversion>>>>,
}

/// A constant's name, with the bits of its value.
type Valued = (Name, Option<u64>);

impl<'u> Names<'u> {
    pub fn new(vocabulary: &'u Vocabulary, silent: &'u SilentNames) -> Self {
        let (hints, conversions, allusions, mixers, unit_constants) = Default::default();
        Names { vocabulary, silent, hints, conversions, allusions, mixers, unit_constants }
    }

    pub fn hint(&self, name: Name, kind: NameKind) -> Option<Hint> {
        let read = || self.vocabulary.name(words(name)?, kind);
        let recalled = || recall(&self.hints, (name, kind as u8), read);
        self.silent.ask(Question::Hint(kind), name, recalled)
    }

    pub fn conversion(&self, name: Name) -> Option<Conversion> {
        let read = || self.vocabulary.conversion(name.as_str());
        self.silent.ask(Question::Conversion, name, || recall(&self.conversions, name, read))
    }

    /// What a name with no unit in it still says.
    pub fn allusion(&self, name: Name) -> Option<Allusion> {
        let read = || {
            let (vocabulary, text) = (self.vocabulary, words(name)?);
            let ratio = vocabulary.ratio(text).map(|(unit, nouns)| Allusion::Ratio(unit, nouns));
            let quantity = || vocabulary.quantity(text).map(Allusion::Quantity);
            ratio
                .or_else(quantity)
                .or_else(|| vocabulary.is_share(text).then_some(Allusion::Share))
                .or_else(|| vocabulary.counted(text).map(Allusion::Count))
        };
        self.silent.ask(Question::Allusion, name, || recall(&self.allusions, name, read))
    }

    pub fn one_of(&self, name: Name, value: Option<f64>) -> Option<Conversion> {
        let read = || self.vocabulary.one_of(name.as_str(), value).map(Box::new);
        let mut known = self.unit_constants.borrow_mut();
        known.entry((name, value.map(f64::to_bits))).or_insert_with(read).as_deref().cloned()
    }

    pub fn is_quantitative(&self, name: &str) -> bool {
        self.vocabulary.is_quantitative(name)
    }

    pub fn is_mixer(&self, name: Name) -> bool {
        let read = || self.vocabulary.is_mixer(words(name)?).then_some(());
        self.silent.ask(Question::Mixer, name, || recall(&self.mixers, name, read)).is_some()
    }
}

fn recall<K: Eq + Hash, V: Clone>(
    memo: &Memo<K, V>,
    key: K,
    read: impl FnOnce() -> Option<V>,
) -> Option<V> {
    let known = memo.borrow().get(&key).cloned();
    known.or_else(|| read().inspect(|it| drop(memo.borrow_mut().insert(key, it.clone()))))
}

/// The text of a name, unless it holds no word at all, as `x` and `g1024` do.
fn words(name: Name) -> Option<&'static str> {
    let text = name.as_str();
    text.bytes().filter(|byte| !byte.is_ascii_digit()).nth(1).map(|_| text)
}
