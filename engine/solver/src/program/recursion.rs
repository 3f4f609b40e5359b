//! Solves functions that call each other.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use unitlint_facts::{Id, Reference};

use super::Program;
use crate::Stated;
use crate::equation::Equation;
use crate::local::{self, Outcome, Surroundings};
use crate::readings::Level;

/// How often one member of a recursion group is solved before its summary is taken as it stands.
const MAX_VISITS: u32 = 12;

/// The sorted bodies of a recursion group.
pub(super) type Group = Arc<[Id]>;

impl Program {
    /// Solves the members in turn, from empty summaries, until no summary changes.
    pub(super) fn solve_recursion(
        &self,
        mut members: Vec<Id>,
    ) -> (Vec<(Id, Outcome)>, Option<Group>) {
        members.sort_unstable();
        let outcomes = members.iter().map(|&id| (id, Outcome::default())).collect();
        let mut group = Recursion { program: self, outcomes };
        let turn = |(visit, id): (u32, Id)| (visit, self.entries[&id].body.order, id);
        let mut waiting: BTreeSet<_> = members.iter().map(|&id| turn((0, id))).collect();
        let mut visits: FxHashMap<Id, u32> = members.iter().map(|&id| (id, 0)).collect();
        while let Some((visit, _, id)) = waiting.pop_first() {
            let body = &self.entries[&id].body;
            let outcome = local::solve(body, &group, &[]);
            let changed = group.outcomes[&id].summary != outcome.summary;
            group.outcomes.insert(id, outcome);
            visits.insert(id, visit + 1);
            if let Some(symbol) = body.symbol.filter(|_| changed) {
                let calls_it = |user: &Id| {
                    self.entries[user].body.calls.iter().any(|&it| self.target(it) == symbol)
                };
                let callers =
                    self.users(symbol).filter_map(|user| Some((*visits.get(&user)?, user)));
                let due = callers.filter(|(visit, user)| *visit < MAX_VISITS && calls_it(user));
                waiting.extend(due.map(turn));
            }
        }
        (group.outcomes.into_iter().collect(), Some(members.into()))
    }
}

/// The program as the members of a recursion group see it while they are being solved.
struct Recursion<'a> {
    program: &'a Program,
    outcomes: FxHashMap<Id, Outcome>,
}

impl Surroundings for Recursion<'_> {
    fn level(&self) -> Level {
        self.program.level
    }

    fn stated(&self, symbol: Id, slot: u32) -> Option<&Stated> {
        self.program.stated(symbol, slot)
    }

    fn summary(&self, callee: Id) -> &[Equation] {
        let member = self.program.definition(callee).and_then(|body| self.outcomes.get(&body));
        member.map_or_else(|| self.program.summary(callee), |outcome| &outcome.summary)
    }

    fn target(&self, symbol: Id) -> Id {
        self.program.target(symbol)
    }

    fn identity(&self, reference: &Reference) -> Option<Id> {
        self.program.identity(reference)
    }
}
