//! Turns what is left of a solved body into its summary and its shared rows.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use unitlint_facts::{Id, LiteralKind};

use super::{Layout, Outcome};
use crate::blame::{Solution, trace_budget};
use crate::equation::{Equation, SharedRow, Unknown};
use crate::linear::{Echelon, Flags, Modular, Row};

/// Longer rows would grow at every level of the call graph.
const MAX_UNKNOWNS: usize = 64;
/// Bringing a summary to reduced form takes quadratic time.
const MAX_SUMMARY: usize = 512;
/// Tracing one row may take this many steps even when the body's budget is spent.
const SHORT_TRACE: usize = 32;

/// With `guesses`, it takes only the rows that a guess went into.
pub(super) fn export(
    layout: &Layout<'_>,
    solution: Solution,
    guesses: bool,
    outcome: &mut Outcome,
) {
    let Solution { mut echelon, mut interface_rows, shared_rows, .. } = solution;
    outcome.undecided |= interface_rows.len() > MAX_SUMMARY;
    interface_rows.truncate(MAX_SUMMARY);
    let interface_rows = reduced_form(layout, &mut echelon, interface_rows);
    let mut budget = trace_budget(&layout.system);
    let mut portable = |row: &Row<Modular>| {
        let is_blurred = row.flags.has(Flags::BLURRED | Flags::GAINED);
        if is_blurred || row.flags.has(Flags::GUESSED) != guesses {
            return None;
        }
        let equation = layout.system.equation(row).filter(|it| it.unknowns.len() <= MAX_UNKNOWNS);
        outcome.undecided |= equation.is_none() && !guesses;
        // Every function that names a `speed` would repeat that it is one.
        let equation = equation.filter(|it| !it.quantity.has(|it| *it == LiteralKind::AnyScale));
        budget += SHORT_TRACE;
        Some((equation?, echelon.trace.support(row.node, &mut budget).unwrap_or_default()))
    };
    let shared: Vec<(Equation, Vec<u32>)> = shared_rows.iter().filter_map(&mut portable).collect();
    let summary: Vec<(Equation, Vec<u32>)> =
        interface_rows.iter().filter_map(&mut portable).collect();

    // `case A: a = v; case B: b = v;` says nothing of `a` and `b`, and so nothing of `v` either.
    let mut alternatives = FxHashSet::default();
    let (mut seen, mut repeats) = (FxHashSet::default(), FxHashMap::default());
    for (equation, support) in shared {
        if let Some(pair) = layout.exclusive_pair(&support) {
            alternatives.extend(pair);
        } else if !equation.quantity.unit.has_variables() && seen.insert(Id::of(&equation)) {
            let shape = Id::of(&(layout.body.order, &equation.quantity, equation.unknowns.len()));
            let repeat = *repeats.entry(shape).and_modify(|count| *count += 1).or_insert(0);
            let row = SharedRow::ordered(Some(layout.body.id), equation, shape.nth(repeat));
            outcome.shared.push((Arc::new(row), layout.origins(&support)));
        }
    }
    for (equation, support) in summary {
        // Arms that return either of two parameters do tie them, as in `max`.
        let ties_slots = equation.quantity.unit.is_one()
            && equation.unknowns.iter().all(|it| matches!(it.0, Unknown::Slot(_)));
        let is_result = equation.unknowns[0].0 == Unknown::Slot(0);
        let is_one_path = ties_slots || is_result || layout.exclusive_pair(&support).is_none();
        if is_one_path && !support.iter().any(|row| alternatives.contains(row)) {
            outcome.summary.push(equation);
            outcome.summary_supports.push(layout.origins(&support));
        }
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
