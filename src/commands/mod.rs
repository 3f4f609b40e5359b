//! One module for each command.

mod check;
mod completions;
mod explain;
mod generate;
mod infer;
mod query;
mod run;
mod suggest;
mod unit;
mod why;

use std::mem::ManuallyDrop;
use std::path::Path;

use anyhow::Result;
use unitlint_facts::Code;

use crate::cli::Command;
use crate::config::Options;
use crate::progress::Progress;
use crate::report::text::concise;
use crate::session::{Analysis, Changed, Session};
use crate::{Status, output, report, server};

pub fn run(command: Command) -> Result<Status> {
    match command {
        Command::Check(arguments) => check::run(&arguments),
        Command::Infer(arguments) => infer::run(arguments),
        Command::Suggest(arguments) => suggest::run(arguments),
        Command::Why(arguments) => why::run(arguments),
        Command::Unit(arguments) => unit::run(arguments),
        Command::Query(arguments) => query::run(arguments),
        Command::Generate(arguments) => generate::run(arguments),
        Command::Run(arguments) => run::run(arguments),
        Command::Explain(arguments) => explain::run(arguments),
        Command::Server(arguments) => server::run(arguments.options),
        Command::Completions(arguments) => completions::run(arguments),
    }
}

/// A session that is never freed: the process is about to end, which is much faster.
fn session(options: Options) -> Result<ManuallyDrop<Session>> {
    let is_off =
        std::env::var_os("UNITLINT_NO_CACHE").is_some_and(|it| !it.is_empty() && it != "0");
    let uses_cache = !options.no_cache && !is_off;
    let mut session = Session::new(Path::new("."), options)?;
    session.uses_cache = uses_cache;
    Ok(ManuallyDrop::new(session))
}

/// Analyses a program and prints what `describe` makes of it. Findings are not reported, but
/// files that were passed over are.
fn print_analysis(
    session: &mut Session,
    describe: impl FnOnce(&Analysis) -> Result<String>,
) -> Result<Status> {
    let progress = Progress::start(session);
    let step = session.step(Changed::Anything)?;
    let text = describe(step.analysis)?;
    drop(progress);
    output::print(&text)?;
    Ok(list_failures(&step.report()))
}

/// Names the files that could not be checked, for a command that prints no report.
fn list_failures(report: &report::Report) -> Status {
    let mut status = Status::Clean;
    for diagnostic in &report.diagnostics {
        if report::status(diagnostic) > Status::Findings || diagnostic.code == Code::LIMIT_EXCEEDED
        {
            output::aside(&format!("{}\n", concise(diagnostic)));
            status = status.max(report::status(diagnostic));
        }
    }
    status
}
