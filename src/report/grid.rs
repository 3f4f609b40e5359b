//! A diagnostic in a workbook: the formula, and the cells around it.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Snippet};
use unitlint_facts::{Cell, Diagnostic};

use super::table;
use super::terminal::printable;
use super::text::place;

/// A fault that is filled down a column has a related place for each cell.
const MAX_RELATED: usize = 8;

pub fn describe<'a>(mut group: Group<'a>, diagnostic: &'a Diagnostic, cell: &'a Cell) -> Group<'a> {
    let place = place(&diagnostic.location);
    if let Some(formula) = &cell.formula {
        let formula = printable(formula);
        let mark = AnnotationKind::Primary.span(0..formula.len());
        let mark = mark.label(diagnostic.label.as_deref().map(printable));
        group = group
            .element(Snippet::source(formula).path(place).line_numbering(false).annotation(mark));
    } else {
        group = group.element(Origin::path(place));
    }
    if !cell.excerpt.is_empty() {
        let grid = table::align(&cell.excerpt, |_| false);
        group = group.element(Level::NOTE.no_name().message(grid.trim_end().to_owned()));
    }
    for related in diagnostic.related.iter().take(MAX_RELATED) {
        group = group.element(Level::NOTE.message(printable(&related.message)));
    }
    match diagnostic.related.len().saturating_sub(MAX_RELATED) {
        0 => group,
        more => group.element(Level::NOTE.message(format!("and {more} more"))),
    }
}
