//! The operands that only C++ has: paths, casts, `new`, lambdas and braces.

use super::path::Angles;
use crate::ast::{
    Derivation, Expr, ExprKind, Initializer, Lambda, Signature, Specifiers, TypeName, UnaryOp,
};
use crate::keyword::Keyword;
use crate::parser::declarator::blank_declarator;
use crate::parser::operand::marked_type;
use crate::parser::specifiers::Naming;
use crate::parser::{Parsed, Parser};
use crate::token::Kind;
use crate::{Name, Span};

impl Parser<'_> {
    #[inline]
    pub(in crate::parser) fn starts_cpp_operand(&self) -> bool {
        match self.kind() {
            Kind::Identifier => {
                !self.is_name(self.position)
                    || matches!(self.peek(1), Kind::ColonColon | Kind::Less | Kind::LeftBrace)
            }
            Kind::Number => literal_suffix(self.text_at(self.position)).is_some(),
            Kind::ColonColon | Kind::LeftBracket | Kind::LeftBrace | Kind::Ellipsis => true,
            kind => kind.is_type_keyword(),
        }
    }

    pub(in crate::parser) fn cpp_operand(&mut self) -> Parsed<Expr> {
        use Keyword::*;
        let start = self.position;
        if self.at(Kind::ColonColon) && matches!(self.keyword_at(start + 1), Some(New | Delete)) {
            self.position += 1;
        }
        match (self.keyword_at(self.position), self.kind()) {
            (Some(This), _) => self.leaf(ExprKind::This),
            (Some(StaticCast | DynamicCast | ConstCast | ReinterpretCast), _) => self.named_cast(),
            (Some(New), _) => self.new_expression(start),
            (Some(Not), _) => self.prefix(UnaryOp::Not),
            (Some(Compl), _) => self.prefix(UnaryOp::Complement),
            (Some(Delete | CoAwait | CoYield), _) => self.prefix(UnaryOp::Discard),
            (Some(Throw), _) => self.throw(),
            (Some(Typeid | Noexcept | Requires), _) => self.unevaluated(),
            (Some(Bool | Decltype | Typename), _) => self.functional_cast(),
            (_, Kind::Number) => {
                let suffix = literal_suffix(self.text_at(start)).unwrap_or_default();
                self.leaf(ExprKind::UserLiteral(Name::new(suffix)))
            }
            (_, Kind::Ellipsis) => self.leaf(ExprKind::Opaque),
            (_, Kind::LeftBracket) => self.lambda(),
            (_, Kind::LeftBrace) => self.constructed(start, marked_type(None)),
            (_, kind) if kind.is_type_keyword() => self.functional_cast(),
            (Some(keyword), _) if keyword.is_reserved() && keyword != Operator => {
                Err(self.expected("an expression"))
            }
            _ => self.path_operand(),
        }
    }

    fn path_operand(&mut self) -> Parsed<Expr> {
        let start = self.position;
        let path = self.path(Angles::InExpression)?;
        if self.at(Kind::LeftBrace) {
            let base = self.type_of_path(path);
            let specifiers = Specifiers { base, scope: self.cpp.scope, ..Specifiers::default() };
            return self.constructed(start, self.plain_type(specifiers));
        }
        let is_plain = self.position == start + 1;
        self.enclosed(
            start,
            if is_plain {
                ExprKind::Name(path.last().name)
            } else {
                ExprKind::Path(Box::new(path))
            },
        )
    }

    fn plain_type(&self, specifiers: Specifiers) -> Box<TypeName> {
        Box::new(TypeName {
            specifiers,
            declarator: blank_declarator(self.span_from(self.position)),
        })
    }

    /// The value of a type that is followed by `(a, b)` or `{a, b}`.
    fn constructed(&mut self, start: usize, made: Box<TypeName>) -> Parsed<Expr> {
        let initializer = Box::new(self.direct_initializer()?);
        self.enclosed(start, ExprKind::CompoundLiteral(made, initializer))
    }

    /// `double(n)`.
    fn functional_cast(&mut self) -> Parsed<Expr> {
        let start = self.position;
        let specifiers = self.cpp_specifiers(Naming::Absent)?;
        match self.kind() {
            Kind::LeftParen | Kind::LeftBrace => {
                self.constructed(start, self.plain_type(specifiers))
            }
            // `decltype(a)::value`.
            _ if self.keyword_at(start) == Some(Keyword::Decltype) => {
                self.enclosed(start, ExprKind::Opaque)
            }
            _ => Err(self.missing(Kind::LeftParen)),
        }
    }

    fn named_cast(&mut self) -> Parsed<Expr> {
        let start = self.position;
        let mut path = self.path(Angles::Always)?;
        let first = std::mem::take(&mut path.segments[0].arguments).into_iter().next();
        self.expect(Kind::LeftParen)?;
        let operand = Box::new(self.expression()?);
        self.expect(Kind::RightParen)?;
        self.enclosed(
            start,
            match first {
                Some(crate::ast::TemplateArgument::Type(to)) => {
                    ExprKind::Cast(Box::new(to), operand)
                }
                _ => ExprKind::Unary(UnaryOp::Discard, operand),
            },
        )
    }

    fn new_expression(&mut self, start: usize) -> Parsed<Expr> {
        self.position += 1;
        // A placement, or a type in brackets.
        if self.at(Kind::LeftParen) {
            self.skip_brackets();
        }
        let specifiers = self.cpp_specifiers(Naming::Absent)?;
        let mut made = self.plain_type(specifiers);
        while self.at(Kind::Star) || self.at(Kind::LeftBracket) {
            made.declarator.derivations.push(Derivation::Pointer { is_const: false });
            self.skip_brackets();
        }
        let is_array = self.kind_at(self.position - 1) == Kind::RightBracket;
        let value = match self.kind() {
            Kind::LeftParen | Kind::LeftBrace => self.constructed(start, made)?,
            _ => {
                let empty = Box::new(Initializer::List(Vec::new(), self.span_from(start)));
                self.enclosed(start, ExprKind::CompoundLiteral(made, empty))?
            }
        };
        if is_array {
            return Ok(value);
        }
        self.enclosed(start, ExprKind::Unary(UnaryOp::AddressOf, Box::new(value)))
    }

    fn prefix(&mut self, operator: UnaryOp) -> Parsed<Expr> {
        let start = self.position;
        self.position += 1;
        // `delete[]`.
        if self.at(Kind::LeftBracket) && self.peek(1) == Kind::RightBracket {
            self.position += 2;
        }
        self.applied(start, |operand| ExprKind::Unary(operator, operand))
    }

    fn throw(&mut self) -> Parsed<Expr> {
        let start = self.position;
        self.position += 1;
        let thrown = match self.kind() {
            Kind::Semicolon | Kind::RightParen => {
                Expr { kind: ExprKind::Opaque, span: self.span_from(start) }
            }
            _ => self.assignment()?,
        };
        self.enclosed(start, ExprKind::Unary(UnaryOp::Throw, Box::new(thrown)))
    }

    /// `typeid(x)`, `noexcept(x)` or `requires(T x) { ... }`.
    fn unevaluated(&mut self) -> Parsed<Expr> {
        let start = self.position;
        self.position = self.after_word_and_arguments(start);
        if self.keyword_at(start) == Some(Keyword::Requires) && self.kind().opens_block() {
            self.skip_brackets();
        }
        self.enclosed(start, ExprKind::Opaque)
    }

    fn lambda(&mut self) -> Parsed<Expr> {
        let start = self.position;
        self.skip_brackets();
        if self.at(Kind::Less) {
            self.template_parameters()?;
        }
        let mut specifiers = Specifiers { scope: self.cpp.scope, ..Specifiers::default() };
        let mut declarator = blank_declarator(Span::default());
        if self.at(Kind::LeftParen) {
            self.cpp_function_suffix(&mut specifiers, &mut declarator)?;
        } else {
            declarator.derivations.push(Derivation::Function(Signature::default()));
            self.function_qualifiers(&mut specifiers, &mut declarator)?;
        }
        declarator.span = self.span_from(start);
        if !self.kind().opens_block() {
            return Err(self.missing(Kind::LeftBrace));
        }
        let body = self.in_function(&declarator, Self::block);
        self.enclosed(start, ExprKind::Lambda(Box::new(Lambda { specifiers, declarator, body })))
    }

    /// The `s` of `"text"s`, even where a variable has that name.
    pub(in crate::parser) fn is_string_suffix(&self, at: usize) -> bool {
        self.kind_at(at) == Kind::Identifier
            && self.kind_at(at - 1) == Kind::String
            && self.span_at(at - 1).end == self.span_at(at).start
    }

    /// What follows a `.` or an `->`.
    pub(in crate::parser) fn cpp_member(
        &mut self,
        base: Box<Expr>,
        is_arrow: bool,
    ) -> Parsed<ExprKind> {
        if self.eat(Kind::Star) {
            let pointer = self.nested(Self::unary)?;
            let span = base.span.cover(pointer.span);
            let unknown = Expr { kind: ExprKind::Opaque, span };
            return Ok(ExprKind::Comma([*base, pointer, unknown].into()));
        }
        let member = match self.is_name(self.position)
            && !matches!(self.peek(1), Kind::ColonColon | Kind::Less)
        {
            true => self.identifier()?,
            false => self.path(Angles::InExpression)?.last(),
        };
        Ok(ExprKind::Member { base, member, is_arrow })
    }
}

/// The `ms` of `250ms` or the `_deg` of `3.0_deg`.
fn literal_suffix(text: &str) -> Option<&str> {
    let own = text.find('_').map(|at| &text[at..]);
    own.or_else(|| {
        let suffix =
            text.trim_start_matches(|it: char| it.is_ascii_digit() || ".'e+-".contains(it));
        matches!(suffix, "ns" | "us" | "ms" | "s" | "min" | "h").then_some(suffix)
    })
}
