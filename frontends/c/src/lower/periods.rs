//! Numbers that give away the unit of what they meet: π is in radians, and 360 in degrees.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::ops::RangeInclusive;

use unitlint_c_syntax::Span;
use unitlint_facts::{Basis, Role, SiteKind};

use super::arithmetic::Operand;
use super::value::{FactorKind, Value};
use super::{Lowerer, site};
use crate::constant::Constant;
use crate::evidence::Claim;
use crate::reasons;

/// Each number, its unit, and whether it says so of whole numbers too.
const PERIODS: [(f64, &str, bool); 9] = [
    (FRAC_PI_2, "rad", true),
    (PI, "rad", true),
    (TAU, "rad", true),
    (180.0, "deg", false),
    (360.0, "deg", false),
    (86_400.0, "s", true),
    (604_800.0, "s", true),
    (86_400_000.0, "ms", true),
    (604_800_000.0, "ms", true),
];

/// No one writes an angle of this size in radians.
const DEGREES: RangeInclusive<f64> = 15.0..=360.0;

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    /// Reads two values that are added or compared, of which one may be such a number.
    pub(super) fn note_period(&mut self, kind: SiteKind, left: &Operand<'a>, right: &Operand<'a>) {
        let ((value, span), (number, at)) =
            if left.0.is_number() { (right, left) } else { (left, right) };
        let Some(constant) =
            number.constant.filter(|_| number.is_number() && value.term().is_some())
        else {
            return;
        };
        let is_it = |&&(period, _, of_whole): &&(f64, &str, bool)| {
            (constant.value.abs() / period - 1.0).abs() < 1e-4
                && (of_whole || value.held.is_floating())
        };
        let Some(&(_, word, _)) = PERIODS.iter().find(is_it).filter(|_| !self.translation.strict)
        else {
            return;
        };
        let why = if word == "rad" { reasons::BESIDE_PI } else { reasons::BESIDE_PERIOD };
        let claim =
            Claim::new(self.translation.units.try_parse(word), Basis::Usage, *at).tagged(why);
        let stated = self.known(&claim, self.translation.text(*at));
        if let Some((term, stated)) = self.checked_term(Value::clone(value)).zip(stated) {
            self.builder.guess(&term, &stated.into(), Role::Check, site(kind, *span, *at));
        }
    }

    /// Reads the numbers in a value that is wanted in radians. The 45 of `sin(45)` is guessed to be
    /// in degrees, and the 180 of `sin(x / 180)` to be a conversion that lacks its π.
    pub(super) fn as_radians(&mut self, mut value: Value<'a>, span: Span) -> Value<'a> {
        let is_number = value.is_number();
        let ([factor], false) = (&mut value.factors[..], self.translation.strict) else {
            return value;
        };
        if !is_number && factor.power == -1 && factor.constant.value == 180.0 {
            factor.kind = FactorKind::Marked;
        }
        let is_in_degrees = |it: Constant| it.is_literal && DEGREES.contains(&it.value.abs());
        if !is_number || !value.constant.is_some_and(is_in_degrees) {
            return value;
        }
        let claim = Claim::new(self.translation.units.try_parse("deg"), Basis::Usage, span);
        let text = self.translation.text(span);
        let atom =
            self.claimed(&claim.guessed(reasons::DEGREES_WRITTEN), text, self.id.child(text));
        Value::of_term(atom.map(Into::into), value.held)
    }
}
