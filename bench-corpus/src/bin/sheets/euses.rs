//! Compares the findings with the error labels that Barowy, Berger and Zorn gave EUSES workbooks.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::Result;
use unitlint_bench::field::tsv;
use unitlint_bench::tool::Tool;

use crate::cells::{Cell, Cells};
use crate::corpus::{self, Place, tally};

pub fn run(tool: &Tool, dir: &Path) -> Result<()> {
    let labels = BTreeSet::from_iter(tsv::read(&dir.join("labels.tsv"), Place::read)?);
    let report = corpus::check(tool, dir, &["."])?;
    let findings: Vec<_> = report.diagnostics.iter().filter(|it| it.is_finding()).collect();
    let precision =
        findings.iter().map(|it| (&*it.code, corpus::cells_of(it).any(|it| labels.contains(&it))));
    println!("{}", tally(["Code", "Findings with a labelled cell"], precision));

    let reported: BTreeSet<_> = findings.iter().flat_map(|it| corpus::cells_of(it)).collect();
    let doubted = corpus::check_all(tool, dir, &[".".into()])?;
    let suspected: BTreeSet<_> = doubted.iter().flat_map(corpus::cells_of).collect();
    let mut recall = Vec::new();
    for file in BTreeSet::from_iter(labels.iter().map(|it| &it.file)) {
        let cells = Cells::read(&dir.join(file))?;
        let by_place: BTreeMap<_, _> = cells.all().map(|it| (it.place(file), it)).collect();
        let own = labels.iter().filter(|it| it.file == *file);
        recall.extend(own.map(|it| (kind(by_place.get(it).copied()), it)));
    }
    for (head, cells) in [("Reported", reported), ("At any confidence", suspected)] {
        let outcomes = recall.iter().map(|&(kind, place)| (kind, cells.contains(place)));
        println!("{}", tally(["The labelled cell holds", head], outcomes));
    }
    Ok(())
}

/// The labels name no kind of error, so this goes by what the cell holds.
fn kind(cell: Option<&Cell>) -> &'static str {
    match cell.map(|it| (it.formula.as_deref(), it.number)) {
        Some((Some(text), _)) if !text.contains(char::is_alphabetic) => "A typed number",
        Some((Some(text), _)) if text.contains("SUM(") => "A SUM",
        Some((Some(_), _)) => "Another formula",
        Some((None, Some(_))) => "A typed number",
        _ => "Text, or nothing",
    }
}
