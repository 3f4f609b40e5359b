//! The unit that a declaration's comment states, as opposed to one that it merely mentions.

use std::ops::Range;

use crate::grammar::Grammar;
use crate::lexicon::{List, counts_data, is_at_odds, power_of, same_dimension};
use crate::prose::{Kind, Token, extent, tokenize_first};
use crate::reading::{CommentReader, Reading};
use crate::sightings::{Position, Sighting};
use crate::silence::{Question, Text};
use crate::{Form, Hint, Vocabulary};

/// A statement that comes later than this is about something else.
const MOST_TOKENS_BEFORE: usize = 48;
const MOST_TOKENS: usize = 160;
const LONGEST_REMARK: usize = 20;

impl Vocabulary {
    /// The unit that a declaration's comment states. The comment includes its delimiters.
    pub fn comment(&self, comment: &str) -> Option<Hint> {
        self.silence.ask(Question::Comment, Text::new(comment), || self.read_comment(comment))
    }

    fn read_comment(&self, comment: &str) -> Option<Hint> {
        let tokens = self.comment_tokens(comment, usize::MAX)?;
        let is_code = tokens.last()?.is_any(&[";", "{"])
            || (tokens[0].text == "#" && tokens.get(1)?.is_any(&["define", "if", "include"]));
        if is_code {
            return None;
        }
        Some(self.stated(comment, &tokens)?.0)
    }

    /// Whether a name's comment shows its unit to be short for something else, as the `rad` of
    /// `net_rad` is for "radiation".
    pub fn is_short_for_a_word(&self, hint: &Hint, comment: &str) -> bool {
        let short = hint.spelling.to_ascii_lowercase();
        let states_another = || self.comment(comment).is_some_and(|it| it.unit != hint.unit);
        let mut words = comment.split(|it: char| !it.is_ascii_alphabetic());
        short.len() > 2
            && words.any(|word| {
                let word =
                    Some(word).filter(|it| it.len() > short.len() + 1).map(str::to_ascii_lowercase);
                word.filter(|it| it.starts_with(&short)).is_some_and(|word| {
                    match self.lexicon.word(&word).unit {
                        None => hint.form != Form::QuantitySuffix || states_another(),
                        Some(_) => !word.ends_with('s') && states_another(),
                    }
                })
            })
    }

    /// The unit that a comment over a statement says a variable is changed to,
    /// as in "convert to usec" or "held as nsec from here on".
    pub fn held_as(&self, comment: &str) -> Option<Hint> {
        Some(self.converted(comment)?.1)
    }

    /// As [`Vocabulary::held_as`], after the unit that it is changed from, as in "ms to us".
    pub fn converted(&self, comment: &str) -> Option<(Option<Hint>, Hint)> {
        let tokens = self.comment_tokens(comment, LONGEST_REMARK + 1)?;
        // "convert to volts, scaled by 100" does not mean plain volts.
        if tokens.len() > LONGEST_REMARK || tokens.iter().any(|token| token.is(List::Scalings)) {
            return None;
        }
        let tokens = &tokens[..];
        let reader = CommentReader { vocabulary: self, tokens };
        let source_before = |link: usize, to: &Reading| {
            let end = link - usize::from(link > 0 && reader.is_at(link - 1, &["]", ")"]));
            let is_source = |from: &Reading| {
                (end..=link).contains(&from.end)
                    && !from.is_broken
                    && from.unit != to.unit
                    && same_dimension(&from.unit, &to.unit)
            };
            let follows_number = |at: usize| at > 0 && reader.is_kind(at - 1, Kind::Number);
            let mut starts = (0..link).filter(|&at| !follows_number(at));
            starts.find_map(|at| Some((at, reader.unit(at).filter(is_source)?)))
        };
        let targets = (1..tokens.len()).filter_map(|at| {
            let link = reader.link_before(at);
            let has_verb = || tokens[..at].iter().any(|token| token.is(List::Rescalings));
            let is_place = || reader.is_at(at - 1, &["as", "in"]) && has_verb();
            let reading = (link.is_some() || is_place()).then(|| reader.unit(at))??;
            let source = link.and_then(|link| source_before(link, &reading));
            let is_plain_pair = |link: usize| {
                link == 0 && at == 1
                    || reader.unit(0).is_some_and(|from| from.end >= link)
                    || source
                        .as_ref()
                        .is_some_and(|(at, _)| *at <= 1 || reader.is_at(at - 1, &["from"]))
            };
            // The `m` of "km -> m" is sure, for the unit that it is paired with.
            let is_sure = !reading.is_weak || source.as_ref().is_some_and(|it| !it.1.is_weak);
            let is_target = link.is_none_or(|link| has_verb() || is_plain_pair(link));
            (is_target && is_sure && !reading.is_broken && reader.ends_phrase(reading.end))
                .then_some((at, reading, source, link.is_some()))
        });
        let mut all: Vec<_> = targets.collect();
        // In "stored in ms, convert to usec" only the second is the target.
        if all.iter().any(|(.., is_directed)| *is_directed) {
            all.retain(|(.., is_directed)| *is_directed);
        }
        let (at, reading, source, _) = all.first()?;
        let hint = |at: usize, reading: &Reading| {
            let spelling = &comment[extent(&tokens[at..reading.end])];
            Hint::new(reading.unit.clone(), spelling, Form::Introduced)
        };
        let from = source.as_ref().map(|(at, from)| hint(*at, from));
        all.iter().all(|(_, it, ..)| it.unit == reading.unit).then(|| (from, hint(*at, reading)))
    }

