//! The units of a function's parameters and result.

use rustc_hash::FxHashMap;
use unitlint_facts::{Declaration, Id, NumberType};
use unitlint_units::{Generator, Unit};

use super::spelling::probable_unit;
use super::{Answer, Inference, shared};
use crate::equation::Unknown;
use crate::local::{Surroundings, unit_variable};
use crate::report::chain::Chain;
use crate::report::trail::Trail;

impl Inference<'_> {
    /// `_` stands for a slot that holds no number, and `?` for one that depends on a literal's reading.
    pub(super) fn signature(&self, slots: &[Declaration]) -> Answer {
        let (program, symbol) = (self.report.program, slots[0].symbol);
        let mut names = VariableNames::default();
        let stated = slots.iter().filter_map(|it| program.stated(symbol, it.slot)?.unit.as_ref());
        names.taken.extend(stated.flat_map(Unit::factors).map(|factor| factor.0.clone()));
        let (mut chain, mut is_concrete, mut annotation) = (Chain::default(), false, None);
        let mut describe = |declaration: &Declaration| {
            if declaration.number == NumberType::Other {
                return "_".to_owned();
            }
            let answer = self.slot(symbol, declaration.slot, &mut names);
            is_concrete |= answer.is_concrete;
            if declaration.slot == 0 {
                annotation = answer.annotation;
            }
            for witness in answer.chain.witnesses {
                let is_new = (chain.witnesses.iter())
                    .all(|it| it.location != witness.location || it.subject != witness.subject);
                chain.witnesses.extend(is_new.then_some(witness));
            }
            answer.unit.unwrap_or_else(|| "?".to_owned())
        };
        let parameters: Vec<String> = slots[1..].iter().map(&mut describe).collect();
        let unit = Some(format!("({}) -> {}", parameters.join(", "), describe(&slots[0])));
        Answer { unit, stated: program.stated(symbol, 0).is_some(), is_concrete, annotation, chain }
    }

    /// Outside its signature, a unit that depends on the caller is unknown.
    pub(super) fn parameter(&self, symbol: Id, slot: u32) -> Answer {
        let mut names = VariableNames::default();
        let answer = self.slot(symbol, slot, &mut names);
        if names.given.is_empty() { answer } else { Answer::default() }
    }

    fn slot(&self, symbol: Id, slot: u32, names: &mut VariableNames) -> Answer {
        let inferred = || self.inferred_slot(symbol, slot, names);
        self.stated(symbol, slot).or_else(inferred).unwrap_or_default()
    }

    fn inferred_slot(&self, symbol: Id, slot: u32, names: &mut VariableNames) -> Option<Answer> {
        let summary = self.report.program.firm_summary(symbol);
        let Some(at) = summary.iter().position(|it| it.unknowns[0].0 == Unknown::Slot(slot)) else {
            return Some(self.answer(&names.of(Unknown::Slot(slot)), Chain::default));
        };
        let mut quantity = summary[at].quantity.clone();
        for &(unknown, power) in &summary[at].unknowns[1..] {
            let known = match unknown {
                Unknown::Shared(symbol) => self.shared.unit(symbol).cloned(),
                Unknown::Slot(_) => None,
            };
            let unit = known.unwrap_or_else(|| names.of(unknown));
            quantity.unit = quantity.unit.mul(&unit.pow(power)?)?;
        }
        quantity.unit = quantity.unit.pow((-1).into())?;
        quantity.literals.iter_mut().for_each(|literal| literal.1 = -literal.1);
        let unit = probable_unit(&quantity, self.report.units)?;
        Some(self.inferred(&unit, || self.summary_trail(symbol, at)))
    }

    /// The evidence for one equation of a function's summary.
    fn summary_trail(&self, symbol: Id, at: usize) -> Trail {
        let program = self.report.program;
        let Some(body) = program.definition(symbol) else { return Trail::default() };
        let outcome = &program.entries[&body].outcome;
        let mut trail = program.trail(body, &outcome.summary_supports[at], &[]);
        for symbol in shared::in_summary(&outcome.summary[at..=at]) {
            let Trail { evidence, constraints, carriers, .. } =
                self.shared.trail(&self.report, symbol);
            trail.evidence.extend(evidence);
            trail.constraints.extend(constraints);
            trail.carriers.extend(carriers);
        }
        trail
    }
}

/// Gives unknowns the letters that a signature does not use yet.
#[derive(Default)]
struct VariableNames {
    given: FxHashMap<Unknown, Unit>,
    taken: Vec<Generator>,
}

impl VariableNames {
    fn of(&mut self, unknown: Unknown) -> Unit {
        let name = self.given.entry(unknown).or_insert_with(|| {
            let is_free = |unit: &Unit| !self.taken.contains(&unit.factors()[0].0);
            let unit = (0..).map(unit_variable).find(is_free).unwrap_or_default();
            self.taken.extend(unit.factors().iter().map(|factor| factor.0.clone()));
            unit
        });
        name.clone()
    }
}
