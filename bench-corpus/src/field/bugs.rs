//! Replays real bugs: a finding counts if it is at the bug, and the fix makes it go.

use std::path::Path;

use anyhow::Result;

use super::recall::{Recall, Trial, describe, nearest, visibility};
use super::tables::Bug;
use super::{Scorer, replay};
use crate::tool::{Diagnostic, Report};

/// A statement may begin this many lines away from the line that its fix changes.
const SLACK: usize = 2;

pub fn score(scorer: &mut Scorer, bugs: &[Bug]) -> Result<Recall> {
    let mut trials = Vec::new();
    for bug in bugs {
        let name = if scorer.is_open { bug.name() } else { format!("a bug of {}", bug.project) };
        let folder = match replay::unpack(scorer.dir, bug) {
            Ok(folder) => folder,
            Err(error) => {
                scorer.problems.push(format!("{name} is left out: {error:#}"));
                continue;
            }
        };
        let found = is_found(scorer, bug, &folder).unwrap_or_else(|error| {
            scorer.problems.push(format!("{name} counts as missed: {error:#}"));
            false
        });
        let groups = [("language", bug.language.as_str()), ("quantity", bug.quantity())];
        let groups = groups.map(|(heading, value)| format!("{heading} {value}")).into();
        trials.push(Trial { project: bug.project.clone(), groups, visible: bug.visible, found });
    }
    Ok(Recall { title: "Bugs found", trials })
}

fn is_found(scorer: &mut Scorer, bug: &Bug, folder: &Path) -> Result<bool> {
    let saved = |side: &str| format!("bugs/{}-{side}.json", bug.name());
    let before = scorer.check(&folder.join("before"), &[], &saved("before"))?;
    let is_at_bug = |diagnostic: &Diagnostic| {
        bug.places.iter().filter_map(|it| it.distance(diagnostic)).any(|lines| lines <= SLACK)
    };
    // Notes never count, but the archive says which ones would have.
    let matters = |it: &Diagnostic| is_at_bug(it) && (it.is_finding() || scorer.archive.is_kept());
    let diagnostics = &before.diagnostics;
    let mut cured: Vec<_> =
        (0..diagnostics.len()).filter(|&at| matters(&diagnostics[at])).collect();
    if !cured.is_empty() {
        let after = scorer.check(&folder.join("after"), &[], &saved("after"))?;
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
