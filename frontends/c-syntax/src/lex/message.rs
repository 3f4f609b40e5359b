//! Reads a ROS `.msg` file as the tokens of the struct that it stands for.

use super::{Directive, Lexed, single_token};
use crate::token::{Kind, Token, flag};
use crate::{Name, Span};

/// The namespace of every message. Its package is not known from the file alone.
pub const MESSAGES: &str = "ros_messages";

pub(super) fn lex(path: &str, text: &str) -> Lexed {
    let (mut head, mut body) = (Lexed::default(), Lexed::default());
    let once = Name::new(&format!("#once {path}"));
    head.once_key = Some(once);
    push_directive(&mut head, Directive::PragmaOnce(once));
    let mut start = text.len() - text.trim_start_matches('\u{feff}').len();
    for line in text[start..].split_inclusive(['\n', '\r']) {
        let line_start = start;
        start += line.len();
        let line = line.trim_end();
        let code = line.split('#').next().unwrap_or_default();
        if code.len() < line.len() {
            head.comments.push((line_start + code.len()) as u32..(line_start + line.len()) as u32);
        }
        if let Some(other) = field(code, line_start, &mut body.tokens) {
            let operand = Token::marker(Kind::String, 0).with_text(&format!("\"{other}.msg\""));
            push_directive(&mut head, Directive::Include([operand].into()));
        }
    }
    let stem = path.rsplit('/').next().and_then(|name| name.split('.').next());
    let name = Token::marker(Kind::Identifier, Name::new(stem.unwrap_or_default()).0);
    let opening = ["namespace", MESSAGES, "{", "struct"].into_iter().filter_map(single_token);
    head.tokens.extend(opening.chain([name, Token::marker(Kind::LeftBrace, 0)]));
    head.tokens.append(&mut body.tokens);
    head.tokens.extend(["}", ";", "}"].into_iter().filter_map(single_token));
    head
}

fn push_directive(lexed: &mut Lexed, directive: Directive) {
    lexed.tokens.push(Token::marker(Kind::Directive, lexed.directives.len() as u32));
    lexed.directives.push(directive);
}

/// Adds the tokens of `float32[3] speed`, and gives its type if that is another message.
fn field<'t>(code: &'t str, offset: usize, tokens: &mut Vec<Token>) -> Option<&'t str> {
    let (written, rest) = code.trim_start().split_once(char::is_whitespace)?;
    let is_word = |it: char| it.is_ascii_alphanumeric() || it == '_';
    let name = rest.trim_start().split(|it| !is_word(it)).next()?;
    let element = written.split(['[', '<']).next()?.rsplit('/').next()?;
    let starts_well = |word: &str| word.starts_with(|it: char| it.is_ascii_alphabetic());
    // A constant is set with `=`.
    if code.contains('=') && !written.contains("<=") || !starts_well(name) || !starts_well(element)
    {
        return None;
    }
    let span = |start: usize, length: usize| Span {
        file: 0,
        start: (offset + start) as u32,
        end: (offset + start + length) as u32,
    };
    let type_span = span(code.len() - code.trim_start().len(), written.len());
    let name_span = span(code.len() - rest.trim_start().len(), name.len());
    let word = |text: &str, span| Token::marker(Kind::Identifier, Name::new(text).0).moved_to(span);
    let base = match element {
        "float32" | "float64" => single_token("double")?.moved_to(type_span),
        "string" | "wstring" | "time" | "duration" | "bool" => word("bool", type_span),
        _ => word(element, type_span),
    };
    let end = span(code.trim_end().len(), 0);
    let brackets = [Kind::LeftBracket, Kind::RightBracket].into_iter();
    let ending = brackets.filter(|_| written.contains('[')).chain([Kind::Semicolon]);
    tokens.extend([Token { flags: flag::LAYOUT, ..base }, word(name, name_span)]);
    tokens.extend(ending.map(|kind| Token::marker(kind, 0).moved_to(end)));
    element.starts_with(|it: char| it.is_ascii_uppercase()).then_some(element)
}
