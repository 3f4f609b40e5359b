//! Finds headers without a build. Each is lexed once, and its includes are sought once.

use std::cell::RefCell;
use std::num::NonZero;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashMap;
use unitlint_c_syntax::{File, Preludes};
use unitlint_facts::{Files, Id, Source};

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

/// How many have their preludes kept at one time.
const MOST_SEARCH_PATHS: usize = 8;
const LARGE_FILE: usize = 2 << 20;

pub(crate) fn is_system_header(spelling: &str) -> bool {
    SYSTEM_HEADERS.contains(&spelling)
}

/// What translation units share.
#[derive(Default)]
pub(crate) struct Headers {
    /// By path.
    lexed: Mutex<FxHashMap<Arc<str>, Arc<Lexed>>>,
    searches: Mutex<Searches>,
}

struct Lexed {
    source: Arc<Source>,
    file: OnceLock<Arc<File>>,
}

#[derive(Default)]
struct Searches {
    /// The [`Files::version`] in which they were made.
    version: u64,
    by_topic: FxHashMap<Id, Arc<Found>>,
    /// By search path.
    preludes: FxHashMap<Id, Arc<Preludes>>,
}

/// What one file's includes lead to, by their spelling: those in angle brackets, then in quotes.
type Found = Mutex<[FxHashMap<Box<str>, Option<Arc<File>>>; 2]>;

impl Headers {
    pub fn forget(&self, path: &str) {
        lock(&self.lexed).remove(path);
    }

    pub fn already_lexed(&self, source: &Source) -> Option<Arc<File>> {
        let file = lock(&self.lexed).get(&source.path)?.file.get()?.clone();
        Arc::ptr_eq(file.text(), &source.text).then_some(file)
    }

    pub fn file(&self, source: &Arc<Source>) -> Arc<File> {
        let fresh = || Arc::new(Lexed { source: source.clone(), file: OnceLock::new() });
        let mut all = lock(&self.lexed);
        let kept = all.entry(source.path.clone()).or_insert_with(fresh);
        if !Arc::ptr_eq(&kept.source.text, &source.text) {
            *kept = fresh();
        }
        let lexed = kept.clone();
        drop(all);
        lexed.file.get_or_init(|| lex(source)).clone()
    }

    fn searches(&self, version: u64) -> MutexGuard<'_, Searches> {
        let mut searches = lock(&self.searches);
        if searches.version != version {
            *searches = Searches { version, ..Searches::default() };
        }
        searches
    }

    fn found(&self, version: u64, topic: Id) -> Arc<Found> {
        self.searches(version).by_topic.entry(topic).or_default().clone()
    }
}

/// A file whose includes are being followed.
struct Includer<'a> {
    found: Arc<Found>,
    /// The view through which `found` is filled, if other translation units fill it too.
    shared: Option<Box<dyn Files + 'a>>,
}

/// The include search of one translation unit.
pub(crate) struct Includes<'a> {
    pub main: Arc<File>,
    headers: &'a Headers,
    files: &'a dyn Files,
    search_path: Vec<&'a str>,
    search_id: Id,
    includers: RefCell<FxHashMap<NonZero<u32>, Includer<'a>>>,
    included_by_main: RefCell<Vec<Arc<str>>>,
}

impl<'a> Includes<'a> {
    pub fn new(
        headers: &'a Headers,
        files: &'a dyn Files,
        search_path: Vec<&'a str>,
        main: &Arc<Source>,
    ) -> Self {
        // Few other main files are ever included. A large one is read again to write its fixes.
        let is_kept = unitlint_c_syntax::is_header(&main.path) || main.text.len() > LARGE_FILE;
        let main = if is_kept { headers.file(main) } else { lex(main) };
        let (search_id, (includers, included_by_main)) = (Id::of(&search_path), Default::default());
        Includes { main, headers, files, search_path, search_id, includers, included_by_main }
    }

    pub fn find(&self, spelling: &str, quoted: bool, includer: &File) -> Option<Arc<File>> {
        let file = if includer.number() == self.main.number() {
            let file = self.search(self.files, spelling, quoted, includer.path())?;
            self.included_by_main.borrow_mut().push(file.path().clone());
            file
        } else {
            self.find_once(spelling, quoted, includer)?
        };
        Some(if Arc::ptr_eq(file.text(), self.main.text()) { self.main.clone() } else { file })
    }

