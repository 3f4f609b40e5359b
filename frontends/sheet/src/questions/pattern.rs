//! Finds the formula that the cells around one agree on, and how that one departs from it.

use super::{Inspector, Suspicion};
use crate::address::{Area, Axis};
use crate::book::CellId;
use crate::formula::{Formula, Printer};
use crate::layout::{beside, clip};
use crate::words::Classes;

/// How many cells on each side have a say.
const WINDOW: i32 = 6;

/// How well a pattern is borne out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Support {
    /// By the only other cell of its kind.
    Pair,
    /// On one side. At the end of a line, a formula often differs for a reason.
    Edge,
    BothSides,
}

#[derive(Clone, Copy)]
pub struct Pattern<'a> {
    pub formula: &'a Formula,
    /// The nearest cell that has it.
    pub neighbour: CellId,
    pub axis: Axis,
    pub support: Support,
}

impl Inspector<'_> {
    /// Whether no cell beside it was filled with the same formula.
    pub(super) fn is_alone(&self, id: CellId) -> bool {
        let sides = Axis::BOTH.into_iter().flat_map(|axis| [(axis, -1), (axis, 1)]);
        sides
            .filter_map(|(axis, by)| beside(self.book, id, axis, by))
            .all(|it| self.book[it].formula != self.book[id].formula)
    }

    pub(super) fn odd_one_out(&self, id: CellId) -> Option<Suspicion> {
        let own =
            self.book.formula(id).filter(|it| !it.references.is_empty() && self.is_alone(id))?;
        let mut patterns: Vec<_> =
            Axis::BOTH.into_iter().flat_map(|axis| self.patterns(id, own, axis)).collect();
        // A neighbour that is at fault itself sets no example.
        patterns
            .retain(|it| it.support == Support::BothSides || self.explicit(it.neighbour).is_none());
        patterns.sort_by_key(|pattern| std::cmp::Reverse(pattern.support));
        patterns.into_iter().find_map(|pattern| {
            let suspicion = self.departure(id, own, pattern)?;
            let expected = Printer { book: self.book, formula: pattern.formula, cell: id }.whole();
            Some(Suspicion {
                label: Some(format!("the cells beside it suggest {}", clip(&expected, 120))),
                ..suspicion
            })
        })
    }

    fn patterns(&self, id: CellId, own: &Formula, axis: Axis) -> Vec<Pattern<'_>> {
        let book = self.book;
        let steps = (1..=WINDOW).flat_map(|by| [-by, by]);
        let near = steps.filter_map(|by| {
            beside(book, id, axis, by).and_then(|it| Some((by, it, book.formula(it)?)))
        });
        let near: Vec<(i32, CellId, &Formula)> =
            near.filter(|it| it.2.references.len().abs_diff(own.references.len()) <= 1).collect();
        // Lines that take turns, such as plan and actual, each have a pattern of their own.
        if near.iter().any(|it| it.2.id == own.id) {
            return Vec::new();
        }
        let pattern = |(at, &(by, neighbour, formula)): (usize, &(i32, CellId, &Formula))| {
            let mut votes = near.iter().enumerate().filter(|it| it.1.2.id == formula.id);
            let steps: Vec<i32> = votes.clone().map(|it| it.1.0).collect();
            let rivals = near
                .iter()
                .filter(|it| it.2.shape == formula.shape && it.2.id != formula.id)
                .count();
            let is_near = |sign: i32| steps.iter().any(|by| (1..=2).contains(&(by * sign)));
            let support = match steps.len() {
                _ if votes.next()?.0 != at => return None,
                _ if steps.contains(&-1) && steps.contains(&1) => Support::BothSides,
                count if 2 * rivals >= count.max(2) => return None,
                _ if is_near(-1) && is_near(1) => Support::BothSides,
                1 if by.abs() == 1
                    && near
                        .iter()
                        .filter(|it| it.0.abs() <= 2 && it.2.sum.is_some() == own.sum.is_some())
                        .count()
                        == 1 =>
                {
                    Support::Pair
                }
                1 => return None,
                _ if by.abs() <= 3 && steps[1].abs() <= by.abs() + 2 => Support::Edge,
                _ => return None,
            };
            Some(Pattern { formula: book.formula(neighbour)?, neighbour, axis, support })
        };
        near.iter().enumerate().filter_map(pattern).collect()
    }

    fn departure(&self, id: CellId, own: &Formula, pattern: Pattern) -> Option<Suspicion> {
        let areas = |formula: &Formula| {
            formula
                .references
                .iter()
                .map(|it| self.book.target(id, it))
                .collect::<Option<Vec<Area>>>()
        };
        let (read, meant) = (areas(own)?, areas(pattern.formula)?);
        let says = |cell: CellId, class| {
            self.layout.says(self.layout.heads[cell].along(pattern.axis), class)
        };
        let is_other_kind = [Classes::TOTAL, Classes::ASIDE]
            .into_iter()
            .any(|it| says(id, it) != says(pattern.neighbour, it));
        if is_other_kind && pattern.support < Support::Edge {
            return None;
        }
        if read == meant {
            return self.odd_conversion(id, own, pattern);
        }
        if own.shape != pattern.formula.shape {
            let only_adds =
                |it: &Formula| it.sum.as_ref().is_some_and(|sum| sum.subtracted.is_empty());
            let is_comparable = only_adds(own)
                && only_adds(pattern.formula)
                && !is_other_kind
                && pattern.support > Support::Pair;
            return is_comparable.then(|| self.odd_range(id, &read, &meant, pattern))?;
        }
        let mut changes: Vec<_> =
            read.iter().zip(&meant).filter(|(read, meant)| read != meant).collect();
        changes.dedup();
        match changes[..] {
            [(from, to)] if from.is_cell() && to.is_cell() => self.stray(id, *from, *to, pattern),
            [(from, to)] => self.odd_range(id, &[*from], &[*to], pattern),
            _ => None,
        }
    }
}
