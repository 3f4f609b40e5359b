//! The names that a term can use without binding them.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use unitlint_facts::{Code, Diagnostic, Files, Location, Severity, Span};
use unitlint_solver::Product;
use unitlint_units::UnitTable;

use super::lexicon::LEXICON;
use super::parser::Leaf;
use super::signatures::{self, Builder, Stated};
use crate::bodies::{Callee, declare_signature};
use crate::codes::UNKNOWN_NAME;
use crate::context::Context;
use crate::infer::{Defined, Language};
use crate::output::Output;
use crate::syntax::{Cursor, Name};
use crate::types::{Notation, Speller, Type};

/// `id` is built in too; it takes functions as well, which no signature can say.
const BUILT_IN: &str = "mult :: 'a -> 'b -> 'a*'b; div :: 'a -> 'b -> 'a/'b; invert :: 'a -> 1/'a; \
                        add, sub :: 'a -> 'a -> 'a; sqrt :: 'a^2 -> 'a;";

pub struct Environment<'a> {
    table: &'a UnitTable,
    /// The table again, if each name in a unit is a base of its own.
    spelling: Option<&'a UnitTable>,
    speller: Speller<'a>,
    built_in: FxHashMap<SmolStr, Type>,
    stated: FxHashMap<SmolStr, (Option<Rc<Stated>>, Defined)>,
    /// An environment file could not be read, so any name may be in it.
    is_incomplete: bool,
}

impl<'a> Environment<'a> {
    pub fn new(table: &'a UnitTable, is_spelled: bool, context: &mut Context) -> Self {
        let spelling = is_spelled.then_some(table);
        let mut cursor = Cursor::new(&LEXICON, BUILT_IN, 0);
        let signatures = signatures::read(&mut cursor, table, &mut context.output).into_iter();
        let mut built_in: FxHashMap<_, _> = signatures
            .map(|(name, stated)| (name.text, scheme(stated.as_deref(), None, context)))
            .collect();
        let negate = context.scheme(|context| {
            let number = Type::number(context.types.unit_variable(false));
            Type::function(number.clone(), number)
        });
        built_in.insert("-".into(), negate);
        let anything = context.types.anything();
        built_in.insert("id".into(), Type::function(anything.clone(), anything));
        Environment {
            table,
            spelling,
            speller: Speller::new((!is_spelled).then_some(table)),
            built_in,
            stated: FxHashMap::default(),
            is_incomplete: false,
        }
    }

    pub fn import(&mut self, path: &str, files: &dyn Files, context: &mut Context) {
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
    pub fn declare(&mut self, cursor: &mut Cursor<'_>, context: &mut Context) -> Vec<Name> {
        let mut names = Vec::new();
        for (name, stated) in signatures::read(cursor, self.table, &mut context.output) {
            let earlier = self.stated.get(&name.text).and_then(|(_, defined)| defined.origin);
            if let Some(first) = earlier.filter(|first| first.source == name.span.source) {
                context.output.duplicate(&name, first);
                continue;
            }
            let scheme = scheme(stated.as_deref(), self.spelling, context);
            context.check_size(name.span);
            names.extend(stated.is_some().then(|| name.clone()));
            let callee = stated.as_ref().and_then(|_| declare_signature(&name, &scheme, context));
            let defined = Defined { scheme, origin: Some(name.span), callee };
            self.stated.insert(name.text, (stated, defined));
        }
        names
    }

    pub fn scheme_of(&self, name: &str) -> &Type {
        &self.stated[name].1.scheme
    }

    /// Each name that is given a type, and each that is built in, with none.
    pub fn into_names(self) -> FxHashMap<SmolStr, Option<Rc<Stated>>> {
        let stated = self.stated.into_iter().map(|(name, (stated, _))| (name, stated));
        self.built_in.into_keys().map(|name| (name, None)).chain(stated).collect()
    }
}

fn scheme(stated: Option<&Stated>, spelling: Option<&UnitTable>, context: &mut Context) -> Type {
    match stated {
        Some(stated) => {
            context.scheme(|context| Builder::new(&mut context.types, false, spelling).ty(stated))
        }
        None => context.types.anything(),
    }
}

pub fn value(text: &str) -> Option<f64> {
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
    type Leaf = Leaf;

    fn leaf(&mut self, leaf: &Leaf, _: Span, context: &mut Context) -> Type {
        match leaf {
            Leaf::Operator(name) => context.types.instantiate(&self.built_in[*name]),
            Leaf::Conversion(it) => {
                it.ty(&mut Builder::new(&mut context.types, false, self.spelling))
            }
        }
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
        Some((
            Builder::new(&mut context.types, true, self.spelling).ty(stated.as_ref()?),
            defined.clone(),
        ))
    }
}
