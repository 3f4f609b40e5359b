//! Real projects, against `ctags -R`: it too reads every file, and needs no build.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::Args;

use crate::field;
use crate::project::label;
use crate::table::{Table, ratio};
use crate::timings::Timings;
use crate::tool::Tool;

/// In lines.
const LARGE: usize = 100_000;

#[derive(Args)]
pub struct Options {
    /// Folders, each of which is checked whole. Nothing is written in them
    #[arg(required_unless_present = "field")]
    dirs: Vec<PathBuf>,
    /// Add the field benchmark's tuning projects of over 100,000 lines, whose trees are in DIR
    #[arg(long, value_name = "DIR")]
    field: Option<PathBuf>,
    /// Take the best time of this many runs
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u8).range(1..))]
    runs: u8,
}

/// Seconds on the clock, and on all cores together.
#[derive(Clone, Copy)]
struct Cost {
    wall: f64,
    cpu: f64,
}

pub fn run(tool: &Tool, options: &Options) -> Result<()> {
    let mut table = Table::new(&[
        "project",
        "lines",
        "seconds",
        "ratio to ctags",
        "CPU seconds",
        "CPU ratio to ctags",
        "peak MB",
        "second run / first",
        "the same in CPU",
    ]);
    let large = options.field.as_deref().map(|dir| field::large_trees(dir, LARGE)).transpose()?;
    for folder in options.dirs.iter().chain(large.iter().flatten()) {
        eprintln!("measuring {}", folder.display());
        let (mut best, timings) = round(tool, folder)?;
        for _ in 1..options.runs {
            for (best, cost) in best.iter_mut().zip(round(tool, folder)?.0) {
                *best = Cost { wall: best.wall.min(cost.wall), cpu: best.cpu.min(cost.cpu) };
            }
        }
        let [ctags, cold, first, second] = best;
        table.push(&[
            &label(folder),
            &timings.lines,
            &format!("{:.2}", cold.wall),
            &ratio(cold.wall, ctags.wall, 2),
            &format!("{:.2}", cold.cpu),
            &ratio(cold.cpu, ctags.cpu, 2),
            &timings.peak_megabytes.unwrap_or_default(),
            &ratio(second.wall, first.wall, 2),
            &ratio(second.cpu, first.cpu, 2),
        ]);
    }
    print!("{table}");
    Ok(())
}

/// ctags, a check with no cache, one that fills the cache and one that reads it. Taking turns lets
/// them all meet the same load.
fn round(tool: &Tool, folder: &Path) -> Result<([Cost; 4], Timings)> {
    let scratch = tempfile::tempdir()?;
    let mut ctags = Command::new("ctags");
    ctags.current_dir(folder).arg("-R").arg("-f").arg(scratch.path().join("tags"));
    let (status, ctags) = measure(|| ctags.stderr(Stdio::null()).status());
    ensure!(status.context("cannot run ctags")?.success(), "ctags failed");
    let (expected, cold) = measure(|| tool.output(folder, &["--timings"]));
    let expected = expected?;
    let cached = || {
        let (output, cost) = measure(|| tool.command_with_cache(folder, scratch.path()).output());
        ensure!(output?.stdout == expected.stdout, "the cache changed the report");
        Ok(cost)
    };
    let timings = Timings::read(&String::from_utf8_lossy(&expected.stderr))?;
    Ok(([ctags, cold, cached()?, cached()?], timings))
}

fn measure<T>(run: impl FnOnce() -> T) -> (T, Cost) {
    let (start, cpu) = (Instant::now(), children_cpu_seconds().unwrap_or_default());
    let outcome = run();
    let cpu = children_cpu_seconds().unwrap_or_default() - cpu;
    (outcome, Cost { wall: start.elapsed().as_secs_f64(), cpu })
}

/// The user and system time of the children that have ended, where the system tells.
fn children_cpu_seconds() -> Option<f64> {
    const TICKS_PER_SECOND: f64 = 100.0;
    let stat = fs::read_to_string("/proc/self/stat").ok()?;
    let fields = stat.rsplit_once(')')?.1.split_whitespace().skip(13).take(2);
    fields.map(|ticks| Some(ticks.parse::<f64>().ok()? / TICKS_PER_SECOND)).sum()
}
