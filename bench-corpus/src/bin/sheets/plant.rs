//! Plants faults in copies of workbooks, and sees which cells are reported.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::Result;
use unitlint_bench::tool::Tool;

use crate::cells::{Cell, Cells};
use crate::corpus::{self, Corpus, Diagnostic, Place, tally};
use crate::faults::{Changes, Fault};
use crate::rewrite::rewrite;

/// Planted faults stand at least this many cells apart, so that each is one slip.
const APART: u32 = 4;

pub struct Planted {
    pub fault: Fault,
    /// A finding on any of these counts.
    pub places: Vec<Place>,
    pub description: String,
}

impl Planted {
    /// The surest of the diagnostics that point at it.
    pub fn found_in<'a>(&self, diagnostics: &'a [Diagnostic]) -> Option<&'a Diagnostic> {
        let own = diagnostics.iter().filter(|it| it.location.file == self.places[0].file);
        let own = own.filter(|it| corpus::cells_of(it).any(|cell| self.places.contains(&cell)));
        own.max_by(|a, b| confidence(a).total_cmp(&confidence(b)))
    }
}

pub fn run(tool: &Tool, corpus: &Corpus, each: usize, seed: u64, lists: bool) -> Result<()> {
    let before = corpus::check(tool, &corpus.folder(), &corpus.files()?)?.diagnostics;
    let copies = tempfile::tempdir()?;
    let planted = plant_all(corpus, &corpus.files()?, copies.path(), &before, each, seed)?;
    let after = corpus.check(tool, copies.path(), &[".".into()])?.diagnostics;
    let outcome = |planted: &Planted| {
        let (name, found) = (planted.fault.name(), planted.found_in(&after));
        if lists {
            let Place { file, sheet, cell } = &planted.places[0];
            let said = found.map(|it| {
                format!("{} {}", confidence(it), Vec::from_iter(corpus::reasons_of(it)).join(" "))
            });
            println!(
                "{name}\t{file}\t{sheet}\t{cell}\t{}\t{}",
                planted.description,
                said.unwrap_or_default()
            );
        }
        (name, found.is_some_and(Diagnostic::is_finding))
    };
    let table = tally(["Fault", "Found"], planted.iter().map(outcome));
    println!("{table}");
    Ok(())
}

/// Writes the copies into `folder`. No fault goes where there is a finding `before`.
pub fn plant_all(
    corpus: &Corpus,
    files: &[String],
    folder: &Path,
    before: &[Diagnostic],
    each: usize,
    seed: u64,
) -> Result<Vec<Planted>> {
    let taken = before.iter().filter(|it| it.is_finding()).flat_map(corpus::cells_of).collect();
    let (mut random, mut planted) = (fastrand::Rng::with_seed(seed), Vec::new());
    for file in files.iter().filter(|it| it.ends_with(".xlsx") || it.ends_with(".xlsm")) {
        match plant(&corpus.folder(), folder, file, &taken, each, &mut random) {
            Ok(faults) => planted.extend(faults),
            Err(cause) => eprintln!("skipped {file}: {cause}"),
        }
    }
    Ok(planted)
}

/// Takes formulas in a random order, among those that give a number other than 0.
fn plant(
    from: &Path,
    to: &Path,
    file: &str,
    taken: &BTreeSet<Place>,
    each: usize,
    random: &mut fastrand::Rng,
) -> Result<Vec<Planted>> {
    let cells = Cells::read(&from.join(file))?;
    let mut formulas: Vec<_> =
        cells.all().filter(|it| it.formula.is_some() && it.counts()).collect();
    let mut chosen: Vec<(Fault, &Cell, Changes)> = Vec::new();
    for fault in Fault::ALL {
        random.shuffle(&mut formulas);
        let limit = chosen.len() + each;
        for &cell in &formulas {
            if chosen.len() == limit {
                break;
            }
            let is_free = |own: &Cell| {
                let mut others =
                    chosen.iter().flat_map(|it| it.2.iter().map(|it| it.0).chain([it.1]));
                !others.any(|it| is_near(own, it)) && !taken.contains(&own.place(file))
            };
            let changes = fault.apply(cell, &cells, random);
            let changes = changes.filter(|all| is_free(cell) && all.iter().all(|it| is_free(it.0)));
            chosen.extend(changes.map(|it| (fault, cell, it)));
        }
    }
    let copy = to.join(file);
    std::fs::create_dir_all(copy.parent().unwrap_or(to))?;
    rewrite(&from.join(file), &copy, &cells, &Vec::from_iter(chosen.iter().flat_map(|it| &it.2)))?;
    let describe = |(fault, cell, changes): (Fault, &Cell, Changes)| {
        let others = changes.iter().map(|it| it.0).filter(|_| fault == Fault::ShortEverywhere);
        let places = [cell].into_iter().chain(others).map(|it| it.place(file)).collect();
        let description = format!(
            "{}\t{:?}",
            cell.formula.as_deref().unwrap_or_default().replace(['\n', '\r'], " "),
            changes[0].1
        );
        Planted { fault, places, description }
    };
    Ok(chosen.into_iter().map(describe).collect())
}

fn is_near(own: &Cell, other: &Cell) -> bool {
    let (a, b) = (own.position, other.position);
    own.sheet == other.sheet && a.0.abs_diff(b.0).max(a.1.abs_diff(b.1)) < APART
}

fn confidence(diagnostic: &Diagnostic) -> f64 {
    diagnostic.confidence().unwrap_or_default()
}
