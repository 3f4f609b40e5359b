//! Tells the inferred units that are sure enough to be written into the source.
//!
//! An annotation outranks every hint, so a wrong one does more harm than a missing one.

use rustc_hash::FxHashSet;
use unitlint_facts::{Atom, AtomId, Basis, Id, Literal, LiteralKind, Site, SiteKind, Tagged};
use unitlint_units::Unit;

use crate::local::{hint_of, stated_unit};
use crate::report::trail::Trail;
use crate::report::{Report, Suspicion};

/// Each step and each witness is one more that may be misread.
const MAX_STEPS: usize = 12;
const MAX_WITNESSES: usize = 3;

/// What some conflict rests on, whether or not it is reported.
#[derive(Default)]
pub(super) struct Contested {
    hints: FxHashSet<Id>,
    storage: FxHashSet<Id>,
    constraints: FxHashSet<(Id, u32)>,
}

impl Contested {
    pub fn new(report: &Report<'_>, suspicions: &[Suspicion]) -> Contested {
        let is_guess = |&(body, index): &(Id, u32)| {
            report.program.entries[&body].body.constraints[index as usize].is_guess
        };
        let mut contested = Contested::default();
        for Suspicion { hints, trail, .. } in suspicions {
            if !trail.constraints.iter().any(is_guess) {
                contested.hints.extend(hints.iter().map(|hint| hint.0));
                contested.storage.extend(&trail.carriers);
                contested.constraints.extend(&trail.constraints);
            }
        }
        contested
    }

    pub fn leaves_sure(&self, report: &Report<'_>, unit: &Unit, trail: &Trail) -> bool {
        // `1` says little and may stand for radians. `K` may stand for a reading in °C.
        let is_vague = unit.is_one() || unit.factors() == Unit::base("K").factors();
        !is_vague
            && !unit.has_variables()
            && (1..=MAX_WITNESSES).contains(&trail.evidence.len())
            && trail.constraints.len() <= MAX_STEPS
            && trail.evidence.iter().all(|&witness| self.is_firm_witness(report, witness))
            && trail.constraints.iter().all(|&step| self.is_firm_step(report, step))
            && trail.carriers.iter().all(|carrier| !self.storage.contains(carrier))
    }

    fn is_firm_witness(&self, report: &Report<'_>, (body, atom): (Id, AtomId)) -> bool {
        let (program, body) = (report.program, &report.program.entries[&body].body);
        stated_unit(body, atom, program).is_some_and(|(_, basis)| basis != Basis::Usage)
            && hint_of(body, atom, program).is_none_or(|hint| !self.hints.contains(&hint))
    }

    fn is_firm_step(&self, report: &Report<'_>, step: (Id, u32)) -> bool {
        let Some((_, located)) = report.body(step.0) else { return false };
        let (body, index) = (&located.body, step.1 as usize);
        let constraint = &body.constraints[index];
        let mut atoms = body.found(constraint).iter().chain(body.expected(constraint));
        let Site { kind, found, expected } = located.sites.constraints[index];
        // An index is compared with a length, and the arms of a choice need not be alike.
        let is_loose = kind == SiteKind::Compare || kind == SiteKind::Merge && found != expected;
        !is_loose
            && !self.constraints.contains(&step)
            && body.reasons(Tagged::Constraint(step.1)).next().is_none()
            && atoms.all(|&(atom, _)| match body.atom(atom) {
                Atom::Literal(literal) => has_one_reading(literal),
                _ => true,
            })
    }
}

/// The 7 in `week * 7` may be a plain number or a conversion. A 2 or a 25.4 leaves no such doubt.
fn has_one_reading(literal: &Literal) -> bool {
    matches!(literal.kind, LiteralKind::Conversion | LiteralKind::Marked)
        || [2.0, 0.5].contains(&literal.value)
}
