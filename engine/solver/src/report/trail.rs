//! Follows a conflict back through summaries and shared rows to its evidence.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use unitlint_facts::{Atom, AtomId, Basis, Body, Id};

use crate::equation::SharedRow;
use crate::local::{Origin, Surroundings, stated_unit};
use crate::program::Program;

const MAX_BODIES: usize = 64;

/// A row of other bodies, and the rows that explain it.
pub(super) type Context<'a> = (&'a SharedRow, &'a [Arc<SharedRow>]);

/// What a derived row rests on. Each part comes with its body.
#[derive(Clone, Default)]
pub(super) struct Trail {
    pub evidence: Vec<(Id, AtomId)>,
    pub constraints: Vec<(Id, u32)>,
    /// The globals and fields without evidence that it passes through, sorted.
    pub carriers: Vec<Id>,
    pub calls: usize,
}

impl Program {
    /// `context` holds the rows that `Origin::Context` counts.
    pub(super) fn trail(&self, body: Id, support: &[Origin], context: &[Context<'_>]) -> Trail {
        let mut trail = Trail::default();
        let mut seen = FxHashSet::default();
        let mut waiting = VecDeque::from([(body, support)]);
        for _ in 0..MAX_BODIES {
            let Some((id, support)) = waiting.pop_front() else { break };
            for &origin in support.iter().filter(|&&origin| seen.insert((id, origin))) {
                match origin {
                    Origin::Evidence(atom) => trail.evidence.push((id, atom)),
                    Origin::Constraint(index) => {
                        trail.constraints.push((id, index));
                        trail.carriers.extend(self.storage_in(&self.entries[&id].body, index));
                    }
                    Origin::Result(_) => {}
                    Origin::Summary { call, equation } => {
                        trail.calls += 1;
                        let callee = self.entries[&id].body.calls[call as usize];
                        waiting.extend(self.summary_support(callee, equation));
                    }
                    Origin::Context(index) => {
                        for row in context[index as usize].1 {
                            trail.carriers.extend(row.symbols());
                            waiting.extend(self.row_support(row));
                        }
                    }
                }
            }
        }
        trail.carriers.sort_unstable();
        trail.carriers.dedup();
        // A signature such as that of `fabs` only passes a unit on.
        let stated =
            |&(body, atom): &(Id, AtomId)| stated_unit(&self.entries[&body].body, atom, self);
        if trail.evidence.iter().filter_map(stated).any(|(unit, _)| !unit.has_variables()) {
            trail.evidence.retain(|it| {
                stated(it).is_some_and(|it| it.1 != Basis::Library || !it.0.has_variables())
            });
        }
        trail
    }

    /// The globals and fields without evidence that a constraint mentions.
    fn storage_in(&self, body: &Body, constraint: u32) -> impl Iterator<Item = Id> {
        let constraint = &body.constraints[constraint as usize];
        let atoms = body.found(constraint).iter().chain(body.expected(constraint));
        atoms.filter_map(|&(atom, _)| match body.atom(atom) {
            Atom::Shared(shared) if self.stated(shared.declared, 0).is_none() => {
                self.identity(shared)
            }
            _ => None,
        })
    }

    fn summary_support(&self, callee: Id, equation: u32) -> Option<(Id, &[Origin])> {
        let body = self.definition(callee)?;
        Some((body, self.entries[&body].outcome.summary_supports.get(equation as usize)?))
    }

    fn row_support(&self, row: &SharedRow) -> Option<(Id, &[Origin])> {
        let shared = &self.entries.get(&row.body?)?.outcome.shared;
        let at = shared.binary_search_by_key(&row.key(), |it| it.0.key()).ok()?;
        Some((row.body?, &shared[at].1))
    }
}
