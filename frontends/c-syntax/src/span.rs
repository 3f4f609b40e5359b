//! Places in source files.

use std::ops::Range;

/// A byte range in one file of a translation unit.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// What [`crate::TranslationUnit::file`] takes. The main file is 0. The numbers of the others,
    /// and so their order, differ between runs.
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The least span that holds both, or `self` if `other` is in another file.
    #[must_use]
    #[inline]
    pub fn cover(self, other: Span) -> Span {
        if self.file != other.file {
            return self;
        }
        Span { file: self.file, start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}
