//! Fits the judge's weights for workbooks, and shows what each reason buys.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::Result;
use unitlint_bench::field::tsv;
use unitlint_bench::fit::regression::{Example, fit, held_out, log_odds, logistic};
use unitlint_bench::fit::weights::Weights;
use unitlint_bench::table::Table;
use unitlint_bench::tool::Tool;

use crate::corpus::{self, Corpus, Diagnostic, Place, share};
use crate::plant::plant_all;
use crate::precision::{Label, Labels};
use crate::written;

const FOLDS: usize = 5;
/// Planted faults are plenty and real ones rare, so each counts for little.
const PLANTED: f64 = 0.16;
/// A false alarm costs more trust than a real finding earns.
const FALSE_ALARM: f64 = 3.5;
/// A finding that may be meant, or is a repeat, wastes less time.
const NOT_FALSE: f64 = 2.0;
/// Nearly all the suspicions that were too doubtful to label are false.
const UNLABELLED: f64 = 1.0;
/// The test cases show kinds of fault of which the tuning split has few.
const CASE: f64 = 3.0;
/// A case that the weights get wrong counts so many times more in the next round.
const BOOST: f64 = 1.4;
const MOST_ROUNDS: usize = 20;
/// In log-odds: a case must be right by more than the table's rounding.
const MARGIN: f64 = 0.05;
/// Faults are planted only in workbooks of up to so many bytes, which keeps a fit to minutes.
const LARGEST_PLANTED: u64 = 160_000;

/// Where an example comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Natural(Option<Label>),
    Planted,
    Case,
}

#[derive(Default)]
struct Examples {
    all: Vec<Example>,
    /// For each of them, its kind and a line that describes it.
    origins: Vec<(Kind, String)>,
    /// The planted faults that give no example, and so are found by no weights.
    unsuspected: Vec<String>,
}

pub fn run(tool: &Tool, corpus: &Corpus, writes: bool, lists: bool) -> Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let path = root.join("rules/weights/sheets.tsv");
    let weights = Weights::read(&path)?;
    let mut examples = Examples::gather(tool, corpus, &weights, &root.join("tests/cases/sheets"))?;
    let fitted = examples.fit(&weights.priors);
    let sums = held_out(&weights.priors, &examples.all, FOLDS);
    if lists {
        for ((kind, line), sum) in examples.origins.iter().zip(&sums) {
            println!("{kind:?}\t{:.2}\t{line}", logistic(*sum));
        }
        examples.unsuspected.iter().for_each(|it| println!("Unsuspected\t0\t{it}"));
    }
    println!("{}", examples.worth_of_reasons(&weights, &fitted));
    println!("With each source scored by weights that were fitted without it:\n");
    println!("{}", examples.by_threshold(&sums));
    if writes { weights.write(&path, &fitted) } else { Ok(()) }
}

impl Examples {
    fn gather(tool: &Tool, corpus: &Corpus, weights: &Weights, folder: &Path) -> Result<Examples> {
        let (mut examples, mut unsuspected) = (Examples::default(), Vec::new());
        let mut add = |it: &Diagnostic, kind, is_worth_reading, importance, remark: &str| {
            let Place { file, sheet, cell } = &it.location;
            let group = file.split('/').next().unwrap_or_default().into();
            let reasons = weights.indices(corpus::reasons_of(it));
            let names = Vec::from_iter(reasons.iter().map(|&it| &*weights.reasons[it])).join(" ");
            let line = format!("{file}\t{sheet}\t{cell}\t{}\t{names}\t{remark}", it.code);
            examples.origins.push((kind, line));
            examples.all.push(Example { group, reasons, is_worth_reading, importance });
        };
        let (labels, mut files) = (Labels::read(corpus)?, corpus.files()?);
        let before = corpus::check_all(tool, &corpus.folder(), &files)?;
        for it in before.iter().filter(|it| it.is_finding()) {
            // Without the unlabelled, a reason that only planted faults have would seem sure.
            let (label, is_real) = (labels.of(it), labels.of(it) == Some(Label::Real));
            let importance = match label {
                Some(Label::Real) => 1.0,
                Some(Label::False) => FALSE_ALARM,
                Some(_) => NOT_FALSE,
                None => UNLABELLED,
            };
            add(it, Kind::Natural(label), is_real, importance, "");
        }
        let size = |file: &String| fs::metadata(corpus.folder().join(file)).map(|it| it.len());
        files.retain(|it| size(it).is_ok_and(|it| it <= LARGEST_PLANTED));
        let copies = tempfile::tempdir()?;
        let planted = plant_all(corpus, &files, copies.path(), &before, 1, 1)?;
        let after = corpus::check_all(tool, copies.path(), &[".".into()])?;
        for fault in &planted {
            let remark = format!("{}\t{}", fault.fault.name(), fault.description);
            // A change that leaves the cell's value as it was is no example of a fault.
            let changes = |it: &&Diagnostic| corpus::reasons_of(it).all(|it| it != "same-value");
            match fault.found_in(&after).filter(changes) {
                Some(it) => add(it, Kind::Planted, true, PLANTED, &remark),
                None => {
                    let Place { file, sheet, cell } = &fault.places[0];
                    unsuspected.push(format!("{file}\t{sheet}\t{cell}\t\t\t{remark}"));
                }
            }
        }
        for (it, is_expected) in cases(tool, folder)? {
            add(&it, Kind::Case, is_expected, CASE, if is_expected { "expected" } else { "" });
        }
        Ok(Examples { unsuspected, ..examples })
    }

