//! An order of the formulas in which each comes after those that it reads.

use std::ops::Range;

use crate::book::{Book, CellId, PerCell};

/// A cycle is cut where it closes. Each cell is met once, however many ranges hold it.
pub fn evaluation_order(book: &Book) -> Vec<CellId> {
    let mut search = Search::new(book);
    let mut order = Vec::new();
    for root in book.ids() {
        let mut path = Vec::from_iter(search.enter(root));
        while let Some((id, start)) = path.last().copied() {
            match search.next_input(start) {
                Some(input) => path.extend(search.enter(input)),
                None => {
                    order.push(id);
                    path.pop();
                }
            }
        }
    }
    order
}

struct Search<'a> {
    book: &'a Book,
    entered: PerCell<bool>,
    /// For each sheet and column, a link from each place towards the next one not yet met.
    skips: Vec<Vec<Vec<u32>>>,
    /// The sheet, column and places that the formulas on the path still have to look at.
    pending: Vec<(u32, u32, Range<usize>)>,
}

impl<'a> Search<'a> {
    fn new(book: &'a Book) -> Self {
        let links = |column: &Vec<_>| (0..=column.len() as u32).collect();
        let skips = book.sheets.iter().map(|sheet| sheet.columns.iter().map(links).collect());
        let entered = PerCell::new(book, false);
        Search { book, entered, skips: skips.collect(), pending: Vec::new() }
    }

    /// The cell and where its share of `pending` starts, if it is a formula that is new.
    fn enter(&mut self, id: CellId) -> Option<(CellId, usize)> {
        let formula = self.book.formula(id).filter(|_| !self.entered[id])?;
        self.entered[id] = true;
        let start = self.pending.len();
        for area in formula.references.iter().flat_map(|it| it.areas(self.book[id].spot)) {
            if area.is_cell()
                && self.book.at(area.sheet, area.first).is_none_or(|it| self.is_done(it))
            {
                continue;
            }
            let strips = self.book.strips(area);
            self.pending.extend(strips.map(|(column, places)| (area.sheet, column, places)));
        }
        Some((id, start))
    }

    fn is_done(&self, id: CellId) -> bool {
        self.entered[id] || self.book[id].formula.is_none()
    }

    fn next_input(&mut self, start: usize) -> Option<CellId> {
        while let Some((sheet, column, places)) = self.pending[start..].last() {
            let links = &mut self.skips[*sheet as usize][*column as usize];
            let mut place = places.start;
            while links[place] as usize != place {
                links[place] = links[links[place] as usize];
                place = links[place] as usize;
            }
            if place < places.end {
                links[place] += 1;
                return Some(self.book.column(*sheet, *column)[place].1);
            }
            self.pending.pop();
        }
        None
    }
}
