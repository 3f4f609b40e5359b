//! `.hm` files: signatures, then one lambda term.

mod parser;
mod signatures;

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use unitlint_facts::{Code, Diagnostic, FileFacts, Files, Location, Severity, Source, Span};
use unitlint_solver::{Exponents, Product};
use unitlint_units::UnitTable;

use crate::Options;
use crate::bodies::{Callee, Subject, declare_signature};
use crate::codes::UNKNOWN_NAME;
use crate::infer::{Checker, Context, Defined, Language};
use crate::output::Output;
use crate::syntax::{Cursor, Name};
use crate::types::{Notation, Speller, Type};
use parser::{LEXICON, Operator};
use signatures::Stated;

/// `id` is built in too; it takes functions as well, which no signature can say.
const BUILT_IN: &str = "mult :: 'a -> 'b -> 'a*'b; div :: 'a -> 'b -> 'a/'b; invert :: 'a -> 1/'a; \
                        add, sub :: 'a -> 'a -> 'a; sqrt :: 'a^2 -> 'a;";

pub fn lower(source: Arc<Source>, options: &Options, files: &dyn Files) -> FileFacts {
    let mut context = Context::new(Exponents::Rational);
    let mut cursor = Cursor::new(&LEXICON, &source.text, context.output.add_source(source.clone()));
    context.output.read_suppressions(&cursor.comments);
    let mut environment = Environment::new(&options.units, &mut context);
    for path in options.environments.iter().filter(|path| **path != *source.path) {
        environment.import(path, files, &mut context);
    }
    for name in environment.declare(&mut cursor, &mut context) {
        let scheme = &environment.stated[&name.text].1.scheme;
        context.list(&name, scheme, environment.notation(), true);
    }
    // A file of signatures alone serves as an environment.
    if !cursor.is_done() {
        environment.check_term(&mut cursor, &mut context);
    }
    context.output.finish()
}

struct Environment<'a> {
    table: &'a UnitTable,
    speller: Speller<'a>,
    built_in: FxHashMap<SmolStr, Type>,
    stated: FxHashMap<SmolStr, (Option<Rc<Stated>>, Defined)>,
    /// An environment file could not be read, so any name may be in it.
    is_incomplete: bool,
}

impl<'a> Environment<'a> {
    fn new(table: &'a UnitTable, context: &mut Context) -> Self {
        let mut cursor = Cursor::new(&LEXICON, BUILT_IN, 0);
        let signatures = signatures::read(&mut cursor, table, &mut context.output).into_iter();
        let mut built_in: FxHashMap<_, _> = signatures
            .map(|(name, stated)| (name.text, scheme(stated.as_deref(), context)))
            .collect();
        let anything = context.types.anything();
        built_in.insert("id".into(), Type::function(anything.clone(), anything));
        Environment {
            table,
            speller: Speller::new(table),
            built_in,
            stated: FxHashMap::default(),
            is_incomplete: false,
        }
    }

    fn import(&mut self, path: &str, files: &dyn Files, context: &mut Context) {
        match files.source(path) {
            Ok(source) => {
                let number = context.output.add_source(source.clone());
                let mut cursor = Cursor::new(&LEXICON, &source.text, number);
                self.declare(&mut cursor, context);
                if !cursor.is_done() {
                    self.is_incomplete = true;
                    context.output.fault(*cursor.expected("a signature such as `g :: m/s^2;`"));
                }
            }
            Err(error) => {
                self.is_incomplete = true;
                let (place, message) =
                    (Location::of_file(path), format!("cannot read `{path}`: {error}"));
                let diagnostic =
                    Diagnostic::new(Code::UNREADABLE_FILE, Severity::Error, place, message);
                context.output.facts.diagnostics.push(diagnostic);
            }
        }
    }

