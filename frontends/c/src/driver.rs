//! Turns one translation unit into facts.

mod batches;
mod bodies;
mod declarations;
mod notes;
mod part;

use std::sync::{Arc, Mutex};

use rustc_hash::{FxHashMap, FxHashSet};
use unitlint_c_syntax::TranslationUnit;
use unitlint_c_syntax::ast::{Function, Item};
use unitlint_facts::{FileFacts, Files, Id, Source};

pub(crate) use self::batches::EditedFiles;
use self::part::Part;
use crate::Options;
use crate::declared::Declared;
use crate::edits::Observed;
use crate::translation::Translation;

pub(crate) fn translate(
    unit: &TranslationUnit,
    main: Arc<Source>,
    files: &dyn Files,
    options: &Options,
    edited: &EditedFiles,
    observed: Option<&Mutex<Observed>>,
) -> FileFacts {
    let translation = Translation::new(unit, main, files, options, observed);
    let parts = batches::lower(&translation, &own_functions(&translation), edited);
    let Part { mut facts, annotations } = Part::join(parts);
    notes::add(&translation, &annotations, &mut facts);
    translation.list_sources(&mut facts);
    facts.weights = Some(crate::reasons::WEIGHTS.into());
    facts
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
