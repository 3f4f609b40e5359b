//! Products and quotients.

use super::arithmetic::{Operand, wider};
use super::value::{Factor, FactorKind, Measure, Value};
use super::{Lowerer, site};
use crate::constant::Constant;
use crate::evidence::Allusion;
use crate::ir::{BinaryOp, Expr, ExprKind, UnaryOp, last_name, unwrapped};
use crate::reasons;
use crate::types::Type;
use unitlint_c_syntax::{Name, Span};
use unitlint_facts::{Power, Role, SiteKind, Term};

/// A longer product gets an atom of its own, so that a very long one costs no quadratic time.
const LONGEST_TERM: usize = 16;

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    pub(super) fn product(
        &mut self,
        (mut left, left_span): Operand<'a>,
        (mut right, right_span): Operand<'a>,
        power: i32,
    ) -> Value<'a> {
        let held = wider(left.held, right.held);
        if left.is_zero() || right.is_zero() {
            return Value::number(Constant::exact(0.0), FactorKind::Named, left_span);
        }
        self.blame_misnamed_factor(&mut right, power);
        self.blame_misnamed_factor(&mut left, 1);
        let temperature = match (left.is_number(), right.is_number()) {
            (false, true) => left.temperature,
            (true, false) if power == 1 => right.temperature,
            _ => None,
        };
        let operand = Some(if left.is_number() {
            right.operand.unwrap_or(right_span)
        } else {
            left.operand.unwrap_or(left_span)
        });
        self.check_gas_law((&left, left_span), (&right, right_span));
        let by_number = left.is_number() || right.is_number();
        self.note_operands(&left, &right);
        self.note_operands(&right, &left);
        // In `1000 * sizeof(item)` the number counts the items, but 8 gives bits.
        if power == 1 && [&left, &right].iter().any(|it| matches!(it.measure, Measure::Size(_))) {
            for operand in [&mut left, &mut right] {
                operand.factors.retain(|it| it.power == -1 || it.constant.value == 8.0);
            }
        }
        let mut factors = left.factors;
        factors.extend(
            right
                .factors
                .into_iter()
                .map(|factor| Factor { power: factor.power * power, ..factor }),
        );
        let is_strict = self.translation.strict;
        let raised = |term: Term| Term::default().times(&term, Power::from_integer(power));
        let measure = match (left.measure, right.measure) {
            (Measure::Number, Measure::Number) => Some(Measure::Number),
            (Measure::Unknown, _) | (_, Measure::Unknown) => None,
            (Measure::Shape(_), Measure::Number) | (Measure::Number, Measure::Shape(_))
                if !is_strict =>
            {
                None
            }
            (Measure::Size(term), Measure::Number) => Some(Measure::Size(term)),
            (Measure::Number, Measure::Size(term)) if power == 1 => Some(Measure::Size(term)),
            (Measure::Size(_), _) | (_, Measure::Size(_)) => None,
            (Measure::Term(term) | Measure::Shape(term), Measure::Number) => {
                Some(Measure::Term(term))
            }
            (Measure::Number, Measure::Term(term) | Measure::Shape(term)) => {
                raised(term).map(Measure::Term)
            }
            (Measure::Shape(a), Measure::Shape(b)) => {
                a.times(&b, Power::from_integer(power)).map(Measure::Shape)
            }
            (Measure::Term(a), Measure::Shape(b)) => {
                a.times(&self.without_cosines(b), Power::from_integer(power)).map(Measure::Term)
            }
            (Measure::Shape(a), Measure::Term(b)) => {
                self.without_cosines(a).times(&b, Power::from_integer(power)).map(Measure::Term)
            }
            (Measure::Term(a), Measure::Term(b)) => {
                a.times(&b, Power::from_integer(power)).map(Measure::Term)
            }
        };
        if measure.is_none() && !by_number {
            factors.clear();
        }
        let value = Value {
            measure: measure.unwrap_or_default(),
            factors,
            operand,
            temperature,
            ..Value::unknown(held)
        };
        self.shortened(value, left_span.cover(right_span))
    }

    /// Guesses that a whole number which states no unit only counts what it multiplies.
    pub(super) fn as_count(
        &mut self,
        value: Value<'a>,
        written: &Expr,
        other: &Value<'a>,
    ) -> Value<'a> {
        let lone =
            |it: &Value<'_>| it.term().and_then(Term::as_atom).filter(|_| it.factors.is_empty());
        let is_stated = |atom| self.stated.contains_key(&atom);
        let is_counter = matches!(
            unwrapped(written).kind,
            ExprKind::Unary(UnaryOp::PreIncrement | UnaryOp::PostIncrement, _)
        );
        let is_count = match value.measure {
            Measure::Unknown => other.term().is_some() && value.factors.is_empty(),
            Measure::Term(_) => {
                lone(&value).is_some_and(|it| !is_stated(it))
                    && (is_counter || other.term().and_then(Term::as_atom).is_some_and(is_stated))
            }
            _ => false,
        };
        let is_whole = written.held.width().is_some() && written.constant.is_none();
        let is_plainly_named = || {
            last_name(written).is_some_and(|name| {
                matches!(self.symbols.reader.names.allusion(name), None | Some(Allusion::Count(_)))
                    && !self.symbols.reader.names.is_quantitative(name.as_str())
            })
        };
        if !is_count || !is_whole || self.translation.strict || !is_plainly_named() {
            return value;
        }
        let atom = lone(&value).unwrap_or_else(|| self.builder.local());
        self.because(Some(reasons::WHOLE_MULTIPLIER), |it| {
            it.state(&Term::default(), atom, written.span)
        });
        Value { measure: Measure::Term(atom.into()), ..value }
    }

    /// Guesses that the `n` of `sum / n` is a plain number, so that the mean keeps its unit.
    pub(super) fn as_tally(
        &mut self,
        value: Value<'a>,
        written: &Expr,
        dividend: &Value<'a>,
    ) -> Value<'a> {
        let atom = value.term().and_then(Term::as_atom);
        let is_open = match atom {
            Some(atom) => !self.stated.contains_key(&atom),
            None => matches!(value.measure, Measure::Unknown),
        };
        let is_possible = is_open && value.factors.is_empty() && dividend.term().is_some();
        let name = whole_variable(written).filter(|_| is_possible && !self.translation.strict);
        if !name.is_some_and(|name| self.translation.vocabulary.is_tally(name.as_str())) {
            return value;
        }
        let atom = atom.unwrap_or_else(|| self.builder.local());
        self.because(Some(reasons::MEAN), |it| it.state(&Term::default(), atom, written.span));
        Value { measure: Measure::Term(atom.into()), ..value }
    }

    /// `speed * cos(heading)` is a speed, and the cosine is no witness to that.
    fn without_cosines(&self, shape: Term) -> Term {
        let is_plain = |atom| self.stated.get(&atom).is_some_and(|(unit, _)| unit.is_one());
        if shape.factors().iter().all(|it| is_plain(it.0)) { Term::default() } else { shape }
    }

    /// Remembers what multiplied `operand`, for the assignment or the loop around it.
    fn note_operands(&mut self, operand: &Value<'a>, by: &Value<'a>) {
        let Some(term) = operand.term() else { return };
        let atoms = term.factors().iter().map(|factor| factor.0);
        if by.factors.iter().any(|factor| self.may_convert(factor)) {
            self.rescaling.scaled.extend(atoms.clone());
        }
        if !by.is_number() && self.variables.is_in_loop() {
            self.variables.multiplied.extend(atoms);
        }
    }

    fn shortened(&mut self, value: Value<'a>, span: Span) -> Value<'a> {
        if value.factors.len() + value.term().map_or(0, |term| term.factors().len()) <= LONGEST_TERM
        {
            return value;
        }
        let held = value.held;
        let Some(term) = self.checked_term(value) else { return Value::unknown(held) };
        let atom = self.builder.local().into();
        self.builder.equate(&term, &atom, Role::Define, site(SiteKind::Merge, span, span));
        Value::of_term(Some(atom), held)
    }

    pub(super) fn counter_as_multiplier(&mut self, operand: &Expr) -> Option<Value<'a>> {
        let variable =
            self.variable_named(operand).filter(|&it| self.variables.version_of(it).is_some())?;
        let counter = self.variables.counters.iter_mut().rfind(|counter| counter.0 == variable)?;
        let atom = *counter.1.get_or_insert_with(|| self.builder.local());
        Some(Value { measure: Measure::Shape(atom.into()), ..Value::unknown(Type::INTEGER) })
    }
}

/// The integer `n` of `n`, `(double)n` or `(n - 1)`.
fn whole_variable(expr: &Expr) -> Option<Name> {
    let expr = unwrapped(expr);
    match expr.kind {
        ExprKind::Cast(_, inner) => whole_variable(inner),
        ExprKind::Binary(BinaryOp::Add | BinaryOp::Subtract, inner, by) => {
            by.constant.and_then(|_| whole_variable(inner))
        }
        _ => last_name(expr).filter(|_| expr.held.width().is_some() && expr.constant.is_none()),
    }
}
