//! `pow`, and functions such as `sqrt` that only raise a unit to a power.

use super::Lowerer;
use super::value::FactorKind;
use super::value::{Measure, Value};
use crate::constant::Constant;
use crate::types::{Base, Type};
use unitlint_c_syntax::Span;
use unitlint_c_syntax::ast::Expr;
use unitlint_facts::{Power, Term};
use unitlint_hints::{Signature, Slot};
use unitlint_units::Generator;

/// An exponent such as 0.6667 is taken for the fraction that it rounds, up to this denominator.
const LARGEST_DENOMINATOR: i32 = 12;

const EXPONENT_TOLERANCE: f64 = 2e-3;

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    /// A power that is no simple fraction belongs to an empirical formula, whose unit is unknown.
    pub(super) fn power(&mut self, base: &'a Expr, exponent: &'a Expr) -> Value<'a> {
        let span = base.span;
        let (base, exponent) = (self.expression(base), self.expression(exponent));
        if exponent.constant.is_some_and(|it| it.value == 4.0) {
            self.require_absolute(base.temperature, span, span);
        }
        if let (true, Some(base), Some(exponent)) =
            (base.is_number(), base.constant, exponent.constant)
        {
            let constant = Constant { value: base.value.powf(exponent.value), ..base };
            if constant.value.is_normal() {
                return Value::number(constant, FactorKind::Named, Span::default());
            }
        }
        self.raised(base, exponent.constant.and_then(|constant| fraction(constant.value)))
    }

    pub(super) fn raised(&mut self, base: Value<'a>, power: Option<Power>) -> Value<'a> {
        let held = Type { base: Base::Floating, ..Type::default() };
        let is_shape = matches!(base.measure, Measure::Shape(_));
        let term = self
            .term(base)
            .zip(power)
            .and_then(|(term, power)| Term::default().times(&term, power));
        Value {
            measure: term
                .map_or(Measure::Unknown, if is_shape { Measure::Shape } else { Measure::Term }),
            ..Value::unknown(held)
        }
    }
}

/// The power that a signature such as `('a^2) -> 'a` raises its one argument to.
pub(super) fn passed_power(signature: &Signature) -> Option<Power> {
    let ([Some(Slot::Unit(parameter))], Some(Slot::Unit(result))) =
        (&signature.parameters[..], &signature.result)
    else {
        return None;
    };
    let ([(variable @ Generator::Variable(_), below)], [(other, above)]) =
        (parameter.factors(), result.factors())
    else {
        return None;
    };
    let power = (variable == other).then(|| above / below)?;
    Some(Power::new((*power.numer()).try_into().ok()?, (*power.denom()).try_into().ok()?))
}

fn fraction(value: f64) -> Option<Power> {
    (1..=LARGEST_DENOMINATOR).find_map(|denominator| {
        let numerator = (value * f64::from(denominator)).round();
        let is_close = (numerator / f64::from(denominator) - value).abs()
            <= EXPONENT_TOLERANCE / f64::from(denominator) * 2.0;
        (is_close && numerator.abs() < 1000.0).then(|| Power::new(numerator as i32, denominator))
    })
}
