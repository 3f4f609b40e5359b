//! Reads xlsb, ods and old xls files, whose values and formulas calamine hands over apart.

use std::fmt::Display;
use std::io::{Cursor, Read, Seek};

use calamine::{Data, DataRef, Dimensions, Ods, Reader, SheetType, Xls, XlsError, Xlsb, XlsbError};
use unitlint_facts::ReadError;

use super::limits::{self, CellCount, Extent};
use super::sheet::{Looks, SheetBuilder, value};
use super::{damaged, encrypted, ods};
use crate::address::{Area, Spot};
use crate::book::Book;
use crate::formula::{DefinedName, Formula, Scope, from_open_formula};
use crate::style::Style;

/// calamine puts this in the place of a formula that it cannot decode.
const UNDECODED: &str = "Unrecognised formula";

/// The styles of a workbook, and the looks of each sheet.
#[derive(Default)]
pub struct Styles {
    pub cells: Vec<Style>,
    pub sheets: Vec<Looks>,
    pub extents: Vec<Extent>,
}

pub fn read_old_xls(bytes: Vec<u8>) -> Result<Book, ReadError> {
    let mut styles = Styles::default();
    let mut workbook = Xls::new(Cursor::new(bytes)).map_err(|error| match error {
        XlsError::Password => encrypted(),
        other => damaged(other),
    })?;
    add_merged(&mut styles, &workbook.sheet_names(), |name| {
        workbook.merge_cells_by_sheet_name(name).ok()
    });
    read(&mut workbook, styles, str::to_owned, from_ranges)
}

pub fn read_xlsb(bytes: &[u8]) -> Result<Book, ReadError> {
    let mut workbook = Xlsb::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut styles = Styles::default();
    add_merged(&mut styles, &workbook.sheet_names(), |name| {
        workbook.merge_cells_by_sheet_name(name).ok()
    });
    read(&mut workbook, styles, str::to_owned, from_records)
}

pub fn read_ods(bytes: &[u8], content: &str, common_styles: &str) -> Result<Book, ReadError> {
    let styles = ods::styles(content, common_styles);
    limits::check_extents(&styles.extents)?;
    let mut workbook = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
    read(&mut workbook, styles, from_open_formula, from_ranges)
}

fn add_merged(
    styles: &mut Styles,
    names: &[String],
    mut merged: impl FnMut(&str) -> Option<Vec<Dimensions>>,
) {
    styles.sheets.resize_with(names.len(), Looks::default);
    for (sheet, (looks, name)) in (0..).zip(styles.sheets.iter_mut().zip(names)) {
        let area = |it: Dimensions| {
            Area::between(sheet, Spot::new(it.start.0, it.start.1), Spot::new(it.end.0, it.end.1))
        };
        looks.merged = merged(name).into_iter().flatten().map(area).collect();
    }
}

fn read<Bytes: Read + Seek, R: Reader<Bytes, Error: Display>>(
    workbook: &mut R,
    styles: Styles,
    translate: fn(&str) -> String,
    fill: fn(&mut R, &str, &mut Filler) -> Result<(), R::Error>,
) -> Result<Book, ReadError> {
    let defined = workbook.defined_names().iter().map(|(name, formula)| DefinedName {
        name: name.clone(),
        sheet: None,
        formula: translate(formula),
    });
    let scope = Scope::new(&workbook.sheet_names(), defined.collect(), Vec::new());
    let mut book = Book { styles: styles.cells, names: scope.places(), ..Book::default() };
    book.styles.resize(book.styles.len().max(1), Style::default());
    let mut looks = styles.sheets.into_iter();
    let mut count = CellCount::default();
    for (number, sheet) in (0..).zip(workbook.sheets_metadata().to_vec()) {
        let builder = SheetBuilder::new(&scope, number);
        let mut filler = Filler { builder, count: &mut count, translate };
        if sheet.typ == SheetType::WorkSheet
            && let Err(error) = fill(workbook, &sheet.name, &mut filler)
        {
            book.lost_sheets.push((sheet.name.clone(), error.to_string()));
        }
        filler.count.check()?;
        filler.builder.finish(&sheet.name, looks.next().unwrap_or_default(), &mut book);
    }
    Ok(book)
}

struct Filler<'a> {
    builder: SheetBuilder<'a>,
    count: &'a mut CellCount,
    translate: fn(&str) -> String,
}

impl Filler<'_> {
    fn value(&mut self, (row, column): (u32, u32), data: &DataRef) {
        if *data != DataRef::Empty && self.count.admit() {
            self.builder.push(Spot::new(row, column), value(data), None);
        }
    }

    fn formula(&mut self, (row, column): (u32, u32), text: &str) {
        if text.is_empty() || !self.count.admit() {
            return;
        }
        let (builder, spot) = (&mut self.builder, Spot::new(row, column));
        let formula = match text.starts_with(UNDECODED) {
            true => builder.intern(Formula::undecoded()),
            false => builder.parse(&(self.translate)(text), spot),
        };
        builder.push(spot, None, Some(formula));
    }
}

/// Cell by cell, since a sheet's full rectangle may not fit in memory.
fn from_records(
    workbook: &mut Xlsb<Cursor<&[u8]>>,
    sheet: &str,
    filler: &mut Filler,
) -> Result<(), XlsbError> {
    let mut reader = workbook.worksheet_cells_reader(sheet)?;
    while let Some(cell) = reader.next_cell()? {
        filler.value(cell.get_position(), cell.get_value());
    }
    drop(reader);
    if filler.count.check().is_ok() {
        for cell in workbook.worksheet_cells_reader(sheet)?.formulas()? {
            filler.formula(cell.get_position(), cell.get_value());
        }
    }
    Ok(())
}

fn from_ranges<Bytes: Read + Seek, R: Reader<Bytes>>(
    workbook: &mut R,
    sheet: &str,
    filler: &mut Filler,
) -> Result<(), R::Error> {
    let position = |start: Option<(u32, u32)>, row: usize, column: usize| {
        let (top, left) = start.unwrap_or_default();
        (top + row as u32, left + column as u32)
    };
    let values = workbook.worksheet_range(sheet)?;
    for (row, column, value) in values.used_cells() {
        let value = match value {
            Data::Int(number) => DataRef::Int(*number),
            Data::Float(number) => DataRef::Float(*number),
            Data::String(text) => DataRef::SharedString(text),
            Data::DateTime(date) => DataRef::DateTime(*date),
            Data::DateTimeIso(date) => DataRef::DateTimeIso(date.clone()),
            Data::DurationIso(span) => DataRef::DurationIso(span.clone()),
            Data::Bool(truth) => DataRef::Bool(*truth),
            Data::Error(error) => DataRef::Error(error.clone()),
            Data::Empty => DataRef::Empty,
        };
        filler.value(position(values.start(), row, column), &value);
    }
    drop(values);
    let formulas = workbook.worksheet_formula(sheet)?;
    for (row, column, text) in formulas.used_cells() {
        filler.formula(position(formulas.start(), row, column), text);
    }
    Ok(())
}
