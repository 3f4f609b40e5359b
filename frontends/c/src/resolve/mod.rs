//! Resolves C and C++ to the [intermediate form](crate::ir): binds names, finds types, and chooses
//! among overloads. What it cannot resolve gets an unknown type, and so an unknown unit.

mod calls;
mod expressions;
mod helpers;
mod initializers;
mod library_types;
mod lookup;
mod methods;
mod names;
mod operators;
mod overloads;
mod statements;
mod type_names;

use bumpalo::Bump;
use rustc_hash::FxHashMap;
use unitlint_c_syntax::ast;
use unitlint_c_syntax::{Name, Scope, Span, TranslationUnit};
use unitlint_hints::Vocabulary;

use self::lookup::Lineage;
pub(crate) use self::lookup::Types;
use crate::constant::Constant;
use crate::declared::{Declared, LocalTypes};
use crate::ir::{Expr, ExprKind, Function, Local};
use crate::types::Type;

/// The values of named constants, by where they are defined.
pub(crate) type Constants = FxHashMap<(Span, Name), Option<Constant>>;

pub(crate) struct Resolver<'c, 'a> {
    arena: &'a Bump,
    unit: &'a TranslationUnit,
    vocabulary: &'a Vocabulary,
    constants: &'c mut Constants,
    is_cpp: bool,
    body: Body<'a>,
    /// How many definitions of constants are being resolved, one for another.
    open_definitions: usize,
}

/// What is in scope in the body at hand.
#[derive(Default)]
struct Body<'a> {
    scope: Scope,
    /// The class of a method, with its bases.
    classes: Lineage<'a>,
    /// It is that of a method whose class is in a header that was not found.
    is_in_unseen_class: bool,
    result: Type<'a>,
    types: LocalTypes<'a>,
    /// The type of each local, by its index.
    locals: Vec<Type<'a>>,
    visible: FxHashMap<Name, usize>,
    shadowed: Vec<(Name, Option<usize>)>,
}

impl<'c, 'a> Resolver<'c, 'a> {
    pub fn new(
        arena: &'a Bump,
        unit: &'a TranslationUnit,
        vocabulary: &'a Vocabulary,
        constants: &'c mut Constants,
    ) -> Self {
        let (is_cpp, body) = (unit.is_cpp(), Body::default());
        Resolver { arena, unit, vocabulary, constants, is_cpp, body, open_definitions: 0 }
    }

    /// Goes on in the scope of a declaration.
    pub fn beside(mut self, declared: Declared<'a>) -> Self {
        self.enter(self.types().scope_of(declared));
        self.body.is_in_unseen_class =
            declared.specifiers.is_qualified && self.body.classes.is_empty();
        self
    }

    pub fn enter(&mut self, scope: Scope) {
        let types = Types::new(self.unit, None);
        self.body.scope = scope;
        self.body.classes =
            types.class_at(scope).map(|class| types.lineage(class)).unwrap_or_default();
    }

    /// The types that the body has declared, which its other declarations may name.
    pub fn into_local_types(self) -> LocalTypes<'a> {
        self.body.types
    }

    pub fn function(
        &mut self,
        declared: Declared<'a>,
        statements: &'a [ast::Stmt],
    ) -> &'a Function<'a> {
        let held = self.types().of(declared);
        let outer = std::mem::replace(&mut self.body.result, held.result());
        let function = self.scoped(|it| {
            let parameters =
                declared.signature().map_or(&[][..], |signature| &signature.parameters);
            let parameters = it.each(parameters, |it, parameter| {
                let declared = Declared::parameter(parameter);
                it.declare(declared, it.types().of(declared))
            });
            Function { declared, held, parameters, body: it.statements(statements) }
        });
        self.body.result = outer;
        self.arena.alloc(function)
    }

    /// The body of a macro, whose parameters are its first locals.
    pub fn macro_body(&mut self, parameters: &[Name], body: &'a ast::Expr) -> &'a Expr<'a> {
        parameters.iter().for_each(|&name| _ = self.bind(Some(name), Type::default()));
        self.expression(body)
    }

    fn types(&self) -> Types<'_, 'a> {
        Types::new(self.unit, Some(&self.body.types))
    }

    fn node(&self, kind: ExprKind<'a>, span: Span, held: Type<'a>) -> &'a Expr<'a> {
        self.arena.alloc(Expr { kind, span, held, constant: None })
    }

    fn opaque(&self, operands: &[&'a Expr<'a>], span: Span, held: Type<'a>) -> &'a Expr<'a> {
        self.node(ExprKind::Opaque(self.arena.alloc_slice_copy(operands)), span, held)
    }

    fn each<S, T>(
        &mut self,
        all: &'a [S],
        mut resolve: impl FnMut(&mut Self, &'a S) -> T,
    ) -> &'a [T] {
        self.arena.alloc_slice_fill_with(all.len(), |index| resolve(self, &all[index]))
    }

    fn declare(&mut self, declared: Declared<'a>, held: Type<'a>) -> Local<'a> {
        Local {
            index: self.bind(declared.name(), held),
            declared,
            held,
            initializer: None,
            is_static: declared.specifiers.storage == ast::Storage::Static,
            is_reference: declared.declarator.is_reference && !declared.specifiers.is_const,
        }
    }

    fn bind(&mut self, name: Option<Name>, held: Type<'a>) -> usize {
        let Body { locals, visible, shadowed, .. } = &mut self.body;
        shadowed.extend(name.map(|name| (name, visible.insert(name, locals.len()))));
        locals.push(held);
        locals.len() - 1
    }

    fn scoped<T>(&mut self, resolve: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.body.shadowed.len();
        let resolved = resolve(self);
        for (name, outer) in self.body.shadowed.drain(mark..).rev() {
            match outer {
                Some(outer) => self.body.visible.insert(name, outer),
                None => self.body.visible.remove(&name),
            };
        }
        resolved
    }
}
