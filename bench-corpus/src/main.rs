//! The `unitlint-bench` command.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use clap::{Parser, Subcommand};
use unitlint_bench::generate::Shape;
use unitlint_bench::tool::Tool;
use unitlint_bench::{edits, fetch, field, findings, fit, project, real, scale};

#[derive(Parser)]
#[command(about)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// The unitlint to run [default: the release build]
    #[arg(long, global = true, value_name = "FILE")]
    bin: Option<PathBuf>,
    /// Decides every random choice
    #[arg(long, global = true, default_value_t = 1)]
    seed: u64,
}

#[derive(Subcommand)]
enum Command {
    /// Unpack Debian source packages into a folder
    Fetch {
        dir: PathBuf,
        #[arg(default_values = fetch::PACKAGES)]
        packages: Vec<String>,
    },
    /// Check each project, and count its functions and findings
    Findings {
        #[arg(required = true)]
        dirs: Vec<PathBuf>,
        /// List the findings too
        #[arg(long)]
        list: bool,
    },
    /// List the findings that came and went between two builds
    Compare {
        old_bin: PathBuf,
        new_bin: PathBuf,
        #[arg(required = true)]
        dirs: Vec<PathBuf>,
    },
    /// Print precision and recall on the field benchmark, and list findings that have no label
    Field(field::Options),
    /// Print the share of ctags' function definitions that this checkout's front end analyses
    Functions(field::functions::Options),
    /// Fit a table of weights to saved reports, and print what each reason buys
    Fit(fit::Options),
    /// Draw conversions from the field benchmark's projects, as rows for mutations.tsv
    Sample(field::sample::Options),
    /// Write a generated program into a folder, and list its planted errors
    Generate {
        shape: Shape,
        dir: PathBuf,
        /// [default: the shape's usual size]
        #[arg(long, value_name = "N")]
        lines: Option<usize>,
    },
    /// Print time, memory and the size of each stage, for each shape at a tenth and at full size
    Scale(scale::Options),
    /// Print time and memory on real projects against `ctags -R`, and a second run's with the cache
    Real(real::Options),
    /// Print the time from a save to its report under --watch, and memory over many saves
    Edits(edits::Options),
}

fn main() -> Result<()> {
    let cli = Cli::parse();
    let thread = std::thread::Builder::new().stack_size(project::STACK_SIZE).spawn(|| run(cli))?;
    thread.join().map_err(|_| anyhow!("the measurement panicked"))?
}

fn run(Cli { command, bin, seed }: Cli) -> Result<()> {
    let tool = || Tool::new(bin.as_deref());
    match command {
        Command::Fetch { dir, packages } => fetch::run(&dir, &packages),
        Command::Findings { dirs, list } => findings::summarise(&tool()?, &dirs, list),
        Command::Compare { old_bin, new_bin, dirs } => {
            findings::compare(&Tool::new(Some(&old_bin))?, &Tool::new(Some(&new_bin))?, &dirs)
        }
        Command::Field(options) => field::run(&tool()?, &options),
        Command::Functions(options) => field::functions::run(&options, &mut std::io::stdout()),
        Command::Fit(options) => fit::run(&tool()?, &options),
        Command::Sample(options) => field::sample::run(&options, seed, &mut std::io::stdout()),
        Command::Generate { shape, dir, lines } => {
            let program = shape.generate(lines.unwrap_or(shape.lines_at(1.0)), seed);
            program.project.write(&dir)?;
            program.planted.iter().for_each(|place| println!("{}/{place}", dir.display()));
            Ok(())
        }
        Command::Scale(options) => scale::run(&tool()?, &options, seed),
        Command::Real(options) => real::run(&tool()?, &options),
        Command::Edits(options) => edits::run(&tool()?, &options, seed),
    }
}
