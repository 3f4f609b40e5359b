//! Runs what stands between `begin` and `end`.

use std::cell::RefCell;
use std::rc::Rc;

use unitlint_facts::Span;

use super::{Frame, Machine};
use crate::fault::{Outcome, fail};
use crate::program::{Block, Statement};
use crate::value::Value;

impl Machine<'_> {
    pub(super) fn block(
        &mut self,
        block: &Block,
        span: Span,
        frame: &mut Frame<'_>,
    ) -> Outcome<Value> {
        for &(slot, outer) in &block.variables {
            let first = outer.map_or(Value::Unset, |outer| frame.read(outer));
            frame.slots[slot] = Value::Shared(Rc::new(RefCell::new(first)));
        }
        match self.statements(&block.statements, frame)? {
            None if block.returns_value => {
                self.placed(span, |_| fail("this block ends without returning a value"))
            }
            returned => Ok(returned.unwrap_or(Value::Void)),
        }
    }

    /// Gives the value of the first `return` that is reached.
    fn statements(&mut self, all: &[Statement], frame: &mut Frame<'_>) -> Outcome<Option<Value>> {
        let mut outcomes = all.iter().map(|statement| self.statement(statement, frame));
        outcomes.find_map(Result::transpose).transpose()
    }

    fn statement(
        &mut self,
        statement: &Statement,
        frame: &mut Frame<'_>,
    ) -> Outcome<Option<Value>> {
        let mut returned = None;
        match statement {
            Statement::Assign(pattern, value) => self.bind(pattern, value, true, frame)?,
            Statement::Run(call) => _ = self.evaluate(call, frame)?,
            Statement::Return(None) => returned = Some(Value::Void),
            Statement::Return(Some(value)) => returned = Some(self.evaluate(value, frame)?),
            Statement::If(arms) => {
                for (condition, body) in arms {
                    if condition.as_ref().map_or(Ok(true), |it| self.holds(it, frame))? {
                        return self.statements(body, frame);
                    }
                }
            }
            Statement::While(condition, body) => {
                while returned.is_none() && self.holds(condition, frame)? {
                    returned = self.statements(body, frame)?;
                }
            }
            Statement::For(pattern, list, body) => {
                for item in self.items(list, frame)?.iter() {
                    self.placed(list.span, |_| frame.bind(pattern, item, false))?;
                    if let Some(value) = self.statements(body, frame)? {
                        return Ok(Some(value));
                    }
                }
            }
        }
        Ok(returned)
    }
}
