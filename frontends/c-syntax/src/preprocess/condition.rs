//! Evaluates the condition of an `#if`, and says how certain the answer is.

use super::Preprocessor;
use super::table::{Binding, Certainty};
use crate::ast::BinaryOp;
use crate::lex::{Branch, Condition, KNOWN, SelfDefining};
use crate::token::{Kind, Token};
use crate::{Name, limits, number};

/// The value when nothing is defined from outside.
#[derive(Clone, Copy)]
pub(super) struct Value {
    number: i64,
    pub certainty: Certainty,
}

impl Value {
    pub const TRUE: Value = Value::new(1, Certainty::Fixed);
    const UNKNOWN: Value = Value::new(0, Certainty::Guessed);

    const fn new(number: i64, certainty: Certainty) -> Value {
        Value { number, certainty }
    }

    pub fn is_true(self) -> bool {
        self.number != 0
    }

    fn at_most(self, certainty: Certainty) -> Value {
        Value::new(self.number, self.certainty.min(certainty))
    }
}

/// What any C compiler defines, or never does.
fn predefined(name: Name) -> Option<Value> {
    match name.as_str() {
        "__cplusplus" | "c_plusplus" | "__OBJC__" | "__ASSEMBLER__" | "__ASSEMBLY__" => {
            Some(Value::new(0, Certainty::Fixed))
        }
        "__LINE__" | "__FILE__" | "__DATE__" | "__TIME__" => Some(Value::TRUE),
        "__STDC__" | "__STDC_HOSTED__" => Some(Value::new(1, Certainty::Project)),
        "__STDC_VERSION__" => Some(Value::new(201_710, Certainty::Guessed)),
        _ => None,
    }
}

impl Preprocessor<'_> {
    pub(super) fn evaluate(&mut self, branch: &Branch) -> Value {
        let mut value = match &branch.condition {
            Condition::Always => Value::TRUE,
            &Condition::Defined { name, is_negated } => {
                let value = self
                    .guard_state(name, branch.self_defining)
                    .unwrap_or_else(|| self.is_defined(name));
                Value::new(i64::from(value.is_true() != is_negated), value.certainty)
            }
            Condition::Expression(tokens) => {
                self.evaluate_expression(tokens).unwrap_or(Value::UNKNOWN)
            }
        };
        if self.is_configured && value.certainty == Certainty::Project {
            value.certainty = Certainty::Fixed;
        }
        value
    }

    /// Whether the macro of a guard or default counts as defined, where that leaves one branch.
    fn guard_state(&self, name: Name, role: Option<SelfDefining>) -> Option<Value> {
        let role =
            role.filter(|_| self.table.get(name) != Binding::UNSEEN || predefined(name).is_none())?;
        let binding = self.table.get(name);
        let is_guard = role == SelfDefining::Guard;
        let is_defined = match binding.definition {
            None => false,
            Some(_) if self.includers.is_empty() => return None,
            Some(id) if is_guard && id.file == self.cursor.file.number() => {
                self.is_guard_closed(binding)
            }
            Some(_) if binding.certainty > Certainty::Guessed => true,
            // Another file has the same guard, and was read only under an undecided condition.
            Some(_) if is_guard && !binding.is_defined_by_default => false,
            Some(_) => return None,
        };
        Some(Value::new(i64::from(is_defined), Certainty::Fixed))
    }

    /// A header so far read only under a condition is read once more if it is included under none.
    pub(super) fn is_guard_closed(&self, guard: Binding) -> bool {
        guard.is_defined_by_default || self.is_conditional()
    }

    fn is_defined(&self, name: Name) -> Value {
        let binding = self.table.get(name);
        match predefined(name) {
            Some(value) if binding == Binding::UNSEEN => {
                Value::new(i64::from(value.is_true()), value.certainty)
            }
            _ => {
                Value::new(i64::from(binding.is_defined_by_default), self.certainty(name, binding))
            }
        }
    }

    fn evaluate_expression(&mut self, tokens: &[Token]) -> Option<Value> {
        let expanded = self.expand_directive(tokens, true)?;
        let tokens = self.with_certainties(&expanded);
        self.expander.recycle(expanded);
        let mut evaluator = Evaluator { preprocessor: self, rest: &tokens, depth: 0 };
        evaluator.conditional().filter(|_| evaluator.rest.is_empty())
    }

    /// Pairs each token with the certainty of the least certain macro that made it.
    fn with_certainties(&self, expanded: &[Token]) -> Vec<(Token, Certainty)> {
        let mut tokens = Vec::with_capacity(expanded.len());
        let mut outer = Vec::new();
        let mut certainty = Certainty::Fixed;
        for &token in expanded {
            match token.kind {
                Kind::RegionStart => {
                    outer.push(certainty);
                    let (id, _) = self.expander.origins[token.value as usize];
                    let binding = self.table.get(self.definition(id).name);
                    let own = if binding.varies { Certainty::Guessed } else { binding.certainty };
                    certainty = certainty.min(own);
                }
                Kind::RegionEnd => certainty = outer.pop().unwrap_or(certainty),
                _ => tokens.push((token, certainty)),
            }
        }
        tokens
    }
}

struct Evaluator<'a> {
    preprocessor: &'a Preprocessor<'a>,
    rest: &'a [(Token, Certainty)],
    depth: usize,
}

