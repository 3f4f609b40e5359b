//! Operators, by precedence climbing, and the wrapping of macro expansions.

use super::{Parsed, Parser};
use crate::ast::{BinaryOp, Expr, ExprKind};
use crate::token::{Kind, flag};
use crate::{Span, limits};

impl Parser<'_> {
    /// Makes the node for the tokens from `start` to here.
    #[inline(always)]
    pub(super) fn node(&mut self, start: usize, kind: ExprKind, span: Span) -> Parsed<Expr> {
        self.height += 1;
        let expr = Expr { kind, span };
        if self.token(self.position - 1).has(flag::ENDS_REGION)
            || self.height > limits::EXPRESSION_DEPTH
        {
            return self.wrap_in_macros(start, expr);
        }
        Ok(expr)
    }

    /// Wraps `expr` once for each expansion or argument that has exactly its tokens.
    #[inline(never)]
    fn wrap_in_macros(&mut self, start: usize, mut expr: Expr) -> Parsed<Expr> {
        let (start, end) = (start as u32, self.position as u32);
        let has_regions = self.token(self.position - 1).has(flag::ENDS_REGION);
        // Of the regions with one end, the later ones start earlier.
        let first = self.regions.partition_point(|region| {
            region.end < end || (region.end == end && region.start > start)
        });
        for region in self.regions[first..]
            .iter()
            .take_while(|region| has_regions && (region.start, region.end) == (start, end))
        {
            if self.height > limits::EXPRESSION_DEPTH {
                break;
            }
            self.height += 1;
            let (definition, span) = (region.definition, expr.span);
            expr = match region.argument {
                Some(index) => Expr {
                    kind: ExprKind::MacroArgument { definition, index, expr: Box::new(expr) },
                    span,
                },
                None => Expr {
                    kind: ExprKind::Macro { definition, expansion: Box::new(expr) },
                    span: self.numbered(region.invocation),
                },
            };
        }
        if self.height > limits::EXPRESSION_DEPTH {
            self.height = 0;
            return Err(self.limit_passed("the depth of this expression", limits::EXPRESSION_DEPTH));
        }
        Ok(expr)
    }

    #[inline]
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        self.measured(|parser| {
            let start = parser.position;
            let first = parser.assignment()?;
            if parser.at(Kind::Comma) { parser.comma_list(start, first) } else { Ok(first) }
        })
    }

    fn comma_list(&mut self, start: usize, first: Expr) -> Parsed<Expr> {
        let mut span = first.span;
        let mut operands = vec![first];
        while self.eat(Kind::Comma) {
            let operand = self.assignment()?;
            span = span.cover(operand.span);
            operands.push(operand);
        }
        self.node(start, ExprKind::Comma(operands.into()), span)
    }

    pub(super) fn assignment(&mut self) -> Parsed<Expr> {
        self.measured(|parser| {
            parser.nested(|parser| {
                let start = parser.position;
                let left = parser.binary(1)?;
                if parser.at(Kind::Question) {
                    return parser.conditional(start, left);
                }
                parser.assigned(start, left)
            })
        })
    }

    /// Reads the rest of an assignment to `left`, if there is one.
    #[inline]
    fn assigned(&mut self, start: usize, left: Expr) -> Parsed<Expr> {
        let Some(operator) = assignment_operator(self.kind()) else { return Ok(left) };
        self.position += 1;
        let right = self.assignment()?;
        let span = left.span.cover(right.span);
        self.node(start, ExprKind::Assign(operator, Box::new(left), Box::new(right)), span)
    }

    /// Reads a chain `a ? b : c ? d : e` in a loop, since tables of thousands are written so.
    #[inline(never)]
    fn conditional(&mut self, mut start: usize, mut operand: Expr) -> Parsed<Expr> {
        let mut choices = Vec::new();
        while self.eat(Kind::Question) {
            let then = if self.at(Kind::Colon) { None } else { Some(Box::new(self.expression()?)) };
            self.expect(Kind::Colon)?;
            choices.push((start, Box::new(operand), then));
            start = self.position;
            operand = self.binary(1)?;
            if self.is_cpp && assignment_operator(self.kind()).is_some() {
                operand = self.assigned(start, operand)?;
            }
        }
        for (start, condition, then) in choices.into_iter().rev() {
            let span = condition.span.cover(operand.span);
            operand = self.node(
                start,
                ExprKind::Conditional { condition, then, otherwise: Box::new(operand) },
                span,
            )?;
        }
        Ok(operand)
    }

    #[inline]
    fn binary_operator(&self) -> Option<(BinaryOp, u8)> {
        match self.kind() {
            Kind::Identifier if self.is_cpp => {
                self.spelt_operator(self.position)?.binary_operator()
            }
            kind => kind.binary_operator(),
        }
    }

    pub(super) fn binary(&mut self, least_precedence: u8) -> Parsed<Expr> {
        self.measured(|parser| {
            let start = parser.position;
            let mut left = parser.unary()?;
            while let Some((operator, precedence)) = parser.binary_operator()
                && precedence >= least_precedence
            {
                // `<=>` is two tokens.
                let is_three_way = parser.at(Kind::LessEqual) && parser.peek(1) == Kind::Greater;
                parser.position += if is_three_way { 2 } else { 1 };
                let right = parser.binary(precedence + 1)?;
                let span = left.span.cover(right.span);
                left = parser.node(
                    start,
                    ExprKind::Binary(operator, Box::new(left), Box::new(right)),
                    span,
                )?;
            }
            Ok(left)
        })
    }
}

/// For an assignment token, the operator that it applies first, if any.
#[inline]
fn assignment_operator(kind: Kind) -> Option<Option<BinaryOp>> {
    Some(Some(match kind {
        Kind::Assign => return Some(None),
        Kind::PlusAssign => BinaryOp::Add,
        Kind::MinusAssign => BinaryOp::Subtract,
        Kind::StarAssign => BinaryOp::Multiply,
        Kind::SlashAssign => BinaryOp::Divide,
        Kind::PercentAssign => BinaryOp::Remainder,
        Kind::AmpersandAssign => BinaryOp::BitAnd,
        Kind::PipeAssign => BinaryOp::BitOr,
        Kind::CaretAssign => BinaryOp::BitXor,
        Kind::ShiftLeftAssign => BinaryOp::ShiftLeft,
        Kind::ShiftRightAssign => BinaryOp::ShiftRight,
        _ => return None,
    }))
}
