//! Finds the formula that the cells around one agree on, and how far that can be trusted.

use std::cmp::Reverse;

use super::{Inspector, Suspicion};
use crate::address::Axis;
use crate::book::{CellId, Value, beside};
use crate::formula::Formula;
use crate::reasons::Reasons;
use crate::words::Classes;

/// How many cells on each side have a say.
const WINDOW: i32 = 6;
/// Fewer cells than this may have one formula by chance.
pub const LONG_RUN: usize = 4;
/// Of the cells that a pattern reads, this many are looked at.
pub const MOST_INPUTS: usize = 32;

/// How well a pattern is borne out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Support {
    /// By the only other cell of its kind.
    Pair,
    /// On one side. At the end of a line, a formula often differs for a reason.
    Edge,
    /// On both sides, with some other cell between.
    Around,
    BothSides,
}

#[derive(Clone, Copy)]
pub struct Pattern<'a> {
    pub formula: &'a Formula,
    /// The nearest cell that has it, and how many steps away that is.
    pub neighbour: CellId,
    pub steps: i32,
    pub axis: Axis,
    pub support: Support,
    pub votes: usize,
    /// The cells nearby that depart from it as well.
    rivals: usize,
}

impl Inspector<'_> {
    /// Whether no cell beside it was filled with the same formula.
    pub(super) fn is_alone(&self, id: CellId) -> bool {
        Axis::BOTH.into_iter().all(|axis| !self.is_filled(id, axis))
    }

    pub(super) fn is_filled(&self, id: CellId, axis: Axis) -> bool {
        let mut sides = [-1, 1].into_iter().filter_map(|by| beside(self.book, id, axis, by));
        sides.any(|it| self.book[it].formula == self.book[id].formula)
    }

    /// Computed years and dates are headers, but follow a pattern as numbers do.
    pub(super) fn is_in_pattern(&self, id: CellId) -> bool {
        self.layout.is_data(id) || self.is_number(id) && self.book[id].formula.is_some()
    }

    pub(super) fn odd_one_out(&self, id: CellId) -> Option<Suspicion> {
        let own = self.book.formula(id).filter(|it| !it.references.is_empty());
        if own.map_or_else(|| self.book.typed(id).is_none(), |_| !self.is_alone(id)) {
            return None;
        }
        let mut patterns: Vec<_> =
            Axis::BOTH.into_iter().flat_map(|axis| self.patterns(id, own, axis)).collect();
        // A lone neighbour that has a finding of its own, such as `#REF!`, is no pattern to follow.
        patterns.retain(|it| it.support > Support::Pair || self.explicit(it.neighbour).is_none());
        // A typed 180 among formulas is not suspect if its whole row, or column, is typed.
        patterns.retain(|&it| own.is_some() || !self.is_in_typed_line(id, it));
        patterns.sort_by_key(|it| Reverse((it.support, it.votes)));
        patterns.iter().find_map(|&pattern| {
            let mut suspicion = match own {
                Some(own) => self.departure(id, own, pattern)?,
                None => self.typed_over(id, pattern)?,
            };
            let reasons = &mut suspicion.reasons;
            let mut crossing = patterns.iter().filter(|it| it.axis != pattern.axis);
            reasons.note(
                "both-axes",
                crossing.any(|it| it.formula.meaning == pattern.formula.meaning),
            );
            self.weigh_pattern(id, pattern, reasons);
            self.weigh_inputs(id, pattern, reasons);
            self.weigh_values(id, pattern, reasons);
            suspicion.label = Some("unlike the cells beside it".into());
            Some(suspicion.corrected(Some(pattern.formula.clone())))
        })
    }

    fn patterns(&self, id: CellId, own: Option<&Formula>, axis: Axis) -> Vec<Pattern<'_>> {
        let book = self.book;
        let at = |by| beside(book, id, axis, by).filter(|&it| self.is_in_pattern(it));
        let is_typed = |by| at(by).is_some_and(|it| book.typed(it).is_some());
        let is_formula = |by| at(by).is_some_and(|it| book.typed(it).is_none());
        if own.is_none() && !is_formula(-1) && !is_formula(1) && (is_typed(-1) || is_typed(1)) {
            return Vec::new();
        }
        let steps = (1..=WINDOW).flat_map(|by| [-by, by]);
        let near = steps.filter_map(|by| at(by).and_then(|it| Some((by, it, book.formula(it)?))));
        let near: Vec<_> = near.filter(|it| !it.2.references.is_empty()).collect();
        // Lines that take turns, such as plan and actual, each have a pattern of their own.
        if near.iter().any(|it| Some(it.2.meaning) == own.map(|own| own.meaning)) {
            return Vec::new();
        }
        let pattern = |&(by, neighbour, formula): &(i32, CellId, &Formula)| {
            let votes = near.iter().filter(|it| it.2.meaning == formula.meaning).map(|it| it.0);
            let votes: Vec<i32> = Some(votes).filter(|it| it.clone().next() == Some(by))?.collect();
            let is_rival =
                |other: &Formula| other.shape == formula.shape && other.meaning != formula.meaning;
            let rivals = near.iter().filter(|it| is_rival(it.2)).count();
            let is_near = |sign: i32| votes.iter().any(|by| (1..=3).contains(&(by * sign)));
            let support = match votes.len() {
                count if rivals > count + 1 => return None,
                _ if votes.contains(&-1) && votes.contains(&1) => Support::BothSides,
                count if rivals > count => return None,
                _ if is_near(-1) && is_near(1) => Support::Around,
                1 if by.abs() == 1 && own.is_some() && rivals == 0 => Support::Pair,
                1 => return None,
                _ if by.abs() <= 3 && votes[1].abs() <= by.abs() + 2 => Support::Edge,
                _ => return None,
            };
            // In `120 | 135 | =C2*1.1 | =D2*1.1`, the 135 is the last actual figure, and has
            // replaced no formula.
            let is_boundary = support == Support::Edge && (by.abs() > 1 || is_typed(-by));
            // Nor has a typed line between two subtotals that happen to have one formula. Empty
            // columns between figures only space them out.
            let is_spaced = [-1, 1].iter().all(|&by| at(by).is_none() && votes.contains(&(2 * by)));
            let is_chance = support == Support::Around && votes.len() < LONG_RUN && !is_spaced;
            if own.is_none() && (is_boundary || is_chance) {
                return None;
            }
            let (formula, votes) = (book.formula(neighbour)?, votes.len());
            Some(Pattern { formula, neighbour, steps: by, axis, support, votes, rivals })
        };
        near.iter().filter_map(pattern).collect()
    }

    fn is_in_typed_line(&self, id: CellId, pattern: Pattern) -> bool {
        let mut across =
            [-1, 1].into_iter().filter_map(|by| beside(self.book, id, pattern.axis.other(), by));
        let is_figure = |it| self.layout.is_data(it) && self.book.typed(it).is_some();
        let [conforming, departing] = self.lines_beside(id, pattern);
        conforming == 0 && departing > 1
            || pattern.votes < LONG_RUN && conforming == 0 && across.any(is_figure)
    }

    /// Whether each cell of the pattern builds on an earlier one, as a forecast does.
    pub(super) fn is_recurrence(&self, id: CellId, pattern: Pattern) -> bool {
        let cell = &self.book[id];
        let mut areas = pattern.formula.references.iter().filter_map(|it| self.book.target(id, it));
        areas.any(|it| {
            it.sheet == cell.sheet
                && it.is_in_line(cell.spot, pattern.axis)
                && it.is_cell()
                && it.first.along(pattern.axis).abs_diff(cell.spot.along(pattern.axis)) <= 4
        })
    }

    fn weigh_pattern(&self, id: CellId, pattern: Pattern, reasons: &mut Reasons) {
        let (book, layout, Pattern { axis, neighbour, steps, .. }) =
            (self.book, self.layout, pattern);
        reasons.add(match pattern.support {
            Support::BothSides => "both-sides",
            Support::Around => "across-a-gap",
            Support::Edge if steps > 0 => "first-in-line",
            Support::Edge => "last-in-line",
            Support::Pair => "lone-neighbour",
        });
        // The first period of a model is often a stub, or an opening balance.
        let is_reshaped = book.formula(id).is_some_and(|it| it.shape != pattern.formula.shape)
            && !reasons.has("other-operator");
        reasons.note("first-of-its-own-shape", reasons.has("first-in-line") && is_reshaped);
        reasons.note("long-run", pattern.votes >= LONG_RUN);
        reasons.note("no-adjacent-example", steps.abs() > 1);
        reasons.note("patchy-line", 2 * pattern.rivals >= pattern.votes);
        let typed =
            (-WINDOW..=WINDOW).filter(|&by| by != 0).filter_map(|by| beside(book, id, axis, by));
        let typed = typed.filter(|&it| layout.is_data(it) && book.typed(it).is_some());
        reasons.note("typed-nearby", book.typed(id).is_some() && typed.count() > 0);
        reasons.note("pattern-adds", pattern.formula.sum.is_some());
        reasons.note("pattern-only-copies", pattern.formula.sole_reference().is_some());
        // In a series such as `=B2*1.1`, `=C2*1.1`, the first cell differs, and one may be reset by
        // hand.
        if self.is_recurrence(id, pattern) {
            reasons.note("recurrence", pattern.support < Support::BothSides);
            reasons.note(
                "step-in-a-series",
                reasons.has("typed-number") || reasons.has("extra-number"),
            );
        }
        let line = (-WINDOW..=WINDOW).filter_map(|by| beside(book, id, axis, by));
        let others = line.filter(|&it| it != id && self.is_in_pattern(it)).count();
        reasons.note("only-exception", pattern.votes >= 3 && pattern.votes == others);
        reasons.note("very-long-run", pattern.votes >= 2 * LONG_RUN);
        self.weigh_looks(id, neighbour, axis, reasons);
        let meaning = |it: CellId| book.formula(it).map(|it| it.meaning);
        let mut across = (-3..=3).filter_map(|by| beside(book, id, axis.other(), by));
        reasons.note(
            "has-a-twin",
            across.any(|it| it != id && meaning(it).is_some() && meaning(it) == meaning(id)),
        );
        let [conforming, departing] = self.lines_beside(id, pattern);
        reasons.note("line-conforms", conforming > 0 && conforming >= 3 * departing);
        reasons.note("line-departs", departing > conforming);
    }

    /// What tells a reader that a cell is meant to differ from its neighbour.
    fn weigh_looks(&self, id: CellId, neighbour: CellId, axis: Axis, reasons: &mut Reasons) {
        let (book, layout) = (self.book, self.layout);
        let says = |cell: CellId, class| layout.says(layout.heads[cell].along(axis), class);
        let kinds = [Classes::TOTAL, Classes::ASIDE];
        let is_other_kind = kinds.into_iter().any(|it| says(id, it) != says(neighbour, it));
        reasons
            .note("other-kind-of-line", is_other_kind || self.measures.are_unlike(id, neighbour));
        let (own, usual) = (book.style(id), book.style(neighbour));
        let is_marked = !own.has_colours_of(usual) || own.is_bold != usual.is_bold;
        reasons.note("styled-apart", is_marked);
        reasons.note("formatted-apart", own.format != usual.format);
        reasons.note("has-comment", book[id].has_comment);
    }

    /// How many of the lines beside this one keep their own pattern here, and how many break it.
    pub(super) fn lines_beside(
        &self,
        id: CellId,
        Pattern { axis, steps, .. }: Pattern,
    ) -> [u32; 2] {
        let (book, mut counts) = (self.book, [0, 0]);
        let others =
            (-4..=4).filter(|&by| by != 0).filter_map(|by| beside(book, id, axis.other(), by));
        for other in others.filter(|&it| self.layout.is_data(it)) {
            let example = beside(book, other, axis, steps).filter(|&it| book.typed(it).is_none());
            if let Some(formula) = example.and_then(|it| book.formula(it)) {
                counts[usize::from(
                    book.formula(other).map(|it| it.meaning) != Some(formula.meaning),
                )] += 1;
            }
        }
        counts
    }

    fn weigh_inputs(&self, id: CellId, pattern: Pattern, reasons: &mut Reasons) {
        let (book, values, Pattern { axis, steps, .. }) = (self.book, &self.output.values, pattern);
        let inputs = |cell: CellId| {
            let areas =
                pattern.formula.references.iter().filter_map(move |it| book.target(cell, it));
            areas.flat_map(|area| book.cells_in(area)).take(MOST_INPUTS)
        };
        // Past years have `rate = tax / profit`. If this year has `tax = rate * profit`, its rate
        // must be typed, since the pattern would be circular.
        reasons
            .note("pattern-is-circular", inputs(id).any(|it| self.reads_any(it, &[book.area(id)])));
        let figures = |cell| inputs(cell).filter(|&it| self.is_figure(it)).count();
        reasons.note(
            "inputs-are-missing",
            book.typed(id).is_some() && figures(id) < figures(pattern.neighbour),
        );
        let is_unread = |it: CellId| self.is_figure(it) && !self.is_read(it);
        reasons.note("leaves-a-number-unread", inputs(id).any(is_unread));
        // Where a cost turns into a gain, its author may turn the formula's sign to suit.
        let is_negative = |it: CellId| values.shown(it).filter(|&it| it != 0.0).map(|it| it < 0.0);
        let changes_sign = |it: CellId| {
            let example = beside(book, it, axis, steps).and_then(is_negative);
            example.zip(is_negative(it)).is_some_and(|(a, b)| a != b)
        };
        let is_of_sign = reasons.has("other-sign") || reasons.has("other-operator");
        reasons.note("input-changes-sign", is_of_sign && inputs(id).any(changes_sign));
        // Formulas change where reported figures end and forecasts begin.
        let changes_origin = |it: CellId| {
            let line = (-1..=1).filter_map(|by| beside(book, it, axis, by));
            let mut typed =
                line.filter(|&it| self.layout.is_data(it)).map(|it| book.typed(it).is_some());
            typed.next().is_some_and(|first| typed.any(|it| it != first))
        };
        reasons.note("inputs-change-origin", inputs(id).any(changes_origin));
    }

    fn weigh_values(&self, id: CellId, pattern: Pattern, reasons: &mut Reasons) -> Option<()> {
        let (book, values) = (self.book, &self.output.values);
        let shown = &book[pattern.neighbour].value;
        reasons.note(
            "neighbour-shows-no-number",
            matches!(shown, Value::Blank | Value::Text(_) | Value::Error(_)),
        );
        let after = values.result(pattern.formula, id);
        let is_calculated = values.current(pattern.neighbour).is_some();
        reasons.note("pattern-fails-here", after.is_none() && is_calculated);
        reasons.note("typed-over-the-unknown", book.typed(id).is_some() && !is_calculated);
        let (now, after, usual) = (values.current(id)?, after?, values.shown(pattern.neighbour)?);
        let [is_off, would_be_off] = [now, after].map(|it| (it - usual).abs());
        reasons.note("pattern-fits-better", 3.0 * would_be_off < is_off);
        reasons.note("pattern-fits-worse", 3.0 * is_off < would_be_off);
        let sides = [-1, 1].map(|by| values.shown(beside(book, id, pattern.axis, by)?));
        let (before, next) = sides[0].zip(sides[1])?;
        let between = before.min(next)..=before.max(next);
        reasons
            .note("pattern-fits-both-sides", between.contains(&after) && !between.contains(&now));
        Some(())
    }
}
