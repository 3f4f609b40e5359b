//! Finds the places of what a conflict or an inferred unit rests on.

use smol_str::SmolStr;
use unitlint_facts::{Atom, AtomId, Basis, FileFacts, Id, LocatedBody, Location, Related, Role};
use unitlint_units::Unit;

use super::Report;
use super::trail::Trail;
use super::wording::{describe_step, describe_witness};
use crate::local::{hint_of, stated_unit};

/// A long chain shows this many steps, and this many pieces of evidence.
const MAX_SHOWN: usize = 12;

/// A piece of evidence that a conflict rests on.
#[derive(Clone)]
pub(super) struct Witness {
    pub subject: SmolStr,
    pub location: Location,
    pub unit: Unit,
    pub basis: Basis,
    /// The unit as a hint spells it.
    pub word: SmolStr,
    /// Identifies a name or a comment, whose uses vote on it.
    pub hint: Option<Id>,
}

#[derive(Default)]
pub(super) struct Chain {
    pub witnesses: Vec<Witness>,
    pub steps: Vec<Related>,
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
    pub(super) fn locate(&self, trail: &Trail) -> Chain {
        let witness = |&(body, atom): &(Id, AtomId)| {
            let (file, located) = self.body(body)?;
            self.witness(file, located, atom)
        };
        let step = |&(body, index): &(Id, u32)| {
            let (file, located) = self.body(body)?;
            let is_step = located.body.constraints[index as usize].role != Role::State;
            is_step.then(|| describe_step(file, located.sites.constraints[index as usize]))
        };
        let mut witnesses: Vec<Witness> = trail.evidence.iter().filter_map(witness).collect();
        witnesses.sort_by(|a, b| (&a.location, &a.subject).cmp(&(&b.location, &b.subject)));
        witnesses.dedup_by(|a, b| a.location == b.location && a.subject == b.subject);
        Chain { witnesses, steps: trail.constraints.iter().filter_map(step).collect() }
    }

    pub(super) fn witness(
        &self,
        file: &FileFacts,
        located: &LocatedBody,
        atom: AtomId,
    ) -> Option<Witness> {
        let body = &located.body;
        let (unit, basis) = stated_unit(body, atom, self.program)?;
        let witness = |file: &FileFacts, statement: &unitlint_facts::Statement| Witness {
            subject: statement.subject.clone(),
            location: file.locate(statement.span),
            unit: unit.clone(),
            basis,
            word: body.wording(atom).map(|it| it.word.clone()).unwrap_or_default(),
            hint: hint_of(body, atom, self.program),
        };
        let (symbol, slot) = match body.atom(atom) {
            Atom::Slot(slot) => (body.symbol?, *slot),
            Atom::Argument { call, slot } => (body.calls[*call as usize], *slot),
            Atom::Shared(reference) => (reference.declared, 0),
            _ => {
                let statements = &located.sites.statements;
                let at = statements.binary_search_by_key(&atom, |statement| statement.0).ok()?;
                return Some(witness(file, &statements[at].1));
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
            .then(|| witness(file, &evidence.statement))
        })
    }
}
