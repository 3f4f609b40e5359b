//! Chooses the rows that take the blame for the cycles that one elimination found broken.

use rustc_hash::FxHashSet;
use unitlint_facts::Id;

use super::{Cycles, Exclusion, State, direction, trace_budget};
use crate::linear::{Column, Echelon, Field, Modular, Node};
use crate::system::{Standing, System};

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

pub(super) struct Round<'a, O> {
    pub system: &'a System<O>,
    pub echelon: &'a Echelon<Modular>,
    pub exclusion: Exclusion<'a>,
}

impl<O> Round<'_, O> {
    /// Sets rows aside to open the broken cycles, and returns them.
    pub fn set_aside(&self, all: &Cycles, states: &mut [State]) -> FxHashSet<u32> {
        let Cycles { broken, sound, .. } = all;
        let mut budget = trace_budget(self.system);
        let trace = &self.echelon.trace;
        let mut traced: Vec<_> =
            broken.iter().map_while(|it| trace.combination(it.node, &mut budget)).collect();
        if traced.is_empty() {
            traced.extend(trace.combination(broken[0].node, &mut { usize::MAX }));
        }
        let mut cycles: Vec<Cycle> =
            traced.into_iter().zip(broken).map(|(rows, it)| Cycle::new(rows, &it.gap)).collect();
        let mut aside: FxHashSet<u32> =
            cycles.iter().flat_map(|cycle| self.excuses(&cycle.rows)).collect();
        for &row in &aside {
            states[row as usize] = State::Excused;
        }
        if !aside.is_empty() {
            return aside;
        }
        self.drop_consequences(&mut cycles);
        // Counting votes traces the sound cycles too, which takes as long as finding them.
        let has_choice = cycles.iter().any(|cycle| self.suspects(&cycle.rows).nth(1).is_some());
        let votes = if has_choice { self.votes(&cycles, sound) } else { vec![0; states.len()] };
        let mut cycles: Vec<Vec<u32>> = cycles.into_iter().map(|it| it.rows).collect();
        cycles.sort_by_key(|cycle| self.suspects(cycle).next_back());
        for cycle in &cycles {
            let is_open = |&row: &u32| {
                states[self.system.inputs[row as usize].leader as usize] != State::Kept
            };
            // A sum whose result carries the conflict further holds in itself.
            let is_own_fault = |row: u32| {
                !self.system.has_follower(row) || cycle.binary_search(&(row + 1)).is_err()
            };
            if !cycle.iter().any(is_open)
                && let Some(row) = self.suspects(cycle).max_by_key(|&row| {
                    (
                        is_own_fault(row),
                        significant(votes[row as usize], cycle.len()),
                        self.standing(row),
                        row,
                    )
                })
            {
                states[row as usize] = State::Blamed;
                aside.insert(row);
            }
        }
        aside
    }

    /// A cycle through the result of a sum that is itself broken waits for the next round.
    fn drop_consequences(&self, cycles: &mut Vec<Cycle>) {
        let last = |cycle: &Cycle| self.suspects(&cycle.rows).next_back();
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

    /// The rows of a cycle that can take the blame.
    fn suspects(&self, cycle: &[u32]) -> impl DoubleEndedIterator<Item = u32> {
        cycle.iter().copied().filter(|&row| self.standing(row) != Standing::Fixed)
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
