//! Finds the units in a comment, and where each stands in its sentence.

use std::ops::Range;

use unitlint_units::Unit;

use crate::Form;
use crate::grammar::Grammar;
use crate::lexicon::{List, counts_data, is_plain};
use crate::prose::Kind;
use crate::reading::{CommentReader, Reading, is_power_of_ten};

/// The most tokens from a number to the first word of its unit, with room to spare.
const LONGEST_AMOUNT: usize = 20;

/// Where a unit stands in a comment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Position {
    /// After `units:` or `~`, or alone in square brackets.
    Labelled,
    /// Alone between round brackets, or between commas inside them.
    Bracketed,
    /// Alone between commas, or the whole comment.
    Clause,
    /// After `in`.
    Introduced,
    /// At the start, as in `seconds since boot`.
    Leading,
    /// At the end of a clause, as in `antenna height meters`.
    Trailing,
    /// Anywhere else.
    Mentioned,
}

impl Position {
    /// `None` if a unit in this place states nothing.
    pub(crate) fn form(self) -> Option<Form> {
        Some(match self {
            Position::Labelled => Form::Labelled,
            Position::Bracketed => Form::Bracketed,
            Position::Clause => Form::Clause,
            Position::Introduced => Form::Introduced,
            Position::Leading => Form::Leading,
            Position::Trailing => Form::Trailing,
            Position::Mentioned => return None,
        })
    }
}

/// A unit in a comment.
pub(crate) struct Sighting {
    pub(crate) tokens: Range<usize>,
    pub(crate) reading: Reading,
    pub(crate) place: Position,
    /// Its scale is a guess.
    pub(crate) is_doubtful: bool,
}

