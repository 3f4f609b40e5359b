//! A possible finding, and the cells that share it.

use rustc_hash::FxHashMap;
use unitlint_facts::{Code, Id};

use super::relations::Ask;
use crate::address::Axis;
use crate::book::{Book, CellId, beside};
use crate::codes::BROKEN_REFERENCE;
use crate::formula::{Formula, Number};
use crate::output::Remedy;
use crate::reasons::{HABIT, Reasons};

/// A fault that is filled along a line may skip this many cells.
const LONGEST_SKIP: i32 = 4;

/// A suspicion with one of these reasons shows no habit of its author's.
const FAR_FETCHED: [&str; 7] = [
    "same-value",
    "no-figures-yet",
    "typed-rounding",
    "pattern-lacks-input",
    "lone-neighbour",
    "first-in-line",
    "line-departs",
];

/// Two cells have one fault though they differ in these reasons.
const OF_THE_PLACE: [&str; 8] = [
    "crowded-sheet",
    "typed-near-the-result",
    "nothing-reads-it",
    "leaves-a-number-unread",
    "input-changes-sign",
    "inputs-change-origin",
    "neighbour-shows-no-number",
    "pattern-fits-both-sides",
];

/// A finding, unless the rules clear it or the judge doubts it.
pub struct Suspicion {
    pub code: Code,
    pub message: String,
    /// The reason that says which check raised it.
    pub check: &'static str,
    pub reasons: Reasons,
    pub label: Option<String>,
    pub help: Option<String>,
    pub remedy: Option<Remedy>,
    /// What to say at each cell that the rules name.
    pub witness: &'static str,
    pub asks: Vec<Ask>,
    /// Suspicions with one cause are one finding, whatever their formulas.
    pub cause: Option<Id>,
}

impl Suspicion {
    /// One that leaves the rules nothing to ask.
    pub fn new(code: Code, reason: &'static str, message: String) -> Suspicion {
        let (reasons, asks) = (Reasons::of(reason), vec![Ask::Nothing]);
        let (label, help, remedy, cause) = Default::default();
        let (check, witness) = (reason, "");
        Suspicion { code, message, check, reasons, label, help, remedy, witness, asks, cause }
    }

    pub fn corrected(self, formula: Option<Formula>) -> Suspicion {
        Suspicion { remedy: formula.map(Remedy::Formula), ..self }
    }
}

/// Gathers the cells that have one fault: a filled range, a repeated block, a copied sheet.
#[derive(Default)]
pub struct Groups {
    /// The suspicion is that of the first cell.
    found: Vec<(Vec<CellId>, Suspicion)>,
    by_cell: FxHashMap<(CellId, Code), usize>,
    by_likeness: FxHashMap<Id, usize>,
    /// By what a cell has in common with itself on a copy of its sheet.
    by_original: FxHashMap<Id, usize>,
}

impl Groups {
    /// What a workbook does in many places is more likely its author's habit than a slip.
    pub fn finish(mut self, book: &Book) -> Vec<(Vec<CellId>, Suspicion)> {
        let mut counts = FxHashMap::<_, usize>::default();
        let mut all_counts = FxHashMap::<_, usize>::default();
        for (cells, suspicion) in &self.found {
            let is_plausible = !FAR_FETCHED.iter().any(|it| suspicion.reasons.has(it));
            *all_counts.entry((suspicion.check, book[cells[0]].sheet)).or_default() += 1;
            for sheet in [None, Some(book[cells[0]].sheet)] {
                *counts.entry((suspicion.check, sheet)).or_default() += usize::from(is_plausible);
            }
        }
        for (cells, suspicion) in self.found.iter_mut().filter(|it| it.1.code != BROKEN_REFERENCE) {
            let Suspicion { check, reasons, .. } = suspicion;
            let is_habit = |sheet| counts[&(*check, sheet)] >= HABIT;
            reasons.note("common-in-workbook", is_habit(None));
            reasons.note("common-in-sheet", is_habit(Some(book[cells[0]].sheet)));
            reasons.note("only-one-on-sheet", all_counts[&(*check, book[cells[0]].sheet)] == 1);
            reasons.note("exception-repeats", cells.len() > 1 && suspicion.label.is_some());
        }
        self.found
    }

    /// Cells come in order.
    pub fn add(&mut self, book: &Book, id: CellId, suspicion: Suspicion) {
        let code = suspicion.code.clone();
        let likeness =
            Id::of(&(&code, suspicion.cause.unwrap_or_else(|| likeness(book, id, &suspicion))));
        let skip = if book[id].formula.is_some() { LONGEST_SKIP } else { 1 };
        let earlier = Axis::BOTH.into_iter().flat_map(|axis| (1..=skip).map(move |by| (axis, -by)));
        let twin = earlier
            .filter_map(|(axis, by)| beside(book, id, axis, by))
            .filter(|&it| book[it].formula == book[id].formula)
            .find_map(|it| self.by_cell.get(&(it, code.clone())));
        let original = Id::of(&(suspicion.check, book[id].spot, contents(book, id)));
        let copied = self.by_original.get(&original).filter(|_| code != BROKEN_REFERENCE);
        let known = twin.or(self.by_likeness.get(&likeness)).or(copied);
        let number = known.copied().unwrap_or(self.found.len());
        self.by_original.entry(original).or_insert(number);
        self.by_cell.insert((id, code), number);
        self.by_likeness.entry(likeness).or_insert(number);
        match self.found.get_mut(number) {
            Some(group) => group.0.push(id),
            None => self.found.push((vec![id], suspicion)),
        }
    }
}

fn likeness(book: &Book, id: CellId, suspicion: &Suspicion) -> Id {
    let meant = suspicion.remedy.as_ref().and_then(Remedy::formula).map(|it| it.pattern);
    Id::of(&(contents(book, id), meant, suspicion.reasons.without(&OF_THE_PLACE)))
}

fn contents(book: &Book, id: CellId) -> (Option<Id>, Option<Number>) {
    (book.formula(id).map(|it| it.pattern), book.typed(id).map(Number::new))
}
