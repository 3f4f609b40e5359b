//! Collects the facts of a workbook, and gives its cells locations.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use unitlint_facts::{Amendment, Cell, FileFacts, Id, Location, Related, Source, Span};

use crate::address::{Spot, column_name};
use crate::book::{Book, CellId};
use crate::formula::Formula;
use crate::layout::{Layout, clip};
use crate::printer::Printer;
use crate::reasons::WEIGHTS;
use crate::settings::{self, Correction};
use crate::values::{Calculator, are_close};
use crate::view::Viewer;

/// A fault that is filled further than this has the rest of its cells counted.
const MOST_REPEATS: usize = 100;
const WIDEST_CELL: usize = 22;
const LONGEST_FORMULA: usize = 400;

/// What would put a cell right.
pub enum Remedy {
    Formula(Formula),
    /// The numbers that it reads are no longer stored as text.
    CountText,
}

impl Remedy {
    pub fn formula(&self) -> Option<&Formula> {
        if let Remedy::Formula(formula) = self { Some(formula) } else { None }
    }
}

pub struct Output<'a> {
    pub book: &'a Book,
    pub layout: &'a Layout,
    pub facts: FileFacts,
    pub values: Calculator<'a>,
    path: Arc<str>,
    corrections: &'a [Correction],
    viewer: Viewer<'a>,
}

impl<'a> Output<'a> {
    pub fn new(
        path: &str,
        book: &'a Book,
        layout: &'a Layout,
        corrections: &'a [Correction],
    ) -> Self {
        let (sources, weights) = (vec![Source::new(path, "")], Some(WEIGHTS.into()));
        let facts = FileFacts { sources, weights, ..FileFacts::default() };
        Output {
            book,
            layout,
            facts,
            values: Calculator::new(book),
            path: path.into(),
            corrections,
            viewer: Viewer::new(book, layout),
        }
    }

    pub fn is_ignored(&self, id: CellId) -> bool {
        settings::is_ignored(self.corrections, self.book, id)
    }

    pub fn sheet_id(&self, sheet: u32) -> Id {
        Id::of_text(&self.path).child(&self.book.sheets[sheet as usize].name)
    }

