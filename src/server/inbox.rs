//! One queue for the editor's messages and for changes on disk.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Instant;

use lsp_server::Message;
use notify::{EventKindMask, PathOp, RecommendedWatcher, Watcher};

pub enum Input {
    Message(Message),
    Changed(Vec<PathBuf>),
    /// File events were lost, so anything may have changed.
    Lost,
    /// The deadline came first.
    Quiet,
    /// The editor has gone.
    Closed,
}

/// Many editors report no changes on disk, so the server watches for itself.
pub struct Inbox {
    inputs: Receiver<Input>,
    watcher: notify::Result<RecommendedWatcher>,
    watched: BTreeSet<PathBuf>,
}

impl Inbox {
    pub fn new(messages: impl Iterator<Item = Message> + Send + 'static) -> Inbox {
        let (sender, inputs) = mpsc::channel();
        let forwarder = sender.clone();
        std::thread::spawn(move || {
            let mut inputs = messages.map(Input::Message).chain([Input::Closed]);
            inputs.try_for_each(|input| forwarder.send(input).ok())
        });
        let handler = move |event: notify::Result<notify::Event>| {
            let event = event.ok().filter(|event| !event.need_rescan());
            _ = sender.send(event.map_or(Input::Lost, |event| Input::Changed(event.paths)));
        };
        let config = notify::Config::default().with_event_kinds(EventKindMask::CORE);
        Inbox {
            inputs,
            watcher: RecommendedWatcher::new(handler, config),
            watched: BTreeSet::new(),
        }
    }

    pub fn next(&self, deadline: Option<Instant>) -> Input {
        let Some(deadline) = deadline else { return self.inputs.recv().unwrap_or(Input::Closed) };
        match deadline.checked_duration_since(Instant::now()).map(|it| self.inputs.recv_timeout(it))
        {
            Some(Ok(input)) => input,
            Some(Err(RecvTimeoutError::Disconnected)) => Input::Closed,
            None | Some(Err(RecvTimeoutError::Timeout)) => Input::Quiet,
        }
    }

    /// A folder that was replaced has lost its watch, and so have those inside it.
    pub fn forget(&mut self, path: &Path) {
        if self.watched.contains(path) {
            self.watched.retain(|folder| !folder.starts_with(path));
        }
    }

    /// Watches these folders and no others. Returns whether any is new, and so may have changed
    /// unseen, or else why the system will watch no more.
    pub fn watch(&mut self, folders: BTreeSet<PathBuf>) -> Result<bool, String> {
        let watcher = self.watcher.as_mut().map_err(|error| error.to_string())?;
        let before = std::mem::replace(&mut self.watched, folders);
        for dropped in before.difference(&self.watched) {
            _ = watcher.update_paths(vec![PathOp::unwatch(dropped)]);
        }
        for added in self.watched.difference(&before) {
            // Any other failure is a folder that has gone or cannot be read, which the walk reports.
            if let Err(failure) = watcher.update_paths(vec![PathOp::watch_non_recursive(added)])
                && matches!(failure.source.kind, notify::ErrorKind::MaxFilesWatch)
            {
                return Err(failure.source.to_string());
            }
        }
        Ok(!self.watched.is_subset(&before))
    }
}
