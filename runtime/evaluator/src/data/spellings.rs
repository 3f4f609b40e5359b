//! Reads the units in a data file: the program's own, or else those of the unit table.

use unitlint_facts::Code;
use unitlint_units::{Generator, Unit};

use super::cells::{Cell, Table};
use super::numbers::may_be_unit;
use crate::fault::{Outcome, quote, suggestion};
use crate::program::NamedUnit;
use crate::state::State;
use crate::units::{PREFIXES, Prefix, UnitId};

/// The base units that Pacioli and the table share. Any other unit that a program leaves undefined
/// is its own, unless it is a currency: its ounce or its ton may not be the table's.
const SHARED: [&str; 7] = ["metre", "gram", "second", "ampere", "kelvin", "mole", "candela"];
const LONGEST_UNIT: usize = 200;

impl State<'_> {
    /// The unit that `text`, a part of `cell`, stands for.
    pub(super) fn unit_in(&mut self, table: &Table, cell: &Cell, text: &str) -> Outcome<UnitId> {
        self.spelled_unit(text)?.ok_or_else(|| {
            let known = self.program.units.iter().flat_map(|it| [&*it.symbol, &*it.name]);
            let message = format!("unknown unit {}", quote(text));
            table.fault(cell, Code::UNKNOWN_UNIT, message).with_help(suggestion(text, known))
        })
    }

    /// What a number in the unit `text` must be multiplied by to be in `declared`.
    pub(super) fn factor(
        &mut self,
        table: &Table,
        cell: &Cell,
        text: &str,
        declared: UnitId,
    ) -> Outcome<f64> {
        let found = self.unit_in(table, cell, text)?;
        let ratio = self.shapes.units.times(found, declared, -1)?;
        let (ratio, wanted) = (self.shapes.units.size(ratio)?, self.shapes.units.spell(declared));
        let zero = |text: &str| self.table.try_parse(text)?.zero();
        if !ratio.is_dimensionless() {
            let wanted =
                if &*wanted == "1" { "as a plain number".into() } else { format!("in {wanted}") };
            let message = format!("this is in {text}, but the entry is declared {wanted}");
            return Err(table.fault(cell, Code::DIMENSION_MISMATCH, message));
        }
        if zero(text).zip(zero(&wanted)).is_some_and(|(own, other)| own != other) {
            let message = format!(
                "{text} and {wanted} start at different points, and this may be a reading or a difference"
            );
            let help = format!("give it in {wanted}");
            return Err(table.fault(cell, Code::OFFSET_MISMATCH, message).with_help(Some(help)));
        }
        Ok(ratio.scale())
    }

    fn spelled_unit(&mut self, text: &str) -> Outcome<Option<UnitId>> {
        if matches!(text, "" | "1" | "-") {
            return Ok(Some(UnitId::ONE));
        }
        if text.len() > LONGEST_UNIT {
            return Ok(None);
        }
        let whole = |unit| Some(vec![(unit, 1)]);
        let factors = (self.own_unit(text).and_then(whole))
            .or_else(|| self.factors(text))
            .or_else(|| self.table_unit(text).and_then(whole));
        let Some(factors) = factors else { return Ok(None) };
        let units = &mut self.shapes.units;
        let product = factors.into_iter().try_fold(UnitId::ONE, |product, (named, power)| {
            let unit = units.of_named(named)?;
            units.times(product, unit, power)
        });
        product.map(Some)
    }

    /// Reads `a*b^2/c`.
    fn factors(&self, text: &str) -> Option<Vec<(NamedUnit, i64)>> {
        let text = text.replace('²', "^2").replace('³', "^3").replace(" per ", "/");
        let (mut factors, mut sign) = (Vec::new(), 1);
        for piece in text.split_inclusive(['*', '·', '/']) {
            let factor = piece.trim_end_matches(['*', '·', '/']);
            let (word, power) = factor.split_once('^').unwrap_or((factor, "1"));
            let (word, power) = (word.trim(), power.trim().parse::<i16>().ok()?);
            // In `kg m^2` the power is only that of the last word.
            if power != 1 && word.contains(' ') {
                return None;
            }
            if word != "1" {
                factors.push((self.word(word)?, sign * i64::from(power)));
            }
            sign = if piece.ends_with('/') { -1 } else { 1 };
        }
        Some(factors)
    }

    fn word(&self, word: &str) -> Option<NamedUnit> {
        self.own_unit(word).or_else(|| match (self.prefixed_unit(word), self.table_unit(word)) {
            // The table knows that `ft` is no femtotonne.
            (Some(own), Some(other)) if own.size != other.size && is_shared(&own.size) => {
                Some(other)
            }
            (own, other) => own.or(other),
        })
    }

    fn own_unit(&self, word: &str) -> Option<NamedUnit> {
        let units =
            || self.program.units.iter().filter(|it| !it.name.contains(':') && !word.is_empty());
        units().find(|it| it.symbol == word).or_else(|| units().find(|it| it.name == word)).cloned()
    }

    /// `kg`, `kilogram` or `kilo:gram`
    fn prefixed_unit(&self, word: &str) -> Option<NamedUnit> {
        let with = |prefix: &Prefix, spelling: &str| {
            let rest = word.strip_prefix(spelling)?;
            let unit = self.own_unit(rest.strip_prefix(':').unwrap_or(rest))?;
            (spelling == prefix.name || unit.symbol == rest).then(|| prefix.apply(&unit))?
        };
        PREFIXES
            .iter()
            .find_map(|prefix| with(prefix, prefix.name).or_else(|| with(prefix, prefix.symbol)))
    }

    fn table_unit(&self, text: &str) -> Option<NamedUnit> {
        let unit =
            self.table.try_parse(text).filter(|it| may_be_unit(text) && !it.has_variables())?;
        let size = unit.factors().iter().try_fold(Unit::one(), |size, (generator, power)| {
            let factor = self.own_base(generator).unwrap_or_else(|| Unit::of(generator.clone()));
            size.mul(&factor.pow(*power)?)
        });
        Some(NamedUnit { name: text.into(), symbol: text.into(), size: size? })
    }

    /// A base unit of the table, in those of the program.
    fn own_base(&self, generator: &Generator) -> Option<Unit> {
        let Generator::Base(symbol) = generator else { return None };
        let base = Unit::of(generator.clone());
        let in_table = |name: &str| self.table.try_parse(name).map(|unit| unit.without_zero());
        let shared = SHARED.iter().find_map(|name| {
            let scale = base.div(&in_table(name)?).filter(Unit::is_dimensionless)?;
            Unit::base(name).mul(&scale)
        });
        let currency =
            || self.program.units.iter().find(|it| in_table(&it.name).as_ref() == Some(&base));
        // The mark keeps the table's unit apart from one of the program that has its name.
        shared
            .or_else(|| Some(currency()?.size.clone()))
            .or_else(|| Some(Unit::base(&format!("'{symbol}"))))
    }
}

fn is_shared(size: &Unit) -> bool {
    let is_own =
        |it: &Generator| matches!(it, Generator::Base(name) if !SHARED.contains(&name.as_str()));
    !size.factors().iter().any(|(generator, _)| is_own(generator))
}
