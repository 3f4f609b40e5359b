//! Turns a file's text into tokens, comments and parsed directives.

mod directive;
mod message;
mod scan;
mod words;

use std::ops::Range;

pub(crate) use directive::{Branch, Condition, Definition, Directive, SelfDefining};
pub use message::MESSAGES;
pub(crate) use words::KNOWN;

use crate::token::{Kind, Token, flag};
use crate::{Error, Name, Span, limits};
use directive::OpenGroup;
use words::WordCache;

#[derive(Default)]
pub(crate) struct Lexed {
    pub tokens: Vec<Token>,
    pub comments: Vec<Range<u32>>,
    pub directives: Vec<Directive>,
    pub definitions: Vec<Definition>,
    /// If it has `#pragma once`, a name that stands for it among the macros.
    pub once_key: Option<Name>,
    /// The macro of an `#ifndef` guard around the whole file.
    pub guard: Option<Name>,
    pub errors: Vec<Error>,
}

impl Lexed {
    /// The tokens from the `{` at `open` to its `}`.
    pub fn block(&self, open: u32) -> &[Token] {
        &self.tokens[open as usize..=self.tokens[open as usize].value as usize]
    }
}

pub(crate) fn lex(path: &str, text: &str) -> Lexed {
    if text.len() > limits::FILE_SIZE {
        let error = Error::limit(Span::default(), "the file's size in bytes", limits::FILE_SIZE);
        return Lexed { errors: vec![error], ..Lexed::default() };
    }
    if crate::extension::is_message(path) {
        return message::lex(path, text);
    }
    WordCache::with(|words| Lexer::new(path, text, words).run())
}

/// The token that `text` spells, if it spells exactly one.
pub(crate) fn single_token(text: &str) -> Option<Token> {
    let (kind, length) = (!text.is_empty()).then(|| scan::token(text.as_bytes()))?;
    (length == text.len()).then(|| WordCache::with(|words| detached_token(kind, text, words)))
}

/// A token that holds its own text.
fn detached_token(kind: Kind, text: &str, words: &mut WordCache) -> Token {
    match kind {
        Kind::Identifier => {
            let (kind, name) = words.word(text, text.len());
            name.note_assembled();
            Token::marker(kind, name.0)
        }
        Kind::Mark => Token::marker(kind, 0).with_text(&text[1..]),
        _ if kind.is_literal() => Token::marker(kind, 0).with_text(text),
        _ => Token::marker(kind, 0),
    }
}

struct Lexer<'a> {
    path: &'a str,
    text: &'a str,
    position: usize,
    words: &'a mut WordCache,
    lexed: Lexed,
    open_braces: Vec<usize>,
    open_groups: Vec<OpenGroup>,
}

impl<'a> Lexer<'a> {
    fn new(path: &'a str, text: &'a str, words: &'a mut WordCache) -> Self {
        Lexer {
            path,
            text,
            position: text.len() - text.trim_start_matches('\u{feff}').len(),
            words,
            lexed: Lexed {
                tokens: Vec::with_capacity(limits::TOKENS.min(text.len() / 5)),
                ..Lexed::default()
            },
            open_braces: Vec::new(),
            open_groups: Vec::new(),
        }
    }

    fn run(mut self) -> Lexed {
        let mut line = Vec::new();
        let mut flags = flag::LAYOUT;
        while let Some(token) = self.next_token::<false>(std::mem::take(&mut flags)) {
            let index = self.lexed.tokens.len();
            if index == self.lexed.tokens.capacity() && !self.make_room() {
                return Self::too_long();
            }
            match token.kind {
                Kind::Hash if token.has(flag::LINE_START) => {
                    line.clear();
                    let room = limits::TOKENS.saturating_sub(index);
                    line.extend(std::iter::from_fn(|| self.next_token::<true>(0)).take(room));
                    if line.len() == room {
                        return Self::too_long();
                    }
                    self.directive(token, &line);
                    continue;
                }
                Kind::LeftBrace => self.open_braces.push(index),
                Kind::RightBrace => {
                    if let Some(open) = self.open_braces.pop() {
                        self.lexed.tokens[open].value = index as u32;
                    }
                }
                _ => {}
            }
            self.lexed.tokens.push(token);
        }
        self.close_open_groups();
        self.lexed.tokens.shrink_to_fit();
        self.lexed.comments.shrink_to_fit();
        self.lexed.directives.shrink_to_fit();
        self.lexed.definitions.shrink_to_fit();
        self.lexed
    }

