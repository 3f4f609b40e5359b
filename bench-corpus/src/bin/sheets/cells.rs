//! The cells of an xlsx workbook, as calamine reads them.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};
use calamine::{DataType, Reader, Xlsx, XlsxFormulaMetadata, expand_shared_formula, open_workbook};

use crate::corpus::Place;

/// A row and a column, from 0.
pub type Position = (u32, u32);

pub struct Cell {
    pub sheet: String,
    pub position: Position,
    pub formula: Option<String>,
    /// The group of cells that share its formula.
    pub shared: Option<usize>,
    pub number: Option<f64>,
    pub text: Option<String>,
}

impl Cell {
    pub fn name(&self) -> String {
        expand_shared_formula("A1", (0, 0), self.position).unwrap_or_default()
    }

    pub fn place(&self, file: &str) -> Place {
        Place { file: file.into(), sheet: self.sheet.trim().into(), cell: self.name() }
    }

    /// Whether it shows a number other than 0.
    pub fn counts(&self) -> bool {
        self.number.is_some_and(|it| it != 0.0)
    }
}

pub struct Cells(BTreeMap<String, BTreeMap<Position, Cell>>);

impl Cells {
    pub fn read(path: &Path) -> Result<Cells> {
        let mut workbook: Xlsx<_> = open_workbook(path)?;
        let mut sheets = BTreeMap::<_, BTreeMap<_, _>>::new();
        for sheet in workbook.sheet_names() {
            let Ok(mut reader) = workbook.worksheet_cells_reader(&sheet) else { continue };
            let (cells, mut masters) = (sheets.entry(sheet.clone()).or_default(), BTreeMap::new());
            while let Some(cell) = reader.next_cell_with_formula_metadata()? {
                let (formula, shared) = match cell.formula {
                    Some(XlsxFormulaMetadata::Normal { formula }) => (Some(formula), None),
                    Some(XlsxFormulaMetadata::Shared { shared_index, formula, .. }) => {
                        masters.insert(shared_index, (formula.clone(), cell.pos));
                        (Some(formula), Some(shared_index))
                    }
                    Some(XlsxFormulaMetadata::SharedDerived { shared_index }) => {
                        let (formula, from) =
                            masters.get(&shared_index).context("a shared formula has no master")?;
                        (Some(expand_shared_formula(formula, *from, cell.pos)?), Some(shared_index))
                    }
                    _ if cell.value.is_empty() => continue,
                    _ => (None, None),
                };
                let number = cell.value.get_float().or(cell.value.get_int().map(|it| it as f64));
                let (sheet, text) = (sheet.clone(), cell.value.get_string().map(Into::into));
                cells.insert(
                    cell.pos,
                    Cell { sheet, position: cell.pos, formula, shared, number, text },
                );
            }
        }
        Ok(Cells(sheets))
    }

    pub fn all(&self) -> impl Iterator<Item = &Cell> {
        self.0.values().flat_map(BTreeMap::values)
    }

    /// The cell at a position on the sheet of `own`.
    pub fn at(&self, own: &Cell, position: Position) -> Option<&Cell> {
        self.0[&own.sheet].get(&position)
    }

    pub fn beside(&self, own: &Cell, (down, across): (i32, i32)) -> Option<&Cell> {
        let (row, column) = own.position;
        self.at(own, (row.checked_add_signed(down)?, column.checked_add_signed(across)?))
    }

    /// A cell, and those in line with it that were filled with its formula.
    pub fn filled<'a>(&'a self, own: &'a Cell, (down, across): (i32, i32)) -> Vec<&'a Cell> {
        let text = own.formula.as_deref().unwrap_or_default();
        let is_twin =
            |it: &&Cell| expand_shared_formula(text, own.position, it.position).ok() == it.formula;
        let run = |sign: i32| {
            (1..).map_while(move |by| {
                self.beside(own, (sign * by * down, sign * by * across)).filter(is_twin)
            })
        };
        [own].into_iter().chain(run(-1)).chain(run(1)).collect()
    }
}
