//! `generate`: writes a reader for the data files that a description describes.

use anyhow::{Result, ensure};
use unitlint_inputs::Description;

use crate::cli::{Generate, Language};
use crate::report::terminal::printable;
use crate::report::text::concise;
use crate::{Status, config, output};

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
