//! Conversions that C's integer arithmetic gets wrong, though their units are right.

use crate::ir::{BinaryOp, Expr, ExprKind, UnaryOp};
use unitlint_c_syntax::Span;
use unitlint_facts::{Code, Diagnostic, Reason, Severity};

use super::Lowerer;
use super::arithmetic::Operand;
use super::value::Value;
use crate::constant::is_power_of;
use crate::reasons::{self, Tag};
use crate::types::{Type, Width};

/// A quotient that loses less than this share of its value is as good as a rounded constant.
const LEAST_LOSS: f64 = 0.01;
/// One that loses less than this share, as `1024 / 100` does, may be meant as a rough figure.
const SLIGHT_LOSS: f64 = 0.05;

/// A value that is surely an integer.
#[derive(Clone, Copy)]
pub(super) struct Whole {
    width: Width,
    /// What was last done to it, if that may have lost something.
    step: Option<(Step, Span)>,
}

#[derive(Clone, Copy)]
enum Step {
    /// A quotient of constants, with its true value.
    Truncated(f64),
    /// A variable of this width was multiplied by constants, in 32 bits.
    Multiplied(Width, f64),
    /// A variable was divided by a constant. The tag says whether it states its unit.
    Divided(f64, Option<Tag>),
}

impl Whole {
    fn plain(width: Width) -> Whole {
        Whole { width, step: None }
    }

    /// Of a value that `expr` has just been lowered to.
    pub fn of(expr: &Expr, value: &Value<'_>) -> Option<Whole> {
        match &expr.kind {
            ExprKind::Number(_) | ExprKind::Macro { .. } if value.constant.is_some() => {
                Whole::of_constant(expr)
            }
            ExprKind::Paren(_)
            | ExprKind::MacroArgument { .. }
            | ExprKind::Macro { .. }
            | ExprKind::Binary(..)
            | ExprKind::Unary(UnaryOp::Negate | UnaryOp::Plus, _) => value.whole,
            ExprKind::Local(..)
            | ExprKind::Global(_)
            | ExprKind::Enumerator(..)
            | ExprKind::NamedNumber
            | ExprKind::Index { .. }
            | ExprKind::Member { .. }
            | ExprKind::Unary(UnaryOp::Dereference, _)
            | ExprKind::Call(_)
            | ExprKind::Cast(..) => Whole::of_type(value.held),
            _ => None,
        }
    }

    pub fn of_type(held: Type<'_>) -> Option<Whole> {
        held.width().map(Whole::plain)
    }

    /// A macro's value is not lowered piece by piece, so its literals are looked at here.
    fn of_constant(expr: &Expr) -> Option<Whole> {
        match &expr.kind {
            ExprKind::Number(number) if number.is_integer => {
                let is_big = number.value > f64::from(u32::MAX);
                Some(Whole::plain(Width::of_int(if is_big { 2 } else { number.longs as i8 })))
            }
            ExprKind::Paren(inner)
            | ExprKind::MacroArgument { expr: inner, .. }
            | ExprKind::Macro { expansion: inner, .. } => Whole::of_constant(inner),
            ExprKind::Binary(op, left, right) => {
                let width = Whole::of_constant(left)?.width.max(Whole::of_constant(right)?.width);
                let step = match (op, &left.kind, &right.kind) {
                    (BinaryOp::Divide, ExprKind::Number(a), ExprKind::Number(b)) => {
                        truncation(a.value, b.value).map(|step| (step, expr.span))
                    }
                    _ => None,
                };
                Some(Whole { width, step })
            }
            _ => None,
        }
    }
}

fn truncation(dividend: f64, divisor: f64) -> Option<Step> {
    let quotient = dividend / divisor;
    // Half of an odd number is rounded on purpose, as for the middle of a row.
    let is_halved = divisor == 2.0 && dividend > 3.0;
    (quotient.fract() / quotient > LEAST_LOSS && !is_halved).then_some(Step::Truncated(quotient))
}

