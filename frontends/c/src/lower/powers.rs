//! `pow`, and functions such as `sqrt`, `MIN` and `DIV_ROUND_UP` that only do arithmetic on units.

use super::Lowerer;
use super::value::FactorKind;
use super::value::{Measure, Value};
use crate::constant::Constant;
use crate::ir::{BinaryOp, Expr};
use crate::types::{Base, Type};
use unitlint_c_syntax::Span;
use unitlint_facts::{Power, SiteKind, Term};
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
        self.check_truncation(&exponent);
        if let (Some(temperature), Some(exponent)) = (base.temperature, exponent.constant) {
            self.powers.note(temperature, exponent.value, span);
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

    /// Treats a call as the operator that its signature amounts to, so that its literals are read.
    pub(super) fn arithmetic_call(
        &mut self,
        signature: &Signature,
        arguments: &[Option<&'a Expr>],
    ) -> Option<Value<'a>> {
        if let (true, [Some(dividend), Some(divisor)]) = (signature.divides_in_place, arguments) {
            let span = dividend.span.cover(divisor.span);
            self.assignment(Some(BinaryOp::Divide), dividend, divisor, span);
            return Some(Value::unknown(Type::INTEGER));
        }
        let powers = passed_powers(signature).filter(|it| it.len() == arguments.len())?;
        let operands = powers.into_iter().zip(arguments).filter_map(|(it, at)| Some((it?, *at)));
        let operands: Vec<_> = operands.map(|(it, at)| Some((it, at?))).collect::<Option<_>>()?;
        let (((variable, power), first), rest) = operands.split_first()?;
        let is_choice = rest.iter().all(|(it, _)| it.0 == *variable);
        let is_whole =
            |((_, power), _): &((_, Power), _)| power.is_integer() && power.numer().abs() == 1;
        if !rest.is_empty() && (*power != Power::ONE || !operands.iter().all(is_whole)) {
            return None;
        }
        let mut value = (self.expression(first), first.span);
        for ((_, power), operand) in rest {
            let (operand, span) =
                ((self.expression(operand), operand.span), value.1.cover(operand.span));
            if is_choice {
                self.note_period(SiteKind::Compare, &value, &operand);
            }
            value = match is_choice {
                true => (self.choose(value, operand), span),
                false => (self.product(value, operand, power.to_integer()), span),
            };
        }
        // Rounding leaves everything as it was, the zero of a temperature included.
        Some(match *power == Power::ONE {
            true => Value { constant: None, ..value.0 },
            false => self.raised(value.0, Some(*power)),
        })
    }

    pub(super) fn raised(&mut self, base: Value<'a>, power: Option<Power>) -> Value<'a> {
        let held = Type::of(Base::Floating);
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

/// For a signature over unit variables alone, such as `('a^2, _) -> 'a`: each parameter's variable,
/// and the power of that parameter in the result.
fn passed_powers<'s>(signature: &'s Signature) -> Option<Vec<Option<(&'s Generator, Power)>>> {
    let Some(Slot::Unit(result)) = &signature.result else { return None };
    let is_variable = |factor: &(Generator, _)| matches!(factor.0, Generator::Variable(_));
    result.factors().iter().all(is_variable).then_some(())?;
    let parameter = |slot: Option<&'s Slot>| {
        let Some(slot) = slot else { return Some(None) };
        let Slot::Unit(unit) = slot else { return None };
        let [(variable, below)] = unit.factors() else { return None };
        let power = result.factors().iter().find(|factor| factor.0 == *variable)?.1 / below;
        let (above, below) = ((*power.numer()).try_into().ok()?, (*power.denom()).try_into().ok()?);
        Some(Some((variable, Power::new(above, below))))
    };
    signature.parameters.iter().map(Option::as_ref).map(parameter).collect()
}

fn fraction(value: f64) -> Option<Power> {
    (1..=LARGEST_DENOMINATOR).find_map(|denominator| {
        let numerator = (value * f64::from(denominator)).round();
        let is_close = (numerator / f64::from(denominator) - value).abs()
            <= EXPONENT_TOLERANCE / f64::from(denominator) * 2.0;
        (is_close && numerator.abs() < 1000.0).then(|| Power::new(numerator as i32, denominator))
    })
}