    /// Reads one file's signatures, which hide those of earlier files, and returns their names.
    fn declare(&mut self, cursor: &mut Cursor<'_>, context: &mut Context) -> Vec<Name> {
        let mut names = Vec::new();
        for (name, stated) in signatures::read(cursor, self.table, &mut context.output) {
            let earlier = self.stated.get(&name.text).and_then(|(_, defined)| defined.origin);
            if let Some(first) = earlier.filter(|first| first.source == name.span.source) {
                context.output.duplicate(&name, first);
                continue;
            }
            let scheme = scheme(stated.as_deref(), context);
            context.check_size(name.span);
            names.extend(stated.is_some().then(|| name.clone()));
            let callee = stated.as_ref().and_then(|_| declare_signature(&name, &scheme, context));
            let defined = Defined { scheme, origin: Some(name.span), callee };
            self.stated.insert(name.text, (stated, defined));
        }
        names
    }

    fn check_term(&mut self, cursor: &mut Cursor<'_>, context: &mut Context) {
        let (terms, term) = match parser::parse(cursor) {
            Ok(parsed) => parsed,
            Err(fault) => return context.output.fault(*fault),
        };
        let (scheme, mut outcome) = Checker::check(self, &terms, context, term, |_, _| {});
        let whole = (Name { text: "it".into(), span: terms.span(term) }, scheme);
        outcome.publish(Subject::Definition(&whole.0), &whole.1, context);
        if !outcome.commit(&mut context.output, true) {
            return;
        }
        for (name, scheme) in outcome.bindings.iter().chain([&whole]) {
            context.list(name, scheme, self.notation(), false);
        }
    }
}

fn scheme(stated: Option<&Stated>, context: &mut Context) -> Type {
    match stated {
        Some(stated) => context.scheme(|context| stated.to_type(&mut context.types, false)),
        None => context.types.anything(),
    }
}

fn value(text: &str) -> Option<f64> {
    text.parse().ok().filter(|_| text.starts_with(|c: char| c.is_ascii_digit()))
}

/// A number has no unit, but zero has every one.
fn literal(text: &str, context: &mut Context) -> Option<Type> {
    let value = value(text)?;
    Some(context.scheme(|context| {
        Type::number(if value == 0.0 {
            context.types.unit_variable(false)
        } else {
            Product::default()
        })
    }))
}

impl Language for Environment<'_> {
    type Leaf = Operator;

    fn leaf(&mut self, operator: &Operator, _: Span, context: &mut Context) -> Type {
        context.types.instantiate(&self.built_in[operator.0])
    }

    fn global(&mut self, name: &Name, context: &mut Context) -> Option<Defined> {
        if let Some((_, defined)) = self.stated.get(&name.text) {
            return Some(defined.clone());
        }
        let scheme =
            self.built_in.get(&name.text).cloned().or_else(|| literal(&name.text, context));
        Some(Defined { scheme: scheme?, origin: None, callee: None })
    }

    fn is_global(&self, name: &str) -> bool {
        self.stated.contains_key(name) || self.built_in.contains_key(name) || value(name).is_some()
    }

    fn report_unknown<'a>(
        &'a self,
        name: &Name,
        locals: impl Iterator<Item = &'a str>,
        to: &mut Output,
    ) {
        if !self.is_incomplete {
            let globals = self.stated.keys().chain(self.built_in.keys()).map(SmolStr::as_str);
            let message = format!("`{}` is not bound and has no signature", name.text);
            to.unknown(UNKNOWN_NAME, name, message, globals.chain(locals));
        }
    }

    fn notation(&self) -> Notation<'_> {
        Notation::Curried(&self.speller)
    }

    fn callee(&self, name: &str) -> Option<Callee> {
        self.stated.get(name)?.1.callee
    }

    fn signature(&mut self, name: &str, context: &mut Context) -> Option<(Type, Defined)> {
        let (stated, defined) = self.stated.get(name)?;
        Some((stated.as_ref()?.to_type(&mut context.types, true), defined.clone()))
    }
}
