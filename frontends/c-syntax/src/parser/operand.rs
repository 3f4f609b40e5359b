//! Unary, postfix and primary expressions.

use smallvec::SmallVec;

use super::declarator::blank_declarator;
use super::{Parsed, Parser};
use crate::ast::{Expr, ExprKind, Specifiers, TypeName, UnaryOp, UnitMark};
use crate::token::{BRACKET_REACH, Kind};
use crate::{ErrorKind, number};

impl Parser<'_> {
    #[inline]
    pub(super) fn unary(&mut self) -> Parsed<Expr> {
        let start = self.position;
        let operand = match self.kind() {
            _ if self.is_cpp && self.starts_cpp_operand() => self.nested(Self::cpp_operand)?,
            Kind::Identifier => self.leaf(ExprKind::Name(self.name_at(start)))?,
            Kind::Number => {
                let number = number::parse(self.text_at(start))
                    .ok_or_else(|| self.expected("a valid number"))?;
                self.leaf(ExprKind::Number(number))?
            }
            Kind::Character => self.leaf(ExprKind::Character)?,
            Kind::String => self.strings(start)?,
            Kind::LeftParen if !self.starts_cast() => self.bracketed()?,
            _ => return self.nested(Self::prefixed),
        };
        if continues_operand(self.kind()) { self.postfix(start, operand) } else { Ok(operand) }
    }

    #[inline(always)]
    pub(super) fn leaf(&mut self, kind: ExprKind) -> Parsed<Expr> {
        self.position += 1;
        self.node(self.position - 1, kind, self.span_at(self.position - 1))
    }

    /// Makes the node for the tokens from `start`, which begin and end in punctuation or keywords.
    pub(super) fn enclosed(&mut self, start: usize, kind: ExprKind) -> Parsed<Expr> {
        self.node(start, kind, self.span_from(start))
    }

    /// Reads an operand, and makes the node for it and for the prefix that began at `start`.
    pub(super) fn applied(
        &mut self,
        start: usize,
        kind: impl FnOnce(Box<Expr>) -> ExprKind,
    ) -> Parsed<Expr> {
        let operand = self.measured(Self::unary)?;
        let span = self.span_at(start).cover(operand.span);
        self.node(start, kind(Box::new(operand)), span)
    }

    #[inline(never)]
    fn prefixed(&mut self) -> Parsed<Expr> {
        let start = self.position;
        let kind = self.kind();
        if let Some(operator) = prefix_operator(kind) {
            self.position += 1;
            return self.applied(start, |operand| ExprKind::Unary(operator, operand));
        }
        match kind {
            Kind::LeftParen => self.cast(),
            Kind::Sizeof => self.size_of(),
            Kind::Generic => {
                self.generic_selection().and_then(|selection| self.postfix(start, selection))
            }
            Kind::Mark => {
                let marked = marked_type(self.eat_mark());
                self.applied(start, |operand| ExprKind::Cast(marked, operand))
            }
            Kind::Extension => {
                self.position += 1;
                self.unary()
            }
            Kind::AndAnd if self.peek(1) == Kind::Identifier => {
                self.position += 2;
                self.enclosed(start, ExprKind::Opaque)
            }
            _ => Err(self.expected("an expression")),
        }
    }

    fn cast(&mut self) -> Parsed<Expr> {
        let start = self.position;
        self.position += 1;
        let target = Box::new(self.type_name()?);
        self.expect(Kind::RightParen)?;
        if !self.at(Kind::LeftBrace) {
            return self.applied(start, |operand| ExprKind::Cast(target, operand));
        }
        let initializer = Box::new(self.initializer()?);
        let literal = self.enclosed(start, ExprKind::CompoundLiteral(target, initializer))?;
        self.postfix(start, literal)
    }

    fn size_of(&mut self) -> Parsed<Expr> {
        let start = self.position;
        self.position += 1;
        self.eat(Kind::Ellipsis);
        let is_literal = || {
            self.after_brackets(start + 1)
                .is_some_and(|after| self.kind_at(after) == Kind::LeftBrace)
        };
        let is_lone_name = self.is_undeclared(start + 2) && self.peek(2) == Kind::RightParen;
        let is_suffixed = matches!(self.peek(3), Kind::LeftBracket | Kind::Arrow | Kind::Dot);
        let is_enclosed = self.at(Kind::LeftParen)
            && (self.is_type_name(start + 2) || is_lone_name && !is_suffixed);
        if !is_enclosed || is_literal() {
            return self.applied(start, ExprKind::Sizeof);
        }
        self.position += 1;
        let operand = self.type_or_expression(Self::expression)?;
        self.expect(Kind::RightParen)?;
        self.enclosed(start, ExprKind::Sizeof(Box::new(operand)))
    }

    #[inline]
    pub(super) fn type_or_expression(
        &mut self,
        rule: fn(&mut Self) -> Parsed<Expr>,
    ) -> Parsed<Expr> {
        let start = self.position;
        if !self.is_type_name(start) {
            return rule(self);
        }
        self.measured(|parser| {
            let operand = Box::new(parser.nested(Self::type_name)?);
            parser.enclosed(start, ExprKind::Type(operand))
        })
    }

    fn generic_selection(&mut self) -> Parsed<Expr> {
        let start = self.position;
        self.position += 1;
        self.expect(Kind::LeftParen)?;
        self.type_or_expression(Self::assignment)?;
        let mut results = Vec::new();
        while self.eat(Kind::Comma) {
            if !self.eat(Kind::Default) {
                self.type_name()?;
            }
            self.expect(Kind::Colon)?;
            results.push(self.assignment()?);
        }
        self.expect(Kind::RightParen)?;
        self.enclosed(start, ExprKind::Generic(results.into()))
    }

    #[inline(never)]
    fn bracketed(&mut self) -> Parsed<Expr> {
        let start = self.position;
        self.position += 1;
        let kind = if self.at(Kind::LeftBrace) {
            ExprKind::Statements(self.block().into())
        } else {
            ExprKind::Paren(Box::new(self.expression()?))
        };
        self.expect(Kind::RightParen)?;
        self.enclosed(start, kind)
    }

    /// Adjacent strings, among which unknown macros such as `PRIu64` stand for more.
    #[inline(never)]
    fn strings(&mut self, start: usize) -> Parsed<Expr> {
        loop {
            let at = self.position;
            if self.at(Kind::String) || self.is_cpp && self.is_string_suffix(at) {
                self.position += 1;
            } else if self.is_undeclared(at) && (!self.is_cpp || self.is_name(at)) {
                self.position = self.after_word_and_arguments(at);
            } else {
                return self.enclosed(start, ExprKind::String);
            }
        }
    }

    #[inline(never)]
    fn postfix(&mut self, start: usize, mut operand: Expr) -> Parsed<Expr> {
        loop {
            let (kind, span) = (self.kind(), operand.span);
            if !continues_operand(kind) {
                return Ok(operand);
            }
            if matches!(kind, Kind::String | Kind::Identifier) {
                let is_string = (kind == Kind::String || self.peek(1) == Kind::String)
                    && self.is_undeclared(start);
                return if is_string { self.strings(start) } else { Ok(operand) };
            }
            if kind == Kind::Ellipsis {
                // A pack is expanded at the end of an argument.
                let is_pack =
                    matches!(self.peek(1), Kind::RightParen | Kind::Comma | Kind::RightBrace);
                self.position += usize::from(is_pack);
                return Ok(operand);
            }
            if kind == Kind::Mark && self.starts_line(self.position) {
                return Ok(operand);
            }
            let kind = self.suffixed(start, Box::new(operand))?;
            operand = self.node(start, kind, span.cover(self.span_at(self.position - 1)))?;
        }
    }

    #[inline]
    fn suffixed(&mut self, start: usize, base: Box<Expr>) -> Parsed<ExprKind> {
        let kind = self.kind();
        if kind == Kind::Mark {
            return Ok(ExprKind::Cast(marked_type(self.eat_mark()), base));
        }
        self.position += 1;
        Ok(match kind {
            Kind::LeftParen => ExprKind::Call { callee: base, arguments: self.arguments(start)? },
            Kind::LeftBracket => {
                let index = Box::new(self.expression()?);
                self.expect(Kind::RightBracket)?;
                ExprKind::Index { base, index }
            }
            Kind::PlusPlus => ExprKind::Unary(UnaryOp::PostIncrement, base),
            Kind::MinusMinus => ExprKind::Unary(UnaryOp::PostDecrement, base),
            _ if self.is_cpp => self.cpp_member(base, kind == Kind::Arrow)?,
            _ => {
                ExprKind::Member { base, member: self.identifier()?, is_arrow: kind == Kind::Arrow }
            }
        })
    }

    /// Reads `name(...)` and nothing after it.
    pub(super) fn lone_call(&mut self) -> Parsed<Expr> {
        self.measured(|parser| {
            let start = parser.position;
            let callee = parser.leaf(ExprKind::Name(parser.name_at(start)))?;
            let call = parser.suffixed(start, Box::new(callee))?;
            parser.enclosed(start, call)
        })
    }

    /// From after the `(` to after the `)`. The callee starts at `callee`.
    pub(super) fn arguments(&mut self, callee: usize) -> Parsed<Box<[Expr]>> {
        let mut arguments = SmallVec::<[Expr; 4]>::new();
        while !self.eat(Kind::RightParen) {
            self.position += usize::from(!arguments.is_empty());
            let start = self.position;
            let argument = self.type_or_expression(Self::assignment).and_then(|argument| {
                let is_whole = matches!(self.kind(), Kind::Comma | Kind::RightParen);
                if is_whole { Ok(argument) } else { Err(self.expected("`,` or `)`")) }
            });
            arguments.push(match argument {
                Err(error) if error.kind == ErrorKind::Syntax => {
                    self.opaque_argument(callee, start).ok_or(error)?
                }
                other => other?,
            });
        }
        Ok(arguments.into_boxed_slice())
    }

    /// Skips an argument that only a macro could take: anything if its name looks like a macro's,
    /// else a lone operator, a block, or an operand after an unknown macro.
    #[cold]
    fn opaque_argument(&mut self, callee: usize, start: usize) -> Option<Expr> {
        let mut depth = 0;
        let length = self.tokens[start..].iter().take(BRACKET_REACH).position(|token| {
            depth += token.kind.depth_change();
            depth < 0 || (depth == 0 && token.kind == Kind::Comma)
        })?;
        let is_closed = matches!(self.kind_at(start + length), Kind::Comma | Kind::RightParen);
        let is_usual =
            length == 1 || self.kind_at(start) == Kind::LeftBrace || self.is_type_name(start);
        let is_for_macro =
            self.is_undeclared(callee) && (is_usual || self.name_at(callee).is_macro_like());
        let has_macro_prefix = self.is_unknown_macro(start)
            && matches!(
                self.kind_at(self.after_word_and_arguments(start)),
                Kind::Identifier | Kind::Number
            );
        (is_closed && (is_for_macro || has_macro_prefix)).then(|| {
            self.position = start + length;
            Expr { kind: ExprKind::Opaque, span: self.span_from(start) }
        })
    }
}

