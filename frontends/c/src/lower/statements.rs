//! Control flow.

use unitlint_c_syntax::Span;
use unitlint_facts::{BranchId, Role, SiteKind, Term};

use super::places::{Place, Target};
use super::value::Value;
use super::variables::{Changes, VariableId};
use super::{Lowerer, site};
use crate::ir::{BinaryOp, Expr, ExprKind, For, Function, Initializer, Stmt, UnaryOp, unwrapped};

/// Whether the statement at hand can be reached, and if not, why.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flow {
    Live,
    Broke,
    /// By `return`, `goto` or `continue`.
    Left,
}

/// A choice between arms, while they are being lowered.
pub(super) struct Fork {
    number: u32,
    parent: BranchId,
    mark: usize,
    /// The arms that reach the end.
    live: Vec<(Changes, BranchId)>,
    broke: bool,
}

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    pub(super) fn statements(&mut self, statements: &'a [Stmt]) {
        statements.iter().for_each(|statement| self.statement(statement));
    }

    pub(super) fn statement(&mut self, statement: &'a Stmt) {
        match statement {
            Stmt::Expr(expr) => {
                match expr.kind {
                    ExprKind::Assign(op, _, value) => self.read_remark(expr.span, value, op),
                    ExprKind::Call(call) => self.read_remark_on_call(expr.span, call.arguments),
                    _ => {}
                }
                self.discard(expr);
            }
            Stmt::Declare(locals) => locals.iter().for_each(|local| self.declare_local(local)),
            Stmt::Initialize(place, initializer) => self.initial_value(place, *initializer),
            Stmt::Block(statements) => self.statements(statements),
            Stmt::If { arms, otherwise } => self.conditional_statement(arms, *otherwise),
            Stmt::Alternatives(arms) => {
                let mut fork = self.fork();
                arms.iter().for_each(|arm| self.arm(&mut fork, |lowerer| lowerer.statements(arm)));
                self.join(fork);
            }
            Stmt::Repeat(turn) => self.repeat(|lowerer| lowerer.statements(turn)),
            Stmt::For(header) => self.for_loop(header),
            Stmt::Switch(selector, body) => self.switch(selector, body),
            Stmt::Return(value, span) => {
                if let (Some(expr), Some((target, name))) = (value, self.result) {
                    self.read_remark(Span { end: expr.span.end, ..*span }, expr, None);
                    self.store_expression(target, expr, SiteKind::Return, name);
                }
                self.flow = Flow::Left;
            }
            Stmt::Goto | Stmt::Continue => self.flow = Flow::Left,
            Stmt::Break if self.flow == Flow::Live => self.flow = Flow::Broke,
            Stmt::Label | Stmt::Case => self.flow = Flow::Live,
            Stmt::Break | Stmt::Empty => {}
        }
    }

    fn initial_value(&mut self, place: &'a Expr, initializer: Initializer<'a>) {
        let target = match place.kind {
            ExprKind::Global(global) => {
                let name = crate::ir::Identifier { name: global.name, span: place.span };
                self.check_factor(name, global.definition);
                self.global_target(global, place.span)
            }
            _ => self.target(place),
        };
        self.initialize(target, initializer, place.span);
    }

    /// A lambda is a branch that may run, with the variables around it.
    pub(super) fn lambda(&mut self, function: &'a Function) -> Value<'a> {
        let result = Target::new(Place::Nowhere, function.held.result());
        let outer = self.result.replace((result, function.declared.span));
        let (flow, branch, mut fork) = (self.flow, self.builder.branch, self.fork());
        self.arm(&mut fork, |lowerer| {
            function.parameters.iter().for_each(|parameter| lowerer.declare_local(parameter));
            lowerer.statements(function.body);
        });
        (self.result, self.flow, self.builder.branch) = (outer, flow, branch);
        Value::unknown(function.held)
    }

    pub(super) fn fork(&mut self) -> Fork {
        let (number, parent, mark) =
            (self.builder.fork(), self.builder.branch, self.variables.mark());
        Fork { number, parent, mark, live: Vec::new(), broke: false }
    }

    pub(super) fn arm<T>(&mut self, fork: &mut Fork, lower: impl FnOnce(&mut Self) -> T) -> T {
        self.builder.branch = self.builder.arm(fork.parent, fork.number);
        self.choices.enter(self.builder.branch, fork.parent, fork.number);
        self.flow = Flow::Live;
        let result = lower(self);
        let changes = self.variables.undo(fork.mark);
        match self.flow {
            Flow::Live => fork.live.push((changes, self.builder.branch)),
            Flow::Broke => fork.broke = true,
            Flow::Left => {}
        }
        self.builder.branch = fork.parent;
        result
    }

    pub(super) fn join(&mut self, fork: Fork) {
        self.variables.join(&fork.live);
        self.flow = match fork.live[..] {
            [] if fork.broke => Flow::Broke,
            [] => Flow::Left,
            _ => Flow::Live,
        };
        // After `if (…) return`, the rest of the block is the other arm.
        if let [(_, only)] = fork.live[..] {
            self.builder.branch = only;
        }
    }

    fn conditional_statement(&mut self, arms: &'a [(&'a Expr, Stmt)], otherwise: Option<&'a Stmt>) {
        let Some((first, _)) = arms.first() else { return };
        self.discard(first);
        let mut fork = self.fork();
        let is_lone = arms.len() == 1 && otherwise.is_none();
        let outer = std::mem::replace(&mut self.is_in_lone_arm, is_lone);
        for (index, (condition, body)) in arms.iter().enumerate() {
            self.arm(&mut fork, |lowerer| {
                if index > 0 {
                    lowerer.discard(condition);
                }
                // In `if (n < 0) return n;` the value is an error code, and has no unit.
                if let Some(variable) = lowerer.tested_for_error(condition).filter(|_| leaves(body))
                {
                    lowerer.variables.errors.push(variable);
                    lowerer.statement(body);
                    lowerer.variables.errors.pop();
                } else {
                    lowerer.chosen_by(Some(condition), |it| it.statement(body));
                }
            });
        }
        self.chosen_by(Some(first), |lowerer| {
            lowerer.arm(&mut fork, |it| otherwise.map(|body| it.statement(body)))
        });
        self.is_in_lone_arm = outer;
        self.join(fork);
    }

    fn tested_for_error(&self, condition: &'a Expr) -> Option<VariableId> {
        let ExprKind::Binary(BinaryOp::Less | BinaryOp::LessEqual, tested, zero) =
            &unwrapped(condition).kind
        else {
            return None;
        };
        let is_zero = matches!(zero.kind, ExprKind::Number(number) if number.value == 0.0);
        self.variable_named(tested)
            .filter(|&it| is_zero && !self.variables.all[it].held.is_floating())
    }

    /// Each run of statements up to a `break` is an arm; falling through continues one.
    fn switch(&mut self, selector: &'a Expr, body: &'a Stmt) {
        self.discard(selector);
        let statements = if let Stmt::Block(statements) = body {
            statements
        } else {
            std::slice::from_ref(body)
        };
        let mut fork = self.fork();
        let mut flat = Vec::new();
        flatten_cases(statements, &mut flat);
        let mut rest = flat.into_iter().peekable();
        while rest.peek().is_some() {
            self.arm(&mut fork, |lowerer| {
                while let Some(statement) =
                    rest.next_if(|next| lowerer.flow == Flow::Live || !is_label(next))
                {
                    lowerer.chosen_by(None, |it| it.statement(statement));
                }
                if lowerer.flow == Flow::Broke {
                    lowerer.flow = Flow::Live;
                }
            });
        }
        self.arm(&mut fork, |_| {});
        self.join(fork);
    }

    fn repeat(&mut self, body: impl FnOnce(&mut Self)) {
        let branch = self.builder.branch;
        self.variables.enter_loop();
        body(self);
        self.leave_loop();
        (self.builder.branch, self.flow) = (branch, Flow::Live);
    }

    fn for_loop(&mut self, header: &'a For) {
        self.statement(&header.init);
        let counter = header.step.as_ref().and_then(|step| match &unwrapped(step).kind {
            ExprKind::Unary(UnaryOp::PreIncrement | UnaryOp::PostIncrement, stepped) => {
                self.variable_named(stepped)
            }
            _ => None,
        });
        self.variables.counters.extend(counter.map(|counter| (counter, None, false)));
        self.repeat(|lowerer| {
            header.condition.iter().for_each(|condition| lowerer.discard(condition));
            lowerer.statement(&header.body);
            header.step.iter().for_each(|step| lowerer.discard(step));
        });
        // A counter that indexes an array counts elements, so it multiplies as a plain number.
        if let Some((counter, Some(multiplier), true)) =
            counter.and_then(|_| self.variables.counters.pop())
        {
            let span = self.variables.all[counter].span;
            self.builder.equate(
                &multiplier.into(),
                &Term::default(),
                Role::Define,
                site(SiteKind::Merge, span, span),
            );
        }
    }
}

fn leaves(statement: &Stmt) -> bool {
    match statement {
        Stmt::Block(statements) => statements.last().is_some_and(leaves),
        _ => matches!(statement, Stmt::Return(..) | Stmt::Goto),
    }
}

fn is_label(statement: &Stmt) -> bool {
    matches!(statement, Stmt::Case)
}

/// The cases inside an `#if` are cases of the switch around it.
fn flatten_cases<'a>(statements: &'a [Stmt], flat: &mut Vec<&'a Stmt<'a>>) {
    for statement in statements {
        match statement {
            Stmt::Alternatives(arms) if arms.iter().copied().flatten().any(is_label) => {
                arms.iter().for_each(|arm| flatten_cases(arm, flat));
            }
            _ => flat.push(statement),
        }
    }
}
