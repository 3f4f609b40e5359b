//! The report as one page that needs no script and nothing from elsewhere.

mod markup;
mod sheet;
mod source;

use unitlint_facts::{Diagnostic, Severity};

use self::markup::Text;
use super::Report;
use super::terminal::{count, place};
use super::text::plain_summary;

/// Findings past this many are listed without their source or grid, so that the page still opens.
const MOST_ILLUSTRATED: usize = 1_000;

/// Even markup that slipped through could neither run nor load anything.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";
const STYLE: &str = include_str!("style.css");

pub fn render(report: &Report) -> String {
    let (notes, findings): (Vec<_>, Vec<_>) =
        report.diagnostics.iter().partition(|it| it.severity == Severity::Note);
    let summary = plain_summary(report);
    let remark = |it: String| format!("<p>{}</p>", markup::prose(&it));
    let remarks: String = report.remarks().into_iter().map(remark).collect();
    let (illustrated, listed) = findings.split_at(findings.len().min(MOST_ILLUSTRATED));
    let files: Vec<_> = illustrated.chunk_by(|a, b| path(a) == path(b)).collect();
    let sections: String = files.iter().enumerate().map(|(at, it)| section(at, it)).collect();
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>unitlint: {summary}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n\
         <header><h1>unitlint</h1><p>{summary}</p>{remarks}</header>\n{}<main>\n{sections}{}{}</main>\n\
         </body>\n</html>\n",
        contents(&files),
        list("more finding", listed),
        list("note", &notes),
        summary = Text(&summary),
    )
}

fn path(diagnostic: &Diagnostic) -> &str {
    &diagnostic.location.source.path
}

fn contents(files: &[&[&Diagnostic]]) -> String {
    if files.len() < 2 {
        return String::new();
    }
    let entry = |(number, findings): (usize, &&[&Diagnostic])| {
        let (path, tally) = (Text(path(findings[0])), count(findings.len(), "finding"));
        format!("<li><a href=\"#file-{number}\">{path}</a> <small>{tally}</small></li>\n")
    };
    let entries: String = files.iter().enumerate().map(entry).collect();
    format!("<nav aria-label=\"Files\"><ul>\n{entries}</ul></nav>\n")
}

fn section(number: usize, findings: &[&Diagnostic]) -> String {
    let articles: String = findings.iter().copied().map(article).collect();
    let path = Text(path(findings[0]));
    format!("<section id=\"file-{number}\">\n<h2>{path}</h2>\n{articles}</section>\n")
}

fn article(finding: &Diagnostic) -> String {
    let picture = match &finding.location.source.cell {
        Some(cell) => sheet::illustrate(finding, cell),
        None => source::illustrate(finding),
    };
    let fixes = finding.fixes.iter().map(|fix| &fix.message);
    let help = finding.help.iter().chain(fixes).next();
    let help = help.map(|help| format!("<p class=\"help\"><b>Help</b> {}</p>\n", Text(help)));
    format!(
        "<article class=\"{}\">\n<p>{}</p>\n<h3>{}</h3>\n{picture}{}{}</article>\n",
        finding.severity.name(),
        heading(finding),
        markup::prose(&finding.message),
        chain(finding),
        help.unwrap_or_default(),
    )
}

fn heading(diagnostic: &Diagnostic) -> String {
    format!(
        "<b class=\"severity\">{}</b> <code>{}</code> <small>{}</small>",
        diagnostic.severity.name(),
        Text(diagnostic.code.as_str()),
        Text(&place(&diagnostic.location)),
    )
}

/// The steps in their order, under the numbers that mark them in the source or the grid.
fn chain(finding: &Diagnostic) -> String {
    let steps = (1..).zip(&finding.related).map(|(number, step)| {
        let (message, place) = (markup::prose(&step.message), place(&step.location));
        format!("<li>{} {message} <small>{}</small></li>\n", markup::step(number), Text(&place))
    });
    let steps: String = steps.collect();
    if steps.is_empty() { steps } else { format!("<ol>\n{steps}</ol>\n") }
}

/// One line each, folded away.
fn list(noun: &str, diagnostics: &[&Diagnostic]) -> String {
    if diagnostics.is_empty() {
        return String::new();
    }
    let item = |it: &&Diagnostic| {
        let (severity, message) = (it.severity.name(), markup::prose(&it.message));
        format!("<li class=\"{severity}\">{} {message}</li>\n", heading(it))
    };
    let items: String = diagnostics.iter().map(item).collect();
    let title = count(diagnostics.len(), noun);
    format!("<details><summary>{title}</summary><ul>\n{items}</ul></details>\n")
}
