//! Compares the findings with the error labels that Barowy, Berger and Zorn gave EUSES workbooks.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::Result;
use unitlint_bench::field::tsv;

use crate::cells::{Cell, Cells};
use crate::corpus::{Binary, Place, tally};

pub fn run(bin: &Binary, dir: &Path) -> Result<()> {
    let labels = BTreeSet::from_iter(tsv::read(&dir.join("labels.tsv"), Place::read)?);
    let report = bin.check(dir, &["."])?;
    let findings: Vec<_> = report.diagnostics.iter().filter(|it| it.is_finding()).collect();
    let precision =
        findings.iter().map(|it| (&*it.code, it.cells().any(|it| labels.contains(&it))));
    println!("{}", tally(["Code", "Findings with a labelled cell"], precision));

    let reported: BTreeSet<_> = findings.iter().flat_map(|it| it.cells()).collect();
    let mut recall = Vec::new();
    for file in BTreeSet::from_iter(labels.iter().map(|it| &it.file)) {
        let cells = Cells::read(&dir.join(file))?;
        let by_place: BTreeMap<_, _> = cells.all().map(|it| (it.place(file), it)).collect();
        let own = labels.iter().filter(|it| it.file == *file);
        recall.extend(own.map(|it| (kind(by_place.get(it).copied()), reported.contains(it))));
    }
    println!("{}", tally(["The labelled cell holds", "Reported"], recall.into_iter()));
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
