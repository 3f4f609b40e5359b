//! A running `unitlint check --watch`.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use crate::tool::Tool;

const PATIENCE: Duration = Duration::from_secs(300);

pub struct Watcher {
    child: Child,
    /// Each report, with the time that it arrived.
    reports: Receiver<(String, Instant)>,
}

impl Watcher {
    /// Returns once the first report is in.
    pub fn start(tool: &Tool, folder: &Path) -> Result<Watcher> {
        let mut child = tool.command(folder).arg("--watch").stdout(Stdio::piped()).spawn()?;
        let lines = BufReader::new(child.stdout.take().context("no output to read")?).lines();
        let (sender, reports) = mpsc::channel();
        std::thread::spawn(move || {
            lines.map_while(Result::ok).try_for_each(|line| sender.send((line, Instant::now())))
        });
        let watcher = Watcher { child, reports };
        watcher.next_report()?;
        Ok(watcher)
    }

    /// Saves by renaming, so that no half-written file is read. Returns the report and the wait.
    pub fn save(&self, path: &Path, text: &str) -> Result<(String, Duration)> {
        let draft = path.with_extension("draft");
        fs::write(&draft, text)?;
        let start = Instant::now();
        fs::rename(&draft, path)?;
        let report = self.next_report();
        let (report, end) = report.with_context(|| format!("after saving `{}`", path.display()))?;
        Ok((report, end.saturating_duration_since(start)))
    }

    /// The memory in use now, where the system tells.
    pub fn megabytes(&self) -> Option<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.child.id())).ok()?;
        let size = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
        Some(size.trim_end_matches("kB").trim().parse::<f64>().ok()? * 1024.0 / 1e6)
    }

    fn next_report(&self) -> Result<(String, Instant)> {
        self.reports.recv_timeout(PATIENCE).context("the watch gave no report")
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
