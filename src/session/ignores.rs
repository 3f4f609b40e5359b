//! Applies the `unitlint: ignore` comments, and reports those that are mistyped or unused.

use unitlint_facts::{Code, Diagnostic, FileFacts, Location, Severity, Suppression};

use crate::codes;

pub fn silences(suppression: &Suppression, diagnostic: &Diagnostic) -> bool {
    suppression.silences(diagnostic, is_code)
}

/// What to say of a comment that has silenced nothing.
pub fn unused(facts: &FileFacts, suppression: &Suppression) -> Option<Diagnostic> {
    let source = facts.sources.first()?.clone();
    let location = Location { source, range: suppression.directive.clone() };
    if suppression.is_mistyped(is_code) {
        let message = "write the codes in square brackets: `unitlint: ignore[CODE, CODE]`";
        return Some(Diagnostic::new(Code::SYNTAX_ERROR, Severity::Error, location, message));
    }
    let message = match &suppression.codes[..] {
        [] => "this comment silences nothing".to_owned(),
        codes => format!("this comment silences no `{}`", codes.join("` and no `")),
    };
    Some(Diagnostic::new(Code::UNUSED_IGNORE, Severity::Note, location, message))
}

fn is_code(word: &str) -> bool {
    codes::names().any(|code| code == word)
}
