//! The result of a check, and the forms in which it is written.

mod full;
pub mod github;
mod grid;
pub mod html;
pub mod json;
pub mod sarif;
pub mod table;
pub mod terminal;
pub mod text;
mod timings;
pub mod xlsx;

use serde::{Deserialize, Serialize};
pub use timings::Timings;
use unitlint_facts::{Code, Counts, Diagnostic, Severity};

use crate::Status;

/// Everything that is known about the program at one time.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Report {
    /// Sorted by location, with the configured severities and without those that are suppressed.
    pub diagnostics: Vec<Diagnostic>,
    /// How many files were read and checked.
    pub files: usize,
    pub counts: Counts,
    /// How many findings a baseline took out.
    pub in_baseline: usize,
    /// What it cost to bring the report up to date.
    #[serde(skip)]
    pub timings: Timings,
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
