//! Reads unit expressions.
//!
//! ```text
//! quotient = ["/" | "per"] product {("*" | "/" | "per") product}
//! product  = power {[" " | "." | "·" | "-"] power}        `W/m K` is `W/(m K)`
//! power    = ["square" | "cubic" | "sqrt"] atom [exponent | "squared" | "cubed"]
//! atom     = name | "'" name | number ["/" number] | "(" quotient ")"
//! exponent = ("^" | "**") rational | superscript | integer     `m2` and `s-1` need a name
//! ```

use num_traits::CheckedDiv;

use crate::number::{Decimal, digit_count};
use crate::{Exponent, Generator, Unit, UnitError, UnitErrorKind};

const DEEPEST_NESTING: usize = 32;
const MOST_GENERATORS: usize = 256;
const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
const SLASHES: [char; 3] = ['/', '÷', '∕'];
const MINUS: [char; 3] = ['-', '−', '–'];
const POWER_WORDS_BEFORE: [(&str, i64, i64); 6] =
    [("square", 2, 1), ("sq", 2, 1), ("cubic", 3, 1), ("cu", 3, 1), ("sqrt", 1, 2), ("root", 1, 2)];
const POWER_WORDS_AFTER: [(&str, i64, i64); 2] = [("squared", 2, 1), ("cubed", 3, 1)];

type Parsed<T> = Result<T, UnitError>;
/// Gives the unit of one name, with its prefix.
type Lookup<'a> = &'a dyn Fn(&str) -> Option<Unit>;

pub(crate) fn is_name_start(c: char) -> bool {
    c.is_alphabetic() || "_°%‰‱′″℃℉$€£¥₹₩₽₪₺₿¢".contains(c)
}

pub(crate) fn is_name_part(c: char) -> bool {
    is_name_start(c) || c.is_ascii_digit()
}

fn leading(text: &str, accept: fn(char) -> bool) -> &str {
    &text[..text.find(|c| !accept(c)).unwrap_or(text.len())]
}

fn is_logarithmic(name: &str) -> bool {
    let name = name.to_lowercase();
    let references = [
        "", "m", "w", "v", "mv", "uv", "µv", "u", "i", "d", "a", "c", "z", "fs", "hz", "spl", "_hz",
    ];
    name.strip_prefix("db").is_some_and(|rest| references.contains(&rest))
        || ["decibel", "bel", "neper", "np", "ph", "mag", "magnitude"]
            .contains(&name.trim_end_matches('s'))
}

pub(crate) fn parse(lookup: Lookup<'_>, text: &str) -> Parsed<Unit> {
    let mut parser = Parser { lookup, text, at: 0, depth: 0 };
    let unit = parser.quotient()?;
    if parser.rest().is_empty() { Ok(unit) } else { Err(parser.expected("`*`, `/` or the end")) }
}

