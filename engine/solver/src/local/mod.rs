//! Local reduction: solves one body, given its callees' summaries, and removes its temporaries.

mod export;
mod layout;
mod offsets;
mod votes;

use std::sync::Arc;

use unitlint_facts::{AtomId, Body, Id, Power, Reference};
use unitlint_units::{Generator, Unit};

pub(crate) use self::layout::Layout;
pub(crate) use self::offsets::{OffsetConflict, stated_unit};
pub use self::votes::Agreement;
pub(crate) use self::votes::hint_of;
use crate::blame::{self, Doubts, Solution};
use crate::equation::{Equation, Quantity, SharedRow};
use crate::linear::{Column, Flags, Modular, Row};
use crate::readings::{Level, Misfit};
use crate::{Stated, Tally};

/// With this many rows, a body is likely to keep the other cores waiting.
const LARGE_BODY: usize = 10_000;

/// What the rest of the program tells a body.
pub(crate) trait Surroundings {
    fn level(&self) -> Level;
    fn stated(&self, symbol: Id, slot: u32) -> Option<&Stated>;
    fn summary(&self, callee: Id) -> &[Equation];
    /// The definition that a symbol stands for.
    fn target(&self, symbol: Id) -> Id;
    /// The shared unknown behind a reference; `None` if every use has its own.
    fn identity(&self, reference: &Reference) -> Option<Id>;
}

/// Where a row of a body's system came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    Evidence(AtomId),
    Constraint(u32),
    /// The result of a constraint.
    Result(u32),
    Summary {
        call: u32,
        equation: u32,
    },
    /// One of the other bodies' rows that the caller supplied.
    Context(u32),
}

pub(crate) type Support = Box<[Origin]>;

#[derive(Default)]
pub(crate) struct Outcome {
    /// In reduced echelon form, so that the same meaning gives the same summary. Guesses come last.
    pub summary: Vec<Equation>,
    pub summary_supports: Vec<Support>,
    /// Sorted.
    pub shared: Vec<(Arc<SharedRow>, Support)>,
    pub conflicts: Vec<Conflict>,
    pub offset_conflicts: Vec<OffsetConflict>,
    /// Sorted.
    pub agreements: Vec<Agreement>,
    pub undecided: bool,
    pub tally: Tally,
}

#[derive(Clone)]
pub(crate) struct Conflict {
    pub constraint: u32,
    pub misfit: Misfit,
    /// The found and the expected unit, unless an exponent is too large to print.
    pub sides: Option<[Quantity; 2]>,
    pub support: Support,
}

/// Solves a body. `context` holds rows of other bodies, taken as true.
pub(crate) fn solve(
    body: &Body,
    surroundings: &impl Surroundings,
    context: &[&SharedRow],
) -> Outcome {
    let layout = Layout::new(body, surroundings, context);
    let mut solution = layout.solve();
    let doubts = Doubts::after(&solution);
    let mut outcome = Outcome {
        undecided: solution.undecided,
        tally: Tally { variables: layout.system.tiers.len(), rows: layout.system.inputs.len() },
        ..Outcome::default()
    };
    if doubts.is_none() {
        outcome.agreements = votes::count(&layout, &solution, surroundings);
    }
    if surroundings.level() == Level::Unit {
        outcome.offset_conflicts = offsets::check(body, surroundings);
    }
    outcome.conflicts = conflicts(&layout, &mut solution);
    let second_pass = || doubts.map(|it| it.solve(&layout.system, &|it| layout.exclusive_pair(it)));
    let export = || export::export(&layout, solution, false, &mut outcome);
    let (doubtful, ()) = match layout.system.inputs.len() < LARGE_BODY {
        true => (second_pass(), export()),
        false => rayon::join(second_pass, export),
    };
    if let Some(mut doubtful) = doubtful {
        outcome.agreements = votes::count(&layout, &doubtful, surroundings);
        outcome.conflicts.extend(conflicts(&layout, &mut doubtful));
        export::export(&layout, doubtful, true, &mut outcome);
    }
    outcome.shared.sort_by_key(|(row, _)| row.key());
    outcome
}

impl Layout<'_> {
    pub fn solve(&self) -> Solution {
        blame::solve(&self.system, &|rows| self.exclusive_pair(rows))
    }
}

fn conflicts(layout: &Layout<'_>, solution: &mut Solution) -> Vec<Conflict> {
    let faults = std::mem::take(&mut solution.faults);
    let conflict = |fault: blame::Fault| {
        let Origin::Constraint(index) = layout.system.inputs[fault.row as usize].origin else {
            return None;
        };
        let constraint = &layout.body.constraints[index as usize];
        let mut free = Vec::new();
        let mut side = |term| evaluate(layout, solution, term, &mut free);
        let sides = side(layout.body.found(constraint)).zip(side(layout.body.expected(constraint)));
        Some(Conflict {
            constraint: index,
            misfit: fault.misfit,
            sides: sides.map(Into::into),
            support: layout.origins(&fault.support),
        })
    };
    faults.into_iter().filter_map(conflict).collect()
}

/// The unit of a term. Variables that nothing determines become unit variables, in `free`'s order.
fn evaluate(
    layout: &Layout<'_>,
    solution: &mut Solution,
    term: &[(AtomId, Power)],
    free: &mut Vec<Column>,
) -> Option<Quantity> {
    let row: Row<Modular> = Row::new(layout.entries(term), Flags::NONE, Default::default());
    let value = solution.echelon.reduce(row);
    let mut quantity = layout.system.quantity(&value)?;
    for (column, power) in value.variables() {
        if !free.contains(column) {
            free.push(*column);
        }
        let variable = unit_variable(free.iter().position(|other| other == column)?);
        quantity.unit = quantity.unit.mul(&variable.pow(power.to_exponent()?)?)?;
    }
    Some(quantity)
}

/// `'a`, `'b`, … `'z`, `'a1`, …
pub(crate) fn unit_variable(number: usize) -> Unit {
    let letter = char::from(b'a' + (number % 26) as u8);
    let name = if number < 26 { letter.to_string() } else { format!("{letter}{}", number / 26) };
    Unit::of(Generator::Variable(name.into()))
}
