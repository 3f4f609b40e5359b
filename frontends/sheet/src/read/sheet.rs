//! Collects the cells of one sheet, parsing each filled range's formula once.

use calamine::DataRef;
use rustc_hash::FxHashMap;
use unitlint_facts::Id;

use crate::address::{Area, LAST_COLUMN, LAST_ROW, Spot};
use crate::book::{Book, Cell, Value};
use crate::formula::{Formula, Scope, relative_key};

/// What the cells of a sheet look like.
#[derive(Default)]
pub struct Looks {
    /// Each cell that has one of the book's formats, sorted.
    pub formats: Vec<(Spot, u32)>,
    pub merged: Vec<Area>,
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

    /// A later call for the same spot adds a formula to its value.
    pub fn push(&mut self, spot: Spot, value: &DataRef, formula: Option<u32>) {
        let text = |text: &str| (!text.trim().is_empty()).then(|| Value::Text(text.into()));
        let value = match value {
            DataRef::Int(number) => Some(Value::Number(*number as f64)),
            DataRef::Float(number) => Some(Value::Number(*number)),
            DataRef::String(it) => text(it),
            DataRef::SharedString(it) => text(it),
            DataRef::DateTime(date) if date.is_duration() => Some(Value::Number(date.as_f64())),
            DataRef::DateTime(date) => Some(Value::Date(date.as_f64())),
            DataRef::DateTimeIso(date) => Some(Value::Date(serial_day(date).unwrap_or(0.0))),
            DataRef::Empty => None,
            _ => Some(Value::Unknown),
        };
        if (value.is_some() || formula.is_some())
            && spot.row <= LAST_ROW
            && spot.column <= LAST_COLUMN
        {
            let value = value.unwrap_or_default();
            self.cells.push(Cell { sheet: self.sheet, spot, value, formula, format: 0 });
        }
    }

    pub fn finish(mut self, name: &str, looks: Looks, book: &mut Book) {
        self.cells.sort_by_key(|cell| cell.spot);
        self.cells.dedup_by(|later, kept| {
            if later.spot == kept.spot {
                kept.formula = later.formula.or(kept.formula);
            }
            later.spot == kept.spot
        });
        let mut formats = looks.formats.into_iter().peekable();
        for cell in &mut self.cells {
            cell.formula = cell.formula.map(|index| index + book.formulas.len() as u32);
            while let Some((spot, format)) = formats.next_if(|it| it.0 <= cell.spot) {
                if spot == cell.spot {
                    cell.format = format;
                }
            }
        }
        book.formulas.extend(self.formulas);
        book.push_sheet(name, self.cells, looks.merged);
    }
}

/// The number that Excel gives the day of an ISO date.
fn serial_day(date: &str) -> Option<f64> {
    let part = |range: std::ops::Range<usize>| date.get(range)?.parse::<i32>().ok();
    let (year, month, day) = (part(0..4)?, part(5..7)?, part(8..10)?);
    let (year, month) = if month <= 2 { (year - 1, month + 9) } else { (year, month - 3) };
    let days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day;
    Some(f64::from(days - 693_900))
}
