//! Picks the parts of a workbook that are drawn around a finding.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use unitlint_facts::{Block, Shown, Tile, View};

use crate::address::{Area, Spot};
use crate::book::{Book, CellId};
use crate::formula::Formula;
use crate::layout::{Layout, clip, figure, shown};
use crate::printer::Printer;
use crate::values::Calculator;

/// The rows and the columns of a tile.
const SIDE: u32 = 8;
const MOST_SHEETS: usize = 3;
const MOST_TILES_DOWN: usize = 6;
const MOST_TILES_ACROSS: usize = 4;
const MOST_OPERANDS: usize = 64;
const WIDEST_CELL: usize = 40;

pub struct Viewer<'a> {
    book: &'a Book,
    layout: &'a Layout,
    /// By sheet and first spot. A view is made for each possible finding, so they share the work.
    tiles: RefCell<FxHashMap<(u32, Spot), Arc<Tile>>>,
}

impl<'a> Viewer<'a> {
    pub fn new(book: &'a Book, layout: &'a Layout) -> Self {
        Viewer { book, layout, tiles: RefCell::default() }
    }

    /// A number's formula if it has one, and otherwise the value.
    pub fn contents(&self, cell: CellId) -> String {
        match self.book.formula(cell).filter(|_| self.layout.is_data(cell)) {
            Some(formula) => Printer { book: self.book, formula, cell }.whole(),
            None => shown(&self.book[cell].value),
        }
    }

    pub fn view(&self, id: CellId, correction: Option<&Formula>, values: &Calculator) -> View {
        let book = self.book;
        let [operands, meant] = [book.formula(id), correction].map(|formula| {
            let references = formula.into_iter().flat_map(|it| &it.references);
            Vec::from_iter(references.flat_map(|it| it.areas(book[id].spot)).take(MOST_OPERANDS))
        });
        let ends = operands.iter().chain(&meant).flat_map(|&area| self.ends(area));
        let anchors = [id].into_iter().chain(ends).flat_map(|it| self.with_headers(it));
        let tiles = self.tiles_around(&anchors.collect::<Vec<_>>(), values);
        let block =
            |it: &Area| Block { first: place(it.sheet, it.first), last: place(it.sheet, it.last) };
        let [operands, meant] = [operands, meant].map(|it| Vec::from_iter(it.iter().map(block)));
        let drawn = tiles
            .iter()
            .flat_map(|tile| tile.cells.iter().map(|it| [tile.sheet, it.row, it.column]));
        let read = drawn.filter(|&it| operands.iter().any(|block| block.contains(it)));
        let read = read.filter_map(|[sheet, row, column]| book.at(sheet, Spot::new(row, column)));
        let headers = read.chain([id]).flat_map(|it| self.with_headers(it).skip(1));
        let headers = BTreeSet::from_iter(headers.map(|it| place(book[it].sheet, book[it].spot)));
        View { headers: headers.into_iter().collect(), operands, meant, tiles }
    }

    /// The cell, then the labels that name it or give its unit.
    fn with_headers(&self, id: CellId) -> impl Iterator<Item = CellId> + use<> {
        let heads = self.layout.heads[id];
        let units = [heads.row_unit, heads.column_unit, heads.corner].into_iter().flatten();
        [id].into_iter().chain(self.layout.headers(id)).chain(units)
    }

    /// The first and the last cell in an area that are not empty.
    fn ends(&self, area: Area) -> impl Iterator<Item = CellId> + use<> {
        let book = self.book;
        let last = book.strips(area).last();
        let last = last.map(|(column, places)| book.column(area.sheet, column)[places.end - 1].1);
        book.cells_in(area).next().into_iter().chain(last)
    }

    /// Where there is no room for all of `anchors`, the first ones are drawn.
    fn tiles_around(&self, anchors: &[CellId], values: &Calculator) -> Vec<Arc<Tile>> {
        let cells = || anchors.iter().map(|&id| &self.book[id]);
        let mut tiles = Vec::new();
        for sheet in first_distinct(cells().map(|it| it.sheet), MOST_SHEETS) {
            let spots = || cells().filter(|it| it.sheet == sheet).map(|it| it.spot);
            let rows = bands(spots().map(|it| it.row).collect(), MOST_TILES_DOWN);
            for column in bands(spots().map(|it| it.column).collect(), MOST_TILES_ACROSS) {
                tiles.extend(
                    rows.iter().map(|&row| self.tile(sheet, Spot::new(row, column), values)),
                );
            }
        }
        tiles
    }

    fn tile(&self, sheet: u32, first: Spot, values: &Calculator) -> Arc<Tile> {
        let (rows, columns) = (first.row..first.row + SIDE, first.column..first.column + SIDE);
        let area = Area { sheet, first, last: Spot::new(rows.end - 1, columns.end - 1) };
        let show = |id: CellId| {
            let Spot { row, column } = self.book[id].spot;
            let text = clip(&self.contents(id), WIDEST_CELL).into();
            let is_data = self.layout.is_data(id);
            let result = || match values.shown(id) {
                Some(number) => figure(number),
                None if self.book.has_results => shown(&self.book[id].value),
                None => String::new(),
            };
            let result = self.book.formula(id).filter(|_| is_data).map(|_| result().into());
            Shown { row, column, text, result, is_data }
        };
        let draw = || {
            let sheet_name = self.book.sheets[sheet as usize].name.clone();
            let cells = self.book.cells_in(area).map(show).collect();
            Arc::new(Tile { sheet, sheet_name, rows, columns, cells })
        };
        self.tiles.borrow_mut().entry((sheet, first)).or_insert_with(draw).clone()
    }
}

fn place(sheet: u32, spot: Spot) -> [u32; 3] {
    [sheet, spot.row, spot.column]
}

/// The first row or column of each tile that holds one of `lines`, or else a neighbour of one.
fn bands(lines: Vec<u32>, most: usize) -> Vec<u32> {
    let neighbours = lines.iter().flat_map(|line| [line.saturating_sub(1), line + 1]);
    first_distinct(lines.iter().copied().chain(neighbours).map(|line| line / SIDE * SIDE), most)
}

fn first_distinct(numbers: impl Iterator<Item = u32>, most: usize) -> Vec<u32> {
    let mut seen = BTreeSet::new();
    numbers.filter(|&number| seen.insert(number)).take(most).collect()
}
