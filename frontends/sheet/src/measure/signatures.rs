//! The signatures of functions, from `data/functions.txt`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use unitlint_units::Exponent;

use crate::words::data_lines;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Parameter {
    Ignored,
    /// The number of a unit variable, and whether its arguments are alternatives.
    Variable(usize, bool),
    Unit(&'static str),
}

pub enum Outcome {
    Unknown,
    Unit(&'static str),
    /// The powers of the two variables.
    Powers([Exponent; 2]),
    /// The first variable, over some period or none.
    Money,
}

pub struct Signature {
    parameters: Vec<Parameter>,
    /// How many of the last parameters repeat.
    repeated: usize,
    pub outcome: Outcome,
}

static SIGNATURES: LazyLock<FxHashMap<&str, Signature>> = LazyLock::new(|| {
    let lines = data_lines(include_str!("../../data/functions.txt"));
    let entries = lines.flat_map(|line| {
        let mut fields = line.split('|').map(str::trim);
        let [names, parameters, outcome] =
            std::array::from_fn(|_| fields.next().unwrap_or_default());
        names.split(' ').map(move |name| (name, Signature::parse(parameters, outcome)))
    });
    entries.collect()
});

impl Signature {
    pub fn find(name: &str) -> Option<&'static Signature> {
        SIGNATURES.get(name)
    }

    pub fn parameter(&self, position: usize) -> Parameter {
        match position.checked_sub(self.parameters.len()) {
            None => self.parameters[position],
            Some(_) if self.repeated == 0 => Parameter::Ignored,
            Some(extra) => {
                self.parameters[self.parameters.len() - self.repeated + extra % self.repeated]
            }
        }
    }

    fn parse(text: &'static str, outcome: &'static str) -> Signature {
        let words = text.split_whitespace().filter(|&word| word != "...");
        let parameters: Vec<_> =
            words.map(|word| parameter(word.trim_matches(['(', ')']))).collect();
        let repeated = if text.starts_with('(') {
            parameters.len()
        } else {
            usize::from(text.ends_with("..."))
        };
        let outcome = match outcome {
            "?" => Outcome::Unknown,
            "a/period" => Outcome::Money,
            _ if outcome.starts_with('a') => {
                Outcome::Powers(['a', 'b'].map(|it| power(outcome, it)))
            }
            unit => Outcome::Unit(unit),
        };
        Signature { parameters, repeated, outcome }
    }
}

fn parameter(word: &'static str) -> Parameter {
    match word.trim_end_matches('?') {
        "_" => Parameter::Ignored,
        letter @ ("a" | "b") => {
            Parameter::Variable(usize::from(letter == "b"), word.ends_with('?'))
        }
        unit => Parameter::Unit(unit),
    }
}

fn power(outcome: &str, variable: char) -> Exponent {
    match outcome.split(' ').find_map(|factor| factor.strip_prefix(variable)) {
        None => Exponent::ZERO,
        Some("") => Exponent::ONE,
        Some(power) => power[1..].parse().expect("the data file holds a fraction"),
    }
}
