//! Reports what could not be analysed, and reads the comments that silence findings.

use rustc_hash::FxHashSet;
use unitlint_c_syntax::{Error, ErrorKind, SkipCause, Span};
use unitlint_facts::{Code, Diagnostic, FileFacts, Severity, Suppression};

use crate::includes::is_system_header;
use crate::translation::Translation;

/// `annotations` holds the ends of the annotations that some declaration has read.
pub(super) fn add(
    translation: &Translation<'_>,
    annotations: &FxHashSet<u32>,
    facts: &mut FileFacts,
) {
    // A header reports its own syntax errors, but may pass a limit only where it is included.
    let errors = translation.unit.errors().iter();
    let errors = errors.filter(|it| it.kind == ErrorKind::Limit || translation.owns(it.span.file));
    facts.diagnostics.extend(errors.map(|error| syntax_note(translation, error)));
    let note = |span, message: String| {
        Diagnostic::new(Code::UNPARSED, Severity::Note, translation.locate(span), message)
    };
    let unresolved = translation.unit.unresolved_includes().iter();
    for (spelling, span) in unresolved.filter(|it| !is_system_header(&it.0)) {
        let note = note(*span, format!("cannot find `{spelling}`, so its units are not known"));
        facts.diagnostics.push(Diagnostic { code: Code::UNRESOLVED_INCLUDE, ..note });
    }
    for skipped in translation.unit.skipped_functions() {
        let name = skipped
            .name
            .map_or_else(|| "a function".to_owned(), |name| format!("`{}`", name.as_str()));
        let cause = match skipped.cause {
            SkipCause::UnchosenBranch => "it is in an `#if` branch that was not chosen",
            SkipCause::SyntaxError => "its heading has a syntax error",
        };
        facts.diagnostics.push(note(skipped.span, format!("{name} was not analysed: {cause}")));
        facts.counts.functions_skipped += 1;
    }
    let comments = translation.comments(0);
    for comment in comments.file.comments() {
        let text = comments.text(comment.clone());
        facts.suppressions.extend(Suppression::read(&translation.main, comment.clone()));
        if let Some((_, range)) = translation.vocabulary.annotation(text)
            && !annotations.contains(&(comment.start + range.end as u32))
        {
            let span = Span { file: 0, start: comment.start, end: comment.end };
            facts.diagnostics.push(note(
                span,
                "this annotation belongs to no declaration that was analysed".to_owned(),
            ));
        }
    }
}

pub(super) fn syntax_note(translation: &Translation<'_>, error: &Error) -> Diagnostic {
    let code = match error.kind {
        ErrorKind::Syntax => Code::SYNTAX_ERROR,
        ErrorKind::Limit => Code::LIMIT_EXCEEDED,
    };
    Diagnostic::new(code, Severity::Note, translation.locate(error.span), error.message.clone())
}
