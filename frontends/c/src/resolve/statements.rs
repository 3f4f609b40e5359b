//! Resolves statements, and declares their locals.

use unitlint_c_syntax::Span;
use unitlint_c_syntax::ast::{
    self, BaseType, Declaration, ExprKind as Written, Path, Stmt as Source,
};

use super::Resolver;
use super::lookup::Mention;
use super::names::sole_value;
use crate::declared::Declared;
use crate::ir::{Expr, ExprKind, For, Initializer, Local, Stmt, UnaryOp, last_name};
use crate::types::Type;

impl<'a> Resolver<'_, 'a> {
    pub(super) fn statements(&mut self, statements: &'a [Source]) -> &'a [Stmt<'a>] {
        let resolved = self
            .arena
            .alloc_slice_fill_with(statements.len(), |index| self.statement(&statements[index]));
        if self.is_cpp {
            self.join_prints(resolved);
        }
        resolved
    }

    fn statement(&mut self, statement: &'a Source) -> Stmt<'a> {
        match statement {
            Source::Expr(expr) if matches!(expr.kind, Written::Unary(UnaryOp::Throw, _)) => {
                let thrown = Stmt::Expr(self.expression(expr));
                self.block([thrown, Stmt::Goto])
            }
            Source::Expr(expr) | Source::ComputedGoto(expr) => Stmt::Expr(self.expression(expr)),
            Source::Declaration(declaration) => self.declaration(declaration),
            Source::Block(statements) => Stmt::Block(self.scoped(|it| it.statements(statements))),
            Source::Alternatives(arms) => {
                Stmt::Alternatives(self.each(arms, |it, arm| it.statements(arm)))
            }
            Source::Return(value, span) => {
                Stmt::Return(value.as_ref().map(|it| self.value_for(self.body.result, it)), *span)
            }
            Source::Initialize(initialized) => {
                self.member_initializer(&initialized.0, &initialized.1)
            }
            Source::Using(using) => {
                self.body.types.usings.push(using);
                Stmt::Empty
            }
            Source::Case(..) | Source::Default => Stmt::Case,
            Source::Label(_) => Stmt::Label,
            Source::Goto(_) => Stmt::Goto,
            Source::Continue => Stmt::Continue,
            Source::Break => Stmt::Break,
            Source::Empty | Source::Error(_) => Stmt::Empty,
            headed => self.scoped(|it| it.headed_statement(headed)),
        }
    }

    /// A statement whose heading may declare names.
    fn headed_statement(&mut self, statement: &'a Source) -> Stmt<'a> {
        match statement {
            Source::If { arms, otherwise } => Stmt::If {
                arms: self.each(arms, |it, (condition, body)| {
                    (it.expression(condition), it.statement(body))
                }),
                otherwise: otherwise.as_ref().map(|body| &*self.arena.alloc(self.statement(body))),
            },
            Source::While(condition, body) | Source::MacroLoop(condition, body) => Stmt::Repeat(
                self.arena.alloc([Stmt::Expr(self.expression(condition)), self.statement(body)]),
            ),
            Source::DoWhile(body, condition) => Stmt::Repeat(
                self.arena.alloc([self.statement(body), Stmt::Expr(self.expression(condition))]),
            ),
            Source::Switch(selector, body) => {
                Stmt::Switch(self.expression(selector), self.arena.alloc(self.statement(body)))
            }
            Source::For(header) => Stmt::For(self.arena.alloc(For {
                init: self.statement(&header.init),
                condition: header.condition.as_ref().map(|it| self.expression(it)),
                step: header.step.as_ref().map(|it| self.expression(it)),
                body: self.statement(&header.body),
            })),
            Source::ForEach(header) => self.for_each(header),
            _ => Stmt::Empty,
        }
    }

    fn block<const N: usize>(&self, statements: [Stmt<'a>; N]) -> Stmt<'a> {
        Stmt::Block(self.arena.alloc(statements))
    }

    fn for_each(&mut self, header: &'a ast::ForEach) -> Stmt<'a> {
        let (init, range) = (self.statement(&header.init), self.expression(&header.range));
        let element = self.element(range, range.span);
        let (written, count) = (&header.element, header.element.declarators.len());
        let locals = self.each(&written.declarators, |it, declarator| {
            let declared = Declared::declarator(written, declarator);
            // The `value` of `[key, value]`, after which comes a declarator with no name.
            let is_entry = count == 3 && std::ptr::eq(declarator, &written.declarators[1]);
            let is_number = element.held.is_known() && element.held.has_unit();
            let value = Some(element).filter(|_| count == 1 || is_entry && is_number);
            let local = it.declare(declared, it.type_of_local(declared, value));
            Local { initializer: value.map(Initializer::Value), ..local }
        });
        let turn = self.arena.alloc([Stmt::Declare(locals), self.statement(&header.body)]);
        self.block([init, Stmt::Repeat(turn)])
    }

    fn declaration(&mut self, declaration: &'a Declaration) -> Stmt<'a> {
        if declaration.specifiers.storage == ast::Storage::Typedef {
            self.body.types.declare(declaration);
            return Stmt::Empty;
        }
        self.body.types.add_types(&declaration.specifiers);
        let is_extern = declaration.specifiers.storage == ast::Storage::Extern;
        if is_extern || Declared::all_in(declaration).any(|it| it.is_function()) {
            let is_variable = |it: &Declared<'a>| !is_extern && !it.is_function();
            let locals: Vec<_> = Declared::all_in(declaration)
                .filter(is_variable)
                .map(|it| self.local(it))
                .collect();
            return Stmt::Declare(self.arena.alloc_slice_copy(&locals));
        }
        Stmt::Declare(self.each(&declaration.declarators, |it, declarator| {
            it.local(Declared::declarator(declaration, declarator))
        }))
    }

    fn local(&mut self, declared: Declared<'a>) -> Local<'a> {
        let is_auto = matches!(declared.specifiers.base, BaseType::Auto);
        let value = declared
            .initializer
            .filter(|_| is_auto)
            .and_then(sole_value)
            .map(|it| self.expression(it));
        let local = self.declare(declared, self.type_of_local(declared, value));
        let written = || {
            declared.initializer.map(|it| self.initializer(local.held, it, declared.name_span()))
        };
        let initializer = value.map(Initializer::Value).or_else(written);
        Local { initializer, ..local }
    }

    fn type_of_local(&self, declared: Declared<'a>, value: Option<&'a Expr<'a>>) -> Type<'a> {
        let is_auto = matches!(declared.specifiers.base, BaseType::Auto);
        let deduced = value.filter(|it| is_auto && (it.held.is_known() || it.held.is_pointer()));
        deduced.map_or_else(|| self.types().of(declared), |value| value.held)
    }

    /// A constructor's `field(value)` or `Base(arguments)`.
    fn member_initializer(
        &mut self,
        path: &'a Path,
        initializer: &'a ast::Initializer,
    ) -> Stmt<'a> {
        let (name, mention) = (path.last(), Mention::of(path, self.body.scope));
        let field =
            self.body.classes.first().and_then(|class| super::lookup::own_field(class, name.name));
        let target = match field {
            Some(field) => self.own_member(field, name.span),
            None if self.body.is_in_unseen_class
                && path.segments.len() == 1
                && !name.name.as_str().starts_with(char::is_uppercase) =>
            {
                let member = self.member(Type::default(), name);
                self.node(
                    ExprKind::Member { base: self.this(name.span), member, is_arrow: true },
                    name.span,
                    member.held,
                )
            }
            None => {
                let base = self.types().mentioned(mention, path.arguments());
                return Stmt::Expr(self.made(base, initializer, name.span, name.span));
            }
        };
        self.initialized(target, initializer)
    }

    pub fn initialized(
        &mut self,
        target: &'a Expr<'a>,
        initializer: &'a ast::Initializer,
    ) -> Stmt<'a> {
        Stmt::Initialize(target, self.initializer(target.held, initializer, target.span))
    }

    /// A global as its own definition names it.
    pub fn defined(&self, global: &'a crate::ir::Global<'a>, name: Span) -> &'a Expr<'a> {
        self.node(ExprKind::Global(global), name, global.held)
    }

    /// Arduino prints a value and its label in statements of their own. They are read as one.
    fn join_prints(&self, statements: &mut [Stmt<'a>]) {
        for at in 1..statements.len() {
            let (Stmt::Expr(earlier), Stmt::Expr(next)) = (statements[at - 1], statements[at])
            else {
                continue;
            };
            let Some((piece, ends_line)) = printed_by(next) else { continue };
            let earlier = match printed_by(earlier) {
                Some((first, false)) => {
                    self.print(self.opaque(&[], first.span, Type::TEXT), first, Type::TEXT)
                }
                None if matches!(earlier.kind, ExprKind::Print(..))
                    && earlier.held.is_pointer() =>
                {
                    earlier
                }
                _ => continue,
            };
            let held = if ends_line { Type::default() } else { Type::TEXT };
            (statements[at - 1], statements[at]) =
                (Stmt::Empty, Stmt::Expr(self.print(earlier, piece, held)));
        }
    }
}

/// What `out.print(x)` or `text += x` prints, and whether it ends the line.
fn printed_by<'a>(statement: &'a Expr<'a>) -> Option<(&'a Expr<'a>, bool)> {
    if let ExprKind::Print(Expr { kind: ExprKind::Opaque([]), .. }, piece) = statement.kind {
        return statement.held.is_pointer().then_some((piece, false));
    }
    let ExprKind::Call(call) = crate::ir::unwrapped(statement).kind else { return None };
    let name = last_name(call.callee).filter(|_| call.receiver.is_some())?.as_str();
    let is_print = matches!(name, "print" | "println") && call.arguments.len() <= 2;
    Some((*call.arguments.first().filter(|_| is_print)?, name == "println"))
}
