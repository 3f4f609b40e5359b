//! A parser's place in the tokens.

use smol_str::SmolStr;
use unitlint_facts::{Code, Span};

use super::{Lexicon, Name, Token, TokenKind, cover};

const DEEPEST_NESTING: usize = 1000;

/// Why a parser stopped.
pub struct Fault {
    pub code: Code,
    pub span: Span,
    pub message: String,
}

impl Fault {
    pub fn syntax(span: Span, message: impl Into<String>) -> Box<Fault> {
        Box::new(Fault { code: Code::SYNTAX_ERROR, span, message: message.into() })
    }
}

pub type Parsed<T> = Result<T, Box<Fault>>;

pub struct Cursor<'a> {
    text: &'a str,
    /// The last one is the end of the file.
    tokens: Vec<Token<'a>>,
    pub comments: Vec<Span>,
    at: usize,
    depth: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(lexicon: &Lexicon, text: &'a str, source: u32) -> Self {
        let mut tokens = lexicon.tokens(text, source);
        let comments = tokens.extract_if(.., |token| token.kind == TokenKind::Comment);
        let comments = comments.map(|comment| comment.span).collect();
        let end = tokens.last().map_or(0, |token| token.span.end);
        let span = Span { source, start: end, end };
        tokens.push(Token { kind: TokenKind::End, text: "", span });
        Cursor { text, tokens, comments, at: 0, depth: 0 }
    }

    pub fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens[(self.at + distance).min(self.tokens.len() - 1)]
    }

    pub fn peek(&self) -> Token<'a> {
        self.tokens[self.at]
    }

    pub fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        self.at += usize::from(token.kind != TokenKind::End);
        token
    }

    pub fn is_done(&self) -> bool {
        self.peek().kind == TokenKind::End
    }

    pub fn is_at(&self, text: &str) -> bool {
        self.peek().text == text
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let is_there = self.is_at(text);
        self.at += usize::from(is_there);
        is_there
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// Takes a token of one of these kinds as a name. A string loses its quotes.
    pub fn word(&mut self, kinds: &[TokenKind], wanted: &str) -> Parsed<Name> {
        if !kinds.contains(&self.peek().kind) {
            return Err(self.expected(wanted));
        }
        let token = self.advance();
        let text =
            if token.kind == TokenKind::Text { unquoted(token.text) } else { token.text.into() };
        Ok(Name { text, span: token.span })
    }

    /// A whole number, with or without a minus sign.
    pub fn integer(&mut self, wanted: &str) -> Parsed<i64> {
        let sign = if self.eat("-") { -1 } else { 1 };
        let token = self.peek();
        if token.kind != TokenKind::Number || !token.text.bytes().all(|it| it.is_ascii_digit()) {
            return Err(self.expected(wanted));
        }
        let Ok(number) = self.advance().text.parse::<i32>() else {
            let message = "this exponent is too large".into();
            return Err(Box::new(Fault { code: Code::LIMIT_EXCEEDED, span: token.span, message }));
        };
        Ok(sign * i64::from(number))
    }

    /// From `start` to the last token taken.
    pub fn since(&self, start: Span) -> Span {
        cover(start, self.tokens[self.at.saturating_sub(1)].span)
    }

    /// What separates two tokens.
    pub fn between(&self, first: Span, second: Span) -> &'a str {
        &self.text[first.end as usize..second.start as usize]
    }

    pub fn expected(&self, wanted: &str) -> Box<Fault> {
        let Token { kind, text, span } = self.peek();
        let found = match kind {
            TokenKind::Unclosed => {
                let what = if text.starts_with('"') { "string" } else { "comment" };
                let opening = Span { end: span.start + 1, ..span };
                return Fault::syntax(opening, format!("this {what} is never closed"));
            }
            TokenKind::End => "the end of the file".into(),
            TokenKind::Text => "a string".into(),
            _ => quote(text),
        };
        Fault::syntax(span, format!("expected {wanted}, but found {found}"))
    }

    /// Enters a nested construct; [`Self::leave`] must follow, unless parsing fails.
    pub fn enter(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth <= DEEPEST_NESTING {
            return Ok(());
        }
        let message = format!("this is nested more than {DEEPEST_NESTING} levels deep");
        Err(Box::new(Fault { code: Code::LIMIT_EXCEEDED, span: self.peek().span, message }))
    }

    pub fn leave<T>(&mut self, parsed: T) -> Parsed<T> {
        self.depth -= 1;
        Ok(parsed)
    }

    /// After a fault, skips to the end of the file or to where `resumes` holds.
    pub fn recover(&mut self, resumes: impl Fn(&Self) -> bool) {
        self.depth = 0;
        while !self.is_done() && !resumes(self) {
            self.advance();
        }
    }
}

/// What a string stands for. Its line ends do not depend on how the file was saved.
fn unquoted(string: &str) -> SmolStr {
    let inner = string[1..string.len() - 1].replace("\r\n", "\n");
    let (mut text, mut characters) = (String::new(), inner.chars());
    while let Some(character) = characters.next() {
        match (character == '\\').then(|| characters.next()).flatten() {
            None => text.push(character),
            Some('t') => text.push('\t'),
            Some('n') => text.push('\n'),
            Some('r') => text.push('\r'),
            Some(own @ ('"' | '\\')) => text.push(own),
            Some(other) => text.extend([character, other]),
        }
    }
    text.into()
}

/// Source text on one line, cut short, in backticks.
pub fn quote(text: &str) -> String {
    const LONGEST_QUOTE: usize = 40;
    let words = text.split_whitespace().flat_map(|word| std::iter::once(' ').chain(word.chars()));
    let mut characters = words.skip(1);
    let shown: String = characters.by_ref().take(LONGEST_QUOTE).collect();
    format!("`{shown}{}`", if characters.next().is_some() { "…" } else { "" })
}
