//! Lowers an expression to its value.

use unitlint_c_syntax::{Name, Span};
use unitlint_facts::{Atom, Basis, Role, SiteKind, Term};

use super::integers::Whole;
use super::literals::is_beyond_a_weight;
use super::places::{Place, Target};
use super::value::{FactorKind, Measure, Value};
use super::{Lowerer, site};
use crate::constant::Constant;
use crate::evidence::Claim;
use crate::ir::{Cast, Expr, ExprKind, Stmt, UnaryOp};
use crate::reasons::{self, Tag};
use crate::types::{Base, Type};

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    pub(super) fn expression(&mut self, expr: &'a Expr) -> Value<'a> {
        let mut value = self.by_kind(expr);
        value.whole = Whole::of(expr, &value);
        self.translation.observe(|it| it.expression(expr));
        value
    }

    fn by_kind(&mut self, expr: &'a Expr) -> Value<'a> {
        match &expr.kind {
            ExprKind::Global(global) => self.global(global, expr),
            ExprKind::Enumerator(enumerator, value) => {
                self.enumerator(enumerator, *value, expr.span)
            }
            ExprKind::NamedNumber => expr
                .constant
                .map(|it| Value::number(it, FactorKind::Named, expr.span))
                .unwrap_or_default(),
            ExprKind::Number(number) => Value::number(
                Constant::written(number),
                FactorKind::Written { is_integer: number.is_integer },
                expr.span,
            ),
            ExprKind::Paren(inner) => self.expression(inner),
            ExprKind::MacroArgument { definition, index, expr: inner } => {
                let value = self.expression(inner);
                self.macro_parameter(*definition, *index, &value, inner.span);
                value
            }
            ExprKind::Macro { definition, expansion, function } => {
                self.macro_use(*definition, expansion, *function, expr.span)
            }
            ExprKind::Local(..)
            | ExprKind::Element(_)
            | ExprKind::Index { .. }
            | ExprKind::Member { .. }
            | ExprKind::Unary(UnaryOp::Dereference, _) => {
                let target = self.target(expr);
                self.read(target)
            }
            ExprKind::Unary(op, operand) => self.unary(*op, operand),
            ExprKind::Binary(op, left, right) => self.binary(*op, left, right),
            ExprKind::Assign(op, left, right) => self.assignment(*op, left, right, expr.span),
            ExprKind::Conditional { condition, then, otherwise } => {
                self.conditional(condition, *then, otherwise, expr.span)
            }
            ExprKind::Comma(parts) => {
                let Some((last, others)) = parts.split_last() else { return Value::default() };
                others.iter().for_each(|part| self.discard(part));
                self.expression(last)
            }
            ExprKind::Call(call) => self.call(call, expr.span),
            ExprKind::Cast(cast, operand) => self.cast(cast, operand, expr),
            ExprKind::Aggregate(initializer) => {
                self.initialize(Target::new(Place::Nowhere, expr.held), *initializer, expr.span);
                Value::unknown(expr.held)
            }
            ExprKind::Components(components) => self.vector(components, expr.held),
            ExprKind::Sizeof => self.size(expr.span),
            ExprKind::Statements(statements) => self.statement_expression(statements),
            ExprKind::Lent(place) => {
                let target = self.target(place);
                self.lend(target, false)
            }
            ExprKind::Print(..) => self.print(expr),
            ExprKind::Lambda(function) => self.lambda(function),
            ExprKind::Opaque(operands) => {
                operands.iter().for_each(|operand| self.discard(operand));
                Value::unknown(expr.held)
            }
            ExprKind::Text | ExprKind::This => Value::unknown(expr.held),
        }
    }

    /// Lowers an expression for the sake of what it checks and assigns.
    pub(super) fn discard(&mut self, expr: &'a Expr) {
        let value = self.expression(expr);
        self.settle(value);
    }

    /// The reason to doubt what is computed for a hash or a seed, if `name` is one.
    pub(super) fn mixing(&self, name: Option<Name>) -> Option<Tag> {
        name.filter(|name| self.symbols.reader.names.is_mixer(*name)).map(|_| reasons::MIXING)
    }

    /// What a callee may write through a pointer is a new value, unless the pointer is `const`.
    pub(super) fn lend(&mut self, target: Target<'a>, is_read_only: bool) -> Value<'a> {
        if let Place::Variable(variable) = target.place
            && !is_read_only
        {
            // In `t = t_ms; wait(&t);` nothing else reads the value, so it is an input of the
            // callee.
            let input = self.variables.all[variable].is_unread.then(|| self.read(target));
            self.variables.all[variable].parts.clear();
            self.variables.assign(variable, None);
            if let Some(input) = input {
                return input;
            }
        }
        Value { temperature: None, constant: None, ..self.read(target) }
    }

    fn unary(&mut self, op: UnaryOp, operand: &'a Expr) -> Value<'a> {
        match op {
            UnaryOp::AddressOf => {
                let target = self.target(operand);
                let held =
                    if target.held.call.is_some() { target.held } else { target.held.pointer() };
                Value { held, ..self.lend(target, false) }
            }
            UnaryOp::Not | UnaryOp::Complement => {
                self.discard(operand);
                Value::unknown(Type::INTEGER)
            }
            UnaryOp::Negate => {
                let value = self.expression(operand);
                let constant = value.constant.map(|it| Constant { value: -it.value, ..it });
                Value { constant, temperature: None, ..value }
            }
            _ => self.expression(operand),
        }
    }

    fn conditional(
        &mut self,
        condition: &'a Expr,
        then: Option<&'a Expr>,
        otherwise: &'a Expr,
        span: Span,
    ) -> Value<'a> {
        let mut tested = Some(self.expression(condition));
        let mut fork = self.fork();
        let mut lower_arm = |lowerer: &mut Self, arm: Option<&'a Expr>| {
            lowerer.arm(&mut fork, |lowerer| {
                let value = arm
                    .map(|arm| lowerer.expression(arm))
                    .or_else(|| tested.take())
                    .unwrap_or_default();
                let (held, is_number) = (value.held, value.is_number());
                (
                    lowerer.term(value),
                    held,
                    is_number,
                    lowerer.builder.branch,
                    arm.unwrap_or(condition).span,
                )
            })
        };
        let arms = self.chosen_by(Some(condition), |lowerer| {
            [then, Some(otherwise)].map(|arm| lower_arm(lowerer, arm))
        });
        self.join(fork);
        let held = if arms[0].2 { arms[1].1 } else { arms[0].1 };
        // `x / 2` is only a half, where `x * 1000` is likely in another unit.
        let may_convert = |term: &Term| {
            term.factors().iter().any(|it| {
                matches!(self.builder.get(it.0), Atom::Literal(by) if is_beyond_a_weight(by.value))
            })
        };
        let is_multiple = |product: &Term, of: &Term| {
            let mut factors = product.factors().iter();
            may_convert(product)
                && factors.all(|it| {
                    Some(it.0) == of.as_atom() || matches!(self.builder.get(it.0), Atom::Literal(_))
                })
        };
        let term = match [&arms[0].0, &arms[1].0] {
            // `ok ? p->range_m : p->raw` does not put `raw` in metres for the whole program.
            [Some(first), Some(second)]
                if self.is_shared(first)
                    && self.is_shared(second)
                    && self.is_stated(first) != self.is_stated(second) =>
            {
                None
            }
            // `x < 10 ? x * 1000 : x` finds out which unit `x` is in.
            [Some(first), Some(second)]
                if first != second
                    && (is_multiple(first, second) || is_multiple(second, first)) =>
            {
                None
            }
            [Some(first), Some(second)] if first != second => {
                let (merged, outer) = (self.builder.local().into(), self.builder.branch);
                for (term, (.., branch, arm)) in [first, second].into_iter().zip(&arms) {
                    self.builder.branch = *branch;
                    self.builder.equate(
                        term,
                        &merged,
                        Role::Define,
                        site(SiteKind::Merge, *arm, span),
                    );
                }
                self.builder.branch = outer;
                Some(merged)
            }
            [first, second] => first.as_ref().or(second.as_ref()).cloned(),
        };
        Value::of_term(term, held)
    }

    fn is_shared(&self, term: &Term) -> bool {
        term.as_atom().is_some_and(|atom| {
            self.shared_elements.contains(&atom)
                || matches!(self.builder.get(atom), Atom::Shared(_))
        })
    }

    fn is_stated(&self, term: &Term) -> bool {
        term.as_atom().is_some_and(|atom| self.stated.contains_key(&atom))
    }

    fn cast(&mut self, cast: &Cast<'a>, operand: &'a Expr, whole: &'a Expr) -> Value<'a> {
        let (mut value, span) = (self.expression(operand), whole.span);
        let held = if cast.changes_type { whole.held } else { value.held };
        self.check_widening(&value, held);
        match cast.mark {
            Some(mark) if mark.text.as_str() == "f" => match value.constant {
                Some(constant) => Value::number(constant, FactorKind::Marked, span),
                None => Value::unknown(held),
            },
            Some(mark) => {
                let claim = self.symbols.reader.mark(mark);
                let atom =
                    claim.and_then(|claim| self.known(&claim, self.translation.text(operand.span)));
                let temperature = atom.and_then(|atom| self.temperature_of(atom));
                Value {
                    temperature,
                    constant: value.constant,
                    ..Value::of_term(atom.map(Into::into), held)
                }
            }
            // A cast to a byte cuts a piece out of a wider number, to be stored or sent.
            None if matches!(held.base, Base::Byte)
                && value.factors.is_empty()
                && !value.is_number() =>
            {
                Value::unknown(held)
            }
            // `(count_t)-1` is the largest count.
            None if value.constant.is_some_and(|it| it.value == -1.0) && !held.is_floating() => {
                Value::unknown(held)
            }
            None if held.has_unit() && !held.is_pointer() && !value.held.is_pointer()
                || held.has_same_shape(value.held) =>
            {
                value.held = held;
                value
            }
            None => Value::unknown(held),
        }
    }

    pub(super) fn size(&mut self, span: Span) -> Value<'a> {
        let claim = Claim::new(self.translation.byte.clone(), Basis::Usage, span);
        let atom = self.known(&claim, "sizeof");
        Value {
            measure: atom.map_or(Measure::Unknown, |atom| Measure::Size(atom.into())),
            ..Value::unknown(Type::INTEGER)
        }
    }

    fn statement_expression(&mut self, statements: &'a [Stmt]) -> Value<'a> {
        let Some((Stmt::Expr(last), others)) = statements.split_last() else {
            self.statements(statements);
            return Value::default();
        };
        self.statements(others);
        self.expression(last)
    }
}
