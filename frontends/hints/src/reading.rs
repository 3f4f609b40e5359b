//! Reads a unit that starts at a given token of a comment.
//!
//! Prose is full of short words that the unit table would accept, such as `as`, `am` and `point`,
//! so only the spellings in the vocabulary are read.

use unitlint_units::Unit;

use crate::Vocabulary;
use crate::grammar::Grammar;
pub(crate) use crate::grammar::Reading;
use crate::lexicon::{List, Trust};
use crate::prose::{Kind, Token};

pub(crate) struct CommentReader<'a> {
    pub(crate) vocabulary: &'a Vocabulary,
    pub(crate) tokens: &'a [Token<'a>],
}

impl CommentReader<'_> {
    pub(crate) fn is_in(&self, index: usize, list: List) -> bool {
        self.tokens.get(index).is_some_and(|token| token.is(list))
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
}

impl Grammar for CommentReader<'_> {
    const IS_PROSE: bool = true;

    fn tokens(&self) -> &[Token<'_>] {
        self.tokens
    }

    /// A new way to spell a unit must be known to `Lexicon::mark_unit_openers` too.
    fn atom(&self, at: usize) -> Option<Reading> {
        let token =
            self.tokens.get(at).filter(|it| it.kind == Kind::Word && it.word.may_open_unit)?;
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
        if let Some(object) = self.tokens.get(at + 2).filter(|_| self.is_at(at + 1, &["of"])) {
            if object.is_any(&["arc"]) {
                let (unit, _) = lexicon.word(&["arc_", &token.lower].concat()).unit.as_ref()?;
                return reading(unit, at + 3, false);
            }
            let phrase = lexicon.word(&[&token.lower, "_of_", &object.lower].concat());
            if matches!(phrase.unit, Some((_, Trust::Lookalike))) {
                return None;
            }
        }
        // MAVLink's `degE7` is degrees times 1e7.
        if let Some(stem) = token.text.strip_suffix('E')
            && let Some((unit, Trust::Suffix)) = &lexicon.word(stem).unit
            && self.is_kind(at + 1, Kind::Number)
            && self.is_glued(at + 1)
        {
            let scale =
                self.vocabulary.table.try_parse(&["1e", self.tokens[at + 1].text].concat())?;
            return reading(&unit.div(&scale)?, at + 2, false);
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
