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
use unitlint_facts::{FileFacts, Files, Id, Location, Source};
use unitlint_hints::Vocabulary;
use unitlint_units::{Unit, UnitTable};

pub(crate) use self::batches::EditedFiles;
use self::part::Part;
use crate::Options;
use crate::declared::Declared;
use crate::edits::Observed;
use crate::evidence::Comments;
use crate::includes::folder;
use crate::resolve::Types;

/// What every part of the lowering may read.
pub(crate) struct Translation<'u> {
    pub unit: &'u TranslationUnit,
    pub units: &'u UnitTable,
    pub vocabulary: &'u Vocabulary,
    pub strict: bool,
    /// The unit of `sizeof`.
    pub byte: Option<Unit>,
    /// The parent of the ids of symbols that are defined elsewhere.
    pub imports: Id,
    main: Arc<Source>,
    main_home: Id,
    files: &'u dyn Files,
    observed: Option<&'u Mutex<Observed>>,
}

impl<'u> Translation<'u> {
    /// Notes what an edit may need to know. Only a file that is to be edited is observed.
    pub fn observe(&self, note: impl FnOnce(&mut Observed)) {
        if let Some(observed) = self.observed {
            note(&mut observed.lock().unwrap_or_else(PoisonError::into_inner));
        }
    }

    pub fn types(&'u self) -> Types<'u, 'u> {
        Types::new(self.unit, None)
    }

    /// The parent of the ids of what a file defines.
    pub fn home(&self, file: u32) -> Id {
        if self.owns(file) { self.main_home } else { Id::of_text(self.unit.file(file).path()) }
    }

    /// Whether a file's code is analysed here: the main file's, and that of fragments such as `.inc`.
    pub fn owns(&self, file: u32) -> bool {
        file == 0 || !self.unit.file(file).is_checked_alone()
    }

    pub fn own_items(&self) -> impl Iterator<Item = &'u Item> {
        self.unit.items_in(|file| self.owns(file))
    }

    pub fn comments(&self, file: u32) -> Comments<'u> {
        Comments { file: self.unit.file(file) }
    }

    pub fn text(&self, span: Span) -> &'u str {
        let text = self.unit.file(span.file).text();
        text.get(span.start as usize..text.len().min(span.end as usize)).unwrap_or_default()
    }

    pub fn locate(&self, span: Span) -> Location {
        Location { source: self.source(span.file), range: span.start..span.end }
    }

    fn source(&self, file: u32) -> Arc<Source> {
        if file == 0 {
            return self.main.clone();
        }
        let file = self.unit.file(file);
        // What the command line defines is in no file on disk.
        let on_disk = (!file.path().starts_with('<')).then(|| self.files.source(file.path()).ok());
        on_disk.flatten().unwrap_or_else(|| Source::new(file.path().clone(), file.text().clone()))
    }

    /// Lists the files that spans point into, and makes the spans index that list.
    fn list_sources(&self, facts: &mut FileFacts) {
        let (mut sources, mut indices) = (vec![self.main.clone()], FxHashMap::default());
        let mut index = |file: u32| {
            *indices.entry(file).or_insert_with(|| {
                sources.push(self.source(file));
                sources.len() as u32 - 1
            })
        };
        for span in facts.spans_mut().filter(|span| span.source != 0) {
            span.source = index(span.source);
        }
        facts.sources = sources;
    }
}

pub(crate) fn translate(
    unit: &TranslationUnit,
    main: Arc<Source>,
    files: &dyn Files,
    options: &Options,
    edited: &EditedFiles,
    observed: Option<&Mutex<Observed>>,
) -> FileFacts {
    let translation = Translation {
        unit,
        units: &options.units,
        vocabulary: &options.vocabulary,
        strict: options.strict,
        byte: options.units.try_parse("byte"),
        imports: Id::of_text(folder(&main.path)).child("imports"),
        main_home: Id::of_text(&main.path),
        main,
        files,
        observed,
    };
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
