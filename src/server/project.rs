//! One program of the workspace, with the outcome of its last check.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use anyhow::Result;
use unitlint_facts::Diagnostic;

use crate::config::Options;
use crate::session::{Changed, Session};

pub struct Project {
    pub session: Session,
    pub folders: Vec<PathBuf>,
    /// The diagnostics of the last check, or why it failed.
    pub outcome: Result<Vec<Diagnostic>, String>,
}

impl Project {
    pub fn new(working_folder: &Path, options: Options) -> Result<Project> {
        let folders = options.paths.clone();
        Ok(Project {
            session: Session::new(working_folder, options)?,
            folders,
            outcome: Ok(Vec::new()),
        })
    }

    /// Returns the error, if it fails now and did not before.
    pub fn check(&mut self, changed: Changed) -> Option<String> {
        let had_failed = self.outcome.is_err();
        let step = || {
            let step = self.session.step(changed).map_err(|error| format!("{error:#}"))?;
            Ok((had_failed || !step.was_idle).then(|| step.report().diagnostics))
        };
        let failure = |_| Err("unitlint failed, and will start afresh on the next change".into());
        self.outcome = catch_unwind(AssertUnwindSafe(step)).unwrap_or_else(failure).transpose()?;
        self.outcome.as_ref().err().filter(|_| !had_failed).cloned()
    }
}
