//! What a lone factor shows where nothing is known of its result: `t_ns * 1000000` is in no unit
//! that anyone uses, and `hour * 3600` shows that `hour` is one.

use unitlint_c_syntax::Span;
use unitlint_facts::{AtomId, Basis, Role, Term};
use unitlint_units::Unit;

use super::Lowerer;
use super::value::{Factor, FactorKind, Measure, Value};
use crate::evidence::Claim;
use crate::ir::{Expr, last_name};
use crate::reasons;

const SIXTIES: [f64; 2] = [60.0, 3600.0];
const CUSTOMARY_FACTORS: [f64; 7] = [8.0, 60.0, 3600.0, 86_400.0, 1e3, 1e6, 1e9];

/// The units in which code keeps each quantity. Data is also counted in words of 8 bytes.
const CUSTOMARY_UNITS: [&[&str]; 6] = [
    &["ps", "ns", "us", "ms", "s", "min", "h", "day"],
    &["mHz", "Hz", "kHz", "MHz", "GHz"],
    &["nm", "um", "mm", "m", "km"],
    &["nV", "uV", "mV", "V", "kV"],
    &["nA", "uA", "mA", "A", "kA"],
    &["bit", "byte", "8 byte"],
];

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    /// Guesses that a factor is meant for another unit, if only its inverse gives a customary one.
    pub(super) fn check_direction(&mut self, value: &Value<'a>) {
        let (Measure::Term(term), [factor]) = (&value.measure, &value.factors[..]) else { return };
        let is_variable = value.constant.is_none() && !self.translation.strict;
        let Some(operand) = term.as_atom().filter(|_| is_variable) else { return };
        let Some(unit) = self.unit_meant_by(factor, operand) else { return };
        if let Some(meant) = self.converted_by(factor, unit, reasons::FACTOR_BACKWARD) {
            let site = value.site_of(factor);
            self.builder.guess(&operand.into(), &meant.into(), Role::Check, site);
        }
    }

    fn unit_meant_by(&self, factor: &Factor, operand: AtomId) -> Option<Unit> {
        let size = factor.constant.value.max(1.0 / factor.constant.value);
        let is_customary = CUSTOMARY_FACTORS.iter().any(|it| (size / it - 1.0).abs() < 1e-9);
        (is_customary && matches!(factor.kind, FactorKind::Written { .. })).then_some(())?;
        let own = self.evident_unit(operand)?;
        let parse = |text: &&str| self.translation.units.try_parse(text);
        let is_own_kind =
            |it: &&&[&str]| parse(&it[0]).is_some_and(|it| it.dimension() == own.dimension());
        let units = CUSTOMARY_UNITS.iter().find(is_own_kind)?;
        let times_own = |ratio: f64| {
            let mut units = units.iter().filter_map(parse);
            units.find(|it| (it.scale() / own.scale() / ratio - 1.0).abs() < 1e-6)
        };
        let multiplier = factor.constant.value.powi(factor.power);
        times_own(1.0)?;
        times_own(multiplier).filter(|_| times_own(1.0 / multiplier).is_none())
    }

    pub(super) fn evident_unit(&self, atom: AtomId) -> Option<&Unit> {
        self.stated.get(&atom).map(|stated| &stated.0).or_else(|| self.presumed.get(&atom))
    }

    /// `end_ms - start_ms` is in ms, for the factor that it may meet next.
    pub(super) fn presume_sum(&mut self, sum: &Term, addends: [&Term; 2]) {
        let [first, second] = addends.map(|it| self.evident_unit(it.as_atom()?));
        if let (Some(sum), Some(unit)) = (sum.as_atom(), first.filter(|_| first == second)) {
            self.presumed.insert(sum, unit.clone());
        }
    }

    /// Guesses that the `hr` of `hr = t / 3600` is in hours.
    pub(super) fn expect_clock_part(&mut self, value: &Value<'a>, written: Span, place: Span) {
        let is_sixty = |factor: &Factor| SIXTIES.contains(&factor.constant.value);
        if self.remark.is_some() || value.is_number() || !value.factors.iter().any(is_sixty) {
            return;
        }
        // The last word of `clock->hr`.
        let is_outside_word = |it: char| !it.is_alphanumeric() && it != '_';
        let name = self.translation.text(place).rsplit(is_outside_word).next();
        let hint = name.and_then(|name| self.translation.vocabulary.clock_part(name));
        if let Some(hint) = hint.filter(|_| !self.translation.strict) {
            self.remark_on(written, Claim::of_use(hint, Basis::Name, place, reasons::CLOCK_PART));
        }
    }

    /// Guesses that `minute` is in minutes, where it is multiplied or divided by 60 or 3600.
    pub(super) fn as_clock_part(
        &mut self,
        value: Value<'a>,
        written: &Expr,
        by: &Value<'a>,
    ) -> Value<'a> {
        let is_sixty = by.is_number() && by.constant.is_some_and(|it| SIXTIES.contains(&it.value));
        let atom = value.term().and_then(Term::as_atom);
        let is_open = match atom {
            Some(atom) => !self.stated.contains_key(&atom),
            None => matches!(value.measure, Measure::Unknown),
        };
        if !is_sixty || !is_open || !value.factors.is_empty() || self.translation.strict {
            return value;
        }
        let Some(name) = last_name(written) else { return value };
        let Some(hint) = self.translation.vocabulary.clock_part(name.as_str()) else {
            return value;
        };
        let (atom, unit) = (atom.unwrap_or_else(|| self.builder.local()), hint.unit.clone());
        if self.presumed.insert(atom, unit).is_none() {
            let claim = Claim::of_use(hint, Basis::Name, written.span, reasons::CLOCK_PART);
            self.guess(atom, &claim, name.as_str(), self.id.child(name.as_str()));
        }
        Value { measure: Measure::Term(atom.into()), ..value }
    }
}
