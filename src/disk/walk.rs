//! Finds the project's files.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use ignore::{DirEntry, WalkBuilder};
use rustc_hash::FxHashSet;
use unitlint_facts::{Code, Diagnostic, Location, Severity};

use super::WorkingFolder;

/// The files that are not checked.
#[derive(Clone, Default)]
pub struct Excludes {
    /// Written as in `.gitignore`.
    patterns: Vec<Gitignore>,
    /// The absolute paths of the only files that may be checked.
    pub tracked: Option<FxHashSet<PathBuf>>,
}

impl Excludes {
    /// Adds a pattern that is relative to `folder`. A later pattern overrides an earlier one.
    pub fn add(&mut self, folder: &Path, pattern: &str) -> Result<(), ignore::Error> {
        // People write `./vendor`, which means `/vendor` here.
        let pattern = if pattern.starts_with("./") { &pattern[1..] } else { pattern };
        let mut builder = GitignoreBuilder::new(folder);
        self.patterns.push(builder.allow_unclosed_class(false).add_line(None, pattern)?.build()?);
        Ok(())
    }

    /// Whether a file, or a folder between it and `root`, is excluded.
    fn cover(&self, file: &Path, root: &Path) -> bool {
        let mut paths = file.ancestors().take_while(|path| *path != root);
        let is_untracked =
            |tracked: &FxHashSet<_>| !file.ancestors().any(|it| tracked.contains(it));
        file != root && self.tracked.as_ref().is_some_and(is_untracked)
            || !self.patterns.is_empty()
                && paths.any(|path| {
                    let mut verdicts =
                        self.patterns.iter().rev().map(|it| it.matched(path, path != file));
                    verdicts.find(|verdict| !verdict.is_none()).is_some_and(|it| it.is_ignore())
                })
    }
}

/// Which files to check.
#[derive(Clone, Default)]
pub struct Selection {
    /// The real paths of the files and folders that the user named.
    pub roots: Vec<PathBuf>,
    /// A folder above the roots, in all of which headers are sought.
    pub surroundings: Option<PathBuf>,
    pub excludes: Excludes,
    /// In lower case, without the dot.
    pub extensions: Vec<&'static str>,
}

/// What becomes of a file that no ignore file hides. Any of them may be included by another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// No front end reads this kind of file.
    Other,
    Excluded,
    /// It would be checked, but lies outside the roots.
    Context,
    Checked,
}

impl Selection {
    pub(super) fn role(&self, file: &Path, root: &Path) -> Role {
        if self.excludes.cover(file, root) {
            Role::Excluded
        } else if !self.has_known_extension(file) {
            Role::Other
        } else if self.is_surrounding(root) {
            Role::Context
        } else {
            Role::Checked
        }
    }

    /// The folders and files from which walks start.
    pub(super) fn starts(&self) -> impl Iterator<Item = &PathBuf> {
        self.roots.iter().chain(&self.surroundings)
    }

    fn is_surrounding(&self, root: &Path) -> bool {
        self.surroundings.as_deref() == Some(root)
    }

    fn has_known_extension(&self, file: &Path) -> bool {
        let extension = file.extension().unwrap_or_default();
        self.extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
    }
}

pub fn walker(root: &Path) -> WalkBuilder {
    let mut builder = WalkBuilder::new(root);
    // Inside a repository, requiring git keeps ignore files above the repository from applying.
    let in_repository = root.ancestors().any(|folder| folder.join(".git").exists());
    builder.follow_links(true).require_git(in_repository);
    builder
}

/// What a walk found.
#[derive(Default)]
pub struct Listing {
    pub files: BTreeMap<Arc<str>, Role>,
    /// The real paths of the folders that were entered.
    pub folders: FxHashSet<PathBuf>,
    /// The symbolic links that were met, sound or not.
    pub links: FxHashSet<PathBuf>,
    /// Where those links lead.
    pub targets: BTreeSet<PathBuf>,
    pub problems: Vec<Diagnostic>,
}

pub fn walk(selection: &Selection, working: &WorkingFolder) -> Listing {
    let mut listing = Listing::default();
    for root in selection.starts() {
        Walk { selection, working, root, listing: &mut listing }.run();
    }
    listing
}

/// The walk from one root.
struct Walk<'a> {
    selection: &'a Selection,
    working: &'a WorkingFolder,
    root: &'a Path,
    listing: &'a mut Listing,
}

