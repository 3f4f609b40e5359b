//! A diagnostic with the source lines that explain it, laid out as rustc does.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use unitlint_facts::{Diagnostic, Location, Severity};

use super::terminal::printable;

/// Places further apart than this many bytes get separate snippets, so that the cost of one
/// diagnostic does not grow with its file.
const NEAR: u32 = 8192;

struct MarkedSpan<'a> {
    location: &'a Location,
    label: Option<&'a str>,
    kind: AnnotationKind,
}

pub fn render(diagnostic: &Diagnostic) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let title = level.primary_title(printable(&diagnostic.message));
    let mut group = Group::with_title(title.id(printable(diagnostic.code.as_str())));
    group = match &diagnostic.location.source.cell {
        Some(cell) => super::grid::describe(group, diagnostic, cell),
        None => with_snippets(group, diagnostic),
    };
    let fixes = diagnostic.fixes.iter().map(|fix| &fix.message);
    let help = diagnostic.help.iter().chain(fixes).next();
    group = group.elements(help.map(|help| Level::HELP.message(printable(help))));
    // The renderer makes the ASCII control characters of a snippet visible, but not the others.
    let text = Renderer::styled().render(&[group]);
    // It also adds a line and a column to every place, which a cell does not have.
    let text = match diagnostic.location.source.cell {
        Some(_) => text.replacen(":1:1\n", "\n", 1),
        None => text,
    };
    text.replace(|it| matches!(it, '\u{80}'..='\u{9f}'), "\u{fffd}")
}

fn with_snippets<'a>(mut group: Group<'a>, diagnostic: &'a Diagnostic) -> Group<'a> {
    let places = places(diagnostic);
    let mut runs: Vec<_> = places.chunk_by(are_near).collect();
    runs.sort_by_key(|run| run.iter().all(|place| place.kind != AnnotationKind::Primary));
    for run in runs {
        let source = &run[0].location.source;
        if source.text.is_empty() {
            let labels = run.iter().filter_map(|place| place.label);
            let notes = labels.map(|label| Level::NOTE.message(printable(label)));
            group = group.element(Origin::path(printable(&source.path))).elements(notes);
        } else {
            group = group.element(snippet(run));
        }
    }
    group
}

/// The places to mark, in order of location.
fn places(diagnostic: &Diagnostic) -> Vec<MarkedSpan<'_>> {
    let mut places = vec![MarkedSpan {
        location: &diagnostic.location,
        label: diagnostic.label.as_deref(),
        kind: AnnotationKind::Primary,
    }];
    places.extend(diagnostic.related.iter().map(|related| MarkedSpan {
        location: &related.location,
        label: Some(&related.message),
        kind: AnnotationKind::Context,
    }));
    places.sort_by_key(|place| place.location);
    places.dedup_by_key(|place| (place.location, place.label));
    places
}

fn are_near(first: &MarkedSpan, second: &MarkedSpan) -> bool {
    let (first, second) = (first.location, second.location);
    first.source.path == second.source.path
        && first.source.text.len() == second.source.text.len()
        && second.range.start.saturating_sub(first.range.end) < NEAR
}

/// The lines from the first place of a run to the last.
fn snippet<'a>(run: &[MarkedSpan<'a>]) -> Snippet<'a, Annotation<'a>> {
    let first = run[0].location;
    let source = &first.source;
    let last = run.iter().map(|place| place.location.range.end).fold(first.range.start, u32::max);
    let lines = source.line_range(first.range.start).start..source.line_range(last).end;
    let text = source.slice(lines.clone());
    let within = |range: &Range<u32>| {
        let offset = |at: u32| text.floor_char_boundary(at.saturating_sub(lines.start) as usize);
        offset(range.start)..offset(range.end.max(range.start))
    };
    let marks = run.iter().map(|place| {
        place.kind.span(within(&place.location.range)).label(place.label.map(printable))
    });
    Snippet::source(without_lone_returns(text))
        .path(Some(printable(&source.path)))
        .line_start(first.start().line as usize)
        .annotations(marks)
}

/// The renderer does not take a carriage return alone for a line end.
fn without_lone_returns(text: &str) -> String {
    text.split("\r\n").map(|part| part.replace('\r', "\n")).collect::<Vec<_>>().join("\r\n")
}
