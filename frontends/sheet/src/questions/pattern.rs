//! Formulas that break the pattern of their neighbours.

use super::{Ask, Inspector, Suspicion, mixture};
use crate::address::{Area, Axis};
use crate::book::CellId;
use crate::codes::LABEL_MISMATCH;
use crate::formula::{Formula, Printer};
use crate::layout::{Role, beside, clip};
use crate::words::Classes;

/// A slip of the hand or the mouse misses by this many cells at most.
const LONGEST_SLIP: u32 = 2;

/// A formula that comes again within this many cells is meant.
const TURN: i32 = 4;

/// The formula that the cells beside one agree on.
#[derive(Clone, Copy)]
pub struct Pattern<'a> {
    pub formula: &'a Formula,
    pub neighbour: CellId,
    pub axis: Axis,
    /// It holds on both sides. At the end of a line, a formula often differs for a reason.
    pub surrounds: bool,
}

impl Inspector<'_> {
    pub(super) fn odd_one_out(&self, id: CellId) -> Option<Suspicion> {
        let own = self.book.formula(id)?;
        let sides = Axis::BOTH.into_iter().flat_map(|axis| [(axis, -1), (axis, 1)]);
        if sides
            .filter_map(|(axis, by)| beside(self.book, id, axis, by))
            .any(|it| self.book[it].formula == self.book[id].formula)
        {
            return None;
        }
        let mut patterns: Vec<_> =
            Axis::BOTH.into_iter().flat_map(|axis| self.patterns(id, axis)).collect();
        patterns.sort_by_key(|pattern| !pattern.surrounds);
        patterns.into_iter().find_map(|pattern| {
            let mut suspicion = self.departure(id, own, pattern)?;
            let expected = Printer { book: self.book, formula: pattern.formula, cell: id }.whole();
            suspicion.label = Some(format!("the cells beside it suggest {}", clip(&expected, 120)));
            Some(suspicion)
        })
    }

    /// The next cell along, past an empty one.
    fn next(&self, id: CellId, axis: Axis, by: i32) -> Option<CellId> {
        beside(self.book, id, axis, by).or_else(|| beside(self.book, id, axis, 2 * by))
    }

    fn patterns(&self, id: CellId, axis: Axis) -> Vec<Pattern<'_>> {
        let book = self.book;
        let same =
            |a: CellId, b: Option<CellId>| b.is_some_and(|b| book[a].formula == book[b].formula);
        let sides = [-1, 1].map(|by| self.next(id, axis, by));
        // Lines that take turns, such as plan and actual, each have a pattern of their own.
        let takes_turns = (-TURN..=TURN).any(|by| by != 0 && same(id, beside(book, id, axis, by)));
        let pattern = |at: usize| {
            let neighbour = sides[at].filter(|_| !takes_turns)?;
            let surrounds = same(neighbour, sides[1 - at]);
            let goes_on = same(neighbour, self.next(neighbour, axis, [-1, 1][at]));
            let formula = book
                .formula(neighbour)
                .filter(|it| it.id != book.formula(id).map_or(it.id, |it| it.id))?;
            (if surrounds { at == 0 } else { goes_on }).then_some(Pattern {
                formula,
                neighbour,
                axis,
                surrounds,
            })
        };
        (0..2).filter_map(pattern).collect()
    }

    fn departure(&self, id: CellId, own: &Formula, pattern: Pattern) -> Option<Suspicion> {
        let areas = |formula: &Formula| {
            formula.references.iter().map(|it| self.book.target(id, it)).collect::<Option<Vec<_>>>()
        };
        let (read, meant) = (areas(own)?, areas(pattern.formula)?);
        if read == meant {
            return self.odd_conversion(id, own, pattern);
        }
        let label = |it: CellId| self.layout.heads[it].along(pattern.axis);
        if [Classes::TOTAL, Classes::ASIDE].iter().any(|&it| {
            self.layout.says(label(id), it) != self.layout.says(label(pattern.neighbour), it)
        }) && !pattern.surrounds
        {
            return None;
        }
        if own.shape != pattern.formula.shape {
            let only_adds =
                |it: &Formula| it.sum.as_ref().is_some_and(|sum| sum.subtracted.is_empty());
            return self
                .odd_range(id, &read, &meant, pattern)
                .filter(|_| only_adds(own) && only_adds(pattern.formula));
        }
        let mut changes: Vec<_> =
            read.iter().zip(&meant).filter(|(read, meant)| read != meant).collect();
        changes.dedup();
        match changes[..] {
            [(from, to)] if from.is_cell() && to.is_cell() => {
                self.stray(id, *from, *to, &read, pattern)
            }
            [(from, to)] => self.odd_range(id, &[*from], &[*to], pattern),
            _ => None,
        }
    }

    /// One reference points beside the cell that the pattern leads to.
    fn stray(
        &self,
        id: CellId,
        read: Area,
        meant: Area,
        all: &[Area],
        pattern: Pattern,
    ) -> Option<Suspicion> {
        let (book, layout, own) = (self.book, self.layout, self.book[id].spot);
        let slip = |axis| read.first.along(axis).abs_diff(meant.first.along(axis));
        let (along, across) = (slip(pattern.axis), slip(pattern.axis.other()));
        if read.sheet != meant.sheet || along.min(across) > 0 || along + across > LONGEST_SLIP {
            return None;
        }
        let meant = book
            .at(meant.sheet, meant.first)
            .filter(|&it| it != id && matches!(layout.roles[it], Role::Data | Role::Period))?;
        let header = |it: CellId, axis| layout.heads[it].along(axis).map(|it| layout.label(it).id);
        let is_own_line = |area: &Area| {
            area.sheet == book[id].sheet
                && area.first.along(pattern.axis) == own.along(pattern.axis)
        };
        let leaves_line = along > 0
            && (is_own_line(&book.area(meant))
                || header(meant, pattern.axis).is_some()
                    && header(meant, pattern.axis) == header(id, pattern.axis));
        let is_fixed = pattern.formula.references.iter().any(|it| {
            book.target(pattern.neighbour, it) == Some(book.area(meant))
                && book.target(id, it) == Some(book.area(meant))
        });
        let is_plain = pattern.surrounds
            || leaves_line && (all.len() > 1 || read.sheet != book[id].sheet)
            || is_fixed && book.at(read.sheet, read.first).is_none();
        if !is_plain {
            return None;
        }
        let intended = self.output.describe(meant, id);
        let cell = book.at(read.sheet, read.first);
        // Its own header may name the other cell, as "Low" does beside "High".
        if cell.is_some_and(|cell| {
            Axis::BOTH.iter().any(|&axis| {
                header(cell, axis).is_some()
                    && header(cell, axis) != header(meant, axis)
                    && Axis::BOTH.iter().any(|&it| header(id, it) == header(cell, axis))
            })
        }) {
            return None;
        }
        let name = cell.map_or_else(
            || format!("the empty cell {}", book.name(read, book[id].sheet)),
            |it| self.output.describe(it, id),
        );
        let sum =
            mixture(self.output, id).filter(|_| all.len() == 2 && leaves_line && cell.is_some());
        Some(Suspicion {
            code: LABEL_MISMATCH,
            message: sum.unwrap_or_else(|| {
                format!("{own} reads {name}, where its neighbours would read {intended}")
            }),
            label: None,
            help: Some(format!("did you mean {intended}?")),
            witness: if cell.is_some() { "{name} is read" } else { "" },
            asks: vec![
                cell.filter(|&it| layout.is_data(it) && layout.is_data(meant))
                    .map_or(Ask::Nothing, |it| Ask::Match(it, meant)),
            ],
        })
    }

    /// A range ends before or after the one that the pattern leads to.
    fn odd_range(
        &self,
        id: CellId,
        read: &[Area],
        meant: &[Area],
        pattern: Pattern,
    ) -> Option<Suspicion> {
        let numbers = |areas: &[Area]| {
            let mut cells =
                areas.iter().map(|&area| self.cells(area)).collect::<Option<Vec<_>>>()?.concat();
            cells.retain(|&it| self.counts(it) && it != id);
            cells.sort_unstable();
            Some(cells)
        };
        let (taken, due) = (numbers(read)?, numbers(meant)?);
        let without = |all: &[CellId], some: &[CellId]| {
            all.iter().copied().filter(|it| some.binary_search(it).is_err()).collect::<Vec<_>>()
        };
        let (missing, extra) = (without(&due, &taken), without(&taken, &due));
        let is_sum = self.book.formula(id)?.sum.is_some();
        let lies_across = |it: &Area| it.first.along(pattern.axis) == it.last.along(pattern.axis);
        if !pattern.surrounds && !meant.iter().all(lies_across) {
            return None;
        }
        // A neighbour has no cause to take in an empty cell, so leaving one out shows no intent.
        let line = self.book[pattern.neighbour].spot.along(pattern.axis);
        let is_avoided = |&it: &CellId| {
            let twin =
                self.book.at(self.book[it].sheet, self.book[it].spot.with(pattern.axis, line));
            self.book[it].sheet != self.book[id].sheet || twin.is_some_and(|it| self.counts(it))
        };
        if missing.is_empty() && !extra.iter().any(is_avoided) {
            return None;
        }
        let mut suspicion = match (missing.len(), extra.len()) {
            (0, 0) => return None,
            (count, 0) if count <= taken.len().max(1) => self.incomplete(id, missing),
            (0, count) if count <= due.len() => self.overreaching(id, extra, ""),
            (lost, gained)
                if pattern.surrounds
                    && read.len() == 1
                    && read[0].size() == meant[0].size()
                    && lost.max(gained) > 0
                    && is_shifted(read[0], meant[0]) =>
            {
                self.overreaching(id, extra, "")
            }
            _ => return None,
        };
        suspicion.message += ", unlike its neighbours";
        if !is_sum {
            let named = suspicion.asks.iter().filter_map(|ask| match ask {
                Ask::Cover(it) | Ask::Skip(it) => Some(self.output.describe(*it, id)),
                _ => None,
            });
            suspicion.message = suspicion
                .message
                .replace("{name}", &named.take(3).collect::<Vec<_>>().join(" and "));
            (suspicion.asks, suspicion.witness) = (vec![Ask::Nothing], "");
        }
        Some(suspicion)
    }
}

fn is_shifted(read: Area, meant: Area) -> bool {
    let slip = |axis| read.first.along(axis).abs_diff(meant.first.along(axis));
    read.sheet == meant.sheet && slip(Axis::Down) + slip(Axis::Across) <= LONGEST_SLIP
}
