//! A workbook in memory, whatever its format was.

use std::ops::{Index, IndexMut, Range};
use std::sync::Arc;

use smol_str::SmolStr;

use crate::address::{Area, Axis, Spot, quoted};
use crate::formula::{Formula, Reference};
use crate::style::Style;

/// Cells are numbered by sheet, then row, then column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CellId(pub u32);

/// A constant, or the value that a formula had when it was saved.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    /// No result was saved.
    #[default]
    Unknown,
    /// Text that is empty, or only spaces.
    Blank,
    Truth(bool),
    /// Such as `#REF!`.
    Error(SmolStr),
    Number(f64),
    Date(f64),
    Text(SmolStr),
}

#[derive(Clone, Debug, Default)]
pub struct Cell {
    pub sheet: u32,
    pub spot: Spot,
    pub value: Value,
    /// An index into [`Book::formulas`]. Cells that were filled from one another share it.
    pub formula: Option<u32>,
    /// An index into [`Book::styles`]; 0 is the plain style.
    pub style: u32,
    /// An array formula or a data table gives it its value.
    pub is_in_array: bool,
    pub has_comment: bool,
}

#[derive(Default)]
pub struct Sheet {
    pub name: Arc<str>,
    pub cells: Range<u32>,
    pub merged: Vec<Area>,
    /// For each column, its cells from the top, each with its row.
    pub columns: Vec<Vec<(u32, CellId)>>,
}

#[derive(Default)]
pub struct Book {
    pub sheets: Vec<Sheet>,
    /// Only those with a value or a formula.
    pub cells: Vec<Cell>,
    pub formulas: Vec<Formula>,
    pub styles: Vec<Style>,
    /// The defined names that stand for a place.
    pub names: Vec<(String, Area)>,
    /// Whether it was calculated before it was saved. Programs that write workbooks often do not.
    pub has_results: bool,
    /// Each sheet that could not be read, with the cause.
    pub lost_sheets: Vec<(String, String)>,
}

impl Book {
    /// `cells` are sorted, and their formulas are among the book's.
    pub fn push_sheet(&mut self, name: &str, cells: Vec<Cell>, merged: Vec<Area>) {
        let start = self.cells.len() as u32;
        let width = cells.iter().map(|cell| cell.spot.column as usize + 1).max().unwrap_or(0);
        let mut columns = vec![Vec::new(); width];
        for (number, cell) in (start..).zip(&cells) {
            columns[cell.spot.column as usize].push((cell.spot.row, CellId(number)));
        }
        self.cells.extend(cells);
        let cells = start..self.cells.len() as u32;
        self.sheets.push(Sheet { name: name.into(), cells, merged, columns });
    }

    pub fn ids(&self) -> impl Iterator<Item = CellId> + use<> {
        (0..self.cells.len() as u32).map(CellId)
    }

    pub fn at(&self, sheet: u32, spot: Spot) -> Option<CellId> {
        let column = self.sheets[sheet as usize].columns.get(spot.column as usize)?;
        // Most columns have no gap, so the first guess is right.
        let guess = column.get(spot.row.checked_sub(column.first()?.0)? as usize);
        match guess {
            Some(&(row, id)) if row == spot.row => Some(id),
            _ => column.binary_search_by_key(&spot.row, |it| it.0).ok().map(|at| column[at].1),
        }
    }

    /// For each column that has cells in `area`: its number, and their places in it.
    pub fn strips(&self, area: Area) -> impl Iterator<Item = (u32, Range<usize>)> {
        let columns = &self.sheets[area.sheet as usize].columns;
        let end = columns.len().min(area.last.column as usize + 1) as u32;
        let strip = move |number: u32| {
            let cells = &columns[number as usize];
            let start = cells.partition_point(|it| it.0 < area.first.row);
            (number, start..cells.partition_point(|it| it.0 <= area.last.row))
        };
        (area.first.column..end).map(strip).filter(|strip| !strip.1.is_empty())
    }

    pub fn column(&self, sheet: u32, column: u32) -> &[(u32, CellId)] {
        &self.sheets[sheet as usize].columns[column as usize]
    }

    /// Column by column.
    pub fn cells_in(&self, area: Area) -> impl Iterator<Item = CellId> {
        let strips = self.strips(area);
        strips
            .flat_map(move |(column, places)| &self.column(area.sheet, column)[places])
            .map(|it| it.1)
    }

    pub fn formula(&self, id: CellId) -> Option<&Formula> {
        Some(&self.formulas[self[id].formula? as usize])
    }

    /// What a reference in the formula of `id` points at, if that lies on one sheet.
    pub fn target(&self, id: CellId, reference: &Reference) -> Option<Area> {
        reference.areas(self[id].spot).next().filter(|_| reference.sheets[0] == reference.sheets[1])
    }

    /// The cell that `id` only repeats.
    pub fn copied(&self, id: CellId) -> Option<CellId> {
        self.single(self.target(id, self.formula(id)?.sole_reference()?)?)
    }

    pub fn style(&self, id: CellId) -> &Style {
        &self.styles[self[id].style as usize]
    }

    /// The number that somebody typed into a cell, alone or as `=120+35`.
    pub fn typed(&self, id: CellId) -> Option<f64> {
        match (self.formula(id), &self[id].value) {
            (Some(formula), _) => formula.root.constant(),
            (None, Value::Number(number)) if !self[id].is_in_array => Some(*number),
            _ => None,
        }
    }

    /// The only cell of an area.
    pub fn single(&self, area: Area) -> Option<CellId> {
        self.at(area.sheet, area.first).filter(|_| area.is_cell())
    }

    pub fn text(&self, id: CellId) -> Option<&str> {
        match &self[id].value {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    /// `B7`, with its sheet unless that is `from`.
    pub fn name(&self, area: Area, from: u32) -> String {
        match area.sheet == from {
            true => area.to_string(),
            false => format!("{}!{area}", quoted(&self.sheets[area.sheet as usize].name)),
        }
    }

    pub fn area(&self, id: CellId) -> Area {
        Area { sheet: self[id].sheet, first: self[id].spot, last: self[id].spot }
    }
}

/// The cell that lies `by` steps from another.
pub fn beside(book: &Book, id: CellId, axis: Axis, by: i32) -> Option<CellId> {
    book.at(book[id].sheet, book[id].spot.step(axis, by)?)
}

impl Index<CellId> for Book {
    type Output = Cell;

    fn index(&self, id: CellId) -> &Cell {
        &self.cells[id.0 as usize]
    }
}

/// Something for each cell of a book.
pub struct PerCell<T>(Vec<T>);

impl<T: Clone> PerCell<T> {
    pub fn new(book: &Book, initial: T) -> Self {
        PerCell(vec![initial; book.cells.len()])
    }
}

impl<T> Index<CellId> for PerCell<T> {
    type Output = T;

    fn index(&self, id: CellId) -> &T {
        &self.0[id.0 as usize]
    }
}

impl<T> IndexMut<CellId> for PerCell<T> {
    fn index_mut(&mut self, id: CellId) -> &mut T {
        &mut self.0[id.0 as usize]
    }
}
