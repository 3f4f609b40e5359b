//! What every generator needs: lines, dimensions and a record of the planted errors.

use std::fmt;

use super::Program;
use crate::tool::Place;

pub struct Writer {
    name: String,
    text: String,
    pub lines: usize,
    planted: Vec<Place>,
}

impl Writer {
    pub fn new(name: impl Into<String>) -> Writer {
        Writer { name: name.into(), text: String::new(), lines: 0, planted: Vec::new() }
    }

    /// Adds one line or several.
    pub fn line(&mut self, text: impl AsRef<str>) {
        self.text.extend([text.as_ref(), "\n"]);
        self.lines += text.as_ref().split('\n').count();
    }

    /// Adds a line that holds an error. Nothing in the text gives it away.
    pub fn plant(&mut self, text: impl AsRef<str>) {
        self.line(text);
        self.planted.push(Place { file: self.name.clone(), line: self.lines });
    }

    pub fn pad_to(&mut self, lines: usize) {
        (self.lines..lines).for_each(|_| self.line(""));
    }

    pub fn add_to(self, program: &mut Program) {
        program.project.files.insert(self.name, self.text);
        program.planted.extend(self.planted);
    }
}

/// Exponents of metres, seconds and kilograms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Dimension(pub [i32; 3]);

impl Dimension {
    pub const LENGTH: Dimension = Dimension([1, 0, 0]);
    pub const TIME: Dimension = Dimension([0, 1, 0]);
    pub const MASS: Dimension = Dimension([0, 0, 1]);

    #[must_use]
    pub fn times(self, other: Dimension, power: i32) -> Dimension {
        Dimension(std::array::from_fn(|base| self.0[base] + power * other.0[base]))
    }

    pub fn is_within(self, largest: i32) -> bool {
        self.0.iter().all(|exponent| exponent.abs() <= largest)
    }
}

impl fmt::Display for Dimension {
    /// As an annotation.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let factor = |(base, exponent): (&str, i32)| match exponent {
            0 => None,
            1 => Some(base.to_owned()),
            _ => Some(format!("{base}^{exponent}")),
        };
        let unit: Vec<_> = ["m", "s", "kg"].into_iter().zip(self.0).filter_map(factor).collect();
        write!(f, "/* unit: {} */", if unit.is_empty() { "1".into() } else { unit.join("*") })
    }
}
