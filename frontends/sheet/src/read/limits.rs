//! Bounds on a workbook, which keep the check of one within 2 GB.

use unitlint_facts::ReadError;

use crate::address::{LAST_ROW, Spot};

const MAX_UNPACKED_MEBIBYTES: u64 = 512;
const MAX_CELLS: usize = 4_000_000;
/// calamine holds every sheet of an ods or old xls file as a full rectangle, all at once.
pub const MAX_SPANNED_CELLS: u64 = 10_000_000;

pub fn check_unpacked(bytes: u64) -> Result<(), ReadError> {
    require(bytes <= MAX_UNPACKED_MEBIBYTES << 20, || {
        format!("it unpacks to more than the limit of {MAX_UNPACKED_MEBIBYTES} MiB")
    })
}

/// Counts the values and formulas of a workbook as they are read.
#[derive(Default)]
pub struct CellCount(usize);

impl CellCount {
    /// Whether there was room for one more.
    pub fn admit(&mut self) -> bool {
        self.0 += 1;
        self.0 <= MAX_CELLS
    }

    pub fn check(&self) -> Result<(), ReadError> {
        require(self.0 <= MAX_CELLS, || format!("it has more than the limit of {MAX_CELLS} cells"))
    }
}

pub fn check_extents(sheets: &[Extent]) -> Result<(), ReadError> {
    let spanned = sheets.iter().map(|it| it.rows * it.columns).sum::<u64>();
    require(spanned <= MAX_SPANNED_CELLS, || {
        format!(
            "its sheets span more than the limit of {MAX_SPANNED_CELLS} cells; save it as xlsx, \
             where empty cells do not count"
        )
    })
}

fn require(holds: bool, message: impl FnOnce() -> String) -> Result<(), ReadError> {
    if holds { Ok(()) } else { Err(ReadError::TooLarge(message())) }
}

/// The rectangle from A1 that holds all of a sheet's values.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    rows: u64,
    columns: u64,
}

impl Extent {
    pub fn cover(&mut self, spot: Spot) {
        self.rows = self.rows.max(u64::from(spot.row.min(LAST_ROW)) + 1);
        self.columns = self.columns.max(u64::from(spot.column.min(u16::MAX.into())) + 1);
    }
}
