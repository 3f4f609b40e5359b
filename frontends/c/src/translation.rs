//! One translation unit, with the settings that it is lowered under.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;
use unitlint_c_syntax::ast::Item;
use unitlint_c_syntax::{Span, TranslationUnit};
use unitlint_facts::{FileFacts, Files, Id, Location, Source};
use unitlint_hints::Vocabulary;
use unitlint_units::{Unit, UnitTable};

use crate::CFrontend;
use crate::comments::Comments;
use crate::edits::Observed;
use crate::evidence::SilentNames;
use crate::includes::folder;
use crate::resolve::Types;

/// What every part of the lowering may read.
pub(crate) struct Translation<'u> {
    pub unit: &'u TranslationUnit,
    pub units: &'u UnitTable,
    pub vocabulary: &'u Vocabulary,
    pub silent_names: &'u SilentNames,
    pub strict: bool,
    /// The unit of `sizeof`.
    pub byte: Option<Unit>,
    /// The parent of the ids of symbols that are defined elsewhere.
    pub imports: Id,
    pub main: Arc<Source>,
    main_home: Id,
    files: &'u dyn Files,
    observed: Option<&'u Mutex<Observed>>,
}

impl<'u> Translation<'u> {
    pub fn new(
        unit: &'u TranslationUnit,
        main: Arc<Source>,
        files: &'u dyn Files,
        CFrontend { options, silent_names, .. }: &'u CFrontend,
        observed: Option<&'u Mutex<Observed>>,
    ) -> Self {
        Translation {
            unit,
            units: &options.units,
            vocabulary: &options.vocabulary,
            silent_names,
            strict: options.strict,
            byte: options.units.try_parse("byte"),
            imports: Id::of_text(folder(&main.path)).child("imports"),
            main_home: Id::of_text(&main.path),
            main,
            files,
            observed,
        }
    }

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
    pub fn list_sources(&self, facts: &mut FileFacts) {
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
