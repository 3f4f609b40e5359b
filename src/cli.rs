//! The command line.

use std::path::PathBuf;

use clap::builder::styling::{AnsiColor, Styles};
use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::config::Options;

const STYLES: Styles = Styles::styled()
    .header(AnsiColor::Green.on_default().bold())
    .usage(AnsiColor::Green.on_default().bold())
    .literal(AnsiColor::Cyan.on_default().bold())
    .placeholder(AnsiColor::Cyan.on_default());

const EXAMPLES: &str = "\
Examples:
  unitlint check                   Check the current folder
  unitlint check src --watch       Check again on every save
  unitlint infer src/motor.c       List the units that were worked out
  unitlint unit knot m/s           Show the factor between two units
  unitlint explain scale-mismatch  Read about a code";

#[derive(Parser)]
#[command(version, about, styles = STYLES, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 100)]
    pub color: Color,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find unit mistakes in files and folders
    Check(Check),
    /// List inferred units and function signatures
    Infer(Infer),
    /// List the declarations that are most worth annotating
    Suggest(Suggest),
    /// Show how a unit is read, or the factor between two
    Unit(Unit),
    /// Print an input or derived relation of the rules
    Query(Query),
    /// Say what a code means, with an example and its cure
    Explain(Explain),
    /// Write a reader for the data files that a .mgen file describes
    Generate(crate::commands::Generate),
}

#[derive(Args)]
pub struct Check {
    /// How to write the report
    #[arg(long, default_value = "full")]
    pub format: ReportFormat,
    /// Write the report to a file
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// List notes too
    #[arg(long, short)]
    pub verbose: bool,
    /// Check again whenever a file changes
    #[arg(long, short)]
    pub watch: bool,
    /// Exit with 0 even if there are findings
    #[arg(long)]
    pub exit_zero: bool,
    /// Print the size and time of each stage to standard error
    #[arg(long)]
    pub timings: bool,
    #[command(flatten)]
    pub options: Options,
    /// Share the check between processes: FILE has one HOST:PORT a line
    #[arg(long, value_name = "FILE", requires = "process", conflicts_with = "watch")]
    pub hosts: Option<PathBuf>,
    /// Which of the hosts this process is, from 0
    #[arg(long, value_name = "N", requires = "hosts")]
    pub process: Option<usize>,
}

#[derive(Args)]
pub struct Infer {
    /// How to write the list
    #[arg(long, default_value = "text")]
    pub format: Format,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Args)]
pub struct Suggest {
    /// How to write the list
    #[arg(long, default_value = "text")]
    pub format: Format,
    /// How many declarations to list [default: 20 as text, all as JSON]
    #[arg(long, value_name = "N")]
    pub limit: Option<usize>,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Args)]
pub struct Unit {
    /// A unit expression, such as "kg m/s^2"
    #[arg(value_name = "EXPR")]
    pub expression: String,
    /// The unit to convert to
    pub to: Option<String>,
    /// How to write the answer
    #[arg(long, default_value = "text")]
    pub format: Format,
    /// Read this file instead of the nearest unitlint.toml
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
}

#[derive(Args)]
pub struct Query {
    /// The name of the relation
    pub relation: String,
    /// How to write the rows
    #[arg(long, default_value = "text")]
    pub format: Format,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Args)]
pub struct Explain {
    /// A code, such as scale-mismatch. Without one, all codes are listed
    pub code: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ReportFormat {
    Full,
    Concise,
    Json,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Color {
    Auto,
    Always,
    Never,
}

impl Color {
    pub fn apply(self) {
        let choice = match self {
            Color::Auto => anstream::ColorChoice::Auto,
            Color::Always => anstream::ColorChoice::Always,
            Color::Never => anstream::ColorChoice::Never,
        };
        choice.write_global();
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn the_manual_has_every_command_and_flag() {
        let manual = include_str!("../docs/commands.md");
        for command in Cli::command().get_subcommands() {
            assert!(manual.contains(&format!("## {}\n", command.get_name())), "{command}");
            for flag in command.get_arguments().filter_map(|argument| argument.get_long()) {
                assert!(manual.contains(&format!("--{flag}")), "--{flag}");
            }
        }
    }
}
