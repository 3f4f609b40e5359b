//! Replays real bugs: a finding counts if it is at the bug, and the fix makes it go.

use std::path::PathBuf;

use anyhow::Result;

use super::checkout::Checkout;
use super::git::{Listing, Repository};
use super::recall::{Recall, Trial, describe, nearest, visibility};
use super::tables::Bug;
use super::{Scorer, excerpt};
use crate::tool::{Diagnostic, Report};

/// A statement may begin this many lines away from the line that its fix changes.
const SLACK: usize = 2;

/// Where the sources before and after a fix come from.
enum Replay {
    Whole { clone: Repository, before: Listing, after: Listing },
    Excerpt(PathBuf),
}

impl Replay {
    fn of(scorer: &Scorer, bug: &Bug) -> Result<Replay> {
        if scorer.largest_tree > 0 {
            let clone = Repository::open(scorer.dir, &bug.project)?;
            let before = clone.sources(&format!("{}^", bug.fix_commit))?;
            if before.len() <= scorer.largest_tree {
                let after = clone.sources(&bug.fix_commit)?;
                return Ok(Replay::Whole { clone, before, after });
            }
        }
        excerpt::unpack(scorer.dir, bug).map(Replay::Excerpt)
    }

    /// The folder of one side, `before` or `after`.
    fn folder(&mut self, side: &str, checkout: &mut Checkout) -> Result<PathBuf> {
        match self {
            Replay::Whole { clone, before, after } => {
                let listing = if side == "before" { before } else { after };
                Ok(checkout.switch(clone, listing)?.into())
            }
            Replay::Excerpt(folder) => Ok(folder.join(side)),
        }
    }
}

pub fn score(scorer: &mut Scorer, bugs: &[Bug]) -> Result<Recall> {
    let mut trials = Vec::new();
    for bugs in bugs.chunk_by(|a, b| a.project == b.project) {
        let mut checkout = Checkout::new()?;
        trials.extend(bugs.iter().filter_map(|bug| trial(scorer, bug, &mut checkout)));
    }
    Ok(Recall { title: "Bugs found", trials })
}

fn trial(scorer: &mut Scorer, bug: &Bug, checkout: &mut Checkout) -> Option<Trial> {
    let name = if scorer.is_open { bug.name() } else { format!("a bug of {}", bug.project) };
    let left_out = |error| format!("{name} is left out: {error:#}");
    let mut replay =
        Replay::of(scorer, bug).map_err(|error| scorer.problems.push(left_out(error))).ok()?;
    let extent = if matches!(replay, Replay::Whole { .. }) { "whole" } else { "in part" };
    let found = is_found(scorer, bug, |side| replay.folder(side, checkout));
    let found = found.unwrap_or_else(|error| {
        scorer.problems.push(format!("{name} counts as missed: {error:#}"));
        false
    });
    let groups = [("language", &*bug.language), ("quantity", bug.quantity()), ("tree", extent)];
    let groups = groups.map(|(heading, value)| format!("{heading} {value}")).into();
    Some(Trial { project: bug.project.clone(), groups, visible: bug.visible, found })
}

fn is_found(
    scorer: &mut Scorer,
    bug: &Bug,
    mut folder: impl FnMut(&str) -> Result<PathBuf>,
) -> Result<bool> {
    let saved = |side: &str| format!("bugs/{}-{side}.json", bug.name());
    let before = scorer.check(&folder("before")?, &[], &saved("before"))?;
    let is_at_bug = |diagnostic: &Diagnostic| {
        bug.places.iter().filter_map(|it| it.distance(diagnostic)).any(|lines| lines <= SLACK)
    };
    // Notes never count, but the archive says which ones would have.
    let matters = |it: &Diagnostic| is_at_bug(it) && (it.is_finding() || scorer.archive.is_kept());
    let diagnostics = &before.diagnostics;
    let mut cured: Vec<_> =
        (0..diagnostics.len()).filter(|&at| matters(&diagnostics[at])).collect();
    if !cured.is_empty() {
        let after = scorer.check(&folder("after")?, &[], &saved("after"))?;
        cured.retain(|&at| copies(&diagnostics[at], &after) < copies(&diagnostics[at], &before));
    }
    let target = [&bug.fix_commit, visibility(bug.visible)];
    scorer.archive.record(&bug.project, &saved("before"), target, &cured);

    let finding = cured.iter().map(|&at| &diagnostics[at]).find(|it| it.is_finding());
    scorer.list(|| {
        let about = format!("{} bug {} ({})", visibility(bug.visible), bug.name(), bug.kind);
        if let Some(finding) = finding {
            return format!("found {about} {}", describe(finding));
        }
        let places: Vec<_> = bug.places.iter().map(ToString::to_string).collect();
        let nearest = nearest(&bug.places, diagnostics.iter());
        format!("missed {about} {}\n    {}{nearest}", places.join(" "), bug.reason)
    })?;
    Ok(finding.is_some())
}

/// How often a report says this. Lines are not compared, because the fix moves them.
fn copies(diagnostic: &Diagnostic, report: &Report) -> usize {
    let is_copy = |other: &&Diagnostic| {
        (other.is_finding() || !diagnostic.is_finding())
            && other.location.file == diagnostic.location.file
            && other.code == diagnostic.code
            && other.message == diagnostic.message
    };
    report.diagnostics.iter().filter(is_copy).count()
}
