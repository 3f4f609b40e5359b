//! `why`: what is known at one place, and what became of each conflict there.

mod show;

use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use unitlint_dataflow::{Engine, Weighed};
use unitlint_facts::{Diagnostic, Severity};
use unitlint_solver::Inferred;

use crate::cli::{self, Format, Place};
use crate::report::{Report, terminal};
use crate::session::{Changed, look_up};
use crate::{Status, output};

struct Account<'a> {
    values: Vec<Inferred>,
    conflicts: Vec<(Weighed, Outcome<'a>)>,
    /// What the report says of the place, apart from the conflicts.
    others: Vec<&'a Diagnostic>,
}

enum Outcome<'a> {
    Reported,
    /// It has the cause of this finding.
    Merged(&'a Diagnostic),
    /// Its confidence is below this one.
    Doubtful(f64),
    /// By a comment, by the configuration, or because its file is excluded.
    Silenced,
}

pub fn run(arguments: cli::Why) -> Result<Status> {
    let mut session = super::session(arguments.options)?;
    session.infers = true;
    let place = Place { file: session.name_of(&arguments.place.file), ..arguments.place };
    let progress = super::Progress::start(&session);
    let step = session.step(Changed::Anything)?;
    let (engine, report) = (&step.analysis.engine, step.report());
    drop(progress);
    ensure!(
        engine.files().get(place.file.as_str()).is_some_and(|facts| !facts.is_context),
        "`{}` is not among the files that are checked; name it, or its folder, after the place",
        place.file
    );
    let conflicts: Vec<_> = (engine.conflicts(|location| place.holds(location)).into_iter())
        .map(|it| {
            let outcome = outcome(&it.diagnostic, &report, engine.min_confidence());
            (it, outcome)
        })
        .collect();
    let is_conflict = |it: &Diagnostic| {
        it.confidence.is_some() && conflicts.iter().any(|c| c.0.diagnostic.location == it.location)
    };
    let others = report.diagnostics.iter();
    let others = others.filter(|it| place.holds(&it.location) && !is_conflict(it)).collect();
    let account = Account { values: values(engine, &place)?, conflicts, others };
    output::print(&match arguments.format {
        Format::Text => account.text(),
        Format::Json => account.json(),
    })?;
    Ok(super::list_failures(&report))
}

fn values(engine: &Engine, place: &Place) -> Result<Vec<Inferred>> {
    let Some(source) = engine.files()[place.file.as_str()].sources.first() else {
        return Ok(Vec::new());
    };
    let mut values: Vec<Inferred> = match place.words(source)? {
        Some(words) => words.iter().flat_map(|word| look_up(engine, word)).collect(),
        None => engine.infer_range(&place.file, 0..u32::MAX),
    };
    if place.is_cell() {
        values.retain(|value| place.holds(&value.location));
    }
    let mut seen = BTreeSet::new();
    values.retain(|it| {
        seen.insert((terminal::place(&it.location), it.name.clone(), it.unit.clone()))
    });
    Ok(values)
}

fn outcome<'a>(conflict: &Diagnostic, report: &'a Report, least: f64) -> Outcome<'a> {
    if conflict.confidence.is_some_and(|confidence| confidence < least) {
        return Outcome::Doubtful(least);
    }
    let findings = || report.diagnostics.iter().filter(|it| it.severity > Severity::Note);
    let own = &conflict.location;
    let lists = |it: &&Diagnostic| it.related.iter().any(|related| related.location == *own);
    if findings().any(|it| it.location == *own) {
        return Outcome::Reported;
    }
    let speaker =
        findings().find(|it| it.location.overlaps(own)).or_else(|| findings().find(lists));
    speaker.map_or(Outcome::Silenced, Outcome::Merged)
}
