//! Turns one translation unit into facts.

mod batches;
mod bodies;
mod declarations;
mod notes;
mod part;

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};
use unitlint_c_syntax::ast::{Function, Item};
use unitlint_c_syntax::{Span, TranslationUnit};
use unitlint_facts::{FileFacts, Files, Id, Source};

pub(crate) use self::batches::EditedFiles;
use self::part::Part;
use crate::CFrontend;
use crate::declared::Declared;
use crate::edits::Observed;
use crate::symbols::Symbols;
use crate::translation::Translation;

pub(crate) fn translate(
    unit: &TranslationUnit,
    main: Arc<Source>,
    files: &dyn Files,
    frontend: &CFrontend,
) -> FileFacts {
    let translation = Translation::new(unit, main, files, frontend, None);
    let parts = batches::lower(&translation, &own_functions(&translation), &frontend.edited);
    let Part { mut facts, annotations } = Part::join(parts);
    notes::add(&translation, &annotations, &mut facts);
    translation.list_sources(&mut facts);
    facts.weights = Some(crate::reasons::WEIGHTS.into());
    facts
}

/// What an edit must know of the code at some offsets in the main file. Only the functions that hold
/// one are lowered, and the top level if one lies outside every body or in a `#define`.
pub(crate) fn observe(
    unit: &TranslationUnit,
    main: Arc<Source>,
    files: &dyn Files,
    frontend: &CFrontend,
    mut places: Vec<u32>,
) -> Observed {
    places.sort_unstable();
    let within = |span: Span| {
        let before = |offset| places.partition_point(|&place| place < offset);
        if span.file == 0 { before(span.start)..before(span.end) } else { 0..0 }
    };
    let observed = Mutex::default();
    let translation = Translation::new(unit, main, files, frontend, Some(&observed));
    let mut functions = own_functions(&translation);
    functions.retain(|(_, function)| !within(function.span).is_empty());
    let in_bodies: FxHashSet<usize> =
        functions.iter().flat_map(|(_, function)| within(function.body_span)).collect();
    let holds_a_place = |id| !within(unit.macro_definition(id).span).is_empty();
    if in_bodies.len() < places.len() || unit.main_macros().any(holds_a_place) {
        declarations::lower(&translation);
    }
    bodies::lower(&mut Symbols::new(&translation), &functions);
    observed.into_inner().unwrap_or_else(PoisonError::into_inner)
}

/// With the ids of their bodies. Branches of an `#if` may define one name several times.
fn own_functions<'u>(translation: &Translation<'u>) -> Vec<(Id, &'u Function)> {
    let (mut repeats, mut seen) = (FxHashMap::default(), FxHashSet::default());
    let functions = translation.own_items().filter_map(|item| match item {
        Item::Function(function) => {
            let name = Declared::function(function).name()?;
            // A fragment may be included several times.
            seen.insert((name, function.span)).then_some(())?;
            let scope = function.specifiers.scope;
            let repeat = *repeats.entry((scope, name)).and_modify(|count| *count += 1).or_insert(0);
            Some((translation.home(0).child(&scope.qualify(name.as_str())).nth(repeat), function))
        }
        Item::Declaration(_) | Item::Using(_) => None,
    });
    functions.collect()
}
