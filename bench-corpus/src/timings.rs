//! Reads what `unitlint check --timings` prints.

use anyhow::{Context, Result};

pub struct Timings {
    pub lines: usize,
    pub stages: Vec<Stage>,
    /// `None` where the system does not tell.
    pub peak_megabytes: Option<f64>,
}

pub struct Stage {
    pub name: String,
    /// As printed, under [`COLUMNS`].
    pub cells: [String; 5],
}

pub const COLUMNS: [&str; 5] = ["ms", "variables in", "variables out", "rows in", "rows out"];

impl Timings {
    pub fn read(text: &str) -> Result<Timings> {
        let mut lines = text.lines().skip_while(|line| !line.starts_with("stage "));
        let head = lines.next().with_context(|| format!("no table of stages in:\n{text}"))?;
        // Cells may be empty, so each is known by where it ends: under the end of its heading.
        let ends = COLUMNS.map(|name| head.find(name).map(|start| start + name.len()));
        let stage = |line: &str| Stage {
            name: line.split("  ").next().unwrap_or_default().into(),
            cells: ends.map(|end| {
                let before = end.and_then(|end| line.get(..end)).unwrap_or_default();
                before.rsplit(' ').next().unwrap_or_default().into()
            }),
        };
        let peak =
            |line: &str| line.strip_prefix("peak memory ")?.strip_suffix(" MB")?.parse().ok();
        let count = |line: &str| line.split_once(" line")?.0.parse().ok();
        Ok(Timings {
            lines: text.lines().find_map(count).unwrap_or_default(),
            stages: lines.take_while(|line| !line.starts_with("total ")).map(stage).collect(),
            peak_megabytes: text.lines().find_map(peak),
        })
    }
}
