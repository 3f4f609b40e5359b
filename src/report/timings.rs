//! What a check cost, for `--timings`.

use std::fmt;
use std::time::Duration;

use unitlint_dataflow::{Size, Work};

use super::terminal::count;

/// The cost of one step of a session.
#[derive(Clone, Debug, Default)]
pub struct Timings {
    /// How many files the front ends were run on.
    pub files_lowered: usize,
    /// How many more came from the cache.
    pub files_cached: usize,
    /// The lines of the files that were lowered, without what they include.
    pub lines: usize,
    /// Whether the project's folders were walked.
    pub walked: bool,
    /// Loading the configuration and the rules, finding files and seeing which changed.
    pub setup: Duration,
    /// Reading, parsing and lowering.
    pub lowering: Duration,
    pub engine: Work,
    /// Gathering, sorting and writing the diagnostics.
    pub reporting: Duration,
    pub total: Duration,
}

impl Timings {
    /// The most memory that this process has held, in bytes, where the system tells.
    pub fn peak_memory() -> Option<u64> {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
        Some(line.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
    }
}

impl fmt::Display for Timings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let row = |name: &str, time: Duration, before: Size, after: Size| {
            let sizes = [before.variables, after.variables, before.rows, after.rows];
            let sizes = sizes.map(|size| if size == 0 { String::new() } else { size.to_string() });
            let time = format!("{:.1}", time.as_secs_f64() * 1e3);
            [name.to_owned(), time].into_iter().chain(sizes).collect::<Vec<_>>()
        };
        let unsized_row = |name, time| row(name, time, Size::default(), Size::default());
        let heads = ["stage", "ms", "variables in", "variables out", "rows in", "rows out"];
        let mut rows = vec![heads.map(String::from).to_vec()];
        rows.extend([unsized_row("set up", self.setup), unsized_row("lower", self.lowering)]);
        rows.extend(self.engine.stages.iter().map(|it| row(it.name, it.time, it.before, it.after)));
        rows.extend([unsized_row("report", self.reporting), unsized_row("total", self.total)]);
        write!(f, "{} in {}", count(self.lines, "line"), count(self.files_lowered, "file"))?;
        if self.files_cached > 0 {
            write!(f, ", and {} from the cache", count(self.files_cached, "file"))?;
        }
        writeln!(f)?;
        f.write_str(&super::table::align(&rows, |column| column > 0))?;
        match Timings::peak_memory() {
            Some(bytes) => writeln!(f, "peak memory {:.0} MB", bytes as f64 / 1e6),
            None => Ok(()),
        }
    }
}
