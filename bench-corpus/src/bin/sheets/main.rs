//! Measures unitlint on workbooks. `workbooks/README.md` describes the corpus and its labels.

mod cells;
mod corpus;
mod euses;
mod faults;
mod fit;
mod plant;
mod precision;
mod rewrite;
mod speed;
mod units;
#[path = "../../../../tests/e2e/written.rs"]
mod written;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Parser, Subcommand};
use unitlint_bench::tool::Tool;

use self::corpus::Corpus;

#[derive(Parser)]
struct Arguments {
    /// The unitlint to measure, if not the release build
    #[arg(long)]
    bin: Option<PathBuf>,
    #[command(subcommand)]
    job: Job,
}

#[derive(Subcommand)]
enum Job {
    /// Count the findings on unchanged workbooks by their labels
    Precision {
        #[command(flatten)]
        corpus: Corpus,
    },
    /// Plant faults in copies of the xlsx workbooks, and count those that are found
    Plant {
        #[command(flatten)]
        corpus: Corpus,
        /// How many faults of each kind go into one workbook, at most
        #[arg(long, default_value_t = 1)]
        each: usize,
        #[arg(long, default_value_t = 1)]
        seed: u64,
        /// List each fault, with the reasons of whatever was said of it
        #[arg(long)]
        list: bool,
    },
    /// Fit the judge's weights to the tuning split, and print what each reason buys
    Fit {
        /// Holds each workbook as SPLIT/FILE
        dir: PathBuf,
        /// Put the fitted weights into the table
        #[arg(long)]
        write: bool,
        /// List each example, with its label or its fault, its held-out confidence and its reasons
        #[arg(long)]
        list: bool,
    },
    /// Compare the units that `infer` gives with those of a labelled sample of cells
    Units {
        #[command(flatten)]
        corpus: Corpus,
    },
    /// Compare the findings in a folder of EUSES workbooks with the `labels.tsv` in it
    Euses { dir: PathBuf },
    /// Time a check of generated workbooks against calamine's reading of them
    Speed {
        #[arg(long, default_value_t = 100_000)]
        formulas: u32,
    },
}

fn main() -> Result<()> {
    let Arguments { bin, job } = Arguments::parse();
    let tool = Tool::new(bin.as_deref())?;
    match job {
        Job::Precision { corpus } => precision::run(&tool, &corpus),
        Job::Plant { corpus, each, seed, list } => plant::run(&tool, &corpus, each, seed, list),
        Job::Fit { dir, write, list } => fit::run(
            &tool,
            &Corpus { dir, split: "tuning".into(), min_confidence: 0.5 },
            write,
            list,
        ),
        Job::Units { corpus } => units::run(&tool, &corpus),
        Job::Euses { dir } => euses::run(&tool, &dir),
        Job::Speed { formulas } => speed::run(&tool, formulas),
    }
}
