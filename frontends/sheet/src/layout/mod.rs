//! Header inference: which cells are labels, and which labels each cell comes under.

mod roles;
mod sweep;

use smol_str::SmolStr;
use unitlint_facts::Id;
pub use unitlint_facts::figure;

pub use self::roles::fill_in_values;
use crate::address::{Axis, Spot};
use crate::book::{Book, CellId, PerCell, Value};
use crate::settings::Correction;
use crate::unit_text::{UnitReader, mentions_unit};
use crate::words::{self, Classes};

const LONGEST_TITLE: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A number, or a formula that may give one.
    Data,
    Label,
    /// A year or a date that serves as a label.
    Period,
    /// Text that only names a unit.
    Unit,
    /// Text in the place of a number, such as `n/a`.
    Placeholder,
}

/// The cells that describe a number.
#[derive(Clone, Copy, Debug, Default)]
pub struct Heads {
    pub row: Option<CellId>,
    pub column: Option<CellId>,
    pub row_unit: Option<CellId>,
    pub column_unit: Option<CellId>,
    /// The corner or title that gives the whole table a currency or a scale.
    pub corner: Option<CellId>,
    /// An empty row lies between the cell and its column's header, which may not mean it.
    pub is_detached: bool,
    /// Likewise for an empty column between the cell and its row's header, in another table.
    pub is_across_gap: bool,
}

impl Heads {
    /// The header that changes along `axis`.
    pub fn along(&self, axis: Axis) -> Option<CellId> {
        if axis == Axis::Down { self.row } else { self.column }
    }
}

pub struct Label {
    /// The header of this header.
    pub parent: Option<CellId>,
    pub caption: SmolStr,
    pub id: Id,
    pub classes: Classes,
    /// How far it is indented, by its style or by spaces.
    pub depth: u8,
}

pub struct Layout {
    pub roles: PerCell<Role>,
    pub heads: PerCell<Heads>,
    labels: Vec<Label>,
    /// Places in `labels`. The first is for the cells that are no labels.
    places: PerCell<u32>,
}

impl Layout {
    pub fn infer(book: &Book, reader: &mut UnitReader, corrections: &[Correction]) -> Layout {
        let nothing = Label {
            parent: None,
            caption: "".into(),
            id: Id::default(),
            classes: Classes::default(),
            depth: 0,
        };
        let mut layout = Layout {
            roles: roles::assign(book, reader),
            heads: PerCell::new(book, Heads::default()),
            labels: vec![nothing],
            places: PerCell::new(book, 0),
        };
        for id in book.ids() {
            if layout.roles[id] != Role::Data {
                layout.add_label(book, id);
            }
        }
        roles::find_units(book, &mut layout, reader);
        (0..book.sheets.len() as u32)
            .for_each(|sheet| sweep::run(book, sheet, &mut layout, reader));
        corrections.iter().for_each(|correction| layout.correct(book, correction));
        layout
    }

    fn add_label(&mut self, book: &Book, id: CellId) {
        let caption = words::caption(&shown(&book[id].value));
        self.places[id] = self.labels.len() as u32;
        let spaces = book.text(id).unwrap_or_default().chars().take_while(|it| it.is_whitespace());
        let depth = book.style(id).indent.saturating_add((spaces.take(255).count() / 2) as u8);
        let (id, classes) = (Id::of_text(&caption), Classes::of(&caption));
        self.labels.push(Label { parent: None, caption: caption.into(), id, classes, depth });
    }

    pub fn label(&self, id: CellId) -> &Label {
        &self.labels[self.places[id] as usize]
    }

    fn set_parent(&mut self, id: CellId, parent: Option<CellId>) {
        self.labels[self.places[id] as usize].parent = parent;
    }

    pub fn is_data(&self, id: CellId) -> bool {
        self.roles[id] == Role::Data
    }

    pub fn says(&self, label: Option<CellId>, class: Classes) -> bool {
        label.is_some_and(|label| self.label(label).classes.has(class))
    }

    /// Whether a label names a year, a month or a day.
    pub fn is_period(&self, label: Option<CellId>) -> bool {
        label.is_some_and(|it| self.roles[it] == Role::Period) || self.says(label, Classes::MONTH)
    }

