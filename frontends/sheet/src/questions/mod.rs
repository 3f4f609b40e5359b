//! Picks the formulas that deserve a question. `rules/sheets.dl` answers them.

mod conversions;
mod damage;
mod departure;
mod double;
mod footing;
mod namesakes;
mod omissions;
mod pattern;
mod periods;
mod ranges;
mod readers;
mod relations;
mod strays;
mod suspicion;
mod totals;
mod voids;

use std::cell::OnceCell;

use unitlint_facts::{Code, Diagnostic, Question, Severity};
use unitlint_hints::Vocabulary;

use self::relations::{Ask, Relations};
use self::suspicion::{Groups, Suspicion};
use crate::address::{Area, Axis};
use crate::book::{Book, CellId, PerCell, Value};
use crate::codes::BROKEN_REFERENCE;
use crate::layout::{Layout, Role};
use crate::measure::Measures;
use crate::output::Output;
use crate::reasons::CROWDED;
use crate::values::are_close;

/// The cells that may be looked at for each cell of the book, so that long ranges stay cheap.
const STEPS_PER_CELL: usize = 16;
const FREE_STEPS: usize = 1 << 20;
/// A correction by less than this share of a value is seldom worth an auditor's time.
const SLIGHT: f64 = 0.005;

struct Inspector<'a> {
    book: &'a Book,
    layout: &'a Layout,
    measures: &'a Measures<'a>,
    output: &'a Output<'a>,
    vocabulary: &'a Vocabulary,
    damage: damage::Damage,
    subtotals: double::Subtotals,
    namesakes: namesakes::Namesakes,
    read_cells: OnceCell<PerCell<bool>>,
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
        damage: damage::Damage::new(book),
        subtotals: double::Subtotals::new(book, layout),
        namesakes: namesakes::Namesakes::new(book, layout),
        read_cells: OnceCell::new(),
        steps_left: (FREE_STEPS + STEPS_PER_CELL * book.cells.len()).into(),
    };
    let mut relations = Relations::new(output);
    let mut questions = Vec::new();
    for (cells, suspicion) in inspector.suspicions() {
        let Suspicion { code, message, label, help, witness, asks, reasons, remedy, .. } =
            suspicion;
        let location = output.remedied_place(cells[0], "", remedy.as_ref());
        let id = relations.pose(cells[0], &code, asks);
        let related = output.repeats(&cells);
        let diagnostic = Diagnostic {
            label,
            help,
            related,
            reasons: reasons.for_judge(),
            ..Diagnostic::new(code, Severity::Warning, location, message)
        };
        let witness = Some(witness.to_owned()).filter(|it| !it.is_empty());
        questions.push(Question { id, diagnostic, witness });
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
    /// Each with its cell, and then the other cells that have the same fault.
    fn suspicions(&self) -> Vec<(Vec<CellId>, Suspicion)> {
        let (book, mut groups) = (self.book, Groups::default());
        for id in book.ids().filter(|&id| !self.output.is_ignored(id)) {
            for suspicion in self.suspicions_of(id).into_iter().flatten() {
                groups.add(book, id, self.with_effect(id, suspicion));
            }
        }
        groups.finish(book)
    }

    /// What the cell's neighbours say against it, and what its own formula and headers do.
    fn suspicions_of(&self, id: CellId) -> [Option<Suspicion>; 2] {
        let broken = self.broken(id);
        if broken.is_some() || !self.layout.is_data(id) {
            let in_series = || self.is_in_pattern(id).then(|| self.odd_one_out(id))?;
            return [broken.or_else(in_series), None];
        }
        let stray = || {
            self.misplaced_total(id)
                .or_else(|| self.crooked_sum(id))
                .or_else(|| self.unanchored(id))
                .or_else(|| self.void_operand(id))
        };
        let own = match self.book.typed(id) {
            Some(_) => self.unfooted(id),
            None => self.number_as_text(id).or_else(|| self.explicit(id)).or_else(stray),
        };
        match (self.odd_one_out(id), own) {
            (Some(mut odd), Some(mut own)) => {
                let [a, b] = [&odd, &own].map(|it| self.value_after(id, it));
                let agree = odd.code == own.code || a.zip(b).is_none_or(|(a, b)| are_close(a, b));
                odd.reasons.note("two-checks-agree", agree);
                own.reasons.note("two-checks-agree", agree);
                // Of two findings on a cell, the first is shown.
                if odd.code == own.code { [Some(odd), None] } else { [Some(own), Some(odd)] }
            }
            (odd, own) => [odd, own],
        }
    }

    /// A suspicion that needs no neighbour to compare with.
    fn explicit(&self, id: CellId) -> Option<Suspicion> {
        self.double_count(id)
            .or_else(|| self.summed_average(id))
            .or_else(|| self.short_period(id))
            .or_else(|| self.total(id))
            .or_else(|| self.plug(id))
            .or_else(|| self.wrong_namesake(id))
    }

    fn value_after(&self, id: CellId, suspicion: &Suspicion) -> Option<f64> {
        self.output.value_after(id, suspicion.remedy.as_ref()?)
    }

    fn with_effect(&self, id: CellId, mut suspicion: Suspicion) -> Suspicion {
        if suspicion.code != BROKEN_REFERENCE {
            let sheet = &self.book.sheets[self.book[id].sheet as usize];
            suspicion.reasons.note("crowded-sheet", sheet.cells.len() > CROWDED);
            suspicion.reasons.note("nothing-reads-it", !self.is_read(id));
        }
        let after = self.value_after(id, &suspicion);
        if let Some((after, now)) = after.zip(after.and_then(|_| self.output.values.current(id))) {
            let reason = if now == 0.0 { "no-figures-yet" } else { "same-value" };
            suspicion.reasons.note(reason, are_close(now, after));
            let is_slight = (after - now).abs() < SLIGHT * now.abs() && !are_close(now, after);
            suspicion.reasons.note("slight-effect", is_slight && self.layout.is_data(id));
        }
        suspicion
    }

    /// Whether some formula reads a cell.
    fn is_read(&self, id: CellId) -> bool {
        self.read_cells.get_or_init(|| readers::read_cells(self.book))[id]
    }

    fn is_number(&self, id: CellId) -> bool {
        matches!(self.layout.roles[id], Role::Data | Role::Period)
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

    /// Whether a cell shows a number other than 0.
    fn is_figure(&self, id: CellId) -> bool {
        self.output.values.shown(id).is_some_and(|it| it != 0.0)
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
    let cells: Vec<_> =
        added(book, id)?.into_iter().map(|it| book.single(it)).collect::<Option<_>>()?;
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