    pub fn printer(&self, cell: CellId) -> Option<Printer<'a>> {
        Some(Printer { book: self.book, formula: self.book.formula(cell)?, cell })
    }

    /// "May Apple (B3)", as the formula in `from` would name it.
    pub fn describe(&self, id: CellId, from: CellId) -> String {
        self.layout.describe(self.book, id, self.book[from].sheet)
    }

    /// `words` are what the solver quotes for the place.
    pub fn place(&self, id: CellId, words: &str) -> Location {
        self.locate(self.cell(id), words)
    }

    /// A place with the formula and the excerpt that a finding shows.
    pub fn finding_place(&self, id: CellId, words: &str) -> Location {
        self.remedied_place(id, words, None)
    }

    pub fn remedied_place(&self, id: CellId, words: &str, remedy: Option<&Remedy>) -> Location {
        let formula = self.printer(id).map(|it| clip(&it.whole(), LONGEST_FORMULA));
        let view =
            Some(Box::new(self.viewer.view(id, remedy.and_then(Remedy::formula), &self.values)));
        let amendment = remedy.map(|it| Box::new(self.amendment(id, it)));
        let excerpt = self.excerpt(id);
        self.locate(Cell { formula, excerpt, view, amendment, ..self.cell(id) }, words)
    }

    pub fn value_after(&self, id: CellId, remedy: &Remedy) -> Option<f64> {
        match remedy {
            Remedy::Formula(formula) => self.values.result(formula, id),
            Remedy::CountText => self.values.with_text_counted(id),
        }
    }

    /// A calculation that does not give the saved result is not trusted to give the new one.
    fn amendment(&self, id: CellId, remedy: &Remedy) -> Amendment {
        let now = self.values.shown(id);
        let is_trusted = now.zip(self.values.current(id)).is_none_or(|(a, b)| are_close(a, b));
        let formula =
            remedy.formula().map(|formula| Printer { book: self.book, formula, cell: id }.whole());
        Amendment { formula, now, after: self.value_after(id, remedy).filter(|_| is_trusted) }
    }

    pub fn span(&mut self, location: Location) -> Span {
        self.facts.sources.push(location.source);
        Span { source: self.facts.sources.len() as u32 - 1, start: 0, end: location.range.end }
    }

    /// The cells after the first, which have the same fault.
    pub fn repeats(&self, cells: &[CellId]) -> Vec<Related> {
        let Some((&first, others)) = cells.split_first() else { return Vec::new() };
        let repeat = |&id: &CellId| {
            let name = self.book.name(self.book.area(id), self.book[first].sheet);
            Related { location: self.place(id, ""), message: format!("likewise in {name}") }
        };
        // One cell for each sheet, and then for each formula, says more than a hundred of one fill.
        let (mut sheets, mut formulas) = (FxHashSet::default(), FxHashSet::default());
        let mut is_old = |id: CellId| {
            let cell = &self.book[id];
            (!sheets.insert(cell.sheet), !formulas.insert((cell.sheet, cell.formula)))
        };
        is_old(first);
        let mut ranked = Vec::from_iter(others.iter().map(|&id| (is_old(id), id)));
        ranked.sort_unstable();
        ranked.truncate(MOST_REPEATS);
        ranked.sort_unstable_by_key(|it| it.1);
        let mut related = Vec::from_iter(ranked.iter().map(|it| repeat(&it.1)));
        if let Some(last) = related.last_mut().filter(|_| others.len() > MOST_REPEATS) {
            last.message += &format!(", and in {} more cells", others.len() - MOST_REPEATS);
        }
        related
    }

    fn locate(&self, cell: Cell, words: &str) -> Location {
        Location {
            source: Source::of_cell(self.path.clone(), words, cell),
            range: 0..words.len() as u32,
        }
    }

    fn cell(&self, id: CellId) -> Cell {
        let crate::book::Cell { sheet, spot, .. } = self.book[id];
        let (name, order) = (spot.to_string(), [sheet, spot.row, spot.column]);
        Cell {
            sheet: self.book.sheets[sheet as usize].name.clone(),
            name,
            order,
            formula: None,
            excerpt: Vec::new(),
            view: None,
            amendment: None,
        }
    }

    /// The cell's neighbours, with the row and the column that hold its headers.
    fn excerpt(&self, id: CellId) -> Vec<Vec<String>> {
        let (book, heads) = (self.book, &self.layout.heads[id]);
        let (sheet, own) = (book[id].sheet, book[id].spot);
        let lines = |own: u32, before: u32, header: Option<u32>| {
            let mut lines: Vec<_> =
                header.into_iter().chain(own.saturating_sub(before)..=own + 1).collect();
            lines.sort_unstable();
            lines.dedup();
            lines
        };
        let mut rows = lines(own.row, 1, heads.column.map(|it| book[it].spot.row));
        let mut columns = lines(own.column, 2, heads.row.map(|it| book[it].spot.column));
        let at = |row, column| book.at(sheet, Spot::new(row, column));
        rows.retain(|&row| columns.iter().any(|&column| at(row, column).is_some()));
        columns.retain(|&column| rows.iter().any(|&row| at(row, column).is_some()));
        let contents = |cell: CellId| {
            let text = clip(&self.viewer.contents(cell), WIDEST_CELL);
            if cell == id { format!("[{text}]") } else { text }
        };
        let line = |&row: &u32| {
            let cells =
                columns.iter().map(|&column| at(row, column).map(contents).unwrap_or_default());
            std::iter::once((row + 1).to_string()).chain(cells).collect()
        };
        let letters =
            std::iter::once(String::new()).chain(columns.iter().map(|&it| column_name(it)));
        std::iter::once(letters.collect()).chain(rows.iter().map(line)).collect()
    }
}
