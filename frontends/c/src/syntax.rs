//! Small questions about syntax trees.

use unitlint_c_syntax::Span;
use unitlint_c_syntax::ast::{Expr, ExprKind};

pub(crate) fn located(span: Span) -> unitlint_facts::Span {
    unitlint_facts::Span { source: span.file, start: span.start, end: span.end }
}

/// The expression inside brackets and macros.
pub(crate) fn unwrapped(mut expr: &Expr) -> &Expr {
    while let ExprKind::Paren(inner)
    | ExprKind::MacroArgument { expr: inner, .. }
    | ExprKind::Macro { expansion: inner, .. } = &expr.kind
    {
        expr = inner;
    }
    expr
}
