//! Reads xls, xlsb and ods, which calamine hands over a whole sheet at a time.

use std::io::Cursor;

use calamine::{Data, DataRef, Dimensions, Ods, Range, Reader, SheetType, Xls, XlsError, Xlsb};
use unitlint_facts::ReadError;

use super::sheet::{Looks, SheetBuilder};
use super::{biff, damaged, encrypted, ods};
use crate::address::{Area, Spot};
use crate::book::Book;
use crate::formula::{DefinedName, Formula, Scope, from_open_formula};

/// calamine puts this in the place of a formula that it cannot decode.
const UNDECODED: &str = "Unrecognised formula";

/// The number formats of a workbook, and the looks of each sheet.
#[derive(Default)]
pub struct Styles {
    pub formats: Vec<String>,
    pub sheets: Vec<Looks>,
}

pub fn read_xls(mut bytes: Vec<u8>) -> Result<Book, ReadError> {
    let mut styles = biff::prepare(&mut bytes)?;
    let mut workbook = Xls::new(Cursor::new(bytes)).map_err(|error| match error {
        XlsError::Password => encrypted(),
        other => damaged(other),
    })?;
    add_merged(&mut styles, &workbook.sheet_names(), |name| {
        workbook.merge_cells_by_sheet_name(name).ok()
    });
    Ok(read(&mut workbook, styles, str::to_owned))
}

pub fn read_xlsb(bytes: &[u8]) -> Result<Book, ReadError> {
    let mut workbook = Xlsb::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut styles = Styles::default();
    add_merged(&mut styles, &workbook.sheet_names(), |name| {
        workbook.merge_cells_by_sheet_name(name).ok()
    });
    Ok(read(&mut workbook, styles, str::to_owned))
}

pub fn read_ods(bytes: &[u8], content: &str, common_styles: &str) -> Result<Book, ReadError> {
    let mut workbook = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
    Ok(read(&mut workbook, ods::styles(content, common_styles), from_open_formula))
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

fn read<Bytes, R>(workbook: &mut R, styles: Styles, translate: fn(&str) -> String) -> Book
where
    Bytes: std::io::Read + std::io::Seek,
    R: Reader<Bytes, Error: std::fmt::Display>,
{
    let defined = workbook.defined_names().iter().map(|(name, formula)| DefinedName {
        name: name.clone(),
        sheet: None,
        formula: translate(formula),
    });
    let scope = Scope::new(&workbook.sheet_names(), defined.collect(), Vec::new());
    let mut book = Book { formats: styles.formats, names: scope.places(), ..Book::default() };
    book.formats.resize(book.formats.len().max(1), String::new());
    let mut looks = styles.sheets.into_iter();
    for (number, sheet) in (0..).zip(workbook.sheets_metadata().to_vec()) {
        let mut builder = SheetBuilder::new(&scope, number);
        if sheet.typ == SheetType::WorkSheet {
            let values = workbook.worksheet_range(&sheet.name);
            match values.and_then(|values| Ok((values, workbook.worksheet_formula(&sheet.name)?))) {
                Ok((values, formulas)) => fill(&mut builder, &values, &formulas, translate),
                Err(error) => book.lost_sheets.push((sheet.name.clone(), error.to_string())),
            }
        }
        builder.finish(&sheet.name, looks.next().unwrap_or_default(), &mut book);
    }
    book
}

fn fill(
    builder: &mut SheetBuilder,
    values: &Range<Data>,
    formulas: &Range<String>,
    translate: fn(&str) -> String,
) {
    let spot = |start: Option<(u32, u32)>, row: usize, column: usize| {
        let (top, left) = start.unwrap_or_default();
        Spot::new(top + row as u32, left + column as u32)
    };
    for (row, column, value) in values.used_cells() {
        let value = match value {
            Data::Int(number) => DataRef::Int(*number),
            Data::Float(number) => DataRef::Float(*number),
            Data::String(text) => DataRef::SharedString(text),
            Data::DateTime(date) => DataRef::DateTime(*date),
            Data::DateTimeIso(date) => DataRef::DateTimeIso(date.clone()),
            Data::DurationIso(_) => DataRef::Float(0.0),
            _ => DataRef::Bool(false),
        };
        builder.push(spot(values.start(), row, column), &value, None);
    }
    for (row, column, text) in formulas.used_cells() {
        let spot = spot(formulas.start(), row, column);
        let formula = match text.starts_with(UNDECODED) {
            true => builder.intern(Formula::unparsed("", "its binary form cannot be decoded")),
            false => builder.parse(&translate(text), spot),
        };
        builder.push(spot, &DataRef::Empty, Some(formula));
    }
}
