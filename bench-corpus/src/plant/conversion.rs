//! Recognises an operand that constants rescale, and writes it wrongly.

use std::fmt;

use unitlint_c_syntax::Span;
use unitlint_c_syntax::ast::{BinaryOp, Expr, ExprKind};

use super::stated::{Scope, callee_name};

/// A constant that is defined through more constants than this is taken to be circular.
const DEEPEST_CONSTANT: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    Drop,
    Invert,
    Mistype,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["dropped", "inverted", "mistyped"][*self as usize])
    }
}

pub struct Conversion<'e> {
    pub operand: &'e Expr,
    pub factor: f64,
    /// Empty where a macro or function hides them.
    steps: Vec<(BinaryOp, &'e Expr)>,
}

impl<'e> Conversion<'e> {
    pub fn read(expr: &'e Expr, scope: &Scope) -> Option<Conversion<'e>> {
        let hidden = |operand, factor| Some(Conversion { operand, factor, steps: Vec::new() });
        match &expr.kind {
            ExprKind::Binary(BinaryOp::Multiply | BinaryOp::Divide, ..) => product(expr, scope),
            ExprKind::Binary(op @ (BinaryOp::ShiftLeft | BinaryOp::ShiftRight), operand, count) => {
                let sign = if *op == BinaryOp::ShiftLeft { 1.0 } else { -1.0 };
                let factor = (sign * value(count, scope, 0)?).exp2();
                Some(Conversion { operand, factor, steps: vec![(*op, count)] })
            }
            ExprKind::Call { callee, arguments } if arguments.len() == 1 => {
                hidden(&arguments[0], named_factor(callee_name(callee)?.as_str(), scope)?)
            }
            ExprKind::Macro { expansion, .. } => {
                let inner = Conversion::read(bare(expansion), scope)?;
                let ExprKind::MacroArgument { expr: argument, .. } = &bare(inner.operand).kind
                else {
                    return None;
                };
                hidden(argument, inner.factor)
            }
            _ => None,
        }
    }

    /// What to write in place of `whole` for each fault. Empty if a macro wrote some of it.
    pub fn faults(&self, whole: Span, text: &str) -> Vec<(Fault, String)> {
        if !self.is_written_out(whole) {
            return Vec::new();
        }
        let operand = &text[self.operand.span.range()];
        if self.steps.is_empty() {
            return vec![(Fault::Drop, format!("({operand})"))];
        }
        let written = |inverted: bool, typo: Option<(usize, String)>| {
            let steps = self.steps.iter().enumerate().map(|(index, (op, constant))| {
                let typo = typo.as_ref().filter(|it| it.0 == index).map(|it| it.1.as_str());
                let constant = typo.unwrap_or(&text[constant.span.range()]);
                format!(" {} {constant}", symbol(*op, inverted))
            });
            operand.to_owned() + &steps.collect::<String>()
        };
        let mut faults = vec![(Fault::Drop, operand.into()), (Fault::Invert, written(true, None))];
        let mut steps = self.steps.iter().enumerate();
        let typo = steps.find_map(|(index, (op, it))| Some((index, mistype(*op, it)?)));
        faults.extend(typo.map(|typo| (Fault::Mistype, written(false, Some(typo)))));
        faults
    }

    fn is_written_out(&self, whole: Span) -> bool {
        let mut parts: Vec<_> = self.steps.iter().map(|(_, it)| it.span).collect();
        parts.push(self.operand.span);
        parts.sort();
        let is_inside = |it: &Span| it.file == 0 && whole.start <= it.start && it.end <= whole.end;
        whole.file == 0
            && parts.iter().all(|part| is_inside(part) && *part != whole)
            && parts.windows(2).all(|pair| pair[0].end < pair[1].start)
    }
}

/// One operand, multiplied and divided by constants.
fn product<'e>(expr: &'e Expr, scope: &Scope) -> Option<Conversion<'e>> {
    let (mut waiting, mut steps) = (vec![(BinaryOp::Multiply, expr)], Vec::new());
    let (mut operand, mut factor) = (None, 1.0);
    while let Some((op, part)) = waiting.pop() {
        if let ExprKind::Binary(inner @ (BinaryOp::Multiply | BinaryOp::Divide), left, right) =
            &part.kind
        {
            waiting.extend([(*inner, &**right), (op, left)]);
        } else if let Some(value) = value(part, scope, 0) {
            factor *= if op == BinaryOp::Divide { value.recip() } else { value };
            steps.push((op, part));
        } else if op == BinaryOp::Divide || operand.replace(part).is_some() {
            return None;
        }
    }
    Some(Conversion { operand: operand?, factor, steps })
}

fn value(expr: &Expr, scope: &Scope, depth: usize) -> Option<f64> {
    let of = |inner| (depth < DEEPEST_CONSTANT).then(|| value(inner, scope, depth + 1))?;
    match &bare(expr).kind {
        ExprKind::Number(number) => Some(number.value),
        ExprKind::Name(name) if name.as_str() == "M_PI" => Some(std::f64::consts::PI),
        ExprKind::Name(name) => match scope.initial_value(*name) {
            Some(initial) => of(initial),
            None => named_factor(name.as_str(), scope),
        },
        ExprKind::Macro { expansion: inner, .. } | ExprKind::MacroArgument { expr: inner, .. } => {
            of(inner)
        }
        ExprKind::Binary(BinaryOp::Multiply, left, right) => Some(of(left)? * of(right)?),
        ExprKind::Binary(BinaryOp::Divide, left, right) => Some(of(left)? / of(right)?),
        ExprKind::Binary(BinaryOp::ShiftLeft, left, right) => Some(of(left)? * of(right)?.exp2()),
        _ => None,
    }
}

fn named_factor(name: &str, scope: &Scope) -> Option<f64> {
    let conversion = scope.words.vocabulary.conversion(name)?;
    let quotient = conversion.from.div(&conversion.to)?;
    quotient.is_dimensionless().then(|| quotient.scale())
}

fn bare(mut expr: &Expr) -> &Expr {
    while let ExprKind::Paren(inner) | ExprKind::Cast(_, inner) = &expr.kind {
        expr = inner;
    }
    expr
}

fn symbol(op: BinaryOp, inverted: bool) -> &'static str {
    match (op, inverted) {
        (BinaryOp::Multiply, false) | (BinaryOp::Divide, true) => "*",
        (BinaryOp::Multiply, true) | (BinaryOp::Divide, false) => "/",
        (BinaryOp::ShiftLeft, false) | (BinaryOp::ShiftRight, true) => "<<",
        _ => ">>",
    }
}

/// A literal with one zero too few or too many, or a shift by one place too many.
fn mistype(op: BinaryOp, constant: &Expr) -> Option<String> {
    let ExprKind::Number(number) = &constant.kind else { return None };
    let wrong = match op {
        BinaryOp::ShiftLeft | BinaryOp::ShiftRight => number.value + 1.0,
        _ if number.value % 100.0 == 0.0 => number.value / 10.0,
        _ => format!("{:.12e}", number.value * 10.0).parse().ok()?,
    };
    Some(if number.is_integer { format!("{wrong}") } else { format!("{wrong:?}") })
}
