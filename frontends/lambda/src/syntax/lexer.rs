//! Splits a file into tokens.

use unitlint_facts::Span;

/// What sets one language's tokens apart.
pub struct Lexicon {
    /// How each kind of comment starts and ends. A line end also stands for the end of the file.
    pub comments: &'static [(&'static str, &'static str)],
    /// Longest first. Any other character that starts no token is a symbol by itself.
    pub symbols: &'static [&'static str],
    pub keywords: &'static [&'static str],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Name,
    Number,
    Text,
    /// Punctuation or a keyword.
    Symbol,
    Comment,
    /// A string or a comment that the file ends in.
    Unclosed,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub span: Span,
}

impl Lexicon {
    /// The tokens of source number `source`, without the final [`TokenKind::End`].
    pub fn tokens<'a>(&self, text: &'a str, source: u32) -> Vec<Token<'a>> {
        let mut tokens = Vec::new();
        let mut rest = text.trim_start_matches(is_blank);
        while !rest.is_empty() {
            let (kind, length) = self.scan(rest);
            let start = (text.len() - rest.len()) as u32;
            let span = Span { source, start, end: start + length as u32 };
            tokens.push(Token { kind, text: &rest[..length], span });
            rest = rest[length..].trim_start_matches(is_blank);
        }
        tokens
    }

    fn scan(&self, text: &str) -> (TokenKind, usize) {
        if !text.starts_with(is_name_part)
            && let Some(token) = self.punctuation(text)
        {
            return token;
        }
        let word = text.find(|c| !is_name_part(c)).unwrap_or(text.len());
        match number_length(text) {
            number if number > 0 && number >= word => (TokenKind::Number, number),
            _ if word == 0 => (TokenKind::Symbol, text.ceil_char_boundary(1)),
            _ if self.keywords.contains(&&text[..word]) => (TokenKind::Symbol, word),
            _ => (TokenKind::Name, word),
        }
    }

    fn punctuation(&self, text: &str) -> Option<(TokenKind, usize)> {
        let unclosed = (TokenKind::Unclosed, text.len());
        if let Some((open, close)) = self.comments.iter().find(|it| text.starts_with(it.0)) {
            let length = match *close {
                "\n" => Some(text.find(['\n', '\r']).unwrap_or(text.len())),
                _ => text[open.len()..].find(close).map(|at| open.len() + at + close.len()),
            };
            return Some(length.map_or(unclosed, |length| (TokenKind::Comment, length)));
        }
        if text.starts_with('"') {
            return Some(text_length(text).map_or(unclosed, |length| (TokenKind::Text, length)));
        }
        let symbol = self.symbols.iter().find(|symbol| text.starts_with(**symbol))?;
        Some((TokenKind::Symbol, symbol.len()))
    }
}

/// Besides white space: a byte-order mark, a zero-width space and DOS's end-of-file mark.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() && c != 'λ' || c == '_' || c == '$'
}

fn text_length(text: &str) -> Option<usize> {
    let mut bytes = text.bytes().enumerate().skip(1);
    loop {
        match bytes.next()? {
            (at, b'"') => return Some(at + 1),
            (_, b'\\') => _ = bytes.next(),
            _ => {}
        }
    }
}

fn number_length(text: &str) -> usize {
    let digits_after = |at: usize, marks: &[&str]| {
        let mark = marks.iter().find(|mark| text[at..].starts_with(**mark))?;
        let digits = text[at + mark.len()..].bytes().take_while(u8::is_ascii_digit).count();
        (digits > 0).then_some(at + mark.len() + digits)
    };
    let whole = digits_after(0, &[""]).unwrap_or(0);
    match digits_after(whole, &["."]).unwrap_or(whole) {
        0 => 0,
        end => digits_after(end, &["e-", "E-", "e+", "E+", "e", "E"]).unwrap_or(end),
    }
}
