//! Checks and runs lambda terms (`.hm`) and programs with dimensioned matrices (`.pacioli`).
//!
//! Both are parsed into the same terms and share one type inference. It unifies the structure of
//! types, and asks the engine's [`Unifier`](unitlint_solver::Unifier) which units a `let`
//! quantifies. The unit equations of each top-level definition become a body.

mod bodies;
mod codes;
mod context;
mod hm;
mod infer;
mod output;
mod pacioli;
mod syntax;
mod types;

use std::sync::Arc;

use unitlint_evaluator::Host;
use unitlint_facts::{Diagnostic, FileFacts, Files, Frontend, ReadError, Source};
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

    /// Checks a program and, unless it has an error, gives `host` the value of each top-level
    /// expression. The thread needs a stack of [`unitlint_evaluator::STACK_BYTES`].
    pub fn run(
        &self,
        source: Arc<Source>,
        files: &dyn Files,
        host: &mut dyn Host,
    ) -> Vec<Diagnostic> {
        if is_term(&source.path) {
            return hm::run(source, &self.0, files, host);
        }
        match pacioli::compile(source, &self.0, files) {
            Ok(program) => {
                Vec::from_iter(unitlint_evaluator::run(&program, &self.0.units, files, host))
            }
            Err(diagnostics) => diagnostics,
        }
    }
}

impl Frontend for LambdaFrontend {
    fn extensions(&self) -> &'static [&'static str] {
        &["hm", "pacioli"]
    }

    fn lower(&self, path: &str, files: &dyn Files) -> Result<FileFacts, ReadError> {
        let source = files.source(path)?;
        Ok(match is_term(path) {
            true => hm::lower(source, &self.0, files),
            false => pacioli::lower(source, &self.0, files),
        })
    }
}

fn is_term(path: &str) -> bool {
    path.to_ascii_lowercase().ends_with(".hm")
}
