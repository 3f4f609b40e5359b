//! The scaling table.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};

use crate::compiler;
use crate::generate::Shape;
use crate::plot::{self, Series};
use crate::table::{Table, ratio};
use crate::timings::{COLUMNS, Timings};
use crate::tool::{Run, Tool};

#[derive(Args)]
pub struct Options {
    /// The shapes to measure [default: all]
    shapes: Vec<Shape>,
    /// Make every program this fraction of its usual size
    #[arg(long, default_value_t = 1.0)]
    fraction: f64,
    /// Take the best time of this many runs
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u8).range(1..))]
    runs: u8,
    /// Draw time against lines in an SVG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

struct Measurement {
    name: String,
    lines: usize,
    seconds: f64,
    gcc_seconds: f64,
    timings: Timings,
    outcome: String,
    is_wrong: bool,
}

pub fn run(tool: &Tool, options: &Options, seed: u64) -> Result<()> {
    let shapes = if options.shapes.is_empty() { Shape::value_variants() } else { &options.shapes };
    let mut groups = Vec::new();
    for &shape in shapes {
        // The smaller files of functions are already steps on the way to big3.
        let is_step = matches!(shape, Shape::Big0 | Shape::Big1 | Shape::Big2);
        let sizes = if is_step { &[1.0][..] } else { &[0.1, 1.0] };
        let measure = |size| {
            measure_shape(tool, shape, shape.lines_at(size * options.fraction), options.runs, seed)
        };
        groups.push(sizes.iter().map(measure).collect::<Result<Vec<_>>>()?);
    }
    print!("{}\n{}", totals(&groups), stages(&groups));
    if let Some(path) = &options.plot {
        let svg = plot::draw(&groups.iter().map(|it| series(it)).collect::<Vec<_>>());
        fs::write(path, svg).with_context(|| format!("cannot write `{}`", path.display()))?;
    }
    let is_wrong = groups.iter().flatten().any(|it| it.is_wrong);
    ensure!(!is_wrong, "some runs did not find exactly the planted errors");
    Ok(())
}

fn measure_shape(
    tool: &Tool,
    shape: Shape,
    lines: usize,
    runs: u8,
    seed: u64,
) -> Result<Measurement> {
    let program = shape.generate(lines, seed);
    let (project, mut is_wrong) = (&program.project, false);
    eprintln!("measuring {shape}, {} lines", project.lines());
    let folder = project.temporary_copy()?;
    let mut gcc_seconds = f64::INFINITY;
    // Taking turns lets both tools meet the same load.
    let run = fastest(runs, || {
        gcc_seconds =
            gcc_seconds.min(compiler::syntax_check(project, folder.path())?.as_secs_f64());
        let run = tool.check(folder.path())?;
        is_wrong |= program.verify(&run.report).inspect_err(|error| eprintln!("{error}")).is_err();
        Ok(run)
    })?;
    let mut measured = Measurement::new(shape.to_string(), project.lines(), &run, gcc_seconds)?;
    measured.outcome += if is_wrong { ", NOT as planted" } else { ", as planted" };
    Ok(Measurement { is_wrong, ..measured })
}

fn fastest(runs: u8, mut run: impl FnMut() -> Result<Run>) -> Result<Run> {
    let runs = (0..runs).map(|_| run()).collect::<Result<Vec<_>>>()?;
    runs.into_iter().min_by_key(|run| run.time).context("there was no run")
}

impl Measurement {
    fn new(name: String, lines: usize, run: &Run, gcc_seconds: f64) -> Result<Measurement> {
        let mut outcome = run.report.findings().count().to_string();
        if run.report.diagnostics.iter().any(|it| it.code == "undecided") {
            outcome += ", some undecided";
        }
        let (seconds, timings) = (run.time.as_secs_f64(), Timings::read(&run.timings)?);
        Ok(Measurement { name, lines, seconds, gcc_seconds, timings, outcome, is_wrong: false })
    }

    fn megabytes(&self) -> f64 {
        self.timings.peak_megabytes.unwrap_or_default()
    }
}

/// Growth is from the row above, which has a tenth of the lines.
fn totals(groups: &[Vec<Measurement>]) -> Table {
    let mut table = Table::new(&[
        "program",
        "lines",
        "seconds",
        "gcc seconds",
        "ratio to gcc",
        "peak MB",
        "time growth",
        "memory growth",
        "findings",
    ]);
    for group in groups {
        for (index, it) in group.iter().enumerate() {
            let smaller = group[..index].last();
            table.push(&[
                &it.name,
                &it.lines,
                &format!("{:.3}", it.seconds),
                &format!("{:.3}", it.gcc_seconds),
                &ratio(it.seconds, it.gcc_seconds, 2),
                &it.megabytes(),
                &ratio(it.seconds, smaller.map_or(0.0, |it| it.seconds), 1),
                &ratio(it.megabytes(), smaller.map_or(0.0, Measurement::megabytes), 1),
                &it.outcome,
            ]);
        }
    }
    table
}

/// The stages of the largest run of each program.
fn stages(groups: &[Vec<Measurement>]) -> Table {
    let mut table = Table::new(&[&["program", "stage"][..], &COLUMNS].concat());
    for measured in groups.iter().filter_map(|group| group.last()) {
        for (index, stage) in measured.timings.stages.iter().enumerate() {
            let [a, b, c, d, e] = &stage.cells;
            let name = if index == 0 { measured.name.as_str() } else { "" };
            table.push(&[&name, &stage.name, a, b, c, d, e]);
        }
    }
    table
}

fn series(group: &[Measurement]) -> Series {
    let points = group.iter().map(|it| (it.lines as f64, it.seconds)).collect();
    Series { name: group[0].name.clone(), points }
}
