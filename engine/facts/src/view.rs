//! What a report needs to draw the surroundings of a cell.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

/// Places are the numbers of a sheet, a row and a column, from 0.
#[derive(Debug, Serialize, Deserialize)]
pub struct View {
    /// What the cell's formula refers to.
    pub operands: Vec<Block>,
    /// What its correction refers to.
    pub meant: Vec<Block>,
    /// The headers of the cell and of its operands.
    pub headers: Vec<[u32; 3]>,
    /// Sheet by sheet, the cell's own first. Those of one sheet fill some whole rows and columns.
    pub tiles: Vec<Arc<Tile>>,
}

/// The places between two corners, which belong to it.
#[derive(Debug, Serialize, Deserialize)]
pub struct Block {
    pub first: [u32; 3],
    pub last: [u32; 3],
}

/// A rectangle of a sheet, which the views of nearby cells share.
#[derive(Debug, Serialize, Deserialize)]
pub struct Tile {
    pub sheet: u32,
    pub sheet_name: Arc<str>,
    pub rows: Range<u32>,
    pub columns: Range<u32>,
    /// Those that are not empty.
    pub cells: Vec<Shown>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Shown {
    pub row: u32,
    pub column: u32,
    /// Its formula or its value.
    pub text: SmolStr,
    /// What its formula gives. Empty if that is not known.
    pub result: Option<SmolStr>,
    /// Whether it is a number, and no label.
    pub is_data: bool,
}

/// What putting a cell right would change.
#[derive(Debug, Serialize, Deserialize)]
pub struct Amendment {
    /// The cell's new formula, unless the fault lies in a cell that it reads.
    pub formula: Option<String>,
    pub now: Option<f64>,
    pub after: Option<f64>,
}

impl Amendment {
    pub fn difference(&self) -> Option<f64> {
        Some(self.after? - self.now?)
    }
}

impl Block {
    pub fn contains(&self, place: [u32; 3]) -> bool {
        (0..3).all(|axis| (self.first[axis]..=self.last[axis]).contains(&place[axis]))
    }
}

/// A number with its cents, or else with six digits.
pub fn figure(number: f64) -> String {
    let digits = (number.abs().log10().floor() + 2.0).clamp(5.0, 14.0) as usize;
    let rounded = format!("{number:.digits$e}").parse().unwrap_or(number) + 0.0;
    let is_plain = rounded == 0.0 || (1e-6..1e15).contains(&rounded.abs());
    if is_plain { rounded.to_string() } else { format!("{rounded:e}") }
}

/// `A` for column 0.
pub fn column_name(column: u32) -> String {
    let head = if column < 26 { String::new() } else { column_name(column / 26 - 1) };
    format!("{head}{}", char::from(b'A' + (column % 26) as u8))
}
