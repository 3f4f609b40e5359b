//! Small questions about syntax trees.

use unitlint_c_syntax::ast::{Expr, ExprKind, Initializer, Stmt};
use unitlint_c_syntax::{MacroId, Name, Span};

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

/// The first use of an argument in a macro's expansion.
pub(crate) fn macro_argument(expansion: &Expr, of: MacroId, wanted: u32) -> Option<&Expr> {
    let mut waiting = vec![expansion];
    while let Some(expr) = waiting.pop() {
        match &expr.kind {
            ExprKind::MacroArgument { definition, index, expr }
                if *definition == of && *index == wanted =>
            {
                return Some(expr);
            }
            ExprKind::MacroArgument { definition, .. } if *definition == of => {}
            ExprKind::Paren(inner)
            | ExprKind::Unary(_, inner)
            | ExprKind::Cast(_, inner)
            | ExprKind::Member { base: inner, .. }
            | ExprKind::Macro { expansion: inner, .. }
            | ExprKind::MacroArgument { expr: inner, .. } => waiting.push(inner),
            ExprKind::Binary(_, left, right)
            | ExprKind::Assign(_, left, right)
            | ExprKind::Index { base: left, index: right } => waiting.extend([&**right, &**left]),
            ExprKind::Conditional { condition, then, otherwise } => {
                waiting.extend([&**otherwise, &**condition].into_iter().chain(then.as_deref()));
            }
            ExprKind::Comma(parts) | ExprKind::Call { arguments: parts, .. } => {
                waiting.extend(parts)
            }
            ExprKind::Statements(statements) => {
                waiting.extend(statements.iter().flat_map(expressions))
            }
            _ => {}
        }
    }
    None
}

/// The expression of a simple statement, or the initial values of a declaration.
fn expressions(statement: &Stmt) -> Vec<&Expr> {
    match statement {
        Stmt::Expr(expr) => vec![expr],
        Stmt::Declaration(declaration) => (declaration.declarators.iter())
            .filter_map(|it| match it.initializer.as_deref()? {
                Initializer::Expr(expr) => Some(expr),
                _ => None,
            })
            .collect(),
        _ => Vec::new(),
    }
}

/// The variable or field that an expression ends in.
pub(crate) fn last_name(expr: &Expr) -> Option<Name> {
    match &unwrapped(expr).kind {
        ExprKind::Name(name) => Some(*name),
        ExprKind::Member { member, .. } => Some(member.name),
        ExprKind::Index { base, .. } | ExprKind::Unary(_, base) | ExprKind::Cast(_, base) => {
            last_name(base)
        }
        _ => None,
    }
}
