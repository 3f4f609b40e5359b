//! Follows a conflict back through summaries and shared rows to its evidence.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use smol_str::SmolStr;
use unitlint_facts::{Atom, AtomId, Basis, FileFacts, Id, LocatedBody, Location, Related};
use unitlint_units::Unit;

use super::Report;
use super::wording::{describe_step, describe_witness};
use crate::equation::SharedRow;
use crate::local::{Origin, stated_unit};

/// A long chain shows this many steps, and this many pieces of evidence.
const MAX_SHOWN: usize = 12;
const MAX_BODIES: usize = 64;

/// A row of other bodies, and the rows that explain it.
pub(super) type Context<'a> = (&'a SharedRow, &'a [Arc<SharedRow>]);

/// A piece of evidence that a conflict rests on.
#[derive(Clone)]
pub(super) struct Witness {
    pub subject: SmolStr,
    pub location: Location,
    pub unit: Unit,
    pub basis: Basis,
    /// The symbol that it speaks of, unless that is local.
    pub symbol: Option<Id>,
}

impl Witness {
    /// Front ends word a conversion's two units as "what `X` converts" and "what `X` gives".
    pub fn is_conversion(&self) -> bool {
        self.subject.starts_with("what `")
    }
}

#[derive(Default)]
pub(super) struct Chain {
    pub witnesses: Vec<Witness>,
    pub steps: Vec<Related>,
    /// The globals and fields without evidence that it passes through.
    pub carriers: FxHashSet<Id>,
}

impl Chain {
    /// Evidence first, then the steps in source order. Steps within `conflict` go without saying.
    pub fn related(&self, conflict: &Location, report: &Report<'_>) -> Vec<Related> {
        let within = |step: &Related| {
            step.location.source.path == conflict.source.path
                && conflict.range.start <= step.location.range.start
                && step.location.range.end <= conflict.range.end
        };
        let mut steps: Vec<Related> =
            self.steps.iter().filter(|step| !within(step)).cloned().collect();
        steps.sort_by(|a, b| a.location.cmp(&b.location));
        steps.dedup_by(|a, b| a.location == b.location);
        if steps.len() > MAX_SHOWN {
            let hidden = steps.drain(MAX_SHOWN / 2..steps.len() - MAX_SHOWN / 2).count();
            steps[MAX_SHOWN / 2 - 1].message += &format!(", and so on for {hidden} more steps");
        }
        let witnesses = self.witnesses.iter().take(MAX_SHOWN);
        witnesses.map(|witness| describe_witness(witness, report.units)).chain(steps).collect()
    }
}

impl Report<'_> {
    /// `context` holds the rows that `Origin::Context` counts.
    pub(super) fn chain(&self, body: Id, support: &[Origin], context: &[Context<'_>]) -> Chain {
        let mut chain = Chain::default();
        let mut seen = FxHashSet::default();
        let mut waiting = VecDeque::from([(body, support)]);
        for _ in 0..MAX_BODIES {
            let Some((id, support)) = waiting.pop_front() else { break };
            let Some((file, located)) = self.body(id) else { continue };
            for &origin in support.iter().filter(|&&origin| seen.insert((id, origin))) {
                match origin {
                    Origin::Evidence(atom) => {
                        chain.witnesses.extend(self.witness(file, located, atom))
                    }
                    Origin::Constraint(index) => {
                        let site = located.sites.constraints[index as usize];
                        chain.steps.push(describe_step(file, site));
                    }
                    Origin::Result(_) => {}
                    Origin::Summary { call, equation } => {
                        waiting.extend(
                            self.summary_support(located.body.calls[call as usize], equation),
                        );
                    }
                    Origin::Context(index) => {
                        for row in context[index as usize].1 {
                            chain.carriers.extend(row.symbols());
                            waiting.extend(self.row_support(row));
                        }
                    }
                }
            }
        }
        // A signature such as that of `fabs` only passes a unit on.
        if chain.witnesses.iter().any(|witness| !witness.unit.has_variables()) {
            chain
                .witnesses
                .retain(|witness| witness.basis != Basis::Library || !witness.unit.has_variables());
        }
        chain.witnesses.sort_by(|a, b| (&a.location, &a.subject).cmp(&(&b.location, &b.subject)));
        chain.witnesses.dedup_by(|a, b| a.location == b.location && a.subject == b.subject);
        chain
    }

    fn summary_support(&self, callee: Id, equation: u32) -> Option<(Id, &[Origin])> {
        let body = self.program.definition(callee)?;
        Some((body, self.program.entries[&body].outcome.summary_supports.get(equation as usize)?))
    }

    fn row_support(&self, row: &SharedRow) -> Option<(Id, &[Origin])> {
        let shared = &self.program.entries.get(&row.body?)?.outcome.shared;
        let at = shared.binary_search_by_key(&row.id(), |it| it.0.id()).ok()?;
        Some((row.body?, &shared[at].1))
    }

    pub(super) fn witness(
        &self,
        file: &FileFacts,
        located: &LocatedBody,
        atom: AtomId,
    ) -> Option<Witness> {
        let body = &located.body;
        let (unit, basis) = stated_unit(body, atom, self.program)?;
        let witness = |file: &FileFacts, statement: &unitlint_facts::Statement, symbol| Witness {
            subject: statement.subject.clone(),
            location: file.locate(statement.span),
            unit: unit.clone(),
            basis,
            symbol,
        };
        let (symbol, slot) = match body.atom(atom) {
            Atom::Slot(slot) => (body.symbol?, *slot),
            Atom::Argument { call, slot } => (body.calls[*call as usize], *slot),
            Atom::Shared(reference) => (reference.declared, 0),
            _ => {
                let statements = &located.sites.statements;
                let at = statements.binary_search_by_key(&atom, |statement| statement.0).ok()?;
                return Some(witness(file, &statements[at].1, None));
            }
        };
        let places = self.program.aliases(symbol).flat_map(|alias| self.index.evidence(alias));
        let own_path = &*file.sources.first()?.path;
        let mut places: Vec<_> = places.collect();
        places.sort_unstable_by_key(|&(path, place)| (path != own_path, path, place));
        places.into_iter().find_map(|(path, place)| {
            let file = self.files.get(path)?;
            let evidence = file.evidence.get(place)?;
            (evidence.slot == slot
                && evidence.basis == basis
                && evidence.unit.as_ref() == Some(unit))
            .then(|| witness(file, &evidence.statement, Some(symbol)))
        })
    }
}
