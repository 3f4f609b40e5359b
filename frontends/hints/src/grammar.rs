//! The grammar of a written unit, for comments and for workbooks alike.
//!
//! ```text
//! quotient = (term | "1") {("/" | "per" | "*" | "·" | "." | "-" | " ") term}
//! term     = ("(" quotient ")" | ["sq" ["."] | "cubic" | prefix] atom) [exponent]
//! ```
//!
//! All that follows a `/` is below the line, as in `W/m2 K`.

use unitlint_units::Unit;

use crate::lexicon::{Lexicon, List, is_plain, power_word, same_dimension};
use crate::prose::{Kind, Token, is_at, tokenize};

const DEEPEST_NESTING: usize = 2;
const MOST_TERMS: usize = 8;

pub(crate) struct Reading {
    pub(crate) unit: Unit,
    /// The index of the token after it.
    pub(crate) end: usize,
    /// It is one letter or an everyday word, so it needs support from its context.
    pub(crate) is_weak: bool,
    /// It goes on with something that is no unit, as `bytes per line` does.
    pub(crate) is_broken: bool,
}

/// Reads a text that is a unit and nothing else, such as `W/(m2.K)` or `sq ft`. `atom` gives the
/// unit of one word. If any part is not understood, there is no unit.
pub fn read_unit(text: &str, atom: &dyn Fn(&str) -> Option<Unit>) -> Option<Unit> {
    let lexicon = Lexicon::default();
    let tokens = &tokenize(&lexicon, text);
    let reading = Whole { tokens, atom }.quotient(0, 0)?;
    (reading.end == tokens.len() && !reading.is_broken).then_some(reading.unit)
}

struct Whole<'a> {
    tokens: &'a [Token<'a>],
    atom: &'a dyn Fn(&str) -> Option<Unit>,
}

impl Grammar for Whole<'_> {
    const IS_PROSE: bool = false;

    fn tokens(&self) -> &[Token<'_>] {
        self.tokens
    }

    fn atom(&self, at: usize) -> Option<Reading> {
        let unit = (self.atom)(self.tokens.get(at)?.text)?;
        Some(Reading { unit, end: at + 1, is_weak: false, is_broken: false })
    }
}

pub(crate) trait Grammar {
    /// Among other words, a space seldom multiplies, and `N/A` and `L2` are no units.
    const IS_PROSE: bool;

