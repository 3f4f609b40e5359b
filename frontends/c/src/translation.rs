//! Turns one translation unit into facts.

mod batches;
mod declarations;
mod notes;
mod part;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use unitlint_c_syntax::ast::{Function, Item};
use unitlint_c_syntax::{Span, TranslationUnit};
use unitlint_facts::{FileFacts, Id, Location, Source};
use unitlint_hints::Vocabulary;
use unitlint_units::{Unit, UnitTable};

pub(crate) use self::batches::EditedFiles;
use self::part::Part;
use crate::Options;
use crate::evidence::Comments;
use crate::globals::{Declared, Globals};
use crate::includes::folder;
use crate::types::Types;

/// What every part of the lowering may read.
pub(crate) struct Translation<'u> {
    pub unit: &'u TranslationUnit,
    pub globals: Globals<'u>,
    pub units: &'u UnitTable,
    pub vocabulary: &'u Vocabulary,
    pub strict: bool,
    /// The unit of `sizeof`.
    pub byte: Option<Unit>,
    /// The parent of the ids of symbols that are defined elsewhere.
    pub imports: Id,
    sources: Vec<Arc<Source>>,
    /// For each file, the parent of the ids of what it defines.
    homes: Vec<Id>,
}

impl<'u> Translation<'u> {
    pub fn types(&'u self) -> Types<'u, 'u> {
        Types { local: None, global: &self.globals }
    }

    pub fn home(&self, file: u32) -> Id {
        self.homes[file as usize]
    }

    /// Whether a file's code is analysed here: the main file's, and that of fragments such as `.inc`.
    pub fn owns(&self, file: u32) -> bool {
        self.home(file) == self.homes[0]
    }

    pub fn comments(&self, file: u32) -> Comments<'u> {
        Comments { file: &self.unit.files()[file as usize] }
    }

    pub fn text(&self, span: Span) -> &'u str {
        let text = self.unit.files()[span.file as usize].text();
        text.get(span.start as usize..text.len().min(span.end as usize)).unwrap_or_default()
    }

    pub fn locate(&self, span: Span) -> Location {
        Location { source: self.sources[span.file as usize].clone(), range: span.start..span.end }
    }
}

pub(crate) fn translate(
    unit: &TranslationUnit,
    sources: Vec<Arc<Source>>,
    options: &Options,
    edited: &EditedFiles,
) -> FileFacts {
    let main = &*sources[0].path;
    let is_checked_alone =
        |path: &str| path.rsplit('.').next().is_some_and(|it| matches!(it, "c" | "h" | "C" | "H"));
    let homes = sources
        .iter()
        .map(|it| Id::of_text(if is_checked_alone(&it.path) { &it.path } else { main }));
    let translation = Translation {
        unit,
        globals: Globals::new(unit.items()),
        units: &options.units,
        vocabulary: &options.vocabulary,
        strict: options.strict,
        byte: options.units.try_parse("byte"),
        imports: Id::of_text(folder(main)).child("imports"),
        homes: homes.collect(),
        sources,
    };
    let parts = batches::lower(&translation, &own_functions(&translation), edited);
    let Part { mut facts, annotations } = Part::join(parts);
    notes::add(&translation, &annotations, &mut facts);
    facts.sources = translation.sources.clone();
    facts.weights = Some(crate::reasons::WEIGHTS.into());
    facts
}

/// With the ids of their bodies. Branches of an `#if` may define one name several times.
fn own_functions<'u>(translation: &Translation<'u>) -> Vec<(Id, &'u Function)> {
    let (mut repeats, mut seen) = (FxHashMap::default(), FxHashSet::default());
    let functions = translation.unit.items().iter().filter_map(|item| match item {
        Item::Function(function) if translation.owns(function.span.file) => {
            let name = Declared::function(function).name()?;
            // A fragment may be included several times.
            seen.insert((name, function.span)).then_some(())?;
            let repeat = *repeats.entry(name).and_modify(|count| *count += 1).or_insert(0);
            Some((translation.home(0).child(name.as_str()).nth(repeat), function))
        }
        _ => None,
    });
    functions.collect()
}
