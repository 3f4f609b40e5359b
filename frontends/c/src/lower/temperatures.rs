//! Follows a temperature from where its scale is stated, through the offsets added to it.

use unitlint_c_syntax::Span;
use unitlint_c_syntax::ast::BinaryOp;
use unitlint_facts::{AtomId, Reading, Site, SiteKind, Term};

use super::value::Value;
use super::{Lowerer, site};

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

/// A value that is one stated temperature, perhaps rescaled and offset.
#[derive(Clone, Copy)]
pub(super) struct Temperature {
    from: AtomId,
    /// In millikelvin.
    added: i64,
}

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    pub(super) fn temperature_of(&self, atom: AtomId) -> Option<Temperature> {
        match self.stated.get(&atom) {
            Some((unit, _)) => unit.zero().map(|_| Temperature { from: atom, added: 0 }),
            None => self.temperatures.get(&atom).copied(),
        }
    }

    pub(super) fn check_temperature(
        &mut self,
        value: Option<Temperature>,
        destination: AtomId,
        site: Site,
    ) {
        if let Some(Temperature { from, added }) =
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

    /// Beside another quantity a temperature may be a difference, so only constants are followed.
    pub(super) fn shifted_temperature(
        &mut self,
        op: BinaryOp,
        left: &Value<'a>,
        right: &Value<'a>,
        span: Span,
    ) -> Option<Temperature> {
        let (value, shift) = match (left.constant, right.constant, op) {
            (None, Some(constant), BinaryOp::Subtract) => (left, -constant.value),
            (None, Some(constant), _) => (left, constant.value),
            (Some(constant), None, BinaryOp::Add) => (right, constant.value),
            _ => return None,
        };
        let before = value.temperature?;
        let Some(&(.., size)) =
            OFFSETS.iter().find(|(written, slack, _)| (shift.abs() - written).abs() <= *slack)
        else {
            return Some(before);
        };
        self.rescaling.scaled.extend(value.term().and_then(Term::as_atom));
        let after = Temperature { added: before.added + size * shift.signum() as i64, ..before };
        let zero = self.stated.get(&after.from)?.0.zero()? * 1000.0 - after.added as f64;
        // No scale has its zero below absolute zero or above the ice point.
        if size == ICE_POINT && !(-1000.0..ICE_POINT as f64 + 1000.0).contains(&zero) {
            self.builder.reading(
                Reading { from: after.from, to: None, added: after.added },
                site(SiteKind::Add, span, span),
            );
            return None;
        }
        Some(after)
    }
}
