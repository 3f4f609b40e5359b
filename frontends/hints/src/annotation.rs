//! The `unit: …` form.

use std::ops::Range;

use unitlint_units::UnitErrorKind;

use crate::Vocabulary;
use crate::lexicon::List;
use crate::prose::lines;

const LABEL: &str = "unit";
const SEPARATORS: [&str; 9] = [",", ";", " - ", " -- ", " — ", ". ", "//", "*/", "unitlint:"];
/// A longer line is prose, and searching it for every label would be slow.
const LONGEST_LINE: usize = 1000;

impl Vocabulary {
    /// The text of a `unit: …` annotation, and its bytes in the comment. The text may not parse.
    ///
    /// The label must open the comment, or else open a line or clause and be followed by a valid unit.
    pub fn annotation<'a>(&self, comment: &'a str) -> Option<(&'a str, Range<usize>)> {
        let follows_label = |(colon, _): (usize, _)| {
            let last = comment[..colon].trim_end().as_bytes().last_chunk::<{ LABEL.len() }>();
            last.is_some_and(|it| it.eq_ignore_ascii_case(LABEL.as_bytes()))
        };
        comment.match_indices(':').any(follows_label).then_some(())?;
        let written = lines(comment).filter(|(.., text)| !text.trim().is_empty());
        written.enumerate().find_map(|(index, (offset, _, line))| {
            line.match_indices(':').take_while(|(colon, _)| *colon < LONGEST_LINE).find_map(
                |(colon, _)| {
                    let head = line[..colon].trim_end();
                    let (before, label) =
                        head.split_at_checked(head.len().checked_sub(LABEL.len())?)?;
                    let before = before.trim_end();
                    let opens_clause = before.is_empty()
                        || before.ends_with([',', ';', '.', ']'])
                        || before.ends_with(" -");
                    if !label.eq_ignore_ascii_case(LABEL) || !opens_clause {
                        return None;
                    }
                    let rest = line[colon + 1..].trim_start();
                    let text = self.unit_text(rest, index == 0 && before.is_empty())?;
                    let start = offset + line.len() - rest.len();
                    Some((text, start..start + text.len()))
                },
            )
        })
    }

    /// The start of `rest` that is meant as a unit.
    fn unit_text<'a>(&self, rest: &'a str, opens_comment: bool) -> Option<&'a str> {
        let end = SEPARATORS.iter().filter_map(|separator| rest.find(separator)).min();
        let clause = rest[..end.unwrap_or(rest.len())].trim_end().trim_end_matches('.');
        let before_remark = clause.split_once(" (").map_or(clause, |(unit, _)| unit.trim_end());
        let is_valid = |text: &&str| {
            text.eq_ignore_ascii_case("any")
                || self
                    .table
                    .parse(text)
                    .err()
                    .is_none_or(|error| error.kind == UnitErrorKind::Logarithmic)
        };
        let valid = [clause, before_remark].into_iter().find(is_valid);
        valid.or_else(|| {
            (opens_comment && !self.is_sentence(before_remark)).then_some(before_remark)
        })
    }

    /// Whether text that is no unit describes a thing called "unit", rather than misspells a unit.
    fn is_sentence(&self, text: &str) -> bool {
        let words: Vec<_> = text.split_whitespace().map(str::to_lowercase).collect();
        let is_grammar = |word: &String| {
            matches!(word.as_str(), "the" | "an")
                || (word != "per" && self.lexicon.word(word).is(List::Followers))
        };
        let has_unit = words
            .iter()
            .any(|word| word.contains(['/', '^']) || self.table.try_parse(word).is_some());
        words.len() > 1 && (words.iter().any(is_grammar) || !has_unit)
    }
}
