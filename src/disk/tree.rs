//! The project's files, kept up to date without a walk where that is safe.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignore::IncrementalIgnore;
use rustc_hash::FxHashMap;
use unitlint_facts::{Diagnostic, Id, Source};

use super::languages::unread_language;
use super::names::file_name;
use super::walk::{Listing, Role, walk, walker};
use super::{Question, Selection, WorkingFolder};

const IGNORE_FILES: [&str; 2] = [".gitignore", ".ignore"];

/// What a change at some path means for the list of files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    None,
    /// One plain file came or went.
    File,
    /// Only a walk can tell.
    Unknown,
}

/// How the files changed.
#[derive(Default)]
pub struct Difference {
    /// Files that are now checked, or context, and were not; or the reverse.
    pub toggled: Vec<Arc<str>>,
    pub questions: Vec<Question>,
    /// The old and new text of each file that has both.
    pub edited: Vec<(Arc<Source>, Arc<Source>)>,
}

pub struct Tree {
    working: WorkingFolder,
    selection: Selection,
    listing: Listing,
    /// One for each root.
    matchers: Vec<IncrementalIgnore>,
    by_file_name: FxHashMap<Box<str>, Arc<[Arc<str>]>>,
    scans: usize,
}

impl Tree {
    /// A tree with no files, until it is scanned.
    pub fn new(working: WorkingFolder) -> Self {
        Tree {
            working,
            selection: Selection::default(),
            listing: Listing::default(),
            matchers: Vec::new(),
            by_file_name: FxHashMap::default(),
            scans: 0,
        }
    }

    pub fn is_checked(&self, name: &str) -> bool {
        self.listing.files.get(name) == Some(&Role::Checked)
    }

    pub fn is_excluded(&self, name: &str) -> bool {
        self.listing.files.get(name) == Some(&Role::Excluded)
    }

    /// Whether a file would be checked, were it not outside the roots.
    pub fn is_context(&self, name: &str) -> bool {
        self.listing.files.get(name) == Some(&Role::Context)
    }

    pub fn checked(&self) -> impl Iterator<Item = &Arc<str>> {
        self.listing.files.iter().filter(|(_, role)| **role == Role::Checked).map(|(name, _)| name)
    }

