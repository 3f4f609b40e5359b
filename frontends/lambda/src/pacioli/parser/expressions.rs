//! Lambdas and operators. An operator becomes a call of the library function that it stands for.

use unitlint_evaluator::program::Summary;
use unitlint_facts::Span;

use super::Parser;
use crate::pacioli::ast::{Connective, Leaf};
use crate::syntax::{Fault, Operation, Parsed, Pattern, Term, TermId, TokenKind};

const IMPLICATION: u8 = 2;
const COMPARISON: u8 = 4;
const SUM: u8 = 6;
/// Patterns are not looked for inside more parentheses than this.
const DEEPEST_PATTERN: i32 = 8;

enum Meaning {
    Function(&'static str),
    Connective(Connective),
    Tensor(Operation),
}

/// The level of an infix operator, loosest first, and its meaning.
fn infix(operator: &str) -> Option<(u8, Meaning)> {
    let (level, function) = match operator {
        "<=>" => (IMPLICATION, "equiv"),
        "==>" => return Some((IMPLICATION, Meaning::Connective(Connective::Implies))),
        "<==" => return Some((IMPLICATION, Meaning::Connective(Connective::Follows))),
        "and" => return Some((3, Meaning::Connective(Connective::And))),
        "or" => return Some((3, Meaning::Connective(Connective::Or))),
        "=" => (COMPARISON, "equal"),
        "!=" => (COMPARISON, "not_equal"),
        "~=" => (COMPARISON, "approx_equal"),
        "<" => (COMPARISON, "less"),
        "<=" => (COMPARISON, "less_eq"),
        ">" => (COMPARISON, "greater"),
        ">=" => (COMPARISON, "greater_eq"),
        "++" => (5, "append"),
        "+" => (SUM, "sum"),
        "-" => (SUM, "minus"),
        "%" => return Some((7, Meaning::Tensor(Operation::JoinKeys))),
        "⊗" => return Some((7, Meaning::Tensor(Operation::Kronecker))),
        "↓" => return Some((7, Meaning::Tensor(Operation::Project(Summary::Sum)))),
        "*" | ".*" => (8, "multiply"),
        "/" => (8, "divide"),
        "\\" => (8, "left_divide"),
        "'*'" => (8, "mmult"),
        "'/'" => (8, "right_division"),
        "'\\'" => (8, "left_division"),
        "'.*'" => (8, "scale"),
        "'*.'" => (8, "rscale"),
        "'./'" => (8, "lscale_down"),
        "'/.'" => (8, "scale_down"),
        "per" => (9, "dim_div"),
        _ => return None,
    };
    Some((level, Meaning::Function(function)))
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<TermId> {
        self.above(0)
    }

    /// An expression whose operators all bind more tightly than `level`.
    fn above(&mut self, level: u8) -> Parsed<TermId> {
        self.cursor.enter()?;
        let start = self.cursor.peek().span;
        let (mut left, mut previous) = (self.prefixed(level)?, None);
        while let Some((own, meaning)) = infix(self.cursor.peek().text).filter(|it| it.0 > level) {
            let operator = self.cursor.advance();
            if previous.replace(own) == Some(own) && matches!(own, IMPLICATION | COMPARISON) {
                let message = format!("`{}` does not chain; add parentheses", operator.text);
                return Err(Fault::syntax(operator.span, message));
            }
            let operands = [left, self.above(own)?];
            left = match meaning {
                Meaning::Function(name) => self.operator(name, operator.span, &operands, start),
                Meaning::Connective(it) => {
                    let function =
                        self.file.terms.add(Term::Leaf(Leaf::Connective(it)), operator.span);
                    self.add(Term::Call(function, operands.into()), start)
                }
                Meaning::Tensor(it) => self.add(Term::Tensor(it, operands.into()), start),
            };
        }
        self.cursor.leave(left)
    }

    pub(super) fn operator(
        &mut self,
        function: &'static str,
        symbol: Span,
        operands: &[TermId],
        start: Span,
    ) -> TermId {
        let function = self.file.terms.add(Term::Leaf(Leaf::Operator(function)), symbol);
        self.add(Term::Call(function, operands.to_vec()), start)
    }

    fn prefixed(&mut self, level: u8) -> Parsed<TermId> {
        let start = self.cursor.peek().span;
        if self.cursor.eat("-") {
            let operand = self.above(level.max(SUM))?;
            return Ok(self.operator("negative", start, &[operand], start));
        }
        if self.cursor.is_at("(") && self.is_pattern_before(&["->", "→"]) {
            let parameters = self.pattern()?;
            self.eat_arrow();
            let body = self.expression()?;
            return Ok(self.add(Term::Lambda(parameters, body), start));
        }
        let mut term = self.operand()?;
        loop {
            term = match self.cursor.peek().text {
                "(" => {
                    let arguments = self.enclosed(["(", ")"], Self::expression)?;
                    self.add(Term::Call(term, arguments), start)
                }
                "^" | "'^'" => self.raised(term, start)?,
                _ => return Ok(term),
            };
        }
    }

    fn raised(&mut self, base: TermId, start: Span) -> Parsed<TermId> {
        const WANTED: &str = "a whole number (`expt` takes any other exponent)";
        let caret = self.cursor.advance();
        if caret.text == "'^'" {
            let power = self.cursor.integer(WANTED)?;
            return Ok(self.add(Term::MatrixPower(base, power.into()), start));
        }
        let postfix = [("T", "transpose"), ("R", "reciprocal"), ("D", "dim_inv")];
        if let Some((_, function)) = postfix.iter().find(|(letter, _)| self.cursor.eat(letter)) {
            return Ok(self.operator(function, self.cursor.since(caret.span), &[base], start));
        }
        Ok(match self.cursor.integer(WANTED)? {
            0 => self.operator("unit", self.cursor.since(caret.span), &[base], start),
            power => self.add(Term::Power(base, power.into()), start),
        })
    }

    /// Whether a pattern comes next, and then one of `symbols`.
    pub(super) fn is_pattern_before(&self, symbols: &[&str]) -> bool {
        let (mut depth, mut distance) = (0, 0);
        loop {
            let token = self.cursor.ahead(distance);
            distance += 1;
            match token.text {
                "(" if depth < DEEPEST_PATTERN => depth += 1,
                ")" if depth > 0 => depth -= 1,
                "," if depth > 0 => {}
                _ if token.kind == TokenKind::Name => {}
                _ => return false,
            }
            if depth == 0 {
                return symbols.contains(&self.cursor.ahead(distance).text);
            }
        }
    }

    pub(super) fn pattern(&mut self) -> Parsed<Pattern> {
        let start = self.cursor.peek().span;
        if self.cursor.eat("_") {
            return Ok(Pattern::Ignore(start));
        }
        if !self.cursor.is_at("(") {
            return self.name().map(Pattern::Name);
        }
        self.cursor.enter()?;
        let parts = self.enclosed(["(", ")"], Self::pattern)?;
        self.cursor.leave(Pattern::Tuple(parts, self.cursor.since(start)))
    }

    /// What follows a defined name: `= E` or `(parameters) = E`.
    pub(super) fn bound_value(&mut self, name: Span) -> Parsed<TermId> {
        let parameters = self.cursor.is_at("(").then(|| self.pattern()).transpose()?;
        self.cursor.expect("=")?;
        let value = self.expression()?;
        Ok(parameters.map_or(value, |parameters| self.add(Term::Lambda(parameters, value), name)))
    }
}
