//! Runs the cases under `tests/cases`, whose README describes the markers.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use rayon::prelude::*;
use serde_json::Value;

use crate::project::{Project, findings, place, repository};

#[test]
fn every_case_holds_unless_it_is_an_expected_failure() {
    let root = repository().join("tests/cases");
    let list = fs::read_to_string(root.join("expected-failures.txt")).unwrap();
    let listed = list.lines().map(|line| line.split('#').next().unwrap().trim());
    let listed: BTreeSet<_> = listed.filter(|name| !name.is_empty()).collect();
    // Workbooks carry no markers, and have a harness of their own.
    let groups = entries(&root).into_iter().filter(|it| it.is_dir() && !it.ends_with("sheets"));
    let name = |case: &Path| case.strip_prefix(&root).unwrap().to_str().unwrap().replace('\\', "/");
    let cases: BTreeMap<_, _> =
        groups.flat_map(|group| entries(&group)).map(|case| (name(&case), case)).collect();
    for name in &listed {
        assert!(cases.contains_key(*name), "the expected failure {name} is no case");
    }

    let filter = std::env::var("CASE").unwrap_or_default();
    let chosen: Vec<_> = cases.iter().filter(|(name, _)| name.contains(&filter)).collect();
    assert!(!chosen.is_empty(), "no case matches `{filter}`");
    let surprise = |(name, case): (&String, &PathBuf)| match (run(case), listed.contains(&**name)) {
        (Ok(()), true) => Some(format!("{name} passes: take it out of expected-failures.txt")),
        (Err(why), false) => Some(format!("{name} # {why:#}")),
        _ => None,
    };
    let surprises: Vec<_> = chosen.into_par_iter().filter_map(surprise).collect();
    assert!(surprises.is_empty(), "{} cases:\n{}", surprises.len(), surprises.join("\n"));
}

#[test]
fn the_harness_rejects_wrong_markers() {
    let verdict = |marker: &str| {
        let text = crate::project::LONE_MISTAKE.replace("wait; }", &format!("wait; }} {marker}"));
        let project = Project::new(&[("case.c", &text)]);
        run(&project.path("case.c")).map_err(|why| why.to_string())
    };
    assert_eq!(verdict("//~ error code=dimension-mismatch"), Ok(()));
    assert!(verdict("").unwrap_err().starts_with("unexpected"));
    assert!(verdict("//~ error code=scale-mismatch").unwrap_err().starts_with("missed"));
    assert!(verdict("//~ error\n//~ bug").unwrap_err().starts_with("missed"));
    assert!(verdict("//~ eror").unwrap_err().starts_with("unknown marker"));
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn run(case: &Path) -> Result<()> {
    let pairs = [["bug.c", "fixed.c"], ["bug.cpp", "fixed.cpp"], ["bug", "fixed"]];
    if let Some(pair) = pairs.iter().find(|[bug, _]| case.join(bug).exists()) {
        return pair.iter().try_for_each(|it| run(&case.join(it)).context(*it));
    }
    let project = Project::new(&[]);
    let mut markers = Markers::default();
    // A neutral name keeps the case's own name from being a hint.
    let extension = case.extension().unwrap_or_default().display();
    let name = if case.is_dir() { String::new() } else { format!("input.{extension}") };
    markers.copy(case, &name, &project)?;
    let run = project.run(&format!("check . --format json {}", markers.flags));
    let report: Value = serde_json::from_str(&run.stdout).with_context(|| run.to_string())?;
    let found: Vec<_> = findings(&report).collect();
    ensure!(run.status == i32::from(!found.is_empty()), "exit status {}", run.status);
    let summary = &report["summary"];
    let skipped = summary["functions_skipped"] != 0 || summary["formulas_skipped"] != 0;
    ensure!(summary["files"] != 0 && !skipped, "not all of it was analysed: {summary}");
    markers.judge(&found)
}

#[derive(Default)]
struct Markers {
    flags: String,
    /// Each place that must have a finding, with its `key=value` wishes.
    required: BTreeMap<String, Vec<String>>,
    any_of: BTreeSet<String>,
}

impl Markers {
    /// Copies a file or folder into the project, and takes the markers out.
    fn copy(&mut self, from: &Path, name: &str, project: &Project) -> Result<()> {
        if from.is_dir() {
            return entries(from).iter().try_for_each(|entry| {
                let inner = format!("{name}/{}", entry.file_name().unwrap().display());
                self.copy(entry, inner.trim_start_matches('/'), project)
            });
        }
        let mut text = String::new();
        for (line, number) in fs::read_to_string(from)?.lines().zip(1..) {
            let (code, marker) = line.split_once("//~ ").unwrap_or((line, ""));
            text.extend([code.trim_end(), "\n"]);
            let place = format!("{name}:{number}");
            match &marker.split_whitespace().collect::<Vec<_>>()[..] {
                [] => {}
                ["flags:", flags @ ..] => self.flags += &format!(" {}", flags.join(" ")),
                ["error", wishes @ ..] => {
                    self.required.insert(place, wishes.iter().map(|it| it.to_string()).collect());
                }
                ["bug"] => _ = self.any_of.insert(place),
                _ => bail!("unknown marker at {place}"),
            }
        }
        project.write(name, text);
        Ok(())
    }

    fn judge(&self, found: &[&Value]) -> Result<()> {
        for finding in found {
            let place = place(finding);
            let is_marked = self.required.contains_key(&place) || self.any_of.contains(&place);
            ensure!(is_marked, "unexpected at {place}: {}", finding["message"]);
        }
        for (wanted, wishes) in &self.required {
            let mut here = found.iter().filter(|finding| place(finding) == *wanted);
            let is_met = here.any(|finding| wishes.iter().all(|wish| grants(finding, wish)));
            ensure!(is_met, "missed {wanted} {}", wishes.join(" "));
        }
        let is_hit = found.iter().any(|finding| self.any_of.contains(&place(finding)));
        ensure!(self.any_of.is_empty() || is_hit, "missed the bug at {:?}", self.any_of);
        Ok(())
    }
}

fn grants(finding: &Value, wish: &str) -> bool {
    match wish.split_once('=').expect("a wish is key=value") {
        ("factor", wanted) => {
            let wanted: f64 = wanted.parse().unwrap();
            finding["factor"].as_f64().is_some_and(|factor| (factor / wanted - 1.0).abs() < 1e-6)
        }
        (key, wanted) => finding[key] == wanted,
    }
}
