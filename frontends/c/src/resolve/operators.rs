//! Binary operators. In C++ one may print, read input, or belong to a class that converts by itself.

use unitlint_c_syntax::ast::{self, Identifier};
use unitlint_c_syntax::{Name, Span};

use super::Resolver;
use super::library_types::{common_duration, foreign_name, is_duration};
use crate::ir::{BinaryOp, Call, Expr, ExprKind, last_name, unwrapped};
use crate::types::{Base, Class, Type};

impl<'a> Resolver<'_, 'a> {
    #[inline(never)]
    pub(super) fn binary(
        &mut self,
        op: BinaryOp,
        left: &'a Expr<'a>,
        right: &'a Expr<'a>,
        span: Span,
    ) -> &'a Expr<'a> {
        if self.is_cpp
            && let Some(overloaded) = self.overloaded(op, left, right, span)
        {
            return overloaded;
        }
        // Vector libraries write the cross product as `%`.
        let op = if op == BinaryOp::Remainder && left.held.is_vector() {
            BinaryOp::Multiply
        } else {
            op
        };
        let constant = left.constant.zip(right.constant).and_then(|(a, b)| a.combine(op, b));
        let held = result_type(op, left.held, right.held);
        self.arena.alloc(Expr { kind: ExprKind::Binary(op, left, right), span, held, constant })
    }

    pub(super) fn assignment(
        &mut self,
        op: Option<BinaryOp>,
        left: &'a ast::Expr,
        right: &'a ast::Expr,
        span: Span,
    ) -> &'a Expr<'a> {
        let left = self.expression(left);
        let right = self.value_for(left.held, right);
        match op {
            Some(BinaryOp::Add) if self.is_cpp && is_string(left.held) => {
                self.print(self.opaque(&[], left.span, Type::TEXT), right, Type::TEXT)
            }
            _ if left.held.is_opaque() => self.opaque(&[left, right], span, left.held),
            Some(_) if right.held.is_opaque() => {
                self.opaque(&[self.lent(left), right], span, left.held)
            }
            _ => self.node(ExprKind::Assign(op, left, right), span, left.held),
        }
    }

    pub(super) fn lent(&self, place: &'a Expr<'a>) -> &'a Expr<'a> {
        match unwrapped(place).kind {
            ExprKind::Local(..) => self.node(ExprKind::Lent(place), place.span, place.held),
            _ => place,
        }
    }

    pub(super) fn print(
        &self,
        earlier: &'a Expr<'a>,
        piece: &'a Expr<'a>,
        held: Type<'a>,
    ) -> &'a Expr<'a> {
        self.node(ExprKind::Print(earlier, printed(piece)), earlier.span.cover(piece.span), held)
    }

    fn overloaded(
        &mut self,
        op: BinaryOp,
        left: &'a Expr<'a>,
        right: &'a Expr<'a>,
        span: Span,
    ) -> Option<&'a Expr<'a>> {
        let is_object = left.held.is_record() && left.held.class != Class::Holder;
        let is_printing = matches!(left.kind, ExprKind::Print(..));
        let is_text = |expr| matches!(unwrapped(printed(expr)).kind, ExprKind::Text);
        Some(match op {
            // Eigen fills a vector with `v << x, y, z`.
            BinaryOp::ShiftLeft if left.held.is_vector() => {
                self.opaque(&[self.lent(left), right], span, left.held)
            }
            BinaryOp::ShiftLeft if is_manipulator(right) => left,
            BinaryOp::ShiftLeft
                if is_object || is_printing || is_text(right) && right.held.is_pointer() =>
            {
                self.print(self.as_output(left), right, left.held)
            }
            BinaryOp::Remainder if let Some(formatted) = self.formatted(left, right, span) => {
                formatted
            }
            BinaryOp::ShiftRight if is_object => {
                self.opaque(&[left, self.lent(right)], span, left.held)
            }
            BinaryOp::Add
                if is_printing
                    || [left, right]
                        .iter()
                        .any(|it| is_text(it) && printed(it).held.is_pointer())
                        && !is_number(left)
                        && !is_number(right) =>
            {
                self.print(printed(left), right, Type::TEXT)
            }
            // `n * 1ms` makes a duration of a number, and `wait / 1ms` counts one.
            BinaryOp::Multiply if is_number(left) && self.is_one_period(right) => {
                self.construct(right.held, &[left], right.span, span)
            }
            BinaryOp::Divide if is_duration(left.held) && self.is_one_period(right) => {
                let count = Identifier { name: Name::new("count"), span };
                self.method_call(self.opaque(&[left], span, right.held), count, false, &[], span)
            }
            _ if left.held.is_opaque() || right.held.is_opaque() => {
                self.opaque(&[left, right], span, result_of_classes(op, left.held, right.held))
            }
            _ => return None,
        })
    }

    /// Whether a duration is written `1s`, `1ms` or the like.
    fn is_one_period(&self, duration: &Expr<'_>) -> bool {
        let text = self.unit.file(duration.span.file).text();
        let written = text.get(duration.span.start as usize..duration.span.end as usize);
        let suffix = written.and_then(|it| it.strip_prefix('1'));
        is_duration(duration.held)
            && suffix.is_some_and(|it| it.bytes().all(|it| it.is_ascii_lowercase()))
    }

    /// Reads `format("%f Hz") % rate` and `QString("%1 Hz").arg(rate)` as calls of `printf`.
    pub(super) fn formatted(
        &self,
        format: &'a Expr<'a>,
        value: &'a Expr<'a>,
        span: Span,
    ) -> Option<&'a Expr<'a>> {
        const MOST_VALUES: usize = 32;
        let ExprKind::Call(call) = unwrapped(format).kind else { return None };
        let text = call.arguments.first().filter(|_| call.arguments.len() <= MOST_VALUES)?;
        let is_format = matches!(unwrapped(text).kind, ExprKind::Text)
            && matches!(
                last_name(call.callee)?.as_str(),
                "format" | "QString" | "QStringLiteral" | "fromUtf8" | "fromLatin1" | "tr" | "i18n"
            );
        let arguments = &*self.arena.alloc_slice_copy(&[call.arguments, &[value]].concat());
        is_format.then(|| {
            self.node(
                ExprKind::Call(self.arena.alloc(Call { arguments, ..*call })),
                span,
                Type::TEXT,
            )
        })
    }

    /// What looked like shifts of something unknown turns out to be output.
    fn as_output(&self, mut stream: &'a Expr<'a>) -> &'a Expr<'a> {
        let mut pieces = Vec::new();
        while let ExprKind::Binary(BinaryOp::ShiftLeft, earlier, piece) = stream.kind {
            pieces.push(piece);
            stream = earlier;
        }
        pieces
            .into_iter()
            .rev()
            .fold(stream, |earlier, piece| self.print(earlier, piece, earlier.held))
    }
}

