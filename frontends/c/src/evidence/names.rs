//! What names mean, remembered: the same few thousand recur all over a file.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use unitlint_c_syntax::Name;
use unitlint_hints::{Conversion, Hint, NameKind, Vocabulary};
use unitlint_units::Unit;

type Memo<K, V> = RefCell<FxHashMap<K, Option<Box<V>>>>;

#[derive(Clone)]
pub(crate) enum Allusion {
    /// `speed` has this dimension.
    Quantity(Unit),
    /// `steps_per_mm` has this unit, and makes units of these nouns.
    Ratio(Unit, Vec<SmolStr>),
    /// `steps` counts this noun.
    Count(SmolStr),
}

pub(crate) struct Names<'u> {
    vocabulary: &'u Vocabulary,
    hints: Memo<(Name, u8), Hint>,
    conversions: Memo<Name, Conversion>,
    unit_constants: Memo<(Name, Option<u64>), Conversion>,
    allusions: Memo<Name, Allusion>,
    mixers: RefCell<FxHashMap<Name, bool>>,
}

impl<'u> Names<'u> {
    pub fn new(vocabulary: &'u Vocabulary) -> Self {
        Names {
            vocabulary,
            hints: RefCell::default(),
            conversions: RefCell::default(),
            unit_constants: RefCell::default(),
            allusions: RefCell::default(),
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

    /// What a name with no unit in it still says.
    pub fn allusion(&self, name: Name) -> Option<Allusion> {
        let (vocabulary, text) = (self.vocabulary, name.as_str());
        let read = || {
            let ratio = vocabulary.ratio(text).map(|(unit, nouns)| Allusion::Ratio(unit, nouns));
            let quantity = || vocabulary.quantity(text).map(Allusion::Quantity);
            ratio
                .or_else(quantity)
                .or_else(|| vocabulary.counted(text).map(Allusion::Count))
                .map(Box::new)
        };
        may_hold_a_unit(name).then_some(())?;
        self.allusions.borrow_mut().entry(name).or_insert_with(read).as_deref().cloned()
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
        let read = || self.vocabulary.is_mixer(name.as_str());
        may_hold_a_unit(name) && *self.mixers.borrow_mut().entry(name).or_insert_with(read)
    }
}

/// `x` and `g1024` hold no word at all.
fn may_hold_a_unit(name: Name) -> bool {
    name.as_str().bytes().filter(|byte| !byte.is_ascii_digit()).nth(1).is_some()
}
