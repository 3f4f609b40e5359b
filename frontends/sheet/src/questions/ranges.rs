//! Ranges that end before or after those of the formulas beside them.

use super::pattern::{Pattern, Support};
use super::strays::slip;
use super::totals::Miscount;
use super::{Inspector, Suspicion};
use crate::address::Area;
use crate::book::CellId;
use crate::words::Classes;

impl Inspector<'_> {
    pub(super) fn odd_range(
        &self,
        id: CellId,
        read: &[Area],
        meant: &[Area],
        pattern: Pattern,
    ) -> Option<Suspicion> {
        let (book, axis) = (self.book, pattern.axis);
        let (taken, due) = (self.numbers(id, read)?, self.numbers(id, meant)?);
        let (missing, extra) = (without(&due, &taken), without(&taken, &due));
        let examples = pattern.formula.references.iter();
        let examples: Vec<_> =
            examples.filter_map(|it| book.target(pattern.neighbour, it)).collect();
        // A moving `AVERAGE(B2:D2)` may rightly differ at either end of its row.
        let is_window = meant.iter().any(|it| it.length(axis) > 1 && !examples.contains(it));
        let is_at_edge = is_window && pattern.support < Support::Around;
        if is_at_edge && (pattern.support == Support::Pair || !extra.is_empty()) {
            return None;
        }
        let is_shifted = matches!((read, meant), ([read], [meant]) if read.size() == meant.size() && slip(*read, *meant).is_some());
        let (unlike, across) = (", unlike its neighbours", axis.other());
        let mut suspicion = match (missing.len(), extra.len()) {
            (0, 0) => return None,
            (count, 0) if count <= taken.len().max(1) => {
                let mut suspicion =
                    self.miscounted(id, "shorter-range", (Miscount::LeftOut, &missing), unlike);
                let is_taken = self.is_added_elsewhere(id, missing[0], across);
                suspicion.reasons.note("left-out-in-another-total", is_taken);
                suspicion
            }
            (0, count) if count <= due.len() => {
                let mut suspicion =
                    self.miscounted(id, "longer-range", (Miscount::TakenIn, &extra), unlike);
                // `SUM(B2:B5)` beside `SUM(C2:C4)` differs for a good reason if C5 is empty.
                let line = book[pattern.neighbour].spot.along(axis);
                let twin = |it: CellId| book.at(book[it].sheet, book[it].spot.with(axis, line));
                let is_avoided =
                    extra.iter().any(|&it| twin(it).is_some_and(|it| self.is_figure(it)));
                suspicion.reasons.note("neighbours-lack-the-line", !is_avoided);
                let is_taken =
                    self.layout.says(self.layout.heads[extra[0]].along(across), Classes::TOTAL)
                        || self.is_added_elsewhere(id, extra[0], across);
                suspicion.reasons.note("line-of-another-total", is_taken);
                suspicion
            }
            (1.., 1..) if is_shifted && pattern.support > Support::Pair => {
                self.miscounted(id, "shifted-range", (Miscount::TakenIn, &extra), unlike)
            }
            _ => return None,
        };
        suspicion.reasons.note("window-at-its-end", is_at_edge);
        suspicion.reasons.note("same-as-neighbour", read.iter().any(|it| examples.contains(it)));
        Some(suspicion)
    }

    fn numbers(&self, id: CellId, areas: &[Area]) -> Option<Vec<CellId>> {
        let mut cells =
            areas.iter().map(|&area| self.cells(area)).collect::<Option<Vec<_>>>()?.concat();
        cells.retain(|&it| self.counts(it) && it != id);
        cells.sort_unstable();
        Some(cells)
    }
}

/// Both are sorted.
fn without(all: &[CellId], some: &[CellId]) -> Vec<CellId> {
    all.iter().copied().filter(|it| some.binary_search(it).is_err()).collect()
}
