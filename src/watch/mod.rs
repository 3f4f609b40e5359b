//! `check --watch`: a step of the session for each batch of file events.

mod changes;
mod events;

use std::io::{self, IsTerminal};
use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::{Result, anyhow};

use self::events::{Batch, Events};
use crate::cli::{Check, ReportFormat};
use crate::commands::Progress;
use crate::output::{self, Pipe};
use crate::report::Report;
use crate::session::{Changed, Session};

pub fn run(session: &mut Session, arguments: &Check) -> Result<()> {
    let progress = Progress::start(session);
    let bar = session.progress.clone();
    let mut events = Events::new(move || bar.finish_and_clear())?;
    // A watch that cannot start is a usage error. Later errors last only until they are mended.
    let first = session.check()?;
    drop(progress);
    let mut printer = Printer { arguments, shown: None, error: None };
    let mut pipe = printer.show(first)?;
    let mut watched_version = None;
    while pipe == Pipe::Open {
        let version = Some(session.folders_version());
        let has_new_folders = version != watched_version && events.watch(session.folders());
        watched_version = version;
        // A folder may have changed between being read and being watched.
        let batch = if has_new_folders {
            Batch::Everything
        } else {
            events.next(|path| session.depends_on(path))
        };
        let outcome = match &batch {
            Batch::Paths(paths) => step(session, Changed::Paths(paths)),
            Batch::Everything => step(session, Changed::Anything),
            Batch::Interrupted => break,
        };
        match outcome {
            Ok(Some(report)) => pipe = printer.show(report)?,
            Ok(None) => {}
            Err(error) => printer.complain(&error, has_new_folders),
        }
    }
    Ok(())
}

/// The new report, unless nothing changed.
fn step(session: &mut Session, changed: Changed) -> Result<Option<Report>> {
    let step = || session.step(changed).map(|step| (!step.was_idle).then(|| step.report()));
    catch_unwind(AssertUnwindSafe(step))
        .unwrap_or_else(|_| Err(anyhow!("unitlint failed, and will start afresh on the next save")))
}

struct Printer<'a> {
    arguments: &'a Check,
    shown: Option<Report>,
    /// The error that was printed after that report.
    error: Option<String>,
}

impl Printer<'_> {
    fn show(&mut self, report: Report) -> Result<Pipe> {
        let arguments = self.arguments;
        let layout = arguments.layout();
        let news = || changes::describe(self.shown.as_ref(), &report, layout);
        let file = arguments.output.as_deref();
        let is_news = file.is_none() && arguments.format != ReportFormat::Json;
        let text = match arguments.format {
            _ if is_news => news(),
            ReportFormat::Json => report.to_json(),
            _ => layout.report(&report),
        };
        let pipe = output::write(file, &text)?;
        if !is_news && io::stderr().is_terminal() {
            output::aside(&changes::status(self.shown.as_ref(), &report, layout));
        }
        if arguments.timings {
            output::aside(&report.timings.to_string());
        }
        (self.shown, self.error) = (Some(report), None);
        Ok(pipe)
    }

    /// An error is repeated after each save, but not after a step that the user did not cause.
    fn complain(&mut self, error: &anyhow::Error, unprompted: bool) {
        let text = Some(format!("{error:#}"));
        if !unprompted || text != self.error {
            output::error(error);
        }
        self.error = text;
    }
}
