//! Ranges that end before or after those of the formulas beside them.

use super::pattern::{Pattern, Support};
use super::strays::slip;
use super::{Ask, Inspector, Suspicion};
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
        let (taken, due) = (self.numbers(id, read)?, self.numbers(id, meant)?);
        let (missing, extra) = (without(&due, &taken), without(&taken, &due));
        let is_surrounded = pattern.support == Support::BothSides;
        let lies_across = |it: &Area| it.first.along(pattern.axis) == it.last.along(pattern.axis);
        let is_fixed = |it: &Area| {
            pattern
                .formula
                .references
                .iter()
                .any(|other| self.book.target(pattern.neighbour, other) == Some(*it))
        };
        if !is_surrounded && !meant.iter().all(|it| lies_across(it) || is_fixed(it)) {
            return None;
        }
        let is_shifted = matches!((read, meant), ([read], [meant]) if read.size() == meant.size() && slip(*read, *meant).is_some());
        let is_stand_in = || {
            let mut areas = pattern
                .formula
                .references
                .iter()
                .filter_map(|it| self.book.target(pattern.neighbour, it));
            self.book.formula(id).is_some_and(|it| it.sum.is_none())
                && areas.any(|it| read.contains(&it))
        };
        let suspicion = match (missing.len(), extra.len()) {
            (0, 0) => return None,
            (count, 0) if count <= taken.len().max(1) => self.incomplete(id, missing),
            (0, count) if count <= due.len() && self.is_avoided(id, &extra, pattern) => {
                self.overreaching(id, extra, "")
            }
            (1.., 1..) if is_surrounded && is_shifted && !is_stand_in() => {
                self.overreaching(id, extra, "")
            }
            _ => return None,
        };
        let suspicion =
            Suspicion { message: suspicion.message + ", unlike its neighbours", ..suspicion };
        Some(if self.book.formula(id)?.sum.is_some() {
            suspicion
        } else {
            self.without_question(id, suspicion)
        })
    }

    fn numbers(&self, id: CellId, areas: &[Area]) -> Option<Vec<CellId>> {
        let mut cells =
            areas.iter().map(|&area| self.cells(area)).collect::<Option<Vec<_>>>()?.concat();
        cells.retain(|&it| self.counts(it) && it != id);
        cells.sort_unstable();
        Some(cells)
    }

    /// Whether the neighbours leave out their like of the cells on purpose. They have no cause to
    /// take in an empty cell, and a range that is merely longer may be the right one.
    fn is_avoided(&self, id: CellId, cells: &[CellId], pattern: Pattern) -> bool {
        let book = self.book;
        let line = book[pattern.neighbour].spot.along(pattern.axis);
        cells.iter().any(|&it| {
            let twin = book.at(book[it].sheet, book[it].spot.with(pattern.axis, line));
            let label = self.layout.heads[it].along(pattern.axis.other());
            let is_clear = pattern.support == Support::BothSides
                || pattern.support == Support::Edge
                    && (self.layout.says(label, Classes::TOTAL)
                        || label.is_some()
                            && self.is_added_elsewhere(id, it, pattern.axis.other()));
            is_clear && (book[it].sheet != book[id].sheet || twin.is_some_and(|it| self.counts(it)))
        })
    }

    /// The rules follow only sums, so the cells of any other range are named here.
    fn without_question(&self, id: CellId, suspicion: Suspicion) -> Suspicion {
        let named = suspicion.asks.iter().filter_map(|ask| match ask {
            Ask::Cover(it) | Ask::Skip(it) => Some(self.output.describe(*it, id)),
            _ => None,
        });
        let message =
            suspicion.message.replace("{name}", &named.take(3).collect::<Vec<_>>().join(" and "));
        Suspicion { message, witness: "", asks: vec![Ask::Nothing], ..suspicion }
    }
}

/// Both are sorted.
fn without(all: &[CellId], some: &[CellId]) -> Vec<CellId> {
    all.iter().copied().filter(|it| some.binary_search(it).is_err()).collect()
}
