//! Finds headers without a build, and lexes each once.

use std::cell::RefCell;
use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashMap;
use unitlint_c_syntax::File;
use unitlint_facts::{Files, ReadError, Source};

/// A project's file of one of these names replaces the system's on some other platform only.
const SYSTEM_HEADERS: &[&str] = &[
    "assert.h",
    "ctype.h",
    "errno.h",
    "fcntl.h",
    "float.h",
    "inttypes.h",
    "limits.h",
    "math.h",
    "signal.h",
    "stdarg.h",
    "stdbool.h",
    "stddef.h",
    "stdint.h",
    "stdio.h",
    "stdlib.h",
    "string.h",
    "time.h",
    "unistd.h",
];

/// The files that some translation unit has included.
#[derive(Default)]
pub(crate) struct LexedFiles(RwLock<FxHashMap<Arc<str>, Arc<File>>>);

impl LexedFiles {
    pub fn forget(&self, path: &str) {
        self.0.write().unwrap_or_else(PoisonError::into_inner).remove(path);
    }

    fn get(&self, source: &Source) -> Option<Arc<File>> {
        let files = self.0.read().unwrap_or_else(PoisonError::into_inner);
        files.get(&source.path).filter(|file| Arc::ptr_eq(file.text(), &source.text)).cloned()
    }

    fn keep(&self, file: &Arc<File>) {
        self.0
            .write()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(file.path().clone(), file.clone());
    }
}

type Opened = (Arc<Source>, Arc<File>);

/// The include search of one translation unit.
pub(crate) struct Includes<'a> {
    lexed: &'a LexedFiles,
    files: &'a dyn Files,
    search_path: Vec<&'a str>,
    opened: RefCell<FxHashMap<String, Option<Opened>>>,
}

impl<'a> Includes<'a> {
    pub fn new(lexed: &'a LexedFiles, files: &'a dyn Files, search_path: Vec<&'a str>) -> Self {
        Includes { lexed, files, search_path, opened: RefCell::default() }
    }

    /// A main file's tokens are not kept, since few are ever included.
    pub fn open_main(&self, path: &str) -> Result<Arc<File>, ReadError> {
        let source = self.files.source(path)?;
        let file = self.lexed.get(&source).unwrap_or_else(|| lex(&source));
        self.opened.borrow_mut().insert(path.to_owned(), Some((source, file.clone())));
        Ok(file)
    }

    /// Looks beside the includer, then on the search path, then anywhere in the project.
    pub fn find(&self, spelling: &str, quoted: bool, includer: &File) -> Option<Arc<File>> {
        let spelling = spelling.replace('\\', "/");
        let beside = quoted.then(|| folder(includer.path()));
        let mut folders = beside.into_iter().chain(self.search_path.iter().copied());
        folders.find_map(|folder| self.open(&join(folder, &spelling))).or_else(|| {
            let is_system = !quoted && SYSTEM_HEADERS.contains(&spelling.as_str());
            self.open(&self.nearest(&spelling, includer.path()).filter(|_| !is_system)?)
        })
    }

    /// The sources of `files`, in their order.
    pub fn sources(&self, files: &[Arc<File>]) -> Vec<Arc<Source>> {
        let opened = self.opened.borrow();
        let source = |file: &Arc<File>| match opened.get(&**file.path()) {
            Some(Some((source, _))) => source.clone(),
            _ => Source::new(file.path().clone(), file.text().clone()),
        };
        files.iter().map(source).collect()
    }

    fn open(&self, path: &str) -> Option<Arc<File>> {
        if let Some(known) = self.opened.borrow().get(path) {
            return known.as_ref().map(|(_, file)| file.clone());
        }
        let opened = self.files.source(path).ok().map(|source| {
            let file = self.lexed.get(&source).unwrap_or_else(|| {
                let file = lex(&source);
                self.lexed.keep(&file);
                file
            });
            (source, file)
        });
        self.opened.borrow_mut().insert(path.to_owned(), opened.clone());
        opened.map(|(_, file)| file)
    }

    /// The project's file whose path ends as spelt, and which shares most folders with `includer`.
    fn nearest(&self, spelling: &str, includer: &str) -> Option<Arc<str>> {
        let tail = spelling.trim_start_matches(['.', '/']);
        let candidates = self.files.named(tail.rsplit('/').next()?);
        let ends_as_spelt = |path: &&Arc<str>| {
            ***path != *includer
                && path
                    .strip_suffix(tail)
                    .is_some_and(|rest| rest.is_empty() || rest.ends_with('/'))
        };
        let distance = |path: &&Arc<str>| {
            let shared =
                path.split('/').zip(includer.split('/')).take_while(|(a, b)| a == b).count();
            (std::cmp::Reverse(shared), path.matches('/').count())
        };
        candidates.iter().filter(ends_as_spelt).min_by_key(distance).cloned()
    }
}

fn lex(source: &Source) -> Arc<File> {
    Arc::new(File::new(source.path.clone(), source.text.clone()))
}

pub(crate) fn folder(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| if folder.is_empty() { "/" } else { folder })
}

/// `relative` as seen from `folder`, without `.` or inner `..`.
fn join(folder: &str, relative: &str) -> String {
    let folder = if relative.starts_with('/') { "/" } else { folder };
    let mut parts: Vec<&str> = Vec::new();
    for part in folder.split('/').chain(relative.split('/')) {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|last| *last != "..") => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    let root = if folder.starts_with('/') { "/" } else { "" };
    format!("{root}{}", parts.join("/"))
}

#[cfg(test)]
mod tests {
    use super::join;

    #[test]
    fn joined_paths_are_normal() {
        assert_eq!(join("src/net", "../include/./a.h"), "src/include/a.h");
        assert_eq!(join("", "../a.h"), "../a.h");
        assert_eq!(join("src", "/opt/a.h"), "/opt/a.h");
    }
}
