//! Solves a system in spite of its conflicts.
//!
//! Each round eliminates the rows that are left, blames one row for every cycle that does not
//! hold, and sets it aside. So one conflict neither hides nor spawns another.
//!
//! Guesses and the conflicts that have an excuse wait for a second pass, so that they neither
//! change what is inferred nor take the blame from a plain conflict.

mod round;

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use self::round::Round;
use crate::linear::{Column, Echelon, Exact, Field, Flags, Modular, Node, Row, Tier};
use crate::readings::Misfit;
use crate::system::{Input, Standing, System};

const MAX_ROUNDS: usize = 24;

/// Finds two rows, among the given ones, that never run together.
pub(crate) type Exclusion<'a> = &'a dyn Fn(&[u32]) -> Option<[u32; 2]>;

/// A consistent part of a system, and the rows that disagree with it.
pub(crate) struct Solution {
    pub echelon: Echelon<Modular>,
    /// What the consistent rows say of slots, and of shared symbols alone.
    pub interface_rows: Vec<Row<Modular>>,
    pub shared_rows: Vec<Row<Modular>>,
    pub faults: Vec<Fault>,
    /// Some rows went unchecked, for want of work budget.
    pub undecided: bool,
    /// The cycles that hold and have a hint in them.
    pub agreements: Vec<Node>,
    /// Some cycle holds only with an excuse.
    is_strained: bool,
    states: Vec<State>,
}

pub(crate) struct Fault {
    pub row: u32,
    /// What is left of the row once the others have cancelled its variables.
    pub leftover: Row<Modular>,
    pub misfit: Misfit,
    /// A set of rows that cannot hold together, with `row` among them.
    pub support: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Kept,
    Blamed,
    /// Set aside without blame: it is an assumption, or one arm of a choice between units.
    Excused,
    /// Takes no part in this pass.
    Absent,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pass {
    /// Without guesses, and with every excuse accepted.
    Firm,
    Doubtful,
}

/// Solves the rows that are no guesses, and accepts every excuse.
pub(crate) fn solve<O>(system: &System<O>, exclusion: Exclusion<'_>) -> Solution {
    let state = |input: &Input<O>| if input.is_guess() { State::Absent } else { State::Kept };
    solve_from(system, system.inputs.iter().map(state).collect(), Pass::Firm, exclusion)
}

/// The rows of a second pass, which finds the faults that guesses bring or that have an excuse.
pub(crate) struct Doubts(Vec<State>);

impl Doubts {
    /// `None` if there can be no such faults.
    pub fn after(firm: &Solution) -> Option<Doubts> {
        if firm.undecided || !firm.is_strained && !firm.states.contains(&State::Absent) {
            return None;
        }
        let state = |it: &State| if *it == State::Excused { State::Absent } else { State::Kept };
        let mut states: Vec<State> = firm.states.iter().map(state).collect();
        firm.faults.iter().for_each(|fault| states[fault.row as usize] = State::Absent);
        Some(Doubts(states))
    }

