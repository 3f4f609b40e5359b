//! Tab-separated tables with a header line.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use anyhow::{Context, Result, bail};
use clap::ValueEnum;

/// Stands in a cell that has no value.
pub const NONE: &str = "-";

pub struct Row<'a> {
    heads: &'a [&'a str],
    cells: Vec<&'a str>,
}

/// A table that does not exist has no rows.
pub fn read<T>(path: &Path, parse: impl Fn(&Row) -> Result<T>) -> Result<Vec<T>> {
    let text = match fs::read_to_string(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
        text => text.with_context(|| format!("cannot read `{}`", path.display()))?,
    };
    let mut lines = text.trim_start_matches('\u{feff}').lines();
    let heads = cells(lines.next().unwrap_or_default());
    let rows = lines.zip(2..).filter(|(line, _)| !line.trim().is_empty());
    rows.map(|(line, number)| {
        let row = Row { heads: &heads, cells: cells(line) };
        parse(&row).with_context(|| format!("{}:{number}", path.display()))
    })
    .collect()
}

fn cells(line: &str) -> Vec<&str> {
    line.split('\t').map(str::trim).collect()
}

impl Row<'_> {
    pub fn text(&self, head: &str) -> Result<&str> {
        let column = self.heads.iter().position(|it| *it == head);
        let cell = column.and_then(|column| self.cells.get(column));
        cell.copied().with_context(|| format!("the row has no `{head}`"))
    }

    pub fn optional(&self, head: &str) -> Result<Option<&str>> {
        Ok(Some(self.text(head)?).filter(|&text| text != NONE && !text.is_empty()))
    }

    pub fn number(&self, head: &str) -> Result<usize> {
        let text = self.text(head)?;
        text.parse().with_context(|| format!("`{head}` is `{text}`, which is no number"))
    }

    pub fn flag(&self, head: &str) -> Result<bool> {
        match self.text(head)? {
            "yes" => Ok(true),
            "no" => Ok(false),
            other => bail!("`{head}` is `{other}`, not `yes` or `no`"),
        }
    }

    pub fn choice<T: ValueEnum>(&self, head: &str) -> Result<T> {
        let text = self.text(head)?;
        T::from_str(text, false).ok().with_context(|| format!("`{text}` is no known `{head}`"))
    }
}
