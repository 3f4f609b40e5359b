//! Fits the judge's weights for workbooks, and shows what each reason buys.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::Result;
use unitlint_bench::field::tsv;
use unitlint_bench::fit::regression::{Example, fit, held_out, log_odds};
use unitlint_bench::fit::weights::Weights;
use unitlint_bench::table::Table;
use unitlint_bench::tool::Tool;

use crate::corpus::{self, Corpus, Diagnostic, share};
use crate::plant::plant_all;
use crate::precision::{Label, Labels};
use crate::written;

const FOLDS: usize = 5;
/// Planted faults are plenty and real ones rare, so each counts for little.
const PLANTED: f64 = 0.17;
/// A false alarm costs more trust than a real finding earns.
const FALSE_ALARM: f64 = 2.0;
/// Nearly all the suspicions that were too doubtful to label are false.
const UNLABELLED: f64 = 0.5;
/// The test cases show kinds of fault of which the tuning split has few.
const CASE: f64 = 5.0;

pub fn run(tool: &Tool, corpus: &Corpus, writes: bool) -> Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let path = root.join("rules/weights/sheets.tsv");
    let (weights, labels) = (Weights::read(&path)?, Labels::read(corpus)?);
    let example = |it: &Diagnostic, is_worth_reading, importance| Example {
        group: it.location.file.split('/').next().unwrap_or_default().into(),
        reasons: weights.indices(corpus::reasons_of(it)),
        is_worth_reading,
        importance,
    };
    let before = corpus::check_all(tool, &corpus.folder(), &corpus.files()?)?;
    let labelled =
        before.iter().filter(|it| it.is_finding()).filter_map(|it| Some((it, labels.of(it)?)));
    let mut examples: Vec<_> = labelled
        .map(|(it, label)| {
            if label == Label::Real {
                example(it, true, 1.0)
            } else {
                example(it, false, FALSE_ALARM)
            }
        })
        .collect();
    let natural = examples.len();
    let copies = tempfile::tempdir()?;
    let planted = plant_all(corpus, copies.path(), &before, 1, 1)?;
    let after = corpus::check_all(tool, copies.path(), &[".".into()])?;
    // A change that leaves the cell's value as it was is no example of a fault.
    let found = planted.iter().filter_map(|it| it.found_in(&after));
    let found = found.filter(|it| corpus::reasons_of(it).all(|reason| reason != "same-value"));
    examples.extend(found.map(|it| example(it, true, PLANTED)));
    let with_planted = examples.len();
    // Without them, a reason that only planted faults had among the labelled would seem sure.
    let unlabelled = before.iter().filter(|it| it.is_finding() && labels.of(it).is_none());
    examples.extend(unlabelled.map(|it| example(it, false, UNLABELLED)));
    let cases = cases(tool, &root.join("tests/cases/sheets"))?;
    examples.extend(cases.iter().map(|(it, is_expected)| example(it, *is_expected, CASE)));

    let fitted = fit(&weights.priors, &examples.iter().collect::<Vec<_>>());
    let mut table =
        Table::new(&["Reason", "Points", "False alarms that it removes", "Finds that it loses"]);
    for (reason, name) in weights.reasons.iter().enumerate() {
        let removed = |is_real: bool| {
            let own = examples
                .iter()
                .filter(|it| it.is_worth_reading == is_real && it.reasons.contains(&reason));
            let sums = own.map(|it| log_odds(&fitted, it));
            sums.map(|sum| i32::from(sum >= fitted[reason]) - i32::from(sum >= 0.0)).sum::<i32>()
        };
        table.push(&[
            name,
            &((fitted[reason] * 100.0).round() as i32),
            &removed(false),
            &removed(true),
        ]);
    }
    let sums = held_out(&weights.priors, &examples, FOLDS);
    let reported = Vec::from_iter(examples[..natural].iter().zip(&sums).filter(|it| *it.1 >= 0.0));
    let real = share(reported.iter().filter(|it| it.0.is_worth_reading).count(), reported.len());
    println!(
        "{table}\nReal, with each source scored by weights that were fitted without it: {real}"
    );
    let found = sums[natural..with_planted].iter().filter(|&&it| it >= 0.0).count();
    println!("Planted faults found, likewise: {}", share(found, planted.len()));
    let is_unlabelled = |it: &&Diagnostic| {
        let points = weights.indices(corpus::reasons_of(it)).into_iter().map(|it| fitted[it]);
        it.is_finding() && labels.of(it).is_none() && points.sum::<f64>() >= 0.0
    };
    println!("Findings with no label yet: {}", before.iter().filter(is_unlabelled).count());
    if writes { weights.write(&path, &fitted) } else { Ok(()) }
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
