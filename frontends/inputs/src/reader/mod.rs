//! Writes readers. Each is a fixed template around the code for one description's fields.
//!
//! Only validated names and numbers reach code. Prose reaches comments alone, through [`comments`].

mod c;
mod comments;
mod matlab;
mod names;
mod python;

use crate::Description;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// A module for Python 3.9 or later.
    Python,
    /// A function file for Matlab or GNU Octave.
    Matlab,
    /// A C99 header.
    C,
}

impl Description {
    /// The source of a reader that validates a data file and converts it to coherent SI units.
    pub fn reader(&self, language: Language) -> String {
        match language {
            Language::Python => python::write(self),
            Language::Matlab => matlab::write(self),
            Language::C => c::write(self),
        }
    }
}

/// Replaces each `«key»` of a template. The values are not searched, so prose cannot hold a key.
fn fill(template: &str, values: &[(&str, &str)]) -> String {
    let mut pieces = template.split(['«', '»']);
    let mut text = String::new();
    while let Some(literal) = pieces.next() {
        text += literal;
        if let Some(key) = pieces.next() {
            text += values.iter().find(|it| it.0 == key).expect("each key has a value").1;
        }
    }
    text
}

/// The shortest literal that all three languages read back as this number.
fn number(value: f64) -> String {
    if value == 0.0 || (1e-3..1e6).contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

fn indent(depth: usize) -> String {
    "    ".repeat(depth)
}
