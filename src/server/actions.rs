//! Quick fixes: a diagnostic's own, and a comment that silences it.

use std::collections::HashMap;

use gen_lsp_types::{self as lsp, CodeAction, CodeActionKind, CodeActionResponse};
use unitlint_facts::{Code, Diagnostic, Edit, Fix, Location, Severity};

use super::diagnostics;
use super::documents::{Document, Documents};
use crate::session::Session;

const IGNORE: &str = "unitlint: ignore[";

/// An editor without `codeActionLiteralSupport` takes only commands, which hold no edit.
pub fn are_understood(client: &lsp::ClientCapabilities) -> bool {
    let actions = client.text_document.as_ref().and_then(|it| it.code_action.as_ref());
    actions.is_some_and(|it| it.code_action_literal_support.is_some())
}

/// The fixes for the diagnostics on the lines of `range`. Both kinds are written in C.
pub fn quick_fixes(
    all: &[Diagnostic],
    document: &Document,
    range: lsp::Range,
    documents: &Documents,
    session: &Session,
) -> Vec<CodeActionResponse> {
    let is_meant = |diagnostic: &&Diagnostic| {
        let location = &diagnostic.location;
        location.source.path == document.source.path
            && unitlint_c::is_source(&location.source.path)
            && diagnostic.code != Code::INTERNAL_ERROR
            && location.start().line - 1 <= range.end.line
            && location.end().line > range.start.line
    };
    let mut actions: Vec<CodeAction> = Vec::new();
    // The fix for one element of an initialiser depends on the findings about the others.
    let is_here = |it: &&Diagnostic| it.location.source.path == document.source.path;
    let mut here: Vec<_> = all.iter().filter(is_here).cloned().collect();
    if here.iter().filter(is_meant).any(|it| !it.conversions.is_empty()) {
        session.add_fixes(&mut here);
    }
    for diagnostic in here.iter().filter(is_meant) {
        // A warning rests on a hint, which may itself be what is wrong.
        let is_sure = diagnostic.severity == Severity::Error && diagnostic.fixes.len() == 1;
        let own = diagnostic.fixes.iter().map(|fix| (fix.clone(), is_sure));
        for (fix, is_preferred) in own.chain([(ignoring(diagnostic), false)]) {
            let action = action(diagnostic, &fix, is_preferred, documents);
            let action = action.filter(|new| actions.iter().all(|old| old.edit != new.edit));
            actions.extend(action);
        }
    }
    actions.into_iter().map(CodeActionResponse::CodeAction).collect()
}

fn action(
    diagnostic: &Diagnostic,
    fix: &Fix,
    is_preferred: bool,
    documents: &Documents,
) -> Option<CodeAction> {
    let mut changes: HashMap<_, Vec<_>> = HashMap::new();
    for edit in &fix.edits {
        let lsp::Location { uri, range } = documents.locate(&edit.location)?;
        changes.entry(uri).or_default().push(lsp::TextEdit { range, new_text: edit.text.clone() });
    }
    let mut letters = fix.message.chars();
    Some(CodeAction {
        title: letters.next()?.to_uppercase().chain(letters).collect(),
        kind: Some(CodeActionKind::QuickFix),
        diagnostics: Some(vec![diagnostics::convert(diagnostic, documents)?]),
        is_preferred: Some(is_preferred),
        edit: Some(lsp::WorkspaceEdit { changes: Some(changes), ..Default::default() }),
        ..CodeAction::default()
    })
}

fn ignoring(diagnostic: &Diagnostic) -> Fix {
    let Location { source, range } = &diagnostic.location;
    let (line, code) = (source.line_range(range.start), diagnostic.code.as_str());
    let (at, text) = ignore_comment(source.slice(line.clone()), code);
    let at = line.start + at as u32;
    let location = Location { source: source.clone(), range: at..at };
    Fix { message: format!("ignore {code} on this line"), edits: vec![Edit { location, text }] }
}

/// What to insert in a line, and where.
fn ignore_comment(line: &str, code: &str) -> (usize, String) {
    match line.find(IGNORE) {
        Some(at) => (at + IGNORE.len(), format!("{code}, ")),
        None => (line[..end_of_code(line)].trim_end().len(), format!(" /* {IGNORE}{code}] */")),
    }
}

/// Where a line's last comment or backslash starts, if that would swallow what came after it.
fn end_of_code(line: &str) -> usize {
    let line = line.trim_end().trim_end_matches('\\');
    let (bytes, mut at, mut quote) = (line.as_bytes(), 0, None);
    while at < bytes.len() {
        match (quote, &bytes[at..]) {
            (Some(_), [b'\\', ..]) => at += 1,
            (Some(open), [close, ..]) if open == *close => quote = None,
            (None, [open @ (b'"' | b'\''), ..]) => quote = Some(*open),
            (None, [b'/', b'/', ..]) => return at,
            (None, [b'/', b'*', ..]) => match line[at + 2..].find("*/") {
                Some(length) => at += length + 3,
                None => return at,
            },
            _ => {}
        }
        at += 1;
    }
    line.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ignored(line: &str) -> String {
        let (at, text) = ignore_comment(line, "x");
        [&line[..at], &text, &line[at..]].concat().replace("/* unitlint: ignore[x] */", "@")
    }

    #[test]
    fn the_comment_leaves_the_rest_of_the_line_as_it_was_read() {
        assert_eq!(ignored("a = b;\r\n"), "a = b; @\r\n");
        assert_eq!(ignored("a = b; /* µs */"), "a = b; /* µs */ @");
        assert_eq!(ignored("a = b; // unit: m\n"), "a = b; @ // unit: m\n");
        assert_eq!(ignored("a = b; /* and\n"), "a = b; @ /* and\n");
        assert_eq!(ignored("a = b; \\\n"), "a = b; @ \\\n");
        assert_eq!(ignored(r#"f("\"//", '"');"#), r#"f("\"//", '"'); @"#);
    }

    #[test]
    fn a_second_code_joins_the_first() {
        assert_eq!(ignored("a; // unitlint: ignore[y]"), "a; // unitlint: ignore[x, y]");
    }
}
