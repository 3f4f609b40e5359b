//! Strings that say what a value beside them is: a setting's key, its description, or a unit.

use crate::{Form, Hint, NameKind, Vocabulary};

/// A longer string is no bare unit.
const LONGEST_UNIT: usize = 8;

impl Vocabulary {
    /// The unit of a key such as `timeout_ms`, `~/scan/range-cm` or `refreshTimerMsecs:`.
    pub fn key(&self, text: &str) -> Option<Hint> {
        let text = text.trim().trim_end_matches([':', '=']);
        let is_key = text.bytes().all(|it| it.is_ascii_alphanumeric() || b"_-./~,:".contains(&it));
        let last = text.rsplit(['/', '.', ',', ':']).next().filter(|_| is_key)?;
        let hint = self.name(&last.replace('-', "_"), NameKind::Variable)?;
        (!hint.doubtful && matches!(hint.form, Form::Suffix | Form::QuantitySuffix)).then_some(hint)
    }

    /// The unit of a help text such as "filter bandwidth in Hz" or "Timeout (ms)".
    pub fn description(&self, text: &str) -> Option<Hint> {
        let hint = self.comment(text).filter(|_| text.trim().contains(' '))?;
        let is_stated = matches!(hint.form, Form::Introduced | Form::Bracketed | Form::Labelled);
        (is_stated && !hint.doubtful).then_some(hint)
    }

    /// The unit that a string is, with nothing else in it.
    pub fn bare_unit(&self, text: &str) -> Option<Hint> {
        let text = Some(text.trim()).filter(|it| (1..=LONGEST_UNIT).contains(&it.len()))?;
        let (hint, _) = self.labels(&format!("\"%f {text}\"")).into_iter().next()??;
        (hint.spelling == text && !hint.doubtful).then_some(hint)
    }
}
