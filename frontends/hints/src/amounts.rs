//! A comment that says what a number amounts to: `5000 /* 5 s */` is in ms.

use crate::grammar::Grammar;
use crate::lexicon::List;
use crate::prose::{Kind, extent};
use crate::reading::CommentReader;
use crate::{Form, Hint, Vocabulary};

/// A longer comment tells a story, in which an amount may be that of anything.
const MOST_TOKENS: usize = 12;

impl Vocabulary {
    /// The unit in which `value` is the one amount that a comment gives.
    pub fn amount(&self, comment: &str, value: f64) -> Option<Hint> {
        let tokens =
            self.comment_tokens(comment, MOST_TOKENS + 1).filter(|it| it.len() <= MOST_TOKENS)?;
        let reader = CommentReader { vocabulary: self, tokens: &tokens };
        let mut numbers = (0..tokens.len()).filter(|&at| reader.is_kind(at, Kind::Number));
        let at = numbers.next().filter(|_| numbers.next().is_none() && value > 0.0)?;
        let (number, after) = reader.number(at)?;
        let reading = reader.unit(after).filter(|it| !it.is_broken)?;
        // "5 m" and "5 min" may be metres, minutes or a minimum; "5 s" is clear.
        let is_clear = !reading.is_weak || reader.is_at(after, &["s", "second", "hour", "minute"]);
        let is_rate =
            tokens.iter().any(|it| it.is_any(&["per", "each", "at", "@"]) || it.is(List::Steps));
        let dimension = reading.unit.dimension();
        let is_physical =
            !dimension.is_one() && dimension.factors().iter().all(|it| !it.0.is_count());
        if !is_clear || is_rate || !is_physical || reading.unit.zero().is_some() {
            return None;
        }
        let scale = number.scale() * reading.unit.scale() / value;
        let unit = self.of_scale(&dimension, scale, false)?;
        Some(Hint::new(unit, &comment[extent(&tokens[at..reading.end])], Form::Trailing))
    }
}
