//! Checks lambda terms (`.hm`) and programs with dimensioned matrices (`.pacioli`).
//!
//! Both are parsed into the same terms and share one type inference. It unifies the structure of
//! types, and asks the engine's [`Unifier`](unitlint_solver::Unifier) which units a `let`
//! quantifies. The unit equations of each top-level definition become a body.

mod bodies;
mod codes;
mod hm;
mod infer;
mod output;
mod pacioli;
mod syntax;
mod types;

use std::sync::Arc;

use unitlint_facts::{FileFacts, Files, Frontend, ReadError};
use unitlint_units::UnitTable;

pub struct Options {
    /// The units that `.hm` signatures may use.
    pub units: Arc<UnitTable>,
    /// The folders that hold Pacioli libraries.
    pub include_paths: Vec<String>,
    /// Files of signatures for every `.hm` term.
    pub environments: Vec<String>,
}

pub struct LambdaFrontend(Options);

impl LambdaFrontend {
    pub fn new(options: Options) -> Self {
        LambdaFrontend(options)
    }
}

impl Frontend for LambdaFrontend {
    fn extensions(&self) -> &'static [&'static str] {
        &["hm", "pacioli"]
    }

    fn lower(&self, path: &str, files: &dyn Files) -> Result<FileFacts, ReadError> {
        let source = files.source(path)?;
        Ok(match path.to_ascii_lowercase().ends_with(".hm") {
            true => hm::lower(source, &self.0, files),
            false => pacioli::lower(source, &self.0, files),
        })
    }
}