    pub fn solve<O>(self, system: &System<O>, exclusion: Exclusion<'_>) -> Solution {
        solve_from(system, self.0, Pass::Doubtful, exclusion)
    }
}

fn solve_from<O>(
    system: &System<O>,
    mut states: Vec<State>,
    pass: Pass,
    exclusion: Exclusion<'_>,
) -> Solution {
    let attempt = |states: &[State]| {
        let mut solution = eliminate(system, states);
        let cycles = sort_cycles(system, &mut solution.echelon, pass);
        (solution, cycles)
    };
    let (mut solution, mut cycles) = attempt(&states);
    let mut rounds = 1;
    while !cycles.broken.is_empty() && rounds < MAX_ROUNDS {
        let round = Round { system, echelon: &solution.echelon, exclusion };
        let aside = round.set_aside(&cycles, &mut states);
        if aside.is_empty() {
            break;
        }
        rounds += 1;
        if !cycles.leave_out(&aside) {
            drop(solution);
            (solution, cycles) = attempt(&states);
        }
    }
    let undecided =
        solution.echelon.is_exhausted() || !cycles.broken.is_empty() && rounds == MAX_ROUNDS;
    let faults = retry(system, &mut solution.echelon, &states, pass, exclusion);
    let is_strained = cycles.is_strained || states.contains(&State::Blamed);
    Solution { faults, undecided, agreements: cycles.hinted, is_strained, states, ..solution }
}

/// Whether every cycle of the system holds as it is written; cheaper than solving it.
pub(crate) fn is_consistent<O>(system: &System<O>) -> bool {
    let mut echelon = system.echelon(0..system.inputs.len() as u32);
    echelon.eliminate(Tier::Shared);
    !echelon.is_exhausted() && sort_cycles(system, &mut echelon, Pass::Doubtful).broken.is_empty()
}

/// Eliminates the rows that a solution kept, but for some. Being fewer, they hold too.
pub(crate) fn without<O>(
    system: &System<O>,
    solution: &Solution,
    rows: &FxHashSet<u32>,
) -> Solution {
    let mut states = solution.states.clone();
    rows.iter().for_each(|&row| states[row as usize] = State::Absent);
    eliminate(system, &states)
}

fn eliminate<O>(system: &System<O>, states: &[State]) -> Solution {
    let is_kept =
        |&index: &u32| states[system.inputs[index as usize].leader as usize] == State::Kept;
    let mut echelon = system.echelon((0..system.inputs.len() as u32).filter(is_kept));
    let (mut interface_rows, mut shared_rows) = (Vec::new(), Vec::new());
    if system.projects {
        echelon.eliminate(Tier::Local);
        let local_pivots = echelon.pivots.len();
        echelon.eliminate(Tier::Interface);
        interface_rows.extend(echelon.pivots[local_pivots..].iter().map(|pivot| pivot.1.clone()));
        shared_rows.extend(echelon.open_rows().cloned());
    }
    if system.has_constants() && echelon.open_rows().next().is_some() {
        echelon.eliminate(Tier::Shared);
    }
    let (faults, undecided, agreements, is_strained, states) = Default::default();
    Solution {
        echelon,
        interface_rows,
        shared_rows,
        faults,
        undecided,
        agreements,
        is_strained,
        states,
    }
}

/// A cycle that does not hold.
struct Broken {
    node: Node,
    /// The constant that is left over.
    gap: Vec<(Column, Modular)>,
    /// The row that closed it, if that row had no other effect on the elimination.
    idle_row: Option<u32>,
}

/// The same for entries that are multiples of each other.
pub(crate) fn direction(entries: &[(Column, Modular)]) -> Vec<(Column, Modular)> {
    let scale = entries.first().map_or(Modular::ONE, |first| first.1.negated_inverse());
    entries.iter().map(|&(column, power)| (column, power.times(&scale))).collect()
}

#[derive(Default)]
struct Cycles {
    broken: Vec<Broken>,
    sound: Vec<Node>,
    /// The sound ones that have a hint in them, and need no excuse.
    hinted: Vec<Node>,
    is_strained: bool,
}

impl Cycles {
    /// Takes out the cycles that these rows closed. `false` if the rows did more than that, so that
    /// the rest must be eliminated again.
    fn leave_out(&mut self, rows: &FxHashSet<u32>) -> bool {
        let count = self.broken.len();
        self.broken.retain(|cycle| cycle.idle_row.is_none_or(|row| !rows.contains(&row)));
        count - self.broken.len() == rows.len()
    }
}

impl Pass {
    fn rejects(self, misfit: &Misfit) -> bool {
        self == Pass::Doubtful || misfit.excuses.is_empty()
    }
}

/// Splits the cycles into those that do not hold and those that do.
fn sort_cycles<O>(system: &System<O>, echelon: &mut Echelon<Modular>, pass: Pass) -> Cycles {
    let mut cycles = Cycles::default();
    let mut by_literals: FxHashMap<Vec<(Column, Modular)>, Row<Modular>> = FxHashMap::default();
    for (index, mut cycle) in std::mem::take(&mut echelon.cycles).into_iter().enumerate() {
        let holds = |misfit: &Option<Misfit>| !misfit.as_ref().is_some_and(|it| pass.rejects(it));
        let mut misfit = system.misfit(&cycle);
        // A literal has one reading, so two cycles that hold through the same ones must agree.
        if holds(&misfit)
            && let Some(&(first, _)) = cycle.literals().first()
        {
            match by_literals.entry(direction(cycle.literals())) {
                Entry::Vacant(entry) => {
                    entry.insert(cycle.clone());
                }
                Entry::Occupied(entry) => {
                    echelon.cancel(&mut cycle, entry.get(), first);
                    misfit = system.misfit(&cycle);
                }
            }
        }
        if !holds(&misfit) {
            let (node, gap) = (cycle.node, cycle.generators().to_vec());
            let forced = (index < echelon.forced_cycles()).then(|| echelon.trace.base(node));
            let idle_row = forced.filter(|&row| !system.has_follower(row));
            cycles.broken.push(Broken { node, gap, idle_row });
            continue;
        }
        cycles.sound.push(cycle.node);
        cycles.is_strained |= misfit.is_some();
        let is_telling = misfit.is_none() && !cycle.flags.contains(Flags::UNKNOWN_SCALE);
        cycles
            .hinted
            .extend((is_telling && cycle.flags.contains(Flags::HINTED)).then_some(cycle.node));
    }
    cycles
}

/// The steps that may go into tracing cycles, so that many long ones cost no quadratic time.
pub(crate) fn trace_budget<O>(system: &System<O>) -> usize {
    50_000 + 8 * system.inputs.len()
}

/// Tries each row that was set aside against the rows that hold, and keeps those that still fail.
fn retry<O>(
    system: &System<O>,
    echelon: &mut Echelon<Modular>,
    states: &[State],
    pass: Pass,
    exclusion: Exclusion<'_>,
) -> Vec<Fault> {
    let mut faults = Vec::new();
    for (row, &state) in (0..).zip(states) {
        let is_assumed = system.inputs[row as usize].standing == Standing::Assumed;
        if matches!(state, State::Kept | State::Absent) || is_assumed {
            continue;
        }
        let reduced = echelon.reduce(system.row(row));
        if let Some(&(column, _)) = reduced.variables().first() {
            if state == State::Blamed && !echelon.is_exhausted() {
                echelon.push_pivot(column, reduced);
            }
        } else if let Some(misfit) = system.misfit(&reduced).filter(|it| pass.rejects(it))
            && let Some(support) = echelon.trace.support(reduced.node, &mut { usize::MAX })
            && support.iter().all(|&row| system.inputs[row as usize].standing != Standing::Assumed)
            && exclusion(&support).is_none()
            && !holds_exactly(system, &support)
        {
            faults.push(Fault { row, leftover: reduced, misfit, support });
        }
    }
    faults
}

/// Whether exact arithmetic clears rows that conflict modulo the prime.
fn holds_exactly<O>(system: &System<O>, support: &[u32]) -> bool {
    let mut renamed: FxHashMap<Column, Column> = FxHashMap::default();
    let rows = support.iter().map(|&index| {
        let row = system.row::<Exact>(index);
        let entries = row.entries.into_iter().map(|(column, power)| {
            let next = Column::variable(renamed.len());
            (
                if column.is_variable() { *renamed.entry(column).or_insert(next) } else { column },
                power,
            )
        });
        Row::new(entries, row.flags, row.node)
    });
    let rows: Vec<_> = rows.collect();
    let mut exact = Echelon::new(&vec![Tier::Local; renamed.len()], rows, system.inputs.len());
    exact.eliminate(Tier::Local);
    !exact.is_exhausted() && exact.cycles.iter().all(|cycle| cycle.entries.is_empty())
}

#[cfg(test)]
mod tests {
    use unitlint_facts::Id;
    use unitlint_units::Generator;

