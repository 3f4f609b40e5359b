//! Blocks of statements. A variable keeps one type throughout its block.

use unitlint_facts::Span;

use super::{Checker, Expectation, Language};
use crate::syntax::{Name, Pattern, Statement, TermId};
use crate::types::{Type, VOID};

#[derive(Default)]
struct Block {
    variables: Vec<Name>,
    /// The first value returned.
    result: Option<(Type, Span)>,
}

impl<L: Language> Checker<'_, L> {
    pub(super) fn block(&mut self, statements: &[Statement], assigned: &[Name]) -> Type {
        let mut block = Block::default();
        // A loop may read a variable above the line that assigns it.
        for name in assigned {
            if !self.is_defined(name) {
                self.variable(name, &mut block);
            }
        }
        self.statements(statements, &mut block);
        block.variables.iter().for_each(|name| self.release(name));
        block.result.map_or_else(|| Type::applied(VOID, []), |(ty, _)| ty)
    }

    /// The type of an assigned name, which is new to the block unless it is a local one.
    fn variable(&mut self, name: &Name, block: &mut Block) -> Type {
        if self.local(&name.text).is_none() {
            let ty = self.cx.types.fresh();
            self.bind(name, ty);
            block.variables.push(name.clone());
        }
        self.name(name.clone())
    }

    fn statements(&mut self, statements: &[Statement], block: &mut Block) {
        for statement in statements {
            match statement {
                Statement::Assign(pattern, value) => self.assign(pattern, *value, block),
                Statement::Run(call) => {
                    self.expect(*call, &Type::applied(VOID, []), Expectation::Needs("a statement"));
                }
                Statement::Return(value, span) => self.leave_block(*value, *span, block),
                Statement::If(arms) => {
                    for (condition, body) in arms {
                        condition.iter().for_each(|&condition| self.condition(condition));
                        self.statements(body, block);
                    }
                }
                Statement::While(condition, body) => {
                    self.condition(*condition);
                    self.statements(body, block);
                }
                Statement::For(pattern, list, body) => {
                    self.bind_elements(pattern, *list);
                    self.statements(body, block);
                    self.unbind(pattern);
                }
            }
        }
    }

    fn assign(&mut self, pattern: &Pattern, value: TermId, block: &mut Block) {
        let found = self.infer(value);
        let ty = self.shape(pattern, &mut |checker, name| checker.variable(name, block));
        self.require(self.terms.span(value), &found, &ty, Expectation::Like(pattern.span()));
    }

    fn leave_block(&mut self, value: Option<TermId>, statement: Span, block: &mut Block) {
        let (found, span) = match value {
            Some(value) => (self.infer(value), self.terms.span(value)),
            None => (Type::applied(VOID, []), statement),
        };
        match &block.result {
            Some((ty, first)) => _ = self.require(span, &found, ty, Expectation::Like(*first)),
            None => block.result = Some((found, span)),
        }
    }
}
