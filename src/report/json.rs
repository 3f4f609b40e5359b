//! The JSON report. These types are the wire format.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use serde::Serialize;
use unitlint_facts as facts;

use super::terminal::is_unprintable;

pub const SCHEMA: u32 = 1;

#[derive(Serialize)]
pub struct Report<'a> {
    schema: u32,
    diagnostics: Vec<Diagnostic<'a>>,
    summary: Summary,
    coverage: Coverage,
    #[serde(skip_serializing_if = "Option::is_none")]
    compile_commands: Option<CompileCommands<'a>>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    unread_sources: &'a BTreeMap<&'static str, usize>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    stale_baseline_entries: &'a [super::Fingerprint],
}

#[derive(Serialize)]
pub struct Coverage {
    sites: usize,
    checked: usize,
}

#[derive(Serialize)]
struct CompileCommands<'a> {
    file: &'a str,
    files: usize,
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    unread_response_files: &'a BTreeSet<String>,
}

#[derive(Serialize)]
pub struct Diagnostic<'a> {
    code: &'a str,
    severity: &'static str,
    message: &'a str,
    location: Location<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    factor: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    confidence: Option<f64>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    reasons: &'a [facts::Reason],
    #[serde(skip_serializing_if = "Option::is_none")]
    help: Option<&'a str>,
    related: Vec<Related<'a>>,
    fixes: Vec<Fix<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    no_fix: Option<&'a str>,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Location<'a> {
    Text { file: &'a str, line: u32, column: u32, end_line: u32, end_column: u32 },
    Cell { file: &'a str, sheet: &'a str, cell: &'a str },
}

#[derive(Serialize)]
pub struct Related<'a> {
    location: Location<'a>,
    message: &'a str,
}

#[derive(Serialize)]
struct Fix<'a> {
    message: &'a str,
    edits: Vec<Edit<'a>>,
}

#[derive(Serialize)]
struct Edit<'a> {
    location: Location<'a>,
    text: &'a str,
}

#[derive(Serialize)]
struct Summary {
    files: usize,
    functions: usize,
    functions_skipped: usize,
    formulas: usize,
    formulas_skipped: usize,
}

impl<'a> From<&'a super::Report> for Report<'a> {
    fn from(report: &'a super::Report) -> Self {
        let facts::Counts { functions, functions_skipped, formulas, formulas_skipped } =
            report.counts;
        let files = report.files;
        Report {
            schema: SCHEMA,
            diagnostics: report.diagnostics.iter().map(Diagnostic::from).collect(),
            summary: Summary { files, functions, functions_skipped, formulas, formulas_skipped },
            coverage: report.coverage.into(),
            compile_commands: (report.database.as_ref()).map(|it| CompileCommands {
                file: &it.file,
                files: it.files,
                unread_response_files: &it.unread_response_files,
            }),
            unread_sources: &report.unread_sources,
            stale_baseline_entries: &report.stale_entries,
        }
    }
}

impl From<facts::Coverage> for Coverage {
    fn from(facts::Coverage { sites, checked }: facts::Coverage) -> Self {
        Coverage { sites, checked }
    }
}

pub fn related(all: &[facts::Related]) -> Vec<Related<'_>> {
    all.iter().map(|it| Related { location: (&it.location).into(), message: &it.message }).collect()
}

impl<'a> From<&'a facts::Diagnostic> for Diagnostic<'a> {
    fn from(diagnostic: &'a facts::Diagnostic) -> Self {
        let edit = |it: &'a facts::Edit| Edit { location: (&it.location).into(), text: &it.text };
        let fix = |it: &'a facts::Fix| Fix {
            message: &it.message,
            edits: it.edits.iter().map(edit).collect(),
        };
        Diagnostic {
            code: diagnostic.code.as_str(),
            severity: diagnostic.severity.name(),
            message: &diagnostic.message,
            location: (&diagnostic.location).into(),
            // What needs no weighing, such as a unit that cannot be read, is certain.
            confidence: (diagnostic.confidence)
                .or((diagnostic.severity > facts::Severity::Note).then_some(1.0)),
            reasons: &diagnostic.reasons,
            factor: diagnostic.factor,
            help: diagnostic.help.as_deref(),
            related: related(&diagnostic.related),
            fixes: diagnostic.fixes.iter().map(fix).collect(),
            no_fix: diagnostic.no_fix.as_deref(),
        }
    }
}

impl<'a> From<&'a facts::Location> for Location<'a> {
    fn from(location: &'a facts::Location) -> Self {
        let file = &location.source.path;
        if let Some(cell) = &location.source.cell {
            return Location::Cell { file, sheet: &cell.sheet, cell: &cell.name };
        }
        let (start, end) = (location.start(), location.end());
        Location::Text {
            file,
            line: start.line,
            column: start.column,
            end_line: end.line,
            end_column: end.column,
        }
    }
}

/// A value as indented JSON, with a final line end.
pub fn indented(value: &impl Serialize) -> String {
    finish(serde_json::to_string_pretty(value))
}

/// A value as one line of JSON.
pub fn line(value: &impl Serialize) -> String {
    finish(serde_json::to_string(value))
}

/// Escapes the unprintable characters that JSON allows raw. They can only be inside strings.
fn finish(json: serde_json::Result<String>) -> String {
    let json = json.expect("the wire types have only string keys");
    if json.is_ascii() && !json.contains('\x7f') {
        return json + "\n";
    }
    let mut escaped = String::with_capacity(json.len() + 1);
    for character in json.chars() {
        if character != '\n' && is_unprintable(character) {
            _ = write!(escaped, "\\u{:04x}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    escaped + "\n"
}
