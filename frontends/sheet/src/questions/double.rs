//! Totals that may count something twice.

use rustc_hash::FxHashMap;

use super::{Ask, Inspector, Suspicion, added};
use crate::address::{Area, Axis};
use crate::book::{Book, CellId, beside};
use crate::codes::DOUBLE_COUNT;
use crate::layout::Layout;
use crate::words::Classes;

/// Pairs of ranges are compared only in sums of at most this many.
const MOST_PARTS: usize = 64;

/// For each row and column, the cells in it that add up others of it, in order.
pub struct Subtotals(FxHashMap<(u32, Axis, u32), Vec<CellId>>);

impl Subtotals {
    pub fn new(book: &Book, layout: &Layout) -> Subtotals {
        let mut lines = FxHashMap::<_, Vec<_>>::default();
        for id in book.ids() {
            let Some((axis, _)) = sum_of_several(book, id) else { continue };
            let cell = &book[id];
            // `=C2+B3`, filled down column C, is a running balance and no subtotal.
            let is_running = [-1, 1]
                .iter()
                .filter_map(|&by| beside(book, id, axis, by))
                .any(|it| book[it].formula == cell.formula);
            let only_adds = book
                .formula(id)
                .and_then(|it| it.sum.as_ref())
                .is_some_and(|sum| sum.subtracted.is_empty());
            if !is_running
                && (only_adds || layout.says(layout.heads[id].along(axis), Classes::TOTAL))
            {
                lines
                    .entry((cell.sheet, axis, cell.spot.along(axis.other())))
                    .or_default()
                    .push(id);
            }
        }
        Subtotals(lines)
    }

    /// Those in `area`, which lies in one line along `axis`.
    pub fn within(&self, book: &Book, area: Area, axis: Axis) -> &[CellId] {
        let line = self
            .0
            .get(&(area.sheet, axis, area.first.along(axis.other())))
            .map_or(&[][..], |it| it);
        let before = |end: u32| line.partition_point(|&it| book[it].spot.along(axis) < end);
        &line[before(area.first.along(axis))..before(area.last.along(axis) + 1)]
    }
}

/// The direction and the areas of a sum of cells that are all in line with it.
pub fn sum_in_line(book: &Book, id: CellId) -> Option<(Axis, Vec<Area>)> {
    let (cell, areas) = (&book[id], added(book, id)?);
    let is_along = |&axis: &Axis| {
        areas.iter().all(|it| it.sheet == cell.sheet && it.is_in_line(cell.spot, axis))
    };
    Some((Axis::BOTH.into_iter().find(is_along)?, areas))
}

/// As [`sum_in_line`], but not `SUM(B2)` or `B2-C2`.
fn sum_of_several(book: &Book, id: CellId) -> Option<(Axis, Vec<Area>)> {
    sum_in_line(book, id).filter(|(_, areas)| areas.len() > 1 || !areas[0].is_cell())
}

impl Inspector<'_> {
    pub(super) fn double_count(&self, id: CellId) -> Option<Suspicion> {
        let (book, formula) = (self.book, self.book.formula(id)?);
        let sum = formula.sum.as_ref()?;
        let areas = self.added(id).filter(|it| it.len() <= MOST_PARTS)?;
        let is_total = self.layout.headers(id).any(|it| self.layout.says(Some(it), Classes::TOTAL));
        let taken: Vec<_> = sum
            .subtracted
            .iter()
            .filter_map(|&it| book.target(id, &formula.references[it]))
            .collect();
        let is_skipped = |cell: CellId| {
            let is_nested = sum.is_subtotal
                && book
                    .formula(cell)
                    .and_then(|it| it.sum.as_ref())
                    .is_some_and(|it| it.is_subtotal);
            cell == id || is_nested || taken.iter().any(|it| it.overlaps(&book.area(cell)))
        };
        let lines = areas.iter().flat_map(|&area| Axis::BOTH.map(|axis| (area, axis)));
        let mut subtotals = lines
            .filter(|(area, axis)| area.is_in_line(area.first, *axis))
            .flat_map(|(area, axis)| self.subtotals.within(book, area, axis));
        let has_parts_too = |&&subtotal: &&CellId| {
            let parts = self.spend(1).and_then(|()| self.added(subtotal)).unwrap_or_default();
            !is_skipped(subtotal)
                && parts.iter().any(|part| areas.iter().any(|area| area.overlaps(part)))
        };
        let subtotal = self.spend(1).and_then(|()| subtotals.find(has_parts_too)).copied();
        let repeats = areas
            .iter()
            .enumerate()
            .any(|(at, area)| areas[..at].iter().any(|it| it.overlaps(area)));
        // `=B2+B2` doubles a number on purpose.
        let is_list = is_total || areas.len() > 3 || areas.iter().any(|it| !it.is_cell());
        if subtotal.is_none() && !(repeats && taken.is_empty() && is_list) {
            return None;
        }
        let cells: Vec<_> = areas.iter().map(|&area| self.cells(area)).collect::<Option<_>>()?;
        let terms =
            cells.into_iter().flatten().filter(|&it| self.layout.is_data(it) && !is_skipped(it));
        let through =
            subtotal.map(|it| format!(": directly, and within {}", self.output.describe(it, id)));
        let reason =
            if subtotal.is_some() { "adds-subtotal-and-parts" } else { "adds-a-cell-twice" };
        let message =
            format!("{} counts {{name}} twice{}", book[id].spot, through.unwrap_or_default());
        let mut suspicion = Suspicion::new(DOUBLE_COUNT, reason, message);
        suspicion.reasons.note("headed-total", is_total);
        let is_nil = |it: CellId| self.output.values.shown(it) == Some(0.0);
        suspicion.reasons.note("no-figures-yet", subtotal.is_some_and(is_nil));
        Some(Suspicion {
            help: subtotal.map(|_| "add either the subtotals or their parts".to_owned()),
            witness: "{name} is counted twice",
            asks: terms.map(Ask::Term).collect(),
            ..suspicion
        })
    }
}
