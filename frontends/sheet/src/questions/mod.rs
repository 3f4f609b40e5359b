//! Picks the formulas that deserve a question. `rules/sheets.dl` answers them.

mod conversions;
mod double;
mod namesakes;
mod pattern;
mod ranges;
mod relations;
mod strays;
mod totals;

use unitlint_facts::{Code, Diagnostic, Question, Severity};
use unitlint_hints::Vocabulary;

use self::relations::{Ask, Relations};
use crate::address::{Area, Axis};
use crate::book::{Book, CellId, PerCell, Value};
use crate::layout::{Layout, beside};
use crate::measure::Measures;
use crate::output::Output;

/// The cells that may be looked at for each cell of the book, so that long ranges stay cheap.
const STEPS_PER_CELL: usize = 16;
const FREE_STEPS: usize = 1 << 20;

/// A finding, unless the rules clear it.
struct Suspicion {
    code: Code,
    message: String,
    label: Option<String>,
    help: Option<String>,
    /// What to say at each cell that the rules name.
    witness: &'static str,
    asks: Vec<Ask>,
}

struct Inspector<'a> {
    book: &'a Book,
    layout: &'a Layout,
    measures: &'a Measures<'a>,
    output: &'a Output<'a>,
    vocabulary: &'a Vocabulary,
    subtotals: double::Subtotals,
    namesakes: namesakes::Namesakes,
    steps_left: std::cell::Cell<usize>,
}

/// With `all_rows`, the relations describe every cell, and not only those that the questions reach.
pub fn ask(output: &mut Output, measures: &Measures, vocabulary: &Vocabulary, all_rows: bool) {
    let (book, layout) = (output.book, output.layout);
    let inspector = Inspector {
        book,
        layout,
        measures,
        output,
        vocabulary,
        subtotals: double::Subtotals::new(book, layout),
        namesakes: namesakes::Namesakes::new(book, layout),
        steps_left: (FREE_STEPS + STEPS_PER_CELL * book.cells.len()).into(),
    };
    let mut relations = Relations::new(output);
    let mut questions = Vec::new();
    for (cells, suspicion) in inspector.suspicions() {
        let Suspicion { code, message, label, help, witness, asks } = suspicion;
        let location = output.finding_place(cells[0], "");
        let related = output.repeats(&cells);
        let diagnostic = Diagnostic {
            label,
            help,
            related,
            ..Diagnostic::new(code, Severity::Warning, location, message)
        };
        let witness = Some(witness.to_owned()).filter(|it| !it.is_empty());
        questions.push(Question { id: relations.pose(cells[0], asks), diagnostic, witness });
    }
    if all_rows {
        relations.describe_all();
    }
    let is_cut_short = inspector.steps_left.get() == 0;
    let (rows, names) = relations.finish();
    (output.facts.relations, output.facts.names, output.facts.questions) = (rows, names, questions);
    if is_cut_short {
        let message = "some totals were not checked, because too many long ranges overlap";
        let location = unitlint_facts::Location::of_file(&output.facts.sources[0].path);
        output.facts.diagnostics.push(Diagnostic::new(
            Code::UNDECIDED,
            Severity::Note,
            location,
            message,
        ));
    }
}

