//! `suggest`: the declarations that are most worth annotating.

use anyhow::Result;
use serde::Serialize;
use unitlint_facts::{Coverage, Kind};
use unitlint_hints::Vocabulary;
use unitlint_solver::{NameSense, Suggestion, Suggestions};

use crate::Status;
use crate::cli::{self, Format};
use crate::report::json;
use crate::report::terminal::{count, place, printable};
use crate::report::text::BOLD;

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
    #[serde(skip_serializing_if = "Option::is_none")]
    configure_in: Option<&'static str>,
}

pub fn run(arguments: cli::Suggest) -> Result<Status> {
    super::print_analysis(&mut *super::session(arguments.options)?, |analysis| {
        let found = analysis.engine.suggest(&|name| sense(name, &analysis.config.vocabulary));
        Ok(match arguments.format {
            Format::Text if found.declarations.is_empty() => nothing(analysis.engine.coverage()),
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

fn sense(name: &str, vocabulary: &Vocabulary) -> NameSense {
    if vocabulary.is_handle(name) {
        NameSense::Handle
    } else if vocabulary.is_measure(name) {
        NameSense::Quantity
    } else {
        NameSense::Neither
    }
}

fn entry(suggestion: &Suggestion) -> Entry<'_> {
    Entry {
        name: &suggestion.name,
        kind: suggestion.kind.name(),
        fixes: suggestion.fixes,
        checks: suggestion.checks,
        location: (&suggestion.location).into(),
        configure_in: table(suggestion),
    }
}

/// The table of `unitlint.toml` that takes the unit, if no comment can give it.
fn table(suggestion: &Suggestion) -> Option<&'static str> {
    let table =
        if suggestion.kind == Kind::Variable { "hints.variables" } else { "hints.functions" };
    suggestion.is_external.then_some(table)
}

/// `check` points here where coverage is low, so an empty list must not read as "all is checked".
fn nothing(Coverage { sites, checked }: Coverage) -> String {
    match sites - checked {
        0 => "No annotation is needed.\n".into(),
        _ => format!(
            "No annotation is needed. Units were known at {checked} of {}; the others only pass a unit \
             on, or rest on local variables, generic functions, indices or bits.\n",
            count(sites, "site")
        ),
    }
}

fn text(found: &Suggestions, limit: usize) -> String {
    let line = |it: &Suggestion| {
        let (place, kind, name) = (place(&it.location), it.kind.name(), printable(&it.name));
        let (fixes, checks) = (count(it.fixes, "unit"), count(it.checks, "check"));
        let home = table(it).map(|it| format!("; give its unit under [{it}] in unitlint.toml"));
        let home = home.unwrap_or_default();
        format!("{place}: {kind} {BOLD}{name}{BOLD:#} fixes {fixes} and adds {checks}{home}\n")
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
