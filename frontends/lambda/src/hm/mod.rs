//! `.hm` files: signatures, then one lambda term.

mod coercions;
mod conversions;
mod environment;
mod evaluate;
mod lexicon;
mod parser;
mod signatures;
mod spelling;

use std::rc::Rc;
use std::sync::Arc;

use environment::Environment;
use lexicon::LEXICON;
use parser::Leaf;
use rustc_hash::FxHashMap;
use signatures::Stated;
use smol_str::SmolStr;
use unitlint_evaluator::{Entry, Event, Host, rounded};
use unitlint_facts::{Diagnostic, FileFacts, Files, Severity, Source};
use unitlint_solver::Exponents;
use unitlint_units::Unit;

use crate::Options;
use crate::bodies::Subject;
use crate::context::Context;
use crate::infer::{Checker, Coercion, Language};
use crate::syntax::{Cursor, Name, TermId, Terms};
use crate::types::{Printer, Type};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pass {
    ForEngine,
    /// Inference reports every mismatch itself.
    ForRun,
    /// Each name in a unit is a base of its own, and any two units are a coercion apart.
    Spelled,
}

#[derive(Default)]
struct Checked {
    facts: FileFacts,
    /// The global names, with their signatures.
    names: FxHashMap<SmolStr, Option<Rc<Stated>>>,
    terms: Terms<Leaf>,
    /// `None` in a file of signatures alone, which serves as an environment.
    term: Option<TermId>,
    coercions: Vec<Coercion>,
    /// The type of the term, in words.
    ty: String,
    /// Its unit, if it is a number.
    unit: Option<Unit>,
}

pub fn lower(source: Arc<Source>, options: &Options, files: &dyn Files) -> FileFacts {
    let mut checked = check(&source, options, files, Pass::ForEngine);
    if !checked.coercions.is_empty() {
        let spelled = check(&source, options, files, Pass::Spelled);
        coercions::explain(
            &checked.coercions,
            (&spelled.coercions, &spelled.facts),
            &options.units,
            &mut checked.facts,
        );
    }
    checked.facts
}

/// Gives the host the value of the term, unless there is an error.
pub fn run(
    source: Arc<Source>,
    options: &Options,
    files: &dyn Files,
    host: &mut dyn Host,
) -> Vec<Diagnostic> {
    let [mut checked, spelled] =
        [Pass::ForRun, Pass::Spelled].map(|pass| check(&source, options, files, pass));
    coercions::explain(
        &checked.coercions,
        (&spelled.coercions, &spelled.facts),
        &options.units,
        &mut checked.facts,
    );
    let mut diagnostics = std::mem::take(&mut checked.facts.diagnostics);
    diagnostics.retain(|it| it.severity == Severity::Error || !is_silenced(it, &checked.facts));
    let is_sound = diagnostics.iter().all(|it| it.severity < Severity::Error);
    let Some(term) = checked.term.filter(|_| is_sound) else { return diagnostics };
    let size = spelled.unit.as_ref().and_then(|unit| spelling::size(unit, &options.units));
    let unit = match checked.unit.as_ref().zip(size) {
        // Only zero has a unit that is left open.
        Some((own, _)) if own.has_variables() => "1",
        Some((own, size)) if own.factors() == size.factors() => &spelled.ty,
        _ => &checked.ty,
    };
    let event = match evaluate::evaluate(&checked, term) {
        Ok(Ok(value)) if host.wants_entries() => Event::Entries(vec![Entry {
            row: Rc::default(),
            column: Rc::default(),
            value,
            unit: unit.into(),
        }]),
        Ok(Ok(value)) if unit == "1" => Event::Text(rounded(value)),
        Ok(Ok(value)) => Event::Text(format!("{} {unit}", rounded(value))),
        Ok(Err(words)) => Event::Text(format!("{words} :: {unit}")),
        Err(fault) => {
            let place = checked.facts.locate(fault.span);
            diagnostics.push(Diagnostic::new(fault.code, Severity::Error, place, fault.message));
            return diagnostics;
        }
    };
    host.emit(event);
    diagnostics
}

fn is_silenced(diagnostic: &Diagnostic, facts: &FileFacts) -> bool {
    let is_code = |word: &str| word == diagnostic.code.as_str();
    facts.suppressions.iter().any(|it| it.silences(diagnostic, is_code))
}

fn check(source: &Arc<Source>, options: &Options, files: &dyn Files, pass: Pass) -> Checked {
    let mut context = Context::new(Exponents::Rational, pass == Pass::ForEngine);
    context.types.coerces_anything = pass == Pass::Spelled;
    let mut cursor = Cursor::new(&LEXICON, &source.text, context.output.add_source(source.clone()));
    context.output.read_suppressions(&cursor.comments);
    let mut environment = Environment::new(&options.units, pass == Pass::Spelled, &mut context);
    for path in options.environments.iter().filter(|path| **path != *source.path) {
        environment.import(path, files, &mut context);
    }
    for name in environment.declare(&mut cursor, &mut context) {
        context.list(&name, environment.scheme_of(&name.text), environment.notation(), true);
    }
    let mut checked = Checked::default();
    match (!cursor.is_done()).then(|| parser::parse(&mut cursor, &options.units)) {
        Some(Ok((terms, term))) => {
            checked = check_term(terms, term, &mut environment, &mut context)
        }
        Some(Err(fault)) => context.output.fault(*fault),
        None => {}
    }
    Checked { facts: context.output.finish(), names: environment.into_names(), ..checked }
}

fn check_term(
    terms: Terms<Leaf>,
    term: TermId,
    environment: &mut Environment<'_>,
    context: &mut Context,
) -> Checked {
    let (scheme, mut outcome) = Checker::check(environment, &terms, context, term, |_, _| {});
    let whole = (Name { text: "it".into(), span: terms.span(term) }, scheme);
    outcome.publish(Subject::Definition(&whole.0), &whole.1, context);
    if !outcome.commit(&mut context.output, true) {
        return Checked::default();
    }
    for (name, scheme) in outcome.bindings.iter().chain([&whole]) {
        context.list(name, scheme, environment.notation(), false);
    }
    let ty = Printer::new(&context.types, environment.notation()).show(&whole.1);
    let unit = if let Type::Matrix(number) = &whole.1 {
        context.types.units.unit(&number.scalar)
    } else {
        None
    };
    Checked {
        terms,
        term: Some(term),
        coercions: outcome.coercions,
        ty,
        unit,
        ..Checked::default()
    }
}
