//! `check --watch`: a step of the session for each batch of file events.

mod changes;
mod events;

use std::io::{self, IsTerminal};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use anyhow::{Result, anyhow};

use self::events::{Batch, Events};
use crate::baseline::Baseline;
use crate::cli::{Check, ReportFormat};
use crate::output::{self, Pipe};
use crate::progress::Progress;
use crate::report::Report;
use crate::session::{Changed, Session};

pub fn run(session: &mut Session, arguments: &Check, baseline: Option<Baseline>) -> Result<()> {
    // Only with every header parsed can it tell which files an edit to one leaves alone.
    session.uses_cache = false;
    let progress = Progress::start(session);
    let bar = session.progress.clone();
    let mut events = Events::new(arguments.poll, move || bar.finish_and_clear())?;
    // A watch that cannot start is a usage error. Later errors last only until they are mended.
    let first = session.check()?;
    drop(progress);
    let baseline_path = baseline.as_ref().map(|baseline| baseline.path().to_owned());
    let is_baseline = |path: &Path| baseline_path.as_deref() == Some(path);
    let folders = |session: &Session| {
        let mut folders = session.folders();
        folders.extend(baseline_path.iter().filter_map(|path| Some(path.parent()?.into())));
        folders
    };
    let mut printer = Printer { arguments, baseline, shown: None, error: None };
    let mut pipe = printer.show(first, session)?;
    let (mut watched_version, mut baseline_error) = (None, None);
    while pipe == Pipe::Open {
        let version = Some(session.folders_version());
        let has_new_folders = version != watched_version && events.watch(folders(session));
        watched_version = version;
        // A folder may have changed between being read and being watched.
        let batch = if has_new_folders {
            Batch::Everything
        } else {
            events.next(|path| is_baseline(path) || session.depends_on(path))
        };
        let changed = match &batch {
            Batch::Paths(paths) => Changed::Paths(paths),
            Batch::Everything => Changed::Anything,
            Batch::Interrupted => break,
        };
        let reread = printer.baseline.as_mut().map_or(Ok(false), Baseline::refresh);
        // With a broken baseline the last good one stays, and the step must still see the change.
        let error = reread.as_ref().err().map(|error| format!("{error:#}"));
        let is_repeated = std::mem::replace(&mut baseline_error, error) == baseline_error;
        let is_forced = reread.unwrap_or_else(|error| {
            if !(arguments.poll && is_repeated) {
                output::error(&error);
            }
            false
        });
        match step(session, changed, is_forced) {
            Ok(Some(report)) => pipe = printer.show(report, session)?,
            Ok(None) => {}
            Err(error) => printer.complain(&error, has_new_folders || arguments.poll),
        }
    }
    Ok(())
}

/// The new report, unless nothing changed and none is forced.
fn step(session: &mut Session, changed: Changed, is_forced: bool) -> Result<Option<Report>> {
    let step =
        || session.step(changed).map(|step| (is_forced || !step.was_idle).then(|| step.report()));
    catch_unwind(AssertUnwindSafe(step))
        .unwrap_or_else(|_| Err(anyhow!("unitlint failed, and will start afresh on the next save")))
}

struct Printer<'a> {
    arguments: &'a Check,
    baseline: Option<Baseline>,
    shown: Option<Report>,
    /// The error that was printed after that report.
    error: Option<String>,
}

impl Printer<'_> {
    fn show(&mut self, mut report: Report, session: &Session) -> Result<Pipe> {
        self.baseline.as_ref().inspect(|baseline| baseline.subtract(&mut report));
        if self.arguments.shows_fixes() {
            session.add_fixes(&mut report.diagnostics);
        }
        let arguments = self.arguments;
        let layout = arguments.layout();
        let news = || changes::describe(self.shown.as_ref(), &report, layout);
        let file = arguments.output.as_deref();
        let is_text = matches!(arguments.format, ReportFormat::Full | ReportFormat::Concise);
        let is_news = file.is_none() && is_text;
        let pipe = if is_news { output::print(&news())? } else { arguments.write(&report)? };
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
