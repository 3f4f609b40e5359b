//! Lowers C and C++ to unit constraints.
//!
//! Each file is parsed with its headers and lowered alone. Files meet only in the engine, through
//! the symbols that they export and import.

mod comments;
mod constant;
mod declared;
mod driver;
mod edits;
mod evidence;
mod includes;
mod ir;
mod lower;
mod messages;
mod reasons;
mod resolve;
mod symbols;
mod syntax;
mod translation;
mod types;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use unitlint_c_syntax::{HeaderEdit, TranslationUnit};
use unitlint_facts::{FileFacts, Files, Fix, Frontend, LocalEdit, ReadError, Request, Source};
use unitlint_hints::Vocabulary;
use unitlint_units::UnitTable;

use crate::driver::EditedFiles;
use crate::edits::Editor;
use crate::evidence::SilentNames;
use crate::includes::{Headers, Includes};

pub struct Options {
    pub units: Arc<UnitTable>,
    pub vocabulary: Arc<Vocabulary>,
    /// Every unmarked literal but 0 is a plain number.
    pub strict: bool,
    /// For every file.
    pub flags: Flags,
    /// By path, for the files whose build command is known.
    pub per_file: HashMap<String, Flags>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Flags {
    pub include_paths: Vec<String>,
    /// Each is `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
    /// Headers that are read before the file: by their paths, or else as an `#include` spells them.
    pub includes: Vec<String>,
    /// Each `@FILE` of the command that could not be read. It may have defined any macro.
    pub unread_response_files: Vec<String>,
}

/// Whether a file's name is that of C or C++, and not of a message's definition.
pub fn is_source(path: &str) -> bool {
    unitlint_c_syntax::is_checked_alone(path) && !path.to_ascii_lowercase().ends_with(".msg")
}

pub struct CFrontend {
    options: Options,
    headers: Headers,
    edited: EditedFiles,
    silent_names: SilentNames,
}

impl CFrontend {
    pub fn new(options: Options) -> CFrontend {
        let (headers, edited, silent_names) = Default::default();
        CFrontend { options, headers, edited, silent_names }
    }

    /// With the paths of the files that `main` includes.
    fn parse(&self, main: &Arc<Source>, files: &dyn Files) -> (TranslationUnit, Vec<Arc<str>>) {
        let build = self.options.per_file.get(&*main.path);
        let flags = || build.into_iter().chain([&self.options.flags]);
        let search_path =
            flags().flat_map(|flags| &flags.include_paths).map(String::as_str).collect();
        let includes = Includes::new(&self.headers, files, search_path, main);
        let options = unitlint_c_syntax::Options {
            defines: flags().flat_map(|flags| flags.defines.clone()).collect(),
            includes: flags().flat_map(|flags| flags.includes.clone()).collect(),
            configured: build.is_some_and(|flags| flags.unread_response_files.is_empty()),
            preludes: includes.preludes(),
        };
        let unit = unitlint_c_syntax::parse(
            includes.main.clone(),
            &|spelling, quoted, from| includes.find(spelling, quoted, from),
            &options,
        );
        (unit, includes.included_by_main())
    }
}

impl Frontend for CFrontend {
    fn extensions(&self) -> &'static [&'static str] {
        unitlint_c_syntax::EXTENSIONS
    }

    fn lower(&self, path: &str, files: &dyn Files) -> Result<FileFacts, ReadError> {
        let main = files.source(path)?;
        let (unit, includes) = self.parse(&main, files);
        let facts = driver::translate(&unit, main, files, self);
        Ok(FileFacts { includes, ..facts })
    }

    fn render(
        &self,
        path: &str,
        requests: &[Request],
        files: &dyn Files,
    ) -> Vec<Result<Fix, String>> {
        let (Ok(main), true) = (files.source(path), is_source(path)) else { return Vec::new() };
        let unit = self.parse(&main, files).0;
        let places = requests.iter().map(|request| request.location().range.start).collect();
        let observed = driver::observe(&unit, main.clone(), files, self, places);
        Editor::new(&unit, main, observed, &self.options.vocabulary).render(requests)
    }

    fn compare(&self, old: &Arc<Source>, new: &Arc<Source>) -> Option<LocalEdit> {
        let old = self.headers.already_lexed(old)?;
        let edit = HeaderEdit::between(&old, &self.headers.file(new))?;
        let flags = self.options.per_file.values().chain([&self.options.flags]);
        let defines: HashSet<_> = flags.flat_map(|flags| &flags.defines).collect();
        let is_involved = |define: &&String| edit.involves(&format!("#define {define}"));
        (!defines.iter().any(is_involved)).then(|| LocalEdit {
            replaced: edit.replaced.clone(),
            length: edit.length,
            involves: Box::new(move |text| edit.involves(text)),
        })
    }

    fn forget(&self, path: &str) {
        self.headers.forget(path);
        self.edited.forget(path);
    }
}
