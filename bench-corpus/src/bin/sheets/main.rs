//! Measures unitlint on workbooks: how fast it is, and how many planted faults it finds.

mod faults;
mod plant;
mod speed;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use clap::{Parser, Subcommand};
use serde_json::Value;

#[derive(Parser)]
struct Arguments {
    /// The unitlint to measure
    #[arg(long, default_value = "target/release/unitlint")]
    bin: PathBuf,
    #[command(subcommand)]
    job: Job,
}

#[derive(Subcommand)]
enum Job {
    /// Time a check of generated workbooks against calamine's reading of them
    Speed {
        #[arg(long, default_value_t = 100_000)]
        formulas: u32,
    },
    /// Plant faults in copies of xlsx workbooks, and count those that are found
    Plant {
        /// How many faults of each kind go into one workbook, at most
        #[arg(long, default_value_t = 5)]
        each: usize,
        #[arg(long, default_value_t = 1)]
        seed: u64,
        /// List the faults that are missed
        #[arg(long)]
        misses: bool,
        workbooks: Vec<PathBuf>,
    },
}

fn main() -> Result<()> {
    let Arguments { bin, job } = Arguments::parse();
    match job {
        Job::Speed { formulas } => speed::run(&bin, formulas),
        Job::Plant { each, seed, misses, workbooks } => {
            plant::run(&bin, &workbooks, each, seed, misses)
        }
    }
}

/// The JSON report on one workbook.
fn check(bin: &Path, workbook: &Path) -> Result<Value> {
    let output = Command::new(bin).args(["check", "--format", "json"]).arg(workbook).output();
    let output = output.with_context(|| format!("cannot run `{}`", bin.display()))?;
    serde_json::from_slice(&output.stdout)
        .with_context(|| String::from_utf8_lossy(&output.stderr).into_owned())
}
