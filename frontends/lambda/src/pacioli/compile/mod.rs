//! Resolves the names of a checked program, for the evaluator. Only what its top-level expressions
//! can reach is taken, and each library definition among that is checked too.

mod literals;
mod statements;
mod terms;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use unitlint_evaluator::Primitive;
use unitlint_evaluator::program::{self, Expression, Function, Kind, Pattern, Variable};
use unitlint_facts::Span;

use super::Program;
use super::ast::{Accessor, Definition, Item};
use super::scope::{self, ItemId};
use crate::context::Context;
use crate::syntax::Name;

struct Compiler<'c, 'a> {
    checked: &'c mut Program<'a>,
    cx: &'c mut Context,
    program: program::Program,
    /// The position of each value, index set and unit vector in its list of the program.
    ids: FxHashMap<ItemId, usize>,
    /// The same for units, with their prefixes.
    unit_ids: FxHashMap<(Option<&'static str>, ItemId), usize>,
    /// The values that have a position, but no code yet.
    waiting: Vec<ItemId>,
    /// The functions around the term at hand, outermost first.
    functions: Vec<terms::Locals>,
}

pub(super) fn compile(checked: &mut Program<'_>, cx: &mut Context) -> program::Program {
    if !cx.output.facts.diagnostics.is_empty() {
        return program::Program::default();
    }
    let (scopes, (program, ids, unit_ids, waiting, functions)) =
        (checked.scopes, Default::default());
    let mut compiler = Compiler { checked, cx, program, ids, unit_ids, waiting, functions };
    compiler.list_units();
    for (item, syntax) in scopes.loaded.modules[0].file.items.iter().enumerate() {
        if let Item::Expression(_, false) = syntax {
            let code = compiler.item(ItemId { module: 0, item });
            compiler.program.expressions.push(code);
        }
    }
    while let Some(place) = compiler.waiting.pop() {
        let code = compiler.item(place);
        compiler.program.globals[compiler.ids[&place]] = code;
    }
    let sources = compiler.cx.output.facts.sources.iter().enumerate();
    let sources = sources.map(|(module, source)| (source.clone(), scopes.is_prelude(module)));
    program::Program { sources: sources.collect(), ..compiler.program }
}

/// A function of no argument and no variable.
fn constant(kind: Kind, span: Span) -> Function {
    let body = Expression { kind, span };
    Function { parameter: Pattern::Tuple(Vec::new()), slots: 0, captures: Vec::new(), body }
}

/// Stands for what an error has been reported for, or will be replaced.
fn unusable() -> Kind {
    Kind::Fail("this names something that is not defined".into())
}

fn primitive(name: &str) -> Kind {
    Primitive::named(name).map_or_else(unusable, Kind::Primitive)
}

fn call(function: Kind, arguments: Vec<Expression>, span: Span) -> Kind {
    Kind::Call(Box::new(Expression { kind: function, span }), arguments)
}

impl Compiler<'_, '_> {
    fn item(&mut self, place: ItemId) -> Function {
        self.checked.settle(place, self.cx);
        self.checked.module = place.module;
        let (kind, span) = match self.checked.scopes.item(place) {
            // A term that is too deep to check is too deep to walk.
            _ if !self.cx.output.facts.diagnostics.is_empty() => (unusable(), Span::default()),
            Item::Expression(term, _) | Item::Value(_, Definition::Term(term)) => {
                return self.function(None, *term);
            }
            Item::Value(name, Definition::Matrix(ty, entries)) => {
                (self.matrix(name, ty, entries), name.span)
            }
            Item::Value(name, Definition::Conversion(ty)) => (self.conversion(ty), name.span),
            Item::Value(name, Definition::Record(_, accessor, size)) => {
                (record(*accessor, *size, name.span), name.span)
            }
            _ => (unusable(), Span::default()),
        };
        constant(kind, span)
    }

    /// A value that is worked out once, however often it is reached.
    fn cached(&mut self, kind: Kind, span: Span) -> Kind {
        self.program.globals.push(constant(kind, span));
        Kind::Global(self.program.globals.len() - 1)
    }

    fn global_id(&mut self, place: ItemId) -> usize {
        *self.ids.entry(place).or_insert_with(|| {
            self.waiting.push(place);
            self.program.globals.push(constant(unusable(), Span::default()));
            self.program.globals.len() - 1
        })
    }

    /// What a declaration or a definition stands for.
    fn value(&mut self, place: Option<ItemId>) -> Kind {
        let scopes = self.checked.scopes;
        let Some((module, Item::Value(name, _) | Item::Declaration(name, _))) =
            place.map(|it| (it.module, scopes.item(it)))
        else {
            return unusable();
        };
        match scopes.own(module, scope::Kind::Value, &name.text).map(|it| (it, scopes.item(it))) {
            Some((_, Item::Value(_, Definition::Primitive(_)))) => {
                self.undefined(name, module, true)
            }
            Some((definition, _)) => Kind::Global(self.global_id(definition)),
            None => self.undefined(name, module, false),
        }
    }

    fn undefined(&self, name: &Name, module: usize, is_primitive: bool) -> Kind {
        let (name, scopes) = (&name.text, self.checked.scopes);
        let is_ours = scopes.is_core(module) || scopes.is_prelude(module);
        match Primitive::named(name).filter(|_| is_ours) {
            Some(primitive) => Kind::Primitive(primitive),
            None if is_ours && name == "_runtime_environment" => {
                Kind::Text(SmolStr::new_static("unitlint"))
            }
            None if is_primitive => Kind::Fail(format!(
                "`{name}` is a primitive that unitlint does not have: it draws no charts or 3D scenes, and calls no other back end"
            )),
            None => Kind::Fail(format!("`{name}` is declared, but has no definition to run")),
        }
    }
}

/// A record is a tuple of its fields.
fn record(accessor: Accessor, size: usize, span: Span) -> Kind {
    let read = |slot| Kind::Variable(Variable::Local(slot));
    let fields = Pattern::Tuple((0..size).map(Pattern::Slot).collect());
    let (parameters, kind) = match accessor {
        Accessor::Make => return primitive("tuple"),
        Accessor::Get(field) => (vec![fields], read(field)),
        Accessor::With(field) => {
            let part = |at| Expression { kind: read(if at == field { size } else { at }), span };
            (
                vec![Pattern::Slot(size), fields],
                call(primitive("tuple"), (0..size).map(part).collect(), span),
            )
        }
    };
    Kind::Lambda(Rc::new(Function {
        parameter: Pattern::Tuple(parameters),
        slots: size + 1,
        ..constant(kind, span)
    }))
}
