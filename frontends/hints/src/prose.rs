//! Cuts a comment into tokens.

use std::ops::Range;

use smol_str::{SmolStr, StrExt};

use crate::lexicon::{Lexicon, List, Word};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Word,
    Number,
    Mark,
}

pub(crate) struct Token<'a> {
    pub(crate) kind: Kind,
    pub(crate) text: &'a str,
    pub(crate) lower: SmolStr,
    pub(crate) word: &'a Word,
    /// The byte offset in the comment.
    pub(crate) start: usize,
    pub(crate) line: usize,
    pub(crate) column: usize,
    /// The width of the space before it; a tab or a line break is wide.
    pub(crate) gap: usize,
}

impl Token<'_> {
    pub(crate) fn is(&self, list: List) -> bool {
        self.word.is(list)
    }

    pub(crate) fn is_any(&self, texts: &[&str]) -> bool {
        texts.contains(&self.lower.as_str())
    }

    pub(crate) fn is_glued(&self) -> bool {
        self.gap == 0
    }

    /// Whether this word can come after a unit that ends a phrase, as `since` or `elapsed` can.
    pub(crate) fn can_follow_unit(&self) -> bool {
        self.is(List::Followers) || (self.lower.len() > 3 && self.lower.ends_with("ed"))
    }
}

/// The bytes of the comment that these tokens cover.
pub(crate) fn extent(tokens: &[Token]) -> Range<usize> {
    match (tokens.first(), tokens.last()) {
        (Some(first), Some(last)) => first.start..last.start + last.text.len(),
        _ => 0..0,
    }
}

/// Whether the token at `index` exists and is one of `texts`.
pub(crate) fn is_at(tokens: &[Token], index: usize, texts: &[&str]) -> bool {
    tokens.get(index).is_some_and(|token| token.is_any(texts))
}

/// Each line without the comment's delimiters and margin: its offset, its column and its text.
pub(crate) fn lines(comment: &str) -> impl Iterator<Item = (usize, usize, &str)> {
    comment.split_inclusive('\n').scan(0, |offset, line| {
        let text = line.trim_start();
        let opened = text.strip_prefix("/*").or_else(|| text.strip_prefix("//"));
        let closed = opened.unwrap_or(text).trim_end();
        let closed = closed.strip_suffix("*/").map_or(closed, |text| text.trim_end_matches('*'));
        let margin: &[char] = if opened.is_some() { &['*', '/', '!', '<'] } else { &['*'] };
        let body = closed.trim_start_matches(margin);
        let column = line.len() - opened.unwrap_or(text).len() + closed.len() - body.len();
        let start = *offset + column;
        *offset += line.len();
        Some((start, column, body))
    })
}

pub(crate) fn tokenize<'a>(lexicon: &'a Lexicon, comment: &'a str) -> Vec<Token<'a>> {
    tokenize_first(lexicon, comment, usize::MAX)
}

pub(crate) fn tokenize_first<'a>(
    lexicon: &'a Lexicon,
    comment: &'a str,
    most: usize,
) -> Vec<Token<'a>> {
    let mut tokens = Vec::with_capacity(most.min(comment.len() / 4).min(256));
    for (line, (offset, mut column, text)) in lines(comment).enumerate() {
        let (mut at, mut gap) = (0, 8);
        while let Some(first) = text[at..].chars().next() {
            if first.is_whitespace() {
                gap += if first == '\t' { 8 } else { 1 };
                column += if first == '\t' { 8 - column % 8 } else { 1 };
                at += first.len_utf8();
                continue;
            }
            if tokens.len() == most {
                return tokens;
            }
            let (kind, length) = measure(&text[at..], first);
            let text = &text[at..at + length];
            let is_lower = text.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase());
            let lower = if is_lower { SmolStr::new(text) } else { text.to_lowercase_smolstr() };
            let word = lexicon.word(&lower);
            tokens.push(Token { kind, text, lower, word, start: offset + at, line, column, gap });
            (at, column, gap) = (at + length, column + length, 0);
        }
    }
    tokens
}

fn measure(text: &str, first: char) -> (Kind, usize) {
    let is_letter = |byte: &u8| byte.is_ascii_alphabetic() || *byte == b'_';
    let letters = text.bytes().take_while(is_letter).count();
    if letters > 0 && text.as_bytes().get(letters).is_none_or(u8::is_ascii) {
        return (Kind::Word, letters);
    }
    let run =
        |text: &str, accept: fn(char) -> bool| text.find(|c| !accept(c)).unwrap_or(text.len());
    let digits = |from: usize| from + run(&text[from..], |c| c.is_ascii_digit());
    // The end of the digits that follow one of `marks` at `end`, if any do.
    let extend = |end: usize, marks: &[&str]| {
        let mark = marks.iter().find(|mark| text[end..].starts_with(**mark));
        mark.map(|mark| end + mark.len()).filter(|&from| digits(from) > from).map_or(end, digits)
    };
    match first {
        '%' => (Kind::Word, 1),
        '0'..='9' => {
            (Kind::Number, extend(extend(digits(0), &["."]), &["e-", "E-", "e+", "e", "E"]))
        }
        _ => match run(text, |c| c.is_alphabetic() || c == '_' || c == '°') {
            0 => (Kind::Mark, first.len_utf8()),
            length => (Kind::Word, length),
        },
    }
}
