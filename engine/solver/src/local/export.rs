//! Turns what is left of a solved body into its summary and its shared rows.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use unitlint_facts::{Id, LiteralKind};

use super::{Layout, Outcome};
use crate::blame::{self, Solution, trace_budget};
use crate::equation::{Equation, SharedRow, Unknown};
use crate::linear::{Echelon, Flags, Modular, Row};

/// Longer rows would grow at every level of the call graph.
const MAX_UNKNOWNS: usize = 64;
/// Bringing a summary to reduced form takes quadratic time.
const MAX_SUMMARY: usize = 512;
/// Tracing one row may take this many steps even when the body's budget is spent.
const SHORT_TRACE: usize = 32;

/// An equation, with the rows of the body that it follows from.
type Derived = (Equation, Vec<u32>);

/// With `guesses`, it takes only the rows that a guess went into.
pub(super) fn export(
    layout: &Layout<'_>,
    mut solution: Solution,
    guesses: bool,
    outcome: &mut Outcome,
) {
    let mut exporter = Exporter { layout, guesses, budget: trace_budget(&layout.system), outcome };
    let shared = exporter.derive(&solution.echelon, &solution.shared_rows);
    let summary = exporter.summary(&mut solution);
    let alternatives = exporter.share(shared);
    let is_tainted = |support: &[u32]| support.iter().any(|row| alternatives.contains(row));
    // Elimination may have gone through those arms where a way around them leads as far.
    let mut detours = Vec::new();
    if summary.iter().any(|(_, support)| is_tainted(support)) {
        detours = exporter.summary(&mut blame::without(&layout.system, &solution, &alternatives));
    }
    for mut derived in summary {
        if is_tainted(&derived.1) {
            let slot = derived.0.unknowns[0].0;
            let Some(at) = detours.iter().position(|it| it.0.unknowns[0].0 == slot) else {
                continue;
            };
            derived = detours.swap_remove(at);
        }
        let (equation, support) = derived;
        // Arms that return either of two parameters do tie them, as in `max`.
        let ties_slots = equation.quantity.unit.is_one()
            && equation.unknowns.iter().all(|it| matches!(it.0, Unknown::Slot(_)));
        let is_result = equation.unknowns[0].0 == Unknown::Slot(0);
        if ties_slots || is_result || layout.exclusive_pair(&support).is_none() {
            outcome.summary.push(equation);
            outcome.summary_supports.push(layout.origins(&support));
        }
    }
}

struct Exporter<'a> {
    layout: &'a Layout<'a>,
    guesses: bool,
    budget: usize,
    outcome: &'a mut Outcome,
}

impl Exporter<'_> {
    fn summary(&mut self, solution: &mut Solution) -> Vec<Derived> {
        let mut rows = std::mem::take(&mut solution.interface_rows);
        self.outcome.undecided |= rows.len() > MAX_SUMMARY;
        rows.truncate(MAX_SUMMARY);
        let rows = reduced_form(self.layout, &mut solution.echelon, rows);
        self.derive(&solution.echelon, &rows)
    }

    /// The rows that other bodies can use.
    fn derive(&mut self, echelon: &Echelon<Modular>, rows: &[Row<Modular>]) -> Vec<Derived> {
        let Exporter { layout, guesses, budget, outcome } = self;
        let portable = |row: &Row<Modular>| {
            let fits_any_unit = row.flags.contains(Flags::UNKNOWN_SCALE | Flags::POSSIBLE_GAIN);
            if fits_any_unit || row.flags.contains(Flags::GUESSED) != *guesses {
                return None;
            }
            let equation =
                layout.system.equation(row).filter(|it| it.unknowns.len() <= MAX_UNKNOWNS);
            outcome.undecided |= equation.is_none() && !*guesses;
            // Every function that names a `speed` would repeat that it is one.
            let equation =
                equation.filter(|it| !it.quantity.has(|it| *it == LiteralKind::AnyScale));
            *budget += SHORT_TRACE;
            Some((equation?, echelon.trace.support(row.node, budget).unwrap_or_default()))
        };
        rows.iter().filter_map(portable).collect()
    }

    /// Adds the shared rows to the outcome, and gives the alternatives that some went through:
    /// `case A: a = v; case B: b = v;` says nothing of `a` and `b`, and so nothing of `v` either.
    fn share(&mut self, shared: Vec<Derived>) -> FxHashSet<u32> {
        let (layout, mut alternatives) = (self.layout, FxHashSet::default());
        let (mut seen, mut repeats) = (FxHashSet::default(), FxHashMap::default());
        for (equation, support) in shared {
            if let Some(pair) = layout.exclusive_pair(&support) {
                alternatives.extend(pair);
            } else if !equation.quantity.unit.has_variables() && seen.insert(Id::of(&equation)) {
                let shape =
                    Id::of(&(layout.body.order, &equation.quantity, equation.unknowns.len()));
                let repeat = *repeats.entry(shape).and_modify(|count| *count += 1).or_insert(0);
                let row = SharedRow::ordered(Some(layout.body.id), equation, shape.nth(repeat));
                self.outcome.shared.push((Arc::new(row), layout.origins(&support)));
            }
        }
        alternatives
    }
}

/// Gauss-Jordan elimination in slot order.
fn reduced_form(
    layout: &Layout<'_>,
    echelon: &mut Echelon<Modular>,
    mut rows: Vec<Row<Modular>>,
) -> Vec<Row<Modular>> {
    for done in 0..rows.len() {
        let entries = rows.iter().enumerate().skip(done).flat_map(|(index, row)| {
            row.variables()
                .iter()
                .map(move |&(column, _)| (layout.system.unknown(column), index, column))
        });
        let Some((_, index, column)) = entries.min() else { break };
        rows.swap(done, index);
        let pivot = std::mem::take(&mut rows[done]);
        for row in &mut rows {
            echelon.cancel(row, &pivot, column);
        }
        rows[done] = pivot;
    }
    rows
}
