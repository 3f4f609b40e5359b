//! `infer`: the unit of each declaration.

use anyhow::Result;
use serde::Serialize;
use unitlint_solver::Inferred;

use crate::Status;
use crate::cli::{self, Format};
use crate::report::json;
use crate::report::terminal::{count, printable};
use crate::report::text::{BOLD, place};

#[derive(Serialize)]
struct Listing<'a> {
    schema: u32,
    declarations: Vec<Declaration<'a>>,
}

#[derive(Serialize)]
struct Declaration<'a> {
    name: &'a str,
    kind: &'static str,
    unit: Option<&'a str>,
    stated: bool,
    location: json::Location<'a>,
}

pub fn run(arguments: cli::Infer) -> Result<Status> {
    super::print_analysis(&mut *super::session(arguments.options)?, |analysis| {
        let inferred = analysis.engine.infer();
        Ok(match arguments.format {
            Format::Text => text(&inferred),
            Format::Json => json::indented(&Listing {
                schema: json::SCHEMA,
                declarations: inferred.iter().map(declaration).collect(),
            }),
        })
    })
}

fn declaration(inferred: &Inferred) -> Declaration<'_> {
    Declaration {
        name: &inferred.name,
        kind: inferred.kind.name(),
        unit: inferred.unit.as_deref(),
        stated: inferred.stated,
        location: (&inferred.location).into(),
    }
}

fn text(inferred: &[Inferred]) -> String {
    let line = |it: &Inferred| {
        let (name, unit) = (printable(&it.name), printable(it.unit.as_ref()?));
        let stated = if it.stated { " (stated)" } else { "" };
        let (place, kind) = (place(&it.location), it.kind.name());
        Some(format!("{place}: {kind} {BOLD}{name}{BOLD:#}: {unit}{stated}\n"))
    };
    let lines: Vec<_> = inferred.iter().filter_map(line).collect();
    let all = count(inferred.len(), "declaration");
    format!("{}Found the unit of {} of {all}.\n", lines.concat(), lines.len())
}
