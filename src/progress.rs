//! A progress bar that appears only on a terminal, and only once a run has proved long.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressDrawTarget, ProgressStyle};

use crate::session::Session;

const DELAY: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);

/// Shows a session's progress until it is dropped.
pub struct Progress(Option<(Sender<()>, JoinHandle<()>)>);

impl Progress {
    pub fn start(session: &Session) -> Progress {
        let template =
            "{spinner:.green} {prefix}{msg} {wide_bar:.green/dim} {pos}/{len} files, {elapsed}";
        let style = ProgressStyle::with_template(template).expect("the template is well formed");
        let bar = session.progress.clone().with_style(style).with_message("Reading");
        bar.set_length(0);
        let (stop, stopped) = mpsc::channel();
        let draw = move || {
            if stopped.recv_timeout(DELAY) == Err(RecvTimeoutError::Timeout) {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                while stopped.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    bar.tick();
                }
                bar.finish_and_clear();
                bar.set_draw_target(ProgressDrawTarget::hidden());
            }
        };
        Progress(io::stderr().is_terminal().then(|| (stop, thread::spawn(draw))))
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.0.take() {
            drop(stop);
            _ = thread.join();
        }
    }
}
