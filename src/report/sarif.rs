//! The report as SARIF 2.1.0.

use std::collections::BTreeSet;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use unitlint_facts::{Diagnostic, Edit, Fix, Location, Severity};

use super::Report;
use super::text::Layout;
use crate::{Status, codes};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub fn log(report: &Report, layout: Layout) -> Value {
    let listed = || report.diagnostics.iter().filter(|it| layout.lists(it));
    let codes = Vec::from_iter(listed().map(|it| it.code.as_str()).collect::<BTreeSet<_>>());
    let results =
        listed().map(|it| result(it, codes.partition_point(|&code| code < it.code.as_str())));
    json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {
                "name": "unitlint",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": Vec::from_iter(codes.iter().copied().map(rule)),
            }},
            "invocations": [{"executionSuccessful": report.status() <= Status::Findings}],
            "columnKind": "unicodeCodePoints",
            "results": Vec::from_iter(results),
        }],
    })
}

/// A code that a user's rule raises has no page in the manual.
fn rule(code: &str) -> Value {
    let Some((_, page)) = codes::sections().find(|(name, _)| *name == code) else {
        return json!({"id": code});
    };
    json!({
        "id": code,
        "shortDescription": {"text": page.lines().next()},
        "help": {"text": page, "markdown": page},
    })
}

fn result(diagnostic: &Diagnostic, rule_index: usize) -> Value {
    let help = diagnostic.help.iter().map(|help| format!("\nhelp: {help}"));
    let mut result = json!({
        "ruleId": diagnostic.code.as_str(),
        "ruleIndex": rule_index,
        "level": match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        },
        "message": message(&(diagnostic.message.clone() + &String::from_iter(help))),
        "locations": [location(&diagnostic.location)],
    });
    if !diagnostic.related.is_empty() {
        result["codeFlows"] = json!([{"threadFlows": [{"locations": chain(diagnostic)}]}]);
    }
    if !diagnostic.fixes.is_empty() {
        result["fixes"] = diagnostic.fixes.iter().map(|it| fix(it, &diagnostic.location)).collect();
    }
    if let Some(factor) = diagnostic.factor {
        result["properties"] = json!({"factor": factor});
    }
    result
}

/// The steps from the evidence to the conflict, which comes last.
fn chain(diagnostic: &Diagnostic) -> Value {
    let steps = diagnostic.related.iter().map(|it| (&it.location, &it.message));
    let step = |(place, text): (&Location, &String)| {
        let mut location = location(place);
        location["message"] = message(text);
        json!({"location": location})
    };
    steps.chain([(&diagnostic.location, &diagnostic.message)]).map(step).collect()
}

/// Viewers would read `table[i](x)` as a link.
fn message(text: &str) -> Value {
    json!({"text": text.replace("](", "\\](")})
}

fn location(location: &Location) -> Value {
    let mut place = json!({
        "physicalLocation": {"artifactLocation": artifact(location), "region": region(location)},
    });
    if let Some(cell) = &location.source.cell {
        let full_name = format!("{}!{}", cell.sheet, cell.name);
        place["logicalLocations"] =
            json!([{"name": cell.name, "fullyQualifiedName": full_name, "kind": "element"}]);
    }
    place
}

fn artifact(location: &Location) -> Value {
    json!({"uri": utf8_percent_encode(&location.source.path, ESCAPED).to_string()})
}

/// A workbook has no lines, but code scanning refuses a result that names none.
fn region(location: &Location) -> Value {
    if location.source.cell.is_some() {
        return json!({"startLine": 1});
    }
    let (start, end) = (location.start(), location.end());
    json!({
        "startLine": start.line,
        "startColumn": start.column,
        "endLine": end.line,
        "endColumn": end.column,
    })
}

fn fix(fix: &Fix, place: &Location) -> Value {
    let replacement = |edit: &Edit| json!({"deletedRegion": region(&edit.location), "insertedContent": {"text": edit.text}});
    json!({
        "description": message(&fix.message),
        "artifactChanges": [{
            "artifactLocation": artifact(place),
            "replacements": Value::from_iter(fix.edits.iter().map(replacement)),
        }],
    })
}
