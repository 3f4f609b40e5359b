//! Counts the bugs or mutations that were found, and says what came near a miss.

use std::collections::BTreeMap;

use super::tables::Lines;
use crate::table::{Table, ratio};
use crate::tool::Diagnostic;

/// A diagnostic more lines than this from a miss has nothing to do with it.
const NEAR: usize = 10;

pub struct Recall {
    pub title: &'static str,
    pub trials: Vec<Trial>,
}

pub struct Trial {
    pub project: String,
    /// The other rows of the table that it counts in, such as "quantity time".
    pub groups: Vec<String>,
    /// Whether a reader could see it.
    pub visible: bool,
    pub found: bool,
}

impl Recall {
    pub fn table(&self, by_project: bool) -> Table {
        let mut table = Table::new(&[self.title, "visible", "%", "all", "%"]);
        let mut rows: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for trial in &self.trials {
            let project = by_project.then_some((0, trial.project.as_str()));
            let groups = trial.groups.iter().map(|group| (1, group.as_str()));
            for row in groups.chain(project).chain([(2, "all")]) {
                rows.entry(row).or_default().push(trial);
            }
        }
        for ((_, name), trials) in rows {
            let [visible, all] = [true, false].map(|only_visible| {
                let trials = trials.iter().filter(|trial| trial.visible || !only_visible);
                let (found, all) = (trials.clone().filter(|it| it.found).count(), trials.count());
                (format!("{found}/{all}"), ratio(found as f64 * 100.0, all as f64, 1))
            });
            table.push(&[&name, &visible.0, &visible.1, &all.0, &all.1]);
        }
        table
    }
}

pub fn visibility(visible: bool) -> &'static str {
    if visible { "visible" } else { "hidden" }
}

/// A line on the diagnostic that is nearest to some places, or nothing.
pub fn nearest<'a>(places: &[Lines], diagnostics: impl Iterator<Item = &'a Diagnostic>) -> String {
    let distances = diagnostics.filter_map(|diagnostic| {
        let distance = places.iter().filter_map(|lines| lines.distance(diagnostic)).min()?;
        Some((distance, diagnostic)).filter(|_| distance <= NEAR)
    });
    let nearest = distances.min_by_key(|(distance, _)| *distance);
    nearest.map(|(_, it)| format!("\n    nearest: {}", describe(it))).unwrap_or_default()
}

pub fn describe(diagnostic: &Diagnostic) -> String {
    let confidence = diagnostic.confidence().map(|it| format!(" ({it:.2})"));
    format!("{diagnostic}{}", confidence.unwrap_or_default())
}
