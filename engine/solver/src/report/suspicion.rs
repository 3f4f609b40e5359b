//! The conflicts of a program, as the judge is told of them.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use smol_str::SmolStr;
use unitlint_facts::{Id, Location, Reason};

use super::Report;
use super::swaps::WrongArgument;
use super::trail::{Context, Trail};
use crate::components::SharedConflict;
use crate::equation::SharedRow;
use crate::local::{self, Conflict, OffsetConflict, Origin};

/// The table of weights for conflicts between declared units, in any language.
const DECLARED: SmolStr = SmolStr::new_static("declared");

/// A conflict that may or may not be worth reporting.
#[derive(Clone)]
pub struct Suspicion {
    pub id: Id,
    /// The table of weights that applies, if its front end names one.
    pub weights: Option<SmolStr>,
    /// Sorted.
    pub reasons: Vec<Reason>,
    /// The names and comments that it rests on, each with its word for the unit.
    pub hints: Vec<(Id, Id)>,
    /// The same for conflicts whose units are equally far apart, in either direction.
    pub gap: Id,
    /// The same for those that also set the same hints against each other.
    pub cause: Id,
    /// It rests only on declared units and on no guess, so there is nothing to weigh.
    pub is_certain: bool,
    pub(super) body: Id,
    pub(super) fault: Fault,
    pub(super) trail: Trail,
    pub(super) argument: Option<WrongArgument>,
}

#[derive(Clone)]
pub(super) enum Fault {
    Product(Conflict),
    Offset(OffsetConflict),
}

/// What the judge makes of a suspicion.
#[derive(Clone, Debug, Default)]
pub struct Verdict {
    /// From 0 to 1.
    pub confidence: f64,
    /// Its own, and those that the rules found.
    pub reasons: Vec<Reason>,
    /// The hints that it rests on and that more uses contradict than bear out.
    pub outvoted: Vec<Id>,
}

impl Suspicion {
    /// The globals and fields without evidence that it passes through.
    pub fn carriers(&self) -> &[Id] {
        &self.trail.carriers
    }

    pub fn is_excused(&self) -> bool {
        matches!(&self.fault, Fault::Product(conflict) if !conflict.misfit.excuses.is_empty())
    }
}

impl Report<'_> {
    /// The conflicts inside bodies, and the given ones between bodies.
    pub fn suspicions<'c>(
        &self,
        shared: impl IntoIterator<Item = &'c SharedConflict>,
    ) -> Vec<Suspicion> {
        let in_body = |&body: &Id| {
            let outcome = &self.program.entries[&body].outcome;
            let products = outcome.conflicts.iter().cloned().map(Fault::Product);
            let offsets = outcome.offset_conflicts.iter().cloned().map(Fault::Offset);
            let faults = products.chain(offsets);
            let mut found: Vec<_> = faults.filter_map(|it| self.suspect(body, it, &[])).collect();
            note_swaps(&mut found);
            found
        };
        let mut all: Vec<_> = self.program.troubled.par_iter().flat_map_iter(in_body).collect();
        let between = |(body, context)| self.in_context(body, context);
        all.par_extend(contexts(shared).into_par_iter().flat_map_iter(between));
        all.sort_unstable_by_key(|suspicion| suspicion.id);
        all
    }

    /// Where it would be reported, unless it joins another of the same cause.
    pub fn place_of(&self, suspicion: &Suspicion) -> Option<Location> {
        let (file, located) = self.body(suspicion.body)?;
        Some(file.locate(suspicion.fault.site(&located.sites).found))
    }

    /// Solves a blamed body again beside the rows that it contradicts, to find the line at fault.
    fn in_context(&self, body: Id, mut context: Vec<Context<'_>>) -> Vec<Suspicion> {
        let Some(entry) = self.program.entries.get(&body) else { return Vec::new() };
        context.sort_unstable();
        context.dedup();
        let rows: Vec<&SharedRow> = context.iter().map(|it| it.0).collect();
        let conflicts = local::solve(&entry.body, self.program, &rows).conflicts.into_iter();
        let is_new = |it: &Conflict| it.support.iter().any(|it| matches!(it, Origin::Context(_)));
        let faults = conflicts.filter(is_new).map(Fault::Product);
        faults.filter_map(|fault| self.suspect(body, fault, &context)).collect()
    }

    fn suspect(&self, body: Id, fault: Fault, context: &[Context<'_>]) -> Option<Suspicion> {
        let (file, located) = self.body(body)?;
        let (trail, id) = match &fault {
            Fault::Product(conflict) => (
                self.program.trail(body, &conflict.support, context),
                Id::of(&(body, context.is_empty(), conflict.constraint)),
            ),
            Fault::Offset(conflict) => {
                let reading = &located.body.readings[conflict.reading as usize];
                let atoms = std::iter::once(reading.from).chain(reading.to);
                let evidence = atoms.map(|atom| (body, atom)).collect();
                (Trail { evidence, ..Trail::default() }, body.nth(conflict.reading.into()))
            }
        };
        let features = self.features(located, &fault, &trail);
        let argument = match &fault {
            Fault::Product(conflict) => WrongArgument::of(&located.body, conflict),
            Fault::Offset(_) => None,
        };
        Some(Suspicion {
            id,
            weights: file
                .weights
                .clone()
                .map(|own| if features.is_declared { DECLARED } else { own }),
            gap: features.gap,
            // Against a lone hint, each function is a witness of its own.
            cause: Id::of(&(
                &features.hints,
                features.gap,
                (features.hints.len() < 2).then_some(body),
            )),
            reasons: features.reasons,
            hints: features.hints,
            is_certain: features.is_certain,
            body,
            fault,
            trail,
            argument,
        })
    }
}

impl Fault {
    pub fn site(&self, sites: &unitlint_facts::Sites) -> unitlint_facts::Site {
        match self {
            Fault::Product(conflict) => sites.constraints[conflict.constraint as usize],
            Fault::Offset(conflict) => sites.readings[conflict.reading as usize],
        }
    }
}

/// Two arguments of one call that each have the other's unit bear each other out.
fn note_swaps(suspicions: &mut [Suspicion]) {
    let arguments = suspicions.iter().filter_map(|it| it.argument.as_ref());
    let counterparts: BTreeSet<_> = arguments.map(WrongArgument::counterpart).collect();
    for suspicion in suspicions.iter_mut().filter(|it| it.weights != Some(DECLARED)) {
        if suspicion.argument.as_ref().is_some_and(|it| counterparts.contains(it)) {
            suspicion.reasons.push(Reason::new("swapped"));
            suspicion.reasons.sort_unstable();
        }
    }
}

/// For each blamed body, the rows of other bodies that it contradicts.
fn contexts<'c>(
    shared: impl IntoIterator<Item = &'c SharedConflict>,
) -> BTreeMap<Id, Vec<Context<'c>>> {
    let mut contexts: BTreeMap<Id, Vec<Context<'_>>> = BTreeMap::new();
    for conflict in shared {
        let (Some(body), Some(rows)) = (conflict.row.body, &conflict.against) else { continue };
        let context = contexts.entry(body).or_default();
        match &conflict.digest {
            Some(digest) => context.push((digest, rows)),
            None => {
                let others = rows.iter().filter(|row| row.body != Some(body));
                context.extend(others.map(|row| (&**row, std::slice::from_ref(row))));
            }
        }
    }
    contexts
}
