//! The `@` tags of one line, and the element that a tag describes.

use std::ops::Range;

use unitlint_facts::Code;
use unitlint_units::{Exponent, Generator, Unit, UnitErrorKind, UnitTable};

use crate::description::{Element, Quantity};
use crate::extent::{self, Extent};
use crate::problems::Problems;

const INTEGER_TAGS: [&str; 4] = ["number", "Number", "int", "Int"];
/// Dividing by a whole number up to this is exact, where multiplying by its reciprocal is not.
const LARGEST_DIVISOR: f64 = 1e15;

#[derive(Clone, Copy)]
pub struct Tag<'a> {
    /// The offset in the file, just after the `@`.
    pub start: usize,
    /// From there to the next tag, or to the end of the line.
    pub text: &'a str,
    /// All the prose of the line.
    line: &'a str,
}

/// An `@` inside a word, or before a space, is prose: `ann@example.org`, `@ 20 °C`.
pub fn find(text: &str, line: Range<usize>) -> Vec<Tag<'_>> {
    let (offset, line) = (line.start, &text[line]);
    let is_tag = |&at: &usize| {
        !line[..at].ends_with(char::is_alphanumeric)
            && line[at + 1..].starts_with(|next: char| !next.is_whitespace())
    };
    let marks: Vec<_> = line.match_indices('@').map(|(at, _)| at).filter(is_tag).collect();
    let ends = marks.iter().skip(1).copied().chain([line.len()]);
    let tag = |(&at, end)| Tag { start: offset + at + 1, text: &line[at + 1..end], line };
    marks.iter().zip(ends).map(tag).collect()
}

/// The text of a line, without the marks of its tags.
pub fn prose(text: &str, line: Range<usize>) -> String {
    let tags = find(text, line.clone());
    let first = &text[line.start..tags.first().map_or(line.end, |tag| tag.start - 1)];
    let prose: String = std::iter::once(first).chain(tags.iter().map(|tag| tag.text)).collect();
    prose.trim().into()
}

impl<'a> Tag<'a> {
    /// The tag as a name, a dotted path or a number.
    pub fn word(&self) -> &'a str {
        let sign = usize::from(self.text.starts_with('-'));
        let is_part = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | '.');
        let rest = self.text[sign..].trim_start_matches(is_part);
        self.text[..self.text.len() - rest.len()].trim_end_matches('.')
    }

    pub fn after_word(&self) -> &'a str {
        &self.text[self.word().len()..]
    }

    /// The `@` and its word.
    pub fn range(&self) -> Range<usize> {
        self.start - 1..self.start + self.word().len()
    }

    pub fn is_integer(&self) -> bool {
        INTEGER_TAGS.contains(&self.word()) && !self.after_word().starts_with('/')
    }

    /// Whether this is a length such as `@3`, and not a unit such as `@1`, `@1/s` or `@1000 kg`.
    pub fn is_count(&self) -> bool {
        let (word, rest) = (self.word(), self.after_word());
        let next = rest.split([' ', ',', '.', ')', '/']).nth(1).unwrap_or_default();
        let is_scale = word.trim_end_matches('0') == "1" && extent::is_si_symbol(next);
        word.parse::<u64>().is_ok_and(|count| count != 1)
            && !is_scale
            && !rest.starts_with(['/', '*', '^'])
    }

    pub fn element(&self, table: &UnitTable, problems: &mut Problems) -> Option<Element> {
        if self.is_integer() {
            return Some(Element::Integer);
        }
        let Extent { end, doubt } = extent::measure(self.text, table);
        let (spelling, at) = (&self.text[..end], self.start..self.start + end);
        let unit = match table.parse(spelling) {
            Ok(unit) => unit,
            Err(error) if error.kind == UnitErrorKind::Logarithmic && error.range == (0..end) => {
                let [times, over, plus] = Quantity::UNCHANGED;
                let level = Quantity { unit: None, coherent: spelling.into(), times, over, plus };
                return Some(Element::Quantity(level));
            }
            Err(error) => {
                let at = self.start + error.range.start..self.start + error.range.end;
                let mut problem =
                    problems.error(Code::of_unit_error(&error), at.clone(), error.to_string());
                error.suggestion.inspect(|name| problem.replace(at, name));
                return None;
            }
        };
        if unit.has_variables() || !unit.scale().is_normal() {
            let message = format!("`{spelling}` has no value in SI units that a reader can use");
            problems.error(Code::UNKNOWN_UNIT, at, message);
            return None;
        }
        if let Some(doubt) = doubt {
            let words = &self.text[doubt.clone()];
            let message = format!("`{words}` is read as prose, but could be part of the unit");
            problems.ambiguity(self.start + doubt.start..self.start + doubt.end, message).help(
                format!("write `@{spelling}, {words}` for prose, or `@({spelling} {words})` for one unit"),
            );
        }
        self.question(spelling, &unit, problems);
        Some(Element::Quantity(quantity(spelling, unit, table)))
    }

    /// Warns of a spelling that probably means something else here.
    fn question(&self, spelling: &str, unit: &Unit, problems: &mut Problems) {
        let at = self.start..self.start + spelling.len();
        let electrical = [("C", "coulomb"), ("F", "farad")].into_iter().find(|it| it.0 == spelling);
        if let Some((_, name)) = electrical
            && self.line.to_lowercase().contains("temperature")
        {
            let mut problem = problems.ambiguity(at, format!("`{spelling}` is read as the {name}"));
            problem.help(format!("write `@deg{spelling}` for a temperature, or else `@{name}`"));
        } else if unit.factors().iter().any(|(it, _)| *it == Generator::MaybeBinary) {
            let message = format!("`{spelling}` is read with 1000 bytes, but could have 1024");
            problems.ambiguity(at, message).help("write `kB` or `KiB`");
        }
    }
}

fn quantity(spelling: &str, unit: Unit, table: &UnitTable) -> Quantity {
    let (scale, divisor) = (unit.scale(), unit.scale().recip().round());
    let is_fraction = divisor <= LARGEST_DIVISOR && divisor.recip() == scale;
    let (times, over) = if is_fraction { (1.0, divisor) } else { (scale, 1.0) };
    let (coherent, plus) = (coherent(spelling, &unit, table), unit.zero().unwrap_or(0.0));
    Quantity { unit: Some(unit), coherent, times, over, plus }
}

/// How to spell the coherent SI unit, keeping the author's words where they already are it.
fn coherent(spelling: &str, unit: &Unit, table: &UnitTable) -> String {
    let dimension = unit.dimension();
    let is = |base: &str, power: i64| {
        dimension.factors() == [(Generator::Base(base.into()), Exponent::from(power))]
    };
    let is_angular =
        unit.factors().iter().any(|(it, _)| *it == Generator::Pi) || spelling.contains("rad");
    if is("K", 1) {
        if unit.zero().is_some() { "K" } else { "delta_K" }.into()
    } else if is_angular && dimension.is_one() && !spelling.contains("sr") {
        "rad".into()
    } else if is_angular && is("s", -1) {
        "rad/s".into()
    } else if unit.factors() == dimension.factors() && spelling.contains(['/', '^', ' ', '*']) {
        spelling.split_whitespace().collect::<Vec<_>>().join(" ")
    } else {
        table.display(&dimension)
    }
}
