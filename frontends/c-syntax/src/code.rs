//! Preprocessed tokens, with the macros that they came from.

use std::ops::Range;

use crate::token::Token;
use crate::{MacroId, Span};

#[derive(Debug, Clone, Default)]
pub(crate) struct Code {
    pub tokens: Vec<Token>,
    /// Sorted by their ends, inner ones first.
    pub regions: Vec<Region>,
}

/// The tokens that came of one expansion, or of one substituted argument.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Region {
    pub start: u32,
    pub end: u32,
    pub definition: MacroId,
    pub argument: Option<u32>,
    pub invocation: Span,
}

impl Code {
    /// The regions that end within `range`.
    pub fn regions_within(&self, range: Range<u32>) -> &[Region] {
        let first = self.regions.partition_point(|region| region.end <= range.start);
        let last = self.regions.partition_point(|region| region.end <= range.end);
        &self.regions[first..last]
    }
}
