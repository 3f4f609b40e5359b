//! The spellings of units in headers, from `data/units.txt`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use unitlint_units::{Generator, Unit, UnitTable};

use crate::words::{data_lines, words};

#[derive(Clone, Copy)]
pub struct Spelling {
    unit: &'static str,
    /// The factor to another unit of the same name, as from the tonne to the short ton.
    pub slack: Option<f64>,
    /// It is a unit only beside one of these words, if there are any.
    context: &'static str,
}

static SPELLINGS: LazyLock<FxHashMap<&str, Spelling>> = LazyLock::new(|| {
    let entries = data_lines(include_str!("../../data/units.txt")).flat_map(|line| {
        let mut fields = line.split('|').map(str::trim);
        let [names, unit, context] = std::array::from_fn(|_| fields.next().unwrap_or_default());
        let (unit, slack) =
            unit.split_once('~').map_or((unit, None), |it| (it.0, it.1.trim().parse().ok()));
        names.split(' ').map(move |name| {
            (name, Spelling { unit: if unit == "=" { name } else { unit }, slack, context })
        })
    });
    entries.collect()
});

static BUILT_IN: LazyLock<UnitTable> = LazyLock::new(UnitTable::builtin);

impl Spelling {
    pub fn find(word: &str) -> Option<Spelling> {
        let in_any_case =
            || SPELLINGS.get(&*word.to_lowercase()).filter(|_| word.chars().count() > 1);
        SPELLINGS.get(word).or_else(in_any_case).copied()
    }

    pub fn unit(&self, units: &UnitTable) -> Option<Unit> {
        units.try_parse(self.unit)
    }

    pub fn is_clear(&self) -> bool {
        self.context.is_empty()
    }

    pub fn fits(&self, caption: &str) -> bool {
        self.is_clear() || words(caption).any(|word| self.context.split(' ').any(|it| it == word))
    }
}

/// A unit that the user defined, which is no chance abbreviation.
pub fn users_unit(word: &str, units: &UnitTable) -> Option<Unit> {
    units.try_parse(word).filter(|_| BUILT_IN.try_parse(word).is_none())
}

/// The currencies in a unit, with their powers.
pub fn currency(unit: &Unit) -> Unit {
    let is_code = |name: &str| name.len() == 3 && name.bytes().all(|it| it.is_ascii_uppercase());
    let codes =
        unit.factors().iter().filter(|it| matches!(&it.0, Generator::Base(name) if is_code(name)));
    Unit::from_factors(codes.cloned()).unwrap_or_default()
}

/// Whether a unit is a currency, on any scale.
pub fn is_money(unit: &Unit) -> bool {
    let dimension = unit.dimension();
    matches!(dimension.factors(), [(_, power)] if *power == 1.into()) && currency(unit) == dimension
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_names_a_unit() {
        let unknown: Vec<_> =
            SPELLINGS.iter().filter(|it| it.1.unit(&BUILT_IN).is_none()).map(|it| it.0).collect();
        assert!(unknown.is_empty(), "{unknown:?}");
    }
}
