//! Finds the conversions that sit between two quantities whose units the code states.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use unitlint_c_syntax::ast::{
    BinaryOp, Expr, ExprKind, Function, Initializer, Item, Stmt, UnaryOp,
};
use unitlint_c_syntax::{Span, TranslationUnit};
use unitlint_hints::NameKind;
use unitlint_units::Unit;

use super::conversion::{Conversion, Fault};
use super::stated::{Declared, Scope, Words, callee_name};

/// A written factor may be this far from the exact one, which keeps 1024 apart from 1000.
const TOLERANCE: f64 = 0.005;

pub struct Site {
    pub file: String,
    pub bytes: Range<usize>,
    /// The lines of the statement, from 1.
    pub lines: RangeInclusive<usize>,
    /// As in `s to ms`.
    pub units: String,
    /// Each with the text that replaces `bytes`.
    pub faults: Vec<(Fault, String)>,
}

/// The sites in the functions of a translation unit's main file.
pub fn find(words: &Words, source: &TranslationUnit) -> Vec<Site> {
    let scope = Scope::new(words, source);
    let mut finder =
        Finder { scope, result: None, statement: Span::default(), sites: BTreeMap::new() };
    for item in source.items() {
        if let Item::Function(function) = item
            && function.span.file == 0
        {
            finder.function(function);
        }
    }
    finder.sites.into_values().collect()
}

struct Finder<'a> {
    scope: Scope<'a>,
    /// The unit that the current function returns.
    result: Option<Unit>,
    statement: Span,
    /// A macro may expand one argument several times.
    sites: BTreeMap<Span, Site>,
}

impl Finder<'_> {
    fn function(&mut self, function: &Function) {
        let Some(name) = function.declarator.name.map(|it| it.name) else { return };
        self.result = self.scope.slot(name, 0);
        let parameters = function.parameters().iter().zip(1..);
        self.scope.locals = parameters
            .filter_map(|(it, slot)| Some((it.declarator.name?.name, self.scope.slot(name, slot))))
            .collect();
        self.block(&self.scope.source.parse_body(function).statements);
    }

    fn block<'s>(&mut self, statements: impl IntoIterator<Item = &'s Stmt>) {
        let outer = self.scope.locals.len();
        statements.into_iter().for_each(|statement| self.statement(statement));
        self.scope.locals.truncate(outer);
    }

    fn statement(&mut self, statement: &Stmt) {
        match statement {
            Stmt::Expr(expr) => self.whole(expr, expr.span, None),
            Stmt::Return(Some(expr), span) => self.whole(expr, *span, self.result.clone()),
            Stmt::Declaration(it) => Declared::all(it).for_each(|local| self.local(local)),
            Stmt::Block(statements) => self.block(statements),
            Stmt::Alternatives(branches) => {
                branches.iter().flatten().for_each(|statement| self.statement(statement));
            }
            Stmt::If { arms, otherwise } => {
                arms.iter().for_each(|(condition, _)| self.whole(condition, condition.span, None));
                self.block(arms.iter().map(|arm| &arm.1).chain(otherwise.as_deref()));
            }
            Stmt::While(head, body)
            | Stmt::DoWhile(body, head)
            | Stmt::MacroLoop(head, body)
            | Stmt::Switch(head, body) => {
                self.whole(head, head.span, None);
                self.statement(body);
            }
            Stmt::For(it) => {
                self.block([&it.init, &it.body]);
                it.condition.iter().chain(&it.step).for_each(|it| self.whole(it, it.span, None));
            }
            _ => {}
        }
    }

    fn local(&mut self, local: Declared) {
        let unit = self.scope.declared(local, NameKind::Variable);
        if let Some(Initializer::Expr(value)) = local.initializer {
            self.whole(value, local.declarator.span.cover(value.span), unit.clone());
        }
        self.scope.locals.extend(local.name().map(|name| (name, unit)));
    }

    fn whole(&mut self, expr: &Expr, statement: Span, expected: Option<Unit>) {
        self.statement = statement;
        self.expression(expr, expected.as_ref());
    }

    fn expression(&mut self, expr: &Expr, expected: Option<&Unit>) {
        if let Some(site) = expected.and_then(|unit| self.site(expr, unit)) {
            self.sites.insert(expr.span, site);
            return;
        }
        match &expr.kind {
            ExprKind::Paren(inner)
            | ExprKind::Cast(_, inner)
            | ExprKind::Unary(UnaryOp::Negate, inner)
            | ExprKind::Macro { expansion: inner, .. }
            | ExprKind::MacroArgument { expr: inner, .. } => self.expression(inner, expected),
            ExprKind::Unary(_, inner) => self.expression(inner, None),
            ExprKind::Binary(op, left, right) => self.binary(*op, [left, right], expected),
            ExprKind::Assign(None | Some(BinaryOp::Add | BinaryOp::Subtract), target, value) => {
                self.expression(value, self.scope.unit(target).as_ref());
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                self.expression(condition, None);
                then.iter().chain([otherwise]).for_each(|arm| self.expression(arm, expected));
            }
            ExprKind::Comma(parts) => parts.iter().for_each(|part| self.expression(part, None)),
            ExprKind::Call { callee, arguments } => {
                for (argument, slot) in arguments.iter().zip(1..) {
                    let unit = callee_name(callee).and_then(|name| self.scope.slot(name, slot));
                    self.expression(argument, unit.as_ref());
                }
            }
            _ => {}
        }
    }

    fn binary(&mut self, op: BinaryOp, [left, right]: [&Expr; 2], expected: Option<&Unit>) {
        use BinaryOp::*;
        for (side, other) in [(left, right), (right, left)] {
            let unit = match op {
                Add | Subtract => self.scope.unit(other).or(expected.cloned()),
                Less | Greater | LessEqual | GreaterEqual | Equal | NotEqual => {
                    self.scope.unit(other)
                }
                _ => None,
            };
            self.expression(side, unit.as_ref());
        }
    }

    fn site(&self, expr: &Expr, to: &Unit) -> Option<Site> {
        let conversion = Conversion::read(expr, &self.scope)?;
        let from = self.scope.unit(conversion.operand)?;
        let quotient = from.div(to).filter(|it| it.is_dimensionless() && !it.is_one())?;
        let file = &self.scope.source.files()[0];
        let fits = (conversion.factor / quotient.scale() - 1.0).abs() < TOLERANCE;
        let faults = fits.then(|| conversion.faults(expr.span, file.text()));
        let statement = expr.span.cover(self.statement);
        let table = &self.scope.words.table;
        Some(Site {
            faults: faults.filter(|faults| !faults.is_empty())?,
            file: file.path().to_string(),
            bytes: expr.span.range(),
            lines: file.line_index(statement.start) + 1..=file.line_index(statement.end) + 1,
            units: format!("{} to {}", table.display(&from), table.display(to)),
        })
    }
}
