//! Solves a system in spite of its conflicts.
//!
//! Each round eliminates the rows that are left, blames one row for every cycle that does not
//! hold, and sets it aside. So one conflict neither hides nor spawns another.
//!
//! Guesses and the conflicts that have an excuse wait for a second pass, so that they neither
//! change what is inferred nor take the blame from a plain conflict.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};
use unitlint_facts::Id;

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

/// Finds the further faults that guesses bring, or that have an excuse. `None` if there can be none.
pub(crate) fn solve_doubts<O>(
    system: &System<O>,
    firm: &Solution,
    exclusion: Exclusion<'_>,
) -> Option<Solution> {
    if firm.undecided || !firm.is_strained && !firm.states.contains(&State::Absent) {
        return None;
    }
    let state = |state: &State| if *state == State::Excused { State::Absent } else { State::Kept };
    let mut states: Vec<State> = firm.states.iter().map(state).collect();
    firm.faults.iter().for_each(|fault| states[fault.row as usize] = State::Absent);
    Some(solve_from(system, states, Pass::Doubtful, exclusion))
}

fn solve_from<O>(
    system: &System<O>,
    mut states: Vec<State>,
    pass: Pass,
    exclusion: Exclusion<'_>,
) -> Solution {
    let mut rounds = 0;
    loop {
        let mut solution = eliminate(system, &states);
        let Cycles { broken, sound, hinted, is_strained } =
            sort_cycles(system, &mut solution.echelon, pass);
        rounds += 1;
        let round = Round { system, echelon: &solution.echelon, exclusion };
        if broken.is_empty()
            || rounds == MAX_ROUNDS
            || !round.set_aside(&broken, &sound, &mut states)
        {
            let undecided =
                solution.echelon.is_exhausted() || !broken.is_empty() && rounds == MAX_ROUNDS;
            let faults = retry(system, &mut solution.echelon, &states, pass, exclusion);
            let is_strained = is_strained || states.contains(&State::Blamed);
            let agreements = hinted;
            return Solution { faults, undecided, agreements, is_strained, states, ..solution };
        }
    }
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

impl Pass {
    fn rejects(self, misfit: &Misfit) -> bool {
        self == Pass::Doubtful || misfit.excuses.is_empty()
    }
}

/// Splits the cycles into those that do not hold and those that do.
fn sort_cycles<O>(system: &System<O>, echelon: &mut Echelon<Modular>, pass: Pass) -> Cycles {
    let mut cycles = Cycles::default();
    let mut by_literals: FxHashMap<Vec<(Column, Modular)>, Row<Modular>> = FxHashMap::default();
    for mut cycle in std::mem::take(&mut echelon.cycles) {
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
            cycles.broken.push(Broken { node: cycle.node, gap: cycle.generators().to_vec() });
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

/// Among very many rows, some would cure a few unrelated cycles by mere coincidence.
fn significant(votes: i64, rows_in_cycle: usize) -> i64 {
    const LONG_CYCLE: usize = 16;
    const COINCIDENCES: i64 = 4;
    if rows_in_cycle > LONG_CYCLE && votes <= COINCIDENCES { votes.min(1) } else { votes }
}

/// The input rows of a broken cycle.
struct Cycle {
    rows: Vec<u32>,
    /// For each row, a hash of the change to it that would make the cycle hold.
    cures: Vec<Id>,
}

impl Cycle {
    fn new(combination: Vec<(u32, Modular)>, gap: &[(Column, Modular)]) -> Cycle {
        let (unit, size) =
            (Id::of(&direction(gap)), gap.first().map_or(Modular::ONE, |first| first.1));
        let per_size = size.negated_inverse();
        let cure = |&(_, multiple): &(u32, Modular)| Id::of(&(unit, multiple.times(&per_size)));
        Cycle {
            cures: combination.iter().map(cure).collect(),
            rows: combination.into_iter().map(|it| it.0).collect(),
        }
    }
}

struct Round<'a, O> {
    system: &'a System<O>,
    echelon: &'a Echelon<Modular>,
    exclusion: Exclusion<'a>,
}

impl<O> Round<'_, O> {
    /// Sets rows aside to open the broken cycles. `false` if none of their rows can go.
    fn set_aside(&self, broken: &[Broken], sound: &[Node], states: &mut [State]) -> bool {
        let mut budget = trace_budget(self.system);
        let trace = &self.echelon.trace;
        let mut traced: Vec<_> =
            broken.iter().map_while(|it| trace.combination(it.node, &mut budget)).collect();
        if traced.is_empty() {
            traced.extend(trace.combination(broken[0].node, &mut { usize::MAX }));
        }
        let mut cycles: Vec<Cycle> =
            traced.into_iter().zip(broken).map(|(rows, it)| Cycle::new(rows, &it.gap)).collect();
        let excused: Vec<u32> = cycles.iter().flat_map(|cycle| self.excuses(&cycle.rows)).collect();
        for &row in &excused {
            states[row as usize] = State::Excused;
        }
        if !excused.is_empty() {
            return true;
        }
        self.drop_consequences(&mut cycles);
        let votes = self.votes(&cycles, sound);
        let mut cycles: Vec<Vec<u32>> = cycles.into_iter().map(|it| it.rows).collect();
        cycles.sort_by_key(|cycle| {
            cycle.iter().rev().find(|&&row| self.standing(row) != Standing::Fixed).copied()
        });
        let mut progressed = false;
        for cycle in &cycles {
            let is_open = |&row: &u32| {
                states[self.system.inputs[row as usize].leader as usize] != State::Kept
            };
            let suspects =
                cycle.iter().copied().filter(|&row| self.standing(row) != Standing::Fixed);
            // A sum whose result carries the conflict further holds in itself.
            let is_own_fault = |row: u32| {
                cycle.binary_search(&(row + 1)).is_err()
                    || self.system.inputs[row as usize + 1].leader != row
            };
            if !cycle.iter().any(is_open)
                && let Some(row) = suspects.max_by_key(|&row| {
                    (
                        is_own_fault(row),
                        significant(votes[row as usize], cycle.len()),
                        self.standing(row),
                        row,
                    )
                })
            {
                states[row as usize] = State::Blamed;
                progressed = true;
            }
        }
        progressed
    }

    /// A cycle through the result of a sum that is itself broken waits for the next round.
    fn drop_consequences(&self, cycles: &mut Vec<Cycle>) {
        let last = |Cycle { rows: cycle, .. }: &Cycle| {
            cycle.iter().rfind(|&&row| self.standing(row) != Standing::Fixed).copied()
        };
        let closing: FxHashSet<u32> = cycles.iter().filter_map(last).collect();
        let is_cause = |Cycle { rows: cycle, .. }: &Cycle| {
            let mut leaders = cycle.iter().map(|&row| self.system.inputs[row as usize].leader);
            !leaders
                .any(|leader| closing.contains(&leader) && cycle.binary_search(&leader).is_err())
        };
        if cycles.iter().any(is_cause) {
            cycles.retain(is_cause);
        }
    }

    fn standing(&self, row: u32) -> Standing {
        self.system.inputs[row as usize].standing
    }

    fn supports(&self, cycles: impl Iterator<Item = Node>) -> Vec<Vec<u32>> {
        let mut budget = trace_budget(self.system);
        cycles.map_while(|cycle| self.echelon.trace.support(cycle, &mut budget)).collect()
    }

    fn excuses(&self, cycle: &[u32]) -> Vec<u32> {
        match cycle.iter().rev().find(|&&row| self.standing(row) == Standing::Assumed) {
            Some(&guess) => vec![guess],
            None => (self.exclusion)(cycle).map_or_else(Vec::new, Vec::from),
        }
    }

    /// For each row, the broken cycles that it is in, less the sound ones.
    fn votes(&self, broken: &[Cycle], sound: &[Node]) -> Vec<i64> {
        let mut agreements = vec![0; self.system.inputs.len()];
        for &row in self.supports(sound.iter().copied()).iter().flatten() {
            agreements[row as usize] += 1;
        }
        // Tracing may have run out of budget; this finds at least one agreement for every row.
        let agrees = self.echelon.trace.supports_any(sound.iter().copied());
        let mut votes: Vec<i64> = agreements
            .iter()
            .zip(agrees)
            .map(|(&count, agrees)| -i64::from(agrees).max(count))
            .collect();
        // A wrong row is off by the same factor in all its cycles. One that would need 1000 in one
        // cycle and 60 in another only lies on their way.
        let mut gaps: Vec<Option<Id>> = vec![None; votes.len()];
        for cycle in broken {
            for (&row, gap) in cycle.rows.iter().zip(&cycle.cures) {
                let is_alike = *gaps[row as usize].get_or_insert(*gap) == *gap;
                votes[row as usize] += if is_alike { 1 } else { -1 };
            }
        }
        votes
    }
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