    /// How many source files the checked paths hold in each language that is not read.
    pub fn unread_sources(&self) -> BTreeMap<&'static str, usize> {
        let is_in_a_root = |name: &str| {
            let path = self.working.absolute(name);
            self.selection.roots.iter().any(|root| path.starts_with(root))
        };
        let mut counts = BTreeMap::new();
        for (name, _) in self.listing.files.iter().filter(|(_, role)| **role == Role::Other) {
            if let Some(language) = unread_language(name).filter(|_| is_in_a_root(name)) {
                *counts.entry(language).or_default() += 1;
            }
        }
        counts
    }

    pub fn named(&self, file_name: &str) -> Arc<[Arc<str>]> {
        self.by_file_name.get(file_name).cloned().unwrap_or_default()
    }

    /// A hash of each answer that [`Tree::named`] can give, but for the empty one.
    pub(super) fn name_hashes(&self) -> FxHashMap<Question, Id> {
        let named = self.by_file_name.iter();
        named.map(|(file_name, names)| (Question::named(file_name), Id::of(names))).collect()
    }

    /// A hash of which files are checked or excluded, and of what could not be read.
    pub fn selection_hash(&self) -> Id {
        let files = self.listing.files.iter().filter(|(_, role)| **role != Role::Other);
        let files: Vec<_> = files.map(|(name, role)| (name, *role as u8)).collect();
        let problems: Vec<_> = self.problems().iter().map(|problem| &problem.message).collect();
        Id::of(&(files, problems))
    }

    /// How many times the folders have been walked.
    pub fn scans(&self) -> usize {
        self.scans
    }

    /// What the last walk could not read.
    pub fn problems(&self) -> &[Diagnostic] {
        &self.listing.problems
    }

    /// The folders in which a change may alter the list. Those above a root may hold ignore files.
    pub fn folders(&self) -> impl Iterator<Item = &Path> {
        let starts = self.selection.roots.iter().chain(&self.listing.targets);
        let above = starts.flat_map(|start| start.ancestors().skip(1));
        above.chain(self.listing.folders.iter().map(PathBuf::as_path))
    }

    pub fn effect(&self, path: &Path) -> Effect {
        let listing = &self.listing;
        let (Some(parent), Some(file_name)) = (path.parent(), path.file_name()) else {
            return Effect::Unknown;
        };
        if IGNORE_FILES.iter().any(|name| file_name == *name)
            || listing.folders.contains(path)
            || listing.links.contains(path)
        {
            return Effect::Unknown;
        }
        let mut starts = self.selection.roots.iter().chain(&listing.targets);
        let leads_to_a_start = starts.any(|start| start.starts_with(path));
        let is_hidden = file_name.as_encoded_bytes().starts_with(b".");
        let name = self.working.name(path);
        let is_listed = listing.files.contains_key(name.as_str());
        if !leads_to_a_start && !is_listed && (is_hidden || !listing.folders.contains(parent)) {
            return Effect::None;
        }
        let had_problem = listing.problems.iter().any(|it| *it.location.source.path == name);
        match fs::symlink_metadata(path).map(|metadata| metadata.is_file()) {
            Ok(true) if is_listed => Effect::None,
            Ok(false) => Effect::Unknown,
            _ if leads_to_a_start || had_problem || path.to_str().is_none() => Effect::Unknown,
            Err(_) if !is_listed => Effect::None,
            _ if listing.targets.iter().any(|target| path.starts_with(target)) => Effect::Unknown,
            _ => Effect::File,
        }
    }

    /// Takes in a change whose effect is [`Effect::File`].
    pub fn update_file(&mut self, path: &Path, difference: &mut Difference) {
        let exists = path.is_file();
        let roles = self.matchers.iter_mut().filter(|_| exists).filter_map(|matcher| {
            let relative = path.strip_prefix(matcher.root()).ok()?;
            let is_ignored = matcher.matched(relative, false).is_ignore();
            (!is_ignored).then(|| self.selection.role(path, matcher.root()))
        });
        let role = roles.max();
        let name: Arc<str> = self.working.name(path).into();
        let before = match role {
            Some(role) => self.listing.files.insert(name.clone(), role),
            None => self.listing.files.remove(&name),
        };
        self.note(&name, before, role, difference);
    }

    pub fn select(&mut self, selection: Selection) {
        self.selection = selection;
    }

    pub fn scan(&mut self, difference: &mut Difference) {
        self.scans += 1;
        let before = std::mem::replace(&mut self.listing, walk(&self.selection, &self.working));
        let roots = self.selection.starts().filter(|root| root.is_dir());
        self.matchers = roots.flat_map(|root| walker(root).build_matchers()).collect();
        let names: BTreeSet<_> =
            before.files.keys().chain(self.listing.files.keys()).cloned().collect();
        for name in names {
            let role = self.listing.files.get(&name).copied();
            self.note(&name, before.files.get(&name).copied(), role, difference);
        }
    }

    fn note(&mut self, name: &Arc<str>, old: Option<Role>, new: Option<Role>, to: &mut Difference) {
        let lowered = |role: Option<Role>| role.filter(|it| *it >= Role::Context);
        if lowered(old) != lowered(new) {
            to.toggled.push(name.clone());
        }
        if old.is_some() == new.is_some() {
            return;
        }
        let file_name = file_name(name);
        to.questions.push(Question::named(file_name));
        let mut names = self.named(file_name).to_vec();
        match names.binary_search(name) {
            Ok(at) => _ = names.remove(at),
            Err(at) => names.insert(at, name.clone()),
        }
        if names.is_empty() {
            self.by_file_name.remove(file_name);
        } else {
            self.by_file_name.insert(file_name.into(), names.into());
        }
    }
}
