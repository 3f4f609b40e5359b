//! Checks descriptions of data files, and generates readers for them.

use std::sync::Arc;

use unitlint_facts::{FileFacts, Files, Frontend, ReadError};
use unitlint_units::UnitTable;

pub struct Options {
    pub units: Arc<UnitTable>,
}

pub struct InputsFrontend(pub Options);

impl InputsFrontend {
    pub fn new(options: Options) -> Self {
        InputsFrontend(options)
    }
}

impl Frontend for InputsFrontend {
    fn extensions(&self) -> &'static [&'static str] {
        &[]
    }

    fn lower(&self, _: &str, _: &dyn Files) -> Result<FileFacts, ReadError> {
        Err(ReadError::Unreadable("this kind of file is not read yet".into()))
    }
}
