//! Blocks. What a block assigns is its own: an outer name of that spelling only gives the first value.

use rustc_hash::FxHashSet;
use unitlint_evaluator::program::{self, Block, Kind, Variable};

use super::Compiler;
use crate::infer::Language;
use crate::syntax::{Name, Statement};

#[derive(Default)]
struct OpenBlock {
    block: Block,
    names: Vec<Name>,
}

impl Compiler<'_, '_> {
    pub(super) fn block(&mut self, statements: &[Statement], assigned: &[Name]) -> Kind {
        let (mut open, mut seen) = (OpenBlock::default(), FxHashSet::default());
        for name in assigned.iter().filter(|name| seen.insert(&name.text)) {
            let outer = self.variable(&name.text);
            // As in the checker, a global name keeps its meaning up to the first assignment.
            if outer.is_some() || !self.checked.is_global(&name.text) {
                self.new_variable(name, outer, &mut open);
            }
        }
        let statements = self.statements(statements, &mut open);
        open.names.iter().for_each(|name| self.release(name));
        Kind::Block(Box::new(Block { statements, ..open.block }))
    }

    fn new_variable(
        &mut self,
        name: &Name,
        first: Option<Variable>,
        open: &mut OpenBlock,
    ) -> usize {
        open.names.push(name.clone());
        open.block.variables.push_mut((self.bind_name(name), first)).0
    }

    fn statements(&mut self, all: &[Statement], open: &mut OpenBlock) -> Vec<program::Statement> {
        all.iter().map(|statement| self.statement(statement, open)).collect()
    }

    fn statement(&mut self, statement: &Statement, open: &mut OpenBlock) -> program::Statement {
        match statement {
            Statement::Assign(pattern, value) => {
                let value = self.term(*value);
                let pattern = self.pattern(pattern, &mut |compiler, name| match compiler
                    .variable(&name.text)
                {
                    Some(Variable::Local(slot)) => slot,
                    _ => compiler.new_variable(name, None, open),
                });
                program::Statement::Assign(pattern, value)
            }
            Statement::Run(call) => program::Statement::Run(self.term(*call)),
            Statement::Return(value, _) => {
                open.block.returns_value |= value.is_some();
                program::Statement::Return(value.map(|value| self.term(value)))
            }
            Statement::If(arms) => {
                let arm = |(condition, body): &(Option<_>, Vec<_>)| {
                    (condition.map(|it| self.term(it)), self.statements(body, open))
                };
                program::Statement::If(arms.iter().map(arm).collect())
            }
            Statement::While(condition, body) => {
                program::Statement::While(self.term(*condition), self.statements(body, open))
            }
            Statement::For(pattern, list, body) => {
                let ((bound, list), body) =
                    (self.bound(pattern, *list), self.statements(body, open));
                self.unbind(pattern);
                program::Statement::For(bound, list, body)
            }
        }
    }
}
