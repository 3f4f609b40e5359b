//! The contents of the files that were asked for.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use unitlint_facts::{Id, ReadError, Source};

use super::decode::{decode, read_bytes, read_error};
use super::question::Topics;
use super::{Difference, Question, WorkingFolder};

/// What was found at a path.
#[derive(Clone)]
pub(super) enum Answer {
    Text(Arc<Source>),
    /// A file that was asked for as bytes. They are not kept.
    Bytes(Id),
    Failure(ReadError),
    /// The path is another spelling of this name, or leads to it through a link.
    Alias(Arc<str>),
}

impl Answer {
    fn of_text(name: &str, bytes: Vec<u8>) -> Answer {
        decode(bytes).map_or_else(Answer::Failure, |text| Answer::Text(Source::new(name, text)))
    }
}

impl PartialEq for Answer {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Answer::Text(a), Answer::Text(b)) => a.text == b.text,
            (Answer::Bytes(a), Answer::Bytes(b)) => a == b,
            (Answer::Failure(a), Answer::Failure(b)) => a == b,
            (Answer::Alias(a), Answer::Alias(b)) => a == b,
            _ => false,
        }
    }
}

/// Remembers every path that was asked for, found or not, until it is told to look again.
pub struct Store {
    working: WorkingFolder,
    answers: RwLock<FxHashMap<Arc<str>, Answer>>,
    folders: RwLock<Folders>,
    /// An editor's unsaved text, by the name of the file that it hides.
    overlays: FxHashMap<Arc<str>, Arc<str>>,
    pub topics: Topics,
    /// How many times it was told to look again.
    pub(super) refreshes: u64,
}

/// The folders on the way to the paths that were asked for.
#[derive(Default)]
struct Folders {
    /// The real path of each, by its spelling.
    real: FxHashMap<PathBuf, PathBuf>,
    /// Where each is, or would be, listed in its real parent.
    entries: FxHashSet<PathBuf>,
}

impl Store {
    pub fn new(working: WorkingFolder) -> Self {
        let (answers, folders, overlays, topics) = Default::default();
        Store { working, answers, folders, overlays, topics, refreshes: 0 }
    }

    /// Reads `text` in place of a file, or with `None` the file again, from the next refresh on.
    pub fn set_overlay(&mut self, name: &str, text: Option<Arc<str>>) {
        match text {
            Some(text) => self.overlays.insert(name.into(), text),
            None => self.overlays.remove(name),
        };
    }

    /// Whether the file of this name was asked for.
    pub fn knows_file(&self, name: &str) -> bool {
        read(&self.answers).contains_key(name)
    }

    /// The text of a file, if it has been read.
    pub fn known_text(&self, name: &str) -> Option<Arc<Source>> {
        match read(&self.answers).get(name)? {
            Answer::Text(source) => Some(source.clone()),
            _ => None,
        }
    }

    /// The texts of all the files that have been read.
    pub fn texts(&self) -> Vec<Arc<Source>> {
        let text = |answer: &Answer| match answer {
            Answer::Text(source) => Some(source.clone()),
            _ => None,
        };
        read(&self.answers).values().filter_map(text).collect()
    }

    /// The bytes that a file takes on disk now; 0 if that cannot be told.
    pub fn size(&self, name: &str) -> u64 {
        fs::metadata(self.working.path().join(name)).map_or(0, |metadata| metadata.len())
    }

    /// Whether a file was asked for in or below this folder.
    pub fn knows_folder(&self, path: &Path) -> bool {
        read(&self.folders).entries.contains(path)
    }

    /// The folders in which a change may alter an answer. Some may not exist.
    pub fn folders(&self) -> Vec<PathBuf> {
        let folders = read(&self.folders);
        let parents = folders.entries.iter().filter_map(|entry| entry.parent());
        parents.map(Path::to_path_buf).chain(folders.real.values().cloned()).collect()
    }

    pub fn folder_count(&self) -> usize {
        read(&self.folders).real.len()
    }

    /// Reads the known files among `names` again, and notes what changed.
    pub fn refresh(&mut self, mut names: Vec<Arc<str>>, difference: &mut Difference) {
        self.refreshes += 1;
        names.retain(|name| self.knows_file(name));
        let changed = names.into_par_iter().with_min_len(16).filter_map(|name| {
            let is_text = matches!(read(&self.answers).get(&name), Some(Answer::Text(_)));
            let answer = match self.load(&name) {
                Ok(bytes) if is_text => Answer::of_text(&name, bytes),
                Ok(bytes) => Answer::Bytes(Id::of(&bytes)),
                Err(other) => other,
            };
            (read(&self.answers).get(&name) != Some(&answer)).then_some((name, answer))
        });
        for (name, answer) in changed.collect::<Vec<_>>() {
            difference.questions.push(Question::source(&name));
            let before = write(&self.answers).insert(name, answer.clone());
            if let (Some(Answer::Text(old)), Answer::Text(new)) = (before, answer) {
                difference.edited.push((old, new));
            }
        }
    }

