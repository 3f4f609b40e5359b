//! Totals of a period that lack one of its parts, such as a year of three quarters.

use super::double::sum_in_line;
use super::totals::Miscount;
use super::{Inspector, Suspicion};
use crate::address::{Area, Axis};
use crate::book::{CellId, beside};
use crate::words::words;

impl Inspector<'_> {
    pub(super) fn short_period(&self, id: CellId) -> Option<Suspicion> {
        let book = self.book;
        let (axis, area) = self.span(id).filter(|it| !self.is_filled(id, it.0))?;
        [(area.last, 1), (area.first, -1)].into_iter().find_map(|(end, by)| {
            let spot = end.step(axis, by)?;
            let lacking = book.at(area.sheet, spot).filter(|&it| it != id && self.counts(it))?;
            let whole = Area::between(area.sheet, area.first.min(spot), area.last.max(spot));
            let (is_tile, is_year) = (self.is_tile(id, axis, whole), self.is_year(id, axis, whole));
            let reason = if is_tile { "shorter-than-other-periods" } else { "omits-a-quarter" };
            (is_tile || is_year).then(|| {
                self.miscounted(id, reason, (Miscount::LeftOut, &[lacking]), "")
                    .corrected(self.redirected(id, area, whole))
            })
        })
    }

    /// The only range of a sum or an average of cells in its own line.
    fn span(&self, id: CellId) -> Option<(Axis, Area)> {
        self.book.formula(id).filter(|it| it.references.len() == 1)?;
        let (axis, areas) = sum_in_line(self.book, id).or_else(|| self.summary_in_line(id))?;
        areas.first().filter(|it| !it.is_cell()).map(|&it| (axis, it))
    }

    /// Whether the totals beside this one each add a stretch as long as `whole`, end to end with it.
    fn is_tile(&self, id: CellId, axis: Axis, whole: Area) -> bool {
        let book = self.book;
        let shape = |it: CellId| book.formula(it).map(|it| it.shape);
        let fits = |by: i32| {
            let other = beside(book, id, axis, by).filter(|&it| shape(it) == shape(id))?;
            let (_, area) = self.span(other).filter(|it| it.0 == axis)?;
            let start = whole.first.step(axis, by * whole.length(axis) as i32);
            Some(Some(area.first) == start && area.size() == whole.size())
        };
        let verdicts: Vec<_> = [-1, 1].into_iter().filter_map(fits).collect();
        // One neighbour is enough only for the quarters or the months of a year.
        let needed = if matches!(whole.size(), 4 | 12) { 1 } else { 2 };
        verdicts.len() >= needed && verdicts.iter().all(|&it| it)
    }

    /// Whether `whole` is the four quarters, and the total's header names no shorter period.
    pub(super) fn is_year(&self, id: CellId, axis: Axis, whole: Area) -> bool {
        let caption = |it: CellId| {
            self.layout.heads[it].along(axis).map_or("", |it| &self.layout.label(it).caption)
        };
        let is_part =
            |word: &str| ["9m", "m9", "ytd", "nine", "9"].iter().any(|it| word.starts_with(it));
        whole.size() == 4
            && self.book.cells_in(whole).map(|it| quarter(caption(it))).eq((1..=4).map(Some))
            && quarter(caption(id)).is_none()
            && !words(caption(id)).any(is_part)
    }
}

/// The quarter that a caption names: 3 for "q324", "fq3 2024" and "3q24".
fn quarter(caption: &str) -> Option<u32> {
    words(caption).find_map(|word| {
        let (before, after) = word.split_once('q')?;
        let digit = if before.len() == 1 { before.chars().next()?.to_digit(5) } else { None };
        digit.or_else(|| after.chars().next()?.to_digit(5))
    })
}
