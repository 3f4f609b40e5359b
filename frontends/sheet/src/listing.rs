//! Accounts for the cells: what was skipped, and what `infer` shows of each.

use std::collections::BTreeMap;

use unitlint_facts::{Code, Diagnostic, Entry, Kind, Location, Severity};

use crate::book::CellId;
use crate::labels::Labels;
use crate::layout::{Role, clip, shown};
use crate::measure::Measures;
use crate::output::Output;
use crate::unit_text::UnitReader;

/// Each skipped formula gets one note, however far it is filled.
pub fn count_formulas(output: &mut Output) {
    let book = output.book;
    let mut skipped = BTreeMap::<_, Vec<CellId>>::new();
    for id in book.ids() {
        match book.formula(id).map(|formula| &formula.failure) {
            Some(Some(cause)) => skipped.entry((book[id].formula, cause)).or_default().push(id),
            Some(None) => output.facts.counts.formulas += 1,
            None => {}
        }
    }
    for ((_, cause), cells) in skipped {
        output.facts.counts.formulas_skipped += cells.len();
        let message = format!("the formula in {} is skipped: {cause}", book[cells[0]].spot);
        let note = Diagnostic::new(
            Code::UNPARSED,
            Severity::Note,
            output.finding_place(cells[0], ""),
            message,
        );
        output.facts.diagnostics.push(Diagnostic { related: output.repeats(&cells), ..note });
    }
    for (sheet, cause) in &book.lost_sheets {
        let path = &output.facts.sources[0].path;
        let message = format!("cannot read all of sheet `{sheet}` in `{path}`: {cause}");
        let error = Diagnostic::new(
            Code::UNREADABLE_FILE,
            Severity::Error,
            Location::of_file(path),
            message,
        );
        output.facts.diagnostics.push(error);
    }
}

/// Each text in a line of units that could not be read gets one note.
pub fn note_unread_units(output: &mut Output, reader: &mut UnitReader) {
    let (book, layout) = (output.book, output.layout);
    let mut unread = BTreeMap::<_, Vec<CellId>>::new();
    for id in book.ids().filter(|&id| layout.roles[id] == Role::Unit && !output.is_ignored(id)) {
        if let Some(text) = book.text(id).filter(|it| reader.unit_cell(it).is_none()) {
            unread.entry(text.trim()).or_default().push(id);
        }
    }
    for (text, cells) in unread {
        let message =
            format!("\"{}\" is not read as a unit, so its numbers have none", clip(text, 60));
        let note =
            Diagnostic::new(Code::UNPARSED, Severity::Note, output.place(cells[0], ""), message);
        output.facts.diagnostics.push(Diagnostic { related: output.repeats(&cells), ..note });
    }
}

/// A cell's unit is its measure, if it has one, and else the unit that its headers give it.
pub fn list_cells(output: &mut Output, measures: &Measures, labels: &Labels) {
    let (book, layout) = (output.book, output.layout);
    for id in book.ids().filter(|&id| {
        layout.is_data(id) || layout.label(id).parent.is_some() || book[id].formula.is_some()
    }) {
        let header =
            |it: CellId| format!("{} ({})", clip(&shown(&book[it].value), 60), book[it].spot);
        let headers = layout.headers(id).map(header).collect::<Vec<_>>().join(", ");
        let mut details =
            Vec::from_iter((!headers.is_empty()).then(|| ("headers".into(), headers)));
        let (unit, stated) = match measures.unit_of(id) {
            Some((unit, stated)) => {
                details.extend(labels.unit_of(id).map(|it| ("labels".into(), it)));
                (Some(unit), stated)
            }
            None => (labels.unit_of(id), false),
        };
        let span = output.span(output.place(id, ""));
        output.facts.entries.push(Entry {
            span,
            kind: Kind::Cell,
            name: book[id].spot.to_string(),
            unit,
            stated,
            details,
        });
    }
}
