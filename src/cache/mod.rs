//! What one run leaves on disk for the next: each file's facts, and the whole report.
//!
//! Either comes with hashes of all that was read to make it. Whatever goes wrong here costs only
//! time, so nothing is reported.

mod encoding;
mod folder;
mod records;

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use unitlint_facts::{Code, Diagnostic, FileFacts, Id};

use self::encoding::{put, put_located, take, take_located};
use crate::config::Config;
use crate::disk::{Question, Snapshot, Store, Tree, overlap};
use crate::report::Report;

/// How many files' facts are encoded at once.
const BATCH: usize = 256;

pub struct Cache {
    folder: PathBuf,
    /// Of the command line.
    key: Id,
    /// Of the executable and the configuration.
    stamp: Id,
}

/// The user's files, as this run sees them.
#[derive(Clone, Copy)]
pub struct Disk<'a> {
    pub store: &'a Store,
    pub tree: &'a Tree,
}

/// A file whose facts still hold.
pub struct Restored {
    pub name: Arc<str>,
    pub asked: Box<[Question]>,
    pub facts: FileFacts,
}

impl Cache {
    /// `key` is a hash of the command line, and `settings` one of the files that `config` came from.
    pub fn open(config: &Config, key: Id, settings: Id) -> Option<Cache> {
        let stamp = Id::of(&(key, settings, config.resolved_paths(), executable()?));
        Some(Cache { folder: folder::of_project(&config.project), key, stamp })
    }

    /// The last report, if nothing that it rests on has changed.
    pub fn report(&self, disk: Disk) -> Option<Report> {
        let record = records::read(&self.path(folder::REPORT), self.stamp).next()?;
        let bytes = &mut &record[..];
        let is_fresh = take::<Id>(bytes)? == disk.tree.selection_hash()
            && take::<Snapshot>(bytes)?.changes(disk.store, disk.tree).is_empty();
        is_fresh.then(|| take_located(bytes, disk.store))?
    }

    pub fn save_report(&self, report: &Report, snapshot: &Snapshot, disk: Disk) -> Option<()> {
        let mut bytes = Vec::new();
        (!has_bug(&report.diagnostics)).then_some(())?;
        put(&disk.tree.selection_hash(), &mut bytes)?;
        put(snapshot, &mut bytes)?;
        put_located(report, disk.store, &mut bytes)?;
        self.write(folder::REPORT, [bytes].into_iter())
    }

    /// The facts of the wanted files for which no answer has changed.
    pub fn facts(
        &self,
        is_wanted: &(impl Fn(&str) -> bool + Sync),
        disk: Disk,
    ) -> Option<Vec<Restored>> {
        let mut records = records::read(&self.path(folder::FACTS), self.stamp);
        let bytes = &mut &records.next()?[..];
        let changes = take::<Snapshot>(bytes)?.changes(disk.store, disk.tree);
        for (topic, asked) in take::<Vec<(Question, Vec<Question>)>>(bytes)? {
            disk.store.topics.add(topic, asked);
        }
        let changes = disk.store.topics.affected(changes);
        let restore = |record: Vec<u8>| {
            let bytes = &mut &record[..];
            let name = take::<Arc<str>>(bytes).filter(|name| is_wanted(name))?;
            let asked = take::<Box<[Question]>>(bytes).filter(|asked| !overlap(asked, &changes))?;
            Some(Restored { name, asked, facts: take_located(bytes, disk.store)? })
        };
        Some(records.par_bridge().filter_map(restore).collect())
    }

    pub fn save_facts<'a>(
        &self,
        files: &BTreeMap<Arc<str>, FileFacts>,
        asked_by: &(impl Fn(&str) -> &'a [Question] + Sync),
        snapshot: &Snapshot,
        asked: &FxHashSet<Question>,
        store: &Store,
    ) -> Option<()> {
        let mut index = Vec::new();
        put(snapshot, &mut index)?;
        put(&store.topics.among(asked), &mut index)?;
        let record = |(name, facts): &(&Arc<str>, &FileFacts)| {
            let mut bytes = Vec::new();
            put(name, &mut bytes)?;
            put(&asked_by(name), &mut bytes)?;
            put_located(facts, store, &mut bytes).map(|()| bytes)
        };
        let files: Vec<_> =
            files.iter().filter(|(_, facts)| !has_bug(&facts.diagnostics)).collect();
        let batches = files.chunks(BATCH);
        let records = batches.flat_map(|it| it.par_iter().filter_map(record).collect::<Vec<_>>());
        self.write(folder::FACTS, [index].into_iter().chain(records))
    }

    fn write(&self, ending: &str, records: impl Iterator<Item = Vec<u8>>) -> Option<()> {
        folder::prepare(&self.folder).ok()?;
        records::write(&self.path(ending), self.stamp, records).ok()
    }

    fn path(&self, ending: &str) -> PathBuf {
        self.folder.join(format!("{:016x}{ending}", self.key.0))
    }
}

/// Tells one build from another, whatever their version numbers.
fn executable() -> Option<Id> {
    let path = std::env::current_exe().ok()?;
    let metadata = fs::metadata(&path).ok()?;
    Some(Id::of(&(env!("CARGO_PKG_VERSION"), path, metadata.len(), metadata.modified().ok()?)))
}

/// A file on which we failed is tried again.
fn has_bug(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(|diagnostic| diagnostic.code == Code::INTERNAL_ERROR)
}