    fn tokens(&self) -> &[Token<'_>];

    /// A unit with no parts.
    fn atom(&self, at: usize) -> Option<Reading>;

    fn is_at(&self, index: usize, texts: &[&str]) -> bool {
        is_at(self.tokens(), index, texts)
    }

    fn is_kind(&self, index: usize, kind: Kind) -> bool {
        self.tokens().get(index).is_some_and(|token| token.kind == kind)
    }

    fn is_glued(&self, index: usize) -> bool {
        self.tokens().get(index).is_some_and(Token::is_glued)
    }

    /// Skips the `of a` in `tenths of a second`.
    fn skip_of(&self, at: usize) -> usize {
        let at = at + usize::from(self.is_at(at, &["of", "-"]));
        at + usize::from(
            self.tokens().get(at).is_some_and(|token| matches!(token.text, "a" | "an")),
        )
    }

    fn quotient(&self, at: usize, depth: usize) -> Option<Reading> {
        let is_reciprocal = self.is_at(at, &["1"])
            && self.is_at(at + 1, &["/"])
            && self.term(at + 2, depth).is_some();
        let mut reading = if is_reciprocal {
            Reading { unit: Unit::one(), end: at + 1, is_weak: false, is_broken: false }
        } else {
            self.term(at, depth)?
        };
        let mut is_below = false;
        for _ in 0..MOST_TERMS {
            let at = reading.end;
            let divides = self.is_at(at, &["/", "per"]) && !self.is_kind(at + 1, Kind::Number);
            let next = if divides {
                self.term(at + 1, depth)
            } else {
                self.next_factor(at, depth, is_below || depth > 0)
            };
            let Some(next) = next else {
                reading.is_broken |= divides;
                break;
            };
            // `N/A` is no unit, and `meters/feet` or `rad/m` offers a choice.
            let is_capital =
                |index: usize| matches!(self.tokens()[index].text.as_bytes(), [b'A'..=b'Z']);
            let is_acronym = self.is_at(at, &["/", "-", "."])
                && is_capital(at - 1)
                && is_capital(at + 1)
                && !self.is_at(at + 1, &["k"])
                && !is_below;
            let is_pair = same_dimension(&reading.unit, &next.unit)
                || (reading.unit.is_dimensionless() && is_plain(&next.unit, "m"));
            let is_choice = divides && !is_reciprocal && is_pair;
            is_below |= divides;
            reading = Reading {
                unit: if is_below {
                    reading.unit.div(&next.unit)
                } else {
                    reading.unit.mul(&next.unit)
                }?,
                end: next.end,
                is_weak: false,
                is_broken: reading.is_broken
                    || next.is_broken
                    || Self::IS_PROSE && (is_acronym || is_choice),
            };
        }
        Some(reading)
    }

    /// A term that multiplies. A space alone joins terms only in a clear formula: `deg N` is none.
    fn next_factor(&self, at: usize, depth: usize, in_formula: bool) -> Option<Reading> {
        let is_tight = self.is_at(at, &[".", "-"]) && self.is_glued(at) && self.is_glued(at + 1);
        if is_tight || self.is_at(at, &["*", "·", "⋅"]) {
            return self.term(at + 1, depth);
        }
        if !Self::IS_PROSE {
            return self.term(at, depth);
        }
        let is_symbol = |at: usize| {
            self.tokens()
                .get(at)
                .is_some_and(|token| token.kind == Kind::Word && token.text.len() <= 3)
        };
        let has_power = |at: usize| is_symbol(at) && self.exponent(at + 1).is_some();
        let term = is_symbol(at).then(|| self.term(at, depth))??;
        let ends_formula =
            in_formula && self.is_at(at, &["k", "s"]) && !self.is_kind(term.end, Kind::Word);
        (ends_formula || has_power(at) || has_power(term.end) || self.is_at(term.end, &["/"]))
            .then_some(term)
    }

    fn term(&self, at: usize, depth: usize) -> Option<Reading> {
        let token = self.tokens().get(at)?;
        let mut reading = if token.text == "(" {
            let inner = (depth < DEEPEST_NESTING).then(|| self.quotient(at + 1, depth + 1))??;
            let is_operand =
                self.exponent(inner.end + 1).is_some() || (at > 0 && self.is_at(at - 1, &["/"]));
            (is_operand && self.is_at(inner.end, &[")"]))
                .then(|| Reading { end: inner.end + 1, ..inner })?
        } else if let Some(power) = power_word(&token.lower) {
            let is_shortened = token.text.len() == 2 && self.is_at(at + 1, &["."]);
            let atom = self.atom(at + 1 + usize::from(is_shortened))?;
            Reading { unit: atom.unit.pow(power.into())?, is_weak: false, ..atom }
        } else if let Some(prefix) = &token.word.prefix {
            let atom = self.atom(self.skip_of(at + 1))?;
            // In `ten millionths of a degree` the prefix is only half of the scale.
            let is_broken =
                at > 0 && self.tokens()[at - 1].is(List::Numbers) && !self.is_at(at - 1, &["one"]);
            Reading { unit: atom.unit.mul(prefix)?, is_weak: false, is_broken, ..atom }
        } else {
            self.atom(at)?
        };
        if let Some((power, end)) = self.exponent(reading.end) {
            // `ms-1` is meant as `m s-1`, and `L2` or `C1` is a name.
            let is_name = Self::IS_PROSE
                && self.is_kind(reading.end, Kind::Number)
                && token.text.starts_with(char::is_uppercase);
            if is_name || !matches!(power.abs(), 1..=4) || power == 1 {
                return None;
            }
            reading.is_broken |=
                token.word.second_reading.is_some() && !self.is_at(reading.end, &["^"]);
            reading.is_broken |= token.word.second_reading.is_some() && power < 0;
            reading.is_weak &=
                self.is_kind(reading.end, Kind::Number) || self.is_at(reading.end, &["-"]);
            reading = Reading { unit: reading.unit.pow(power.into())?, end, ..reading };
        }
        Some(reading)
    }

    fn exponent(&self, at: usize) -> Option<(i64, usize)> {
        let token = self.tokens().get(at)?;
        let digits_at = match token.lower.as_str() {
            "squared" | "²" => return Some((2, at + 1)),
            "cubed" | "³" => return Some((3, at + 1)),
            "^" => at + 1,
            "*" if self.is_at(at + 1, &["*"]) => at + 2,
            _ if token.is_glued() && (token.kind == Kind::Number || self.is_glued(at + 1)) => at,
            _ => return None,
        };
        let is_bracketed = digits_at > at && self.is_at(digits_at, &["(", "{"]);
        let signed_at = digits_at + usize::from(is_bracketed);
        let is_negative = self.is_at(signed_at, &["-", "−"]);
        let number_at = signed_at + usize::from(is_negative);
        let power = i64::from(self.tokens().get(number_at)?.text.parse::<u8>().ok()?);
        let is_closed = !is_bracketed || self.is_at(number_at + 1, &[")", "}"]);
        is_closed.then_some((
            if is_negative { -power } else { power },
            number_at + 1 + usize::from(is_bracketed),
        ))
    }
}

#[cfg(test)]
mod tests {
    use unitlint_units::UnitTable;

    use super::*;

    #[test]
    fn a_whole_text_is_one_unit_or_none() {
        let table = UnitTable::builtin();
        for (text, unit) in [
            ("W/(m2.K)", Some("W/(m^2 K)")),
            ("m2K", Some("m^2 K")),
            ("kg m-3", Some("kg/m^3")),
            ("kN-m", Some("kN m")),
            ("sq ft", Some("ft^2")),
            ("sq.ft", Some("ft^2")),
            ("lb/cu. in", Some("lb/in^3")),
            ("mg/kg", Some("mg/kg")),
            ("kW/(t/h)", Some("kW h/t")),
            ("mg/xyz", None),
            ("kg of coal", None),
        ] {
            let expected = unit.map(|it| table.parse(it).unwrap());
            assert_eq!(read_unit(text, &|it| table.try_parse(it)), expected, "{text}");
        }
    }
}
