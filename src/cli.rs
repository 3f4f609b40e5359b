//! The command line.

mod place;

use std::path::PathBuf;

use clap::builder::styling::{AnsiColor, Styles};
use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum};

pub use self::place::Place;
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
#[command(version, propagate_version = true, about, styles = STYLES, after_help = EXAMPLES)]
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
    #[command(after_help = "\
Examples:
  unitlint check                                   Check the current folder
  unitlint check src -I include --watch            Check again on every save
  unitlint check --diff                            Show the conversions that --fix would add
  unitlint check --write-baseline known.json       Accept today's findings
  unitlint check --baseline known.json             Report only new ones
  unitlint check --format sarif -o unitlint.sarif  Write a report for code scanning")]
    Check(Check),
    /// List inferred units and function signatures
    #[command(after_help = "\
Examples:
  unitlint infer src/motor.c  List the units in one file
  unitlint infer --diff       Show the comments that --write would add")]
    Infer(Infer),
    /// Say what is known at a line or a cell, and why it was or was not reported
    #[command(after_help = "\
Examples:
  unitlint why src/motor.c:42          Ask about a line
  unitlint why 'budget.xlsx:Costs!B7'  Ask about a cell")]
    Why(Why),
    /// List the declarations that are most worth annotating
    #[command(after_help = "\
Examples:
  unitlint suggest --limit 5  List the five best annotations")]
    Suggest(Suggest),
    /// Show how a unit is read, or the factor between two
    #[command(after_help = "\
Examples:
  unitlint unit 'kg m/s^2'  Show a unit in base units
  unitlint unit knot m/s    Show the factor between two units")]
    Unit(Unit),
    /// Print an input or derived relation of the rules
    #[command(after_help = "\
Examples:
  unitlint query stated src  List the units that the code states")]
    Query(Query),
    /// Say what a code means, with an example and its cure
    #[command(after_help = "\
Examples:
  unitlint explain                 List every code
  unitlint explain scale-mismatch  Read about one")]
    Explain(Explain),
    /// Write a reader for the data files that a .mgen file describes
    #[command(after_help = "\
Examples:
  unitlint generate flash.mgen --language python -o flash.py  Write a Python reader")]
    Generate(Generate),
    /// Check a .pacioli or .hm program, and print each top-level value with its units
    #[command(after_help = "\
Examples:
  unitlint run bakery.pacioli                Print each value
  unitlint run bakery.pacioli --format json  Print each entry with its keys and its unit")]
    Run(Run),
    /// Run a language server on standard input and output
    #[command(after_help = "\
Examples:
  unitlint server -I include  What an editor runs")]
    Server(Server),
    /// Print a completion script for a shell
    #[command(after_help = "\
Examples:
  unitlint completions bash  Print the script for bash")]
    Completions(Completions),
}

#[derive(Args)]
#[command(group(ArgGroup::new("fixing").multiple(true).conflicts_with_all(["watch", "hosts"])))]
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
    /// With --watch, look for changes twice a second, where the file system reports none
    #[arg(long, requires = "watch")]
    pub poll: bool,
    /// Insert the missing conversions for errors in C and C++, and report what is left
    #[arg(long, group = "fixing")]
    pub fix: bool,
    /// Print what --fix would change as a patch, and write nothing
    #[arg(long, group = "fixing", conflicts_with_all = ["format", "output", "write_baseline"])]
    pub diff: bool,
    /// With --fix or --diff, fix warnings too
    #[arg(long, requires = "fixing")]
    pub fix_warnings: bool,
    /// Leave out the findings that a baseline records
    #[arg(long, value_name = "FILE")]
    pub baseline: Option<PathBuf>,
    /// Record every finding in a baseline
    #[arg(long, value_name = "FILE", conflicts_with_all = ["baseline", "watch"])]
    pub write_baseline: Option<PathBuf>,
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
    /// Add the units that are sure to C and C++ files, as comments
    #[arg(long, conflicts_with = "format")]
    pub write: bool,
    /// Print what --write would change as a patch, and write nothing
    #[arg(long, conflicts_with = "format")]
    pub diff: bool,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Args)]
