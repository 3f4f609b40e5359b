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
    let (mut right, mut wrong) = (0, 0);
    for (place @ Place { file, sheet, cell }, unit) in &sample {
        match given.get(place) {
            Some(found) if read(found) == read(unit) => right += 1,
            found => {
                wrong += usize::from(found.is_some());
                println!("{file}\t{sheet}\t{cell}\t{unit}\t{}", found.map_or("-", |it| it));
            }
        }
    }
    println!("right: {}; wrong: {}", share(right, sample.len()), share(wrong, sample.len()));
    let is_ratio = |unit: &str| matches!(unit, "1" | "%");
    let others = Vec::from_iter(sample.iter().filter(|it| !is_ratio(&it.1)));
    let right = others.iter().filter(|it| given.get(&it.0).map(|it| read(it)) == Some(read(&it.1)));
    println!("right, without percentages and ratios: {}", share(right.count(), others.len()));
    Ok(())
}
