//! Evaluates expressions.

mod literals;
mod statements;

use std::rc::Rc;

use smallvec::SmallVec;
use unitlint_facts::Span;

use crate::fault::{Outcome, exceed, fail, quote};
use crate::primitives::Caller;
use crate::primitives::tensors::project;
use crate::program::{Clause, Expression, Function, Kind, Pattern, Variable};
use crate::shape::KeySet;
use crate::state::State;
use crate::value::{Bundle, Closure, List, Value};

/// How many calls may wait for each other.
pub const MOST_CALLS: usize = 50_000;
pub const STACK_BYTES: usize = 256 << 20;
/// Room for the deepest term between two calls, and for printing the deepest value.
const SPARE_STACK_BYTES: usize = 48 << 20;

#[derive(Clone)]
enum Global {
    Waiting,
    Running,
    Done(Value),
}

pub struct Machine<'a> {
    state: State<'a>,
    /// The index sets that have been used.
    key_sets: Vec<Option<Rc<KeySet>>>,
    globals: Vec<Global>,
    calls: usize,
    stack_start: usize,
}

/// The variables of one call.
struct Frame<'f> {
    slots: SmallVec<[Value; 6]>,
    captured: &'f [Value],
}

impl Frame<'_> {
    fn holder(&self, variable: Variable) -> &Value {
        match variable {
            Variable::Local(slot) => &self.slots[slot],
            Variable::Captured(position) => &self.captured[position],
        }
    }

    fn read(&self, variable: Variable) -> Value {
        match self.holder(variable) {
            Value::Shared(shared) => shared.borrow().clone(),
            value => value.clone(),
        }
    }

    /// Gives the names of a pattern new values, or `assigns` the variables that they stand for.
    fn bind(&mut self, pattern: &Pattern, value: Value, assigns: bool) -> Outcome<()> {
        match pattern {
            Pattern::Ignore => {}
            Pattern::Slot(slot) => match &mut self.slots[*slot] {
                Value::Shared(shared) if assigns => _ = shared.replace(value),
                own => *own = value,
            },
            Pattern::Tuple(parts) => self.bind_parts(parts, value.tuple()?, assigns)?,
        }
        Ok(())
    }

    fn bind_parts(&mut self, parts: &[Pattern], values: &[Value], assigns: bool) -> Outcome<()> {
        if parts.len() != values.len() {
            return fail(format!(
                "this needs {} values, but is given {}",
                parts.len(),
                values.len()
            ));
        }
        parts
            .iter()
            .zip(values)
            .try_for_each(|(part, value)| self.bind(part, value.clone(), assigns))
    }
}

fn stack_address() -> usize {
    std::ptr::from_ref(&std::hint::black_box(0u8)).addr()
}

impl<'a> Caller<'a> for Machine<'a> {
    fn call(&mut self, function: &Value, arguments: &[Value]) -> Outcome<Value> {
        match function {
            Value::Closure(closure) => {
                self.enter(&closure.function, closure.captured.as_slice(), arguments)
            }
            Value::Primitive(primitive) => primitive.call(self, arguments),
            other => other.is_no("a function"),
        }
    }

    fn state(&mut self) -> &mut State<'a> {
        &mut self.state
    }
}

impl<'a> Machine<'a> {
    pub fn new(state: State<'a>) -> Self {
        let program = state.program;
        Machine {
            state,
            key_sets: vec![None; program.index_sets.len()],
            globals: vec![Global::Waiting; program.globals.len()],
            calls: 0,
            stack_start: stack_address(),
        }
    }

    pub fn print_value(&mut self, expression: &Function) -> Outcome<()> {
        let value = self.enter(expression, &[], &[])?;
        let event = self.placed(expression.body.span, |machine| machine.state.present(&value))?;
        self.state.emit(event)
    }

