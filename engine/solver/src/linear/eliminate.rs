//! Batched sparse Gaussian elimination.
//!
//! Rows with one variable go first, then rows with two, which merge the rarer variable into the
//! commoner as union-find would. What is left is pivoted in Markowitz order.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::queue::Queue;
use super::trace::Trace;
use super::{Column, Field, Flags, Row};

/// Variables are eliminated tier by tier, which projects a system onto its later tiers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Tier {
    /// Inside this many `let`s. A rigid variable is never solved for.
    Nested {
        level: Reverse<u32>,
        is_rigid: bool,
    },
    Local,
    Interface,
    Shared,
}

/// Entries merged, for each input entry and in all, before a system counts as undecided.
const WORK_PER_ENTRY: usize = 30;
const BASE_WORK: usize = 4_000_000;
const NONE: u32 = u32::MAX;
/// The rank of a row with one variable and no literal, which leaves no choice of pivot.
const FORCED_RANK: u32 = 1;
/// The rank of the first rows whose pivot can lengthen others.
const FILLING_RANK: u32 = 6;
/// Guesses pivot last, so that they enter no row that holds without them.
const GUESSED_RANK: u32 = 1 << 30;

struct Variable {
    tier: Tier,
    /// How many open rows hold it.
    count: u32,
    /// Those rows, and some that no longer do.
    rows: SmallVec<[u32; 4]>,
    /// Its place in `Echelon::pivots`.
    pivot: u32,
}

impl Variable {
    fn new(tier: Tier) -> Variable {
        Variable { tier, count: 0, rows: SmallVec::new(), pivot: NONE }
    }
}

/// A system of rows on its way to echelon form.
pub(crate) struct Echelon<F> {
    variables: Vec<Variable>,
    /// Rows that still hold a variable; the others are left empty.
    open: Vec<Row<F>>,
    /// A pivot row holds no variable of an earlier pivot.
    pub pivots: Vec<(Column, Row<F>)>,
    /// Rows from which every variable cancelled: each closes a cycle.
    pub cycles: Vec<Row<F>>,
    /// How many cycles had closed when the first pivot was chosen, and not forced.
    forced_cycles: Option<usize>,
    pub trace: Trace<F>,
    queue: Queue,
    /// Variables that at most two open rows hold; not kept until the short rows run out.
    rare: Option<Vec<Column>>,
    work_left: usize,
}

impl<F: Field> Echelon<F> {
    /// Every row's node must be below `inputs`.
    pub fn new(tiers: &[Tier], rows: Vec<Row<F>>, inputs: usize) -> Self {
        let entries: usize = rows.iter().map(|row| row.entries.len()).sum();
        let mut echelon = Echelon {
            variables: tiers.iter().copied().map(Variable::new).collect(),
            pivots: Vec::with_capacity(tiers.len().min(rows.len())),
            open: rows,
            cycles: Vec::new(),
            forced_cycles: None,
            trace: Trace::new(inputs, entries / 2),
            queue: Queue::default(),
            rare: None,
            work_left: BASE_WORK + WORK_PER_ENTRY * entries,
        };
        for (index, row) in echelon.open.iter_mut().enumerate() {
            for (column, _) in row.variables() {
                let variable = &mut echelon.variables[column.index()];
                variable.count += 1;
                variable.rows.push(index as u32);
            }
            if row.variables().is_empty() {
                echelon.cycles.push(std::mem::take(row));
            }
        }
        echelon
    }

    pub fn add_variable(&mut self, tier: Tier) -> Column {
        self.variables.push(Variable::new(tier));
        Column::variable(self.variables.len() - 1)
    }

    pub fn tier(&self, variable: Column) -> Tier {
        self.variables[variable.index()].tier
    }

    /// Whether elimination gave up. The cycles found until then still hold.
    pub fn is_exhausted(&self) -> bool {
        self.work_left == 0
    }

