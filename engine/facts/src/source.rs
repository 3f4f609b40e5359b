use std::cmp::Ordering;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

/// A decoded text file.
#[derive(Debug, Serialize, Deserialize)]
pub struct Source {
    /// As reports print it, with `/` between folders.
    pub path: Arc<str>,
    pub text: Arc<str>,
    #[serde(skip)]
    line_starts: OnceLock<Vec<u32>>,
}

/// A line and a column in characters, both from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Source {
    pub fn new(path: impl Into<Arc<str>>, text: impl Into<Arc<str>>) -> Arc<Source> {
        Arc::new(Source { path: path.into(), text: text.into(), line_starts: OnceLock::new() })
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

/// A place that a diagnostic can point at. Locations order by path, then by offset.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Location {
    pub source: Arc<Source>,
    pub range: Range<u32>,
}

impl Location {
    /// The start of a file whose text is not at hand.
    pub fn of_file(path: &str) -> Location {
        Location { source: Source::new(path, ""), range: 0..0 }
    }

    pub fn text(&self) -> &str {
        self.source.slice(self.range.clone())
    }

    pub fn start(&self) -> Position {
        self.source.position(self.range.start)
    }

    pub fn end(&self) -> Position {
        self.source.position(self.range.end)
    }

    fn key(&self) -> (&str, u32, u32) {
        (&self.source.path, self.range.start, self.range.end)
    }
}

impl PartialEq for Location {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Location {}

impl PartialOrd for Location {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Location {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key())
    }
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
