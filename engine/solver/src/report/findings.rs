//! Turns conflicts into diagnostics.

use std::collections::BTreeMap;

use unitlint_facts::{
    Atom, AtomId, Body, Code, Diagnostic, FileFacts, Id, LocatedBody, Power, Severity,
};
use unitlint_units::Unit;

use super::chain::{Chain, Context};
use super::wording::{self, Side, quote};
use super::{Report, fixes};
use crate::components::SharedConflict;
use crate::equation::{Quantity, SharedRow};
use crate::judge::Mismatch;
use crate::linear::Flags;
use crate::local::{self, Conflict, OffsetConflict, Origin, stated_unit};

/// A diagnostic, with what it takes to tell whether another has the same cause.
pub(super) struct Finding {
    pub diagnostic: Diagnostic,
    pub chain: Chain,
    /// The found and the expected unit.
    pub units: Option<[Unit; 2]>,
    /// The body and the call whose argument is at fault.
    pub call: Option<(Id, u32)>,
}

impl Report<'_> {
    /// Everything that the bodies and the given conflicts between bodies show, sorted.
    pub fn diagnostics<'c>(
        &self,
        shared: impl IntoIterator<Item = &'c SharedConflict>,
    ) -> Vec<Diagnostic> {
        let (mut findings, mut notes) = (Vec::new(), Vec::new());
        for id in &self.program.troubled {
            let outcome = &self.program.entries[id].outcome;
            findings.extend(outcome.conflicts.iter().filter_map(|it| self.finding(*id, it, &[])));
            findings.extend(
                outcome.offset_conflicts.iter().filter_map(|it| self.offset_finding(*id, it)),
            );
            notes.extend(self.undecided(*id, "the units in").filter(|_| outcome.undecided));
        }
        let mut contexts: BTreeMap<Id, Vec<Context<'_>>> = BTreeMap::new();
        for conflict in shared {
            let Some(body) = conflict.row.body else { continue };
            match &conflict.against {
                Some(rows) => {
                    let context = contexts.entry(body).or_default();
                    match &conflict.digest {
                        Some(digest) => context.push((digest, rows)),
                        None => context.extend(
                            rows.iter()
                                .filter(|row| row.body != Some(body))
                                .map(|row| (&**row, std::slice::from_ref(row))),
                        ),
                    }
                }
                None => notes.extend(self.undecided(body, "the globals and fields linked to")),
            }
        }
        for (body, context) in contexts {
            findings.extend(self.findings_in_context(body, context));
        }
        let mut diagnostics = self.one_per_cause(findings);
        diagnostics.extend(notes);
        diagnostics.sort_by(|a, b| (&a.location, &a.message).cmp(&(&b.location, &b.message)));
        diagnostics
    }

    /// Solves a blamed body again beside the rows that it contradicts, to find the line at fault.
    fn findings_in_context(&self, body: Id, mut context: Vec<Context<'_>>) -> Vec<Finding> {
        let Some(entry) = self.program.entries.get(&body) else { return Vec::new() };
        context.sort_unstable();
        context.dedup();
        let rows: Vec<&SharedRow> = context.iter().map(|it| it.0).collect();
        let outcome = local::solve(&entry.body, self.program, &rows);
        let is_new =
            |it: &&Conflict| it.support.iter().any(|origin| matches!(origin, Origin::Context(_)));
        outcome
            .conflicts
            .iter()
            .filter(is_new)
            .filter_map(|it| self.finding(body, it, &context))
            .collect()
    }

    fn undecided(&self, body: Id, subject: &str) -> Option<Diagnostic> {
        let (file, located) = self.body(body)?;
        let location = file.locate(located.sites.name);
        let message = format!("{subject} {} are too entangled to solve in full", quote(&location));
        let mut note = Diagnostic::new(Code::UNDECIDED, Severity::Note, location, message);
        note.help = Some("declaring a few of their units breaks the problem up".to_owned());
        Some(note)
    }

    fn finding(&self, body: Id, conflict: &Conflict, context: &[Context<'_>]) -> Option<Finding> {
        let (file, located) = self.body(body)?;
        let site = located.sites.constraints[conflict.constraint as usize];
        let chain = self.chain(body, &conflict.support, context);
        let code = match conflict.mismatch {
            Mismatch::Dimension => Code::DIMENSION_MISMATCH,
            Mismatch::Scale => Code::SCALE_MISMATCH,
        };
        let location = file.locate(site.found);
        let message = format!(
            "{} and {} differ in unit",
            quote(&location),
            quote(&file.locate(site.expected))
        );
        let mut diagnostic = Diagnostic::new(code, severity(conflict, &chain), location, message);
        diagnostic.related = chain.related(&diagnostic.location, self);
        let constraint = &located.body.constraints[conflict.constraint as usize];
        let terms = [located.body.found(constraint), located.body.expected(constraint)];
        if let Some(mut sides) = conflict.sides.clone() {
            for (side, term) in sides.iter_mut().zip(terms) {
                self.restore_spelling(&located.body, term, side);
            }
            self.describe(&mut diagnostic, file, site, &sides, conflict.mismatch);
        }
        let call = terms[1].iter().find_map(|&(atom, _)| match located.body.atom(atom) {
            Atom::Argument { call, slot: 1.. } => Some((body, *call)),
            _ => None,
        });
        let units = conflict.sides.clone().map(|sides| sides.map(|side| side.unit));
        Some(Finding { diagnostic, chain, units, call })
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
        file: &FileFacts,
        site: unitlint_facts::Site,
        sides: &[Quantity; 2],
        mismatch: Mismatch,
    ) {
        let [found, expected] = sides;
        let found_words = Side::new(found, &expected.unit, self.units);
        let expected_words = Side::new(expected, &found.unit, self.units);
        diagnostic.message = wording::headline(file, site, &found_words, &expected_words);
        diagnostic.label =
            Some(format!("expected {}, found {}", expected_words.noun(), found_words.noun()));
        let Some(missing) = expected.unit.div(&found.unit) else { return };
        if mismatch == Mismatch::Scale {
            let factor = expected.conversion() / found.conversion() / missing.scale();
            diagnostic.factor = Some(factor).filter(|factor| factor.is_normal());
            let applied = found.conversion();
            if wording::number(expected.conversion()) == "1" {
                diagnostic.fixes.extend(
                    diagnostic
                        .factor
                        .and_then(|it| fixes::rescale(&diagnostic.location, site, applied, it)),
                );
            }
            if found.unit.has_variables() {
                return wording::describe_ratio(diagnostic, &file.locate(site.expected), factor);
            }
            diagnostic.help = diagnostic
                .factor
                .map(|it| wording::scale_help(sides, [&found_words, &expected_words], it));
        } else if found.unit.mul(&expected.unit).is_some_and(|product| product.is_dimensionless()) {
            diagnostic.help =
                Some("one is the reciprocal of the other: is a division inverted?".to_owned());
        } else if !found.unit.is_one() && !expected.unit.is_one() {
            let simple = [(missing.pow(1.into()), "factor"), (missing.pow((-1).into()), "divisor")];
            let simple = simple
                .into_iter()
                .find_map(|(unit, role)| Some((unit.filter(|it| self.units.is_named(it))?, role)));
            diagnostic.help = simple.map(|(unit, role)| {
                format!("a {role} in {} would make them agree", self.units.display(&unit))
            });
        }
    }

    fn offset_finding(&self, body: Id, conflict: &OffsetConflict) -> Option<Finding> {
        let (file, located) = self.body(body)?;
        let reading = &located.body.readings[conflict.reading as usize];
        let site = located.sites.readings[conflict.reading as usize];
        let mut chain = Chain::default();
        let atoms = std::iter::once(reading.from).chain(reading.to);
        chain.witnesses.extend(atoms.filter_map(|atom| self.witness(file, located, atom)));
        let location = file.locate(site.found);
        let message = self.offset_message(
            located,
            conflict,
            &quote(&location),
            &quote(&file.locate(site.expected)),
        )?;
        let hinted =
            reading.added != 0 || chain.witnesses.iter().any(|witness| witness.basis.is_hint());
        let severity = if hinted { Severity::Warning } else { Severity::Error };
        let mut diagnostic = Diagnostic::new(Code::OFFSET_MISMATCH, severity, location, message);
        diagnostic.related = chain.related(&diagnostic.location, self);
        let is_kelvin_sized = |atom| {
            stated_unit(&located.body, atom, self.program).is_some_and(|it| it.0.scale() == 1.0)
        };
        if reading.added == 0
            && is_kelvin_sized(reading.from)
            && reading.to.is_some_and(is_kelvin_sized)
        {
            diagnostic.fixes.extend(fixes::shift(&diagnostic.location, site, conflict.missing));
        }
        let direction = if conflict.missing > 0.0 { "low" } else { "high" };
        diagnostic.label =
            Some(format!("{} K too {direction}", wording::number(conflict.missing.abs())));
        Some(Finding { diagnostic, chain, units: None, call: None })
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

fn severity(conflict: &Conflict, chain: &Chain) -> Severity {
    let mut sides = conflict.sides.iter().flatten();
    let is_guess = |side: &Quantity| {
        side.flags.has(Flags::HINTED) && chain.witnesses.is_empty()
            || conflict.mismatch == Mismatch::Scale && wording::rests_on_literal(side)
    };
    if chain.witnesses.iter().any(|witness| witness.basis.is_hint()) || sides.any(is_guess) {
        Severity::Warning
    } else {
        Severity::Error
    }
}
