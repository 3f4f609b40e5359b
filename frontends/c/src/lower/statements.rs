//! Control flow, and local declarations.

use unitlint_c_syntax::ast::{
    self, BaseType, BinaryOp, Declaration, Expr, ExprKind, For, Initializer, Stmt, UnaryOp,
};
use unitlint_c_syntax::{Name, Span};
use unitlint_facts::{AtomId, Basis, BranchId, Role, SiteKind, Term};
use unitlint_hints::NameKind;

use super::places::{Place, Target, name_key};
use super::variables::{Changes, Expected, Storage, VariableId};
use super::{Lowerer, is_scalar, site, types};
use crate::evidence::{Setting, strongest};
use crate::globals::Declared;
use crate::reasons;
use crate::syntax::unwrapped;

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
            Stmt::Expr(expr) | Stmt::ComputedGoto(expr) => {
                match &expr.kind {
                    ExprKind::Assign(op, _, value) => self.read_remark(expr.span, value, *op),
                    ExprKind::Call { arguments, .. } => {
                        self.read_remark_on_call(expr.span, arguments)
                    }
                    _ => {}
                }
                self.discard(expr);
            }
            Stmt::Declaration(declaration) => self.declaration(declaration),
            Stmt::Block(statements) => {
                let scope = self.variables.open_scope();
                self.statements(statements);
                self.variables.close_scope(scope);
            }
            Stmt::If { arms, otherwise } => self.conditional_statement(arms, otherwise.as_deref()),
            Stmt::Alternatives(arms) => {
                let mut fork = self.fork();
                arms.iter().for_each(|arm| self.arm(&mut fork, |lowerer| lowerer.statements(arm)));
                self.join(fork);
            }
            Stmt::While(condition, body) | Stmt::MacroLoop(condition, body) => {
                self.repeat(|lowerer| {
                    lowerer.discard(condition);
                    lowerer.statement(body);
                })
            }
            Stmt::DoWhile(body, condition) => self.repeat(|lowerer| {
                lowerer.statement(body);
                lowerer.discard(condition);
            }),
            Stmt::For(header) => self.for_loop(header),
            Stmt::Switch(selector, body) => self.switch(selector, body),
            Stmt::Return(value, span) => {
                if let (Some(expr), Some((target, name))) = (value, self.result) {
                    self.read_remark(Span { end: expr.span.end, ..*span }, expr, None);
                    self.store_expression(target, expr, SiteKind::Return, name);
                }
                self.flow = Flow::Left;
            }
            Stmt::Goto(_) | Stmt::Continue => self.flow = Flow::Left,
            Stmt::Break if self.flow == Flow::Live => self.flow = Flow::Broke,
            Stmt::Label(_) | Stmt::Case(..) | Stmt::Default => self.flow = Flow::Live,
            Stmt::Break | Stmt::Empty | Stmt::Error(_) => {}
        }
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

    fn conditional_statement(&mut self, arms: &'a [(Expr, Stmt)], otherwise: Option<&'a Stmt>) {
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
                // After `if (n < 0)`, a whole number is an error code.
                if let Some(variable) = lowerer.tested_for_error(condition).filter(|_| leaves(body))
                {
                    lowerer.variables.errors.push(variable);
                    lowerer.statement(body);
                    lowerer.variables.errors.pop();
                } else {
                    lowerer.statement(body);
                }
            });
        }
        self.arm(&mut fork, |lowerer| otherwise.map(|body| lowerer.statement(body)));
        self.is_in_lone_arm = outer;
        self.join(fork);
    }

    fn tested_for_error(&self, condition: &Expr) -> Option<VariableId> {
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
        let scope = self.variables.open_scope();
        let mut fork = self.fork();
        let mut flat = Vec::new();
        flatten_cases(statements, &mut flat);
        let mut rest = flat.into_iter().peekable();
        while rest.peek().is_some() {
            self.arm(&mut fork, |lowerer| {
                while let Some(statement) =
                    rest.next_if(|next| lowerer.flow == Flow::Live || !is_label(next))
                {
                    lowerer.statement(statement);
                }
                if lowerer.flow == Flow::Broke {
                    lowerer.flow = Flow::Live;
                }
            });
        }
        self.arm(&mut fork, |_| {});
        self.join(fork);
        self.variables.close_scope(scope);
    }

    fn repeat(&mut self, body: impl FnOnce(&mut Self)) {
        let branch = self.builder.branch;
        self.variables.enter_loop();
        body(self);
        self.leave_loop();
        (self.builder.branch, self.flow) = (branch, Flow::Live);
    }

    fn for_loop(&mut self, header: &'a For) {
        let scope = self.variables.open_scope();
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
        self.variables.close_scope(scope);
    }

    fn declaration(&mut self, declaration: &'a Declaration) {
        let defines_type = match &declaration.specifiers.base {
            BaseType::Record(record) => record.members.is_some(),
            BaseType::Enum(definition) => definition.enumerators.is_some(),
            _ => false,
        };
        if declaration.specifiers.storage == ast::Storage::Typedef {
            return self.local_types.get_or_insert_default().declare(declaration);
        } else if defines_type {
            self.local_types.get_or_insert_default().add_types(&declaration.specifiers);
        }
        for declared in Declared::all_in(declaration) {
            self.declare_local(declared, is_algebraic(declared, declaration));
        }
    }

    pub(super) fn declare_parameter(&mut self, declared: Declared<'a>, atom: Option<AtomId>) {
        let Some(name) = declared.name() else { return };
        let held = self.types().of(declared);
        self.variables.among_units |= atom.is_some_and(|atom| self.stated.contains_key(&atom));
        let storage = match atom {
            _ if held.call.is_some() => self.callable_storage(declared),
            None => Storage::Untracked,
            Some(atom) if self.keeps_its_unit(atom, name) => Storage::Fixed(atom),
            Some(atom) => self.variables.starting_with(Some(atom)),
        };
        self.variables.add(Some(name), declared.name_span(), held, storage);
    }

    fn declare_local(&mut self, declared: Declared<'a>, is_algebraic: bool) {
        self.translation.observe(|it| it.declaration(declared));
        let Some(name) = declared.name() else { return };
        let held = self.types().of(declared);
        let (storage, expected) = match declared.specifiers.storage {
            _ if declared.is_function() => (Storage::External, None),
            ast::Storage::Extern => (Storage::External, None),
            _ if held.call.is_some() => (self.callable_storage(declared), None),
            _ => self.local_storage(declared, name, is_algebraic),
        };
        let fixed = if let Storage::Fixed(atom) = storage { Some(atom) } else { None };
        let constant = self.local_constant(declared, fixed);
        let variable = self.variables.add(Some(name), declared.name_span(), held, storage);
        self.variables.all[variable].is_array = declared.is_array();
        self.variables.all[variable].is_unlisted = held.has_unit();
        self.variables.all[variable].expected = expected;
        fixed.into_iter().for_each(|atom| self.weigh(variable, atom));
        fixed.into_iter().for_each(|atom| self.list_variable(variable, atom));
        if let Some(initializer) = declared.initializer {
            let target =
                Target { key: name_key(name), ..Target::new(Place::Variable(variable), held) };
            let is_commented =
                fixed.and_then(|it| self.stated.get(&it)).is_some_and(|it| it.1 == Basis::Comment);
            if let (Initializer::Expr(value), false) =
                (initializer, declared.has_siblings || is_commented)
            {
                self.read_remark(declared.span, value, None);
            }
            let name = declared.name_span();
            self.because(self.mixing(declared.name()), |it| {
                it.initialize(target, initializer, name)
            });
        }
        if let Some(constant) = constant {
            self.variables.all[variable].storage = Storage::Constant(Box::new(constant));
        }
    }

    fn local_storage(
        &mut self,
        declared: Declared<'a>,
        name: Name,
        is_algebraic: bool,
    ) -> (Storage<'a>, Option<Expected>) {
        let setting = Setting {
            is_local: true,
            among_units: self.variables.among_units,
            ..Setting::of(NameKind::Variable)
        };
        let types = types(&self.local_types, self.translation);
        let held = types.of(declared);
        let mut claims = self.symbols.reader.value(types, declared, &setting);
        for claim in claims.iter_mut().filter(|claim| claim.basis == Basis::Name && is_algebraic) {
            *claim = claim.clone().guessed(reasons::ALGEBRAIC_NAME);
        }
        self.symbols.reader.check_hints(name.as_str(), &claims);
        let (claim, hint) = (strongest(&claims), self.id.child(name.as_str()));
        let stated = claim.filter(|it| !it.is_guess).map(|it| self.hinted(it, name.as_str(), hint));
        self.variables.among_units |= stated.is_some();
        let expected = match stated {
            Some(atom) => atom.map(Expected::Hint),
            None => (declared.declarator.name.filter(|_| is_scalar(held)))
                .map(|name| Expected::Named(claim.cloned().map(Box::new), name)),
        };
        let storage = match stated {
            Some(None) => Storage::Untracked,
            Some(Some(atom)) if self.keeps_its_unit(atom, name) => Storage::Fixed(atom),
            _ if !held.has_unit() && !held.is_record() => Storage::Untracked,
            None if declared.specifiers.storage == ast::Storage::Static && is_scalar(held) => {
                Storage::Fixed(self.builder.local())
            }
            _ => self.variables.unset(),
        };
        (storage, expected)
    }

    /// A `const` that is set to a literal is read as the literal, or as a named constant.
    fn local_constant(
        &mut self,
        declared: Declared<'a>,
        stated: Option<AtomId>,
    ) -> Option<super::value::Value<'a>> {
        let Some(Initializer::Expr(expr)) =
            declared.initializer.filter(|_| declared.is_constant_scalar())
        else {
            return None;
        };
        let constant = self.translation.globals.evaluate(expr)?;
        self.check_named_factor(declared);
        self.constant_variable(declared.declarator.name?, constant, stated, expr.span)
    }

    fn callable_storage(&mut self, declared: Declared<'a>) -> Storage<'a> {
        let types = types(&self.local_types, self.translation);
        let symbol =
            self.symbols.local_callable(types, declared, self.id.child(declared.spelling()));
        symbol.map_or(Storage::Untracked, Storage::Callable)
    }

    /// A hint describes only the first value of a variable that is then rescaled in place.
    fn keeps_its_unit(&self, atom: AtomId, name: Name) -> bool {
        self.is_declared(atom)
            || self.stated.contains_key(&atom) && !self.rescaling.is_known(name_key(name))
    }
}

