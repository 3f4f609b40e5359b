//! What inference and the writing of bodies share while one file is checked.

use unitlint_facts::{Code, Entry, Kind, Span};
use unitlint_solver::Exponents;

use crate::output::Output;
use crate::syntax::Name;
use crate::types::{Notation, Printer, Type, Types};

pub struct Context {
    pub types: Types,
    pub output: Output,
    /// Whether the engine will see the equations. If not, inference reports every mismatch itself.
    pub has_engine: bool,
}

impl Context {
    pub fn new(exponents: Exponents, has_engine: bool) -> Context {
        Context { types: Types::new(exponents), output: Output::default(), has_engine }
    }

    /// The scheme of the type that `build` makes one level deeper.
    pub fn scheme(&mut self, build: impl FnOnce(&mut Context) -> Type) -> Type {
        self.types.level += 1;
        let ty = build(self);
        self.types.level -= 1;
        self.types.generalize(&ty)
    }

    /// Lists a name for `infer`. A fault leaves a scheme that fits anything, which is not shown.
    pub fn list(&mut self, name: &Name, scheme: &Type, notation: Notation<'_>, stated: bool) {
        let Output { facts, has_conflicts, .. } = &mut self.output;
        let is_sound = facts.diagnostics.is_empty() && !*has_conflicts;
        let is_known = is_sound || !matches!(scheme, Type::Variable(_));
        facts.entries.push(Entry {
            span: name.span,
            kind: Kind::Definition,
            name: name.text.to_string(),
            unit: is_known.then(|| Printer::new(&self.types, notation).scheme(scheme)),
            stated,
            details: Vec::new(),
        });
    }

    /// Reports a stated type that was too large to build.
    pub fn check_size(&mut self, name: Span) {
        if std::mem::take(&mut self.types.is_exhausted) {
            self.output.error(Code::LIMIT_EXCEEDED, name, too_large(&self.output, name));
        }
    }
}

pub fn too_large(output: &Output, subject: Span) -> String {
    format!("the type of {}, or an exponent in it, is too large", output.quote(subject))
}
