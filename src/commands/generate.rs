//! `generate`: writes a reader for the data files that a description describes.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use unitlint_inputs::Description;

use crate::report::terminal::printable;
use crate::report::text::concise;
use crate::{Status, config, output};

#[derive(Args)]
pub struct Generate {
    /// The description, a .mgen file
    file: PathBuf,
    /// The language of the reader
    #[arg(long, short)]
    language: Language,
    /// Write the reader to a file
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Read this file instead of the nearest unitlint.toml
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Language {
    /// A module of dataclasses, with read(path)
    Python,
    /// A function file, which GNU Octave runs too
    #[value(alias = "octave")]
    Matlab,
    /// A header with an annotated struct
    C,
}

pub fn run(Generate { file, language, output, config }: Generate) -> Result<Status> {
    let source = config::read_once(&file)?;
    let target = output.as_ref().and_then(|path| path.canonicalize().ok());
    ensure!(
        target.is_none() || target != file.canonicalize().ok(),
        "the reader would overwrite its description, `{}`",
        source.path
    );
    let (description, diagnostics) = Description::read(&source, &config::unit_table(config)?);
    for diagnostic in &diagnostics {
        let help = diagnostic.help.as_deref().map(|help| format!("  help: {}\n", printable(help)));
        output::aside(&format!("{}\n{}", concise(diagnostic), help.unwrap_or_default()));
    }
    let Some(description) = description else { return Ok(Status::Findings) };
    let reader = description.reader(match language {
        Language::Python => unitlint_inputs::Language::Python,
        Language::Matlab => unitlint_inputs::Language::Matlab,
        Language::C => unitlint_inputs::Language::C,
    });
    output::write(output.as_deref(), &reader)?;
    Ok(Status::Clean)
}
