//! `suggest`: the declarations that are most worth annotating.

use anyhow::Result;
use serde::Serialize;
use unitlint_solver::{Suggestion, Suggestions};

use crate::Status;
use crate::cli::{self, Format};
use crate::report::json;
use crate::report::terminal::{count, printable};
use crate::report::text::{BOLD, place};

/// How many suggestions the text lists, unless the user says otherwise.
const USUAL_LIMIT: usize = 20;

#[derive(Serialize)]
struct Listing<'a> {
    schema: u32,
    /// How many units are unknown.
    unknown: usize,
    /// How many annotations would fix them all.
    needed: usize,
    suggestions: Vec<Entry<'a>>,
}

#[derive(Serialize)]
struct Entry<'a> {
    name: &'a str,
    kind: &'static str,
    fixes: usize,
    checks: usize,
    location: json::Location<'a>,
}

pub fn run(arguments: cli::Suggest) -> Result<Status> {
    super::print_analysis(&mut *super::session(arguments.options)?, |analysis| {
        let found = analysis.engine.suggest(&|name| analysis.config.vocabulary.is_handle(name));
        Ok(match arguments.format {
            Format::Text => text(&found, arguments.limit.unwrap_or(USUAL_LIMIT)),
            Format::Json => {
                let listed = found.declarations.iter().take(arguments.limit.unwrap_or(usize::MAX));
                json::indented(&Listing {
                    schema: json::SCHEMA,
                    unknown: found.unknown,
                    needed: found.declarations.len(),
                    suggestions: listed.map(entry).collect(),
                })
            }
        })
    })
}

fn entry(suggestion: &Suggestion) -> Entry<'_> {
    Entry {
        name: &suggestion.name,
        kind: suggestion.kind.name(),
        fixes: suggestion.fixes,
        checks: suggestion.checks,
        location: (&suggestion.location).into(),
    }
}

fn text(found: &Suggestions, limit: usize) -> String {
    if found.declarations.is_empty() {
        return "No annotation is needed.\n".into();
    }
    let line = |it: &Suggestion| {
        let (place, kind, name) = (place(&it.location), it.kind.name(), printable(&it.name));
        let (fixes, checks) = (count(it.fixes, "unit"), count(it.checks, "check"));
        format!("{place}: {kind} {BOLD}{name}{BOLD:#} fixes {fixes} and adds {checks}\n")
    };
    let (listed, rest) = found.declarations.split_at(limit.min(found.declarations.len()));
    let mut text: String = listed.iter().map(line).collect();
    let needed = count(found.declarations.len(), "annotation");
    text += &format!("{needed} would fix the {}.", count(found.unknown, "unknown unit"));
    if !rest.is_empty() {
        let fixed: usize = listed.iter().map(|suggestion| suggestion.fixes).sum();
        let checks = count(listed.iter().map(|suggestion| suggestion.checks).sum(), "check");
        text += &format!(" Those above fix {fixed} and add {checks}; --limit lists more.");
    }
    text + "\n"
}
