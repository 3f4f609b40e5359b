//! The benchmark's data: projects, labelled findings, fixed bugs and sites to mutate.

use std::fmt;
use std::ops::RangeInclusive;
use std::path::Path;

use anyhow::{Context, Result, bail};
use clap::ValueEnum;

use super::tsv::{self, Row};
use crate::plant::{Mutation, Names};
use crate::tool::{Diagnostic, Place};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Split {
    Tuning,
    Test,
}

pub struct Tables {
    pub split: Split,
    pub projects: Vec<Project>,
    pub labels: Vec<Labelled>,
    pub bugs: Vec<Bug>,
    pub sites: Vec<Site>,
}

pub struct Project {
    pub name: String,
    pub language: String,
    /// The Debian source package, if it is not read from a clone.
    pub package: Option<String>,
    /// A commit, or the package's version.
    pub pin: String,
    /// What is checked. Empty if the project only gives bugs.
    pub paths: Vec<String>,
}

pub struct Labelled {
    pub project: String,
    pub place: Place,
    pub label: Label,
    /// Shared by the findings of a project that one change would cure.
    pub cause: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Label {
    Bug,
    WrongHint,
    False,
}

pub struct Bug {
    pub project: String,
    pub fix_commit: String,
    pub language: String,
    /// "quantity: fault"
    pub kind: String,
    pub visible: bool,
    /// In the parent of the fix.
    pub places: Vec<Lines>,
    pub reason: String,
}

pub struct Lines {
    pub file: String,
    pub range: RangeInclusive<usize>,
}

/// A conversion to mutate.
pub struct Site {
    pub project: String,
    pub place: Place,
    /// In bytes, from 1.
    pub column: usize,
    pub length: usize,
    /// The mutations that apply, each with whether a reader could see it.
    pub mutations: Vec<(Mutation, bool)>,
    pub names: Names,
}

impl Tables {
    pub fn read(folder: &Path, split: Split) -> Result<Tables> {
        let folder = folder.join(split.to_string());
        Ok(Tables {
            split,
            projects: tsv::read(&folder.join("projects.tsv"), Project::parse)?,
            labels: tsv::read(&folder.join("findings.tsv"), Labelled::parse)?,
            bugs: tsv::read(&folder.join("bugs.tsv"), Bug::parse)?,
            sites: tsv::read(&folder.join("mutations.tsv"), Site::parse)?,
        })
    }

    /// Drops the rows of all other projects.
    pub fn keep(&mut self, projects: &[String]) {
        self.projects.retain(|it| projects.contains(&it.name));
        self.labels.retain(|it| projects.contains(&it.project));
        self.bugs.retain(|it| projects.contains(&it.project));
        self.sites.retain(|it| projects.contains(&it.project));
    }
}

impl Project {
    fn parse(row: &Row) -> Result<Project> {
        let package = match row.text("source")?.split_once(':') {
            Some(("debian", package)) => Some(package.into()),
            Some(("github", _)) => None,
            _ => bail!("`source` is neither github:OWNER/NAME nor debian:PACKAGE"),
        };
        let paths = row.optional("paths")?.unwrap_or_default().split_whitespace();
        Ok(Project {
            name: row.text("project")?.into(),
            language: row.text("language")?.into(),
            package,
            pin: row.text("pin")?.into(),
            paths: paths.map(|path| path.trim_end_matches('/').into()).collect(),
        })
    }
}

impl Labelled {
    fn parse(row: &Row) -> Result<Labelled> {
        let place = place(row)?;
        Ok(Labelled {
            project: row.text("project")?.into(),
            label: row.choice("label")?,
            cause: row.optional("cause")?.map_or_else(|| place.to_string(), Into::into),
            place,
        })
    }
}

impl Bug {
    fn parse(row: &Row) -> Result<Bug> {
        let places = row.optional("places")?.context("the bug has no `places`")?.split_whitespace();
        let lines = |it| Lines::parse(it).with_context(|| format!("`{it}` is no FILE:FIRST-LAST"));
        Ok(Bug {
            project: row.text("project")?.into(),
            fix_commit: row.text("fix_commit")?.into(),
            language: row.text("language")?.into(),
            kind: row.text("kind")?.into(),
            visible: row.flag("visible")?,
            places: places.map(lines).collect::<Result<_>>()?,
            reason: row.text("reason")?.into(),
        })
    }

    pub fn quantity(&self) -> &str {
        self.kind.split(':').next().unwrap_or_default()
    }

    /// "PROJECT-COMMIT"
    pub fn name(&self) -> String {
        format!("{}-{}", self.project, self.fix_commit)
    }
}

impl Lines {
    fn parse(text: &str) -> Option<Lines> {
        let (file, range) = text.rsplit_once(':')?;
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        Some(Lines { file: file.into(), range: first.parse().ok()?..=last.parse().ok()? })
    }

    /// How many lines away the nearest of a diagnostic's places is, if any is in this file.
    pub fn distance(&self, diagnostic: &Diagnostic) -> Option<usize> {
        let (first, last) = (*self.range.start(), *self.range.end());
        let places = diagnostic.places().filter(|place| place.file == self.file);
        places.map(|it| first.saturating_sub(it.line).max(it.line.saturating_sub(last))).min()
    }
}

impl Site {
    pub const HEADS: &str =
        "project\tfile\tline\tcolumn\tlength\tdropped\tinverted\twrong\tinverse\tsubstitute";

    fn parse(row: &Row) -> Result<Site> {
        let mut mutations = Vec::new();
        for mutation in Mutation::ALL {
            if row.optional(mutation.name())?.is_some() {
                mutations.push((mutation, row.flag(mutation.name())?));
            }
        }
        Ok(Site {
            project: row.text("project")?.into(),
            place: place(row)?,
            column: row.number("column")?,
            length: row.number("length")?,
            mutations,
            names: Names {
                inverse: row.optional("inverse")?.map(Into::into),
                substitute: row.optional("substitute")?.map(Into::into),
            },
        })
    }
}

fn place(row: &Row) -> Result<Place> {
    Ok(Place { file: row.text("file")?.into(), line: row.number("line")? })
}

impl fmt::Display for Split {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Split::Tuning => "tuning",
            Split::Test => "test",
        })
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Label::Bug => "bug",
            Label::WrongHint => "wrong-hint",
            Label::False => "false",
        })
    }
}

impl fmt::Display for Lines {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}-{}", self.file, self.range.start(), self.range.end())
    }
}
