//! Splits C into words, numbers and signs, without its comments and directives.

use std::ops::Range;

pub struct Token<'a> {
    /// A string or character is only its opening quote.
    pub text: &'a str,
    pub bytes: Range<usize>,
    pub line: usize,
    /// In bytes, from 1.
    pub column: usize,
}

const PAIRS: [&[u8]; 7] = [b"*=", b"/=", b"+=", b"-=", b"++", b"--", b"->"];

pub fn tokens(source: &[u8]) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let (mut at, mut line, mut line_start) = (0, 1, 0);
    let mut in_directive = false;
    // How many conditionals are open since an `#if 0`.
    let mut disabled = 0;
    while at < source.len() {
        let rest = &source[at..];
        let (length, is_token) = measure(rest);
        if rest[0] == b'\n' {
            in_directive = false;
        } else if rest[0] == b'#' && !in_directive {
            in_directive = true;
            disabled = disabled_after(&rest[1..], disabled);
        } else if is_token && !in_directive && disabled == 0 {
            let shown = if matches!(rest[0], b'"' | b'\'') { 1 } else { length };
            let text = str::from_utf8(&rest[..shown]).unwrap_or("?");
            tokens.push(Token { text, bytes: at..at + length, line, column: at - line_start + 1 });
        }
        for offset in (0..length).filter(|&offset| rest[offset] == b'\n') {
            (line, line_start) = (line + 1, at + offset + 1);
        }
        at += length;
    }
    tokens
}

/// The length of what a text starts with, and whether that is a token.
fn measure(text: &[u8]) -> (usize, bool) {
    let until = |from: usize, ends: &dyn Fn(usize) -> bool| {
        (from..text.len()).find(|&at| ends(at)).unwrap_or(text.len())
    };
    let is_word = |at: usize| text[at].is_ascii_alphanumeric() || text[at] == b'_';
    match text {
        [b'/', b'/', ..] => (until(2, &|at| text[at] == b'\n'), false),
        [b'/', b'*', ..] => (until(4, &|at| text[..at].ends_with(b"*/")), false),
        [b'\\', b'\n', ..] => (2, false),
        [b'\\', b'\r', b'\n', ..] => (3, false),
        [b' ' | b'\t' | b'\r' | b'\n', ..] => (1, false),
        [b'"' | b'\'', ..] => (quoted_length(text), true),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
            let is_exponent =
                |at: usize| b"+-".contains(&text[at]) && b"eE".contains(&text[at - 1]);
            (until(1, &|at| !is_word(at) && text[at] != b'.' && !is_exponent(at)), true)
        }
        _ if is_word(0) => (until(1, &|at| !is_word(at)), true),
        _ => (if PAIRS.iter().any(|pair| text.starts_with(pair)) { 2 } else { 1 }, true),
    }
}

/// A quote that is never closed, as in the prose of an `#error`, ends with its line.
fn quoted_length(text: &[u8]) -> usize {
    let mut at = 1;
    while at < text.len() && text[at] != b'\n' {
        if text[at] == text[0] {
            return at + 1;
        }
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    at.min(text.len())
}

fn disabled_after(directive: &[u8], disabled: usize) -> usize {
    let words = directive.split(|byte| !byte.is_ascii_alphanumeric());
    let mut words = words.filter(|word| !word.is_empty());
    match (words.next().unwrap_or_default(), disabled) {
        (b"if", 0) => usize::from(words.next() == Some(b"0")),
        (_, 0) | (b"else" | b"elif", 1) => 0,
        (b"if" | b"ifdef" | b"ifndef", _) => disabled + 1,
        (b"endif", _) => disabled - 1,
        _ => disabled,
    }
}

impl Token<'_> {
    pub fn is_word(&self) -> bool {
        self.text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
    }
}
