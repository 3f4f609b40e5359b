//! Breaks conversions in a copy of a project: a finding counts if it is new and names the statement.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::Result;

use super::recall::{Recall, Trial, nearest, visibility};
use super::tables::{Lines, Project, Site};
use super::{Scorer, trees};
use crate::plant::{self, Conversion, Mutation};
use crate::tool::{Diagnostic, Report};

pub struct Mutations {
    pub recall: Recall,
}

/// One mutation of one site.
struct Planted<'a> {
    site: &'a Site,
    visible: bool,
    statement: Lines,
    /// The site's line, as it now reads.
    line: String,
}

/// A file's text, and its sites with their conversions, from the last to the first.
type File<'a> = (Vec<u8>, Vec<(&'a Site, Conversion)>);

impl Default for Mutations {
    fn default() -> Self {
        Mutations { recall: Recall { title: "Mutations found", trials: Vec::new() } }
    }
}

impl Mutations {
    /// Plants all mutations of one kind together, so that a project costs three checks.
    pub fn add(
        &mut self,
        scorer: &mut Scorer,
        project: &Project,
        tree: &Path,
        sites: &[&Site],
        unmutated: &Report,
    ) -> Result<()> {
        let files = locate(scorer, tree, sites);
        let scratch = tempfile::Builder::new().prefix("unitlint-bench").tempdir()?;
        let copy = scratch.path();
        for path in trees::sources(tree)? {
            trees::link(&tree.join(&path), &copy.join(&path))?;
        }
        for mutation in Mutation::ALL {
            let mut planted = Vec::new();
            for (path, file) in &files {
                trees::write(&copy.join(path), &mutate(scorer, file, mutation, &mut planted))?;
            }
            if planted.is_empty() {
                continue;
            }
            let saved = format!("mutations/{}-{}.json", project.name, mutation.name());
            let report = scorer.check(copy, &project.paths, &saved).map_err(|error| {
                scorer.problems.push(format!("all of {saved} counts as missed: {error:#}"));
            });
            let new = report.as_ref().map(|it| new_in(it, unmutated)).unwrap_or_default();
            for planted in planted {
                self.recall.trials.push(planted.judge(scorer, mutation, &saved, &new)?);
            }
        }
        Ok(())
    }
}

/// Finds each site's conversion again, since the table holds none of the code.
fn locate<'a>(scorer: &mut Scorer, tree: &Path, sites: &[&'a Site]) -> BTreeMap<&'a str, File<'a>> {
    let mut files: BTreeMap<_, File> = BTreeMap::new();
    for &site in sites {
        let path = site.place.file.as_str();
        let read = || (trees::read(&tree.join(path)).unwrap_or_default(), Vec::new());
        let (text, found) = files.entry(path).or_insert_with(read);
        let wanted = (site.place.line, site.column, site.length);
        let mut conversions = plant::search(text).into_iter();
        match conversions.find(|it| (it.line, it.column, it.bytes.len()) == wanted) {
            Some(conversion) => found.push((site, conversion)),
            None => scorer.problems.push(left_out(site, "no such conversion is there")),
        }
        found.sort_by_key(|(_, conversion)| std::cmp::Reverse(conversion.bytes.start));
    }
    files.retain(|_, (_, found)| !found.is_empty());
    files
}

/// Every line stays where it was, so that old findings are known again.
fn mutate<'a>(
    scorer: &mut Scorer,
    (text, sites): &File<'a>,
    mutation: Mutation,
    planted: &mut Vec<Planted<'a>>,
) -> Vec<u8> {
    let mut text = text.clone();
    for (site, conversion) in sites {
        let Some(&(_, visible)) = site.mutations.iter().find(|it| it.0 == mutation) else {
            continue;
        };
        let Some(replacement) = conversion.mutated(mutation, &site.names) else {
            scorer.problems.push(left_out(site, &format!("it cannot be {}", mutation.name())));
            continue;
        };
        text.splice(conversion.bytes.clone(), replacement.bytes());
        let line = text.split(|&byte| byte == b'\n').nth(conversion.line - 1).unwrap_or_default();
        let line = String::from_utf8_lossy(line).trim().to_owned();
        let statement =
            Lines { file: site.place.file.clone(), range: conversion.statement.clone() };
        planted.push(Planted { site, visible, statement, line });
    }
    text
}

fn left_out(site: &Site, cause: &str) -> String {
    format!("the site {} {} is left out: {cause}", site.project, site.place)
}

/// The diagnostics, with their indices, that the mutations brought or made into findings.
fn new_in<'a>(report: &'a Report, unmutated: &Report) -> Vec<(usize, &'a Diagnostic)> {
    let old = unmutated.diagnostics.iter();
    let old: BTreeSet<_> = old.map(|it| (it.identity(), it.is_finding())).collect();
    let is_old = |it: &Diagnostic| {
        old.contains(&(it.identity(), true)) || old.contains(&(it.identity(), it.is_finding()))
    };
    report.diagnostics.iter().enumerate().filter(|(_, it)| !is_old(it)).collect()
}

impl Planted<'_> {
    fn judge(
        self,
        scorer: &mut Scorer,
        mutation: Mutation,
        saved: &str,
        new: &[(usize, &Diagnostic)],
    ) -> Result<Trial> {
        let Planted { site: Site { project, place, .. }, visible, statement, line } = self;
        let matching = new.iter().filter(|(_, it)| statement.distance(it) == Some(0));
        let found = matching.clone().any(|(_, it)| it.is_finding());
        let indices: Vec<_> = matching.map(|(index, _)| *index).collect();
        let (kind, visibility) = (mutation.name(), visibility(visible));
        scorer.archive.record(project, saved, [&place.to_string(), visibility], &indices);
        if !found {
            let nearest = || nearest(&[statement], new.iter().map(|(_, it)| *it));
            scorer.list(|| {
                format!("missed {visibility} {kind} {project} {place}: {line}{}", nearest())
            })?;
        }
        Ok(Trial { project: project.clone(), groups: vec![format!("kind {kind}")], visible, found })
    }
}