    use super::*;
    use crate::equation::Unknown;
    use crate::readings::Level;

    /// Four stated variables, three free ones and a slot, in five random products.
    fn random_system(seed: u64) -> System<()> {
        let mut state = Id(seed);
        let mut pick = |count: usize| {
            state = state.nth(0);
            state.0 as usize % count
        };
        let mut system = System::new(Level::Unit);
        system.projects = true;
        let unknowns = (0..8).map(|number| (number == 7).then_some(Unknown::Slot(0)));
        let variables = Vec::from_iter(unknowns.map(|it| system.variable(it)));
        let bases = ["m", "s"].map(|name| system.generator(&Generator::Base(name.into())));
        for &variable in &variables[..4] {
            system.push(variable, (-1).into());
            system.push(bases[pick(2)], 1.into());
            system.finish_row(Flags::DECLARED, Standing::Fixed, ());
        }
        for _ in 0..5 {
            for &power in &[1, -1, 1][..2 + pick(2)] {
                system.push(variables[pick(8)], power.into());
            }
            system.finish_row(Flags::NONE, Standing::Checking, ());
        }
        system
    }

    #[test]
    fn a_reused_elimination_equals_a_fresh_one() {
        let pivots = |solution: &Solution| {
            let Echelon { pivots, trace, .. } = &solution.echelon;
            let told = |(column, row): &(Column, Row<Modular>)| {
                (*column, row.entries.clone(), trace.combination(row.node, &mut { usize::MAX }))
            };
            Vec::from_iter(pivots.iter().map(told))
        };
        let mut reused = 0;
        for system in (0..2000).map(random_system) {
            let mut states = vec![State::Kept; system.inputs.len()];
            let mut first = eliminate(&system, &states);
            let mut cycles = sort_cycles(&system, &mut first.echelon, Pass::Firm);
            if cycles.broken.is_empty() {
                continue;
            }
            let round = Round { system: &system, echelon: &first.echelon, exclusion: &|_| None };
            let aside = round.set_aside(&cycles, &mut states);
            if cycles.leave_out(&aside) {
                let mut fresh = eliminate(&system, &states);
                let left = sort_cycles(&system, &mut fresh.echelon, Pass::Firm);
                assert_eq!(pivots(&first), pivots(&fresh));
                assert_eq!(cycles.broken.len(), left.broken.len());
                assert_eq!(cycles.sound.len(), left.sound.len());
                reused += 1;
            }
        }
        assert!(reused > 50, "only {reused} were reused");
    }
}
