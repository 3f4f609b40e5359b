//! Binary operators, and among them sums and comparisons.

use unitlint_c_syntax::Span;
use unitlint_facts::{Basis, Role, SiteKind, Term};
use unitlint_units::Unit;

use super::value::{Factor, FactorKind, Measure, Value};
use super::{Lowerer, site};
use crate::constant::{Constant, is_power_of};
use crate::ir::{BinaryOp, Expr, ExprKind, last_name, unwrapped};
use crate::reasons;
use crate::types::Type;

pub(super) type Operand<'a> = (Value<'a>, Span);

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    pub(super) fn binary(&mut self, op: BinaryOp, left: &'a Expr, right: &'a Expr) -> Value<'a> {
        // `sec + usec == 0` only asks whether both are zero, so their units may differ.
        let is_zero = matches!(right.kind, ExprKind::Number(number) if number.value == 0.0);
        let is_sum = matches!(unwrapped(left).kind, ExprKind::Binary(BinaryOp::Add, ..));
        let is_mixing = op == BinaryOp::BitXor
            || matches!(op, BinaryOp::Equal | BinaryOp::NotEqual) && is_zero && is_sum;
        let outer_divisor = match op {
            BinaryOp::Divide => std::mem::replace(&mut self.divisor, last_name(right)),
            BinaryOp::Add | BinaryOp::Subtract => self.divisor,
            _ => std::mem::take(&mut self.divisor),
        };
        let [first, second] = [left, right].map(|operand| {
            if op == BinaryOp::Add && self.rounds(operand) {
                return Value::number(Constant::exact(0.0), FactorKind::Named, operand.span);
            }
            if op == BinaryOp::Divide && std::ptr::eq(operand, right) {
                self.divisor = None;
            }
            let counter =
                (op == BinaryOp::Multiply).then(|| self.counter_as_multiplier(operand)).flatten();
            let why = is_mixing.then_some(reasons::MIXING);
            let is_factor = matches!(op, BinaryOp::Multiply | BinaryOp::Divide);
            let known = counter.or_else(|| is_factor.then(|| self.conversion_variable(operand))?);
            known.unwrap_or_else(|| self.because(why, |it| it.expression(operand)))
        });
        let [first, second] = match op {
            BinaryOp::Multiply => {
                let first = self.as_clock_part(first, left, &second);
                let second = self.as_clock_part(second, right, &first);
                let first = self.as_count(first, left, &second);
                let second = self.as_count(second, right, &first);
                [first, second]
            }
            BinaryOp::Divide => {
                let second = self.as_tally(second, right, &first);
                [self.as_clock_part(first, left, &second), second]
            }
            _ => [first, second],
        };
        self.divisor = outer_divisor;
        self.operate(op, (first, left.span), (second, right.span))
    }

    pub(super) fn operate(
        &mut self,
        op: BinaryOp,
        left: Operand<'a>,
        right: Operand<'a>,
    ) -> Value<'a> {
        let constant = left.0.constant.zip(right.0.constant).and_then(|(a, b)| a.combine(op, b));
        let whole = self.whole_result(op, &left, &right);
        if matches!(op, BinaryOp::Add | BinaryOp::Subtract) {
            self.note_period(SiteKind::Add, &left, &right);
        } else if is_ordering(op) {
            self.note_period(SiteKind::Compare, &left, &right);
        }
        let value = match op {
            _ if left.0.held.is_pointer() || right.0.held.is_pointer() => {
                return self.pointer_arithmetic(op, left.0, right.0);
            }
            BinaryOp::Add | BinaryOp::Subtract => self.sum(op, left, right, constant),
            BinaryOp::Multiply => self.product(left, right, 1),
            BinaryOp::Divide => self.product(left, right, -1),
            BinaryOp::ShiftLeft | BinaryOp::ShiftRight => {
                let power = right
                    .0
                    .constant
                    .filter(|it| (0.0..128.0).contains(&it.value) && right.0.is_number());
                let factor = |it: Constant| {
                    Value::number(
                        Constant::exact(it.value.exp2()),
                        FactorKind::Written { is_integer: true },
                        right.1,
                    )
                };
                self.product(
                    left,
                    (power.map(factor).unwrap_or_default(), right.1),
                    if op == BinaryOp::ShiftLeft { 1 } else { -1 },
                )
            }
            BinaryOp::Remainder => return self.remainder(left, right),
            BinaryOp::BitAnd
            | BinaryOp::BitOr
            | BinaryOp::BitXor
            | BinaryOp::And
            | BinaryOp::Or => {
                return Value::unknown(Type::INTEGER);
            }
            _ => return self.compare(left, right),
        };
        Value { constant, whole, ..value }
    }

    fn sum(
        &mut self,
        op: BinaryOp,
        (left, left_span): Operand<'a>,
        (right, right_span): Operand<'a>,
        constant: Option<Constant>,
    ) -> Value<'a> {
        let held = wider(left.held, right.held);
        if left.is_number() && right.is_number() {
            // `HZ + HZ / 2` is still a number of ticks.
            let is_amount = |it: &Value<'_>| it.factors.iter().any(Factor::is_conversion);
            if is_amount(&left) && is_amount(&right) {
                return left;
            }
            let span = left_span.cover(right_span);
            return constant.map_or_else(Value::default, |constant| {
                Value::number(constant, FactorKind::Named, span)
            });
        }
        let packs_digits = self.packs_digits(&left) || self.packs_digits(&right);
        // `count + sizeof(header)` does not show that `count` is in bytes, so the sum stays
        // unknown.
        let is_size_alone = |a: &Value<'_>, b: &Value<'_>| {
            matches!((&a.measure, &b.measure), (Measure::Size(_), Measure::Unknown))
        };
        if is_size_alone(&left, &right) || is_size_alone(&right, &left) {
            return Value::unknown(held);
        }
        let temperature = self.shifted_temperature(op, (&left, left_span), (&right, right_span));
        // In `1500 + 2 * miss` the factor is the slope of a line, which has a unit of its own.
        let is_line = |a: &Value<'_>, b: &Value<'_>| {
            a.is_number() && !a.is_zero() && b.factors.iter().any(|it| it.power == 1)
        };
        let is_line =
            !self.translation.strict && (is_line(&left, &right) || is_line(&right, &left));
        let is_shape =
            |value: &Value<'_>| matches!(value.measure, Measure::Shape(_) | Measure::Number);
        let stays_shape = is_shape(&left) && is_shape(&right);
        let term = match self.terms_to_match(left, right) {
            (Some(left), Some(right)) => {
                let site = site(SiteKind::Add, right_span, left_span);
                let why = packs_digits.then_some(reasons::PACKED_DIGITS);
                let sum = self.because(why, |it| it.builder.unite(&right, &left, site));
                self.presume_sum(&sum, [&left, &right]);
                Some(sum)
            }
            (Some(term), None) | (None, Some(term)) if is_line => self.with_slope(term),
            (left, right) => left.or(right),
        };
        let measure =
            term.map_or(Measure::Unknown, if stays_shape { Measure::Shape } else { Measure::Term });
        Value { measure, temperature, ..Value::unknown(held) }
    }

    fn compare(
        &mut self,
        (left, left_span): Operand<'a>,
        (right, right_span): Operand<'a>,
    ) -> Value<'a> {
        // `HZ > MSEC_PER_SEC` asks which of two rates is the finer.
        if left.is_number() && right.is_number() && !self.translation.strict {
            return Value::unknown(Type::INTEGER);
        }
        let site = site(SiteKind::Compare, left_span, right_span);
        let [left, right] =
            [(left, left_span), (right, right_span)].map(|it| self.compared_constant(it));
        self.compare_temperatures(left.temperature, right.temperature, site);
        if let (Some(left), Some(right)) = self.terms_to_match(left, right) {
            self.builder.equate(&left, &right, Role::Check, site);
        }
        Value::unknown(Type::INTEGER)
    }

    /// One of two values that are compared, as `MIN` gives.
    pub(super) fn choose(
        &mut self,
        (left, left_span): Operand<'a>,
        (right, right_span): Operand<'a>,
    ) -> Value<'a> {
        let held = wider(left.held, right.held);
        let site = site(SiteKind::Compare, right_span, left_span);
        self.compare_temperatures(right.temperature, left.temperature, site);
        let temperature = left.temperature.or(right.temperature);
        let term = match self.terms_to_match(left, right) {
            (Some(left), Some(right)) => Some(self.builder.unite(&right, &left, site)),
            (left, right) => left.or(right),
        };
        Value { temperature, ..Value::of_term(term, held) }
    }

    /// The divisor of `t % n` is often a count or an alignment, so it is checked only if it states
    /// a unit.
    fn remainder(
        &mut self,
        (left, left_span): Operand<'a>,
        (right, right_span): Operand<'a>,
    ) -> Value<'a> {
        let stated = |value: &Value<'_>| {
            value
                .term()?
                .as_atom()
                .filter(|it| value.factors.is_empty() && self.stated.contains_key(it))
        };
        let (own, divisor) = (stated(&left), stated(&right));
        if let (Some(left), Some(right), false) = (own, divisor, right.constant.is_some())
            && self.stated[&left].0.dimension() == self.stated[&right].0.dimension()
        {
            self.builder.equate(
                &right.into(),
                &left.into(),
                Role::Check,
                site(SiteKind::Compare, right_span, left_span),
            );
        }
        // `hhmmss % 100` takes two digits off a clock time.
        let is_digits = right.constant.is_some_and(|it| it.value == 100.0) && own.is_none();
        if left.is_number() || is_digits {
            Value::unknown(left.held)
        } else {
            Value { constant: None, temperature: None, whole: None, ..left }
        }
    }

    fn terms_to_match(
        &mut self,
        left: Value<'a>,
        right: Value<'a>,
    ) -> (Option<Term>, Option<Term>) {
        if left.term().is_some() && right.term().is_some() {
            return (self.checked_term(left), self.checked_term(right));
        } else if !right.is_number() {
            self.count_unfollowed(&left, right.held);
        }
        (self.term(left), self.term(right))
    }

    /// In `(a + b - 1) / b` and `(a + b / 2) / b`, the `b` above the line only rounds.
    fn rounds(&self, addend: &Expr) -> bool {
        let core = match &unwrapped(addend).kind {
            ExprKind::Binary(
                BinaryOp::Subtract | BinaryOp::Divide | BinaryOp::ShiftRight,
                core,
                by,
            ) if matches!(by.kind, ExprKind::Number(number) if number.value <= 2.0) => core,
            _ => addend,
        };
        self.divisor.is_some() && last_name(core) == self.divisor && core.constant.is_none()
    }

    /// `hours * 100 + minutes` and `(hours << 11) + …` pack a clock time; they convert nothing.
    fn packs_digits(&self, value: &Value<'a>) -> bool {
        let [factor @ Factor { power: 1, .. }] = &value.factors[..] else { return false };
        let stated = value.term().and_then(Term::as_atom).and_then(|atom| self.stated.get(&atom));
        let Some((unit, basis)) = stated else { return false };
        let by = factor.constant.value;
        let is_clock = unit.dimension() == Unit::base("s") && unit.scale() >= 60.0;
        match basis {
            _ if by >= 32.0 && is_power_of(2.0, by) => is_clock,
            _ if ![100.0, 10_000.0, 1_000_000.0].contains(&by) => false,
            Basis::Library => is_clock,
            // Degrees are packed with their minutes too.
            _ => basis.is_hint() && !is_power_of(10.0, unit.scale()),
        }
    }

    /// `state + 3` may point from the positions to the velocities of one array, so the result keeps
    /// only a unit that is stated.
    fn pointer_arithmetic(&self, op: BinaryOp, left: Value<'a>, right: Value<'a>) -> Value<'a> {
        let pointer = match (op, left.held.is_pointer(), right.held.is_pointer()) {
            (BinaryOp::Add | BinaryOp::Subtract, true, false) => left,
            (BinaryOp::Add, false, true) => right,
            _ => return Value::unknown(Type::INTEGER),
        };
        let atom =
            pointer.term().and_then(Term::as_atom).filter(|atom| self.stated.contains_key(atom));
        Value::of_term(atom.map(Into::into), pointer.held)
    }
}

fn is_ordering(op: BinaryOp) -> bool {
    matches!(op, BinaryOp::Less | BinaryOp::Greater | BinaryOp::LessEqual | BinaryOp::GreaterEqual)
}

pub(super) fn wider<'a>(left: Type<'a>, right: Type<'a>) -> Type<'a> {
    let either = |test: fn(Type<'a>) -> bool| [left, right].into_iter().find(|it| test(*it));
    either(Type::is_vector).or_else(|| either(Type::is_floating)).unwrap_or(Type::INTEGER)
}
