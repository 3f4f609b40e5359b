//! Totals whose own header says what they should add.

use super::double::sum_in_line;
use super::{Ask, Inspector, Suspicion};
use crate::address::{Area, Axis};
use crate::book::CellId;
use crate::codes::{INCOMPLETE_TOTAL, OVERREACHING_TOTAL};
use crate::layout::{Role, beside, title};
use crate::words::{self, Classes};

/// How far past its range a total's group is looked for.
const REACH: u32 = 64;

/// A sum of cells in its own row or column.
struct Total {
    id: CellId,
    axis: Axis,
    areas: Vec<Area>,
    /// The numbers in `areas`, in order.
    parts: Vec<CellId>,
    /// The cells around them, in order.
    line: Vec<CellId>,
}

impl Inspector<'_> {
    pub(super) fn total(&self, id: CellId) -> Option<Suspicion> {
        let (book, layout) = (self.book, self.layout);
        let (axis, areas) = sum_in_line(book, id)?;
        let own =
            layout.heads[id].along(axis.other()).filter(|&it| layout.roles[it] == Role::Period);
        if let Some(header) = own
            .filter(|&it| areas.iter().any(|area| !area.is_cell() && area.contains(book[it].spot)))
        {
            return Some(self.overreaching(id, vec![header], ", which is its header"));
        }
        let label =
            layout.heads[id].along(axis).filter(|&it| layout.says(Some(it), Classes::TOTAL))?;
        if layout.says(Some(label), Classes::ASIDE)
            || !book.formula(id)?.sum.as_ref()?.subtracted.is_empty()
        {
            return None;
        }
        let total = self.survey(id, axis, areas)?;
        let subject = words::subject(&layout.label(label).caption);
        let is_subject = |it: &CellId| {
            !subject.is_empty() && words::subject(&layout.label(*it).caption) == subject
        };
        let groups = total.line.iter().filter_map(|&it| self.group(it, axis));
        let mut near =
            total.parts.iter().filter_map(|&it| self.group(it, axis)).chain(groups.rev());
        match near.find(is_subject) {
            Some(group) => self.named_total(&total, group),
            None if subject.is_empty() => {
                self.plain_total(&total, true).or_else(|| self.grand_total(&total))
            }
            None => self.plain_total(&total, false),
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
        let header = self.layout.heads[id].along(axis.other());
        let mut line = self.cells(around)?;
        line.retain(|&it| {
            self.layout.is_data(it) && self.layout.heads[it].along(axis.other()) == header
        });
        self.spend(line.len() * (areas.len() / 8))?;
        let parts = line
            .iter()
            .copied()
            .filter(|&it| areas.iter().any(|area| area.contains(self.book[it].spot)))
            .collect();
        Some(Total { id, axis, areas, parts, line })
    }

    fn group(&self, id: CellId, axis: Axis) -> Option<CellId> {
        self.layout.label(self.layout.heads[id].along(axis)?).parent
    }

    /// Whether a cell is an ordinary line of a table, and no total, ratio or remark.
    pub(super) fn is_item(&self, id: CellId, axis: Axis) -> bool {
        let label = self.layout.heads[id].along(axis);
        let reads_line = self.book.formula(id).is_some_and(|formula| {
            let mut areas = formula.references.iter().filter_map(|it| self.book.target(id, it));
            areas.any(|it| {
                it.sheet == self.book[id].sheet && it.is_in_line(self.book[id].spot, axis)
            })
        });
        label.is_some()
            && !reads_line
            && !self.layout.says(label, Classes::TOTAL)
            && !self.layout.says(label, Classes::ASIDE)
    }

    /// "Total Travel" adds the lines under "Travel".
    fn named_total(&self, total: &Total, group: CellId) -> Option<Suspicion> {
        let Total { id, axis, .. } = *total;
        let is_member = |it: CellId| {
            self.layout.lineage(self.layout.heads[it].along(axis)).any(|it| it == group)
        };
        let elsewhere = self.added_by_others(total)?;
        // Groups may nest in ways that their headings do not show, so more is needed than a heading.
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
            let mut suspicion = self.overreaching(
                id,
                Vec::new(),
                &format!(", which is under {wrong} and not {right}"),
            );
            suspicion.asks = strangers.into_iter().map(|it| Ask::BeCalled(it, group)).collect();
            return Some(suspicion);
        }
        let is_above = |it: CellId| (it < id) == (total.parts.first() < Some(&id));
        let members = total
            .line
            .iter()
            .copied()
            .filter(|&it| self.group(it, axis) == Some(group) && is_above(it));
        self.left_out(total, members.collect())
    }

    /// A total adds the run of lines that its range lies in.
    fn plain_total(&self, total: &Total, is_bare: bool) -> Option<Suspicion> {
        let Total { id, axis, ref line, .. } = *total;
        let (first, last) = (*total.parts.first()?, *total.parts.last()?);
        let place = |cell: CellId| line.binary_search(&cell).ok();
        let is_alike =
            |it: CellId| self.is_item(it, axis) && self.group(it, axis) == self.group(first, axis);
        if !total.parts.iter().all(|&it| is_alike(it)) || (first..=last).contains(&id) {
            return None;
        }
        let position = |it: CellId| self.book[it].spot.along(axis);
        let run = |from: CellId, cells: &mut dyn Iterator<Item = &CellId>| {
            let touching = cells.scan(from, |previous, &it| {
                (position(it).abs_diff(position(std::mem::replace(previous, it))) == 1
                    && is_alike(it))
                .then_some(it)
            });
            touching.collect::<Vec<_>>()
        };
        let before = run(first, &mut line[..place(first)?].iter().rev());
        let after = run(last, &mut line[place(last)? + 1..].iter());
        let (near, far) = if last < id { (after, before) } else { (before, after) };
        // A total that names something may be one of several views of the lines.
        let is_next = |end: CellId| {
            place(end).zip(place(id)).is_some_and(|(end, own)| end.abs_diff(own) == 1)
        };
        if !is_bare
            && !is_next(near.last().copied().unwrap_or(if last < id { last } else { first }))
        {
            return None;
        }
        // The first columns of a table often hold an identifier, a price or last year's figure.
        let is_series = |it: &CellId| {
            [*it, first]
                .iter()
                .all(|&it| self.layout.says(self.layout.heads[it].along(axis), Classes::MONTH))
        };
        let far = far.into_iter().filter(|it| is_bare && axis == Axis::Down || is_series(it));
        let inner =
            line[place(first)?..place(last)?].iter().copied().filter(|&it| is_bare && is_alike(it));
        let members: Vec<_> =
            near.into_iter().chain(far).chain(inner).filter(|&it| !total.has(it)).collect();
        self.left_out(total, members).filter(|it| it.asks.len() < total.parts.len())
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
        (missing.len() == 1).then(|| self.incomplete(total.id, missing))
    }

    /// Whether a cell that `id` adds is in the range of another subtotal in its line.
    pub(super) fn is_added_elsewhere(&self, id: CellId, cell: CellId, axis: Axis) -> bool {
        let total = self.added(id).and_then(|areas| self.survey(id, axis, areas));
        let areas = total.and_then(|total| self.added_by_others(&total)).unwrap_or_default();
        areas.iter().any(|area| area.overlaps(&self.book.area(cell)))
    }

    /// The members that neither the total nor a subtotal beside it adds.
    fn left_out(&self, total: &Total, mut members: Vec<CellId>) -> Option<Suspicion> {
        let (book, axis) = (self.book, total.axis);
        let sample = *total.parts.first()?;
        members.retain(|&it| {
            !total.has(it)
                && self.counts(it)
                && self.is_item(it, axis)
                && !self.measures.are_unlike(it, sample)
        });
        members.first()?;
        let elsewhere = self.added_by_others(total)?;

        let has_own_total = |it: CellId| {
            elsewhere.iter().any(|area| {
                area.contains(book[it].spot) && !total.areas.iter().any(|it| it.overlaps(area))
            })
        };
        members.retain(|&it| !has_own_total(it) && !self.is_read_beside(total, it));
        (!members.is_empty() && !self.is_breakdown(total, &members))
            .then(|| self.incomplete(total.id, members))
    }

    /// What the other subtotals nearby add, leaving aside those that this total takes in.
    fn added_by_others(&self, total: &Total) -> Option<Vec<Area>> {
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

    /// Whether a later line picks out the cell, as "net = total - discount" does.
    fn is_read_beside(&self, total: &Total, cell: CellId) -> bool {
        let later = (1..=4).filter_map(|by| beside(self.book, total.id, total.axis, by));
        later.into_iter().any(|it| {
            let references = self.book.formula(it).into_iter().flat_map(|it| &it.references);
            let areas: Vec<_> =
                references.filter_map(|reference| self.book.target(it, reference)).collect();
            areas.iter().any(|area| *area == self.book.area(cell))
        })
    }

    /// Whether the numbers show that the cells left out are a typed total, or the parts of a line.
    fn is_breakdown(&self, total: &Total, left_out: &[CellId]) -> bool {
        let value = |it: &CellId| match self.book[*it].value {
            crate::book::Value::Number(number) => number,
            _ => f64::NAN,
        };
        let (missing, whole) =
            (left_out.iter().map(value).sum::<f64>(), total.parts.iter().map(value).sum::<f64>());
        let is_missing = |other: f64| (other - missing).abs() <= 1e-3 * missing.abs();
        is_missing(whole) || left_out.len() > 1 && total.parts.iter().map(value).any(is_missing)
    }

    pub(super) fn incomplete(&self, id: CellId, cells: Vec<CellId>) -> Suspicion {
        Suspicion {
            code: INCOMPLETE_TOTAL,
            message: format!("{} leaves out {{name}}", self.output.describe(id, id)),
            label: None,
            help: None,
            witness: "{name} is left out",
            asks: cells.into_iter().map(Ask::Cover).collect(),
        }
    }

    pub(super) fn overreaching(&self, id: CellId, cells: Vec<CellId>, reason: &str) -> Suspicion {
        Suspicion {
            code: OVERREACHING_TOTAL,
            message: format!("{} takes in {{name}}{reason}", self.output.describe(id, id)),
            label: None,
            help: None,
            witness: "{name} is taken in",
            asks: cells.into_iter().map(Ask::Skip).collect(),
        }
    }
}

impl Total {
    fn has(&self, cell: CellId) -> bool {
        self.parts.binary_search(&cell).is_ok()
    }
}
