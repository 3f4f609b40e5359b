//! The engine from outside, on facts that a toy language gives.

mod cluster;
mod incremental;
mod rules;
mod toy;

use std::sync::Arc;

use unitlint_dataflow::{Engine, Options, Work};
use unitlint_facts::{FileFacts, Source};
use unitlint_solver::Level;
use unitlint_units::UnitTable;

const EXAMPLE: &str = include_str!("../../../../rules/examples/known_parameters.dl");

fn options(workers: usize, rules: &str, queries: &[&str]) -> Options {
    Options {
        workers,
        level: Level::Unit,
        units: Arc::new(UnitTable::builtin()),
        rules: vec![Source::new("my.dl", rules)],
        queries: queries.iter().map(ToString::to_string).collect(),
        cluster: None,
    }
}

/// An empty text deletes its file.
fn changes(files: &[(impl AsRef<str>, impl AsRef<str>)]) -> Vec<(Arc<str>, Option<FileFacts>)> {
    let files = files.iter().map(|(path, text)| (path.as_ref(), text.as_ref()));
    files
        .map(|(path, text)| (path.into(), (!text.is_empty()).then(|| toy::lower(path, text))))
        .collect()
}

fn save(engine: &mut Engine, path: &str, text: &str) -> Work {
    engine.update(changes(&[(path, text)])).unwrap()
}

/// Each as `path:line code`.
fn findings(engine: &Engine) -> Vec<String> {
    let brief = |it: unitlint_facts::Diagnostic| {
        format!("{}:{} {}", it.location.source.path, it.location.start().line, it.code.as_str())
    };
    engine.diagnostics().into_iter().map(brief).collect()
}
