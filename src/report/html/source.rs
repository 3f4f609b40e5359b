//! The lines of source that a finding concerns, with the flow of units marked on them.

use std::collections::BTreeSet;
use std::ops::Range;

use unitlint_facts::{Diagnostic, Location, Source};

use super::markup::{self, Text};

/// Lines that are shown before and after a marked one.
const CONTEXT: usize = 2;
/// Of a mark that spans lines, this many are shown.
const MOST_MARKED_LINES: usize = 8;
/// Of a long line, this many bytes are shown on each side of a mark's start.
const REACH: u32 = 200;

struct Mark<'a> {
    location: &'a Location,
    /// Its number in the chain. The fault itself has none.
    step: Option<usize>,
    label: Option<&'a str>,
}

/// One listing for each file, the faulty one first.
pub fn illustrate(finding: &Diagnostic) -> String {
    let fault = Mark { location: &finding.location, step: None, label: finding.label.as_deref() };
    let steps = (1..).zip(&finding.related).map(|(number, step)| Mark {
        location: &step.location,
        step: Some(number),
        label: Some(&step.message),
    });
    let mut marks: Vec<_> = steps.chain([fault]).collect();
    marks.retain(|it| it.location.source.cell.is_none() && !it.location.source.text.is_empty());
    marks.sort_by_key(|it| (it.location.source.path != finding.location.source.path, it.location));
    marks.chunk_by(|a, b| a.location.source.path == b.location.source.path).map(listing).collect()
}

fn listing(marks: &[Mark]) -> String {
    let source = &marks[0].location.source;
    let starts: BTreeSet<_> = marks.iter().flat_map(|it| window(source, it)).collect();
    let (mut rows, mut end) = (String::new(), None);
    for start in starts {
        if end.is_some_and(|end| end != start) {
            rows += "<tr class=\"gap\"><th>⋮</th><td></td></tr>\n";
        }
        let line = source.line_range(start);
        rows += &row(source, &line, marks);
        end = Some(line.end);
    }
    let path = Text(&source.path);
    format!("<figure><table class=\"source\"><caption>{path}</caption>\n{rows}</table></figure>\n")
}

/// The starts of the lines that are shown for a mark.
fn window(source: &Source, mark: &Mark) -> Vec<u32> {
    let range = &mark.location.range;
    let first = source.line_range(range.start).start;
    let previous = |&start: &u32| Some(source.line_range(start.checked_sub(1)?).start);
    let next = |&start: &u32| {
        Some(source.line_range(start).end).filter(|&end| (end as usize) < source.text.len())
    };
    let onwards = || std::iter::successors(Some(first), next);
    let marked = onwards().take(MOST_MARKED_LINES).filter(|&start| start < range.end).count();
    let before = std::iter::successors(previous(&first), previous).take(CONTEXT);
    before.chain(onwards().take(marked.max(1) + CONTEXT)).collect()
}

/// A line, and under it the labels of the marks that start there.
fn row(source: &Source, line: &Range<u32>, marks: &[Mark]) -> String {
    let starts_here = |it: &&Mark| source.line_range(it.location.range.start) == *line;
    let starting: Vec<_> = marks.iter().filter(starts_here).collect();
    let end = line.start + source.slice(line.clone()).trim_end().len() as u32;
    let anchors: Vec<_> = starting.iter().map(|it| it.location.range.start).collect();
    let code = code(source, line.start..end, &anchors, marks);
    let labels: String = starting.into_iter().filter_map(label).collect();
    let number = source.position(line.start).line;
    format!("<tr><th>{number}</th><td><pre>{code}</pre>{labels}</td></tr>\n")
}

fn label(mark: &Mark) -> Option<String> {
    let text = markup::prose(mark.label?);
    Some(match mark.step {
        Some(number) => format!("<p class=\"flow\">{} {text}</p>", markup::step(number)),
        None => format!("<p class=\"fault\">{text}</p>"),
    })
}

/// Marks may overlap, so the line is cut at every edge and each piece takes its gravest mark.
fn code(source: &Source, line: Range<u32>, anchors: &[u32], marks: &[Mark]) -> String {
    let reach = |&at: &u32| at.saturating_sub(REACH)..at.saturating_add(REACH);
    let shown: Vec<_> = anchors.iter().chain([&line.start]).map(reach).collect();
    let ranges = marks.iter().map(|it| &it.location.range).chain(&shown).chain([&line]);
    let edges = ranges.flat_map(|it| [it.start, it.end]).map(|it| it.clamp(line.start, line.end));
    let edges = Vec::from_iter(BTreeSet::from_iter(edges));
    let mut html = String::new();
    for piece in edges.windows(2) {
        if !shown.iter().any(|range| range.contains(&piece[0])) {
            html += if html.ends_with('…') { "" } else { "…" };
            continue;
        }
        let text = Text(source.slice(piece[0]..piece[1]));
        let covering = marks.iter().filter(|it| it.location.range.contains(&piece[0]));
        html += &match covering.map(|it| it.step).min() {
            None => text.to_string(),
            Some(None) => format!("<mark class=\"fault\">{text}</mark>"),
            Some(Some(_)) => format!("<mark class=\"flow\">{text}</mark>"),
        };
    }
    html
}
