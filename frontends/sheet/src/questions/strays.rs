//! References that point just beside the cell that they seem to mean.

use unitlint_facts::Id;

use super::double::sum_in_line;
use super::pattern::{Pattern, Support};
use super::{Ask, Inspector, Suspicion, mixture};
use crate::address::{Area, Axis, Spot};
use crate::book::{CellId, beside};
use crate::codes::LABEL_MISMATCH;
use crate::formula::{Coordinate, Expr, Formula, Operator, Reference};
use crate::words::{self, Classes};

/// A slip of the hand or the mouse misses by this many cells at most.
const LONGEST_SLIP: u32 = 2;

/// The direction in which one area just misses another.
pub fn slip(read: Area, meant: Area) -> Option<Axis> {
    let gap = |axis| read.first.along(axis).abs_diff(meant.first.along(axis));
    let is_along = |&axis: &Axis| (1..=LONGEST_SLIP).contains(&gap(axis)) && gap(axis.other()) == 0;
    Axis::BOTH.into_iter().find(is_along).filter(|_| read.sheet == meant.sheet)
}

impl Inspector<'_> {
    fn caption(&self, id: CellId, axis: Axis) -> Option<Id> {
        self.layout.heads[id].along(axis).map(|it| self.layout.label(it).id)
    }

    /// One reference misses the cell that the pattern leads to.
    pub(super) fn stray(
        &self,
        id: CellId,
        read: Area,
        meant: Area,
        pattern: Pattern,
    ) -> Option<Suspicion> {
        let (book, slip) = (self.book, slip(read, meant));
        let is_surrounded = pattern.support > Support::Edge;
        let axis = slip.or(is_surrounded.then_some(pattern.axis))?;
        let meant_cell = book.single(meant).filter(|&it| it != id);
        if !is_surrounded && !meant_cell.is_some_and(|it| self.is_number(it)) {
            return None;
        }
        let cell = book.single(read);
        let is_void = cell.is_none_or(|it| it == id || !self.is_number(it));
        let is_own_line =
            meant.sheet == book[id].sheet && meant.first.along(axis) == book[id].spot.along(axis);
        let is_namesake =
            meant_cell.is_some_and(|it| self.caption(it, axis) == self.caption(id, axis));
        let leaves_line = is_own_line || is_namesake && self.caption(id, axis).is_some();
        let is_crooked =
            leaves_line && axis == pattern.axis && book.formula(id)?.references.len() > 1;
        if pattern.support == Support::Pair && !is_void && !is_crooked {
            return None;
        }
        let reason = format!("where its neighbours would read {}", self.name(meant, id));
        let mut suspicion = self.misread(id, "other-reference", read, meant, &reason);
        // If D2, D3 and D4 each read one column too far left, they are one finding.
        let (own, step) = (&book[id], read.first.along(axis).wrapping_sub(meant.first.along(axis)));
        suspicion.cause =
            Some(Id::of(&(own.sheet, pattern.axis, own.spot.along(pattern.axis), axis, step)));
        let reasons = &mut suspicion.reasons;
        reasons.note("far-miss", slip.is_none());
        reasons.note("leaves-own-line", leaves_line);
        reasons.note("misses-across-the-fill", axis != pattern.axis);

        let is_example = |it: &Reference| book.target(pattern.neighbour, it) == Some(read);
        reasons.note("same-as-neighbour", pattern.formula.references.iter().any(is_example));
        let Some(meant) = meant_cell.filter(|&it| self.is_number(it) == self.is_number(id)) else {
            reasons.add("pattern-lacks-input");
            return Some(suspicion);
        };
        reasons.note("reads-no-number", is_void);
        // With Q4 in E and the year's total in F, the growth in G rightly skips F and reads E. The
        // formula's own row is then empty under F.
        let own_in =
            |line: Spot| book.at(book[id].sheet, book[id].spot.with(axis, line.along(axis)));
        let is_skipped = own_in(book[meant].spot).is_none() && own_in(read.first).is_some();
        reasons.note(
            "skips-a-gap",
            is_skipped && axis == pattern.axis && read.sheet == book[id].sheet,
        );
        reasons.note(
            "meant-unlike-example",
            !self.is_like_neighbour(id, pattern.neighbour, meant, pattern.axis),
        );
        if let Some(cell) = cell.filter(|&it| it != id) {
            let [fit, due] = [cell, meant].map(|it| self.shared_words(id, it, axis));
            let captions = |it: CellId| Axis::BOTH.map(|axis| self.caption(it, axis));
            reasons.note(
                "headers-alike",
                captions(cell) == captions(meant) && captions(cell) != [None; 2],
            );
            reasons.note("header-names-the-read", fit > due);
            reasons.note("header-names-the-meant", fit < due);
            reasons.note(
                "reads-a-copy",
                book.copied(meant) == Some(cell) || book.copied(cell) == Some(meant),
            );
        }
        Some(suspicion)
    }

    /// How many words the header of `other` along `axis` shares with the headers of `id`.
    fn shared_words(&self, id: CellId, other: CellId, axis: Axis) -> usize {
        let caption = |it: CellId| words::words(&self.layout.label(it).caption);
        let own: Vec<_> = self
            .layout
            .headers(id)
            .flat_map(|it| self.layout.lineage(Some(it)).take(2))
            .flat_map(caption)
            .collect();
        let theirs = self.layout.heads[other].along(axis).into_iter().flat_map(caption);
        theirs.filter(|it| own.contains(it) && !Classes::of_word(it).has(Classes::FILLER)).count()
    }

    fn name(&self, area: Area, from: CellId) -> String {
        match self.book.single(area) {
            Some(cell) if cell == from => "itself".to_owned(),
            Some(cell) => self.output.describe(cell, from),
            None => format!("the empty cell {}", self.book.name(area, self.book[from].sheet)),
        }
    }

    /// The formula of `id`, reading `meant` wherever it reads `read`.
    pub(super) fn redirected(&self, id: CellId, read: Area, meant: Area) -> Option<Formula> {
        let (cell, mut formula) = (&self.book[id], self.book.formula(id)?.clone());
        for reference in &mut formula.references {
            if self.book.target(id, reference) == Some(read) {
                *reference = reference.moved_to(meant, cell.spot);
            }
        }
        Some(Formula::new(formula.root, formula.references, cell.sheet))
    }

    /// Whether the cell that the pattern leads to is of a kind with the one that the neighbour reads.
    fn is_like_neighbour(&self, id: CellId, neighbour: CellId, meant: CellId, axis: Axis) -> bool {
        let book = self.book;
        let step = book[neighbour].spot.along(axis) as i32 - book[id].spot.along(axis) as i32;
        let kind = |it: CellId| {
            (self.layout.roles[it], book[it].formula.is_some(), self.caption(it, axis.other()))
        };
        beside(book, meant, axis, step).is_none_or(|it| kind(it) == kind(meant))
    }

    pub(super) fn misread(
        &self,
        id: CellId,
        reason: &'static str,
        read: Area,
        meant: Area,
        tail: &str,
    ) -> Suspicion {
        let book = self.book;
        let number = |area| book.single(area).filter(|&it| it != id && self.layout.is_data(it));
        let numbers = number(read).zip(number(meant));
        let is_diagonal = |it: &[Area]| matches!(it, [a, b] if a.first.row != b.first.row && a.first.column != b.first.column);
        let sum = mixture(self.output, id)
            .filter(|_| numbers.is_some() && self.added(id).is_some_and(|it| is_diagonal(&it)));
        // Where headers are missing or repeat, they cannot clear the formula.
        let is_told_apart = |&(read, meant): &(CellId, CellId)| {
            Axis::BOTH.iter().any(|&axis| {
                self.caption(meant, axis).is_some()
                    && self.caption(read, axis) != self.caption(meant, axis)
            })
        };
        let message = sum
            .unwrap_or_else(|| format!("{} reads {}, {tail}", book[id].spot, self.name(read, id)));
        let ask = numbers.filter(is_told_apart).map_or(Ask::Nothing, |it| Ask::Match(it.0, it.1));
        let suspicion = Suspicion {
            witness: if matches!(ask, Ask::Nothing) { "" } else { "{name} is read" },
            asks: vec![ask],
            ..Suspicion::new(LABEL_MISMATCH, reason, message)
        };
        suspicion.corrected(self.redirected(id, read, meant))
    }

    /// A sum along one line that takes one part from the next: May apples and June oranges.
    pub(super) fn crooked_sum(&self, id: CellId) -> Option<Suspicion> {
        let (book, layout, own) = (self.book, self.layout, self.book[id].spot);
        let formula = book.formula(id).filter(|it| it.sum.is_some() && it.references.len() > 1)?;
        let areas = formula
            .references
            .iter()
            .map(|it| book.target(id, it).filter(|it| it.sheet == book[id].sheet));
        let areas: Vec<Area> = areas.collect::<Option<_>>()?;
        Axis::BOTH.into_iter().find_map(|axis| {
            let mut crooked = areas.iter().filter(|it| !it.is_in_line(own, axis));
            let area = *crooked.next().filter(|it| it.is_cell() && crooked.next().is_none())?;
            let meant = book
                .at(area.sheet, own.with(axis, area.first.along(axis)))
                .filter(|&it| it != id && self.counts(it))?;
            let is_next = area.first.along(axis.other()).abs_diff(own.along(axis.other())) == 1;
            let is_missed = areas.iter().all(|it| !it.contains(book[meant].spot));
            let label = layout.heads[id].along(axis).map(|it| layout.label(it));
            let is_total = label.is_some_and(|it| {
                it.classes.has(Classes::TOTAL) && words::subject(&it.caption).is_empty()
            });
            let is_told_apart = book.at(area.sheet, area.first).is_none_or(|it| {
                self.caption(it, axis.other()) != self.caption(meant, axis.other())
            });
            let is_suspect = is_total && self.is_item(meant, axis)
                || self.is_alone(id) && !self.has_lagging_twin(id, axis.other());
            let line = if axis == Axis::Down { "column" } else { "row" };
            (is_next && is_missed && is_told_apart && is_suspect).then(|| {
                let tail = format!("but all else from its own {line}");
                let mut suspicion = self.misread(id, "crooked-sum", area, book.area(meant), &tail);
                suspicion.reasons.note("headed-just-total", is_total);
                suspicion.reasons.note("few-parts", areas.len() == 2);
                let subtracts = formula.sum.as_ref().is_some_and(|it| !it.subtracted.is_empty());
                suspicion.reasons.note("crooked-difference", subtracts && !is_total);
                suspicion
            })
        })
    }

    /// Whether a formula nearby also reads another line, so that doing so is the table's way.
    fn has_lagging_twin(&self, id: CellId, axis: Axis) -> bool {
        let book = self.book;
        let near = [-2, -1, 1, 2].into_iter().filter_map(|by| beside(book, id, axis, by));
        near.into_iter().any(|it| {
            let mut areas = book
                .formula(it)
                .into_iter()
                .flat_map(|it| &it.references)
                .filter_map(|reference| book.target(it, reference));
            book.formula(it).map(|it| it.shape) == book.formula(id).map(|it| it.shape)
                && areas.any(|area| !area.is_in_line(book[it].spot, axis.other()))
        })
    }

    /// A total under one column that adds the column beside it, like the total there.
    pub(super) fn misplaced_total(&self, id: CellId) -> Option<Suspicion> {
        let (book, own) = (self.book, self.book[id].spot);
        let areas = self.added(id)?;
        let ([area], sheet) = (&areas[..], book[id].sheet) else { return None };
        Axis::BOTH.into_iter().filter(|_| area.sheet == sheet && !area.is_cell()).find_map(|axis| {
            let twin = book.at(sheet, own.with(axis.other(), area.first.along(axis.other())))?;
            let is_repeated = twin != id
                && sum_in_line(book, twin).is_some_and(|it| it.0 == axis && it.1 == areas);
            let meant = book
                .at(sheet, own.with(axis, area.first.along(axis)))
                .filter(|&it| is_repeated && self.counts(it) && it != id)?;
            let read = book.at(sheet, area.first)?;
            let is_total = self.layout.says(self.layout.heads[id].along(axis), Classes::TOTAL);
            let (own, twin) = (self.output.describe(id, id), self.output.describe(twin, id));
            let message = format!("{own} adds {area}, which {twin} adds already");
            let suspicion = Suspicion {
                witness: "{name} is read",
                asks: vec![Ask::Match(read, meant)],
                ..Suspicion::new(LABEL_MISMATCH, "adds-the-next-line", message)
            };
            let last = book[id].spot.with(axis, area.last.along(axis));
            let meant = Area::between(sheet, book[meant].spot, last);
            is_total.then(|| suspicion.corrected(self.redirected(id, *area, meant)))
        })
    }

    /// A factor that was filled along without a `$`, and so slides off the one cell that holds it.
    pub(super) fn unanchored(&self, id: CellId) -> Option<Suspicion> {
        let (book, formula) = (self.book, self.book.formula(id)?);
        let is_twin = |it: &CellId| book[*it].formula == book[id].formula;
        Axis::BOTH.into_iter().find_map(|axis| {
            let first = beside(book, id, axis, -1).filter(|it| {
                is_twin(it) && !beside(book, *it, axis, -1).is_some_and(|it| is_twin(&it))
            })?;
            let mut factors = Vec::new();
            collect_factors(&formula.root, false, &mut factors);
            factors.into_iter().map(|it| &formula.references[it]).find_map(|reference| {
                let offset =
                    if axis == Axis::Down { reference.rows[0] } else { reference.columns[0] };
                let (read, held) = (book.target(id, reference)?, book.target(first, reference)?);
                let meant = book
                    .at(held.sheet, held.first)
                    .filter(|&it| held.is_cell() && self.counts(it))?;
                let is_void =
                    |by| beside(book, meant, axis, by).is_none_or(|it| !self.layout.is_data(it));
                let is_lone = (-1..=2).filter(|&by| by != 0).all(is_void)
                    && self.layout.headers(meant).next().is_some();
                let has_inputs = formula
                    .references
                    .iter()
                    .filter_map(|it| book.target(id, it))
                    .any(|it| book.at(it.sheet, it.first).is_some_and(|it| self.counts(it)));
                let slides = matches!(offset, Coordinate::Relative(by) if by != 0);
                if !(slides && is_lone && has_inputs) {
                    return None;
                }
                let tail =
                    format!("where {} reads {}", book[first].spot, self.output.describe(meant, id));
                let mut suspicion = self.misread(id, "sliding-factor", read, held, &tail);
                // `=B5*C5` with C5 empty has not slid off its factor if a number stands beside C5:
                // that figure is only missing.
                let mut around =
                    [-1, 1].into_iter().filter_map(|by| read.first.step(axis.other(), by));
                let is_gap =
                    around.any(|it| book.at(read.sheet, it).is_some_and(|it| self.counts(it)));
                // Nor has it if the reference also moves as the formula is filled the other way,
                // or if the line before has a formula of the same shape.
                let is_across = self.is_filled(id, axis.other())
                    && matches!(
                        if axis == Axis::Down { reference.columns[0] } else { reference.rows[0] },
                        Coordinate::Relative(_)
                    );
                let shape = |it: CellId| book.formula(it).map(|it| it.shape);
                let is_later =
                    beside(book, first, axis, -1).is_some_and(|it| shape(it) == shape(id));
                suspicion.reasons.note("gap-in-a-table", is_gap || is_across || is_later);
                Some(suspicion)
            })
        })
    }
}

/// The references that multiply or divide, alone or as in `(1+B1)`.
fn collect_factors(expr: &Expr, is_factor: bool, factors: &mut Vec<usize>) {
    match expr {
        Expr::Reference(index) => factors.extend(is_factor.then_some(*index)),
        Expr::Binary(Operator::Multiply | Operator::Divide, sides) => {
            sides.iter().for_each(|it| collect_factors(it, true, factors))
        }
        Expr::Binary(Operator::Add | Operator::Subtract, sides) => {
            let is_factor = is_factor && sides.iter().any(|it| it.constant() == Some(1.0));
            sides.iter().for_each(|it| collect_factors(it, is_factor, factors));
        }
        Expr::Call(name, arguments) if name.starts_with("ROUND") => {
            arguments.iter().for_each(|it| collect_factors(it, false, factors))
        }
        _ => {}
    }
}
