//! Summarises ranges without reading each of their cells again.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::address::Area;
use crate::book::{Book, CellId};

/// Blocks of fewer cells than this are not worth remembering.
const SMALLEST_BLOCK: usize = 8;

/// What is known of some cells. The default stands for none.
pub trait Summary: Clone + Default {
    fn absorb(&mut self, other: &Self);
}

/// Cuts each column into blocks whose sizes are powers of two, and remembers their summaries.
/// A range is a few blocks, so running totals and whole columns cost no quadratic time.
#[derive(Default)]
pub struct Folds<S> {
    blocks: FxHashMap<(u32, u32, usize, usize), S>,
    wide: FxHashMap<Area, S>,
}

impl<S: Summary> Folds<S> {
    pub fn of(&mut self, book: &Book, area: Area, of_cell: &impl Fn(CellId) -> S) -> S {
        let is_wide = area.last.column - area.first.column >= SMALLEST_BLOCK as u32;
        if is_wide && let Some(known) = self.wide.get(&area) {
            return known.clone();
        }
        let mut summary = S::default();
        for (column, Range { mut start, end }) in book.strips(area) {
            while start < end {
                let size = 1 << start.trailing_zeros().min((end - start).ilog2());
                summary.absorb(&self.block(book, (area.sheet, column, start, size), of_cell));
                start += size;
            }
        }
        if is_wide {
            self.wide.insert(area, summary.clone());
        }
        summary
    }

    fn block(
        &mut self,
        book: &Book,
        key: (u32, u32, usize, usize),
        of_cell: &impl Fn(CellId) -> S,
    ) -> S {
        let (sheet, column, start, size) = key;
        if size < SMALLEST_BLOCK {
            let cells = &book.column(sheet, column)[start..start + size];
            let mut summary = of_cell(cells[0].1);
            cells[1..].iter().for_each(|cell| summary.absorb(&of_cell(cell.1)));
            return summary;
        }
        if let Some(known) = self.blocks.get(&key) {
            return known.clone();
        }
        let half = size / 2;
        let mut summary = self.block(book, (sheet, column, start, half), of_cell);
        summary.absorb(&self.block(book, (sheet, column, start + half, half), of_cell));
        self.blocks.insert(key, summary.clone());
        summary
    }
}
