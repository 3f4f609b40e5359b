//! Totals whose own header says what they should add.

use super::double::sum_in_line;
use super::{Ask, Inspector, Suspicion};
use crate::address::{Area, Axis};
use crate::book::{CellId, beside};
use crate::codes::{INCOMPLETE_TOTAL, OVERREACHING_TOTAL};
use crate::formula::Formula;
use crate::layout::{Role, title};
use crate::words::{self, Classes};

/// How far past its range a total's group is looked for.
const REACH: u32 = 64;
/// A value that is so many times off all the others may be left out of an average on purpose.
const OUTLIER: f64 = 4.0;

/// What is wrong with some cells of a total.
#[derive(Clone, Copy)]
pub enum Miscount {
    LeftOut,
    TakenIn,
}

/// A sum or an average of cells in its own row or column.
pub struct Total {
    pub id: CellId,
    pub axis: Axis,
    pub areas: Vec<Area>,
    /// The numbers in `areas`, in order.
    pub parts: Vec<CellId>,
    /// The cells around them, in order.
    pub line: Vec<CellId>,
}

impl Inspector<'_> {
    pub(super) fn total(&self, id: CellId) -> Option<Suspicion> {
        let (book, layout) = (self.book, self.layout);
        let (axis, areas) = sum_in_line(book, id).or_else(|| self.summary_in_line(id))?;
        let own =
            layout.heads[id].along(axis.other()).filter(|&it| layout.roles[it] == Role::Period);
        if let Some(header) = own
            .filter(|&it| areas.iter().any(|area| !area.is_cell() && area.contains(book[it].spot)))
        {
            let suspicion = self.miscounted(
                id,
                "adds-its-header",
                (Miscount::TakenIn, &[header]),
                ", which is its header",
            );
            let mut suspicion = suspicion.corrected(self.trimmed(id, axis, &[header]));
            // A 2019 in the range may be an amount. If it is a header, 2018 or 2020 stands beside
            // it.
            let is_year = |by| {
                beside(book, header, axis.other(), by).is_some_and(|it| layout.is_period(Some(it)))
            };
            suspicion.reasons.note("lone-year", !is_year(-1) && !is_year(1));
            return Some(suspicion);
        }
        let sum = book.formula(id)?.sum.as_ref();
        // `=SUM(B$2:B5)`, filled down its own column, is a running balance and no total.
        if sum.is_some_and(|it| !it.subtracted.is_empty()) || self.is_filled(id, axis) {
            return None;
        }
        // `=SUM(C$2:C2)` in E2 is the first of a running total, and no total of its row.
        if book.formula(id)?.references.iter().any(|it| it.grows_along(axis.other())) {
            return None;
        }
        let label = layout.heads[id].along(axis).filter(|&it| {
            sum.is_some()
                && layout.says(Some(it), Classes::TOTAL)
                && !layout.says(Some(it), Classes::ASIDE)
        });
        let subject = label.map(|it| words::subject(&layout.label(it).caption));
        let is_plain = match &subject {
            Some(subject) => subject.is_empty() && areas.len() == 1,
            None if areas.len() > 1 => return None,
            None => true,
        };
        // The four quarters are a whole year, whatever other periods stand beside them.
        let is_year = matches!(areas[..], [area] if self.is_year(id, axis, area));
        if is_plain && (is_year || !self.has_loose_ends(id, axis, &areas)) {
            return None;
        }
        let total = self.survey(id, axis, areas)?;
        let Some(subject) = subject else { return self.short_run(&total) };
        let is_subject = |it: &CellId| {
            !subject.is_empty() && words::subject(&layout.label(*it).caption) == subject
        };
        let groups = total.line.iter().filter_map(|&it| self.group(it, axis));
        let mut near =
            total.parts.iter().filter_map(|&it| self.group(it, axis)).chain(groups.rev());
        match near.find(is_subject) {
            Some(group) => self.named_total(&total, group),
            None if subject.is_empty() => {
                self.short_run(&total).or_else(|| self.grand_total(&total))
            }
            None => self.short_run(&total),
        }
    }

    fn survey(&self, id: CellId, axis: Axis, areas: Vec<Area>) -> Option<Total> {
        let own = self.book[id].spot;
        let start = areas.iter().map(|it| it.first.along(axis)).fold(own.along(axis), u32::min);
        let end = areas.iter().map(|it| it.last.along(axis)).fold(own.along(axis), u32::max);
        let around = Area::between(
            self.book[id].sheet,
            own.with(axis, start.saturating_sub(REACH)),
            own.with(axis, end + REACH),
        );
        // A total may stand above the header of its lines.
        let sample = self.book.cells_in(areas[0]).find(|&it| self.layout.is_data(it))?;
        let header = self.layout.heads[sample].along(axis.other());
        let mut line = self.cells(around)?;
        line.retain(|&it| {
            it == id
                || self.layout.is_data(it) && self.layout.heads[it].along(axis.other()) == header
        });
        self.spend(line.len() * (areas.len() / 8))?;
        let parts = line
            .iter()
            .copied()
            .filter(|&it| areas.iter().any(|area| area.contains(self.book[it].spot)))
            .collect();
        Some(Total { id, axis, areas, parts, line })
    }

    pub(super) fn group(&self, id: CellId, axis: Axis) -> Option<CellId> {
        self.layout.label(self.layout.heads[id].along(axis)?).parent
    }

    /// Whether a cell is an ordinary line of a table, and no total, ratio or remark.
    pub(super) fn is_item(&self, id: CellId, axis: Axis) -> bool {
        let label = self.layout.heads[id].along(axis);
        label.is_some()
            && !self.reads_own_line(id, axis)
            && !self.layout.says(label, Classes::TOTAL)
            && !self.layout.says(label, Classes::ASIDE)
    }

    pub(super) fn reads_own_line(&self, id: CellId, axis: Axis) -> bool {
        let references = self.book.formula(id).into_iter().flat_map(|it| &it.references);
        let mut areas = references.filter_map(|it| self.book.target(id, it));
        areas.any(|it| it.sheet == self.book[id].sheet && it.is_in_line(self.book[id].spot, axis))
    }

    /// "Total Travel" adds the lines under "Travel".
    fn named_total(&self, total: &Total, group: CellId) -> Option<Suspicion> {
        let Total { id, axis, .. } = *total;
        let is_member = |it: CellId| {
            self.layout.lineage(self.layout.heads[it].along(axis)).any(|it| it == group)
        };
        let elsewhere = self.added_by_others(total)?;
        // "Total Travel" may rightly add a subgroup with a heading of its own. So a line is foreign
        // only if it stands above "Travel", or another subtotal adds it.
        let is_foreign = |it: CellId| {
            let spot = self.book[it].spot;
            spot.along(axis) < self.book[group].spot.along(axis)
                || elsewhere.iter().any(|area| area.contains(spot))
        };
        let strangers = total
            .parts
            .iter()
            .copied()
            .filter(|&it| !is_member(it) && self.is_item(it, axis) && self.counts(it));
        let strangers: Vec<_> =
            strangers.take(REACH as usize).filter(|&it| is_foreign(it)).collect();
        let has_members = total.line.iter().any(|&it| is_member(it) && self.is_item(it, axis));
        if let Some(other) =
            strangers.first().filter(|_| has_members).and_then(|&it| self.group(it, axis))
        {
            let (wrong, right) = (title(self.book, other), title(self.book, group));
            let tail = format!(", which is under {wrong} and not {right}");
            let mut suspicion =
                self.miscounted(id, "adds-another-group", (Miscount::TakenIn, &[]), &tail);
            suspicion
                .reasons
                .note("adds-only-other-groups", !total.parts.iter().any(|&it| is_member(it)));
            let mut suspicion = suspicion.corrected(self.trimmed(id, axis, &strangers));
            suspicion.asks = strangers.into_iter().map(|it| Ask::BeCalled(it, group)).collect();
            return Some(suspicion);
        }
        let is_above = |it: CellId| (it < id) == (total.parts.first() < Some(&id));
        let members = total.line.iter().copied().filter(|&it| {
            self.group(it, axis) == Some(group) && is_above(it) && self.is_item(it, axis)
        });
        self.left_out(total, "omits-from-its-group", members.collect())
    }

    /// A total of subtotals adds all those that stand between the first and itself.
    fn grand_total(&self, total: &Total) -> Option<Suspicion> {
        let (book, first) = (self.book, *total.parts.first()?);
        let span = Area::between(book[first].sheet, book[first].spot, book[total.id].spot);
        let subtotals = self.subtotals.within(book, span, total.axis);
        let of_items = |&it: &CellId| {
            let cells = self
                .added(it)
                .into_iter()
                .flatten()
                .flat_map(|area| self.cells(area).unwrap_or_default());
            let only_adds = book
                .formula(it)
                .and_then(|it| it.sum.as_ref())
                .is_some_and(|it| it.subtracted.is_empty());
            only_adds
                && it != total.id
                && cells
                    .filter(|&it| self.layout.is_data(it))
                    .all(|it| self.is_item(it, total.axis) && !total.has(it))
        };
        if total.parts.len() < 2
            || !total.parts.iter().all(|it| subtotals.binary_search(it).is_ok() && of_items(it))
        {
            return None;
        }
        let taken: Vec<_> = total.parts.iter().filter_map(|&it| self.added(it)).flatten().collect();
        let is_apart = |it: &CellId| {
            self.added(*it)
                .is_some_and(|all| all.iter().all(|area| taken.iter().all(|it| !it.overlaps(area))))
        };
        let is_due = |&it: &CellId| {
            !total.has(it)
                && !self.layout.says(self.layout.heads[it].along(total.axis), Classes::ASIDE)
                && !self.measures.are_unlike(it, first)
        };
        let missing: Vec<_> = subtotals
            .iter()
            .copied()
            .filter(|it| is_due(it) && of_items(it) && is_apart(it))
            .collect();
        let suspicion = (missing.len() == 1).then(|| {
            self.miscounted(total.id, "omits-a-subtotal", (Miscount::LeftOut, &missing), "")
        });
        Some(suspicion?.corrected(self.extended(total, &missing)))
    }

    /// Whether a cell that `id` adds is in the range of another subtotal in its line.
    pub(super) fn is_added_elsewhere(&self, id: CellId, cell: CellId, axis: Axis) -> bool {
        let total = self.added(id).and_then(|areas| self.survey(id, axis, areas));
        let areas = total.and_then(|total| self.added_by_others(&total)).unwrap_or_default();
        areas.iter().any(|area| area.overlaps(&self.book.area(cell)))
    }

    /// What the other subtotals nearby add, leaving aside those that this total takes in.
    pub(super) fn added_by_others(&self, total: &Total) -> Option<Vec<Area>> {
        let [first, last] = [total.line.first()?, total.line.last()?].map(|&it| self.book[it].spot);
        let span = Area::between(self.book[total.id].sheet, first, last);
        let others = self.subtotals.within(self.book, span, total.axis).iter();
        let others =
            others.filter(|&&it| it != total.id && !total.has(it)).filter_map(|&it| self.added(it));
        let is_wider = |areas: &[Area]| {
            total.parts.iter().all(|&it| areas.iter().any(|area| area.contains(self.book[it].spot)))
        };
        let areas: Vec<_> = others.filter(|it| !is_wider(it)).flatten().collect();
        self.spend(areas.len() * total.line.len() / 8)?;
        Some(areas)
    }

    /// The rules follow only sums, so the cells of any other range are named here.
    pub(super) fn miscounted(
        &self,
        id: CellId,
        reason: &'static str,
        (miscount, cells): (Miscount, &[CellId]),
        tail: &str,
    ) -> Suspicion {
        let (code, verb, witness, ask): (_, _, _, fn(CellId) -> Ask) = match miscount {
            Miscount::LeftOut => (INCOMPLETE_TOTAL, "leaves out", "{name} is left out", Ask::Cover),
            Miscount::TakenIn => (OVERREACHING_TOTAL, "takes in", "{name} is taken in", Ask::Skip),
        };
        let message =
            |names: &str| format!("{} {verb} {names}{tail}", self.output.describe(id, id));
        if self.book.formula(id).is_some_and(|it| it.sum.is_some()) {
            let asks = cells.iter().copied().map(ask).collect();
            return Suspicion { witness, asks, ..Suspicion::new(code, reason, message("{name}")) };
        }
        let names = match cells {
            [first, _, .., last] => format!(
                "{} to {}",
                self.output.describe(*first, id),
                self.output.describe(*last, id)
            ),
            _ => Vec::from_iter(cells.iter().map(|&it| self.output.describe(it, id))).join(" and "),
        };
        let mut suspicion = Suspicion::new(code, reason, message(&names));
        let is_left_out = matches!(miscount, Miscount::LeftOut);
        suspicion.reasons.note("left-out-outlier", is_left_out && self.are_outliers(id, cells));
        suspicion
    }

    /// Whether some cells lie far outside the values that an average, or the like, takes in.
    fn are_outliers(&self, id: CellId, cells: &[CellId]) -> bool {
        let size = |it: &CellId| self.output.values.shown(*it).map(f64::abs);
        let parts = self.summary_in_line(id).and_then(|it| self.cells(it.1[0])).unwrap_or_default();
        let sizes = Vec::from_iter(parts.iter().filter_map(size));
        let is_far = |own: f64| {
            sizes.iter().all(|it| OUTLIER * own < *it) || sizes.iter().all(|it| own > OUTLIER * it)
        };
        sizes.len() > 1 && cells.iter().all(|it| size(it).is_some_and(is_far))
    }

    /// The total's formula without some cells at an end of its only range.
    fn trimmed(&self, id: CellId, axis: Axis, cells: &[CellId]) -> Option<Formula> {
        let (book, mut formula) = (self.book, self.book.formula(id)?.clone());
        let [reference] = &mut formula.references[..] else { return None };
        let mut area = book.target(id, reference)?;
        let mut numbers = book.cells_in(area).filter(|&it| self.is_number(it));
        cells.iter().all(|&it| numbers.next() == Some(it)).then_some(())?;
        area.first = book[numbers.next()?].spot;
        area.is_in_line(book[id].spot, axis).then_some(())?;
        *reference = reference.moved_to(area, book[id].spot);
        Some(Formula::new(formula.root, formula.references, book[id].sheet))
    }
}

impl Total {
    pub fn has(&self, cell: CellId) -> bool {
        self.parts.binary_search(&cell).is_ok()
    }
}
