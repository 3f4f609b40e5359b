//! Keeps text from users' files from becoming markup.

use std::fmt::{self, Write};

use crate::report::terminal::is_unprintable;

/// Prints as itself, in an element or in a quoted attribute.
pub struct Text<'a>(pub &'a str);

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\n' | '\r' => f.write_char(' '),
            '\t' => f.write_char('\t'),
            _ if is_unprintable(character) => write!(f, "{}", character.escape_unicode()),
            _ => f.write_char(character),
        })
    }
}

/// A message, with what it quotes in backticks set as code.
pub fn prose(message: &str) -> String {
    if message.matches('`').count() % 2 == 1 {
        return Text(message).to_string();
    }
    let part = |(at, part)| match at % 2 {
        0 => Text(part).to_string(),
        _ => format!("<code>{}</code>", Text(part)),
    };
    message.split('`').enumerate().map(part).collect()
}

/// The badge of one step in a finding's chain.
pub fn step(number: usize) -> String {
    format!("<span class=\"step\">{number}</span>")
}
