//! One program of the workspace, with the outcome of its last check.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use anyhow::Result;
use unitlint_facts::Diagnostic;

use crate::baseline::Baseline;
use crate::config::Options;
use crate::disk::WorkingFolder;
use crate::session::{Changed, Session};

pub struct Project {
    pub session: Session,
    pub folders: Vec<PathBuf>,
    /// The diagnostics of the last check, or why it failed.
    pub outcome: Result<Vec<Diagnostic>, String>,
    working: WorkingFolder,
    /// The real path of the configured baseline, which is watched even if it cannot be read.
    baseline_path: Option<PathBuf>,
    baseline: Option<Baseline>,
}

impl Project {
    pub fn new(working_folder: &Path, options: Options) -> Result<Project> {
        let folders = options.paths.clone();
        Ok(Project {
            session: Session::new(working_folder, options)?,
            folders,
            outcome: Ok(Vec::new()),
            working: WorkingFolder::new(working_folder)?,
            baseline_path: None,
            baseline: None,
        })
    }

    /// Whether a change at this path may alter the diagnostics.
    pub fn depends_on(&self, path: &Path) -> bool {
        self.baseline_path.as_deref() == Some(path) || self.session.depends_on(path)
    }

    /// The existing folders in which a change may alter the diagnostics.
    pub fn watched_folders(&self) -> BTreeSet<PathBuf> {
        let mut folders = self.session.folders();
        folders.extend(self.baseline_path.iter().filter_map(|path| Some(path.parent()?.into())));
        folders
    }

    /// Returns the error, if it fails now and did not before.
    pub fn check(&mut self, changed: Changed) -> Option<String> {
        let had_failed = self.outcome.is_err();
        let step = || self.step(changed).map_err(|error| format!("{error:#}"));
        let failure = |_| Err("unitlint failed, and will start afresh on the next change".into());
        self.outcome = catch_unwind(AssertUnwindSafe(step)).unwrap_or_else(failure).transpose()?;
        self.outcome.as_ref().err().filter(|_| !had_failed).cloned()
    }

    /// The diagnostics that the baseline does not record, unless they are as before.
    fn step(&mut self, changed: Changed) -> Result<Option<Vec<Diagnostic>>> {
        let step = self.session.step(changed)?;
        let path = step.analysis.config.baseline.as_ref().map(|it| self.working.real(it));
        let is_touched = |path: &PathBuf| match changed {
            Changed::Paths(paths) => paths.iter().any(|it| path.starts_with(it)),
            Changed::Anything => true,
        };
        let is_stale =
            self.outcome.is_err() || path != self.baseline_path || path.iter().any(is_touched);
        if is_stale {
            self.baseline_path = path;
            let read = |path| Baseline::read(self.working.path(), path);
            self.baseline = self.baseline_path.as_deref().map(read).transpose()?;
        } else if step.was_idle {
            return Ok(None);
        }
        let mut report = step.report();
        self.baseline.iter().for_each(|baseline| baseline.subtract(&mut report));
        Ok(Some(report.diagnostics))
    }
}