    /// How many of the first cycles were closed by rows that swayed no choice of pivot. Without
    /// such a row, all the others would be eliminated in just the same way.
    pub fn forced_cycles(&self) -> usize {
        self.forced_cycles.unwrap_or(0)
    }

    pub fn open_rows(&self) -> impl Iterator<Item = &Row<F>> {
        self.open.iter().filter(|row| !row.entries.is_empty())
    }

    /// Eliminates the variables of `tier` and of the tiers before it.
    pub fn eliminate(&mut self, tier: Tier) {
        self.queue.clear(2 * self.open.len());
        for (index, row) in (0..).zip(&self.open).filter(|(_, row)| !row.entries.is_empty()) {
            self.queue.push(rank(row), index);
        }
        self.rare = None;
        while !self.is_exhausted()
            && let Some((index, column)) = self.choose_pivot(tier)
        {
            self.pivot(index, column);
        }
        self.forced_cycles.get_or_insert(self.cycles.len());
    }

    fn choose_pivot(&mut self, tier: Tier) -> Option<(usize, Column)> {
        loop {
            let queued_rank = self.queue.lowest_rank()?;
            if queued_rank > FORCED_RANK {
                self.forced_cycles.get_or_insert(self.cycles.len());
            }
            if queued_rank >= FILLING_RANK
                && let Some(pivot) = self.rare_pivot(tier)
            {
                return Some(pivot);
            }
            let index = self.queue.pop()?;
            let row = &self.open[index as usize];
            if row.entries.is_empty() || rank(row) != queued_rank {
                continue;
            }
            let columns = row.variables().iter().map(|entry| entry.0);
            let allowed = columns.filter(|column| self.variables[column.index()].tier <= tier);
            // Among equals the latest goes, so that results are told in terms of their inputs.
            let cost = |column: &Column| (self.variables[column.index()].count, Reverse(*column));
            if let Some(column) = allowed.min_by_key(cost) {
                return Some((index as usize, column));
            }
        }
    }

    /// A pivot that changes at most one other row, and that not by much.
    fn rare_pivot(&mut self, tier: Tier) -> Option<(usize, Column)> {
        const LONGEST_MERGE: usize = 8;
        let rare = self.rare.get_or_insert_with(|| {
            let is_rare = |&index: &usize| matches!(self.variables[index].count, 1 | 2);
            (0..self.variables.len()).filter(is_rare).map(Column::variable).collect()
        });
        while let Some(column) = rare.pop() {
            let variable = &self.variables[column.index()];
            if variable.tier > tier || !matches!(variable.count, 1 | 2) {
                continue;
            }
            let rows = variable.rows.iter().map(|&index| index as usize);
            let holding = rows.filter(|&index| self.open[index].get(column).is_some());
            let length = |index: &usize| self.open[*index].variables().len();
            if variable.count == 1 || holding.clone().all(|index| length(&index) <= LONGEST_MERGE) {
                return holding.min_by_key(length).map(|index| (index, column));
            }
        }
        None
    }

    fn pivot(&mut self, index: usize, column: Column) {
        let pivot = std::mem::take(&mut self.open[index]);
        let Echelon { variables, rare, .. } = self;
        let targets = std::mem::take(&mut variables[column.index()].rows);
        let mut recount = |column: Column, row: u32, appears: bool| {
            let variable = &mut variables[column.index()];
            if appears {
                variable.count += 1;
                variable.rows.push(row);
            } else {
                variable.count -= 1;
                if let (Some(rare), 1 | 2) = (rare.as_mut(), variable.count) {
                    rare.push(column);
                }
            }
        };
        for (held, _) in pivot.variables() {
            recount(*held, index as u32, false);
        }
        let Some(inverse) = pivot.get(column).map(F::negated_inverse) else { return };
        for target in targets {
            let row = &mut self.open[target as usize];
            let Some(multiple) = row.get(column).map(|power| power.times(&inverse)) else {
                continue;
            };
            let work = (row.entries.len() + pivot.entries.len()) * multiple.cost();
            self.work_left = self.work_left.saturating_sub(work);
            row.add(&pivot, &multiple, |column, appears| recount(column, target, appears));
            row.node = self.trace.record(row.node, pivot.node, multiple);
            if row.variables().is_empty() {
                self.cycles.push(std::mem::take(row));
            } else {
                self.queue.push(rank(row), target);
            }
        }
        self.push_pivot(column, pivot);
    }

