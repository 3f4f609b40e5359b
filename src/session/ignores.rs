//! Applies the `unitlint: ignore` comments, and reports those that are mistyped or unused.

use unitlint_facts::{Code, Diagnostic, FileFacts, Location, Severity, Suppression};

use crate::codes;

const MARK: &str = "unitlint:";
const WORD: &str = "ignore";

pub fn silences(facts: &FileFacts, suppression: &Suppression, diagnostic: &Diagnostic) -> bool {
    suppression.range.contains(&diagnostic.location.range.start)
        && match &suppression.codes[..] {
            [] => !directive(facts, suppression).is_some_and(|(_, rest)| is_mistyped(rest)),
            codes => codes.contains(&diagnostic.code.0),
        }
}

/// What to say of a comment that has silenced nothing.
pub fn unused(facts: &FileFacts, suppression: &Suppression) -> Option<Diagnostic> {
    let (location, rest) = directive(facts, suppression)?;
    let message = match &suppression.codes[..] {
        [] if is_mistyped(rest) => {
            let message = "write the codes in square brackets: `unitlint: ignore[CODE, CODE]`";
            return Some(Diagnostic::new(Code::SYNTAX_ERROR, Severity::Error, location, message));
        }
        [] => "this comment silences nothing".to_owned(),
        codes => format!("this comment silences no `{}`", codes.join("` and no `")),
    };
    Some(Diagnostic::new(Code::UNUSED_IGNORE, Severity::Note, location, message))
}

/// The place of `unitlint: ignore`, and the rest of its line.
fn directive<'a>(facts: &'a FileFacts, suppression: &Suppression) -> Option<(Location, &'a str)> {
    let source = facts.sources.first()?;
    let (before, after) = source.slice(suppression.range.clone()).split_once(MARK)?;
    let (gap, rest) = after.split_once(WORD)?;
    let start = suppression.range.start + before.len() as u32;
    let end = start + (MARK.len() + gap.len() + WORD.len()) as u32;
    let rest = rest.lines().next().unwrap_or_default();
    Some((Location { source: source.clone(), range: start..end }, rest))
}

/// `ignore: scale-mismatch` means one code, and must not silence all. `ignore: it is a test` does.
fn is_mistyped(rest: &str) -> bool {
    let mut words = rest.split(|it: char| !it.is_alphanumeric() && it != '-');
    let first = words.find(|word| word.contains(char::is_alphanumeric)).unwrap_or_default();
    rest.starts_with(['(', '[', '{', '<', '='])
        || codes::names().any(|code| code.eq_ignore_ascii_case(first.trim_start_matches('-')))
}