/// Whether a factor is one between prefixes, and not a count or a coefficient. Hours and minutes
/// are small, and are split off on purpose.
fn is_conversion(factor: f64) -> bool {
    factor > 1.0 && (is_power_of(1000.0, factor) || is_power_of(1024.0, factor))
}

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    /// Checks the operands, and says whether the result is an integer.
    pub(super) fn whole_result(
        &mut self,
        op: BinaryOp,
        (left, left_span): &Operand<'a>,
        (right, right_span): &Operand<'a>,
    ) -> Option<Whole> {
        use BinaryOp::{Add, Divide, Multiply, Subtract};
        if !matches!(op, Add | Subtract | Multiply | Divide) {
            return None;
        }
        for (value, other) in [(left, right), (right, left)] {
            let is_scaled = matches!(op, Multiply | Divide);
            let is_variable = other.constant.is_none();
            if is_scaled && (is_variable || other.whole.is_none()) {
                self.check_truncation(value);
            }
            // `hz -= mhz * 1000000` takes off a part that fitted in the whole.
            if op == Subtract && std::ptr::eq(value, right) {
                continue;
            } else if other.held.is_floating() && is_variable && !is_scaled {
                self.check_widening(value, other.held);
            } else if let (Some(whole), true) = (other.whole, is_variable) {
                self.check_overflow(value, Some(whole.width));
            }
        }
        let (first, second) = (left.whole?, right.whole?);
        let width = first.width.max(second.width).max(Width::Bits32);
        let constants = [left, right].map(|it| it.constant.map(|it| it.value.abs()));
        let grown = |whole: Whole, factor: f64| match whole.step {
            _ if width != Width::Bits32 => None,
            Some((Step::Multiplied(from, earlier), _)) => {
                Some(Step::Multiplied(from, earlier * factor))
            }
            Some(_) => None,
            None => Some(Step::Multiplied(whole.width, factor)),
        };
        let is_written = |it: &Value<'_>| it.constant.is_some_and(|it| it.is_literal);
        let step = match (op, constants) {
            (Divide, [Some(a), Some(b)]) if is_written(left) && is_written(right) => {
                truncation(a, b)
            }
            (Divide, [None, Some(divisor)]) => {
                Some(Step::Divided(divisor, self.stated_operand(left)))
            }
            (Multiply, [None, Some(factor)]) => grown(first, factor),
            (Multiply, [Some(factor), None]) => grown(second, factor),
            (Add | Subtract, _) => {
                let is_kept = |it: &(Step, Span)| match it.0 {
                    Step::Multiplied(..) => width == Width::Bits32,
                    Step::Divided(..) => true,
                    Step::Truncated(_) => false,
                };
                let step = first.step.filter(is_kept).or(second.step.filter(is_kept));
                return Some(Whole { width, step });
            }
            _ => None,
        };
        Some(Whole { width, step: step.map(|step| (step, left_span.cover(*right_span))) })
    }

    /// Checks a value that is stored in, or cast to, a type that could have held more.
    pub(super) fn check_widening(&mut self, value: &Value<'a>, to: Type<'a>) {
        let Some(Whole { step: Some((step, span)), .. }) = value.whole else { return };
        if let Some(width) = to.width() {
            return self.check_overflow(value, Some(width));
        } else if !to.is_floating() || to.is_pointer() {
            return;
        }
        match step {
            Step::Truncated(_) => self.check_truncation(value),
            Step::Multiplied(..) => self.check_overflow(value, None),
            Step::Divided(divisor, stated) if is_conversion(divisor) => {
                let message = "drops its fraction before it becomes a floating-point number";
                let help = format!("divide by {divisor}.0");
                let tags = [Some(reasons::FRACTION_LOST), stated];
                self.report_step(Code::NARROW_CONVERSION, span, message, help, &tags);
            }
            Step::Divided(..) => {}
        }
    }

    pub(super) fn check_truncation(&mut self, value: &Value<'a>) {
        let Some(Whole { step: Some((Step::Truncated(exact), span)), .. }) = value.whole else {
            return;
        };
        let rounded = format!("{exact:.3e}").parse().unwrap_or(exact);
        let message = format!("is {} in integer arithmetic, not {rounded}", exact.trunc());
        let help = "write one of its numbers with a decimal point, or divide last".to_owned();
        let tags = [
            Some(if exact < 1.0 { reasons::TRUNCATED_TO_ZERO } else { reasons::TRUNCATED }),
            (exact.fract() / exact < SLIGHT_LOSS).then_some(reasons::SLIGHTLY_OFF),
        ];
        self.report_step(Code::TRUNCATED_FACTOR, span, &message, help, &tags);
    }

    /// `to` is `None` for a floating-point type.
    fn check_overflow(&mut self, value: &Value<'a>, to: Option<Width>) {
        let Some(Whole { step: Some((Step::Multiplied(from, factor), span)), .. }) = value.whole
        else {
            return;
        };
        let limit = (f64::from(u32::MAX) / factor).floor();
        let largest = match from {
            Width::Bits8 => u8::MAX.into(),
            Width::Bits16 => u16::MAX.into(),
            _ => f64::MAX,
        };
        let (is_soon, stated) = (factor >= 1e6, self.stated_operand(value));
        let may_be_large = largest > limit && (is_soon || stated.is_some());
        if to.is_some_and(|to| to < Width::Long) || !is_conversion(factor) || !may_be_large {
            return;
        }
        let message = format!(
            "is worked out in 32 bits before it is widened, so it overflows from {} on, if not sooner",
            limit + 1.0
        );
        let help = "widen one operand before the multiplication".to_owned();
        let tags = [
            Some(if is_soon { reasons::OVERFLOWS_SOON } else { reasons::OVERFLOWS_LATE }),
            (to == Some(Width::Long)).then_some(reasons::WIDENED_TO_LONG),
            stated,
        ];
        self.report_step(Code::NARROW_CONVERSION, span, &message, help, &tags);
    }

    fn stated_operand(&self, value: &Value<'a>) -> Option<Tag> {
        let atom = value.term()?.as_atom()?;
        self.stated.contains_key(&atom).then_some(reasons::OF_STATED_UNIT)
    }

    fn report_step(
        &mut self,
        code: Code,
        span: Span,
        fault: &str,
        help: String,
        tags: &[Option<Tag>],
    ) {
        let words: Vec<&str> = self.translation.text(span).split_whitespace().collect();
        let message = format!("`{}` {fault}", words.join(" "));
        self.symbols.facts.diagnostics.push(Diagnostic {
            help: Some(help),
            reasons: tags.iter().flatten().map(|tag| Reason::new(tag)).collect(),
            ..Diagnostic::new(code, Severity::Warning, self.translation.locate(span), message)
        });
    }
}
