//! Reports what could not be analysed, and reads the comments that silence findings.

use std::ops::Range;

use rustc_hash::FxHashSet;
use unitlint_c_syntax::{SkipCause, Span};
use unitlint_facts::{Code, Diagnostic, FileFacts, Severity, Suppression};

use super::Translation;
use crate::lower::syntax_note;

/// `annotations` holds the ends of the annotations that some declaration has read.
pub(super) fn add(
    translation: &Translation<'_>,
    annotations: &FxHashSet<u32>,
    facts: &mut FileFacts,
) {
    let errors = translation.unit.errors().iter().filter(|error| translation.owns(error.span.file));
    facts.diagnostics.extend(errors.map(|error| syntax_note(translation, error)));
    let note = |span, message: String| {
        Diagnostic::new(Code::UNPARSED, Severity::Note, translation.locate(span), message)
    };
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
        facts.suppressions.extend(suppression(translation, comment, text));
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

/// `unitlint: ignore[CODE, ...]` covers its line, and the next one too if it stands alone.
fn suppression(
    translation: &Translation<'_>,
    comment: &Range<u32>,
    text: &str,
) -> Option<Suppression> {
    let rest = text.split_once("unitlint:")?.1.trim_start().strip_prefix("ignore")?;
    let listed = rest
        .trim_start()
        .strip_prefix('[')
        .map_or("", |list| list.split(']').next().unwrap_or(list));
    let codes =
        listed.split(',').map(str::trim).filter(|code| !code.is_empty()).map(Into::into).collect();
    let source = &translation.sources[0];
    let (first, last) =
        (source.line_range(comment.start), source.line_range(comment.end.saturating_sub(1)));
    let is_alone = source.slice(first.start..comment.start).trim().is_empty()
        && source.slice(comment.end..last.end).trim().is_empty();
    let end = if is_alone { source.line_range(last.end).end } else { last.end };
    Some(Suppression { range: first.start..end, codes })
}
