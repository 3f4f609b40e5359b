use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Position, Source};

/// A place that a diagnostic can point at. Locations order by path, then by cell or offset.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Location {
    #[serde(with = "crate::source_table::one")]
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

    /// Whether the two share some text of one file, or of one cell.
    pub fn overlaps(&self, other: &Location) -> bool {
        let cell = |it: &Location| it.source.cell.as_ref().map(|cell| cell.order);
        (&self.source.path, cell(self)) == (&other.source.path, cell(other))
            && self.range.start < other.range.end
            && other.range.start < self.range.end
    }

    fn key(&self) -> impl Ord {
        let cell = self.source.cell.as_ref().map(|cell| (cell.order, &*self.source.text));
        (&self.source.path, cell, self.range.start, self.range.end)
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