    /// Adds a row that [`Self::reduce`] left with a variable.
    pub fn push_pivot(&mut self, column: Column, row: Row<F>) {
        self.variables[column.index()].pivot = self.pivots.len() as u32;
        self.pivots.push((column, row));
    }

    /// Takes back the pushed pivots after the first `kept`.
    pub fn truncate(&mut self, kept: usize) {
        for (column, _) in self.pivots.drain(kept..) {
            self.variables[column.index()].pivot = NONE;
        }
    }

    /// The place of the earliest pivot that determines a variable of `row`. Substituting in this
    /// order takes each pivot once.
    pub(super) fn first_pivot(&self, row: &Row<F>) -> Option<usize> {
        let places = row.variables().iter().map(|entry| self.variables[entry.0.index()].pivot);
        places.min().filter(|&place| place != NONE).map(|place| place as usize)
    }

    /// Cancels `column` from `row` by adding a multiple of `with`.
    pub fn cancel(&mut self, row: &mut Row<F>, with: &Row<F>, column: Column) {
        cancel(&mut self.trace, row, with, column);
    }

    /// Rewrites `row` over the variables that no pivot determines.
    pub fn reduce(&mut self, mut row: Row<F>) -> Row<F> {
        loop {
            let Some(first) = self.first_pivot(&row) else { return row };
            let (column, pivot) = &self.pivots[first];
            // A short row costs nothing, so what was found before giving up is still confirmed.
            let work = row.variables().len() / 8;
            self.work_left = self.work_left.saturating_sub(work);
            if work > 0 && self.is_exhausted() {
                return row;
            }
            cancel(&mut self.trace, &mut row, pivot, *column);
        }
    }

    /// Every variable as a product of undetermined variables and constants, or `None` where that
    /// takes more than `longest` variables.
    pub fn values(&self, longest: usize) -> Vec<Option<Row<F>>> {
        let one = F::of(1.into());
        let itself = |index| {
            let entry = (Column::variable(index), one.clone());
            Some(Row::new(std::iter::once(entry), Default::default(), Default::default()))
        };
        let mut values: Vec<_> = (0..self.variables.len()).map(itself).collect();
        for (column, pivot) in self.pivots.iter().rev() {
            values[column.index()] =
                pivot.get(*column).map(F::negated_inverse).and_then(|inverse| {
                    let constants = pivot.entries[pivot.variables().len()..].iter().cloned();
                    let mut value = Row::new(constants, pivot.flags, pivot.node);
                    for (other, power) in
                        pivot.variables().iter().filter(|entry| entry.0 != *column)
                    {
                        value.add(values[other.index()].as_ref()?, power, |_, _| {});
                    }
                    value.scale(&inverse);
                    (value.variables().len() <= longest).then_some(value)
                });
        }
        values
    }
}

fn cancel<F: Field>(trace: &mut Trace<F>, row: &mut Row<F>, with: &Row<F>, column: Column) {
    if let Some(multiple) = row.cancel(with, column) {
        row.node = trace.record(row.node, with.node, multiple);
    }
}

/// Lower ranks pivot first. Rows without literals lead, so that what is certain spreads first.
fn rank<F: Field>(row: &Row<F>) -> u32 {
    let length = row.variables().len();
    let loose = u32::from(row.entries.get(length).is_some_and(|entry| entry.0.is_literal()));
    let length = length as u32;
    match length {
        _ if row.flags.contains(Flags::GUESSED) => GUESSED_RANK + 2 * length + loose,
        0..=2 if row.flags.contains(Flags::LATE) => FILLING_RANK - 1,
        0..=2 => length + 2 * loose,
        _ => 2 * length + loose,
    }
}
