//! Converts between byte offsets and the protocol's lines and columns.

use gen_lsp_types::{ClientCapabilities, Position, PositionEncodingKind, Range};
use unitlint_facts::{Location, Source};

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16,
}

impl Encoding {
    /// Every client knows UTF-16.
    pub fn agreed_with(client: &ClientCapabilities) -> Encoding {
        let offered = client.general.as_ref().and_then(|it| it.position_encodings.as_ref());
        let has_utf8 = offered.is_some_and(|all| all.contains(&PositionEncodingKind::UTF8));
        if has_utf8 { Encoding::Utf8 } else { Encoding::Utf16 }
    }

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
        }
    }

    pub fn position(self, source: &Source, offset: u32) -> Position {
        let before = source.slice(source.line_range(offset).start..offset);
        let character = before.chars().map(|letter| self.width(letter)).sum();
        Position { line: source.position(offset).line - 1, character }
    }

    pub fn range(self, location: &Location) -> Range {
        let Location { source, range } = location;
        Range { start: self.position(source, range.start), end: self.position(source, range.end) }
    }

    /// A position past the end of its line, or of the text, means that end. One inside a character
    /// means its start.
    pub fn offset(self, source: &Source, position: Position) -> u32 {
        let mut line = source.line_range(0);
        for _ in 0..position.line {
            if line.end as usize == source.text.len() {
                return line.end;
            }
            line = source.line_range(line.end);
        }
        let text = source.slice(line.clone()).trim_end_matches(['\r', '\n']);
        let mut column = 0;
        let found = text.char_indices().find(|&(_, letter)| {
            column += self.width(letter);
            column > position.character
        });
        line.start + found.map_or(text.len(), |(at, _)| at) as u32
    }

    /// It is never reversed.
    pub fn offsets(self, source: &Source, range: Range) -> std::ops::Range<u32> {
        let start = self.offset(source, range.start);
        start..self.offset(source, range.end).max(start)
    }

    fn width(self, letter: char) -> u32 {
        match self {
            Encoding::Utf8 => letter.len_utf8() as u32,
            Encoding::Utf16 => letter.len_utf16() as u32,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_character_makes_the_round_trip() {
        let source = Source::new("a.c", "µ🚀x\r\n\rb\n");
        for encoding in [Encoding::Utf8, Encoding::Utf16] {
            for offset in [0, 2, 6, 7, 9, 10, 11, 12] {
                assert_eq!(encoding.offset(&source, encoding.position(&source, offset)), offset);
            }
        }
        assert_eq!(Encoding::Utf16.position(&source, 6), Position { line: 0, character: 3 });
    }

    #[test]
    fn a_position_that_does_not_exist_is_clamped() {
        let source = Source::new("a.c", "🚀\r\nb");
        let offset =
            |line, character| Encoding::Utf16.offset(&source, Position { line, character });
        assert_eq!([offset(0, 1), offset(0, 99), offset(u32::MAX, u32::MAX)], [0, 4, 7]);
    }
}
