//! Reads a unit that starts at a given token of a comment.
//!
//! Prose is full of short words that the unit table would accept, such as `as`, `am` and `point`,
//! so only the spellings in the vocabulary are read.

use unitlint_units::Unit;

use crate::Vocabulary;
use crate::lexicon::{List, Trust, is_plain, power_word, same_dimension};
use crate::prose::{Kind, Token, is_at};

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

pub(crate) struct Reader<'a> {
    pub(crate) vocabulary: &'a Vocabulary,
    pub(crate) tokens: &'a [Token<'a>],
}

impl Reader<'_> {
    pub(crate) fn is_at(&self, index: usize, texts: &[&str]) -> bool {
        is_at(self.tokens, index, texts)
    }

    pub(crate) fn is_in(&self, index: usize, list: List) -> bool {
        self.tokens.get(index).is_some_and(|token| token.is(list))
    }

    pub(crate) fn is_kind(&self, index: usize, kind: Kind) -> bool {
        self.tokens.get(index).is_some_and(|token| token.kind == kind)
    }

    pub(crate) fn is_glued(&self, index: usize) -> bool {
        self.tokens.get(index).is_some_and(Token::is_glued)
    }

    /// A unit with the scale that may follow it, as in `degrees * 1e7`.
    pub(crate) fn unit(&self, at: usize) -> Option<Reading> {
        let mut reading = self.quotient(at, 0)?;
        let is_scaled = self.is_at(reading.end, &["*", "x", "×", "times", "/"]);
        if is_scaled && let Some((factor, end)) = self.number(reading.end + 1) {
            // `deg * 100` is the value, and `deg * 0.01` the unit: both mean hundredths.
            let scaled = if factor.scale() > 1.0 {
                reading.unit.div(&factor)
            } else {
                reading.unit.mul(&factor)
            };
            // `degrees * 4 + 10` and `bytes / 4` describe a computation.
            let is_computed = self.is_at(end, &["+", "*", "/"])
                || (self.is_at(reading.end, &["/"]) && !is_power_of_ten(&factor));
            // `m x 3` is the shape of a matrix.
            let is_shape = reading.is_weak
                && self.is_at(reading.end, &["x", "×"])
                && (factor.is_one() || !is_power_of_ten(&factor));
            let is_broken =
                reading.is_broken || is_computed || is_shape || self.term(end, 0).is_some();
            reading = Reading { unit: scaled?, end, is_broken, ..reading };
        }
        Some(reading)
    }

    /// A number such as `0.1`, `1/100`, `1/10th` or `10^-7`, with the index after it.
    pub(crate) fn number(&self, at: usize) -> Option<(Unit, usize)> {
        let plain = |at: usize| {
            let token = self.tokens.get(at).filter(|token| token.kind == Kind::Number)?;
            // `10e-4` is as often meant for `1e-4` as for `1e-3`.
            self.vocabulary.table.try_parse(token.text).filter(|_| !token.lower.starts_with("10e"))
        };
        let number = plain(at)?;
        if self.is_at(at + 1, &["/"])
            && let Some(below) = plain(at + 2)
        {
            return Some((
                number.div(&below)?,
                at + 3 + usize::from(self.is_at(at + 3, &["th", "ths"])),
            ));
        }
        match self.exponent(at + 1).filter(|_| self.is_at(at + 1, &["^", "*"])) {
            Some((power, end)) => Some((number.pow(power.into())?, end)),
            None => Some((number, at + 1)),
        }
    }

    /// Skips the `of a` in `tenths of a second`.
    pub(crate) fn skip_of(&self, at: usize) -> usize {
        let at = at + usize::from(self.is_at(at, &["of", "-"]));
        at + usize::from(self.tokens.get(at).is_some_and(|token| matches!(token.text, "a" | "an")))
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
                |index: usize| matches!(self.tokens[index].text.as_bytes(), [b'A'..=b'Z']);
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
                is_broken: reading.is_broken || next.is_broken || is_acronym || is_choice,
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
        let is_symbol = |at: usize| {
            self.tokens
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
        let token = self.tokens.get(at)?;
        let mut reading = if token.text == "(" {
            let inner = (depth < DEEPEST_NESTING).then(|| self.quotient(at + 1, depth + 1))??;
            let is_operand =
                self.exponent(inner.end + 1).is_some() || (at > 0 && self.is_at(at - 1, &["/"]));
            (is_operand && self.is_at(inner.end, &[")"]))
                .then(|| Reading { end: inner.end + 1, ..inner })?
        } else if let Some(power) = power_word(&token.lower) {
            let atom = self.atom(at + 1)?;
            Reading { unit: atom.unit.pow(power.into())?, is_weak: false, ..atom }
        } else if let Some(prefix) = &token.word.prefix {
            let atom = self.atom(self.skip_of(at + 1))?;
            Reading { unit: atom.unit.mul(prefix)?, is_weak: false, ..atom }
        } else {
            self.atom(at)?
        };
        if let Some((power, end)) = self.exponent(reading.end) {
            // `ms-1` is meant as `m s-1`, and `L2` or `C1` is a name.
            let is_name = self.is_kind(reading.end, Kind::Number)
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
        let token = self.tokens.get(at)?;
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
        let power = i64::from(self.tokens.get(number_at)?.text.parse::<u8>().ok()?);
        let is_closed = !is_bracketed || self.is_at(number_at + 1, &[")", "}"]);
        is_closed.then_some((
            if is_negative { -power } else { power },
            number_at + 1 + usize::from(is_bracketed),
        ))
    }

    fn atom(&self, at: usize) -> Option<Reading> {
        let token = self.tokens.get(at).filter(|token| token.kind == Kind::Word)?;
        let lexicon = &self.vocabulary.lexicon;
        let reading = |unit: &Unit, end, is_weak| {
            Some(Reading { unit: unit.clone(), end, is_weak, is_broken: false })
        };
        // Two words such as `deg C`; but `tick count` and `temp c` are suffixes of names only.
        let second_at = at + 1 + usize::from(self.is_at(at + 1, &["-"]));
        if let Some(second) = self.tokens.get(second_at).filter(|second| second.kind == Kind::Word)
            && !token.word.is_stem()
            && !second.word.is_stem()
            && token.lower != "in"
            && let Some((unit, Trust::Part | Trust::Suffix)) =
                &lexicon.word(&[&token.lower, "_", &second.lower].concat()).unit
        {
            return reading(unit, second_at + 1, false);
        }
        if self.is_at(at + 1, &["of"]) && self.is_at(at + 2, &["arc"]) {
            let (unit, _) = lexicon.word(&["arc_", &token.lower].concat()).unit.as_ref()?;
            return reading(unit, at + 3, false);
        }
        if let Some(symbol) = lexicon.symbol(token.text) {
            return reading(symbol?, at + 1, token.text.len() == 1 && token.text != "%");
        }
        let (unit, trust) =
            token.word.unit.as_ref().filter(|(_, trust)| *trust > Trust::Lookalike)?;
        let is_capitals = !token.text.contains(char::is_lowercase);
        match token.text.len() {
            _ if token.text.contains('_') => None,
            1 if is_capitals
                || (*trust == Trust::Part && token.text != "h")
                || token.is_any(&["k", "v"]) =>
            {
                None
            }
            2 if *trust == Trust::Part && !token.is_any(&["hr", "yr", "cy", "ss"]) => None,
            3 if is_capitals && *trust < Trust::Suffix => None,
            length => reading(
                unit,
                at + 1,
                *trust < Trust::Suffix
                    || (length == 2 && is_capitals && !token.is_any(&["hz", "kb"])),
            ),
        }
    }
}

pub(crate) fn is_power_of_ten(number: &Unit) -> bool {
    let logarithm = number.scale().log10();
    (logarithm - logarithm.round()).abs() < 1e-9
}