impl Inspector<'_> {
    /// Each with its cell, and then the cells that were filled from it.
    fn suspicions(&self) -> Vec<(Vec<CellId>, Suspicion)> {
        let book = self.book;
        let mut found: Vec<(Vec<CellId>, Suspicion)> = Vec::new();
        let mut numbers = PerCell::new(book, None::<u32>);
        let mut copies = rustc_hash::FxHashMap::default();
        let is_open = |&id: &CellId| {
            book[id].formula.is_some() && self.layout.is_data(id) && !self.output.is_ignored(id)
        };
        for id in book.ids().filter(is_open) {
            let Some(suspicion) = self.suspicion(id) else { continue };
            let earlier = Axis::BOTH
                .into_iter()
                .flat_map(|axis| (1..=4).filter_map(move |by| beside(book, id, axis, -by)));
            let mut twins = earlier.filter(|&it| book[it].formula == book[id].formula);
            let number = twins.find_map(|it| {
                numbers[it].filter(|&at| found[at as usize].1.code == suspicion.code)
            });
            // Sheets that were copied from one another share their faults.
            let look = (
                book[id].spot,
                self.output.printer(id).map(|it| it.whole()),
                suspicion.message.clone(),
            );
            let number = number.or_else(|| copies.get(&look).copied());
            copies.entry(look).or_insert(number.unwrap_or(found.len() as u32));
            numbers[id] = number.or(Some(found.len() as u32));
            match number {
                Some(at) => found[at as usize].0.push(id),
                None => found.push((vec![id], suspicion)),
            }
        }
        found
    }

    fn suspicion(&self, id: CellId) -> Option<Suspicion> {
        let stray = || {
            self.misplaced_total(id)
                .or_else(|| self.crooked_sum(id))
                .or_else(|| self.unanchored(id))
        };
        self.explicit(id).or_else(|| self.odd_one_out(id)).or_else(stray)
    }

    /// A suspicion that needs no neighbour to compare with.
    fn explicit(&self, id: CellId) -> Option<Suspicion> {
        self.double_count(id).or_else(|| self.total(id)).or_else(|| self.wrong_namesake(id))
    }

    /// The cells of an area, unless the budget is spent.
    fn cells(&self, area: Area) -> Option<Vec<CellId>> {
        let count: usize = self.book.strips(area).map(|it| it.1.len()).sum();
        self.spend(count)?;
        Some(self.book.cells_in(area).collect())
    }

    fn spend(&self, steps: usize) -> Option<()> {
        self.steps_left.set(self.steps_left.get().saturating_sub(steps));
        (self.steps_left.get() > 0).then_some(())
    }

    /// Whether leaving a cell out of a sum, or taking it in, could change the sum.
    fn counts(&self, id: CellId) -> bool {
        let cell = &self.book[id];
        self.layout.is_data(id)
            && (cell.formula.is_some()
                || matches!(cell.value, Value::Number(number) if number != 0.0))
    }

    /// The areas that a sum adds, if each is on one sheet.
    fn added(&self, id: CellId) -> Option<Vec<Area>> {
        added(self.book, id)
    }
}

fn added(book: &Book, id: CellId) -> Option<Vec<Area>> {
    let formula = book.formula(id)?;
    formula.sum.as_ref()?.added.iter().map(|&it| book.target(id, &formula.references[it])).collect()
}

/// "D3 adds May Apple (B3) to June Orange (C4)", for a sum of single cells.
pub fn mixture(output: &Output, id: CellId) -> Option<String> {
    let book = output.book;
    let cell = |area: Area| book.at(area.sheet, area.first).filter(|_| area.is_cell());
    let cells: Vec<_> = added(book, id)?.into_iter().map(cell).collect::<Option<_>>()?;
    let first = *cells.first()?;
    let is_apart = |it: &&CellId| {
        Axis::BOTH.iter().all(|&axis| book[**it].spot.along(axis) != book[first].spot.along(axis))
    };
    let other = *cells.iter().find(is_apart).or(cells.get(1))?;
    Some(format!(
        "{} adds {} to {}",
        book[id].spot,
        output.describe(first, id),
        output.describe(other, id)
    ))
}

/// Reports findings that need no answer. They go through the rules all the same, so that a cell
/// that has another finding does not get two.
pub fn assert(output: &mut Output, findings: Vec<(CellId, Diagnostic)>) {
    let mut rows = Vec::new();
    for (cell, diagnostic) in findings {
        let id =
            output.sheet_id(output.book[cell].sheet).child(&output.book[cell].spot.to_string());
        rows.push([id.0, id.0, 0, 0]);
        output.facts.questions.push(Question { id, diagnostic, witness: None });
    }
    output.facts.relations.push(unitlint_facts::Rows { relation: "evident".into(), rows });
}
