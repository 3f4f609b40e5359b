//! Formulas that fetch the wrong line of another table: a cell headed West that reads East.

use rustc_hash::FxHashMap;
use unitlint_facts::Id;

use super::strays::slip;
use super::{Ask, Inspector, Suspicion};
use crate::address::Axis;
use crate::book::{Book, CellId, beside};
use crate::codes::LABEL_MISMATCH;
use crate::layout::{Layout, Role, title};
use crate::words::words;

/// The labels with each caption, for each row and column that holds labels. In order.
pub struct Namesakes(FxHashMap<(u32, Axis, u32, Id), Vec<CellId>>);

impl Namesakes {
    pub fn new(book: &Book, layout: &Layout) -> Namesakes {
        let mut labels = FxHashMap::<_, Vec<_>>::default();
        for id in book.ids().filter(|&id| matches!(layout.roles[id], Role::Label | Role::Period)) {
            for axis in Axis::BOTH {
                labels.entry(key(book, id, axis, layout.label(id).id)).or_default().push(id);
            }
        }
        Namesakes(labels)
    }
}

fn key(book: &Book, label: CellId, axis: Axis, caption: Id) -> (u32, Axis, u32, Id) {
    (book[label].sheet, axis, book[label].spot.along(axis.other()), caption)
}

/// How one reference stands to one header of its formula.
enum Fit {
    Matches,
    /// With the cell that it reads, and the one that has the formula's own header.
    Misses(CellId, CellId),
    Unrelated,
}