#[inline]
fn continues_operand(kind: Kind) -> bool {
    use Kind::{
        Arrow, Dot, Identifier, LeftBracket, LeftParen, Mark, MinusMinus, PlusPlus, String,
    };
    matches!(kind, LeftParen | LeftBracket | Dot | Arrow | PlusPlus | MinusMinus)
        || matches!(kind, Mark | String | Identifier | Kind::Ellipsis)
}

fn prefix_operator(kind: Kind) -> Option<UnaryOp> {
    Some(match kind {
        Kind::Plus => UnaryOp::Plus,
        Kind::Minus => UnaryOp::Negate,
        Kind::Bang => UnaryOp::Not,
        Kind::Tilde => UnaryOp::Complement,
        Kind::Star => UnaryOp::Dereference,
        Kind::Ampersand => UnaryOp::AddressOf,
        Kind::PlusPlus => UnaryOp::PreIncrement,
        Kind::MinusMinus => UnaryOp::PreDecrement,
        Kind::ComplexPart => UnaryOp::ComplexPart,
        _ => return None,
    })
}

pub(super) fn marked_type(mark: Option<Box<UnitMark>>) -> Box<TypeName> {
    let span = mark.as_ref().map(|mark| mark.span).unwrap_or_default();
    let declarator = blank_declarator(crate::Span { start: span.end, ..span });
    Box::new(TypeName { specifiers: Specifiers { mark, ..Specifiers::default() }, declarator })
}
