//! Keeps text from users' files from steering the terminal.

use std::borrow::Cow;

use unitlint_facts::Location;

/// Control characters, and those that reorder the text around them.
pub fn is_unprintable(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// One line of text, with unprintable characters written as escapes.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return text.into();
    }
    let mut line = String::new();
    for character in text.chars() {
        match character {
            '\n' | '\r' | '\t' => line.push(' '),
            _ if is_unprintable(character) => line.extend(character.escape_unicode()),
            _ => line.push(character),
        }
    }
    line.into()
}

/// "src/a.c:9:15", or "budget.xlsx:Costs!B7"
pub fn place(location: &Location) -> String {
    let path = &location.source.path;
    // A CI runner obeys a line that starts with `::` or `##[`.
    let guard = if path.trim_start().starts_with([':', '#']) { "./" } else { "" };
    let spot = match &location.source.cell {
        Some(cell) => format!("{}!{}", cell.sheet, cell.name),
        None => format!("{}:{}", location.start().line, location.start().column),
    };
    printable(&format!("{guard}{path}:{spot}")).into()
}

/// "1 file", "2 files".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