impl CommentReader<'_> {
    /// Every unit in the comment, except in amounts such as `20 ms` and inside braces.
    pub(crate) fn sightings(&self) -> Vec<Sighting> {
        let mut found = Vec::new();
        let mut open: Vec<usize> = Vec::new();
        let mut at = 0;
        let end = self.tokens.iter().rposition(|it| it.word.may_open_unit).map_or(0, |it| it + 1);
        while let Some(token) = self.tokens[..end].get(at) {
            let in_braces = open.last().is_some_and(|&bracket| self.is_at(bracket, &["{"]));
            if !in_braces && let Some((sighting, end)) = self.sighting(at, open.last().copied()) {
                found.extend(sighting);
                at = end;
                continue;
            }
            match token.text {
                "(" | "[" | "{" => open.push(at),
                ")" | "]" | "}" => drop(open.pop()),
                _ => {}
            }
            at += 1;
        }
        found
    }

    /// What starts at `at`: a sighting or an amount, with the index after it.
    fn sighting(&self, at: usize, bracket: Option<usize>) -> Option<(Option<Sighting>, usize)> {
        if let Some(reading) = self.unit(at) {
            let end = reading.end;
            let place = self.place(at..end, &reading, bracket);
            return Some((
                Some(Sighting { tokens: at..end, reading, place, is_doubtful: false }),
                end,
            ));
        }
        if let Some(limit) = self.range_limit(at)
            && let Some(reading) =
                self.unit(limit).filter(|reading| !reading.is_weak && self.ends_clause(reading.end))
        {
            let end = reading.end;
            let place =
                if counts_data(&reading.unit) { Position::Mentioned } else { Position::Trailing };
            return Some((
                Some(Sighting { tokens: limit..end, reading, place, is_doubtful: true }),
                end,
            ));
        }
        // Reading a number is costly.
        self.tokens[at..].iter().take(LONGEST_AMOUNT).find(|it| it.word.may_open_unit)?;
        let (number, after) = self.number(at)?;
        let mut reading = self.unit(self.skip_of(after))?;
        let has_steps = self.is_in(reading.end, List::Steps);
        let end = reading.end + usize::from(has_steps);
        reading.unit = reading.unit.mul(&number)?;
        let place = self.place(at..end, &reading, bracket);
        let is_fraction = number.scale() < 1.0;
        let is_doubtful = match place {
            Position::Leading | Position::Trailing | Position::Mentioned => {
                return Some((None, end));
            }
            // `~0.3 m` is a rough amount.
            _ if at > 0 && self.is_at(at - 1, &["~"]) => return Some((None, end)),
            _ if has_steps || self.follows_label(at) => {
                !is_fraction
                    && self
                        .is_at(end - 1, &["steps", "step", "increments", "intervals", "resolution"])
            }
            Position::Introduced | Position::Labelled if is_fraction => false,
            // `0.1 s` may be a field's scale or a constant's value.
            _ if is_fraction && is_power_of_ten(&number) => true,
            _ => return Some((None, end)),
        };
        Some((Some(Sighting { tokens: at..reading.end, reading, place, is_doubtful }), end))
    }

    /// The index after a range such as `0-359` or `1 to 1000`.
    fn range_limit(&self, at: usize) -> Option<usize> {
        let link = if self.is_at(at + 1, &["."]) && self.is_at(at + 2, &["."]) {
            2
        } else {
            usize::from(self.is_at(at + 1, &["-", "to"]))
        };
        (link > 0 && self.is_kind(at, Kind::Number) && self.is_kind(at + link + 1, Kind::Number))
            .then_some(at + link + 2)
    }

    /// Whether `units`, `unit:` or `units of` comes just before.
    fn follows_label(&self, at: usize) -> bool {
        let label = at.saturating_sub(
            1 + usize::from(at > 0 && self.is_at(at - 1, &[":", "=", "of", "are", "is"])),
        );
        label < at && self.is_at(label, &["unit", "units"])
    }

    fn place(
        &self,
        Range { start, end }: Range<usize>,
        reading: &Reading,
        bracket: Option<usize>,
    ) -> Position {
        let before = |texts: &[&str]| start > 0 && self.is_at(start - 1, texts);
        // Ticks are always those of something: "in os ticks", "in timer ticks".
        let names_clock =
            start > 1 && is_plain(&reading.unit, "tick") && self.is_at(start - 2, &["in"]);
        let skipped =
            usize::from(names_clock || start > 0 && self.is_in(start - 1, List::Adjectives));
        let ends_clause = self.ends_clause(end);
        // `input(s)` and `table[m]` hold no unit; `timeout(ms)` does.
        let is_call = bracket.is_some_and(|open| {
            open > 0 && self.is_glued(open) && !self.is_at(open - 1, &["(", ":", ","])
        });
        let is_infix = self.is_at(end, &[")", "]"])
            && self.is_glued(end + 1)
            && self.is_kind(end + 1, Kind::Word);
        if (is_call || is_infix) && reading.is_weak {
            Position::Mentioned
        } else if self.follows_label(start) && self.ends_phrase(end) {
            Position::Labelled
        } else if self.starts_clause(start - skipped) && ends_clause {
            match bracket {
                Some(_) if before(&["["]) && self.is_at(end, &["]"]) => Position::Labelled,
                Some(_) => Position::Bracketed,
                None if before(&["~"]) => Position::Labelled,
                None => Position::Clause,
            }
        } else if self.is_introduced(start - skipped) && self.ends_phrase(end) {
            Position::Introduced
        } else if self.is_opening(start) && (self.ends_phrase(end) || reading.is_broken) {
            Position::Leading
        } else if ends_clause
            && start > 0
            && self.names_quantity(start - 1, &reading.unit, end - start)
        {
            Position::Trailing
        } else {
            Position::Mentioned
        }
    }

    /// Whether "in", "in number of" or "this many" comes just before.
    fn is_introduced(&self, at: usize) -> bool {
        let back = |steps, texts| at.checked_sub(steps).is_some_and(|it| self.is_at(it, texts));
        back(1, &["in"])
            || back(1, &["of"]) && back(2, &["number"]) && back(3, &["in"])
            || back(1, &["many"]) && back(2, &["this", "that"])
    }

    fn starts_clause(&self, at: usize) -> bool {
        let Some(before) = at.checked_sub(1) else { return true };
        match self.tokens[before].text {
            // `&mu;m` is no `m`.
            ";" => !(before > 1 && self.is_at(before - 2, &["&"]) && self.is_glued(at)),
            "(" | "[" | "," | "|" | "~" => true,
            // After `0:` comes the meaning of a value.
            ":" => before > 0 && !self.is_kind(before - 1, Kind::Number),
            "." | "-" | ")" => {
                !self.is_glued(at)
                    && (before == 0
                        || !self.is_at(before, &["-"])
                        || !self.is_kind(before - 1, Kind::Number))
            }
            _ => false,
        }
    }

    pub(crate) fn ends_clause(&self, at: usize) -> bool {
        match self.tokens.get(at).map(|token| token.text) {
            None | Some(")" | "]" | "," | ";" | "|") => true,
            Some("." | "-" | ":") => !self.is_glued(at + 1),
            Some("(" | "[" | "=" | "@") => !self.is_glued(at),
            Some(_) => false,
        }
    }

    pub(crate) fn ends_phrase(&self, at: usize) -> bool {
        self.ends_clause(at)
            || self.tokens[at].can_follow_unit()
            || self.tokens[at].line > self.tokens[at - 1].line
    }

    /// Whether only words such as `max number of` come before.
    fn is_opening(&self, at: usize) -> bool {
        self.tokens[..at]
            .iter()
            .all(|token| token.is(List::Qualifiers) || token.is(List::Openers) || token.text == "#")
    }

    /// Whether the word at `at` shows that the unit after it is stated.
    fn names_quantity(&self, at: usize, unit: &Unit, unit_length: usize) -> bool {
        let token = &self.tokens[at];
        let is_formula = unit_length > 2 && token.kind == Kind::Word && !token.is(List::Followers);
        (token.word.measures(unit) && !counts_data(unit)) || is_formula
    }
}