    /// Fits again and again, with more weight on each test case that comes out wrong.
    fn fit(&mut self, priors: &[f64]) -> Vec<f64> {
        let mut rounds_left = MOST_ROUNDS;
        loop {
            rounds_left -= 1;
            let fitted = fit(priors, &Vec::from_iter(&self.all));
            let cases = self.all.iter_mut().zip(&self.origins).filter(|it| it.1.0 == Kind::Case);
            let wrong = Vec::from_iter(cases.filter(|(it, _)| {
                log_odds(&fitted, it) * if it.is_worth_reading { 1.0 } else { -1.0 } < MARGIN
            }));
            if wrong.is_empty() || rounds_left == 0 {
                wrong.iter().for_each(|it| eprintln!("a test case comes out wrong: {}", it.1.1));
                return fitted;
            }
            wrong.into_iter().for_each(|it| it.0.importance *= BOOST);
        }
    }

    fn worth_of_reasons(&self, weights: &Weights, fitted: &[f64]) -> Table {
        let mut table = Table::new(&[
            "Reason",
            "Points",
            "False alarms that it removes",
            "Finds that it loses",
        ]);
        for (reason, name) in weights.reasons.iter().enumerate() {
            let removed = |is_real: bool| {
                let own = self
                    .all
                    .iter()
                    .filter(|it| it.is_worth_reading == is_real && it.reasons.contains(&reason));
                let sums = own.map(|it| log_odds(fitted, it));
                sums.map(|sum| i32::from(sum >= fitted[reason]) - i32::from(sum >= 0.0))
                    .sum::<i32>()
            };
            let points = (fitted[reason] * 100.0).round() as i32;
            table.push(&[name, &points, &removed(false), &removed(true)]);
        }
        table
    }

    /// `sums` has each example's log-odds.
    fn by_threshold(&self, sums: &[f64]) -> Table {
        let mut table = Table::new(&["Confidence", "Real", "Unlabelled", "Planted faults found"]);
        let kinds = || self.origins.iter().map(|it| it.0);
        let planted = kinds().filter(|&it| it == Kind::Planted).count() + self.unsuspected.len();
        for threshold in [0.3, 0.5, 0.7, 0.9] {
            let reported = kinds().zip(sums).filter(|it| logistic(*it.1) >= threshold);
            let count = |kind| reported.clone().filter(|it| it.0 == kind).count();
            let natural = reported.clone().filter(|it| matches!(it.0, Kind::Natural(_))).count();
            let real = share(count(Kind::Natural(Some(Label::Real))), natural);
            let found = share(count(Kind::Planted), planted);
            table.push(&[&threshold, &real, &count(Kind::Natural(None)), &found]);
        }
        table
    }
}

/// Whatever is suspected in the test cases, and whether it is expected there.
fn cases(tool: &Tool, folder: &Path) -> Result<Vec<(Diagnostic, bool)>> {
    let mut all = tsv::read(&folder.join("expected.tsv"), |row| {
        Ok((fs::read(folder.join(row.text("file")?))?, row.text("cell")?.to_owned()))
    })?;
    for file in written::FILES {
        let text = fs::read_to_string(folder.join(file))?;
        all.extend(written::cases(&text).map(|(_, bytes, cells)| (bytes, cells.to_owned())));
    }
    let (copies, mut expected) = (tempfile::tempdir()?, BTreeMap::new());
    for (number, (bytes, cells)) in all.into_iter().enumerate() {
        fs::write(copies.path().join(format!("{number}.xlsx")), bytes)?;
        expected.insert(format!("{number}.xlsx"), cells);
    }
    let judge = |it: Diagnostic| {
        let cell = format!("{}!{}", it.location.sheet, it.location.cell);
        let is_expected = expected[&it.location.file].contains(&cell);
        (it, is_expected)
    };
    let suspected = corpus::check_all(tool, copies.path(), &[".".into()])?.into_iter();
    Ok(suspected.filter(Diagnostic::is_finding).map(judge).collect())
}
