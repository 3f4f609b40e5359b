//! Loads the compiled-in units and prefixes.

use crate::data::{PREFIXES, UNITS, data_lines};
use crate::table::{Entry, Prefixes};
use crate::{Generator, Unit, UnitTable};

fn columns<const N: usize>(line: &str) -> [&str; N] {
    let mut columns = line.split('|').map(str::trim);
    std::array::from_fn(|_| columns.next().unwrap_or(""))
}

impl UnitTable {
    /// The table of built-in units.
    pub fn builtin() -> Self {
        let mut table = Self::empty();
        let constant = |generator| Entry { unit: Unit::of(generator), prefixes: Prefixes::None };
        table.insert(["π"], ["pi"], &constant(Generator::Pi));
        table.insert(["maybe_binary"], [], &constant(Generator::MaybeBinary));
        for [symbols, words, factor] in data_lines(PREFIXES).map(columns) {
            let factor = table.evaluate(factor);
            for name in symbols.split_whitespace().chain(words.split_whitespace()) {
                table.insert_prefix(name, factor.clone());
            }
        }
        for line in data_lines(UNITS) {
            table.load_unit(columns(line));
        }
        table
    }

    fn load_unit(&mut self, [symbols, words, definition, prefixes, zero]: [&str; 5]) {
        let mut unit = match definition {
            "base" => Unit::base(symbols.split(' ').next().unwrap_or(symbols)),
            _ => self.evaluate(definition),
        };
        if let Ok(zero) = zero.parse() {
            unit = unit.with_zero(zero);
        }
        let prefixes = match prefixes {
            "all" => Prefixes::All,
            "large" => Prefixes::Large,
            "small" => Prefixes::Small,
            _ => Prefixes::None,
        };
        let entry = Entry { unit, prefixes };
        self.insert(symbols.split_whitespace(), words.split_whitespace(), &entry);
    }

    fn evaluate(&self, definition: &str) -> Unit {
        self.parse(definition)
            .unwrap_or_else(|error| panic!("built-in definition `{definition}`: {error}"))
    }
}
