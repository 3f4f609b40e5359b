//! Gathers findings whose worth is known: from saved reports on the tuning split, and from cases.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use super::regression::Example;
use super::weights::Weights;
use crate::field::archive::{self, findings_report};
use crate::field::tables::{Label, Split, Tables};
use crate::tool::{Diagnostic, Place, Report, Tool};

/// A project's findings together count as at most this many, since they share its habits.
const MOST_FINDINGS: f64 = 30.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// Unmodified code. Only these say how precise the tool is.
    Finding,
    Bug,
    Mutation,
    Case,
}

impl Origin {
    /// Bugs and mutations come with no false alarms beside them, so they count for less. A false
    /// alarm counts for more, to make up for them.
    fn importance(self, is_worth_reading: bool) -> f64 {
        match self {
            Origin::Finding if is_worth_reading => 1.0,
            Origin::Finding => 2.2,
            Origin::Bug => 0.7,
            Origin::Mutation => 0.12,
            Origin::Case => 3.3,
        }
    }
}

pub struct Examples<'a> {
    weights: &'a Weights,
    pub all: Vec<Example>,
    pub origins: Vec<Origin>,
}

impl<'a> Examples<'a> {
    pub fn new(weights: &'a Weights) -> Self {
        Examples { weights, all: Vec::new(), origins: Vec::new() }
    }

    pub fn add_findings(&mut self, reports: &Path, tables: &Path) -> Result<()> {
        let tables = Tables::read(tables, Split::Tuning)?;
        for project in tables.projects.iter().filter(|project| !project.paths.is_empty()) {
            let labels = tables.labels.iter().filter(|label| label.project == project.name);
            let labels: BTreeMap<&Place, _> = labels.map(|it| (&it.place, it)).collect();
            let mut causes: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
            let mut diagnostics = read(&reports.join(findings_report(&project.name)))?.diagnostics;
            // A label is for a line, and was given to the surest finding on it.
            diagnostics
                .sort_by(|a, b| b.confidence().partial_cmp(&a.confidence()).expect("no NaN"));
            let mut seen = BTreeSet::new();
            for diagnostic in diagnostics.iter().filter(|it| seen.insert(it.location.clone())) {
                if let Some(it) = labels.get(&diagnostic.location) {
                    let first = self.all.len();
                    self.add(&project.name, diagnostic, it.label != Label::False, Origin::Finding);
                    causes.entry(&it.cause).or_default().extend(first..self.all.len());
                }
            }
            // Seven copies of one line teach no more than one does.
            for copies in causes.values() {
                copies.iter().for_each(|&at| self.all[at].importance /= copies.len() as f64);
            }
            let own = Vec::from_iter(causes.into_values().flatten());
            let share = (MOST_FINDINGS / own.len() as f64).min(1.0);
            own.into_iter().for_each(|at| self.all[at].importance *= share);
        }
        Ok(())
    }

    /// For each bug and mutation, the surest diagnostic that points at it.
    pub fn add_faults(&mut self, reports: &Path) -> Result<()> {
        let index = archive::read_index(reports)?;
        let index: Vec<_> = index.iter().filter(|it| it.split == Split::Tuning).collect();
        for in_report in index.chunk_by(|a, b| a.report == b.report) {
            let origin = match in_report[0].report.split('/').next() {
                Some("bugs") => Origin::Bug,
                Some("mutations") => Origin::Mutation,
                _ => continue,
            };
            let report = read(&reports.join(&in_report[0].report))?;
            for matches in in_report.chunk_by(|a, b| a.target == b.target) {
                let matching =
                    matches.iter().filter_map(|it| report.diagnostics.get(it.diagnostic?));
                if let Some(diagnostic) = surest(matching) {
                    self.add(&matches[0].project, diagnostic, true, origin);
                }
            }
        }
        Ok(())
    }

    /// Each file or folder in a folder of cases, with its `//~` markers.
    pub fn add_cases(&mut self, tool: &Tool, group: &Path) -> Result<()> {
        for case in fs::read_dir(group)? {
            let case = case?.path();
            let pair =
                |extension| ["bug", "fixed"].map(|it| case.join(it).with_extension(extension));
            match ["c", "cpp", "ino", ""].map(pair).into_iter().find(|pair| pair[0].exists()) {
                Some(pair) => pair.iter().try_for_each(|side| self.add_case(tool, side))?,
                None => self.add_case(tool, &case)?,
            }
        }
        Ok(())
    }

    fn add_case(&mut self, tool: &Tool, case: &Path) -> Result<()> {
        let files = match case.is_dir() {
            true => fs::read_dir(case)?.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?,
            false => vec![case.to_owned()],
        };
        let (copy, mut markers) = (tempfile::tempdir()?, BTreeMap::new());
        for path in files.iter().filter(|path| path.is_file()) {
            let (file, mut text) = (path.file_name().unwrap_or_default(), String::new());
            for (line, number) in fs::read_to_string(path)?.lines().zip(1..) {
                let (code, marker) = line.split_once("//~ ").unwrap_or((line, ""));
                text.extend([code, "\n"]);
                let place = Place { file: file.to_string_lossy().into(), line: number };
                markers.extend(marker.split(' ').next().map(|word| (place, word.to_owned())));
            }
            fs::write(copy.path().join(file), text)?;
        }
        if markers.values().any(|marker| marker == "flags:") {
            return Ok(());
        }
        let output = tool.output(copy.path(), &["--min-confidence", "0"])?;
        let report: Report = serde_json::from_slice(&output.stdout)?;
        let marker = |it: &Diagnostic| markers.get(&it.location).map_or("", String::as_str);
        let group = case.display().to_string();
        let mut lines: BTreeMap<Option<&Place>, Vec<&Diagnostic>> = BTreeMap::new();
        for diagnostic in &report.diagnostics {
            // One finding among all the lines that are marked `bug` is enough.
            let line = (marker(diagnostic) != "bug").then_some(&diagnostic.location);
            lines.entry(line).or_default().push(diagnostic);
        }
        for diagnostic in lines.into_values().filter_map(|all| surest(all.into_iter())) {
            self.add(&group, diagnostic, !marker(diagnostic).is_empty(), Origin::Case);
        }
        Ok(())
    }

    fn add(
        &mut self,
        group: &str,
        diagnostic: &Diagnostic,
        is_worth_reading: bool,
        origin: Origin,
    ) {
        let names = diagnostic.rest.get("reasons").and_then(|it| it.as_array());
        let names = || names.into_iter().flatten().filter_map(|it| it.as_str());
        // Conflicts between declared units have a table of their own.
        if names().next().is_some() && !names().any(|name| name == "declared") {
            let (reasons, importance) =
                (self.weights.indices(names()), origin.importance(is_worth_reading));
            self.all.push(Example { group: group.into(), reasons, is_worth_reading, importance });
            self.origins.push(origin);
        }
    }
}

fn surest<'d>(all: impl Iterator<Item = &'d Diagnostic>) -> Option<&'d Diagnostic> {
    all.max_by(|a, b| a.confidence().unwrap_or(0.0).total_cmp(&b.confidence().unwrap_or(0.0)))
}

fn read(path: &Path) -> Result<Report> {
    let json = fs::read(path).with_context(|| format!("cannot read `{}`", path.display()))?;
    Ok(serde_json::from_slice(&json)?)
}
