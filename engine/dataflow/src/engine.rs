//! The engine's public face.

use std::collections::BTreeMap;
use std::sync::Arc;

use unitlint_facts::{Diagnostic, FileFacts};

use crate::{Error, Options, Work};

/// Keeps a program's diagnostics up to date as its files change. It is not `Send`.
pub struct Engine {
    files: BTreeMap<Arc<str>, FileFacts>,
}

/// The rows of a relation, sorted, as text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    pub columns: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Engine {
    pub fn new(_options: Options) -> Result<Engine, Error> {
        Ok(Engine { files: BTreeMap::new() })
    }

    /// Replaces or removes the facts of some files, and runs until nothing is left to do.
    /// It fails only when a worker or a peer is lost.
    pub fn update(&mut self, _changes: Vec<(Arc<str>, Option<FileFacts>)>) -> Result<Work, Error> {
        unimplemented!()
    }

    pub fn files(&self) -> &BTreeMap<Arc<str>, FileFacts> {
        &self.files
    }

    /// What the solver and the rules found, without the front ends' own diagnostics.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        unimplemented!()
    }

    // `infer(&self)` and `suggest(&self)` return what `unitlint_solver::Report`'s methods do.

    /// `None` unless the relation is among [`Options::queries`].
    pub fn query(&self, _relation: &str) -> Option<Table> {
        unimplemented!()
    }
}
