//! Relations as text.

use unitlint_facts::Id;
use unitlint_rules::{Program, Relation, Row, Type};
use unitlint_units::UnitTable;

use crate::inputs::{ANY, UnitIds};
use crate::names::{Files, Names};

/// The rows of a relation, sorted, as text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    pub columns: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

pub(crate) struct Printer<'a> {
    pub files: &'a Files,
    pub rules: &'a Program,
    pub unit_ids: &'a UnitIds,
    pub units: &'a UnitTable,
}

impl Printer<'_> {
    pub fn table(&self, relation: &Relation, rows: &[Row]) -> Table {
        let cells = |row: Row| relation.columns.iter().map(|column| column.type_).zip(row);
        let values = |wanted: Type| {
            let all = rows.iter().copied().flat_map(cells);
            all.filter(move |(type_, _)| *type_ == wanted).map(|(_, value)| value)
        };
        let symbols = Names::of_symbols(values(Type::Symbol), self.files);
        let texts = Names::of_texts(values(Type::Text), self.files, self.rules);
        let print = |(type_, value): (Type, u64)| match type_ {
            Type::Symbol => symbols.get(value),
            Type::Text => texts.get(value),
            Type::Number => value.to_string(),
            Type::Unit => {
                self.unit_ids.get(Id(value)).map_or(ANY.to_owned(), |unit| self.units.display(unit))
            }
        };
        let mut rows: Vec<Vec<_>> =
            rows.iter().map(|&row| cells(row).map(print).collect()).collect();
        rows.sort_unstable();
        Table { columns: relation.columns.iter().map(|column| column.name.clone()).collect(), rows }
    }
}
