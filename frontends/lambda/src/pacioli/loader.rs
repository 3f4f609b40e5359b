//! Finds and parses the files of a program.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use unitlint_facts::{Code, Files, ReadError, Source};

use super::ast::File;
use super::parser::parse;
use crate::codes::MISSING_MODULE;
use crate::output::Output;
use crate::syntax::Name;

/// The libraries that serve when the search finds none of that name.
const PRELUDE: [(&str, &str); 5] = [
    ("base", include_str!("../../prelude/base.pacioli")),
    ("standard", include_str!("../../prelude/standard.pacioli")),
    ("paper", include_str!("../../prelude/paper.pacioli")),
    ("si", include_str!("../../prelude/si.pacioli")),
    ("geometry", include_str!("../../prelude/geometry.pacioli")),
];

/// A module's number is also that of its source. The file being checked is number 0.
pub type ModuleId = usize;

pub struct Module {
    pub file: File,
    pub includes: Vec<ModuleId>,
    pub imports: Vec<ModuleId>,
    pub is_prelude: bool,
    /// It names a module that was not found, which may define any name.
    pub is_incomplete: bool,
}

pub struct Loaded {
    pub modules: Vec<Module>,
    /// What every module imports without saying so.
    pub implicit: Vec<ModuleId>,
    /// Our own `standard` and `base`, which type the operators that a user's library leaves out.
    pub fallback: Vec<ModuleId>,
}

struct Loader<'a> {
    files: &'a dyn Files,
    include_paths: &'a [String],
    output: &'a mut Output,
    modules: Vec<Module>,
    by_path: FxHashMap<Arc<str>, ModuleId>,
}

pub fn load(
    root: Arc<Source>,
    include_paths: &[String],
    files: &dyn Files,
    output: &mut Output,
) -> Loaded {
    let (modules, by_path) = (Vec::new(), FxHashMap::default());
    let mut loader = Loader { files, include_paths, output, modules, by_path };
    loader.add(root, false);
    let mut implicit = Vec::new();
    for name in ["standard", "base"] {
        let found = loader.first_of(library_paths(name, include_paths));
        implicit.extend(found.ok().or_else(|| loader.prelude(name)));
    }
    implicit.extend(loader.prelude("paper"));
    let fallback = ["standard", "base"].iter().filter_map(|name| loader.prelude(name)).collect();
    let mut next = 0;
    while next < loader.modules.len() {
        loader.follow_headers(next);
        next += 1;
    }
    Loaded { modules: loader.modules, implicit, fallback }
}

impl Loader<'_> {
    fn add(&mut self, source: Arc<Source>, is_prelude: bool) -> ModuleId {
        *self.by_path.entry(source.path.clone()).or_insert_with(|| {
            let number = self.output.add_source(source.clone());
            let file = parse(&source, number, self.output);
            let (includes, imports) = Default::default();
            self.modules.push(Module { file, includes, imports, is_prelude, is_incomplete: false });
            number as ModuleId
        })
    }

    fn prelude(&mut self, name: &str) -> Option<ModuleId> {
        let (_, text) = PRELUDE.iter().find(|library| library.0 == name)?;
        Some(self.add(Source::new(format!("<prelude>/{name}.pacioli"), *text), true))
    }

    /// The first file that exists. The error holds the path at fault, or else the first one.
    fn first_of(&mut self, paths: Vec<String>) -> Result<ModuleId, (String, ReadError)> {
        for path in &paths {
            match self.files.source(path) {
                Ok(source) => return Ok(self.add(source, false)),
                Err(ReadError::Missing) => {}
                Err(error) => return Err((path.clone(), error)),
            }
        }
        Err((paths.into_iter().next().unwrap_or_default(), ReadError::Missing))
    }

    fn follow_headers(&mut self, id: ModuleId) {
        let path = self.output.facts.sources[id].path.clone();
        let folder = folder_of(&path);
        for name in std::mem::take(&mut self.modules[id].file.includes) {
            let stem = name.text.strip_suffix(".pacioli").unwrap_or(&name.text);
            match self.first_of(vec![normal(&format!("{folder}{stem}.pacioli"))]) {
                Ok(included) => self.modules[id].includes.push(included),
                Err(failure) => self.report(id, &name, failure, None),
            }
        }
        let folders = [self.include_paths, &[format!("{folder}."), ".".into()]].concat();
        for name in std::mem::take(&mut self.modules[id].file.imports) {
            let found = self.first_of(library_paths(&name.text, &folders));
            match found.or_else(|failure| self.prelude(&name.text).ok_or(failure)) {
                Ok(imported) => self.modules[id].imports.push(imported),
                Err(failure) => {
                    self.report(
                        id,
                        &name,
                        failure,
                        Some("give the folder that holds it with `-I`"),
                    );
                }
            }
        }
    }

    fn report(
        &mut self,
        id: ModuleId,
        name: &Name,
        failure: (String, ReadError),
        help: Option<&str>,
    ) {
        self.modules[id].is_incomplete = true;
        let (code, message) = match failure {
            (path, ReadError::Missing) => {
                (MISSING_MODULE, format!("cannot find `{}`: there is no `{path}`", name.text))
            }
            (path, error) => (Code::UNREADABLE_FILE, format!("cannot read `{path}`: {error}")),
        };
        self.output.error(code, name.span, message).help = help.map(Into::into);
    }
}

/// Where library `name` may be, when each folder is a `lib` or holds one.
fn library_paths(name: &str, folders: &[String]) -> Vec<String> {
    let stem = name.rsplit('/').next().unwrap_or(name);
    let layouts = [format!("lib/{name}/{stem}"), format!("{name}/{stem}"), name.to_owned()];
    let in_folder = |folder: &String| {
        let folder = if folder.is_empty() { "." } else { folder };
        layouts.each_ref().map(|layout| normal(&format!("{folder}/{layout}.pacioli")))
    };
    folders.iter().flat_map(in_folder).collect()
}

/// With its final `/`, unless it is empty.
fn folder_of(path: &str) -> &str {
    &path[..path.rfind('/').map_or(0, |slash| slash + 1)]
}

/// The file that the one at `origin` means by `name`.
pub fn beside(origin: &str, name: &str) -> String {
    normal(&[if name.starts_with('/') { "" } else { folder_of(origin) }, name].concat())
}

/// A path as [`Files`] wants it.
fn normal(path: &str) -> String {
    let parts = path.split('/').filter(|part| !["", "."].contains(part));
    let kept = parts.fold(Vec::new(), |mut kept, part| {
        if part != ".." || kept.pop_if(|last| *last != "..").is_none() {
            kept.push(part);
        }
        kept
    });
    format!("{}{}", if path.starts_with('/') { "/" } else { "" }, kept.join("/"))
}
