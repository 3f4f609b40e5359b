//! Keeps the editor's diagnostics equal to the latest report.

use std::collections::BTreeMap;

use gen_lsp_types::{self as lsp, DiagnosticSeverity, PublishDiagnosticsParams};
use unitlint_facts::{Diagnostic, Location, Related, Severity};

use super::documents::Documents;

const SOURCE: &str = "unitlint";

/// What the editor was last told of each address that has diagnostics.
#[derive(Default)]
pub struct Published(BTreeMap<String, PublishDiagnosticsParams>);

impl Published {
    /// The messages that replace what is shown by `all`. Those that clear a file come first,
    /// because two addresses may be spellings of one file.
    pub fn replace(
        &mut self,
        all: Vec<(&str, lsp::Diagnostic)>,
        documents: &Documents,
    ) -> Vec<PublishDiagnosticsParams> {
        let mut files: BTreeMap<&str, Vec<_>> = BTreeMap::new();
        all.into_iter().for_each(|(name, it)| files.entry(name).or_default().push(it));
        let new = files.into_iter().filter_map(|(name, diagnostics)| {
            let (uri, version) = (documents.uri(name)?, documents.named(name).map(|it| it.version));
            Some((uri.to_string(), PublishDiagnosticsParams { uri, version, diagnostics }))
        });
        let old = std::mem::replace(&mut self.0, new.collect());
        let cleared = old.iter().filter(|(uri, _)| !self.0.contains_key(*uri)).map(|(_, old)| {
            let version = documents.at(&old.uri).map(|document| document.version);
            PublishDiagnosticsParams { uri: old.uri.clone(), version, diagnostics: Vec::new() }
        });
        let changed = self.0.iter().filter(|(uri, new)| old.get(*uri) != Some(new));
        cleared.chain(changed.map(|(_, new)| new.clone())).collect()
    }
}

/// Each diagnostic with its file's name. Notes are shown only in open files.
pub fn of_report<'a>(
    all: &'a [Diagnostic],
    documents: &Documents,
) -> Vec<(&'a str, lsp::Diagnostic)> {
    let shown = |diagnostic: &'a Diagnostic| {
        let name = &*diagnostic.location.source.path;
        let is_shown = diagnostic.severity > Severity::Note || documents.named(name).is_some();
        is_shown.then(|| Some((name, convert(diagnostic, documents)?)))?
    };
    all.iter().filter_map(shown).collect()
}

pub fn convert(diagnostic: &Diagnostic, documents: &Documents) -> Option<lsp::Diagnostic> {
    let related = |related: &Related| {
        Some(lsp::DiagnosticRelatedInformation {
            location: documents.locate(&related.location)?,
            message: with_cell(&related.location, &related.message),
        })
    };
    let mut message = with_cell(&diagnostic.location, &diagnostic.message);
    message.extend(diagnostic.help.iter().map(|help| format!("\nhelp: {help}")));
    let severity = match diagnostic.severity {
        Severity::Error => DiagnosticSeverity::Error,
        Severity::Warning => DiagnosticSeverity::Warning,
        Severity::Note => DiagnosticSeverity::Hint,
    };
    Some(lsp::Diagnostic {
        code: Some(lsp::Code::String(diagnostic.code.as_str().into())),
        related_information: Some(diagnostic.related.iter().filter_map(related).collect()),
        ..plain(documents.locate(&diagnostic.location)?.range, severity, message)
    })
}

/// An error that starts with `FILE:LINE:COLUMN: ` marks that line.
pub fn of_error(error: &str) -> Option<(&str, lsp::Diagnostic)> {
    let (place, message) = error.split_once(": ")?;
    let (name, line) = place.rsplit_once(':')?.0.rsplit_once(':')?;
    let line = line.parse::<u32>().ok()?.checked_sub(1)?;
    let [start, end] = [line, line + 1].map(|line| lsp::Position { line, character: 0 });
    Some((name, plain(lsp::Range { start, end }, DiagnosticSeverity::Error, message.into())))
}

fn plain(range: lsp::Range, severity: DiagnosticSeverity, message: String) -> lsp::Diagnostic {
    lsp::Diagnostic {
        range,
        severity: Some(severity),
        code: None,
        code_description: None,
        source: Some(SOURCE.into()),
        message: lsp::Message::String(message),
        tags: None,
        related_information: None,
        data: None,
    }
}

fn with_cell(location: &Location, message: &str) -> String {
    match &location.source.cell {
        Some(cell) => format!("{}!{}: {message}", cell.sheet, cell.name),
        None => message.to_owned(),
    }
}
