//! Text in columns.

use super::terminal::printable;

/// One long cell is not allowed to push a whole column out further than this.
const WIDEST: usize = 60;

/// Lines with each column padded to one width, on the left where `is_numeric` says so.
pub fn align(rows: &[Vec<String>], is_numeric: impl Fn(usize) -> bool) -> String {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for (column, cell) in rows.iter().flat_map(|row| row.iter().enumerate()) {
        widths[column] = widths[column].max(cell.chars().count()).min(WIDEST);
    }
    let pad = |(column, cell): (usize, &String)| {
        let (cell, width) = (printable(cell), widths[column]);
        if is_numeric(column) { format!("{cell:>width$}  ") } else { format!("{cell:<width$}  ") }
    };
    let line = |row: &Vec<String>| row.iter().enumerate().map(pad).collect::<String>();
    rows.iter().map(|row| format!("{}\n", line(row).trim_end())).collect()
}
