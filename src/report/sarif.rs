//! The report as SARIF 2.1.0.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use unitlint_facts::{Diagnostic, Edit, Fix, Id, Location, Severity};

use super::Fingerprint;
use super::Report;
use super::text::Layout;
use crate::{Status, codes};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// GitHub refuses a run with more.
const MAX_RESULTS: usize = 25_000;
/// GitHub refuses a longer description.
const LONGEST_DESCRIPTION: usize = 1024;

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub fn log(report: &Report, layout: Layout) -> Value {
    let mut listed: Vec<_> = report.diagnostics.iter().filter(|it| layout.lists(it)).collect();
    let notice = |text: String| json!({"level": "note", "message": message(&text)});
    let mut notices = Vec::from_iter(report.remarks().into_iter().map(notice));
    if listed.len() > MAX_RESULTS {
        let text =
            format!("Only the gravest {MAX_RESULTS} of {} results are listed.", listed.len());
        notices.push(json!({"level": "warning", "message": message(&text)}));
        listed.sort_by_key(|it| Reverse(it.severity));
        listed.truncate(MAX_RESULTS);
    }
    let codes = Vec::from_iter(listed.iter().map(|it| it.code.as_str()).collect::<BTreeSet<_>>());
    let mut repeats = FxHashMap::default();
    let results = listed.iter().map(|it| {
        let mut result = result(it, codes.partition_point(|&code| code < it.code.as_str()));
        let hash = Id::of(&Fingerprint::new(it.location.source.path.to_string(), it).key()).0;
        let number = repeats.entry(hash).and_modify(|number| *number += 1).or_insert(1);
        result["partialFingerprints"] = json!({"unitlint/v1": format!("{hash:016x}:{number}")});
        result
    });
    let mut invocation = json!({"executionSuccessful": report.status() <= Status::Findings});
    if !notices.is_empty() {
        invocation["toolExecutionNotifications"] = notices.into();
    }
    json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {
                "name": "unitlint",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": Vec::from_iter(codes.iter().copied().map(rule)),
            }},
            "invocations": [invocation],
            "properties": {"coverage": super::json::Coverage::from(report.coverage)},
            "columnKind": "unicodeCodePoints",
            "results": Vec::from_iter(results),
        }],
    })
}

/// A code that a user's rule raises has no page in the manual.
fn rule(code: &str) -> Value {
    let own = format!("`{code}` is raised by one of the project's own rule files.");
    let page = codes::sections().find(|(name, _)| *name == code).map_or(&*own, |(_, page)| page);
    let prose = page.split("```").next().unwrap_or(page).split_whitespace();
    let prose: String = Vec::from_iter(prose).join(" ").chars().take(LONGEST_DESCRIPTION).collect();
    json!({
        "id": code,
        "shortDescription": {"text": page.lines().next()},
        "fullDescription": {"text": prose},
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

/// Viewers would read `table[i](x)` as a link, and `{0}` as a placeholder.
fn message(text: &str) -> Value {
    json!({"text": text.replace("](", "\\](").replace('{', "{{").replace('}', "}}")})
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

#[cfg(test)]
mod tests {
    use unitlint_facts::{Code, Source};

    use super::*;

    #[test]
    fn braces_are_doubled_so_that_none_is_a_placeholder() {
        assert_eq!(message("`{0}` is in m")["text"], "`{{0}}` is in m");
    }

    #[test]
    fn past_the_most_results_the_gravest_are_kept() {
        let location = Location { source: Source::new("a.c", "x"), range: 0..1 };
        let finding =
            |severity| Diagnostic::new(Code::SCALE_MISMATCH, severity, location.clone(), "m");
        let mut diagnostics = vec![finding(Severity::Warning); MAX_RESULTS];
        diagnostics.push(finding(Severity::Error));
        let layout = Layout { concise: true, list_notes: false };
        let run = log(&Report { diagnostics, ..Report::default() }, layout)["runs"][0].take();
        assert_eq!(run["results"].as_array().unwrap().len(), MAX_RESULTS);
        assert_eq!(run["results"][0]["level"], "error");
        assert!(run["invocations"].to_string().contains("25000 of 25001"));
    }
}