    /// Runs `work`, and lays its fault at `span`.
    #[inline]
    fn placed<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        work(self).map_err(|fault| fault.at(span, self.state.program))
    }

    fn enter(
        &mut self,
        function: &Function,
        captured: &[Value],
        arguments: &[Value],
    ) -> Outcome<Value> {
        if self.calls == MOST_CALLS {
            return exceed(format!(
                "calls are nested more than {MOST_CALLS} deep; the recursion may be endless"
            ));
        }
        self.check_stack()?;
        let mut frame =
            Frame { slots: smallvec::smallvec![Value::Unset; function.slots], captured };
        match &function.parameter {
            Pattern::Tuple(parts) => frame.bind_parts(parts, arguments, false)?,
            whole => frame.bind(whole, Value::of_tuple(arguments)?, false)?,
        }
        self.calls += 1;
        let result = self.evaluate(&function.body, &mut frame);
        self.calls -= 1;
        result
    }

    fn check_stack(&self) -> Outcome<()> {
        match self.stack_start.abs_diff(stack_address()) < STACK_BYTES - SPARE_STACK_BYTES {
            true => Ok(()),
            false => exceed("nested calls have used up the stack; the recursion may be endless"),
        }
    }

    fn global(&mut self, id: usize) -> Outcome<Value> {
        match &self.globals[id] {
            Global::Done(value) => return Ok(value.clone()),
            Global::Running => return fail("this value is needed to work out itself"),
            Global::Waiting => self.globals[id] = Global::Running,
        }
        let outcome = self.enter(&self.state.program.globals[id], &[], &[]);
        self.globals[id] = outcome.as_ref().map_or(Global::Waiting, |it| Global::Done(it.clone()));
        outcome
    }

    fn evaluate(&mut self, expression: &Expression, frame: &mut Frame<'_>) -> Outcome<Value> {
        let span = expression.span;
        match &expression.kind {
            Kind::Number(number) => Ok(Value::plain(*number)),
            Kind::Boole(boole) => Ok(Value::Boole(*boole)),
            Kind::Primitive(primitive) => Ok(Value::Primitive(*primitive)),
            Kind::Variable(variable) => match frame.read(*variable) {
                Value::Unset => self.unassigned(span),
                value => Ok(value),
            },
            Kind::Global(id) => self.placed(span, |machine| machine.global(*id)),
            Kind::Call(function, arguments) => self.apply(function, arguments, span, frame),
            Kind::If(arms, otherwise) => {
                for (condition, value) in arms {
                    if self.holds(condition, frame)? {
                        return self.evaluate(value, frame);
                    }
                }
                self.evaluate(otherwise, frame)
            }
            _ => self.evaluate_other(expression, frame),
        }
    }

    /// The rarer kinds are kept apart, so that a level of recursion takes little stack.
    #[inline(never)]
    fn evaluate_other(&mut self, expression: &Expression, frame: &mut Frame<'_>) -> Outcome<Value> {
        let made = match &expression.kind {
            Kind::Let(bindings, body) => {
                for (pattern, value) in bindings {
                    self.bind(pattern, value, false, frame)?;
                }
                return self.evaluate(body, frame);
            }
            Kind::Block(block) => return self.block(block, expression.span, frame),
            Kind::Comprehension(item, clauses) => {
                let mut list = List::default();
                return self
                    .comprehend(item, clauses, &mut list, frame)
                    .map(|()| Value::List(list));
            }
            Kind::List(items) => {
                let items = items.iter().map(|item| self.evaluate(item, frame));
                List::new(items.collect::<Outcome<_>>()?).map(Value::List)
            }
            Kind::Project(summary, operand, selectors) => {
                let operand = self.evaluate(operand, frame)?;
                project(&mut self.state.shapes, *summary, &operand, selectors)
            }
            Kind::Lambda(function) => {
                let captured = function.captures.iter().map(|&it| frame.holder(it).clone());
                let close = |captured| Rc::new(Closure { function: function.clone(), captured });
                Bundle::new(captured.collect()).map(|captured| Value::Closure(close(captured)))
            }
            Kind::Text(text) => Value::of_text(text.as_str()),
            Kind::Literal(literal) => self.literal(literal),
            Kind::Fail(message) => fail(message.as_str()),
            _ => return self.evaluate(expression, frame),
        };
        self.placed(expression.span, |_| made)
    }

    #[cold]
    fn unassigned(&mut self, span: Span) -> Outcome<Value> {
        let name = quote(self.state.program.locate(span).text());
        self.placed(span, |_| fail(format!("{name} is read before it is assigned")))
    }

    fn apply(
        &mut self,
        function: &Expression,
        arguments: &[Expression],
        span: Span,
        frame: &mut Frame<'_>,
    ) -> Outcome<Value> {
        let function = self.evaluate(function, frame)?;
        let mut values = SmallVec::<[Value; 4]>::new();
        for argument in arguments {
            values.push(self.evaluate(argument, frame)?);
        }
        self.placed(span, |machine| machine.call(&function, &values))
    }

    fn holds(&mut self, condition: &Expression, frame: &mut Frame<'_>) -> Outcome<bool> {
        let value = self.evaluate(condition, frame)?;
        self.placed(condition.span, |_| value.boole())
    }

    fn bind(
        &mut self,
        pattern: &Pattern,
        value: &Expression,
        assigns: bool,
        frame: &mut Frame<'_>,
    ) -> Outcome<()> {
        let found = self.evaluate(value, frame)?;
        self.placed(value.span, |_| frame.bind(pattern, found, assigns))
    }

    fn items(&mut self, list: &Expression, frame: &mut Frame<'_>) -> Outcome<List> {
        let value = self.evaluate(list, frame)?;
        self.placed(list.span, |_| value.list().cloned())
    }

    fn comprehend(
        &mut self,
        item: &Expression,
        clauses: &[Clause],
        result: &mut List,
        frame: &mut Frame<'_>,
    ) -> Outcome<()> {
        for (position, clause) in clauses.iter().enumerate() {
            match clause {
                Clause::Binding(pattern, value) => self.bind(pattern, value, false, frame)?,
                Clause::Filter(condition) if self.holds(condition, frame)? => {}
                Clause::Filter(_) => return Ok(()),
                Clause::Generator(pattern, list) => {
                    self.placed(list.span, |machine| machine.check_stack())?;
                    for value in self.items(list, frame)?.iter() {
                        self.placed(list.span, |_| frame.bind(pattern, value, false))?;
                        self.comprehend(item, &clauses[position + 1..], result, frame)?;
                    }
                    return Ok(());
                }
            }
        }
        let value = self.evaluate(item, frame)?;
        self.placed(item.span, |_| result.push_back(value))
    }
}
