//! Splits a stretch of C as it is written, with no preprocessing, so that edits can be placed in it.

use std::ops::Range;

const LONG_OPERATORS: [&str; 21] = [
    "<<=", ">>=", "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "+=", "-=",
    "*=", "/=", "%=", "&=", "|=", "^=",
];

/// How many bytes are read on each side of a place, so that an edit's cost does not grow with its file.
const REACH: usize = 16 << 10;

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn end(self) -> usize {
        self.start + self.text.len()
    }

    pub fn is_name(self) -> bool {
        self.text.starts_with(|first: char| is_word(first) && !first.is_ascii_digit())
    }

    /// Whether its text is among some words with spaces between them.
    pub fn is_any(self, words: &str) -> bool {
        words.split(' ').any(|word| word == self.text)
    }

    /// 1 for an opening bracket, and -1 for a closing one.
    pub fn nesting(self) -> i32 {
        i32::from(self.is_any("( [ {")) - i32::from(self.is_any(") ] }"))
    }
}

pub fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The tokens in `range`, without comments.
pub fn split(text: &str, range: Range<usize>) -> impl Iterator<Item = Token<'_>> {
    let mut at = range.start;
    std::iter::from_fn(move || {
        loop {
            let rest = text.get(at..range.end)?.trim_start();
            let start = range.end - rest.len();
            at = start + length(rest)?;
            if !rest.starts_with("/*") && !rest.starts_with("//") {
                return Some(Token { text: &text[start..at], start });
            }
        }
    })
}

fn length(rest: &str) -> Option<usize> {
    let first = rest.chars().next()?;
    let until = |end: Option<usize>| end.unwrap_or(rest.len());
    Some(match first {
        '/' if rest.starts_with("/*") => until(rest[2..].find("*/").map(|at| at + 4)),
        '/' if rest.starts_with("//") => until(rest.find(['\n', '\r'])),
        '"' | '\'' => {
            let mut is_escaped = false;
            let closes = |next: char| {
                let closes = !is_escaped && (next == first || next == '\n');
                is_escaped = !is_escaped && next == '\\';
                closes
            };
            until(rest[1..].find(closes).map(|at| at + 2))
        }
        '0'..='9' => until(rest.find(|next| !is_word(next) && next != '.')),
        _ if is_word(first) => until(rest.find(|next| !is_word(next))),
        _ => (LONG_OPERATORS.iter().find(|it| rest.starts_with(**it)))
            .map_or(first.len_utf8(), |operator| operator.len()),
    })
}

/// The line that holds `offset`, without its line end.
pub fn line(text: &str, offset: usize) -> Range<usize> {
    let Range { start, end } = reach(text, offset..offset);
    text[start..offset].rfind(['\n', '\r']).map_or(start, |at| start + at + 1)
        ..text[offset..end].find(['\n', '\r']).map_or(end, |at| offset + at)
}

/// From the end of the function before `range` to the end of the one that holds it, within reach.
pub fn surroundings(text: &str, range: Range<usize>) -> Range<usize> {
    let Range { start, end } = reach(text, range.clone());
    // A function ends in a line that starts with its brace, or stands whole on one line.
    let ends_function = |line: &str| {
        let is_whole =
            line.starts_with(is_word) && line.trim_end().ends_with('}') && line.contains(')');
        line.starts_with('}') || is_whole && line.matches('{').count() == line.matches('}').count()
    };
    let offset = |line: &str| line.as_ptr() as usize - text.as_ptr() as usize;
    let brace = |line: &str| {
        offset(line) + if line.starts_with('}') { 0 } else { line.trim_end().len() - 1 }
    };
    let (first, last) = (line(text, range.start).start, line(text, range.end).start);
    let previous = text[start.min(first)..first].rsplit('\n').find(|line| ends_function(line));
    let next =
        text[last..end].split('\n').find(|line| ends_function(line) && brace(line) >= range.end);
    previous.map_or_else(|| line(text, start).start, brace)
        ..next.map_or(end, |line| brace(line) + 1)
}

fn reach(text: &str, range: Range<usize>) -> Range<usize> {
    text.floor_char_boundary(range.start.saturating_sub(REACH))
        ..text.floor_char_boundary(range.end + REACH)
}

/// Whether `offset` is in a preprocessor directive, on its first line or a continued one.
pub fn is_in_directive(text: &str, offset: usize) -> bool {
    let start = line(text, offset).start;
    text[start..].trim_start().starts_with('#') || text[..start].trim_end().ends_with('\\')
}

/// The tokens at the starting depth, up to and with the bracket that leaves it. `direction` is 1 for
/// tokens in order and -1 for reversed ones. Of an inner pair of brackets, only the pair is kept.
pub fn level<'a>(
    tokens: impl Iterator<Item = Token<'a>>,
    direction: i32,
) -> impl Iterator<Item = Token<'a>> {
    let depths = tokens.scan(0, move |depth, token| {
        let before = *depth;
        *depth += direction * token.nesting();
        (before >= 0).then_some((token, before.min(*depth)))
    });
    depths.filter(|(_, depth)| *depth <= 0).map(|(token, _)| token)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_strings_and_inner_brackets_hide_their_operators() {
        let text = r#"a /* % */ <<= f(b % 2, ")\"") // %
            + 1.5f) % c"#;
        let outer: Vec<_> = level(split(text, 0..text.len()), 1).map(|it| it.text).collect();
        assert_eq!(outer, ["a", "<<=", "f", "(", ")", "+", "1.5f", ")"]);
    }
}
