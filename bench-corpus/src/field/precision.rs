//! How many findings on unmodified code are worth reading.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;

use super::recall::describe;
use super::tables::{Label, Labelled, Project};
use super::{Scorer, archive};
use crate::table::{Table, ratio};
use crate::tool::{Diagnostic, Report};

#[derive(Default)]
pub struct Precision {
    /// With each project's name and language.
    projects: Vec<(String, String, Counts)>,
}

#[derive(Default)]
struct Counts {
    lines: usize,
    bugs: usize,
    wrong_hints: usize,
    /// Bugs and wrong hints whose cause an earlier finding has.
    repeats: usize,
    false_alarms: usize,
    unlabelled: usize,
    /// The false alarms that claim to be certain.
    false_errors: usize,
    /// The causes that are labelled as bugs, and how many of them are reported.
    known_bugs: usize,
    known_bugs_reported: usize,
}

impl Precision {
    pub fn add(
        &mut self,
        scorer: &mut Scorer,
        project: &Project,
        labels: &[Labelled],
        report: &Report,
        lines: usize,
    ) -> Result<()> {
        let (name, saved) = (&project.name, archive::findings_report(&project.name));
        let labels = labels.iter().filter(|it| it.project == *name);
        let by_place: BTreeMap<_, _> = labels.clone().map(|it| (&it.place, it)).collect();
        let mut counts = Counts { lines, ..Counts::default() };
        let mut causes = BTreeSet::new();
        for (index, diagnostic) in report.diagnostics.iter().enumerate() {
            let labelled = by_place.get(&diagnostic.location);
            if let Some(Labelled { label, cause, .. }) = labelled {
                scorer.archive.record(name, &saved, [cause, &label.to_string()], &[index]);
            }
            match labelled {
                _ if !diagnostic.is_finding() => {}
                Some(Labelled { label, cause, .. }) => {
                    let is_repeat = *label != Label::False && !causes.insert(cause);
                    counts.count(*label, is_repeat, diagnostic);
                    let again = if is_repeat { ", again" } else { "" };
                    scorer.list(|| {
                        format!("{label} ({cause}{again}) {name} {}", describe(diagnostic))
                    })?;
                }
                None => {
                    counts.unlabelled += 1;
                    // Whoever labels it must see neither its confidence nor its severity.
                    let Diagnostic { location, code, message, .. } = diagnostic;
                    if scorer.is_open {
                        writeln!(scorer.out, "unlabelled {name} {location}: [{code}] {message}")?;
                    }
                }
            }
        }
        let bugs = labels.filter(|it| it.label == Label::Bug);
        for (cause, place) in bugs.map(|it| (&it.cause, &it.place)).collect::<BTreeMap<_, _>>() {
            counts.known_bugs += 1;
            if causes.contains(cause) {
                counts.known_bugs_reported += 1;
            } else {
                scorer.list(|| format!("lost ({cause}) {name} {place}"))?;
            }
        }
        self.projects.push((name.clone(), project.language.clone(), counts));
        Ok(())
    }

    pub fn table(&self, by_project: bool) -> Table {
        let mut table = Table::new(&[
            "Findings",
            "lines",
            "all",
            "bugs",
            "wrong hints",
            "repeats",
            "false",
            "unlabelled",
            "worth reading, %",
            "false errors",
            "known bugs",
        ]);
        let mut languages: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (name, language, counts) in &self.projects {
            languages.entry(language).or_default().push(counts);
            if by_project {
                tabulate(name, &[counts], &mut table);
            }
        }
        for (language, counts) in languages.iter().filter(|_| languages.len() > 1) {
            tabulate(&format!("language {language}"), counts, &mut table);
        }
        tabulate("all", &languages.into_values().flatten().collect::<Vec<_>>(), &mut table);
        table
    }
}

impl Counts {
    fn count(&mut self, label: Label, is_repeat: bool, finding: &Diagnostic) {
        match label {
            _ if is_repeat => self.repeats += 1,
            Label::Bug => self.bugs += 1,
            Label::WrongHint => self.wrong_hints += 1,
            Label::False => {
                self.false_alarms += 1;
                self.false_errors += usize::from(finding.severity == "error");
            }
        }
    }
}

fn tabulate(name: &str, projects: &[&Counts], table: &mut Table) {
    let sum = |count: fn(&Counts) -> usize| projects.iter().map(|it| count(it)).sum::<usize>();
    let worth_reading = sum(|it| it.bugs + it.wrong_hints);
    let all = worth_reading + sum(|it| it.repeats + it.false_alarms + it.unlabelled);
    table.push(&[
        &name,
        &sum(|it| it.lines),
        &all,
        &sum(|it| it.bugs),
        &sum(|it| it.wrong_hints),
        &sum(|it| it.repeats),
        &sum(|it| it.false_alarms),
        &sum(|it| it.unlabelled),
        &ratio(worth_reading as f64 * 100.0, all as f64, 1),
        &sum(|it| it.false_errors),
        &format!("{}/{}", sum(|it| it.known_bugs_reported), sum(|it| it.known_bugs)),
    ]);
}
