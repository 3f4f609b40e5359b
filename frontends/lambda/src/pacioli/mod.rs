//! `.pacioli` files: programs with the matrix type.

mod ast;
mod compile;
mod definitions;
mod elaborate;
mod language;
mod loader;
mod parser;
mod scope;
mod units;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use unitlint_evaluator::program;
use unitlint_facts::{Code, Diagnostic, FileFacts, Files, Source, Span};
use unitlint_solver::Exponents;
use unitlint_units::UnitTable;

use crate::Options;
use crate::bodies::Callee;
use crate::codes::CIRCULAR_DEFINITION;
use crate::context::Context;
use crate::syntax::{Name, cover};
use crate::types::Type;
use loader::ModuleId;
use scope::{ItemId, Scopes};

/// The index set of a number's row. It is built in, even where a base library defines it.
const ONE: &str = "One";
/// How long a chain of units or synonyms, each defined by the next, may be.
const LONGEST_CHAIN: usize = 50;

pub fn lower(source: Arc<Source>, options: &Options, files: &dyn Files) -> FileFacts {
    check(source, options, files, true, |_, _| ()).0
}

/// The program, ready to run, or the errors in it and in what it uses of its libraries.
pub fn compile(
    source: Arc<Source>,
    options: &Options,
    files: &dyn Files,
) -> Result<program::Program, Vec<Diagnostic>> {
    let (facts, program) = check(source, options, files, false, compile::compile);
    if facts.diagnostics.is_empty() { Ok(program) } else { Err(facts.diagnostics) }
}

fn check<T>(
    source: Arc<Source>,
    options: &Options,
    files: &dyn Files,
    has_engine: bool,
    then: impl FnOnce(&mut Program<'_>, &mut Context) -> T,
) -> (FileFacts, T) {
    let mut context = Context::new(Exponents::Integer, has_engine);
    let loaded = loader::load(source, &options.include_paths, files, &mut context.output);
    let scopes = Scopes::new(&loaded, &mut context.output);
    let mut program =
        Program { scopes: &scopes, table: &options.units, known: Known::default(), module: 0 };
    // What a file includes is part of it. Of a library, only what is used is looked at.
    for module in scopes.with_includes([0].into_iter()) {
        program.check_module(module, &mut context);
    }
    let result = then(&mut program, &mut context);
    (context.output.finish(), result)
}

/// `I!u`
fn vector_name(index: &Name, name: &Name) -> Name {
    Name {
        text: format!("{}!{}", index.text, name.text).into(),
        span: cover(index.span, name.span),
    }
}

struct Program<'a> {
    scopes: &'a Scopes<'a>,
    /// Reads the numbers in units exactly.
    table: &'a UnitTable,
    /// The module whose names are in scope.
    module: ModuleId,
    known: Known,
}

/// What has been worked out so far.
#[derive(Default)]
struct Known {
    /// Of values, declarations and synonyms; `None` while a definition waits for others.
    schemes: FxHashMap<ItemId, Option<Type>>,
    /// The values and declarations of the checked file that bodies can call.
    callees: FxHashMap<ItemId, Callee>,
    /// What each unit or alias comes to; `None` if its definition is at fault.
    units: FxHashMap<ItemId, Option<units::Meaning>>,
    operators: FxHashMap<&'static str, Option<ItemId>>,
    /// The definitions that the current one uses, and that have no type yet.
    missing: Vec<ItemId>,
    /// The units and synonyms that are being expanded.
    chain: Vec<ItemId>,
    /// The definitions that rest on a circular one, whose inferred type is too general.
    circular: FxHashSet<ItemId>,
    /// Whether the current definition is one of those.
    meets_circle: bool,
    /// The type of each call of `make_matrix`, where it is known. An empty list has no other.
    made_matrices: FxHashMap<Span, Type>,
}

impl Program<'_> {
    /// Runs `work` with the names of another module.
    fn within<T>(&mut self, module: ModuleId, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.module, module);
        let result = work(self);
        self.module = outer;
        result
    }

    /// Expands the unit or synonym at `place`, unless its use as `name` closes a circle.
    fn expand<T>(
        &mut self,
        place: ItemId,
        name: &Name,
        cx: &mut Context,
        work: impl FnOnce(&mut Self, &mut Context) -> Option<T>,
    ) -> Option<T> {
        if self.known.chain.contains(&place) {
            let message = format!("`{}` is defined in terms of itself", name.text);
            cx.output.error(CIRCULAR_DEFINITION, name.span, message);
            return None;
        }
        if self.known.chain.len() == LONGEST_CHAIN {
            let message =
                format!("`{}` ends a chain of over {LONGEST_CHAIN} definitions", name.text);
            cx.output.error(Code::LIMIT_EXCEEDED, name.span, message);
            return None;
        }
        self.known.chain.push(place);
        let result = self.within(place.module, |program| work(program, cx));
        self.known.chain.pop();
        result
    }
}
