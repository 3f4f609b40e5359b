//! Workflow commands, which GitHub Actions shows as annotations.

use unitlint_facts::{Diagnostic, Severity};

use super::Report;
use super::terminal::{place, printable};
use super::text::Layout;

pub fn render(report: &Report, layout: Layout) -> String {
    let remarks = report.remarks().into_iter();
    let remarks = remarks.map(|it| format!("::notice title=unitlint::{}\n", data(&it)));
    report.diagnostics.iter().filter(|it| layout.lists(it)).map(command).chain(remarks).collect()
}

fn command(diagnostic: &Diagnostic) -> String {
    let level = match diagnostic.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "notice",
    };
    let location = &diagnostic.location;
    let title = property(&format!("unitlint ({})", diagnostic.code.as_str()));
    let mut properties = format!("title={title},file={}", property(&location.source.path));
    if location.source.cell.is_none() {
        let (start, end) = (location.start(), location.end());
        properties += &format!(",line={},endLine={}", start.line, end.line);
        // GitHub refuses columns on an annotation of several lines.
        if start.line == end.line {
            properties += &format!(",col={},endColumn={}", start.column, end.column);
        }
    }
    // The log shows only the message, so that names the place too.
    let mut lines = vec![format!("{}: {}", place(location), diagnostic.message)];
    let related = diagnostic.related.iter();
    lines.extend(related.map(|it| format!("  {}: {}", place(&it.location), it.message)));
    lines.extend(diagnostic.help.iter().map(|help| format!("  help: {help}")));
    let lines: Vec<_> = lines.iter().map(|line| data(line)).collect();
    format!("::{level} {properties}::{}\n", lines.join("%0A"))
}

fn data(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into()
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
