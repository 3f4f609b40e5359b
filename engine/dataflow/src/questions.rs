//! Applies what front ends prepared: questions that rules raise, and remarks on solver findings.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use unitlint_facts::{Diagnostic, FileFacts, Id, Name, Question, Related, Severity};
use unitlint_rules::Row;

use crate::names::Files;

/// A message names this many witnesses, and counts the rest.
const MAX_NAMED: usize = 3;
const PLACEHOLDER: &str = "{name}";

/// The diagnostic of each question that has a row in `raised`.
pub(crate) fn raised(rows: &[Row], files: &Files) -> Vec<Diagnostic> {
    if rows.is_empty() {
        return Vec::new();
    }
    let mut witnesses: FxHashMap<Id, Vec<Id>> = FxHashMap::default();
    for row in rows {
        witnesses.entry(Id(row[0])).or_default().push(Id(row[1]));
    }
    files.values().flat_map(|facts| raised_in(facts, &witnesses)).collect()
}

fn raised_in(facts: &FileFacts, witnesses: &FxHashMap<Id, Vec<Id>>) -> Vec<Diagnostic> {
    let names: FxHashMap<Id, &Name> = facts.names.iter().map(|name| (name.id, name)).collect();
    let answer = |question: &Question| {
        let named = witnesses.get(&question.id)?.iter().filter_map(|id| names.get(id).copied());
        Some(word(question, named.collect()))
    };
    facts.questions.iter().filter_map(answer).collect()
}

fn word(question: &Question, mut witnesses: Vec<&Name>) -> Diagnostic {
    witnesses.sort_by_key(|name| (&name.location, &name.text));
    let shown = &witnesses[..witnesses.len().min(MAX_NAMED)];
    let mut parts: Vec<String> = shown.iter().map(|name| name.text.clone()).collect();
    if witnesses.len() > shown.len() {
        parts.push(format!("{} more", witnesses.len() - shown.len()));
    }
    let list = match parts.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
        _ => parts.concat(),
    };
    let mut diagnostic = question.diagnostic.clone();
    diagnostic.message = diagnostic.message.replace(PLACEHOLDER, &list);
    let related = shown.iter().filter_map(|name| {
        let message = question.witness.as_ref()?.replace(PLACEHOLDER, &name.text);
        Some(Related { location: name.location.clone()?, message })
    });
    diagnostic.related.splice(..0, related);
    diagnostic
}

/// Applies the remarks, which are sorted by location.
pub(crate) fn reword(diagnostics: &mut [Diagnostic], files: &Files) {
    for diagnostic in diagnostics {
        let Some(facts) = files.get(&diagnostic.location.source.path) else { continue };
        if let Ok(at) = facts.remarks.binary_search_by(|it| it.location.cmp(&diagnostic.location)) {
            let remark = &facts.remarks[at];
            diagnostic.message.clone_from(&remark.message);
            diagnostic.related.clone_from(&remark.related);
            let fix = facts.fixes.binary_search_by(|it| it.0.cmp(&remark.location));
            diagnostic.fixes.extend(fix.map(|at| facts.fixes[at].1.clone()));
            if !remark.keeps_help {
                diagnostic.label = None;
                diagnostic.help = diagnostic.factor.map(advice);
            }
        }
    }
}

/// A cell holds one formula, so only the first finding in it is kept.
pub(crate) fn one_per_cell(diagnostics: &mut Vec<Diagnostic>) {
    let mut seen = BTreeSet::new();
    diagnostics.retain(|diagnostic| {
        let source = &diagnostic.location.source;
        let cell = source.cell.as_ref().filter(|_| diagnostic.severity > Severity::Note);
        cell.is_none_or(|cell| seen.insert((source.path.clone(), cell.order)))
    });
}

fn advice(factor: f64) -> String {
    let (verb, number) = if factor < 1.0 { ("divide", 1.0 / factor) } else { ("multiply", factor) };
    format!("to make them agree, {verb} by {}", (number * 1e4).round() / 1e4)
}
