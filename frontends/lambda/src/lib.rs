//! Lowers lambda terms and Pacioli programs to unit constraints.

use std::sync::Arc;

use unitlint_facts::{FileFacts, Files, Frontend, ReadError};
use unitlint_units::UnitTable;

pub struct Options {
    pub units: Arc<UnitTable>,
    pub include_paths: Vec<String>,
    pub environments: Vec<String>,
}

pub struct LambdaFrontend(pub Options);

impl LambdaFrontend {
    pub fn new(options: Options) -> Self {
        LambdaFrontend(options)
    }
}

impl Frontend for LambdaFrontend {
    fn extensions(&self) -> &'static [&'static str] {
        &[]
    }

    fn lower(&self, _: &str, _: &dyn Files) -> Result<FileFacts, ReadError> {
        Err(ReadError::Unreadable("this kind of file is not read yet".into()))
    }
}
