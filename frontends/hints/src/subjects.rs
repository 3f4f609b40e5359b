//! Free prose over a function that states a unit: "Sets the speed in kHz".

use std::ops::Range;

use crate::lexicon::counts_data;
use crate::prose::{Kind, Token};
use crate::silence::{Question, Text};
use crate::{Form, Hint, Vocabulary};

/// Prose this far into a comment is about details.
const MOST_TOKENS: usize = 120;

/// What a sentence gives a unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// By its place among the names that were given.
    Parameter(usize),
    Result,
    /// Whatever quantity the function deals in.
    Unnamed,
}

impl Vocabulary {
    /// The unit that each clause states, with its subject and its bytes in the comment.
    pub fn subjects(
        &self,
        comment: &str,
        parameters: &[&str],
    ) -> Vec<(Subject, Hint, Range<usize>)> {
        let read = || Some(self.read_subjects(comment, parameters)).filter(|it| !it.is_empty());
        self.silence.ask(Question::Subjects, Text::new(comment), read).unwrap_or_default()
    }

    /// The variable that a remark such as "v is given in km/s" opens with, and its unit.
    pub fn remark_on_variable<'c>(&self, comment: &'c str) -> Option<(&'c str, Hint)> {
        let is_in_name = |it: char| it.is_alphanumeric() || it == '_';
        let text = comment.trim_start_matches(|it| !is_in_name(it));
        let (name, rest) = text.split_at(text.find(|it| !is_in_name(it))?);
        let rest = rest.trim_start_matches(['`', '\'', ' ']);
        let rest = ["is ", "are ", "comes "].iter().find_map(|verb| rest.strip_prefix(verb))?;
        let hint = self.comment(rest).filter(|it| !it.doubtful)?;
        Some((name, hint))
    }

    /// Whether there are any does not depend on the `parameters`.
    fn read_subjects(
        &self,
        comment: &str,
        parameters: &[&str],
    ) -> Vec<(Subject, Hint, Range<usize>)> {
        let tokens = self.comment_tokens(comment, MOST_TOKENS + 1).unwrap_or_default();
        let is_tag = |pair: &[Token]| {
            pair[0].is_any(&["@", "\\"])
                && pair[1].is_any(&["param", "return", "returns", "retval"])
        };
        let end = tokens.windows(2).position(is_tag).unwrap_or(tokens.len()).min(MOST_TOKENS);
        let goes_on = |last: &Token, next: &Token| {
            let is_stop = last.is_any(&[".", ";"]) && !next.is_glued();
            let is_entry = next.line > last.line && next.is_any(&["@", "-"]);
            !is_stop && !is_entry && next.line <= last.line + 1
        };
        let subject = |clause: &[Token]| {
            let (hint, range) = self.stated(comment, clause)?;
            let is_firm = matches!(hint.form, Form::Introduced | Form::Bracketed | Form::Labelled);
            // "Seconds since the epoch"
            let opens = hint.form == Form::Leading && clause[0].start == tokens[0].start;
            (is_firm || opens && !counts_data(&hint.unit)).then_some(())?;
            let before = clause.iter().rev().skip_while(|token| token.start >= range.start);
            let subject = before.filter(|token| token.kind == Kind::Word).find_map(|token| {
                let mut words =
                    comment[token.start..].split(|c: char| !c.is_alphanumeric() && c != '_');
                let word = words.next()?;
                // `a` is an article more often than a parameter.
                let named =
                    parameters.iter().position(|it| it.eq_ignore_ascii_case(word) && word != "a");
                let is_verb = token.is_any(&["return", "returns", "returned", "result"]);
                named.map(Subject::Parameter).or(is_verb.then_some(Subject::Result))
            });
            Some((subject.unwrap_or(Subject::Unnamed), hint, range))
        };
        // "Latitude in degrees, height in km" states two units, each of its own subject.
        let subjects = |sentence: &[Token]| match subject(sentence) {
            Some(only) => vec![only],
            None if sentence.iter().filter(|it| it.is_any(&["in"])).count() > 1 => {
                sentence.split(|it| it.is_any(&[","])).filter_map(subject).collect()
            }
            None => Vec::new(),
        };
        tokens[..end].chunk_by(goes_on).flat_map(subjects).collect()
    }
}