impl Evaluator<'_> {
    fn next(&mut self) -> Option<(Token, Certainty)> {
        self.rest.split_off_first().copied()
    }

    fn eat(&mut self, kind: Kind) -> bool {
        self.rest.first().is_some_and(|(token, _)| token.kind == kind) && self.next().is_some()
    }

    fn nested(&mut self, rule: fn(&mut Self) -> Option<Value>) -> Option<Value> {
        self.depth += 1;
        let value = if self.depth < limits::NESTING { rule(self) } else { None };
        self.depth -= 1;
        value
    }

    fn conditional(&mut self) -> Option<Value> {
        let condition = self.binary(1)?;
        if !self.eat(Kind::Question) {
            return Some(condition);
        }
        let then = self.nested(Self::conditional)?;
        self.eat(Kind::Colon).then_some(())?;
        let otherwise = self.nested(Self::conditional)?;
        Some(if condition.is_true() { then } else { otherwise }.at_most(condition.certainty))
    }

    fn binary(&mut self, least_precedence: u8) -> Option<Value> {
        let mut left = self.nested(Self::unary)?;
        while let Some((operator, precedence)) =
            self.rest.first().and_then(|(token, _)| token.kind.binary_operator())
            && precedence >= least_precedence
        {
            self.next();
            left = apply(operator, left, self.binary(precedence + 1)?);
        }
        Some(left)
    }

    fn unary(&mut self) -> Option<Value> {
        let (token, certainty) = self.next()?;
        let text = self.preprocessor.output.text(&token);
        let value = match token.kind {
            Kind::Plus | Kind::Minus | Kind::Bang | Kind::Tilde => {
                let operand = self.nested(Self::unary)?;
                let number = match token.kind {
                    Kind::Minus => operand.number.wrapping_neg(),
                    Kind::Bang => i64::from(!operand.is_true()),
                    Kind::Tilde => !operand.number,
                    _ => operand.number,
                };
                Value::new(number, operand.certainty)
            }
            Kind::LeftParen => self.conditional().filter(|_| self.eat(Kind::RightParen))?,
            Kind::Number => Value::new(number::parse(text)?.value as i64, Certainty::Fixed),
            Kind::Character => match text.as_bytes() {
                &[_, character, _] => Value::new(i64::from(character), Certainty::Fixed),
                _ => Value::UNKNOWN,
            },
            _ if token.is_named(KNOWN.defined) => self.defined()?,
            kind if kind.is_word() => self.unexpanded(token.name())?,
            _ => return None,
        };
        Some(value.at_most(certainty))
    }

    fn defined(&mut self) -> Option<Value> {
        let is_bracketed = self.eat(Kind::LeftParen);
        let (name, _) = self.next().filter(|(token, _)| token.kind.is_word())?;
        (!is_bracketed || self.eat(Kind::RightParen))
            .then(|| self.preprocessor.is_defined(name.name()))
    }

    /// A name that is no macro, with any arguments, as in `__has_include(<x.h>)`.
    fn unexpanded(&mut self, name: Name) -> Option<Value> {
        if self.eat(Kind::LeftParen) {
            let mut depth = 1;
            while depth > 0 {
                depth += self.next()?.0.kind.depth_change();
            }
            return Some(Value::UNKNOWN);
        }
        let binding = self.preprocessor.table.get(name);
        Some(match name.as_str() {
            "true" => Value::TRUE,
            "false" => Value::new(0, Certainty::Fixed),
            _ => predefined(name)
                .unwrap_or(Value::new(0, self.preprocessor.certainty(name, binding))),
        })
    }
}

fn apply(operator: BinaryOp, left: Value, right: Value) -> Value {
    let (a, b) = (left.number, right.number);
    let number = match operator {
        BinaryOp::And | BinaryOp::Or => {
            // One operand is enough to settle these, however little is known of the other.
            let settling = operator == BinaryOp::Or;
            let settlers =
                [left, right].into_iter().filter(|operand| operand.is_true() == settling);
            match settlers.map(|operand| operand.certainty).max() {
                Some(certainty) => return Value::new(i64::from(settling), certainty),
                None => i64::from(!settling),
            }
        }
        BinaryOp::Multiply => a.wrapping_mul(b),
        BinaryOp::Divide => a.checked_div(b).unwrap_or(0),
        BinaryOp::Remainder => a.checked_rem(b).unwrap_or(0),
        BinaryOp::Add => a.wrapping_add(b),
        BinaryOp::Subtract => a.wrapping_sub(b),
        BinaryOp::ShiftLeft => a.wrapping_shl(b as u32),
        BinaryOp::ShiftRight => a.wrapping_shr(b as u32),
        BinaryOp::Less => i64::from(a < b),
        BinaryOp::Greater => i64::from(a > b),
        BinaryOp::LessEqual => i64::from(a <= b),
        BinaryOp::GreaterEqual => i64::from(a >= b),
        BinaryOp::Equal => i64::from(a == b),
        BinaryOp::NotEqual => i64::from(a != b),
        BinaryOp::BitAnd => a & b,
        BinaryOp::BitXor => a ^ b,
        BinaryOp::BitOr => a | b,
    };
    Value::new(number, left.certainty.min(right.certainty))
}
