//! Lowers C and C++ to unit constraints.
//!
//! Each file is parsed with its headers and lowered alone. Files meet only in the engine, through
//! the symbols that they export and import.

mod constant;
mod declared;
#[expect(dead_code, reason = "no edit is rendered from it yet")]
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

use unitlint_c_syntax::HeaderEdit;
use unitlint_facts::{FileFacts, Files, Frontend, LocalEdit, ReadError, Source};
use unitlint_hints::Vocabulary;
use unitlint_units::UnitTable;

use crate::includes::{Headers, Includes};
use crate::translation::EditedFiles;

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

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Flags {
    pub include_paths: Vec<String>,
    /// Each is `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
    /// Headers that are read before the file: by their paths, or else as an `#include` spells them.
    pub includes: Vec<String>,
}

pub struct CFrontend {
    options: Options,
    headers: Headers,
    edited: EditedFiles,
}

impl CFrontend {
    pub fn new(options: Options) -> CFrontend {
        CFrontend { options, headers: Headers::default(), edited: EditedFiles::default() }
    }
}

impl Frontend for CFrontend {
    fn extensions(&self) -> &'static [&'static str] {
        unitlint_c_syntax::EXTENSIONS
    }

    fn lower(&self, path: &str, files: &dyn Files) -> Result<FileFacts, ReadError> {
        let build = self.options.per_file.get(path);
        let flags = || build.into_iter().chain([&self.options.flags]);
        let search_path =
            flags().flat_map(|flags| &flags.include_paths).map(String::as_str).collect();
        let main = files.source(path)?;
        let includes = Includes::new(&self.headers, files, search_path, &main);
        let options = unitlint_c_syntax::Options {
            defines: flags().flat_map(|flags| flags.defines.clone()).collect(),
            includes: flags().flat_map(|flags| flags.includes.clone()).collect(),
            configured: build.is_some(),
        };
        let unit = unitlint_c_syntax::parse(
            includes.main.clone(),
            &|spelling, quoted, from| includes.find(spelling, quoted, from),
            &options,
        );
        let facts = translation::translate(&unit, main, files, &self.options, &self.edited, None);
        Ok(FileFacts { includes: includes.included_by_main(), ..facts })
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