    /// The first `most` of them.
    pub(crate) fn comment_tokens<'a>(
        &'a self,
        comment: &'a str,
        most: usize,
    ) -> Option<Vec<Token<'a>>> {
        self.reads_comments.then(|| tokenize_first(&self.lexicon, comment, most))
    }

    /// The one unit that these tokens state, and where.
    pub(crate) fn stated(&self, comment: &str, tokens: &[Token]) -> Option<(Hint, Range<usize>)> {
        let tokens = &tokens[..tokens.len().min(MOST_TOKENS)];
        let reader = CommentReader { vocabulary: self, tokens };
        let sightings = reader.sightings();
        let (best, doubtful) = sightings
            .iter()
            .filter(|sighting| {
                sighting.tokens.start <= MOST_TOKENS_BEFORE || sighting.place == Position::Labelled
            })
            .filter_map(|sighting| Some((sighting, reader.doubt(sighting)?)))
            .min_by_key(|(_, doubtful)| *doubtful)?;
        if sightings.iter().any(|other| reader.contradicts(other, best)) || reader.is_hedged(best) {
            return None;
        }
        let form = best.place.form()?;
        let unit = best.reading.unit.clone();
        let before = &tokens[..best.tokens.start];
        let is_odd = before.iter().any(|token| is_at_odds(token.word, &unit))
            && best.place != Position::Labelled;
        let range = extent(&tokens[best.tokens.clone()]);
        let doubtful = doubtful || is_odd || power_of(&unit, "pixel") < 0;
        Some((Hint { doubtful, ..Hint::new(unit, &comment[range.clone()], form) }, range))
    }
}

