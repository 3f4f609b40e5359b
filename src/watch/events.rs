//! Turns the system's file events into batches of changed paths.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use notify::{ErrorKind, Event, EventKindMask, PathOp, RecommendedWatcher, Watcher};

use crate::output;

/// One save is often several events. A batch ends after this long without one.
const QUIET: Duration = Duration::from_millis(10);

/// A batch ends this long after it began, even if files keep changing.
const LONGEST_BATCH: Duration = Duration::from_millis(500);

/// How long a watch that polls waits between two looks.
const POLLING: Duration = Duration::from_millis(500);

/// After Ctrl-C, how long a check or a write that is under way may go on.
const GRACE: Duration = Duration::from_millis(200);

enum Message {
    Event(notify::Result<Event>),
    Interrupt,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Batch {
    Paths(Vec<PathBuf>),
    /// Events were lost, so anything may have changed.
    Everything,
    Interrupted,
}

/// Watches folders one by one, not recursively, so that ignored trees cost nothing.
pub struct Events {
    /// `None` if it polls.
    watcher: Option<RecommendedWatcher>,
    messages: Receiver<Message>,
    watched: BTreeSet<PathBuf>,
}

impl Events {
    pub fn new(polls: bool, on_interrupt: impl Fn() + Send + 'static) -> Result<Events> {
        let (sender, messages) = mpsc::channel();
        let interrupter = sender.clone();
        ctrlc::set_handler(move || {
            on_interrupt();
            _ = interrupter.send(Message::Interrupt);
            std::thread::sleep(GRACE);
            std::process::exit(0);
        })
        .context("cannot listen for Ctrl-C")?;
        let config = notify::Config::default().with_event_kinds(EventKindMask::CORE);
        let handler = move |event| _ = sender.send(Message::Event(event));
        let watcher = (!polls).then(|| RecommendedWatcher::new(handler, config)).transpose();
        let watcher = watcher.context("cannot watch files; try --poll")?;
        Ok(Events { watcher, messages, watched: BTreeSet::new() })
    }

    /// Watches these folders and no others. Returns whether any is new, and so may have changed
    /// unseen.
    pub fn watch(&mut self, folders: BTreeSet<PathBuf>) -> bool {
        let Some(watcher) = &mut self.watcher else { return false };
        let dropped = self.watched.difference(&folders).map(PathOp::unwatch);
        let added = folders.difference(&self.watched).map(PathOp::watch_non_recursive);
        let mut steps: Vec<_> = dropped.chain(added).collect();
        while let Err(failure) = watcher.update_paths(steps) {
            steps = failure.remaining;
            if matches!(failure.source.kind, ErrorKind::MaxFilesWatch) {
                output::warning(
                    "the system's limit on watched folders is reached, so some changes will be \
                     missed; give --poll, or on Linux raise fs.inotify.max_user_watches",
                );
                break;
            }
            // Any other folder has gone or cannot be read, which the walk reports.
        }
        let has_new = !folders.is_subset(&self.watched);
        self.watched = folders;
        has_new
    }

    /// Waits for the next batch of paths that matter.
    pub fn next(&mut self, matters: impl Fn(&Path) -> bool) -> Batch {
        // Contents are compared, since a network's clocks may be coarse or behind.
        if self.watcher.is_none() {
            return self
                .messages
                .recv_timeout(POLLING)
                .map_or(Batch::Everything, |_| Batch::Interrupted);
        }
        let batch = gather(&self.messages, matters);
        // A folder that was replaced has lost its watch, and so have those inside it.
        match &batch {
            Batch::Paths(paths) => {
                for path in paths {
                    if self.watched.contains(path) {
                        self.watched.retain(|folder| !folder.starts_with(path));
                    }
                }
            }
            _ => self.watched.clear(),
        }
        batch
    }
}

fn gather(messages: &Receiver<Message>, matters: impl Fn(&Path) -> bool) -> Batch {
    let mut paths = BTreeSet::new();
    let mut were_lost = false;
    // When the batch began, and when it last grew.
    let mut times: Option<(Instant, Instant)> = None;
    loop {
        let message = match times {
            None => messages.recv().unwrap_or(Message::Interrupt),
            Some((first, last)) => {
                let end = (last + QUIET).min(first + LONGEST_BATCH);
                let left = end.checked_duration_since(Instant::now());
                let Some(Ok(message)) = left.map(|left| messages.recv_timeout(left)) else { break };
                message
            }
        };
        match message {
            Message::Interrupt => return Batch::Interrupted,
            Message::Event(Ok(mut event)) if !event.need_rescan() => {
                event.paths.retain(|path| paths.contains(path) || matters(path));
                if event.paths.is_empty() {
                    continue;
                }
                paths.extend(event.paths);
            }
            Message::Event(_) => were_lost = true,
        }
        let now = Instant::now();
        times = Some((times.map_or(now, |(first, _)| first), now));
    }
    if were_lost { Batch::Everything } else { Batch::Paths(paths.into_iter().collect()) }
}

#[cfg(test)]
mod tests {
    use notify::EventKind;
    use notify::event::Flag;

    use super::*;

    fn batch(events: impl IntoIterator<Item = Event>) -> Batch {
        let (sender, messages) = mpsc::channel();
        for event in events {
            sender.send(Message::Event(Ok(event))).unwrap();
        }
        gather(&messages, |path| path.extension().is_some())
    }

    #[test]
    fn paths_that_do_not_matter_start_no_batch() {
        let events = ["log", "a.c", "a.c"].map(|it| Event::new(EventKind::Any).add_path(it.into()));
        assert_eq!(batch(events), Batch::Paths(vec!["a.c".into()]));
    }

    #[test]
    fn lost_events_ask_for_a_rescan() {
        let overflow = Event::new(EventKind::Other).set_flag(Flag::Rescan);
        assert_eq!(batch([overflow]), Batch::Everything);
    }
}
