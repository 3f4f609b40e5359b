//! Follows a temperature from where its scale is stated, through the offsets added to it.

use crate::ir::BinaryOp;
use unitlint_c_syntax::Span;
use unitlint_facts::{
    Atom, AtomId, Basis, BranchId, Code, Diagnostic, Reading, Reason, Severity, Site, SiteKind,
    Term,
};

use super::value::{Factor, Value};
use super::{Lowerer, site};
use crate::evidence::Claim;
use crate::reasons;

/// Millikelvins between the zeros of the Kelvin and the Celsius scale.
const ICE_POINT: i64 = 273_150;
/// Each offset as code writes it, how far it may be off, and its size in millikelvin.
const OFFSETS: [(f64, f64, i64); 7] = [
    (273.15, 0.16, ICE_POINT),
    (2731.5, 1.6, ICE_POINT),
    (27_315.0, 16.0, ICE_POINT),
    (273_150.0, 160.0, ICE_POINT),
    (32.0, 0.0, 17_778),
    (320.0, 0.0, 17_778),
    (459.67, 0.34, 255_372),
];

/// The molar constant, those of dry air and of water vapour, and Boltzmann's in J and in eV.
const GAS_CONSTANTS: [f64; 5] = [8.3145, 287.05, 461.5, 1.3806e-23, 8.6173e-5];

/// Whether a number is 273.15 with two neighbouring digits swapped, with a decimal left out, or
/// one whole kelvin off. Other near numbers, such as 293.15, are reference temperatures.
fn is_mistyped_ice_point(value: f64) -> bool {
    if !(200.0..300.0).contains(&value) {
        return false;
    }
    let (written, right) = (value.to_string().into_bytes(), b"273.15");
    let is_swap = |at: usize| {
        let mut swapped = *right;
        swapped.swap(at, at + 1);
        swapped == written[..]
    };
    let is_cut = |at: usize| [&right[..at], &right[at + 1..]].concat() == written;
    (0..5).any(is_swap) || (4..6).any(is_cut) || ((value - 273.15).abs() - 1.0).abs() < 1e-9
}

/// A value that is one stated temperature, perhaps rescaled and offset.
#[derive(Clone, Copy)]
pub(super) struct Temperature {
    from: AtomId,
    /// In millikelvin.
    added: i64,
    /// Some other constant was added too, so it may be a difference by now.
    is_moved: bool,
}

/// The temperatures that a function raises to a power.
#[derive(Default)]
pub(super) struct TemperaturePowers {
    fourths: Vec<(Temperature, Span)>,
    cubed: Vec<AtomId>,
}