fn leaves(statement: &Stmt) -> bool {
    match statement {
        Stmt::Block(statements) => statements.last().is_some_and(leaves),
        _ => matches!(statement, Stmt::Return(..) | Stmt::Goto(_)),
    }
}

fn is_label(statement: &Stmt) -> bool {
    matches!(statement, Stmt::Case(..) | Stmt::Default)
}

/// The cases inside an `#if` are cases of the switch around it.
fn flatten_cases<'a>(statements: &'a [Stmt], flat: &mut Vec<&'a Stmt>) {
    for statement in statements {
        match statement {
            Stmt::Alternatives(arms) if arms.iter().flatten().any(is_label) => {
                arms.iter().for_each(|arm| flatten_cases(arm, flat));
            }
            _ => flat.push(statement),
        }
    }
}

/// In `double mt, mr, ms`, or written `Ms`, two letters are a symbol with a subscript.
fn is_algebraic(declared: Declared<'_>, declaration: &Declaration) -> bool {
    let name = declared.spelling();
    let is_sibling = |other: &str| {
        other != name
            && other.len() == 2
            && other.get(..1) == name.get(..1)
            && other != "us"
            && other != "ns"
    };
    name.len() == 2
        && (name.starts_with(|c: char| c.is_ascii_uppercase()) && name != "Hz"
            || Declared::all_in(declaration).take(32).any(|other| is_sibling(other.spelling())))
}
