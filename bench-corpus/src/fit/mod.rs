//! Fits the judge's weights to the tuning split, and shows what each reason buys.

mod examples;
pub mod regression;
pub mod weights;

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use self::examples::{Examples, Origin};
use self::regression::{fit, held_out, log_odds, logistic};
use self::weights::Weights;
use crate::field::checkout_tables;
use crate::table::{Table, ratio};
use crate::tool::Tool;

const FOLDS: usize = 5;
const BANDS: [f64; 7] = [1.0, 0.9, 0.7, 0.5, 0.3, 0.15, 0.0];

#[derive(Args)]
pub struct Options {
    /// What `field --split tuning --reports FOLDER -- --min-confidence 0` saved
    reports: PathBuf,
    /// The table whose priors are the starting point
    #[arg(long, value_name = "FILE", default_value = "rules/weights/c.tsv")]
    weights: PathBuf,
    /// Folders of cases to learn from too
    #[arg(long, value_name = "FOLDER", num_args = 1..)]
    cases: Vec<PathBuf>,
    /// Put the fitted weights into the table
    #[arg(long)]
    write: bool,
}

pub fn run(tool: &Tool, options: &Options) -> Result<()> {
    let weights = Weights::read(&options.weights)?;
    let mut examples = Examples::new(&weights);
    examples.add_findings(&options.reports, &checkout_tables())?;
    examples.add_faults(&options.reports)?;
    options.cases.iter().try_for_each(|group| examples.add_cases(tool, group))?;
    let fitted = fit(&weights.priors, &examples.all.iter().collect::<Vec<_>>());
    println!("{}", ablation(&weights, &fitted, &examples));
    println!("Each project scored by weights that were fitted without it:\n");
    println!("{}", calibration(&held_out(&weights.priors, &examples.all, FOLDS), &examples));
    if options.write { weights.write(&options.weights, &fitted) } else { Ok(()) }
}

/// What is reported among some examples.
#[derive(Default)]
struct Yield {
    worth_reading: i64,
    false_alarms: i64,
    bugs: i64,
    mutations: i64,
    cases: i64,
}

impl Yield {
    fn of(examples: &Examples, is_reported: impl Fn(usize) -> bool) -> Yield {
        let mut total = Yield::default();
        for at in (0..examples.all.len()).filter(|&at| is_reported(at)) {
            match examples.origins[at] {
                Origin::Finding if examples.all[at].is_worth_reading => total.worth_reading += 1,
                Origin::Finding => total.false_alarms += 1,
                Origin::Bug => total.bugs += 1,
                Origin::Mutation => total.mutations += 1,
                Origin::Case => total.cases += 1,
            }
        }
        total
    }

    fn finds(&self) -> i64 {
        self.worth_reading + self.bugs + self.mutations
    }
}

/// For each reason: what is reported with its help, and what changes if its weight is 0.
fn ablation(weights: &Weights, fitted: &[f64], examples: &Examples) -> Table {
    let mut table = Table::new(&[
        "Reason",
        "Points",
        "Examples",
        "Worth reading",
        "False",
        "Bugs",
        "Mutations",
        "False alarms that it removes",
        "Finds that it loses",
        "Cases that it decides",
    ]);
    let sums: Vec<f64> = examples.all.iter().map(|example| log_odds(fitted, example)).collect();
    for (reason, name) in weights.reasons.iter().enumerate() {
        let has = |at: usize| examples.all[at].reasons.contains(&reason);
        let with = Yield::of(examples, |at| has(at) && sums[at] >= 0.0);
        let without = Yield::of(examples, |at| has(at) && sums[at] - fitted[reason] >= 0.0);
        table.push(&[
            name,
            &((fitted[reason] * 100.0).round() as i32),
            &(0..sums.len()).filter(|&at| has(at)).count(),
            &with.worth_reading,
            &with.false_alarms,
            &with.bugs,
            &with.mutations,
            &(without.false_alarms - with.false_alarms),
            &(without.finds() - with.finds()),
            &(without.cases - with.cases).abs(),
        ]);
    }
    table
}

fn calibration(sums: &[f64], examples: &Examples) -> Table {
    let mut table =
        Table::new(&["Confidence", "Worth reading", "False", "Share", "Bugs", "Mutations"]);
    for band in BANDS.windows(2) {
        let found = Yield::of(examples, |at| (band[1]..band[0]).contains(&logistic(sums[at])));
        let share =
            ratio(found.worth_reading as f64, (found.worth_reading + found.false_alarms) as f64, 2);
        let name = format!("{} to {}", band[1], band[0]);
        table.push(&[
            &name,
            &found.worth_reading,
            &found.false_alarms,
            &share,
            &found.bugs,
            &found.mutations,
        ]);
    }
    table
}
