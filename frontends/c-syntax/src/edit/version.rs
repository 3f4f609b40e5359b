//! Finds the pieces in which two texts of a header differ.

use std::ops::Range;

use super::pieces::{Piece, Role};
use crate::token::Kind;
use crate::{File, Name};

/// One text of the header.
pub(super) struct Version<'a> {
    pub file: &'a File,
    pub pieces: &'a [Piece],
    /// The pieces that the other text lacks.
    pub changed: Range<usize>,
    /// Their bytes, with the space and comments around them.
    pub window: Range<usize>,
}

impl<'a> Version<'a> {
    pub fn compare(texts: [(&'a File, &'a [Piece]); 2]) -> [Version<'a>; 2] {
        let whole = |(file, pieces)| Version { file, pieces, changed: 0..0, window: 0..0 };
        let [old, new] = texts.map(whole);
        let most = old.pieces.len().min(new.pieces.len());
        let first =
            (0..most).take_while(|&at| old.with_gap_before(at) == new.with_gap_before(at)).count();
        let is_same = |back: &usize| {
            old.with_gap_after(old.pieces.len() - 1 - back)
                == new.with_gap_after(new.pieces.len() - 1 - back)
        };
        let last = (0..most - first).take_while(is_same).count();
        [old, new].map(|version| {
            let changed = first..version.pieces.len() - last;
            let window = version.gap(changed.start).start..version.gap(changed.end).end;
            Version { changed, window, ..version }
        })
    }

    fn with_gap_before(&self, index: usize) -> (Role, &str) {
        let piece = &self.pieces[index];
        (piece.role, &self.file.text()[self.gap(index).start..piece.bytes.end])
    }

    fn with_gap_after(&self, index: usize) -> (Role, &str) {
        let piece = &self.pieces[index];
        (piece.role, &self.file.text()[piece.bytes.start..self.gap(index + 1).end])
    }

    /// The bytes between a piece and the one before it.
    fn gap(&self, index: usize) -> Range<usize> {
        let start = index.checked_sub(1).map_or(0, |before| self.pieces[before].bytes.end);
        start..self.pieces.get(index).map_or(self.file.text().len(), |piece| piece.bytes.start)
    }

    pub fn text(&self, piece: &Piece) -> &'a str {
        &self.file.text()[piece.bytes.clone()]
    }

    /// The words of an item, each with its depth in brackets. Those in array bounds and in a
    /// function's body are left out: whatever they stand for, they declare nothing.
    pub fn words(&self, piece: &Piece) -> impl Iterator<Item = (Name, i32)> {
        let tokens = &self.file.lexed.tokens[piece.tokens.clone()];
        let is_function = tokens.last().is_some_and(|last| last.kind == Kind::RightBrace);
        let (mut depth, mut bounds) = (0, 0);
        let heading =
            tokens.iter().take_while(move |it| !is_function || it.kind != Kind::LeftBrace);
        heading.filter_map(move |token| {
            depth += token.kind.depth_change();
            bounds += i32::from(token.kind == Kind::LeftBracket)
                - i32::from(token.kind == Kind::RightBracket);
            (token.kind == Kind::Identifier && bounds == 0).then(|| (token.name(), depth))
        })
    }

    /// The unchanged items and macros that a comment may now describe, or no longer. A comment
    /// describes only what is in its own paragraph, or in the next if it ends its own.
    pub fn neighbours(&self, other: &Version) -> impl Iterator<Item = usize> {
        let Range { start, end } = self.changed;
        let ends_paragraph = |index: &usize| self.blank_lines(self.gap(*index)).next().is_some();
        let first = (0..start).rev().find(ends_paragraph).unwrap_or(0);
        let last = (end + 1..self.pieces.len()).find(ends_paragraph).unwrap_or(self.pieces.len());
        let both = [self, other];
        let is_inside = both.iter().any(|it| it.has_comment(it.window.clone()));
        let is_above = self.has_comment(self.gap(first).start..self.window.start);
        let is_apart = self.paragraph_end().is_some_and(|it| Some(it) == other.paragraph_end());
        let keeps_comment = self.next_comment().is_some_and(|it| Some(it) == other.next_comment());
        let before = if is_inside && !is_apart { first..start } else { 0..0 };
        let reaches_on = !keeps_comment && (is_inside || is_above && !is_apart);
        let after = if reaches_on { end..last } else { 0..0 };
        let is_described = |index: &usize| {
            let piece = &self.pieces[*index];
            piece.role != Role::Other
                || self.file.lexed.tokens[piece.tokens.start].kind != Kind::Directive
        };
        before.chain(after).filter(is_described)
    }

    fn has_comment(&self, bytes: Range<usize>) -> bool {
        let comments = self.file.comments();
        let first = comments.partition_point(|comment| (comment.end as usize) <= bytes.start);
        comments.get(first).is_some_and(|comment| (comment.start as usize) < bytes.end)
    }

    /// The rest of the paragraph before the changed pieces, if none of them is in it.
    fn paragraph_end(&self) -> Option<&str> {
        let (gap, text) = (self.gap(self.changed.start), self.file.text());
        let end =
            self.blank_lines(gap.clone()).next().or((gap.end == text.len()).then_some(gap.end))?;
        Some(text[gap.start..end].trim_end())
    }

    /// The paragraph of comments above the piece after the changed ones, and all up to that piece.
    fn next_comment(&self) -> Option<&str> {
        let (gap, text) = (self.gap(self.changed.end), self.file.text());
        let starts_line = gap.start == 0 || text[gap.clone()].starts_with(['\n', '\r']);
        let top = starts_line.then_some(gap.start);
        let starts = top.into_iter().chain(self.blank_lines(gap.clone()));
        let start = starts.filter(|&at| self.has_comment(at..gap.end)).last()?;
        Some(text[start..gap.end].trim_start())
    }

    /// The line ends in `bytes` that an empty line follows, outside any comment.
    fn blank_lines(&self, bytes: Range<usize>) -> impl Iterator<Item = usize> {
        let text = &self.file.text()[bytes.clone()];
        text.match_indices('\n').filter_map(move |(index, _)| {
            let (at, rest) =
                (bytes.start + index, text[index + 1..].trim_start_matches([' ', '\t', '\r']));
            (rest.starts_with('\n') && !self.has_comment(at..at + 1)).then_some(at)
        })
    }
}
