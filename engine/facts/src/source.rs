use std::ops::Range;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use crate::{Amendment, View};

/// A decoded text file, or some words that stand for a cell of a workbook.
#[derive(Debug, Serialize, Deserialize)]
pub struct Source {
    /// As reports print it, with `/` between folders.
    pub path: Arc<str>,
    pub text: Arc<str>,
    pub cell: Option<Box<Cell>>,
    #[serde(skip)]
    line_starts: OnceLock<Vec<u32>>,
}

/// A cell of a workbook.
#[derive(Debug, Serialize, Deserialize)]
pub struct Cell {
    pub sheet: Arc<str>,
    /// Such as `B7`.
    pub name: String,
    /// The numbers of its sheet, row and column, by which locations are sorted.
    pub order: [u32; 3],
    pub formula: Option<String>,
    /// A few rows of the grid around it, under their column letters.
    pub excerpt: Vec<Vec<String>>,
    /// A wider grid, for a report that has room for it.
    pub view: Option<Box<View>>,
    pub amendment: Option<Box<Amendment>>,
}

/// A line and a column in characters, both from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Source {
    pub fn new(path: impl Into<Arc<str>>, text: impl Into<Arc<str>>) -> Arc<Source> {
        Arc::new(Source {
            path: path.into(),
            text: text.into(),
            cell: None,
            line_starts: OnceLock::new(),
        })
    }

    /// `text` is what a message quotes when it speaks of the place.
    pub fn of_cell(path: Arc<str>, text: &str, cell: Cell) -> Arc<Source> {
        let cell = Some(Box::new(cell));
        Arc::new(Source { path, text: text.into(), cell, line_starts: OnceLock::new() })
    }

    pub fn position(&self, offset: u32) -> Position {
        let (index, start) = self.line_of(offset);
        let before = self.slice(start..offset).chars().count();
        Position { line: index as u32 + 1, column: before as u32 + 1 }
    }

    /// The bytes of the line that holds `offset`, with its line end.
    pub fn line_range(&self, offset: u32) -> Range<u32> {
        let (index, start) = self.line_of(offset);
        start..self.line_starts().get(index + 1).copied().unwrap_or(self.text.len() as u32)
    }

    /// The text in `range`, cut to the file and to whole characters.
    pub fn slice(&self, range: Range<u32>) -> &str {
        let end = self.text.floor_char_boundary(range.end as usize);
        &self.text[self.text.floor_char_boundary(end.min(range.start as usize))..end]
    }

    fn line_of(&self, offset: u32) -> (usize, u32) {
        let starts = self.line_starts();
        let index = starts.partition_point(|&start| start <= offset) - 1;
        (index, starts[index])
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
                .filter(|&at| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n'));
            std::iter::once(0).chain(ends.map(|at| at as u32 + 1)).collect()
        })
    }
}

/// Bytes in one of [`FileFacts::sources`](crate::FileFacts::sources).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Span {
    pub source: u32,
    pub start: u32,
    pub end: u32,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_after_any_line_end() {
        let source = Source::new("a.c", "a\r\nµs x\rb\nc");
        assert_eq!(source.position(7), Position { line: 2, column: 4 });
        assert_eq!(source.position(9), Position { line: 3, column: 1 });
        assert_eq!(source.line_range(11), 11..12);
    }

    #[test]
    fn a_slice_never_splits_a_character() {
        assert_eq!(Source::new("a.c", "µs").slice(1..99), "µs");
    }
}
