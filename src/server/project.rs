//! The session, and the changes that it has not seen yet.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use unitlint_facts::Diagnostic;

use super::documents::Documents;
use crate::session::{Changed, Session};

/// A check waits this long for the next keystroke or file event.
const QUIET: Duration = Duration::from_millis(20);
/// It waits no longer than this in all.
const LONGEST_WAIT: Duration = Duration::from_millis(500);

pub struct Project {
    pub session: Session,
    pub documents: Documents,
    /// The diagnostics of the last check, or why it failed.
    pub outcome: Result<Vec<Diagnostic>, String>,
    pending: Option<Pending>,
}

struct Pending {
    /// `None` if anything may have changed.
    paths: Option<BTreeSet<PathBuf>>,
    first: Instant,
    last: Instant,
}

impl Project {
    pub fn new(session: Session, documents: Documents) -> Project {
        let mut project = Project { session, documents, outcome: Ok(Vec::new()), pending: None };
        project.note_anything();
        project
    }

    /// When the next check is due, if anything has changed.
    pub fn deadline(&self) -> Option<Instant> {
        self.pending.as_ref().map(|it| (it.last + QUIET).min(it.first + LONGEST_WAIT))
    }

    /// `None` goes back to the text on disk.
    pub fn set_text(&mut self, name: &str, text: Option<Arc<str>>) {
        let path = self.session.set_buffer(name, text);
        self.note(path);
    }

    pub fn note(&mut self, path: PathBuf) {
        if let Some(paths) = &mut self.postpone().paths {
            paths.insert(path);
        }
    }

    pub fn note_anything(&mut self) {
        self.postpone().paths = None;
    }

    /// Takes in the changes. Returns whether there were any.
    pub fn check(&mut self) -> bool {
        let Some(pending) = self.pending.take() else { return false };
        let paths: Option<Vec<_>> = pending.paths.map(|paths| paths.into_iter().collect());
        let changed = paths.as_deref().map_or(Changed::Anything, Changed::Paths);
        let had_failed = self.outcome.is_err();
        let step = || {
            let step = self.session.step(changed).map_err(|error| format!("{error:#}"))?;
            Ok((had_failed || !step.was_idle).then(|| step.report().diagnostics))
        };
        let failure = |_| Err("unitlint failed, and will start afresh on the next change".into());
        if let Some(outcome) =
            catch_unwind(AssertUnwindSafe(step)).unwrap_or_else(failure).transpose()
        {
            self.outcome = outcome;
        }
        true
    }

    fn postpone(&mut self) -> &mut Pending {
        let now = Instant::now();
        let new = Pending { paths: Some(BTreeSet::new()), first: now, last: now };
        let pending = self.pending.get_or_insert(new);
        pending.last = now;
        pending
    }
}