struct Parser<'a> {
    lookup: Lookup<'a>,
    text: &'a str,
    at: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn quotient(&mut self) -> Parsed<Unit> {
        let mut unit = if self.at_division() { Unit::one() } else { self.product()? };
        loop {
            let next = if self.at_division() {
                if !self.eat(&SLASHES) {
                    self.at += "per".len();
                }
                let divisor = self.product()?;
                unit.div(&divisor)
            } else if self.eat(&['*', '×']) {
                unit.mul(&self.product()?)
            } else {
                return Ok(unit);
            };
            unit = self.bounded(next)?;
        }
    }

    fn at_division(&mut self) -> bool {
        self.skip_spaces();
        let is_per = self.word().eq_ignore_ascii_case("per") && self.phrase().is_none();
        is_per || self.rest().starts_with(SLASHES)
    }

    fn product(&mut self) -> Parsed<Unit> {
        let mut unit = self.power()?;
        loop {
            let joined = self.eat(&['.', '-']) && !self.rest().trim().is_empty();
            if joined && self.rest().starts_with(|c: char| c.is_ascii_digit()) {
                return Err(self.expected("a unit"));
            }
            if self.at_division() {
                return Ok(unit);
            }
            let starts_atom = |c| is_name_part(c) || "'([{√".contains(c);
            if !(self.eat(&['·', '⋅', '•', '∙']) || joined || self.rest().starts_with(starts_atom))
            {
                return Ok(unit);
            }
            let next = unit.mul(&self.power()?);
            unit = self.bounded(next)?;
        }
    }

    fn power(&mut self) -> Parsed<Unit> {
        self.skip_spaces();
        let before = if self.eat(&['√']) {
            Some(Exponent::new(1, 2))
        } else {
            self.power_word(&POWER_WORDS_BEFORE).inspect(|_| _ = self.eat(&['.', '-']))
        };
        self.skip_spaces();
        let is_name = self.rest().starts_with(is_name_start);
        let mut unit = self.atom()?;
        for power in [self.exponent(is_name)?, before].into_iter().flatten() {
            unit = self.bounded(unit.pow(power))?;
        }
        Ok(unit)
    }

    fn power_word(&mut self, words: &[(&str, i64, i64)]) -> Option<Exponent> {
        let (word, above, below) =
            words.iter().find(|(word, ..)| self.word().eq_ignore_ascii_case(word))?;
        // A user's unit of the same name wins.
        if (self.lookup)(self.word()).is_some() {
            return None;
        }
        self.at += word.len();
        Some(Exponent::new(*above, *below))
    }

    fn atom(&mut self) -> Parsed<Unit> {
        if let Some(close) = self.open_bracket() {
            if self.depth == DEEPEST_NESTING {
                return Err(self.too_large("the nesting of brackets", DEEPEST_NESTING));
            }
            self.depth += 1;
            let unit = self.quotient()?;
            self.depth -= 1;
            self.close_bracket(close)?;
            Ok(unit)
        } else if self.eat(&['\'']) {
            self.variable()
        } else if self.rest().starts_with(is_name_start) {
            self.name()
        } else {
            self.fraction()
        }
    }

    fn variable(&mut self) -> Parsed<Unit> {
        if !self.rest().starts_with(char::is_alphabetic) {
            return Err(self.expected("the name of a unit variable"));
        }
        let name = self.word();
        self.at += name.len();
        Ok(Unit::of(Generator::Variable(name.into())))
    }

    fn name(&mut self) -> Parsed<Unit> {
        let word = self.word();
        let letters = leading(word, is_name_start);
        let named = |name: &str| Some(((self.lookup)(name)?, name.len()));
        let found = self.phrase().or_else(|| named(word)).or_else(|| named(letters));
        if let Some((unit, length)) = found {
            self.at += length;
            return Ok(unit);
        }
        let name = word.trim_end_matches(|c: char| c.is_ascii_digit());
        let (kind, message) = if is_logarithmic(name) {
            (
                UnitErrorKind::Logarithmic,
                format!("`{name}` is logarithmic, so it cannot be checked"),
            )
        } else {
            (UnitErrorKind::Unknown, format!("unknown unit `{name}`"))
        };
        Err(UnitError::new(kind, self.at..self.at + name.len(), message))
    }

    /// A name of two words, such as `deg C` or `nautical miles`, with its length.
    fn phrase(&self) -> Option<(Unit, usize)> {
        let first = self.word();
        let second = leading(self.rest()[first.len()..].strip_prefix([' ', '-'])?, is_name_part);
        if second.is_empty() {
            return None;
        }
        let unit = (self.lookup)(&[first, "_", second].concat())?;
        Some((unit, first.len() + 1 + second.len()))
    }

    /// A number, or two with a slash between: `1/3 m` is a third of a metre.
    fn fraction(&mut self) -> Parsed<Unit> {
        let above = self.factor()?;
        let below = self.rest().strip_prefix('/').unwrap_or("");
        let length = Decimal::length(below);
        let is_divisor = self.text[..self.at]
            .trim_end_matches(|c: char| c.is_ascii_digit() || c == '.')
            .ends_with('/');
        if length == 0 || is_divisor || below[length..].starts_with(['^', '*']) {
            return Ok(above);
        }
        self.at += 1;
        let below = self.factor()?;
        self.bounded(above.div(&below))
    }

    fn factor(&mut self) -> Parsed<Unit> {
        let start = self.at;
        let number = self.number("a unit")?;
        if number.digits == 0 {
            return Err(UnitError::new(
                UnitErrorKind::Syntax,
                start..self.at,
                "a unit cannot be zero",
            ));
        }
        self.bounded(number.to_unit())
    }

    fn number(&mut self, wanted: &str) -> Parsed<Decimal> {
        self.number_of_length(Decimal::length(self.rest()), wanted)
    }

    fn number_of_length(&mut self, length: usize, wanted: &str) -> Parsed<Decimal> {
        if length == 0 {
            return Err(self.expected(wanted));
        }
        let number = Decimal::parse(&self.rest()[..length]);
        self.at += length;
        number.ok_or_else(|| {
            UnitError::new(UnitErrorKind::TooLarge, 0..self.at, "a number has too many digits")
        })
    }

    fn exponent(&mut self, after_name: bool) -> Parsed<Option<Exponent>> {
        let rest = self.rest();
        let digits = digit_count(rest.strip_prefix(MINUS).unwrap_or(rest));
        if after_name && digits > 0 {
            let sign = self.sign();
            let number = self.number_of_length(digits, "an exponent")?;
            return self.checked(number.to_exponent()).map(|power| Some(power * sign));
        }
        if rest.starts_with('⁻') || rest.starts_with(SUPERSCRIPTS) {
            return self.superscript().map(Some);
        }
        let spaced = rest.trim_start();
        if let Some(after) = spaced.strip_prefix('^').or_else(|| spaced.strip_prefix("**")) {
            self.at = self.text.len() - after.trim_start().len();
            return self.rational().map(Some);
        }
        let start = self.at;
        self.skip_spaces();
        let power = self.power_word(&POWER_WORDS_AFTER);
        if power.is_none() {
            self.at = start;
        }
        Ok(power)
    }

    fn superscript(&mut self) -> Parsed<Exponent> {
        let sign = if self.eat(&['⁻']) { -1 } else { 1 };
        if !self.rest().starts_with(SUPERSCRIPTS) {
            return Err(self.expected("an exponent"));
        }
        let mut value = 0_i64;
        while let Some(digit) = SUPERSCRIPTS.iter().position(|&c| self.rest().starts_with(c)) {
            self.eat(&SUPERSCRIPTS);
            value =
                self.checked(value.checked_mul(10).and_then(|v| v.checked_add(digit as i64)))?;
        }
        Ok((sign * value).into())
    }

    fn rational(&mut self) -> Parsed<Exponent> {
        let close = self.open_bracket();
        let sign = self.sign();
        // Nobody raises to the power 1 and then halves, so `Hz^1/2` is a root.
        let is_fraction =
            close.is_some() || self.rest().strip_prefix("1/").is_some_and(|r| digit_count(r) > 0);
        let number = self.number("an exponent")?;
        let mut power = self.checked(number.to_exponent())?;
        if is_fraction && self.rest().trim_start().starts_with('/') {
            self.skip_spaces();
            self.eat(&['/']);
            self.skip_spaces();
            let start = self.at;
            let below = self.number("a denominator")?;
            if below.digits == 0 {
                return Err(UnitError::new(
                    UnitErrorKind::Syntax,
                    start..self.at,
                    "an exponent divides by zero",
                ));
            }
            power =
                self.checked(below.to_exponent().and_then(|below| power.checked_div(&below)))?;
        }
        if let Some(close) = close {
            self.close_bracket(close)?;
        }
        Ok(power * sign)
    }

    fn sign(&mut self) -> i64 {
        if self.eat(&MINUS) {
            return -1;
        }
        self.eat(&['+']);
        1
    }

    fn open_bracket(&mut self) -> Option<char> {
        let pairs = [('(', ')'), ('[', ']'), ('{', '}')];
        let (_, close) = pairs.into_iter().find(|(open, _)| self.eat(&[*open]))?;
        self.skip_spaces();
        Some(close)
    }

    fn close_bracket(&mut self, close: char) -> Parsed<()> {
        self.skip_spaces();
        if self.eat(&[close]) { Ok(()) } else { Err(self.expected(&format!("`{close}`"))) }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn word(&self) -> &'a str {
        leading(self.rest(), is_name_part)
    }

    fn skip_spaces(&mut self) {
        self.at = self.text.len() - self.rest().trim_start().len();
    }

    fn eat(&mut self, options: &[char]) -> bool {
        let rest = self.rest().strip_prefix(options);
        rest.inspect(|rest| self.at = self.text.len() - rest.len()).is_some()
    }

    fn bounded(&self, unit: Option<Unit>) -> Parsed<Unit> {
        match self.checked(unit)? {
            unit if unit.factors().len() <= MOST_GENERATORS => Ok(unit),
            _ => Err(self.too_large("the number of factors", MOST_GENERATORS)),
        }
    }

    fn checked<T>(&self, value: Option<T>) -> Parsed<T> {
        value.ok_or_else(|| self.too_large("an exponent", i64::MAX))
    }

    fn too_large(&self, what: &str, limit: impl std::fmt::Display) -> UnitError {
        let message = format!("{what} exceeds the limit of {limit}");
        UnitError::new(UnitErrorKind::TooLarge, 0..self.at, message)
    }

    fn expected(&self, wanted: &str) -> UnitError {
        let (length, found) = match self.rest().chars().next() {
            Some(c) => (c.len_utf8(), format!("`{}`", c.escape_debug())),
            None => (0, "the end".to_owned()),
        };
        let message = format!("expected {wanted}, found {found}");
        UnitError::new(UnitErrorKind::Syntax, self.at..self.at + length, message)
    }
}
