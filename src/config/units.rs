//! The project's own units and prefixes.

use std::collections::BTreeMap;

use toml::Spanned;
use unitlint_units::{Generator, UnitError, UnitTable};

use super::fault::Fault;

pub type Definitions = BTreeMap<Spanned<String>, Spanned<Expression>>;

const BASE: &str = "base";

/// A unit expression, which may be written as a bare number.
#[derive(serde::Deserialize)]
#[serde(untagged, expecting = "expected a unit expression in quotes, or a number")]
pub enum Expression {
    Text(String),
    Number(f64),
}

struct Definition<'a> {
    name: &'a Spanned<String>,
    value: &'a Spanned<Expression>,
}

impl Definition<'_> {
    fn name(&self) -> &str {
        self.name.get_ref()
    }

    fn text(&self) -> String {
        match self.value.get_ref() {
            Expression::Text(text) if text.trim().eq_ignore_ascii_case(BASE) => BASE.into(),
            Expression::Text(text) => text.clone(),
            Expression::Number(number) => format!("{number:e}"),
        }
    }

    fn fault(&self, error: UnitError) -> Fault {
        let in_the_name = error.range.is_empty() && error.message.contains(self.name());
        // The 1 steps over the opening quote.
        let start = self.value.span().start + 1 + error.range.start;
        Fault::new(if in_the_name { self.name.span().start } else { start }, error)
    }
}

fn in_written_order(definitions: &Definitions) -> Vec<Definition<'_>> {
    let mut list: Vec<_> =
        definitions.iter().map(|(name, value)| Definition { name, value }).collect();
    list.sort_by_key(|definition| definition.name.span().start);
    list
}

/// The built-in table with the project's definitions, which may refer to each other in any order.
pub fn table(units: &Definitions, prefixes: &Definitions) -> Result<UnitTable, Fault> {
    let mut table = UnitTable::builtin();
    for prefix in in_written_order(prefixes) {
        table.define_prefix(prefix.name(), &prefix.text()).map_err(|error| prefix.fault(error))?;
    }
    let units = in_written_order(units);
    let uses = uses(&units, &table)?;
    let mut done = vec![false; units.len()];
    while let Some(waiting) = done.iter().position(|done| !done) {
        let next = first_ready(waiting, &uses, &done).map_err(|in_cycle| {
            let unit = &units[in_cycle];
            let message = format!("`{}` is defined in terms of itself", unit.name());
            Fault::new(unit.name.span().start, message)
        })?;
        let unit = &units[next];
        let result = match unit.text().as_str() {
            BASE => table.define_base(unit.name()),
            expression => table.define(unit.name(), expression),
        };
        result.map_err(|error| unit.fault(error))?;
        done[next] = true;
    }
    Ok(table)
}

/// Follows uses from a definition to one that waits for no other, or else into a cycle.
fn first_ready(mut unit: usize, uses: &[Vec<usize>], done: &[bool]) -> Result<usize, usize> {
    for _ in 0..uses.len() {
        match uses[unit].iter().find(|&&used| !done[used]) {
            Some(&used) => unit = used,
            None => return Ok(unit),
        }
    }
    Err(unit)
}

/// For each definition, the others that it uses.
///
/// A use may have a prefix or a plural, and may hide a built-in unit. So the parser decides, with a
/// table in which each of the project's units stands for a numbered base.
fn uses(units: &[Definition], table: &UnitTable) -> Result<Vec<Vec<usize>>, Fault> {
    const MARK: &str = "project_unit_";
    if units.is_empty() {
        return Ok(Vec::new());
    }
    let mut probe = table.clone();
    for (number, unit) in units.iter().enumerate() {
        let base = format!("{MARK}{number}_");
        let result = probe.define_base(&base).and_then(|()| probe.define(unit.name(), &base));
        result.map_err(|error| unit.fault(error))?;
    }
    let number = |generator: &Generator| match generator {
        Generator::Base(name) => name.strip_prefix(MARK)?.trim_end_matches('_').parse().ok(),
        _ => None,
    };
    let uses_of = |unit: &Definition| match unit.text().as_str() {
        BASE => Ok(Vec::new()),
        expression => {
            let parsed = probe.parse(expression).map_err(|error| unit.fault(error))?;
            Ok(parsed.factors().iter().filter_map(|(generator, _)| number(generator)).collect())
        }
    };
    units.iter().map(uses_of).collect()
}
