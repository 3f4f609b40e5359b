//! Seeded C programs whose units are right, but for a few planted errors.
//!
//! `big0` to `big4` have the line counts of Table 1 in Jiang and Su's paper on Osprey (ICSE 2006).
//! Its files are not available, so these are our reconstructions.

mod functions;
mod graphs;
mod programs;
mod repeats;
mod writer;

use std::fmt;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use fastrand::Rng;

use self::graphs::Wiring;
use self::writer::Writer;
use crate::project::Project;
use crate::tool::{Place, Report};

pub const FEWEST_LINES: usize = 300;
/// How many errors a program holds. A chain of calls holds one.
const ERRORS: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Shape {
    /// 2,995 lines of functions with locals, calls and branches
    Big0,
    /// 13,017 lines of the same
    Big1,
    /// 106,985 lines of the same
    Big2,
    /// 499,999 lines of the same
    Big3,
    /// 122,886 lines of `x = a*b`
    Big4,
    /// One function
    GiantFunction,
    /// One function, over one global for every five lines
    GiantOverGlobals,
    /// Functions over one global for every five lines
    Globals,
    /// Each function calls the one before it
    CallChain,
    /// Each global is copied from the one before it
    GlobalChain,
    /// Each global is a multiple of the one before it
    ProductChain,
    /// Products of random globals, with cycles and few known units
    ProductGraph,
    /// One sum of 9,000 terms
    LongSum,
    /// One array of 600,000 structs
    Table,
    /// 2,000 files that each include the same 300 headers
    SharedHeaders,
    /// Many files with headers
    Repository,
}

#[derive(Default)]
pub struct Program {
    pub project: Project,
    pub planted: Vec<Place>,
}

impl Shape {
    /// A fraction of the shape's usual size.
    pub fn lines_at(self, fraction: f64) -> usize {
        let usual = match self {
            Shape::Big0 => 2_995,
            Shape::Big1 => 13_017,
            Shape::Big2 => 106_985,
            Shape::Big3 => 499_999,
            Shape::Big4 => 122_886,
            Shape::Globals | Shape::GiantOverGlobals | Shape::Repository => 500_000,
            Shape::LongSum => 9_000,
            Shape::Table | Shape::SharedHeaders => 600_000,
            _ => 100_000,
        };
        (f64::from(usual) * fraction).round() as usize
    }

    /// A single file has exactly `lines` lines, or [`FEWEST_LINES`]. Several files have more.
    pub fn generate(self, lines: usize, seed: u64) -> Program {
        let (lines, rng) = (lines.max(FEWEST_LINES), Rng::with_seed(seed));
        let mut file = Writer::new(format!("{self}.c"));
        let out = &mut file;
        match self {
            Shape::Big0 | Shape::Big1 | Shape::Big2 | Shape::Big3 => {
                programs::functions(out, lines, 0, rng);
            }
            Shape::Globals => programs::functions(out, lines, lines / 5, rng),
            Shape::GiantFunction => programs::giant_function(out, lines, 0, rng),
            Shape::GiantOverGlobals => programs::giant_function(out, lines, lines / 5, rng),
            Shape::LongSum => repeats::long_sum(out, lines),
            Shape::Table => repeats::table(out, lines),
            Shape::SharedHeaders => return repeats::shared_headers(lines),
            Shape::CallChain => programs::call_chain(out, lines),
            Shape::Big4 => graphs::write(out, lines, Wiring::Acyclic, rng),
            Shape::GlobalChain => graphs::write(out, lines, Wiring::Copies, rng),
            Shape::ProductChain => graphs::write(out, lines, Wiring::Chain, rng),
            Shape::ProductGraph => graphs::write(out, lines, Wiring::Random, rng),
            Shape::Repository => return programs::repository(lines, rng),
        }
        file.pad_to(lines);
        let mut program = Program::default();
        file.add_to(&mut program);
        program
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}

impl Program {
    /// Fails unless one finding is on each planted line or names it, and there is no other.
    pub fn verify(&self, report: &Report) -> Result<()> {
        let mut missed: Vec<_> = self.planted.iter().collect();
        let mut faults = Vec::new();
        for finding in report.findings() {
            match missed.iter().position(|&place| finding.places().any(|it| it == place)) {
                Some(index) => _ = missed.remove(index),
                None => faults.push(format!("not planted: {finding}")),
            }
        }
        faults.splice(0..0, missed.iter().map(|place| format!("missed: {place}")));
        let count = faults.len();
        faults.truncate(2 * ERRORS);
        ensure!(count == 0, "{count} differences from the planted errors:\n{}", faults.join("\n"));
        Ok(())
    }
}