    /// A label and those above it, innermost first. Configuration may have made a cycle of them.
    pub fn lineage(&self, label: Option<CellId>) -> impl Iterator<Item = CellId> {
        std::iter::successors(label, |&it| self.label(it).parent).take(8)
    }

    /// The headers of a number, or the header of a label.
    pub fn headers(&self, id: CellId) -> impl Iterator<Item = CellId> + use<> {
        [self.heads[id].row, self.heads[id].column, self.label(id).parent].into_iter().flatten()
    }

    /// "May Apple (B3)", as seen from a sheet.
    pub fn describe(&self, book: &Book, id: CellId, from: u32) -> String {
        let own = [id].into_iter().filter(|&it| !self.is_data(it));
        let headers = self.headers(id).filter(|_| self.is_data(id));
        let titles: Vec<_> = own.chain(headers).map(|it| title(book, it)).collect();
        let name = book.name(book.area(id), from);
        if titles.is_empty() { name } else { format!("{} ({name})", titles.join(" ")) }
    }

    /// Each given range lends the cell that is in line with the corrected one, or its only cell.
    fn correct(&mut self, book: &Book, correction: &Correction) {
        let Some(ranges) = &correction.headers else { return };
        for id in book.cells_in(correction.area) {
            let own = book[id].spot;
            let mut heads = Heads::default();
            for range in ranges {
                let row = own.row.clamp(range.first.row, range.last.row);
                let spot = Spot::new(row, own.column.clamp(range.first.column, range.last.column));
                let Some(header) = book.at(book[id].sheet, spot).filter(|&it| it != id) else {
                    continue;
                };
                if self.is_data(header) {
                    self.roles[header] = Role::Period;
                    self.heads[header] = Heads::default();
                    self.add_label(book, header);
                }
                let is_row = heads.column.is_some() || row == own.row && heads.row.is_none();
                *(if is_row { &mut heads.row } else { &mut heads.column }) = Some(header);
            }
            match self.is_data(id) {
                true => self.heads[id] = heads,
                false => self.set_parent(id, heads.row.or(heads.column)),
            }
        }
    }
}

/// A value as text.
pub fn shown(value: &Value) -> String {
    match value {
        Value::Text(text) => text.to_string(),
        Value::Number(number) => figure(*number),
        Value::Date(serial) => date(*serial as i32),
        Value::Truth(truth) => truth.to_string().to_uppercase(),
        Value::Error(name) => name.to_string(),
        Value::Unknown | Value::Blank => String::new(),
    }
}

fn date(serial: i32) -> String {
    let days = serial.clamp(0, 3_000_000) + 693_899;
    let (era, day) = (days / 146_097, days % 146_097);
    let year = (day - day / 1460 + day / 36_524 - day / 146_096) / 365;
    let day = day - (365 * year + year / 4 - year / 100);
    let month = (5 * day + 2) / 153;
    let year = era * 400 + year + i32::from(month >= 10);
    format!("{year}-{:02}-{:02}", (month + 2) % 12 + 1, day - (153 * month + 2) / 5 + 1)
}

/// A label for a message: on one line, without its unit, and not too long.
pub fn title(book: &Book, label: CellId) -> String {
    let text = shown(&book[label].value);
    let parts = text
        .split_once(['(', '['])
        .filter(|(head, rest)| !head.trim().is_empty() && mentions_unit(rest));
    let head = parts.map_or(&*text, |it| it.0);
    clip(head.trim_end().trim_end_matches(':'), LONGEST_TITLE)
}

pub fn clip(text: &str, longest: usize) -> String {
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    match text.char_indices().nth(longest) {
        Some((end, _)) => format!("{}…", text[..end].trim_end()),
        None => text,
    }
}

/// The rows of a sheet, each with its cells from the left.
fn rows(book: &Book, sheet: u32) -> impl Iterator<Item = Vec<CellId>> {
    let range = &book.sheets[sheet as usize].cells;
    let mut next = range.start;
    let cells = &book.cells[range.start as usize..range.end as usize];
    cells.chunk_by(|a, b| a.spot.row == b.spot.row).map(move |row| {
        next += row.len() as u32;
        (next - row.len() as u32..next).map(CellId).collect()
    })
}
