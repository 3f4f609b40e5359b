//! Turns conflicts into diagnostics.

use unitlint_facts::{AtomId, Body, Code, Diagnostic, FileFacts, Id, LocatedBody, Power, Severity};
use unitlint_units::Unit;

use super::chain::{Chain, Witness};
use super::spelling::Spelling;
use super::suspicion::{Fault, Suspicion, Verdict};
use super::wording::{self, Side, quote};
use super::{Report, fixes};
use crate::components::SharedConflict;
use crate::equation::Quantity;
use crate::local::{Conflict, OffsetConflict, stated_unit};
use crate::readings::Mismatch;

/// A diagnostic, with what it takes to tell whether another has the same cause.
pub(super) struct Finding<'a> {
    pub diagnostic: Diagnostic,
    pub suspicion: &'a Suspicion,
    pub outvoted: Vec<Id>,
    pub chain: Chain,
    /// The found and the expected unit.
    pub units: Option<[Unit; 2]>,
}

impl Report<'_> {
    /// With no judge: every conflict that has no excuse, and what is undecided. Sorted.
    pub fn diagnostics<'c>(
        &self,
        shared: impl IntoIterator<Item = &'c SharedConflict>,
    ) -> Vec<Diagnostic> {
        let shared: Vec<_> = shared.into_iter().collect();
        let suspicions = self.suspicions(shared.iter().copied());
        let plain = suspicions.iter().filter(|it| !it.is_excused());
        let verdict = Verdict { confidence: 1.0, ..Verdict::default() };
        let mut all = self.findings(plain.map(|it| (it, verdict.clone())).collect());
        all.extend(self.undecided_notes(shared));
        all.sort_by(|a, b| (&a.location, &a.message).cmp(&(&b.location, &b.message)));
        all
    }

    /// One error or warning for each cause among these suspicions.
    pub fn findings(&self, judged: Vec<(&Suspicion, Verdict)>) -> Vec<Diagnostic> {
        let findings = judged.into_iter().filter_map(|(it, verdict)| self.finding(it, verdict));
        self.one_per_cause(findings.collect())
    }

    /// A note for each body and component that ran out of work budget.
    pub fn undecided_notes<'c>(
        &self,
        shared: impl IntoIterator<Item = &'c SharedConflict>,
    ) -> Vec<Diagnostic> {
        let bodies = self.program.troubled.iter().copied();
        let bodies = bodies.filter(|id| self.program.entries[id].outcome.undecided);
        let components = shared.into_iter().filter(|it| it.against.is_none());
        let components = components.filter_map(|conflict| conflict.row.body);
        (bodies.filter_map(|body| self.undecided(body, "the units in")))
            .chain(
                components.filter_map(|it| self.undecided(it, "the globals and fields linked to")),
            )
            .collect()
    }

    fn finding<'a>(&self, suspicion: &'a Suspicion, verdict: Verdict) -> Option<Finding<'a>> {
        let (file, located) = self.body(suspicion.body)?;
        let chain = self.locate(&suspicion.trail);
        let (mut diagnostic, units) = match &suspicion.fault {
            Fault::Product(conflict) => (
                self.product_finding(file, located, conflict, &chain),
                conflict.sides.clone().map(|sides| sides.map(|side| side.unit)),
            ),
            Fault::Offset(conflict) => (self.offset_finding(file, located, conflict)?, None),
        };
        diagnostic.related = chain.related(&diagnostic.location, self);
        diagnostic.severity =
            if suspicion.is_certain { Severity::Error } else { Severity::Warning };
        (diagnostic.confidence, diagnostic.reasons) = (Some(verdict.confidence), verdict.reasons);
        Some(Finding { diagnostic, suspicion, outvoted: verdict.outvoted, chain, units })
    }

    fn undecided(&self, body: Id, subject: &str) -> Option<Diagnostic> {
        let (file, located) = self.body(body)?;
        let location = file.locate(located.sites.name);
        let message = format!("{subject} {} are too entangled to solve in full", quote(&location));
        let mut note = Diagnostic::new(Code::UNDECIDED, Severity::Note, location, message);
        note.help = Some("declaring a few of their units breaks the problem up".to_owned());
        Some(note)
    }

    fn product_finding(
        &self,
        file: &FileFacts,
        located: &LocatedBody,
        conflict: &Conflict,
        chain: &Chain,
    ) -> Diagnostic {
        let site = located.sites.constraints[conflict.constraint as usize];
        let code = match conflict.misfit.mismatch {
            Mismatch::Dimension => Code::DIMENSION_MISMATCH,
            Mismatch::Scale => Code::SCALE_MISMATCH,
        };
        let location = file.locate(site.found);
        let other = quote(&file.locate(site.expected));
        let message = format!("{} and {other} differ in unit", quote(&location));
        let mut diagnostic = Diagnostic::new(code, Severity::Warning, location, message);
        let constraint = &located.body.constraints[conflict.constraint as usize];
        let terms = [located.body.found(constraint), located.body.expected(constraint)];
        if let Some(mut sides) = conflict.sides.clone() {
            for (side, term) in sides.iter_mut().zip(terms) {
                self.restore_spelling(&located.body, term, side);
            }
            self.describe(
                &mut diagnostic,
                (file, site),
                &sides,
                conflict.misfit.mismatch,
                &chain.witnesses,
            );
            let at = (&*located.body, conflict.constraint as usize);
            let rescaling = |factor| self.rescaling((file, site), at, &sides, factor);
            diagnostic.conversions.extend(diagnostic.factor.and_then(rescaling));
        }
        diagnostic
    }

    /// The solver sees °C as K; a side that is just one declared thing gets its own unit back.
    fn restore_spelling(&self, body: &Body, term: &[(AtomId, Power)], side: &mut Quantity) {
        if let [(atom, _)] = term
            && let Some((unit, _)) = stated_unit(body, *atom, self.program)
            && unit.factors() == side.unit.factors()
        {
            side.unit = unit.clone();
        }
    }

    fn describe(
        &self,
        diagnostic: &mut Diagnostic,
        (file, site): (&FileFacts, unitlint_facts::Site),
        sides: &[Quantity; 2],
        mismatch: Mismatch,
        witnesses: &[Witness],
    ) {
        let ([found, expected], spelling) = (sides, &Spelling::new(witnesses, self.units));
        let found_words = Side::new(found, expected, spelling);
        let expected_words = Side::new(expected, found, spelling);
        diagnostic.message = wording::headline(file, site, &found_words, &expected_words);
        let origin = |side: &Quantity| witnesses.iter().find(|it| it.unit == side.unit);
        if let (Some(first), Some(second)) = (origin(found), origin(expected))
            && site.found == site.expected
            && found.unit != expected.unit
        {
            let named = [(&found_words, first), (&expected_words, second)];
            diagnostic.message = wording::name_sides(&diagnostic.location, named);
        }
        diagnostic.label =
            Some(format!("expected {}, found {}", expected_words.noun(), found_words.noun()));
        let Some(missing) = expected.unit.div(&found.unit) else { return };
        if mismatch == Mismatch::Scale {
            let factor = expected.conversion() / found.conversion() / missing.scale();
            diagnostic.factor = Some(factor).filter(|factor| factor.is_normal());
            if found.unit.has_variables() {
                return wording::describe_ratio(diagnostic, &file.locate(site.expected), factor);
            }
            diagnostic.help = diagnostic
                .factor
                .map(|it| wording::scale_help(sides, [&found_words, &expected_words], it));
        } else if found.unit.has_variables() && !missing.has_variables() {
            let quotient = spelling.of(&missing);
            wording::describe_quotient(diagnostic, &file.locate(site.expected), &quotient);
        } else if found.unit.mul(&expected.unit).is_some_and(|product| product.is_dimensionless()) {
            diagnostic.help =
                Some("one is the reciprocal of the other: is a division inverted?".to_owned());
        } else if !found.unit.is_one() && !expected.unit.is_one() {
            // Any two units have a quotient, but only a simple one, as the s between m and m/s,
            // suggests a forgotten step.
            let is_simple = |unit: &Unit| {
                self.units.is_named(unit)
                    && matches!(unit.dimension().factors(), [(_, power)] if *power == 1.into())
            };
            let simple =
                [(Some(missing.clone()), "multiplication"), (missing.pow((-1).into()), "division")];
            diagnostic.help = simple.into_iter().find_map(|(unit, step)| {
                let unit = spelling.of(&unit.filter(is_simple)?);
                Some(format!("is a {step} by something in {unit} missing?"))
            });
        }
    }

    fn offset_finding(
        &self,
        file: &FileFacts,
        located: &LocatedBody,
        conflict: &OffsetConflict,
    ) -> Option<Diagnostic> {
        let reading = &located.body.readings[conflict.reading as usize];
        let site = located.sites.readings[conflict.reading as usize];
        let location = file.locate(site.found);
        let message = self.offset_message(
            located,
            conflict,
            &quote(&location),
            &quote(&file.locate(site.expected)),
        )?;
        let mut diagnostic =
            Diagnostic::new(Code::OFFSET_MISMATCH, Severity::Warning, location, message);
        let is_kelvin_sized = |atom| {
            stated_unit(&located.body, atom, self.program).is_some_and(|it| it.0.scale() == 1.0)
        };
        if reading.added == 0
            && is_kelvin_sized(reading.from)
            && reading.to.is_some_and(is_kelvin_sized)
        {
            diagnostic.conversions.extend(fixes::shift(file, site, conflict.missing));
            let verb = if conflict.missing > 0.0 { "add" } else { "subtract" };
            let help = |_| format!("{verb} {}", wording::number(conflict.missing.abs()));
            diagnostic.help = diagnostic.conversions.first().map(help);
        } else if reading.added == 0 && reading.to.is_some() {
            diagnostic.help = Some("convert it with both a factor and an offset".to_owned());
        }
        let direction = if conflict.missing > 0.0 { "low" } else { "high" };
        diagnostic.label =
            Some(format!("{} K too {direction}", wording::number(conflict.missing.abs())));
        Some(diagnostic)
    }

    fn offset_message(
        &self,
        located: &LocatedBody,
        conflict: &OffsetConflict,
        found: &str,
        target: &str,
    ) -> Option<String> {
        let reading = &located.body.readings[conflict.reading as usize];
        let unit =
            |atom| Some(self.units.display(stated_unit(&located.body, atom, self.program)?.0));
        let from = unit(reading.from)?;
        let shift = wording::number(reading.added.abs() as f64 / 1000.0);
        let shifted = if reading.added > 0 {
            format!("adds {shift} K to")
        } else {
            format!("takes {shift} K from")
        };
        Some(match reading.to {
            None => format!("{found} {shifted} a temperature in {from}, which puts it on no scale"),
            Some(to) if reading.added == 0 => format!(
                "{found} is in {from}, but {target} needs {}, which has another zero",
                unit(to)?
            ),
            Some(to) => format!(
                "{found} {shifted} a temperature in {from}, but {target} needs {}",
                unit(to)?
            ),
        })
    }
}
