//! A file of known findings, which a check then leaves out.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use unitlint_facts::Diagnostic;

use crate::disk::WorkingFolder;
use crate::report::{self, Fingerprint, Report, json};
use crate::{Status, config, output};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct File {
    version: u32,
    findings: Vec<Fingerprint>,
}

/// What every version of the file has.
#[derive(Deserialize)]
struct Head {
    version: u32,
}

pub struct Baseline {
    place: BaselinePath,
    entries: Vec<Fingerprint>,
}

/// Where a baseline is. It names files from its own folder, so that any working folder will do.
struct BaselinePath {
    path: PathBuf,
    working: WorkingFolder,
    folder: WorkingFolder,
}

impl BaselinePath {
    fn new(working_folder: &Path, path: &Path) -> Result<BaselinePath> {
        let working = WorkingFolder::new(working_folder)?;
        let path = working.real(path);
        let folder = WorkingFolder::new(path.parent().unwrap_or(&path))?;
        Ok(BaselinePath { path, working, folder })
    }

    /// Only findings can be accepted: a file that was not checked must stay in sight.
    fn entry(&self, diagnostic: &Diagnostic) -> Option<Fingerprint> {
        let file = || self.folder.name(&self.working.absolute(&*diagnostic.location.source.path));
        (report::status(diagnostic) == Status::Findings)
            .then(|| Fingerprint::new(file(), diagnostic))
    }
}

impl Baseline {
    /// `working_folder` is the one from which the reports name their files.
    pub fn read(working_folder: &Path, path: &Path) -> Result<Baseline> {
        let source = config::read_once(&working_folder.join(path))?;
        let fault = |error| anyhow!("`{}` is not a baseline: {error}", source.path);
        let Head { version } = serde_json::from_str(&source.text).map_err(fault)?;
        ensure!(
            version == VERSION,
            "`{}` is a baseline of version {version}, but this unitlint reads version {VERSION}; \
             upgrade unitlint, or write the file again with --write-baseline",
            source.path,
        );
        let File { findings, .. } = serde_json::from_str(&source.text).map_err(fault)?;
        Ok(Baseline { place: BaselinePath::new(working_folder, path)?, entries: findings })
    }

    /// Records every finding of a report, in place of what the file held.
    pub fn write(path: &Path, report: &Report) -> Result<Baseline> {
        let write = || {
            let place = BaselinePath::new(Path::new("."), path)?;
            let mut findings =
                Vec::from_iter(report.diagnostics.iter().filter_map(|it| place.entry(it)));
            findings.sort();
            let file = File { version: VERSION, findings };
            output::replace(&place.path, json::indented(&file).as_bytes())?;
            anyhow::Ok(Baseline { place, entries: file.findings })
        };
        write().map_err(|error| error.context(format!("cannot write `{}`", path.display())))
    }

    /// Reads the file again, and says whether its findings have changed.
    pub fn refresh(&mut self) -> Result<bool> {
        let old = std::mem::replace(self, Baseline::read(self.place.working.path(), self.path())?);
        Ok(old.entries != self.entries)
    }

    /// The real path of the file.
    pub fn path(&self) -> &Path {
        &self.place.path
    }

    /// Takes the known findings out of a report. Each entry accounts for one at most, and the
    /// report lists those that account for none.
    pub fn subtract(&self, report: &mut Report) {
        let found = Vec::from_iter(report.diagnostics.iter().map(|it| self.place.entry(it)));
        let mut unused: FxHashMap<_, Vec<&Fingerprint>> = FxHashMap::default();
        for entry in &self.entries {
            unused.entry(entry.key()).or_default().push(entry);
        }
        let mut is_known = vec![false; found.len()];
        // Of several like findings, those that stayed where they were are the known ones.
        for may_have_moved in [false, true] {
            for (entry, is_known) in found.iter().zip(&mut is_known).filter(|it| !*it.1) {
                if let Some(entry) = entry
                    && let Some(places) = unused.get_mut(&entry.key())
                    && let Some(at) =
                        places.iter().position(|it| may_have_moved || it.near() == entry.near())
                {
                    places.swap_remove(at);
                    *is_known = true;
                }
            }
        }
        // A check of one folder says nothing of the entries for the others.
        let was_checked = |entry: &&Fingerprint| {
            let path = self.place.folder.absolute(entry.file());
            report.roots.iter().any(|root| path.starts_with(root))
        };
        report.stale_entries =
            unused.into_values().flatten().filter(was_checked).cloned().collect();
        report.stale_entries.sort();
        report.in_baseline = is_known.iter().filter(|it| **it).count();
        let mut is_known = is_known.into_iter();
        report.diagnostics.retain(|_| is_known.next() == Some(false));
    }
}
