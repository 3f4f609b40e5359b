//! Writes the input relations of `rules/sheets.dl`.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use unitlint_facts::{Code, Id, Name, Rows};

use crate::address::Area;
use crate::book::CellId;
use crate::output::Output;

/// References are followed this far from a question. Each step is a round of the dataflow.
const DEEPEST: u32 = 12;
/// A range of more cells than this is two ranges, which other ranges can share.
const LARGEST_BLOCK: usize = 16;

/// What the rules are asked about the formula in a cell.
pub enum Ask {
    /// The first cell should come under a header that reads as the second does.
    BeCalled(CellId, CellId),
    /// The first cell should have the headers of the second.
    Match(CellId, CellId),
    Cover(CellId),
    Skip(CellId),
    /// It is one of the amounts that are added.
    Term(CellId),
    /// The cell's own numbers leave nothing to ask.
    Nothing,
}

/// Some neighbouring cells of a column: its sheet and number, and where they start and end in it.
type Block = (u32, u32, usize, usize);

pub struct Relations<'a> {
    output: &'a Output<'a>,
    sheet_ids: Vec<Id>,
    rows: BTreeMap<&'static str, Vec<[u64; 4]>>,
    names: FxHashMap<Id, Name>,
    /// How many more steps were taken from each cell whose references are written.
    followed: FxHashMap<CellId, u32>,
    labelled: FxHashSet<CellId>,
    blocks: FxHashSet<Block>,
}

impl<'a> Relations<'a> {
    pub fn new(output: &'a Output<'a>) -> Self {
        let sheet_ids =
            (0..output.book.sheets.len() as u32).map(|it| output.sheet_id(it)).collect();
        let (rows, names, followed, labelled, blocks) = Default::default();
        Relations { output, sheet_ids, rows, names, followed, labelled, blocks }
    }

    /// Returns the id of the question.
    pub fn pose(&mut self, cell: CellId, code: &Code, asks: Vec<Ask>) -> Id {
        let (total, question) = (self.symbol(cell, cell), self.id(cell).child(code.as_str()));
        self.name(question, format!("question on {}", self.output.book[cell].spot));
        for (number, ask) in (0..).zip(asks) {
            let (relation, row) = match ask {
                Ask::BeCalled(read, label) => {
                    ("should_be_called", [self.labels(read, cell, DEEPEST), self.caption(label)])
                }
                Ask::Match(read, meant) => {
                    ("should_match", [read, meant].map(|it| self.labels(it, cell, DEEPEST)))
                }
                Ask::Cover(part) | Ask::Skip(part) => {
                    self.follow(cell, DEEPEST);
                    (
                        if matches!(ask, Ask::Cover(_)) { "should_cover" } else { "should_skip" },
                        [total, self.symbol(part, cell)],
                    )
                }
                Ask::Term(part) => {
                    self.follow(part, DEEPEST);
                    ("term", [number, self.symbol(part, cell)])
                }
                Ask::Nothing => ("evident", [total, 0]),
            };
            self.push(relation, [question.0, row[0], row[1]]);
        }
        question
    }

    pub fn describe_all(&mut self) {
        for id in self.output.book.ids() {
            self.labels(id, id, 0);
            self.follow(id, 1);
        }
    }

    pub fn finish(self) -> (Vec<Rows>, Vec<Name>) {
        let relation = |(name, mut rows): (&str, Vec<_>)| {
            rows.sort_unstable();
            rows.dedup();
            Rows { relation: name.into(), rows }
        };
        (self.rows.into_iter().map(relation).collect(), self.names.into_values().collect())
    }

    fn push(&mut self, relation: &'static str, [a, b, c]: [u64; 3]) {
        self.rows.entry(relation).or_default().push([a, b, c, 0]);
    }

    fn id(&self, cell: CellId) -> Id {
        let cell = &self.output.book[cell];
        self.sheet_ids[cell.sheet as usize]
            .nth(u64::from(cell.spot.row) << 32 | u64::from(cell.spot.column))
    }

    fn name(&mut self, id: Id, text: String) -> u64 {
        self.names.entry(id).or_insert(Name { id, text, location: None }).id.0
    }

    fn symbol(&mut self, cell: CellId, from: CellId) -> u64 {
        let (id, output) = (self.id(cell), self.output);
        let name = || Name {
            id,
            text: output.describe(cell, from),
            location: Some(output.place(cell, "")),
        };
        self.names.entry(id).or_insert_with(name).id.0
    }

    fn caption(&mut self, label: CellId) -> u64 {
        let label = self.output.layout.label(label);
        self.name(label.id, label.caption.to_string())
    }

    /// Writes the header trees of a cell, and of those that it copies.
    fn labels(&mut self, cell: CellId, from: CellId, steps: u32) -> u64 {
        let (layout, symbol) = (self.output.layout, self.symbol(cell, from));
        if !self.labelled.insert(cell) {
            return symbol;
        }
        for header in layout.headers(cell) {
            let (header, caption) = (self.labels(header, from, 0), self.caption(header));
            self.push("header", [symbol, header, 0]);
            self.push("caption", [header, caption, 0]);
        }
        if let Some(source) = self.output.book.copied(cell).filter(|_| steps > 0) {
            let source = self.labels(source, from, steps - 1);
            self.push("copies", [symbol, source, 0]);
        }
        symbol
    }

    /// Writes what a cell adds or copies.
    fn follow(&mut self, cell: CellId, steps: u32) {
        let book = self.output.book;
        let Some(formula) = book.formula(cell) else { return };
        if self.followed.get(&cell).copied().unwrap_or(0) >= steps {
            return;
        }
        self.followed.insert(cell, steps);
        let symbol = self.symbol(cell, cell);
        if let Some(source) = book.copied(cell) {
            let row = [symbol, self.symbol(source, cell), 0];
            self.push("copies", row);
            self.follow(source, steps - 1);
        }
        let added = formula.sum.iter().flat_map(|sum| &sum.added);
        for area in added.flat_map(|&it| formula.references[it].areas(book[cell].spot)) {
            self.range(symbol, area, cell, steps - 1);
        }
    }

    /// Links a sum to blocks whose sizes are powers of two, so that running totals share them.
    fn range(&mut self, sum: u64, area: Area, from: CellId, steps: u32) {
        for (column, mut places) in self.output.book.strips(area) {
            while !places.is_empty() {
                let size = 1 << places.start.trailing_zeros().min(places.len().ilog2());
                self.link(
                    sum,
                    (area.sheet, column, places.start, places.start + size),
                    from,
                    steps,
                );
                places.start += size;
            }
        }
    }

    fn link(
        &mut self,
        whole: u64,
        block @ (sheet, column, start, end): Block,
        from: CellId,
        steps: u32,
    ) {
        let book = self.output.book;
        let cells = &book.column(sheet, column)[start..end];
        if cells.len() <= LARGEST_BLOCK {
            for &(_, cell) in cells {
                let part = self.symbol(cell, from);
                self.push("adds", [whole, part, 0]);
                self.follow(cell, steps);
            }
            return;
        }
        let (first, last) = (cells[0].1, cells[cells.len() - 1].1);
        let id = self.id(first).nth(self.id(last).0);
        self.push("adds", [whole, id.0, 0]);
        if self.blocks.insert(block) {
            self.name(id, format!("{}:{}", book[first].spot, book[last].spot));
            let middle = start.midpoint(end);
            self.link(id.0, (sheet, column, start, middle), from, steps);
            self.link(id.0, (sheet, column, middle, end), from, steps);
        }
    }
}
