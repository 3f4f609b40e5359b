//! Which cells some formula reads. A slip often leaves a number that nothing uses.

use crate::book::{Book, PerCell, Sheet};

/// Takes a step for each column of a range, however long that is.
pub fn read_cells(book: &Book) -> PerCell<bool> {
    let mut is_read = PerCell::new(book, false);
    // For each place in each column, the furthest end of the ranges that start there.
    let ends = |sheet: &Sheet| Vec::from_iter(sheet.columns.iter().map(|it| vec![0; it.len()]));
    let mut ends = Vec::from_iter(book.sheets.iter().map(ends));
    for id in book.ids() {
        let references = book.formula(id).into_iter().flat_map(|it| &it.references);
        for area in references.flat_map(|it| it.areas(book[id].spot)) {
            if area.is_cell() {
                book.single(area).into_iter().for_each(|it| is_read[it] = true);
                continue;
            }
            for (column, places) in book.strips(area) {
                let end = &mut ends[area.sheet as usize][column as usize][places.start];
                *end = places.end.max(*end);
            }
        }
    }
    let columns = book.sheets.iter().flat_map(|it| &it.columns);
    for (cells, ends) in columns.zip(ends.into_iter().flatten()) {
        let mut reach = 0;
        for (place, (&(_, id), end)) in cells.iter().zip(ends).enumerate() {
            reach = reach.max(end);
            is_read[id] |= place < reach;
        }
    }
    is_read
}