impl Inspector<'_> {
    pub(super) fn wrong_namesake(&self, id: CellId) -> Option<Suspicion> {
        let formula = self.book.formula(id)?;
        let choices = (0..formula.references.len().min(8))
            .flat_map(|index| Axis::BOTH.map(|axis| (index, axis)));
        choices.into_iter().find_map(|(index, axis)| {
            let Fit::Misses(read, meant) = self.fit(id, index, axis) else { return None };
            let label = self.layout.heads[id].along(axis)?;
            let mut areas = formula.references.iter().filter_map(|it| self.book.target(id, it));
            let reads_both = areas.any(|area| area.overlaps(&self.book.area(meant)));
            let support = self.fetching(id, index, axis).filter(|_| !reads_both)?;
            let message = format!(
                "{} is headed {}, but reads {}",
                self.book[id].spot,
                title(self.book, label),
                self.output.describe(read, id)
            );
            let mut suspicion = Suspicion {
                witness: "{name} is read",
                asks: vec![Ask::BeCalled(read, label)],
                // West reading East and East reading West are one finding.
                cause: Some(Id::of(&(
                    self.book[id].sheet,
                    axis,
                    self.book[id].spot.along(axis.other()),
                ))),
                ..Suspicion::new(LABEL_MISMATCH, support, message)
            };
            let reasons = &mut suspicion.reasons;
            let mut others = (0..formula.references.len()).filter(|&it| it != index);
            reasons.note(
                "reads-namesake-too",
                others.any(|it| matches!(self.fit(id, it, axis), Fit::Matches)),
            );
            let caption = |it: CellId| words(&self.layout.label(it).caption);
            let mut theirs = self.layout.headers(read).flat_map(caption);
            reasons.note(
                "header-names-the-read",
                theirs.any(|word| caption(label).any(|it| it == word)),
            );
            reasons.note(
                "namesake-far-off",
                slip(self.book.area(read), self.book.area(meant)).is_none(),
            );
            reasons.note("namesake-on-own-sheet", self.book[read].sheet == self.book[id].sheet);
            reasons.note("namesake-is-period", self.layout.is_period(Some(label)));
            Some(suspicion.corrected(self.redirected(
                id,
                self.book.area(read),
                self.book.area(meant),
            )))
        })
    }

    fn read(&self, id: CellId, index: usize) -> Option<CellId> {
        let area = self.book.target(id, self.book.formula(id)?.references.get(index)?)?;
        self.book.at(area.sheet, area.first).filter(|&it| area.is_cell() && self.layout.is_data(it))
    }

    fn fit(&self, id: CellId, index: usize, axis: Axis) -> Fit {
        let (book, layout) = (self.book, self.layout);
        let (Some(own), Some(read)) = (layout.heads[id].along(axis), self.read(id, index)) else {
            return Fit::Unrelated;
        };
        let (caption, heads) = (layout.label(own).id, &layout.heads[read]);
        let crossing = heads.along(axis.other());
        let has_own_parent =
            heads.along(axis).map(|it| layout.label(it).parent) == Some(layout.label(own).parent);
        let is_own_table = book[id].sheet == book[read].sheet
            && crossing == layout.heads[id].along(axis.other())
            && (has_own_parent || crossing.is_none());
        if layout.headers(read).any(|it| layout.label(it).id == caption) {
            return Fit::Matches;
        }
        let twin = |axis: Axis| {
            let label = heads.along(axis)?;
            let namesakes = self.namesakes.0.get(&key(book, label, axis, caption))?;
            let at = namesakes.partition_point(|&it| it < label);
            let mut nearest = namesakes[at.saturating_sub(1)..namesakes.len().min(at + 1)].iter();
            let namesake = *nearest
                .find(|&&it| it != own && layout.label(it).parent == layout.label(label).parent)?;
            let meant = book.at(
                book[read].sheet,
                book[read].spot.with(axis, book[namesake].spot.along(axis)),
            )?;
            (layout.is_data(meant)
                && layout.heads[meant].along(axis.other()) == heads.along(axis.other()))
            .then_some(meant)
        };
        match Axis::BOTH.into_iter().filter(|_| !is_own_table).find_map(twin) {
            Some(meant) => Fit::Misses(read, meant),
            None => Fit::Unrelated,
        }
    }

    /// How the lines around this one show that lines are meant to be fetched by their names.
    fn fetching(&self, id: CellId, index: usize, axis: Axis) -> Option<&'static str> {
        let (book, layout) = (self.book, self.layout);
        let shape = |it: CellId| book.formula(it).map(|it| it.shape);
        let source = |it: CellId| self.read(it, index).map(|it| book[it].sheet);
        let around = [-3, -2, -1, 1, 2, 3].into_iter().filter_map(|by| beside(book, id, axis, by));
        let around: Vec<_> =
            around.filter(|&it| shape(it) == shape(id) && source(it) == source(id)).collect();
        let matching =
            around.iter().filter(|&&it| matches!(self.fit(it, index, axis), Fit::Matches)).count();
        let label = layout.heads[id].along(axis);
        // A caption that several lines share, such as "Forecast", names none of them.
        let caption = |it: CellId| layout.heads[it].along(axis).map(|it| layout.label(it).id);
        if [-1, 1]
            .into_iter()
            .filter_map(|by| beside(book, id, axis, by))
            .any(|it| caption(it) == caption(id))
        {
            return None;
        }
        let is_shifted = |&it: &CellId| {
            book[it].formula == book[id].formula
                && !matches!(self.fit(it, index, axis), Fit::Matches)
        };
        // If both West and North read the figure for East, it is a stand-in and no slip.
        let near = Axis::BOTH
            .into_iter()
            .flat_map(|axis| [-2, -1, 1, 2].map(|by| beside(book, id, axis, by)));
        if near.flatten().any(|it| {
            book[it].formula != book[id].formula
                && self.read(it, index) == self.read(id, index)
                && !matches!(self.fit(it, index, axis), Fit::Matches)
        }) {
            return None;
        }
        let is_relative = around.iter().all(|&it| self.read(it, index) != self.read(id, index));
        let is_copy = book.copied(id).is_some() && source(id) != Some(book[id].sheet);
        if matching > 0 && 2 * matching >= around.len() {
            return Some("others-fetch-by-name");
        }
        let is_summary = !layout.is_period(label) && is_copy && is_relative;
        (is_summary && around.iter().all(is_shifted)).then_some("copies-another-name")
    }
}
