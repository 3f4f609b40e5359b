//! The line or the cell that `why` is asked about.

use std::str::FromStr;
use std::sync::Arc;

use anyhow::{Context, Result};
use unitlint_facts::{Location, Source};

use crate::report::terminal::count;

const EXPECTED: &str = "expected FILE:LINE, or FILE:SHEET!CELL";

#[derive(Clone)]
pub struct Place {
    pub file: String,
    pub spot: Spot,
}

#[derive(Clone)]
pub enum Spot {
    Line(u32),
    Cell { sheet: String, cell: String },
}

impl FromStr for Place {
    type Err = &'static str;

    /// Takes a place as reports print it, so a column may follow the line.
    fn from_str(text: &str) -> Result<Place, Self::Err> {
        fn split_number(text: &str) -> Option<(&str, u32)> {
            let (rest, number) = text.rsplit_once(':')?;
            Some((rest, number.parse().ok()?))
        }
        let (file, spot) = match split_number(text.trim_end_matches(':')) {
            Some(last) => match split_number(last.0).unwrap_or(last) {
                (_, 0) => return Err("lines are numbered from 1"),
                (file, line) => (file, Spot::Line(line)),
            },
            None => {
                // A sheet's name may hold `!`, but never `:`.
                let (file, rest) = text.rsplit_once(':').ok_or(EXPECTED)?;
                let (sheet, cell) = rest.rsplit_once('!').ok_or(EXPECTED)?;
                let quoted = sheet.strip_prefix('\'').and_then(|it| it.strip_suffix('\''));
                let sheet = quoted.map_or(sheet.to_owned(), |it| it.replace("''", "'"));
                (file, Spot::Cell { sheet: sheet.to_lowercase(), cell: cell.replace('$', "") })
            }
        };
        if file.is_empty() { Err(EXPECTED) } else { Ok(Place { file: file.to_owned(), spot }) }
    }
}

impl Place {
    pub fn is_cell(&self) -> bool {
        matches!(self.spot, Spot::Cell { .. })
    }

    pub fn holds(&self, location: &Location) -> bool {
        *location.source.path == self.file
            && match (&self.spot, &location.source.cell) {
                (Spot::Line(line), None) => {
                    (location.start().line..=location.end().line).contains(line)
                }
                (Spot::Cell { sheet, cell }, Some(own)) => {
                    own.name.eq_ignore_ascii_case(cell) && own.sheet.to_lowercase() == *sheet
                }
                _ => false,
            }
    }

    /// The names on the line. `None` for a cell.
    pub fn words(&self, source: &Arc<Source>) -> Result<Option<Vec<Location>>> {
        let Spot::Line(line) = self.spot else { return Ok(None) };
        let ranges = std::iter::successors(Some(source.line_range(0)), |before| {
            (before.end < source.text.len() as u32).then(|| source.line_range(before.end))
        });
        let lines: Vec<_> = ranges.filter(|_| !source.text.is_empty()).collect();
        let range = lines.get(line as usize - 1).with_context(|| match lines.len() {
            0 => format!("`{}` has no lines; for a workbook, give FILE:SHEET!CELL", self.file),
            length => format!("`{}` has only {}", self.file, count(length, "line")),
        })?;
        let text = source.slice(range.clone());
        let words = text.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        let locate = |word: &str| {
            let start = range.start + (word.as_ptr() as usize - text.as_ptr() as usize) as u32;
            Location { source: source.clone(), range: start..start + word.len() as u32 }
        };
        Ok(Some(words.filter(|it| it.starts_with(|c: char| !c.is_numeric())).map(locate).collect()))
    }
}
