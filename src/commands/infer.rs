//! `infer`: the unit of each declaration.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use serde::Serialize;
use unitlint_solver::Inferred;

use crate::Status;
use crate::cli::{self, Format};
use crate::config::Level;
use crate::edits::{Annotations, Draft};
use crate::progress::Progress;
use crate::report::json;
use crate::report::terminal::{count, place, printable};
use crate::report::text::BOLD;
use crate::session::{Changed, Session};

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
    #[serde(flatten)]
    details: BTreeMap<&'a str, &'a str>,
}

pub fn run(arguments: cli::Infer) -> Result<Status> {
    let mut session = super::session(arguments.options)?;
    session.infers = true;
    if arguments.write || arguments.diff {
        return annotate(&mut session, arguments.diff);
    }
    super::print_analysis(&mut session, |analysis| {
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

fn annotate(session: &mut Session, only_shows: bool) -> Result<Status> {
    let progress = Progress::start(session);
    let step = session.step(Changed::Anything)?;
    ensure!(
        step.analysis.config.level == Level::Unit,
        "at the level `dimension` scales are unknown, so no unit can be written; pass --level unit"
    );
    let report = step.report();
    let draft = Draft::make(session, Annotations::default())?;
    drop(progress);
    let status = match only_shows {
        true => draft.print_diff("Would annotate", "declaration")?,
        false => draft.save("Annotated", "declaration"),
    };
    Ok(status.max(super::list_failures(&report)))
}

fn declaration(inferred: &Inferred) -> Declaration<'_> {
    Declaration {
        name: &inferred.name,
        kind: inferred.kind.name(),
        unit: inferred.unit.as_deref(),
        stated: inferred.stated,
        location: (&inferred.location).into(),
        details: inferred.details.iter().map(|(key, text)| (&**key, &**text)).collect(),
    }
}

fn text(inferred: &[Inferred]) -> String {
    let line = |it: &Inferred| {
        let unit = it.unit.as_deref().or((!it.details.is_empty()).then_some("?"))?;
        let (name, unit) = (printable(&it.name), printable(unit));
        let stated = if it.stated { " (stated)" } else { "" };
        let (place, kind) = (place(&it.location), it.kind.name());
        let detail = |(key, text): &(String, String)| format!("; {key}: {}", printable(text));
        let details: String = it.details.iter().map(detail).collect();
        Some(format!("{place}: {kind} {BOLD}{name}{BOLD:#}: {unit}{stated}{details}\n"))
    };
    let lines: Vec<_> = inferred.iter().filter_map(line).collect();
    let all = count(inferred.len(), "declaration");
    format!(
        "{}Found the unit of {} of {all}.\n",
        lines.concat(),
        inferred.iter().filter(|it| it.is_concrete).count()
    )
}