fn is_string(held: Type<'_>) -> bool {
    held.depth == 1 && matches!(held.base, Base::Byte)
        || foreign_name(held).is_some_and(|name| name.ends_with("String"))
}

fn is_number(expr: &Expr<'_>) -> bool {
    expr.held.is_known() && expr.held.has_unit() && !expr.held.is_pointer()
}

/// The `x` of `to_string(x)`, and the string of `F("...")`.
fn printed<'a>(piece: &'a Expr<'a>) -> &'a Expr<'a> {
    let ExprKind::Call(call) = unwrapped(piece).kind else { return piece };
    let ExprKind::Global(function) = call.callee.kind else { return piece };
    let writes_text =
        matches!(function.name.as_str(), "to_string" | "String" | "number" | "string" | "F" | "tr");
    call.arguments.first().filter(|_| writes_text).unwrap_or(&piece)
}

/// `std::setw(8)` or `std::fixed`, which prints nothing.
fn is_manipulator(piece: &Expr<'_>) -> bool {
    let named = if let ExprKind::Call(call) = piece.kind { call.callee } else { piece };
    matches!(named.kind, ExprKind::Global(it) if it.declarations.is_empty()
        && matches!(it.name.as_str(), "setw" | "setprecision" | "setfill" | "fixed" | "scientific" | "dec"))
}

/// The type that two durations are converted to.
pub(super) fn common_type<'a>(left: Type<'a>, right: Type<'a>) -> Option<Type<'a>> {
    (is_duration(left) || is_duration(right)).then(|| common_duration(left, right))
}

fn result_of_classes<'a>(op: BinaryOp, left: Type<'a>, right: Type<'a>) -> Type<'a> {
    let is_scaled =
        |class: Type<'_>, by: Type<'_>| class.is_opaque() && by.is_known() && by.has_unit();
    match op {
        BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Remainder => {
            common_type(left, right).unwrap_or(if left.is_opaque() { left } else { right })
        }
        BinaryOp::Multiply if right.is_vector() || is_scaled(right, left) => right,
        BinaryOp::Multiply | BinaryOp::Divide if is_scaled(left, right) => left,
        BinaryOp::Multiply if foreign_name(left) == foreign_name(right) => left,
        _ => Type::default(),
    }
}

fn result_type<'a>(op: BinaryOp, left: Type<'a>, right: Type<'a>) -> Type<'a> {
    use BinaryOp::*;
    let either = |test: fn(Type<'a>) -> bool| [left, right].into_iter().find(|it| test(*it));
    match op {
        Less | Greater | LessEqual | GreaterEqual | Equal | NotEqual | And | Or => {
            Type::of(Base::Flag)
        }
        Add | Subtract if left.is_pointer() != right.is_pointer() => {
            if left.is_pointer() {
                left
            } else {
                right
            }
        }
        Multiply if left.is_vector() && right.is_vector() => Type::default(),
        _ => (either(Type::is_vector))
            .or_else(|| either(|it| it.is_floating() && !it.is_pointer()))
            .or_else(|| either(|it| !it.is_known() || it.is_record()).map(|_| Type::default()))
            .or_else(|| {
                Some(Type::of(Base::Integer(
                    left.width()?.max(right.width()?).max(crate::types::Width::Bits32),
                )))
            })
            .unwrap_or(Type::INTEGER),
    }
}