impl TemperaturePowers {
    pub fn note(&mut self, temperature: Temperature, exponent: f64, span: Span) {
        self.fourths.extend((exponent == 4.0).then_some((temperature, span)));
        self.cubed.extend((exponent == 3.0).then_some(temperature.from));
    }
}

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    pub(super) fn temperature_of(&self, atom: AtomId) -> Option<Temperature> {
        match self.stated.get(&atom) {
            Some((unit, _)) => {
                unit.zero().map(|_| Temperature { from: atom, added: 0, is_moved: false })
            }
            None => self.temperatures.get(&atom).copied(),
        }
    }

    pub(super) fn check_temperature(
        &mut self,
        value: Option<Temperature>,
        destination: AtomId,
        site: Site,
    ) {
        if let Some(Temperature { from, added, .. }) =
            value.filter(|it| it.from != destination || it.added != 0)
        {
            self.builder.reading(Reading { from, to: Some(destination), added }, site);
        }
    }

    pub(super) fn compare_temperatures(
        &mut self,
        left: Option<Temperature>,
        right: Option<Temperature>,
        site: Site,
    ) {
        if let (Some(left), Some(right)) = (left, right) {
            self.check_temperature(
                Some(Temperature { added: left.added - right.added, ..left }),
                right.from,
                site,
            );
        }
    }

    /// Follows `t_c + 273.15`, but not `t_c - other`, which may be a difference of temperatures.
    pub(super) fn shifted_temperature(
        &mut self,
        op: BinaryOp,
        left: (&Value<'a>, Span),
        right: (&Value<'a>, Span),
    ) -> Option<Temperature> {
        let ((value, value_span), shift) = match (left.0.constant, right.0.constant, op) {
            (None, Some(constant), BinaryOp::Subtract) => (left, -constant.value),
            (None, Some(constant), _) => (left, constant.value),
            (Some(constant), None, BinaryOp::Add) => (right, constant.value),
            (None, None, BinaryOp::Add) => {
                return self.on_one_scale(left.0.temperature?, right.0.temperature?);
            }
            _ => return None,
        };
        let Some(&(.., size)) =
            OFFSETS.iter().find(|(written, slack, _)| (shift.abs() - written).abs() <= *slack)
        else {
            if is_mistyped_ice_point(shift.abs()) {
                self.report_offset(shift.abs(), left.1.cover(right.1), value.temperature.is_some());
                return None;
            }
            return value.temperature.map(|before| Temperature { is_moved: true, ..before });
        };
        let before =
            value.temperature.or_else(|| self.implied_temperature(value, value_span, shift))?;
        self.rescaling.scaled.extend(value.term().and_then(Term::as_atom));
        let after = Temperature { added: before.added + size * shift.signum() as i64, ..before };
        let zero = self.stated.get(&after.from)?.0.zero()? * 1000.0 - after.added as f64;
        // No scale has its zero below absolute zero or above the ice point.
        if size == ICE_POINT && !(-1000.0..ICE_POINT as f64 + 1000.0).contains(&zero) {
            let span = left.1.cover(right.1);
            self.builder.reading(
                Reading { from: after.from, to: None, added: after.added },
                site(SiteKind::Add, span, span),
            );
            return None;
        }
        Some(after)
    }

    fn report_offset(&mut self, written: f64, span: Span, is_temperature: bool) {
        let message = format!("{written} looks like a mistyped 273.15, the kelvins at 0 °C");
        let tags =
            [Some(reasons::MISTYPED_OFFSET), is_temperature.then_some(reasons::OF_STATED_UNIT)];
        let location = self.translation.locate(span);
        self.symbols.facts.diagnostics.push(Diagnostic {
            reasons: tags.into_iter().flatten().map(Reason::new).collect(),
            ..Diagnostic::new(Code::WRONG_CONVERSION, Severity::Warning, location, message)
        });
    }

    /// `(a_c + b_c) / 2` is a reading in °C again, so a sum of readings on one scale keeps that
    /// scale.
    fn on_one_scale(&self, left: Temperature, right: Temperature) -> Option<Temperature> {
        let zero =
            |it: Temperature| Some(self.stated.get(&it.from)?.0.zero()? * 1000.0 - it.added as f64);
        ((zero(left)? - zero(right)?).abs() < 1.0)
            .then_some(left)
            .filter(|_| zero(left) > Some(1.0))
    }

    /// A gas constant multiplies only absolute temperatures.
    pub(super) fn check_gas_law(&mut self, left: (&Value<'a>, Span), right: (&Value<'a>, Span)) {
        for ((temperature, span), (other, other_span)) in [(left, right), (right, left)] {
            let is_gas_constant =
                |factor: &Factor| GAS_CONSTANTS.iter().any(|&it| factor.constant.is_near(it, 2e-3));
            if temperature.temperature.is_some() && other.factors.iter().any(is_gas_constant) {
                self.require_absolute(temperature.temperature, span, other_span);
            }
        }
    }

    /// A fourth power is of an absolute temperature, unless a cube shows it to be part of a fit.
    pub(super) fn check_radiation_laws(&mut self) {
        let TemperaturePowers { fourths, cubed } = std::mem::take(&mut self.powers);
        for (temperature, span) in fourths.into_iter().filter(|it| !cubed.contains(&it.0.from)) {
            self.require_absolute(Some(temperature), span, span);
        }
    }

    fn require_absolute(&mut self, temperature: Option<Temperature>, span: Span, reason: Span) {
        let Some(temperature) = temperature.filter(|it| !it.is_moved) else { return };
        let claim = Claim::new(self.translation.units.try_parse("K"), Basis::Usage, reason);
        if let Some(kelvin) = self.known(&claim, "the temperature in a gas or radiation law") {
            self.check_temperature(
                Some(temperature),
                kelvin,
                site(SiteKind::Convert, span, reason),
            );
        }
    }

    /// Adding 273.15 takes a value for °C, and subtracting it for K. Callers are held to that.
    fn implied_temperature(
        &mut self,
        value: &Value<'a>,
        span: Span,
        shift: f64,
    ) -> Option<Temperature> {
        let atom = value.term().and_then(Term::as_atom).filter(|_| value.factors.is_empty());
        if (shift.abs() - 273.15).abs() > 0.011
            || atom.is_some_and(|atom| self.stated.contains_key(&atom))
        {
            return None;
        }
        let unit = self.translation.units.try_parse(if shift > 0.0 { "degC" } else { "K" });
        let claim = Claim::new(unit, Basis::Usage, span);
        let subject = self.translation.text(span);
        let slot = atom.and_then(|atom| {
            if let Atom::Slot(slot) = self.builder.get(atom) { Some(*slot) } else { None }
        });
        if let (Some(function), Some(slot), true) =
            (self.function, slot, self.builder.branch == BranchId::default())
        {
            self.symbols.add_evidence(function, slot, subject.into(), &claim);
        }
        self.known(&claim, subject).map(|from| Temperature { from, added: 0, is_moved: false })
    }
}