    /// `None` unless other translation units are sure to find the same headers.
    pub fn preludes(&self) -> Option<Arc<Preludes>> {
        let mut searches = self.headers.searches(self.files.shared(self.search_id)?.version());
        // A build may give each of its many targets a search path of its own.
        if searches.preludes.len() > MOST_SEARCH_PATHS {
            searches.preludes.clear();
        }
        Some(searches.preludes.entry(self.search_id).or_default().clone())
    }

    /// The paths of the files that the main one names itself.
    pub fn included_by_main(self) -> Vec<Arc<str>> {
        self.included_by_main.into_inner()
    }

    fn find_once(&self, spelling: &str, quoted: bool, includer: &File) -> Option<Arc<File>> {
        let mut includers = self.includers.borrow_mut();
        let Includer { found, shared } = includers.entry(includer.number()).or_insert_with(|| {
            let topic = self.search_id.child(includer.path());
            let shared = self.files.shared(topic);
            let found = shared.as_ref().map(|files| self.headers.found(files.version(), topic));
            Includer { found: found.unwrap_or_default(), shared }
        });
        if let Some(known) = lock(found)[usize::from(quoted)].get(spelling) {
            return known.clone();
        }
        let files = shared.as_deref().unwrap_or(self.files);
        let file = self.search(files, spelling, quoted, includer.path());
        lock(found)[usize::from(quoted)].insert(spelling.into(), file.clone());
        file
    }

    /// Looks beside the includer, then on the search path, then anywhere in the project.
    fn search(
        &self,
        files: &dyn Files,
        spelling: &str,
        quoted: bool,
        includer: &str,
    ) -> Option<Arc<File>> {
        let spelling = spelling.replace('\\', "/");
        let beside = quoted.then(|| folder(includer));
        let mut folders = beside.into_iter().chain(self.search_path.iter().copied());
        let source =
            folders.find_map(|it| files.source(&join(it, &spelling)).ok()).or_else(|| {
                let is_system = !quoted && is_system_header(&spelling);
                let message = || crate::messages::definition_of(files, &spelling);
                let path = nearest(files, &spelling, includer).or_else(message);
                files.source(&path.filter(|_| !is_system)?).ok()
            })?;
        Some(self.headers.file(&source))
    }
}

/// The project's file whose path ends as spelt, and which shares most folders with `includer`.
fn nearest(files: &dyn Files, spelling: &str, includer: &str) -> Option<Arc<str>> {
    let tail = spelling.trim_start_matches(['.', '/']);
    let candidates = files.named(tail.rsplit('/').next()?);
    let ends_as_spelt = |path: &&Arc<str>| {
        ***path != *includer
            && path.strip_suffix(tail).is_some_and(|rest| rest.is_empty() || rest.ends_with('/'))
    };
    candidates.iter().filter(ends_as_spelt).min_by_key(|path| distance(path, includer)).cloned()
}

/// The folders to climb from `includer`, and then those to descend to `path`. It is the same from
/// any working folder.
fn distance(path: &str, includer: &str) -> (usize, usize) {
    let [(path_above, path), (includer_above, includer)] = [path, includer].map(|it| {
        let rest = it.trim_start_matches("../");
        ((it.len() - rest.len()) / "../".len(), rest)
    });
    let pairs = path.split('/').zip(includer.split('/')).filter(|_| path_above == includer_above);
    let shared = pairs.take_while(|(a, b)| a == b).count();
    let depth = |it: &str| it.split('/').count() - shared;
    (
        depth(includer) + path_above.saturating_sub(includer_above),
        depth(path) + includer_above.saturating_sub(path_above),
    )
}

// A panic may cost one file, but never leaves one of these maps half changed.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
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
    use super::{distance, join};

    #[test]
    fn distances_are_the_same_from_any_folder() {
        assert_eq!(distance("../inc/a.h", "spi/a.c"), distance("inc/a.h", "drv/spi/a.c"));
        assert_eq!(distance("a.h", "../inc/b.h"), distance("drv/a.h", "inc/b.h"));
        assert_eq!(distance("../inc/a.h", "../inc/b.h"), distance("inc/a.h", "inc/b.h"));
    }

    #[test]
    fn joined_paths_are_normal() {
        assert_eq!(join("src/net", "../include/./a.h"), "src/include/a.h");
        assert_eq!(join("", "../a.h"), "../a.h");
        assert_eq!(join("src", "/opt/a.h"), "/opt/a.h");
    }
}
