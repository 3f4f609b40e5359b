//! Resolves an expression, and finds its type and any constant value.

use unitlint_c_syntax::ast::{self, BaseType, ExprKind as Written, Identifier, TypeName};
use unitlint_c_syntax::{MacroId, Span};

use super::Resolver;
use super::library_types::type_of_literal;
use super::lookup::Mention;
use crate::constant::Constant;
use crate::declared::Declared;
use crate::ir::{Cast, Expr, ExprKind, Stmt, UnaryOp};
use crate::types::{Base, Class, Type, Width};

impl<'a> Resolver<'_, 'a> {
    pub fn expression(&mut self, expr: &'a ast::Expr) -> &'a Expr<'a> {
        // A long sum nests deep, so this frame is kept small.
        match &expr.kind {
            Written::Binary(op, left, right) => {
                let (left, right) = (self.expression(left), self.expression(right));
                self.binary(*op, left, right, expr.span)
            }
            _ => self.other_expression(expr),
        }
    }

    #[inline(never)]
    fn other_expression(&mut self, expr: &'a ast::Expr) -> &'a Expr<'a> {
        let span = expr.span;
        match &expr.kind {
            Written::Name(name) => self.name(Mention::plain(*name, self.body.scope), span),
            Written::Path(path) => self.name(Mention::of(path, self.body.scope), span),
            Written::This => self.this(span),
            Written::Number(number) => self.number(number, span),
            Written::UserLiteral(suffix) => {
                self.opaque(&[], span, type_of_literal(suffix.as_str()))
            }
            Written::String => self.node(ExprKind::Text, span, Type::TEXT),
            Written::Character => self.node(ExprKind::Text, span, Type::of(Base::Byte)),
            Written::Paren(inner) => self.wrapped(inner, span, ExprKind::Paren),
            &Written::MacroArgument { definition, index, expr: ref inner } => {
                self.wrapped(inner, span, |expr| ExprKind::MacroArgument {
                    definition,
                    index,
                    expr,
                })
            }
            Written::Macro { definition, expansion } => {
                self.expansion(*definition, expansion, span)
            }
            Written::Unary(op, operand) => self.unary(*op, operand, span),
            Written::Binary(..) => self.expression(expr),
            Written::Assign(op, left, right) => self.assignment(*op, left, right, span),
            Written::Conditional { condition, then, otherwise } => {
                self.conditional(condition, then.as_deref(), otherwise, span)
            }
            Written::Comma(parts) => {
                let parts = self.each(parts, Self::expression);
                self.node(
                    ExprKind::Comma(parts),
                    span,
                    parts.last().map(|it| it.held).unwrap_or_default(),
                )
            }
            Written::Call { callee, arguments } => self.call(callee, arguments, span),
            Written::Index { base, index } => {
                let (base, index) = (self.expression(base), self.expression(index));
                self.index(base, index, span)
            }
            Written::Member { base, member, is_arrow } => {
                let base = self.expression(base);
                self.member_of(base, *member, *is_arrow, span)
            }
            Written::Cast(to, operand) => self.cast(to, operand, span),
            Written::CompoundLiteral(to, initializer) => {
                self.compound_literal(to, initializer, span)
            }
            Written::Sizeof(_) => self.node(ExprKind::Sizeof, span, Type::INTEGER),
            Written::Statements(statements) => {
                self.scoped(|it| it.statement_expression(statements, span))
            }
            Written::Declaring(statements) => self.statement_expression(statements, span),
            Written::Lambda(lambda) => {
                let function = self.function(Declared::lambda(lambda, span), &lambda.body);
                self.node(ExprKind::Lambda(function), span, function.held)
            }
            Written::Type(_) | Written::Generic(_) | Written::Opaque => {
                self.opaque(&[], span, Type::default())
            }
        }
    }

    /// A value for a place of known type, which gives bare braces their meaning.
    pub(super) fn value_for(&mut self, held: Type<'a>, expr: &'a ast::Expr) -> &'a Expr<'a> {
        match &expr.kind {
            Written::CompoundLiteral(to, initializer) if self.is_cpp && names_no_type(to) => {
                self.made(held, initializer, expr.span, expr.span)
            }
            _ => self.expression(expr),
        }
    }

    fn number(&self, number: &ast::Number, span: Span) -> &'a Expr<'a> {
        let integer = Base::Integer(Width::of_int(number.longs as i8));
        let held = Type::of(if number.is_integer { integer } else { Base::Floating });
        let constant = Some(Constant::written(number));
        self.arena.alloc(Expr { kind: ExprKind::Number(*number), span, held, constant })
    }

    fn wrapped(
        &mut self,
        inner: &'a ast::Expr,
        span: Span,
        kind: impl FnOnce(&'a Expr<'a>) -> ExprKind<'a>,
    ) -> &'a Expr<'a> {
        let inner = self.expression(inner);
        self.arena.alloc(Expr { kind: kind(inner), span, ..*inner })
    }

    fn expansion(
        &mut self,
        definition: MacroId,
        expansion: &'a ast::Expr,
        span: Span,
    ) -> &'a Expr<'a> {
        let written = self.unit.macro_definition(definition);
        let has_signature = written.parameters.is_some()
            && self.vocabulary.signature(written.name.name.as_str()).is_some();
        let function = has_signature.then(|| self.c_function(written.name.name));
        let expansion = self.expression(expansion);
        let kind = ExprKind::Macro { definition, expansion, function };
        self.arena.alloc(Expr {
            kind,
            span,
            held: expansion.held,
            constant: expansion.constant.map(Constant::named),
        })
    }

    fn unary(&mut self, op: UnaryOp, operand: &'a ast::Expr, span: Span) -> &'a Expr<'a> {
        let operand = self.expression(operand);
        let (held, constant) = match op {
            UnaryOp::Throw | UnaryOp::Discard => {
                return self.opaque(&[operand], span, Type::default());
            }
            UnaryOp::Plus => (operand.held, operand.constant),
            UnaryOp::Negate => {
                (operand.held, operand.constant.map(|it| Constant { value: -it.value, ..it }))
            }
            UnaryOp::Not => (Type::of(Base::Flag), None),
            UnaryOp::Dereference => (operand.held.element(), None),
            UnaryOp::AddressOf if operand.held.call.is_none() => (operand.held.pointer(), None),
            _ => (operand.held, None),
        };
        self.arena.alloc(Expr { kind: ExprKind::Unary(op, operand), span, held, constant })
    }

    fn conditional(
        &mut self,
        condition: &'a ast::Expr,
        then: Option<&'a ast::Expr>,
        otherwise: &'a ast::Expr,
        span: Span,
    ) -> &'a Expr<'a> {
        let condition = self.expression(condition);
        let (then, otherwise) = (then.map(|it| self.expression(it)), self.expression(otherwise));
        let first = then.unwrap_or(condition);
        let held = match first.constant {
            Some(_) => otherwise.held,
            None => super::operators::common_type(first.held, otherwise.held).unwrap_or(first.held),
        };
        self.node(ExprKind::Conditional { condition, then, otherwise }, span, held)
    }

    pub(super) fn index(
        &mut self,
        base: &'a Expr<'a>,
        index: &'a Expr<'a>,
        span: Span,
    ) -> &'a Expr<'a> {
        match base.held.class {
            Class::Opaque if base.held.depth == 0 && matches!(index.kind, ExprKind::Text) => {
                self.node(ExprKind::Index { base, index }, span, Type::default())
            }
            Class::Vector if base.held.depth == 0 => {
                self.node(ExprKind::Index { base, index }, span, Type::default())
            }
            _ if base.held.is_record() && base.held.depth == 0 && self.is_cpp => {
                self.operator_call(base, "operator[]", &[index], span)
            }
            Class::Holder
                if base.held.depth == 1 && base.held.has_unit() && index.constant.is_none() =>
            {
                self.element(base, span)
            }
            _ => self.node(ExprKind::Index { base, index }, span, base.held.element()),
        }
    }

    pub(super) fn element(&self, container: &'a Expr<'a>, span: Span) -> &'a Expr<'a> {
        let held =
            if container.held.depth > 0 { container.held.element() } else { Type::default() };
        self.node(ExprKind::Element(container), span, held)
    }

    pub(super) fn member_of(
        &mut self,
        base: &'a Expr<'a>,
        name: Identifier,
        is_arrow: bool,
        span: Span,
    ) -> &'a Expr<'a> {
        let member = self.member(base.held, name);
        // A map has the type of its values, so an entry's `second` is the entry itself.
        if self.is_cpp && member.field.is_none() && name.name.as_str() == "second" {
            let held = if is_arrow { base.held.element() } else { base.held };
            if base.held.record().is_some() {
                return self.opaque(&[base], span, held);
            } else if held.is_known() && held.has_unit() {
                let entry = ExprKind::Unary(UnaryOp::Dereference, base);
                return if is_arrow { self.node(entry, span, held) } else { base };
            }
        }
        self.node(ExprKind::Member { base, member, is_arrow }, span, member.held)
    }

    fn cast(&mut self, to: &'a TypeName, operand: &'a ast::Expr, span: Span) -> &'a Expr<'a> {
        let (operand, changes_type) = (self.expression(operand), !names_no_type(to));
        let held = if changes_type {
            self.types().named(&to.specifiers, &to.declarator)
        } else {
            operand.held
        };
        if held.is_opaque() && !operand.held.is_record() {
            return self.construct(held, &[operand], to.declarator.span.cover(span), span);
        }
        let mark = to.specifiers.mark.as_deref().or(to.declarator.mark.as_deref());
        self.converted(
            Cast { mark, written: Some(&to.specifiers), changes_type },
            operand,
            span,
            held,
        )
    }

    pub(super) fn converted(
        &self,
        cast: Cast<'a>,
        operand: &'a Expr<'a>,
        span: Span,
        held: Type<'a>,
    ) -> &'a Expr<'a> {
        let kind = ExprKind::Cast(self.arena.alloc(cast), operand);
        self.arena.alloc(Expr { kind, span, held, constant: operand.constant })
    }

    fn compound_literal(
        &mut self,
        to: &'a TypeName,
        initializer: &'a ast::Initializer,
        span: Span,
    ) -> &'a Expr<'a> {
        let name = match &to.specifiers.base {
            BaseType::Named(name) if self.is_cpp => name.span,
            BaseType::Path(path) => path.last().span,
            _ => span,
        };
        self.made(self.types().named(&to.specifiers, &to.declarator), initializer, name, span)
    }

    fn statement_expression(&mut self, statements: &'a [ast::Stmt], span: Span) -> &'a Expr<'a> {
        let statements = self.statements(statements);
        let held = if let Some(Stmt::Expr(last)) = statements.last() {
            last.held
        } else {
            Type::default()
        };
        self.node(ExprKind::Statements(statements), span, held)
    }
}

fn names_no_type(to: &TypeName) -> bool {
    matches!(to.specifiers.base, BaseType::Unspecified) && to.declarator.derivations.is_empty()
}
