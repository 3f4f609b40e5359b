//! Saves the reports of a run, so that weights can be fitted without running it again.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::tables::Split;
use super::{trees, tsv};

/// One row of `index.tsv`: a diagnostic, which may be a note, and what it matched.
pub struct Match {
    pub split: Split,
    pub project: String,
    /// The report's path in the folder.
    pub report: String,
    /// Counts the report's diagnostics from 0. `None` for a bug or mutation that nothing matched.
    pub diagnostic: Option<usize>,
    /// A finding's cause, a bug's commit, or a mutation's FILE:LINE.
    pub target: String,
    /// A finding's label, or else `visible` or `hidden`.
    pub label: String,
}

pub(super) struct Archive {
    /// Without it, nothing is saved.
    folder: Option<PathBuf>,
    split: Split,
    /// With those of earlier runs, as long as their reports stay.
    matches: Vec<Match>,
}

pub fn read_index(folder: &Path) -> Result<Vec<Match>> {
    tsv::read(&folder.join("index.tsv"), |row| {
        Ok(Match {
            split: row.choice("split")?,
            project: row.text("project")?.into(),
            report: row.text("report")?.into(),
            diagnostic: row.optional("diagnostic")?.map(str::parse).transpose()?,
            target: row.text("target")?.into(),
            label: row.text("label")?.into(),
        })
    })
}

/// Where the report on a project's pinned tree goes.
pub fn findings_report(project: &str) -> String {
    format!("findings/{project}.json")
}

impl Archive {
    pub fn open(folder: Option<&Path>, split: Split) -> Result<Archive> {
        let matches = folder.map(read_index).transpose()?.unwrap_or_default();
        Ok(Archive { folder: folder.map(Into::into), split, matches })
    }

    pub fn is_kept(&self) -> bool {
        self.folder.is_some()
    }

    pub fn save(&mut self, report: &str, json: &[u8]) -> Result<()> {
        self.matches.retain(|it| it.report != report);
        self.folder.as_ref().map_or(Ok(()), |folder| trees::write(&folder.join(report), json))
    }

    /// Records the diagnostics of a report that match a target, or that none does.
    pub fn record(&mut self, project: &str, report: &str, target: [&str; 2], matching: &[usize]) {
        let [target, label] = target;
        let diagnostics = matching.iter().copied().map(Some);
        let diagnostics = diagnostics.chain(matching.is_empty().then_some(None));
        self.matches.extend(diagnostics.map(|diagnostic| Match {
            split: self.split,
            project: project.into(),
            report: report.into(),
            diagnostic,
            target: target.into(),
            label: label.into(),
        }));
    }

    pub fn write_index(&self) -> Result<()> {
        let Some(folder) = &self.folder else { return Ok(()) };
        let mut text = String::from("split\tproject\treport\tdiagnostic\ttarget\tlabel\n");
        for Match { split, project, report, diagnostic, target, label } in &self.matches {
            let diagnostic = diagnostic.map_or(tsv::NONE.into(), |index| index.to_string());
            text += &format!("{split}\t{project}\t{report}\t{diagnostic}\t{target}\t{label}\n");
        }
        let written = fs::create_dir_all(folder).and(fs::write(folder.join("index.tsv"), text));
        written.with_context(|| format!("cannot write the index in `{}`", folder.display()))
    }
}
