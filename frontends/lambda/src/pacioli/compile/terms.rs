//! Turns terms into expressions, and gives each local name a slot.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use unitlint_evaluator::program::{self, Expression, Function, Kind, Variable};
use unitlint_facts::Span;

use super::{Compiler, call, primitive, unusable};
use crate::infer::Language;
use crate::pacioli::ast::{Connective, Leaf};
use crate::pacioli::scope;
use crate::syntax::{Clause, Name, Operation, Pattern, Term, TermId, Terms};

/// The variables of one function.
#[derive(Default)]
pub(super) struct Locals {
    /// The innermost binding of each name comes last.
    names: FxHashMap<SmolStr, Vec<usize>>,
    slots: usize,
    captures: Vec<Variable>,
}

impl<'a> Compiler<'_, 'a> {
    fn terms(&self) -> &'a Terms<Leaf> {
        &self.checked.scopes.loaded.modules[self.checked.module].file.terms
    }

    pub(super) fn function(&mut self, parameter: Option<&Pattern>, body: TermId) -> Function {
        self.functions.push(Locals::default());
        let parameter = parameter.map_or(program::Pattern::Tuple(Vec::new()), |it| self.bind(it));
        let body = self.term(body);
        let Locals { slots, captures, .. } = self.functions.pop().unwrap_or_default();
        Function { parameter, slots, captures, body }
    }

    fn locals(&mut self) -> &mut Locals {
        self.functions.last_mut().expect("a term is compiled inside a function")
    }

    fn new_slot(&mut self) -> usize {
        self.locals().slots += 1;
        self.locals().slots - 1
    }

    pub(super) fn bind_name(&mut self, name: &Name) -> usize {
        let slot = self.new_slot();
        self.locals().names.entry(name.text.clone()).or_default().push(slot);
        slot
    }

    pub(super) fn release(&mut self, name: &Name) {
        self.locals().names.get_mut(&name.text).and_then(Vec::pop);
    }

    /// A pattern, given the slot of each of its names.
    pub(super) fn pattern(
        &mut self,
        pattern: &Pattern,
        slot: &mut impl FnMut(&mut Self, &Name) -> usize,
    ) -> program::Pattern {
        match pattern {
            Pattern::Ignore(_) => program::Pattern::Ignore,
            Pattern::Name(name) => program::Pattern::Slot(slot(self, name)),
            Pattern::Tuple(parts, _) => {
                program::Pattern::Tuple(parts.iter().map(|it| self.pattern(it, slot)).collect())
            }
        }
    }

    pub(super) fn bind(&mut self, pattern: &Pattern) -> program::Pattern {
        self.pattern(pattern, &mut Self::bind_name)
    }

    pub(super) fn unbind(&mut self, pattern: &Pattern) {
        pattern.names().into_iter().for_each(|name| self.release(name));
    }

    /// A local name. Each function between its binding and here captures it.
    pub(super) fn variable(&mut self, name: &str) -> Option<Variable> {
        let mut inward = self.functions.iter().enumerate().rev();
        let (owner, slot) = inward.find_map(|(at, it)| Some((at, *it.names.get(name)?.last()?)))?;
        Some(self.functions[owner + 1..].iter_mut().fold(Variable::Local(slot), |outer, inner| {
            let known = inner.captures.iter().position(|it| *it == outer);
            inner.captures.extend(known.is_none().then_some(outer));
            Variable::Captured(known.unwrap_or(inner.captures.len() - 1))
        }))
    }

    pub(super) fn term(&mut self, id: TermId) -> Expression {
        let span = self.terms().span(id);
        let kind = match self.terms().get(id) {
            Term::Leaf(leaf) => self.leaf(leaf, span),
            Term::Name(name) => self.variable(name).map_or_else(
                || {
                    self.value(self.checked.scopes.find(
                        self.checked.module,
                        scope::Kind::Value,
                        name,
                    ))
                },
                Kind::Variable,
            ),
            Term::Lambda(parameter, body) => {
                Kind::Lambda(Rc::new(self.function(Some(parameter), *body)))
            }
            Term::Call(function, arguments) => self.call(*function, arguments, span),
            Term::Let(bindings, body) => {
                let bound = bindings.iter().map(|it| self.bound(&it.pattern, it.value)).collect();
                let body = self.term(*body);
                bindings.iter().for_each(|binding| self.unbind(&binding.pattern));
                Kind::Let(bound, body.into())
            }
            Term::If(arms, otherwise) => {
                let arms = arms.iter().map(|arm| (self.term(arm.0), self.term(arm.1))).collect();
                Kind::If(arms, self.term(*otherwise).into())
            }
            Term::List(items) => Kind::List(self.all(items)),
            Term::Comprehension(item, clauses) => self.comprehension(*item, clauses),
            Term::Block(statements, assigned) => self.block(statements, assigned),
            Term::Power(base, power) => self.power("^", *base, power.to_integer(), span),
            Term::MatrixPower(base, power) => self.power("mexpt", *base, power.to_integer(), span),
            Term::Tensor(operation, operands) => self.operation(*operation, operands, span),
            Term::Apply(..) => unusable(),
        };
        Expression { kind, span }
    }

    fn all(&mut self, terms: &[TermId]) -> Vec<Expression> {
        terms.iter().map(|&term| self.term(term)).collect()
    }

    /// A pattern and its value, which does not see it.
    pub(super) fn bound(
        &mut self,
        pattern: &Pattern,
        value: TermId,
    ) -> (program::Pattern, Expression) {
        let value = self.term(value);
        (self.bind(pattern), value)
    }

    fn leaf(&mut self, leaf: &Leaf, span: Span) -> Kind {
        let literal = match leaf {
            Leaf::Operator(name) => return self.value(self.checked.scopes.operator(name)),
            Leaf::Number(number) => return Kind::Number(*number),
            Leaf::Boole(boole) => return Kind::Boole(*boole),
            Leaf::Hole => return call(primitive("_three_question_marks"), Vec::new(), span),
            Leaf::Connective(_) | Leaf::Known(_) => return unusable(),
            Leaf::SoleKey => return Kind::Literal(program::Literal::SoleKey.into()),
            Leaf::Text(text) => Kind::Text(text.clone()),
            Leaf::Key(index, key) => self.key(index, key),
            Leaf::Unit(ty) => self.ones(ty),
        };
        self.cached(literal, span)
    }

    fn call(&mut self, function: TermId, arguments: &[TermId], span: Span) -> Kind {
        match (self.terms().get(function), arguments) {
            (Term::Leaf(Leaf::Connective(connective)), &[left, right]) => {
                let (left, right) = (self.term(left), self.term(right));
                let boole = |value| Expression { kind: Kind::Boole(value), span };
                let (condition, then, otherwise) = match connective {
                    Connective::And => (left, right, boole(false)),
                    Connective::Or => (left, boole(true), right),
                    Connective::Implies => (left, right, boole(true)),
                    Connective::Follows => (right, left, boole(true)),
                };
                return Kind::If(vec![(condition, then)], otherwise.into());
            }
            (Term::Name(name), _) if self.variable(name).is_none() => {
                if let Some(operation) = self.checked.operation(name, arguments.len()) {
                    return self.operation(operation, arguments, span);
                }
                if let (&[entries], Some(zero)) = (arguments, self.zero_matrix(span)) {
                    return self.made_matrix(function, entries, zero, span);
                }
            }
            _ => {}
        }
        Kind::Call(self.term(function).into(), self.all(arguments))
    }

    /// `let list = entries in if list = [] then zero else make_matrix(list) end end`
    fn made_matrix(&mut self, function: TermId, entries: TermId, zero: Kind, span: Span) -> Kind {
        let (slot, at) = (self.new_slot(), |kind| Expression { kind, span });
        let list = || at(Kind::Variable(Variable::Local(slot)));
        let is_empty = at(call(primitive("equal"), vec![list(), at(Kind::List(Vec::new()))], span));
        let made = at(Kind::Call(self.term(function).into(), vec![list()]));
        let choice = at(Kind::If(vec![(is_empty, at(zero))], made.into()));
        Kind::Let(vec![(program::Pattern::Slot(slot), self.term(entries))], choice.into())
    }

    fn power(&mut self, function: &str, base: TermId, power: i64, span: Span) -> Kind {
        let power = Expression { kind: Kind::Number(power as f64), span };
        call(primitive(function), vec![self.term(base), power], span)
    }

    fn operation(&mut self, operation: Operation, operands: &[TermId], span: Span) -> Kind {
        match operation {
            Operation::JoinKeys => call(primitive("%"), self.all(operands), span),
            Operation::Kronecker => call(primitive("⊗"), self.all(operands), span),
            Operation::Project(summary) => {
                let selectors = operands[1..]
                    .iter()
                    .map(|&it| self.cx.output.text(self.terms().span(it)).into());
                let selectors = selectors.collect();
                Kind::Project(summary, self.term(operands[0]).into(), selectors)
            }
        }
    }

    fn comprehension(&mut self, item: TermId, clauses: &[Clause]) -> Kind {
        let compiled = clauses.iter().map(|clause| match clause {
            Clause::Generator(pattern, list) => {
                let (pattern, list) = self.bound(pattern, *list);
                program::Clause::Generator(pattern, list)
            }
            Clause::Binding(pattern, value) => {
                let (pattern, value) = self.bound(pattern, *value);
                program::Clause::Binding(pattern, value)
            }
            Clause::Filter(condition) => program::Clause::Filter(self.term(*condition)),
        });
        let (compiled, item) = (compiled.collect(), self.term(item));
        clauses.iter().filter_map(Clause::pattern).for_each(|pattern| self.unbind(pattern));
        Kind::Comprehension(item.into(), compiled)
    }
}
