//! The table of spellings in `data/spellings.txt`, which serves both code and workbooks.

use smol_str::SmolStr;

/// Some spellings of one unit that may be used in the same places.
#[derive(Clone, Copy)]
pub struct Spellings {
    unit: &'static str,
    uses: &'static str,
    written: &'static str,
}

/// One way to write a unit.
pub struct Spelling {
    /// The text, in its usual letter case.
    pub name: SmolStr,
    /// The unit, as the unit table reads it.
    pub unit: SmolStr,
    /// It is one of a family such as `{k,M}W`, in which letter case tells the members apart.
    pub is_prefixed: bool,
}

impl Spellings {
    /// The whole table.
    pub fn all() -> impl Iterator<Item = Spellings> {
        let lines = include_str!("../data/spellings.txt").lines();
        lines.filter(|line| !line.starts_with('#')).flat_map(|line| {
            let mut fields = line.split(" | ");
            let unit = fields.next().unwrap_or_default();
            let groups = fields.filter_map(|field| field.split_once(": "));
            groups.map(move |(uses, written)| Spellings { unit, uses, written })
        })
    }

    /// If they have this use, the condition that follows its name: `?` of `header?`.
    pub fn condition(self, usage: &str) -> Option<&'static str> {
        self.uses.split(' ').find_map(|it| it.strip_prefix(usage))
    }

    /// Each of them, with its prefixes written out.
    pub fn each(self) -> impl Iterator<Item = Spelling> {
        self.written.split(' ').flat_map(move |written| {
            let family = written.strip_prefix('{').and_then(|it| it.split_once('}'));
            let (prefixes, symbol) = family.unwrap_or(("", written));
            prefixes.split(',').map(move |prefix| {
                let name = SmolStr::from_iter([prefix, symbol]);
                let unit = if self.unit == "=" { name.clone() } else { self.unit.into() };
                Spelling { name, unit, is_prefixed: family.is_some() }
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use unitlint_units::UnitTable;

    use super::*;

    #[test]
    fn every_spelling_has_known_uses_and_names_a_unit() {
        let table = UnitTable::builtin();
        for spellings in Spellings::all() {
            let known = ["suffix", "doubtful", "part", "symbol", "header"];
            let uses = known.into_iter().filter_map(|it| spellings.condition(it));
            assert_eq!(uses.count(), spellings.uses.split(' ').count(), "{}", spellings.uses);
            for Spelling { name, unit, .. } in spellings.each() {
                let is_special = unit == "none" || unit.starts_with("dB");
                assert!(is_special || table.try_parse(&unit).is_some(), "{name}");
            }
        }
    }
}