pub struct Why {
    /// FILE:LINE, or FILE:SHEET!CELL
    pub place: Place,
    /// How to write the answer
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
    /// The name of the relation. Without one, all relations are listed
    pub relation: Option<String>,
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

#[derive(Args)]
pub struct Generate {
    /// The description, a .mgen file
    pub file: PathBuf,
    /// The language of the reader
    #[arg(long, short)]
    pub language: Language,
    /// Write the reader to a file
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Read this file instead of the nearest unitlint.toml
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Language {
    /// A module of dataclasses, with read(path)
    Python,
    /// A function file, which GNU Octave runs too
    #[value(alias = "octave")]
    Matlab,
    /// A header with an annotated struct
    C,
}

#[derive(Args)]
pub struct Run {
    /// The program, a .pacioli or .hm file
    pub file: PathBuf,
    /// How to write the values
    #[arg(long, default_value = "text")]
    pub format: Format,
    /// Look for Pacioli libraries in a folder
    #[arg(short = 'I', long = "include-path", value_name = "DIR")]
    pub include_paths: Vec<PathBuf>,
    /// Give a .hm term the signatures in a file
    #[arg(long = "env", value_name = "FILE")]
    pub environments: Vec<PathBuf>,
    /// Read this file instead of the nearest unitlint.toml
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
}

#[derive(Args)]
pub struct Server {
    /// Changes nothing; some editors pass it
    #[arg(long = "stdio", hide = true)]
    _stdio: bool,
    /// Changes nothing, since the server ends with its input
    #[arg(long = "clientProcessId", hide = true)]
    _client: Option<String>,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Args)]
pub struct Completions {
    /// The shell
    pub shell: clap_complete::Shell,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ReportFormat {
    Full,
    Concise,
    Json,
    Sarif,
    Github,
    Html,
    Xlsx,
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
    use std::collections::BTreeSet;

    use clap::CommandFactory;

    use super::*;

    const MANUAL: &str = include_str!("../docs/commands.md");

    fn flags_in(text: &str) -> BTreeSet<&str> {
        let words = text.split(|it: char| !it.is_ascii_lowercase() && it != '-');
        words
            .filter_map(|it| it.strip_prefix("--"))
            .filter(|it| it.contains(char::is_alphabetic))
            .collect()
    }

    fn flags_of(command: &clap::Command) -> impl Iterator<Item = &str> {
        command.get_arguments().filter(|it| !it.is_hide_set()).filter_map(|it| it.get_long())
    }

    fn section(title: &str) -> &'static str {
        let (_, rest) = MANUAL.split_once(&format!("\n## {title}\n")).expect(title);
        rest.split("\n## ").next().unwrap()
    }

    #[test]
    fn each_flag_is_in_its_commands_section_of_the_manual() {
        let shared = flags_in(section("Analysis flags"));
        for command in Cli::command().get_subcommands() {
            let own = flags_in(section(command.get_name()));
            for flag in flags_of(command) {
                assert!(own.contains(flag) || shared.contains(flag), "{command} --{flag}");
            }
        }
    }

    #[test]
    fn the_manual_names_no_flag_that_does_not_exist() {
        let mut cli = Cli::command();
        cli.build();
        let real: BTreeSet<_> = cli.get_subcommands().flat_map(flags_of).collect();
        assert_eq!(flags_in(MANUAL), real);
    }

    #[test]
    fn each_command_has_examples_that_parse() {
        let cli = Cli::command();
        for command in cli.get_subcommands().chain([&cli]) {
            let help = command.get_after_help().unwrap_or_else(|| panic!("{command}")).to_string();
            for line in help.lines().skip(1) {
                let (example, _) = line.trim().split_once("  ").unwrap();
                assert!(Cli::try_parse_from(shlex::split(example).unwrap()).is_ok(), "{example}");
            }
        }
    }
}
