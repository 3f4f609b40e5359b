//! Compares the units that `infer` gives with those that a reader sees.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result};
use serde::Deserialize;
use unitlint_bench::field::tsv;
use unitlint_bench::tool::Tool;
use unitlint_units::UnitTable;

use crate::corpus::{self, Corpus, Place, share};

#[derive(Deserialize)]
struct Listing {
    declarations: Vec<Declaration>,
}

#[derive(Deserialize)]
struct Declaration {
    location: Place,
    unit: Option<String>,
    /// Given apart only where `unit` is a measure, and not made of labels itself.
    labels: Option<String>,
    stated: bool,
}

pub fn run(tool: &Tool, corpus: &Corpus) -> Result<()> {
    let units = UnitTable::builtin();
    // A price "each" and a level in decibels are no expressions, and are compared as text.
    let read = |text: &str| {
        let bare = text.trim_end_matches(" each");
        (
            units.try_parse(bare).map(|it| it.without_zero()).ok_or_else(|| bare.to_owned()),
            bare == text,
        )
    };
    let sample = tsv::read(&corpus.table("units.tsv"), |row| {
        Ok((Place::read(row)?, row.text("unit")?.to_owned()))
    })?;
    let mut given = BTreeMap::new();
    for file in BTreeSet::from_iter(sample.iter().map(|it| &it.0.file)) {
        let listing: Listing =
            corpus::json(tool, "infer", &corpus.folder(), &[file]).context(file.clone())?;
        let measures =
            listing.declarations.into_iter().filter(|it| it.stated || it.labels.is_some());
        let measures = measures.filter_map(|it| Some((it.location.trimmed(), it.unit?)));
        given.extend(measures.filter(|it| sample.iter().any(|own| own.0 == it.0)));
    }
    // For each cell: whether it is a ratio, and whether its unit is right, if it was given one.
    let mut outcomes = Vec::new();
    for (place @ Place { file, sheet, cell }, unit) in &sample {
        let found = given.get(place);
        let is_right = found.map(|it| read(it) == read(unit));
        if is_right != Some(true) {
            println!("{file}\t{sheet}\t{cell}\t{unit}\t{}", found.map_or("-", |it| it));
        }
        outcomes.push((matches!(&**unit, "1" | "%"), is_right));
    }
    let report = |outcomes: &[(bool, Option<bool>)]| {
        let count = |is_right| outcomes.iter().filter(|it| it.1 == Some(is_right)).count();
        let [right, wrong] = [true, false].map(|it| share(count(it), outcomes.len()));
        format!("right: {right}; wrong: {wrong}")
    };
    println!("{}", report(&outcomes));
    outcomes.retain(|it| !it.0);
    println!("without percentages and ratios, {}", report(&outcomes));
    Ok(())
}
