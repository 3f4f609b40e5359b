//! Makes a description's prose safe to put in a comment of any of the languages.

use crate::description::{Element, Field, Quantity, Shape};

/// Leaves room for indentation and the comment's marks.
const WIDTH: usize = 72;

/// What to say about a field: its prose, its elements, and any conversion.
pub fn describe(field: &Field) -> Vec<String> {
    let mut lines = wrap(&field.prose);
    if let Shape::Array(array) = &field.shape {
        lines.extend(array.items.iter().flat_map(|item| wrap(&format!("- {item}"))));
    }
    if field.elements().iter().any(|it| it.conversion() != Quantity::UNCHANGED) {
        let mut units: Vec<_> = field.elements().iter().map(Element::coherent).collect();
        if units.iter().all(|unit| *unit == units[0]) {
            units.truncate(1);
        }
        lines.extend(wrap(&format!("Converted to {}.", units.join(", "))));
    }
    lines
}

pub fn wrap(prose: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in harmless(prose).split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < WIDTH => *line += &format!(" {word}"),
            _ => lines.push(word.into()),
        }
    }
    lines
}

/// Without whatever could end or extend a comment, reorder it on screen, or instruct a tool.
pub fn harmless(prose: &str) -> String {
    let mut text = String::new();
    for letter in prose.chars() {
        let is_invisible = letter.is_control()
            || matches!(letter, '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}')
            || matches!(letter, '\u{2060}'..='\u{2069}' | '\u{feff}');
        let letter = match letter {
            _ if is_invisible => ' ',
            '\\' => '/',
            '#' => '＃',
            ':' if ends_with_label(&text) => ',',
            _ => letter,
        };
        // `*/` and `/*` delimit a comment in C, and `??` starts a trigraph.
        if matches!(
            (text.chars().last(), letter),
            (Some('*'), '/') | (Some('/'), '*') | (Some('?'), '?')
        ) {
            text.push(' ');
        }
        text.push(letter);
    }
    text
}

/// Whether a colon here would make an annotation or a directive for unitlint.
fn ends_with_label(text: &str) -> bool {
    let text = text.trim_end().as_bytes();
    ["unit", "units", "unitlint"].iter().any(|label| {
        text[text.len().saturating_sub(label.len())..].eq_ignore_ascii_case(label.as_bytes())
    })
}
