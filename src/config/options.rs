//! What the command line says about a program.

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use clap::{Args, ValueEnum};
use serde::Deserialize;

const MAX_WORKERS: u64 = 256;

/// Paths are relative to the working folder. These settings add to, or override, `unitlint.toml`.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Analysis", about = None, long_about = None)]
pub struct Options {
    /// Files and folders, which together are one program [default: .]
    #[arg(value_name = "PATH", help_heading = None::<&str>)]
    pub paths: Vec<PathBuf>,
    /// Read this file instead of the nearest unitlint.toml
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// Do not check files that match a .gitignore-style pattern
    #[arg(long, value_name = "GLOB")]
    pub exclude: Vec<String>,
    /// Check only the files that git tracks
    #[arg(long)]
    pub tracked: bool,
    /// Take every unmarked literal but 0 to be a plain number
    #[arg(long)]
    pub strict: bool,
    /// Compare whole units, or only their dimensions [default: unit]
    #[arg(long)]
    pub level: Option<Level>,
    /// Make a note of any finding with less confidence, from 0 to 1 [default: 0.5]
    #[arg(long, value_name = "P")]
    pub min_confidence: Option<Confidence>,
    /// Look for C headers and Pacioli libraries in a folder
    #[arg(short = 'I', long = "include-path", value_name = "DIR")]
    pub include_paths: Vec<PathBuf>,
    /// Define a macro
    #[arg(short = 'D', long = "define", value_name = "NAME[=VALUE]", value_parser = definition)]
    pub defines: Vec<String>,
    /// Take each file's flags from a compilation database
    #[arg(long, value_name = "FILE")]
    pub compile_commands: Option<PathBuf>,
    /// Give every .hm term the signatures in a file
    #[arg(long = "env", value_name = "FILE")]
    pub environments: Vec<PathBuf>,
    /// Add the Datalog rules in a file
    #[arg(long, value_name = "FILE")]
    pub rules: Vec<PathBuf>,
    /// Dataflow workers; parsing always uses every core [default: 1]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_WORKERS))]
    pub workers: Option<usize>,
    /// Neither read nor write .unitlint_cache
    #[arg(long)]
    pub no_cache: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Level {
    #[default]
    Unit,
    Dimension,
}

impl From<Level> for unitlint_solver::Level {
    fn from(level: Level) -> Self {
        match level {
            Level::Unit => Self::Unit,
            Level::Dimension => Self::Dimension,
        }
    }
}

/// A number from 0 to 1.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "f64")]
pub struct Confidence(f64);

impl TryFrom<f64> for Confidence {
    type Error = String;

    fn try_from(value: f64) -> Result<Self, String> {
        match (0.0..=1.0).contains(&value) {
            true => Ok(Confidence(value)),
            false => Err(format!("a confidence is from 0 to 1, not {value}")),
        }
    }
}

impl std::str::FromStr for Confidence {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        text.parse::<f64>().map_err(|_| "expected a number from 0 to 1".to_owned())?.try_into()
    }
}

impl From<Confidence> for f64 {
    fn from(confidence: Confidence) -> f64 {
        confidence.0
    }
}

/// The name that `NAME`, `NAME=VALUE` or `NAME(x)=VALUE` defines.
fn macro_name(definition: &str) -> &str {
    definition.split(['=', '(']).next().unwrap_or_default()
}

/// Removes the earlier definitions of the macro that `definition` names.
pub fn undefine(defines: &mut Vec<String>, definition: &str) {
    defines.retain(|earlier| macro_name(earlier) != macro_name(definition));
}

pub fn definition(text: &str) -> Result<String, String> {
    let name = macro_name(text);
    let is_name = name.starts_with(|first: char| !first.is_ascii_digit())
        && name.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
    if is_name { Ok(text.into()) } else { Err(format!("`{name}` is not a macro name")) }
}
