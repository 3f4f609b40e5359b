//! The units of globals and fields that state none.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use unitlint_facts::{Body, Id};
use unitlint_units::Unit;

use super::spelling::probable_unit;
use super::values::Values;
use crate::blame;
use crate::components::shared_system;
use crate::equation::{Equation, SharedRow, Unknown};
use crate::linear::Column;
use crate::local::{Origin, Surroundings};
use crate::program::Program;
use crate::report::Report;
use crate::report::trail::Trail;

pub(super) struct Shared<'a> {
    rows: Vec<&'a Arc<SharedRow>>,
    values: Values,
    known: FxHashMap<Id, (Column, Unit)>,
}

impl<'a> Shared<'a> {
    pub fn all(report: &Report<'a>) -> Self {
        Shared::solve(report, report.shared_rows())
    }

    /// Solves only the rows that are connected to `symbols`.
    pub fn around(report: &Report<'a>, mut symbols: Vec<Id>) -> Self {
        let outcomes = report.program.entries.values().map(|entry| &entry.outcome);
        let mut holders: FxHashMap<Id, Vec<&Arc<SharedRow>>> = FxHashMap::default();
        for (row, _) in outcomes.flat_map(|it| &it.shared).filter(|it| !it.0.equation.is_guess()) {
            row.symbols().for_each(|symbol| holders.entry(symbol).or_default().push(row));
        }
        let mut rows = Vec::new();
        while let Some(symbol) = symbols.pop() {
            for row in holders.remove(&symbol).unwrap_or_default() {
                symbols.extend(row.symbols());
                rows.push(row);
            }
        }
        rows.sort_unstable();
        rows.dedup();
        Shared::solve(report, rows)
    }

    fn solve(report: &Report<'_>, rows: Vec<&'a Arc<SharedRow>>) -> Self {
        let system = shared_system(rows.iter().copied(), report.program.level());
        let values = Values::new(blame::solve(&system, &|_| None).echelon);
        let known = (0..system.tiers.len()).map(Column::variable).filter_map(|column| {
            let Unknown::Shared(symbol) = system.unknown(column)? else { return None };
            let unit = probable_unit(&values.quantity(&system, column)?, report.units)?;
            Some((symbol, (column, unit)))
        });
        Shared { known: known.collect(), rows, values }
    }

    pub fn unit(&self, symbol: Id) -> Option<&Unit> {
        self.known.get(&symbol).map(|known| &known.1)
    }

    /// The rows that fix a symbol's unit.
    pub fn support(&self, symbol: Id) -> Vec<Arc<SharedRow>> {
        let rows = self.known.get(&symbol).map(|known| self.values.support(known.0));
        rows.into_iter().flatten().map(|row| self.rows[row as usize].clone()).collect()
    }

    pub fn trail(&self, report: &Report<'_>, symbol: Id) -> Trail {
        let rows = self.support(symbol);
        let Some((row, body)) = rows.iter().find_map(|row| Some((row, row.body?))) else {
            return Trail::default();
        };
        report.program.trail(body, &[Origin::Context(0)], &[(row, &rows)])
    }
}

pub(super) fn in_summary(summary: &[Equation]) -> impl Iterator<Item = Id> {
    summary.iter().flat_map(|equation| &equation.unknowns).filter_map(|factor| match factor.0 {
        Unknown::Shared(symbol) => Some(symbol),
        Unknown::Slot(_) => None,
    })
}

/// The sorted shared symbols that a body or its callees mention.
pub(super) fn in_body(body: &Body, program: &Program) -> Vec<Id> {
    let of_callees = body.calls.iter().flat_map(|&callee| in_summary(program.firm_summary(callee)));
    let own = body.references().filter_map(|reference| program.identity(reference));
    let mut symbols: Vec<Id> = of_callees.chain(own).collect();
    symbols.sort_unstable();
    symbols.dedup();
    symbols
}
