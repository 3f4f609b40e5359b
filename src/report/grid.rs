//! A diagnostic in a workbook: the formula, and the cells around it.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Snippet};
use unitlint_facts::{Amendment, Cell, Diagnostic, figure};

use super::table;
use super::terminal::{place, printable};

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
    if let more @ 1.. = diagnostic.related.len().saturating_sub(MAX_RELATED) {
        group = group.element(Level::NOTE.message(format!("and {more} more")));
    }
    group.elements(cell.amendment.as_deref().and_then(effect).map(|it| Level::NOTE.message(it)))
}

/// "=SUM(B2:B5) would give 470, not 350: a difference of 120"
fn effect(amendment: &Amendment) -> Option<String> {
    let formula = amendment.formula.as_deref().map(printable);
    let Some(after) = amendment.after.map(figure) else {
        return Some(format!("{} would fit", formula?));
    };
    let change = amendment.now.zip(amendment.difference()).map(|(now, difference)| {
        format!(", not {}: a difference of {}", figure(now), figure(difference))
    });
    let subject = formula.as_deref().unwrap_or("the formula");
    Some(format!("{subject} would give {after}{}", change.unwrap_or_default()))
}