    pub fn refresh_all(&mut self, difference: &mut Difference) {
        self.folders = RwLock::default();
        let names = read(&self.answers).keys().cloned().collect();
        self.refresh(names, difference);
    }

    pub(super) fn answers(&self) -> Vec<(Arc<str>, Answer)> {
        read(&self.answers).iter().map(|(name, answer)| (name.clone(), answer.clone())).collect()
    }

    /// What a request for the text of a file, or else for its bytes, finds.
    pub(super) fn answer(&self, path: &str, as_text: bool) -> Answer {
        if as_text {
            return self.text(path);
        }
        if let Some(known) = read(&self.answers).get(path) {
            return known.clone();
        }
        self.bytes(path).map_or_else(|other| other, |bytes| Answer::Bytes(Id::of(&bytes)))
    }

    /// Never [`Answer::Bytes`].
    pub(super) fn text(&self, path: &str) -> Answer {
        let is_usable = |answer: &Answer| !matches!(answer, Answer::Bytes(_));
        if let Some(answer) = read(&self.answers).get(path).filter(|it| is_usable(it)) {
            return answer.clone();
        }
        // Two threads may both load a file. The first answer is kept, so that both get one `Arc`.
        let loaded = self.load(path).map_or_else(|other| other, |it| Answer::of_text(path, it));
        let mut answers = write(&self.answers);
        let kept = answers.entry(path.into()).or_insert_with(|| loaded.clone());
        if !is_usable(kept) {
            *kept = loaded;
        }
        kept.clone()
    }

    pub(super) fn bytes(&self, path: &str) -> Result<Vec<u8>, Answer> {
        let loaded = self.load(path);
        let answer = loaded.as_ref().map_or_else(Answer::clone, |it| Answer::Bytes(Id::of(it)));
        write(&self.answers).insert(path.into(), answer);
        loaded
    }

    /// The contents of a file, or what is there instead.
    fn load(&self, path: &str) -> Result<Vec<u8>, Answer> {
        let spelled = Path::new(path);
        let (Some(folder), Some(file_name)) = (spelled.parent(), spelled.file_name()) else {
            return Err(Answer::Failure(ReadError::Missing));
        };
        let entry = self.real_folder(folder).join(file_name);
        let name = self.working.name(&entry);
        if name != path {
            return Err(Answer::Alias(name.into()));
        }
        if let Some(text) = self.overlays.get(path) {
            return Ok(text.as_bytes().to_vec());
        }
        match fs::symlink_metadata(&entry) {
            Ok(metadata) if metadata.is_symlink() => Err(self.follow(&entry)),
            Ok(metadata) => read_bytes(&entry, &metadata).map_err(Answer::Failure),
            Err(error) => Err(Answer::Failure(read_error(&error))),
        }
    }

    /// Goes one step, so that a dangling link still depends on the place that it points at.
    fn follow(&self, link: &Path) -> Answer {
        match fs::read_link(link) {
            Ok(target) => Answer::Alias(link.with_file_name(target).to_string_lossy().into()),
            Err(error) => Answer::Failure(read_error(&error)),
        }
    }

    fn real_folder(&self, spelled: &Path) -> PathBuf {
        if let Some(real) = read(&self.folders).real.get(spelled) {
            return real.clone();
        }
        let real = match (spelled.parent(), spelled.file_name()) {
            (Some(parent), Some(name)) if spelled.iter().count() <= MAX_DEPTH => {
                let entry = self.real_folder(parent).join(name);
                write(&self.folders).entries.insert(entry.clone());
                self.working.real(entry)
            }
            _ => self.working.real(spelled),
        };
        write(&self.folders).real.insert(spelled.into(), real.clone());
        real
    }
}

/// Paths with more folders than this are resolved in one go, to bound recursion.
const MAX_DEPTH: usize = 256;

// A front end may panic at any time, but never with one of these maps half changed.
fn read<T>(lock: &RwLock<T>) -> RwLockReadGuard<'_, T> {
    lock.read().unwrap_or_else(PoisonError::into_inner)
}

fn write<T>(lock: &RwLock<T>) -> RwLockWriteGuard<'_, T> {
    lock.write().unwrap_or_else(PoisonError::into_inner)
}
