//! Collects the cells of one sheet, parsing each filled range's formula once.

use calamine::DataRef;
use rustc_hash::FxHashMap;
use unitlint_facts::Id;

use crate::address::{Area, LAST_COLUMN, LAST_ROW, Spot};
use crate::book::{Book, Cell, CellId, Value};
use crate::formula::{Formula, Scope, relative_key};
use crate::style::Showing;

/// What the cells of a sheet look like.
#[derive(Default)]
pub struct Looks {
    /// Each cell that has one of the book's styles.
    pub styles: Vec<(Spot, u32)>,
    pub merged: Vec<Area>,
    /// The cells that array formulas and data tables fill.
    pub arrays: Vec<Area>,
    pub comments: Vec<Spot>,
}

pub struct SheetBuilder<'a> {
    scope: &'a Scope,
    sheet: u32,
    cells: Vec<Cell>,
    formulas: Vec<Formula>,
    by_key: FxHashMap<Vec<u8>, u32>,
    by_id: FxHashMap<Id, u32>,
    key: Vec<u8>,
}

impl<'a> SheetBuilder<'a> {
    pub fn new(scope: &'a Scope, sheet: u32) -> Self {
        let (cells, formulas, by_key, by_id, key) = Default::default();
        SheetBuilder { scope, sheet, cells, formulas, by_key, by_id, key }
    }

    pub fn parse(&mut self, text: &str, at: Spot) -> u32 {
        relative_key(text, at, &mut self.key);
        if let Some(&known) = self.by_key.get(&self.key) {
            return known;
        }
        let index = self.intern(self.scope.parse(text, self.sheet, at));
        self.by_key.insert(self.key.clone(), index);
        index
    }

    pub fn intern(&mut self, formula: Formula) -> u32 {
        *self.by_id.entry(formula.id).or_insert_with(|| {
            self.formulas.push(formula);
            self.formulas.len() as u32 - 1
        })
    }

    /// A later call for the same spot adds what the earlier ones lacked.
    pub fn push(&mut self, spot: Spot, value: Option<Value>, formula: Option<u32>) {
        let is_filled = formula.is_some() || value.as_ref().is_some_and(|it| *it != Value::Blank);
        if is_filled && spot.row <= LAST_ROW && spot.column <= LAST_COLUMN {
            let (sheet, value) = (self.sheet, value.unwrap_or_default());
            self.cells.push(Cell { sheet, spot, value, formula, ..Cell::default() });
        }
    }

    pub fn finish(mut self, name: &str, mut looks: Looks, book: &mut Book) {
        self.cells.sort_by_key(|cell| cell.spot);
        self.cells.dedup_by(|later, kept| {
            if later.spot == kept.spot {
                kept.formula = later.formula.or(kept.formula);
                if kept.value == Value::Unknown {
                    kept.value = std::mem::take(&mut later.value);
                }
            }
            later.spot == kept.spot
        });
        looks.styles.sort_unstable();
        let showings: Vec<_> = book.styles.iter().map(|it| it.showing()).collect();
        let mut styles = looks.styles.into_iter().peekable();
        for cell in &mut self.cells {
            cell.formula = cell.formula.map(|index| index + book.formulas.len() as u32);
            while let Some((spot, style)) = styles.next_if(|it| it.0 <= cell.spot) {
                if spot == cell.spot && (style as usize) < showings.len() {
                    cell.style = style;
                }
            }
            match (&cell.value, showings[cell.style as usize]) {
                (&Value::Number(days), Showing::Date) => cell.value = Value::Date(days),
                (&Value::Date(days), Showing::Time) => cell.value = Value::Number(days),
                _ => {}
            }
        }
        book.formulas.extend(self.formulas);
        book.push_sheet(name, self.cells, looks.merged);
        // Arrays do not overlap, unless the file is damaged.
        let in_arrays = looks.arrays.iter().flat_map(|&area| book.cells_in(area));
        for CellId(at) in in_arrays.take(book.cells.len()).collect::<Vec<_>>() {
            book.cells[at as usize].is_in_array = true;
        }
        for spot in looks.comments {
            if let Some(CellId(at)) = book.at(self.sheet, spot) {
                book.cells[at as usize].has_comment = true;
            }
        }
    }
}

pub fn value(data: &DataRef) -> Option<Value> {
    Some(match data {
        DataRef::Int(number) => Value::Number(*number as f64),
        DataRef::Float(number) => Value::Number(*number),
        DataRef::String(it) => text_value(it),
        DataRef::SharedString(it) => text_value(it),
        DataRef::DateTime(date) if date.is_duration() => Value::Number(date.as_f64()),
        DataRef::DateTime(date) => Value::Date(date.as_f64()),
        DataRef::DateTimeIso(date) => Value::Date(serial_day(date).unwrap_or(0.0)),
        DataRef::DurationIso(span) => days(span).map_or(Value::Unknown, Value::Number),
        DataRef::Bool(truth) => Value::Truth(*truth),
        DataRef::Error(error) => Value::Error(error.to_string().into()),
        DataRef::Empty => return None,
    })
}

pub fn text_value(text: &str) -> Value {
    if text.trim().is_empty() { Value::Blank } else { Value::Text(text.into()) }
}

/// Reads `PT01H30M00S`.
fn days(span: &str) -> Option<f64> {
    let parts = span.strip_prefix("PT")?.split_terminator(['H', 'M', 'S']);
    let lengths = parts.zip([24.0, 1440.0, 86400.0]);
    lengths.map(|(part, in_day)| Some(part.parse::<f64>().ok()? / in_day)).sum()
}

/// The number that Excel gives the day of an ISO date.
fn serial_day(date: &str) -> Option<f64> {
    let part = |range: std::ops::Range<usize>| date.get(range)?.parse::<i32>().ok();
    let (year, month, day) = (part(0..4)?, part(5..7)?, part(8..10)?);
    let (year, month) = if month <= 2 { (year - 1, month + 9) } else { (year, month - 3) };
    let days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day;
    Some(f64::from(days - 693_900))
}