impl CommentReader<'_> {
    /// Where the "to" or the arrow starts that leads to token `at`, perhaps over a bracket.
    fn link_before(&self, at: usize) -> Option<usize> {
        let last = at.checked_sub(1 + usize::from(self.is_at(at - 1, &["[", "("])))?;
        if !self.is_at(last, &[">"]) {
            return self.is_at(last, &["to", "into"]).then_some(last);
        }
        (0..last).rev().take_while(|&at| self.is_at(at, &["-", "="])).last()
    }

    /// Whether a sighting is doubtful; `None` if it states nothing.
    fn doubt(&self, sighting: &Sighting) -> Option<bool> {
        let Sighting { tokens, reading, place, is_doubtful } = sighting;
        if reading.is_broken || *place == Position::Mentioned {
            return None;
        }
        let first = &self.tokens[tokens.start];
        if !reading.is_weak || first.kind == Kind::Number {
            let is_data = counts_data(&reading.unit)
                && matches!(place, Position::Leading | Position::Clause)
                && !self.is_count(tokens.clone());
            return Some(*is_doubtful || is_data);
        }
        let has_stem = self.tokens.iter().any(|token| token.word.measures(&reading.unit));
        let is_symbol = first.text.len() <= 2;
        let is_size = self.is_at(0, &["number", "#", "index"]);
        match place {
            _ if is_size => None,
            // `[US]` is as likely the name of a type.
            Position::Labelled
                if first.text.len() == 2 && !first.text.contains(char::is_lowercase) =>
            {
                Some(!has_stem)
            }
            Position::Labelled => Some(first.is_any(&["c", "f", "n"]) && !has_stem),
            Position::Bracketed if first.is(List::Bracketed) => Some(false),
            Position::Bracketed => {
                Some(!has_stem).filter(|_| has_stem || (is_symbol && tokens.start > 1))
            }
            Position::Clause if self.tokens.len() == 1 && is_symbol => {
                Some(!first.is(List::Bracketed))
            }
            Position::Clause | Position::Introduced
                if is_symbol && self.ends_clause(tokens.end) =>
            {
                let is_last = *place == Position::Clause && tokens.end == self.tokens.len();
                (has_stem || is_last || first.is(List::Bracketed)).then_some(!has_stem)
            }
            _ => None,
        }
    }

    /// Whether bits or bytes are counted here, as in `number of bits`, rather than being the data.
    fn is_count(&self, unit: Range<usize>) -> bool {
        unit.start > 0
            || self.is_at(unit.end, &["left", "remaining"])
            || self.tokens[unit.start].lower.ends_with("bytes")
    }

    /// Whether `other` shows that the comment lists several units, or converts between them.
    fn contradicts(&self, other: &Sighting, best: &Sighting) -> bool {
        let (unit, chosen) = (&other.reading.unit, &best.reading.unit);
        let start = other.tokens.start;
        if unit == chosen && !other.reading.is_broken {
            return false;
        }
        // `[cdeg] Heading, 0..359.99 degrees` opens with its unit, and the rest only describes it.
        let is_tagged =
            best.place == Position::Labelled && best.tokens.start == 1 && self.is_at(0, &["["]);
        if is_tagged && other.is_doubtful && other.place == Position::Trailing {
            return false;
        }
        let is_linked = (start > 0 && self.is_at(start - 1, &["or", "and", "to", ">"]))
            || self.is_at(other.tokens.end, &["or"]);
        match other.place {
            // `hPa = mB` gives another name, and `m^3/s / m^2 = m/s` works a unit out.
            _ if start > 0 && self.is_at(start - 1, &["="]) => {
                let is_worked_out = start - 1 == best.tokens.end;
                !other.reading.is_weak && (is_worked_out || same_dimension(unit, chosen))
            }
            Position::Labelled | Position::Bracketed => true,
            Position::Clause | Position::Introduced | Position::Trailing
                if !other.reading.is_weak =>
            {
                true
            }
            _ if other.reading.is_weak => {
                let is_each = start > 0 && self.is_at(start - 1, &["a", "an", "one", "each"]);
                best.place == Position::Leading && is_each && same_dimension(unit, chosen)
                    || is_linked && self.tokens[start].is(List::Bracketed)
            }
            _ => {
                is_linked
                    || other.place == Position::Leading
                    || (best.place == Position::Leading && !counts_data(unit))
                    || same_dimension(unit, chosen)
            }
        }
    }

    /// Whether the words around the unit make it a condition, or scale it in a way that was not read.
    fn is_hedged(&self, best: &Sighting) -> bool {
        let outside = || (0..self.tokens.len()).filter(|index| !best.tokens.contains(index));
        let is_condition = |token: &Token| {
            (token.is(List::Conditions) && token.lower != "is")
                || token.is_any(&["per", "not", "log", "inverse", "reciprocal"])
        };
        let mut sentence =
            self.tokens[..best.tokens.start].iter().rev().take_while(|token| token.text != ".");
        let is_scale = |index: usize| {
            let has_operand = self.is_kind(index + 1, Kind::Number)
                || (index > 0 && self.is_kind(index - 1, Kind::Number));
            match self.tokens[index].lower.as_str() {
                "*" | "^" | "×" => has_operand,
                "x" | "q" => {
                    self.is_glued(index + 1)
                        && self.is_kind(index + 1, Kind::Number)
                        && !self.is_glued(index)
                }
                "<" => self.is_at(index + 1, &["<"]),
                "fixed" => self.is_at(index + 1, &["point", "-"]),
                "times" => has_operand,
                _ => self.is_in(index, List::Scalings),
            }
        };
        // In "depth if melted (m)" the condition is on the value, not on its unit.
        let is_closing = best.place == Position::Bracketed
            && best.tokens.end + 1 >= self.tokens.len()
            && !self.is_at(0, &["if"]);
        sentence.any(|token| is_condition(token) && !(is_closing && token.is(List::Conditions)))
            || outside().any(is_scale)
    }
}