impl Walk<'_> {
    fn run(&mut self) {
        let mut walker = walker(self.root);
        let is_first_link = first_link_to_each_folder();
        let is_surrounding = self.selection.is_surrounding(self.root);
        let walked = if is_surrounding { self.selection.roots.clone() } else { Vec::new() };
        walker.filter_entry(move |entry| {
            !walked.iter().any(|root| root == entry.path()) && is_first_link(entry)
        });
        // With one order, the same link is the first on every run.
        walker.sort_by_file_name(Ord::cmp);
        // The real path of each folder from the root down to the current entry.
        let mut above: Vec<PathBuf> = Vec::new();
        for entry in walker.build() {
            match entry {
                Ok(entry) => {
                    above.truncate(entry.depth());
                    let real = self.real_path(&entry, above.last());
                    if entry.file_type().is_some_and(|kind| kind.is_dir()) {
                        self.listing.folders.insert(real.clone());
                        above.push(real);
                    } else {
                        self.add_file(entry.path(), &real);
                    }
                }
                Err(_) if is_surrounding => {}
                Err(error) => self.add_error(&error, self.root),
            }
        }
    }

    fn real_path(&mut self, entry: &DirEntry, parent: Option<&PathBuf>) -> PathBuf {
        let Some(parent) = parent else { return self.root.to_path_buf() };
        let listed = parent.join(entry.file_name());
        if !entry.path_is_symlink() {
            return listed;
        }
        let target = self.working.real(&listed);
        self.listing.links.insert(listed);
        self.listing.targets.insert(target.clone());
        target
    }

    fn add_file(&mut self, path: &Path, real: &Path) {
        let role = match self.selection.role(path, self.root) {
            Role::Checked | Role::Context if !self.selection.has_known_extension(real) => {
                Role::Other
            }
            role => role,
        };
        if role == Role::Other && path == self.root {
            let known = self.selection.extensions.join(", .");
            self.report(path, Severity::Error, &format!("its name ends in none of .{known}"));
        } else if real.to_str().is_some() {
            let known = self.listing.files.entry(self.working.name(real).into()).or_insert(role);
            *known = role.max(*known);
        } else if role == Role::Checked {
            self.report(path, Severity::Error, "its path is not valid Unicode");
        }
    }

    fn add_error(&mut self, error: &ignore::Error, path: &Path) {
        use ignore::Error::{Io, Loop, WithDepth, WithPath};
        match error {
            WithPath { path, err } => self.add_error(err, path),
            WithDepth { err, .. } => self.add_error(err, path),
            // Only a note, since everything in the loop is checked under its real name.
            Loop { child, .. } if self.is_wanted(child, true) => {
                self.report(child, Severity::Note, "it is a link to a folder that holds it");
            }
            Io(error) if self.is_wanted(path, path.is_dir()) => {
                let system = std::error::Error::source(error).and_then(|it| it.downcast_ref());
                self.report(path, Severity::Error, &super::cause(system.unwrap_or(error)));
            }
            // Git, too, passes over a malformed line of an ignore file.
            _ => {}
        }
    }

    /// The walker meets a broken link before it asks whether the link is hidden or ignored.
    fn is_wanted(&mut self, path: &Path, is_folder: bool) -> bool {
        if let Ok(target) = path.read_link() {
            let link = self.working.entry(path);
            if !is_folder {
                self.listing.targets.insert(self.working.absolute(link.with_file_name(target)));
            }
            self.listing.links.insert(link);
        }
        let relative = path.strip_prefix(self.root).unwrap_or(path);
        let is_ignored = || {
            let mut matchers = walker(self.root).build_matchers();
            matchers.iter_mut().any(|it| it.matched(relative, is_folder).is_ignore())
        };
        let file = if is_folder { path.join("*") } else { path.to_path_buf() };
        path == self.root
            || (is_folder || self.selection.has_known_extension(path))
                && !self.selection.excludes.cover(&file, self.root)
                && !is_ignored()
    }

    fn report(&mut self, path: &Path, severity: Severity, cause: &str) {
        let name = self.working.name(&self.working.entry(path));
        let message = format!("cannot read `{name}`: {cause}");
        let location = Location::of_file(&name);
        self.listing.problems.push(Diagnostic::new(
            Code::UNREADABLE_FILE,
            severity,
            location,
            message,
        ));
    }
}

/// Folders that link to each other could otherwise be walked exponentially often.
fn first_link_to_each_folder() -> impl Fn(&DirEntry) -> bool + Send + Sync {
    let followed = std::sync::Mutex::new(FxHashSet::default());
    move |entry| {
        let is_first = |target| followed.lock().is_ok_and(|mut all| all.insert(target));
        !(entry.path_is_symlink() && entry.path().is_dir())
            || entry.path().canonicalize().is_ok_and(is_first)
    }
}
