//! The reports that people read. They are always styled; the output strips that if it must.

use anstream::adapter::strip_str;
use anstyle::{AnsiColor, Style};
use unitlint_facts::{Code, Coverage, Diagnostic, Severity};

use super::terminal::{count, place, printable};
use super::{Report, full};

pub const BOLD: Style = Style::new().bold();
pub const RED: Style = AnsiColor::BrightRed.on_default().bold();
pub const YELLOW: Style = AnsiColor::Yellow.on_default().bold();
pub const GREEN: Style = AnsiColor::BrightGreen.on_default().bold();

/// Below this share of checked sites, the summary points to `suggest`.
const LOW_PERCENTAGE: usize = 50;

/// How diagnostics are written as text.
#[derive(Clone, Copy)]
pub struct Layout {
    /// One line each, with no source.
    pub concise: bool,
    pub list_notes: bool,
}

impl Layout {
    pub fn report(self, report: &Report) -> String {
        let remarks: String = report.remarks().into_iter().map(|it| it + "\n").collect();
        format!("{}{remarks}{}\n", self.list(&report.diagnostics), self.summary(report))
    }

    pub fn list<'a>(self, diagnostics: impl IntoIterator<Item = &'a Diagnostic>) -> String {
        let render = |it| if self.concise { concise(it) + "\n" } else { full::render(it) + "\n\n" };
        diagnostics.into_iter().filter(|it| self.lists(it)).map(render).collect()
    }

    pub fn lists(self, diagnostic: &Diagnostic) -> bool {
        self.list_notes
            || diagnostic.severity > Severity::Note
            || diagnostic.code == Code::LIMIT_EXCEEDED
    }

    /// "Found 1 error and 2 warnings in 3 files (40 functions)."
    pub fn summary(self, report: &Report) -> String {
        let tally = |severity: Severity| {
            let number = report.diagnostics.iter().filter(|it| it.severity == severity).count();
            (number > 0).then(|| count(number, severity.name()))
        };
        let findings: Vec<_> =
            [Severity::Error, Severity::Warning].map(tally).into_iter().flatten().collect();
        let verdict = if findings.is_empty() {
            format!("{GREEN}No findings{GREEN:#}")
        } else {
            format!("{BOLD}Found {}{BOLD:#}", findings.join(" and "))
        };
        let notes = match tally(Severity::Note) {
            Some(notes) if self.list_notes => format!(" {notes}."),
            Some(notes) => format!(" {notes}, listed with -v."),
            None => String::new(),
        };
        let known = match report.in_baseline {
            0 => String::new(),
            known => format!(" {known} in the baseline."),
        };
        let (files, parts, coverage) =
            (count(report.files, "file"), parts(report), coverage(report));
        format!("{verdict} in {files}{parts}.{known}{notes}{coverage}")
    }
}

/// The summary with no styles, for a report that lists every note.
pub fn plain_summary(report: &Report) -> String {
    strip_str(&Layout { concise: true, list_notes: true }.summary(report)).to_string()
}

/// " Units were known at 30 of 40 sites (75%)."
fn coverage(report: &Report) -> String {
    let Coverage { sites, checked } = report.coverage;
    let Some(percentage) = (100 * checked).checked_div(sites) else { return String::new() };
    let advice = match percentage < LOW_PERCENTAGE && report.counts.functions > 0 {
        true => "; `unitlint suggest` says what to annotate",
        false => "",
    };
    format!(" Units were known at {checked} of {} ({percentage}%){advice}.", count(sites, "site"))
}

/// " (40 functions, 1 skipped)"
fn parts(report: &Report) -> String {
    let counts = report.counts;
    let mut parts = Vec::new();
    for (noun, analysed, skipped) in [
        ("function", counts.functions, counts.functions_skipped),
        ("formula", counts.formulas, counts.formulas_skipped),
    ] {
        parts.extend((analysed + skipped > 0).then(|| count(analysed, noun)));
        parts.extend((skipped > 0).then(|| format!("{skipped} skipped")));
    }
    if parts.is_empty() { String::new() } else { format!(" ({})", parts.join(", ")) }
}

pub fn concise(diagnostic: &Diagnostic) -> String {
    let style = match diagnostic.severity {
        Severity::Error => RED,
        Severity::Warning => YELLOW,
        Severity::Note => GREEN,
    };
    format!(
        "{BOLD}{}{BOLD:#}: {style}{}[{}]{style:#}: {}",
        place(&diagnostic.location),
        diagnostic.severity.name(),
        printable(diagnostic.code.as_str()),
        printable(&diagnostic.message),
    )
}
