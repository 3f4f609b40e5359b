//! Runs the front ends over many files at once.

use std::any::Any;
use std::cmp::Reverse;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use indicatif::ProgressBar;
use rayon::prelude::*;
use unitlint_facts::{Code, Diagnostic, FileFacts, Files, Frontend, Location, ReadError, Severity};

use crate::disk::{Question, Reader, Store, Tree, affordable_threads};
use crate::frontends::Frontends;

/// Front ends recurse on nested syntax, up to their own limits.
const STACK_BYTES: usize = 64 << 20;

/// In bytes.
const LARGE_FILE: u64 = 200_000;

pub struct Lowered {
    pub name: Arc<str>,
    pub facts: FileFacts,
    pub asked: Box<[Question]>,
    pub lines: usize,
}

pub fn start_threads() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(affordable_threads());
    // This fails only if the threads have been started already.
    _ = pool.stack_size(STACK_BYTES).build_global();
}

pub struct Lowering<'a> {
    pub frontends: &'a Frontends,
    pub store: &'a Store,
    pub tree: &'a Tree,
    pub progress: &'a ProgressBar,
}

impl Lowering<'_> {
    /// The results are sorted by name.
    pub fn run(&self, mut names: Vec<Arc<str>>) -> Vec<Lowered> {
        // A large file that started last would leave the other cores idle. The rest go folder by
        // folder, since neighbours include the same headers.
        let rank = |name: &Arc<str>| (Reverse(self.store.size(name) / LARGE_FILE), name.clone());
        names.par_sort_by_cached_key(rank);
        self.progress.set_length(names.len() as u64);
        // The scope moves even a lone file to a thread with a large stack.
        let mut lowered: Vec<_> = rayon::scope(|_| {
            names.into_iter().par_bridge().filter_map(|it| self.one(it)).collect()
        });
        lowered.sort_unstable_by(|a, b| a.name.cmp(&b.name));
        lowered
    }

    fn one(&self, name: Arc<str>) -> Option<Lowered> {
        let reader = Reader::new(self.store, self.tree);
        let facts = lower(self.frontends.for_file(&name)?, &name, &reader);
        let lines = facts.sources.first().map_or(0, |source| count_lines(&source.text));
        self.progress.inc(1);
        Some(Lowered { name, facts, asked: reader.into_questions(), lines })
    }
}

/// As `str::lines` counts them, but many bytes at a time.
fn count_lines(text: &str) -> usize {
    let in_chunk = |chunk: &[u8]| chunk.iter().map(|&byte| u8::from(byte == b'\n')).sum::<u8>();
    let ends: usize = text.as_bytes().chunks(128).map(|it| usize::from(in_chunk(it))).sum();
    ends + usize::from(!text.is_empty() && !text.ends_with('\n'))
}

/// The facts of a file. If it cannot be lowered, they hold only the error, and no source.
fn lower(frontend: &dyn Frontend, name: &str, files: &dyn Files) -> FileFacts {
    let (code, message) = match catch_unwind(AssertUnwindSafe(|| frontend.lower(name, files))) {
        Ok(Ok(facts)) => return facts,
        Ok(Err(error @ ReadError::TooLarge(_))) => {
            (Code::LIMIT_EXCEEDED, format!("cannot check `{name}`: {error}"))
        }
        Ok(Err(error)) => (Code::UNREADABLE_FILE, format!("cannot read `{name}`: {error}")),
        Err(panic) => {
            (Code::INTERNAL_ERROR, format!("unitlint failed on `{name}`: {}", describe(&*panic)))
        }
    };
    let diagnostic = Diagnostic::new(code, Severity::Error, Location::of_file(name), message);
    FileFacts { diagnostics: vec![diagnostic], ..FileFacts::default() }
}

fn describe(panic: &dyn Any) -> &str {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    text.or_else(|| panic.downcast_ref().copied()).unwrap_or("a panic with no message")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::disk::WorkingFolder;

    struct Fragile;

    impl Frontend for Fragile {
        fn extensions(&self) -> &'static [&'static str] {
            &["x"]
        }

        fn lower(&self, path: &str, files: &dyn Files) -> Result<FileFacts, ReadError> {
            let source = files.source(path)?;
            assert!(!source.text.is_empty(), "nothing here");
            Ok(FileFacts { sources: vec![source], ..FileFacts::default() })
        }
    }

    #[test]
    fn a_panic_costs_one_file_and_keeps_its_dependencies() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("a.x"), "").unwrap();
        std::fs::write(folder.path().join("b.x"), "one\ntwo").unwrap();
        let working = WorkingFolder::new(folder.path()).unwrap();
        let lowering = Lowering {
            frontends: &Frontends(vec![Box::new(Fragile)]),
            store: &Store::new(working.clone()),
            tree: &Tree::new(working),
            progress: &ProgressBar::hidden(),
        };
        let lowered = lowering.run(vec!["a.x".into(), "b.x".into()]);
        let failure = &lowered[0].facts.diagnostics[0];
        assert_eq!(failure.code, Code::INTERNAL_ERROR);
        assert_eq!(failure.message, "unitlint failed on `a.x`: nothing here");
        assert_eq!(lowered[0].asked.len(), 1);
        assert_eq!((lowered[1].lines, lowered[1].facts.diagnostics.len()), (2, 0));
    }
}
