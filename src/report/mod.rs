//! The result of a check, and the forms in which it is written.

mod fingerprint;
mod full;
pub mod github;
mod grid;
pub mod html;
pub mod json;
mod remarks;
pub mod sarif;
pub mod table;
pub mod terminal;
pub mod text;
mod timings;
pub mod xlsx;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

pub use fingerprint::Fingerprint;
use serde::{Deserialize, Serialize};
pub use timings::Timings;
use unitlint_facts::{Code, Counts, Coverage, Diagnostic, Severity};

use crate::Status;

/// Everything that is known about the program at one time.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Report {
    /// Sorted by location, with the configured severities and without those that are suppressed.
    pub diagnostics: Vec<Diagnostic>,
    /// How many files were checked. One that is past a limit is not among them.
    pub files: usize,
    pub counts: Counts,
    pub coverage: Coverage,
    pub(crate) database: Option<DatabaseUse>,
    /// The real paths of the files and folders that were to be checked.
    #[serde(skip)]
    pub(crate) roots: Vec<PathBuf>,
    /// How many source files those hold in each language that is not read.
    #[serde(skip)]
    pub(crate) unread_sources: BTreeMap<&'static str, usize>,
    /// How many findings a baseline took out.
    pub in_baseline: usize,
    /// The baseline's entries for those paths that match no finding.
    #[serde(skip)]
    pub(crate) stale_entries: Vec<Fingerprint>,
    /// What it cost to bring the report up to date.
    #[serde(skip)]
    pub timings: Timings,
}

/// The compilation database that is in use.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct DatabaseUse {
    pub file: String,
    /// How many of the checked files it has flags for.
    pub files: usize,
    /// Where the project lay when it was made, if that was elsewhere.
    pub made_in: Option<String>,
    /// Each `@FILE` of those files' commands that could not be read.
    pub unread_response_files: BTreeSet<String>,
}

impl Report {
    /// The report as `--watch --format json` writes it.
    pub fn to_json(&self) -> String {
        json::line(&json::Report::from(self))
    }

    pub(crate) fn status(&self) -> Status {
        self.diagnostics.iter().map(status).max().unwrap_or(Status::Clean)
    }
}

pub fn status(diagnostic: &Diagnostic) -> Status {
    if diagnostic.code == Code::INTERNAL_ERROR {
        Status::Bug
    } else if diagnostic.severity == Severity::Note {
        Status::Clean
    } else if diagnostic.code == Code::UNREADABLE_FILE {
        Status::BadInput
    } else {
        Status::Findings
    }
}