    /// Doubles the room for tokens, but not past their limit.
    #[cold]
    fn make_room(&mut self) -> bool {
        let tokens = &mut self.lexed.tokens;
        tokens.reserve_exact(tokens.len().max(4).min(limits::TOKENS.saturating_sub(tokens.len())));
        tokens.len() < limits::TOKENS
    }

    #[cold]
    fn too_long() -> Lexed {
        let error =
            Error::limit(Span::default(), "the number of tokens in this file", limits::TOKENS);
        Lexed { errors: vec![error], ..Lexed::default() }
    }

    #[inline(always)]
    fn next_token<const IN_DIRECTIVE: bool>(&mut self, mut flags: u8) -> Option<Token> {
        let bytes = self.text.as_bytes();
        let mut at = self.position;
        let has_token = loop {
            let Some(&byte) = bytes.get(at) else { break false };
            match byte {
                b'\n' | b'\r' if IN_DIRECTIVE => break false,
                b'\n' | b'\r' => {
                    flags = flag::LAYOUT;
                    at += 1;
                    continue;
                }
                ..=b' ' => at += 1,
                b'/' | b'\\' | 0xc2 => match self.ignored_length(at) {
                    Some(length) => at += length,
                    None => break true,
                },
                _ => break true,
            }
            flags = flags & flag::LINE_START | flag::SPACE_BEFORE;
        };
        self.position = at;
        has_token.then(|| self.token(flags))
    }

    /// The length of the comment, line splice or no-break space at `at`.
    fn ignored_length(&mut self, at: usize) -> Option<usize> {
        let rest = &self.text.as_bytes()[at..];
        let length = match rest {
            [b'/', b'/', ..] => scan::line_comment_length(rest),
            [b'/', b'*', ..] => scan::block_comment_length(rest).unwrap_or_else(|| {
                let span = Span { file: 0, start: at as u32, end: at as u32 + 2 };
                self.lexed.errors.push(Error::syntax(span, "this comment is never closed"));
                rest.len()
            }),
            [0xc2, 0xa0, ..] => return Some(2),
            _ => return scan::splice_length(rest),
        };
        self.lexed.comments.push(at as u32..(at + length) as u32);
        Some(length)
    }

    #[inline(always)]
    fn token(&mut self, flags: u8) -> Token {
        let start = self.position;
        let rest = &self.text.as_bytes()[start..];
        let (kind, mut length) = scan::token(rest);
        let mut token = Token::marker(kind, 0);
        if rest.get(length) == Some(&b'\\') || kind == Kind::Mark {
            (token, length) = self.unusual_token(kind, length);
        } else if kind == Kind::Identifier {
            let (kind, name) = self.words.word(&self.text[start..], length);
            token = Token::marker(kind, name.0);
        }
        self.position += length;
        Token {
            flags: token.flags | flags,
            start: start as u32,
            end: self.position as u32,
            ..token
        }
    }

    /// A unit mark, or a token that a line splice may lengthen.
    #[cold]
    fn unusual_token(&mut self, kind: Kind, length: usize) -> (Token, usize) {
        let rest = &self.text[self.position..];
        if !matches!(kind, Kind::String | Kind::Character | Kind::Other) {
            let (joined_kind, joined_length, text) = scan::spliced_token(rest);
            if joined_length > length {
                return (detached_token(joined_kind, &text, self.words), joined_length);
            }
        }
        (detached_token(kind, &rest[..length], self.words), length)
    }
}
