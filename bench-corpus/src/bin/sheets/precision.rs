//! Counts the findings on unchanged workbooks by their labels.

use std::collections::BTreeMap;

use anyhow::Result;
use clap::ValueEnum;
use unitlint_bench::field::tsv;
use unitlint_bench::table::Table;
use unitlint_bench::tool::Tool;

use crate::corpus::{self, Corpus, Diagnostic, Place, share};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Label {
    Real,
    Repeat,
    Harmless,
    Unclear,
    False,
}

pub struct Labels(BTreeMap<Place, Label>);

impl Labels {
    pub fn read(corpus: &Corpus) -> Result<Labels> {
        let rows = tsv::read(&corpus.table("findings.tsv"), |row| {
            Ok((Place::read(row)?, row.choice("label")?))
        });
        Ok(Labels(rows?.into_iter().collect()))
    }

    pub fn of(&self, diagnostic: &Diagnostic) -> Option<Label> {
        corpus::cells_of(diagnostic).find_map(|it| self.0.get(&it).copied())
    }
}

pub fn run(tool: &Tool, corpus: &Corpus) -> Result<()> {
    let (labels, report) =
        (Labels::read(corpus)?, corpus.check(tool, &corpus.folder(), &corpus.files()?)?);
    let (mut by_code, mut by_source) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::<_, Vec<_>>::new());
    for finding in report.diagnostics.iter().filter(|it| it.is_finding()) {
        let (label, Place { file, sheet, cell }) = (labels.of(finding), &finding.location);
        if label.is_none() {
            println!("unlabelled: {file}\t{sheet}\t{cell}\t{}", finding.code);
        }
        by_code.entry(&*finding.code).or_default().push(label);
        by_source.entry(file.split('/').next().unwrap_or(file)).or_default().push(label);
    }
    let summary = &report.summary;
    println!(
        "{} workbooks, {} formulas, {} skipped",
        summary.files, summary.formulas, summary.formulas_skipped
    );
    println!("\n{}\n{}", fields(corpus)?, table("Code", &by_code));
    by_code.remove("broken-reference");
    let others = Vec::from_iter(by_code.into_values().flatten());
    let real = others.iter().filter(|&&it| it == Some(Label::Real)).count();
    println!("Real, without `broken-reference`: {}\n", share(real, others.len()));
    println!("{}", table("Source", &by_source));
    Ok(())
}

/// How many sources and workbooks the split has from each field.
fn fields(corpus: &Corpus) -> Result<Table> {
    let sources = tsv::read(&corpus.table("sources.tsv"), |row| {
        Ok((row.text("field")?.to_owned(), format!("{}/", row.text("folder")?)))
    })?;
    let (files, mut counts) = (corpus.files()?, BTreeMap::<_, (usize, usize)>::new());
    for (field, folder) in &sources {
        let count = counts.entry(field).or_default();
        *count = (count.0 + 1, count.1 + files.iter().filter(|it| it.starts_with(folder)).count());
    }
    let mut table = Table::new(&["Field", "Sources", "Workbooks"]);
    counts.iter().for_each(|(field, count)| table.push(&[field, &count.0, &count.1]));
    table.push(&[&"All", &sources.len(), &files.len()]);
    Ok(table)
}

fn table(head: &str, groups: &BTreeMap<&str, Vec<Option<Label>>>) -> Table {
    let mut table =
        Table::new(&[head, "Real", "Repeat", "Harmless", "Unclear", "False", "Unlabelled"]);
    let all = groups.values().flatten().copied().collect();
    for (name, labels) in groups.iter().chain([(&"All", &all)]) {
        let count = |label| labels.iter().filter(|&&it| it == label).count();
        let [repeat, harmless, unclear, wrong] =
            [Label::Repeat, Label::Harmless, Label::Unclear, Label::False]
                .map(|it| count(Some(it)));
        let real = share(count(Some(Label::Real)), labels.len());
        table.push(&[name, &real, &repeat, &harmless, &unclear, &wrong, &count(None)]);
    }
    table
}
