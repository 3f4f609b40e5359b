//! Reads xls files from Excel 97 on.
//!
//! calamine holds each sheet as a full rectangle, writes a shared formula out for every cell, and
//! takes links to other workbooks for local sheets. It is left the older files.

mod globals;
mod records;
mod tokens;

use std::io::{Cursor, Read};

use rustc_hash::FxHashMap;
use unitlint_facts::ReadError;

use self::globals::Globals;
use self::records::{Record, START, records};
use super::limits::{self, CellCount, Extent};
use super::sheet::{Looks, SheetBuilder, text_value};
use super::{damaged, encrypted, whole};
use crate::address::{Area, Spot};
use crate::book::{Book, Value};
use crate::formula::{Formula, Scope};

const EXCEL_97: u16 = 0x0600;
const PASSWORD: u16 = 0x002f;
const FORMULA: u16 = 0x0006;
const NUMBER: u16 = 0x0203;
const PACKED_NUMBER: u16 = 0x027e;
const NUMBER_RUN: u16 = 0x00bd;
const SHARED_TEXT: u16 = 0x00fd;
const TEXT: u16 = 0x0204;
const RICH_TEXT: u16 = 0x00d6;
const TRUTH_OR_ERROR: u16 = 0x0205;
const CELLS: [u16; 8] =
    [FORMULA, NUMBER, PACKED_NUMBER, NUMBER_RUN, SHARED_TEXT, TEXT, RICH_TEXT, TRUTH_OR_ERROR];
/// These follow the record of a formula, and belong to it.
const RESULT_TEXT: u16 = 0x0207;
const SHARED_FORMULA: u16 = 0x04bc;
const ARRAY_FORMULA: u16 = 0x0221;
const DATA_TABLE: u16 = 0x0236;
const MERGED: u16 = 0x00e5;
const COMMENT: u16 = 0x001c;

pub fn read(bytes: Vec<u8>) -> Result<Book, ReadError> {
    // calamine opens some files that this stricter reader refuses.
    let Some(stream) = stream(&bytes)? else { return whole::read_old_xls(bytes) };
    if records(&stream, 0).any(|it| it.kind == PASSWORD) {
        return Err(encrypted());
    }
    if records(&stream, 0).next().is_none_or(|mut it| it.kind != START || it.word() != EXCEL_97) {
        let starts = Globals::read(&stream).starts.into_iter().flatten();
        limits::check_extents(&starts.map(|at| extent(&stream, at)).collect::<Vec<_>>())?;
        return whole::read_old_xls(bytes);
    }
    let mut globals = Globals::read(&stream);
    if globals.starts.is_empty() {
        return Err(damaged("it lists no sheet"));
    }
    let scope = Scope::new(&globals.links.sheets, std::mem::take(&mut globals.names), Vec::new());
    let styles = std::mem::take(&mut globals.styles);
    let mut book = Book { styles, names: scope.places(), ..Book::default() };
    let mut count = CellCount::default();
    for (number, (name, start)) in (0..).zip(globals.links.sheets.iter().zip(&globals.starts)) {
        let (looks, shared, last) = Default::default();
        let builder = SheetBuilder::new(&scope, number);
        let mut sheet =
            Sheet { number, globals: &globals, builder, looks, shared, last, count: &mut count };
        let all = start.iter().flat_map(|&at| records(&stream, at));
        if all.map(|it| sheet.record(it)).count() == 0 && start.is_some() {
            book.lost_sheets.push((name.clone(), "it is not where the file says".into()));
        }
        sheet.count.check()?;
        sheet.builder.finish(name, sheet.looks, &mut book);
    }
    Ok(book)
}

fn stream(bytes: &[u8]) -> Result<Option<Vec<u8>>, ReadError> {
    let Ok(mut file) = cfb::CompoundFile::open(Cursor::new(bytes)) else { return Ok(None) };
    if file.exists("EncryptedPackage") {
        return Err(encrypted());
    }
    let Some(name) = ["Workbook", "Book"].into_iter().find(|name| file.exists(name)) else {
        return Err(ReadError::Unreadable("it is an Office file, but no workbook".into()));
    };
    let mut stream = Vec::new();
    Ok(file.open_stream(name).and_then(|mut it| it.read_to_end(&mut stream)).ok().map(|_| stream))
}

fn spot(record: &mut Record) -> Spot {
    Spot::new(record.word().into(), record.word().into())
}

fn extent(stream: &[u8], start: usize) -> Extent {
    let mut extent = Extent::default();
    for mut record in records(stream, start).filter(|it| CELLS.contains(&it.kind)) {
        let first = spot(&mut record);
        let more = if record.kind == NUMBER_RUN { record.left() as u32 / 6 } else { 0 };
        extent.cover(Spot::new(first.row, first.column + more));
    }
    extent
}

struct Sheet<'a> {
    number: u32,
    globals: &'a Globals,
    builder: SheetBuilder<'a>,
    looks: Looks,
    /// Each shared formula, by the cell that its users name.
    shared: FxHashMap<Spot, u32>,
    /// The cell of the last formula, and the one whose formula it shares.
    last: (Spot, Spot),
    count: &'a mut CellCount,
}

impl Sheet<'_> {
    fn record(&mut self, mut record: Record) {
        match record.kind {
            kind if CELLS.contains(&kind) => self.cells(record),
            RESULT_TEXT => self.builder.push(self.last.0, Some(text_value(&record.text())), None),
            SHARED_FORMULA => {
                let size = record.skip(8).word();
                let formula = self.parse(record.take(size.into()), Some(self.last.0));
                self.shared.insert(self.last.1, formula);
                self.builder.push(self.last.0, None, Some(formula));
            }
            ARRAY_FORMULA | DATA_TABLE => {
                let [top, bottom] = [record.word(), record.word()].map(u32::from);
                let [left, right] = record.bytes().map(u32::from);
                let (first, last) = (Spot::new(top, left), Spot::new(bottom, right));
                self.looks.arrays.push(Area::between(self.number, first, last));
                if record.kind == ARRAY_FORMULA {
                    let size = record.skip(6).word();
                    let formula = self.parse(record.take(size.into()), None);
                    self.builder.push(self.last.0, None, Some(formula));
                }
            }
            MERGED => {
                for _ in 0..usize::from(record.word()).min(record.left() / 8) {
                    let [top, bottom, left, right] = std::array::from_fn(|_| record.word().into());
                    let (first, last) = (Spot::new(top, left), Spot::new(bottom, right));
                    self.looks.merged.push(Area::between(self.number, first, last));
                }
            }
            COMMENT => self.looks.comments.push(spot(&mut record)),
            _ => {}
        }
    }

    fn cells(&mut self, mut record: Record) {
        let first = spot(&mut record);
        let count = if record.kind == NUMBER_RUN { record.left() as u32 / 6 } else { 1 };
        for spot in (0..count).map(|by| Spot::new(first.row, first.column + by)) {
            if !self.count.admit() {
                return;
            }
            self.looks.styles.push((spot, u32::from(record.word()) + 1));
            let value = match record.kind {
                FORMULA => return self.formula(spot, record),
                NUMBER => Some(Value::Number(record.float())),
                PACKED_NUMBER | NUMBER_RUN => Some(Value::Number(record.packed_number())),
                SHARED_TEXT => {
                    self.globals.texts.get(record.long() as usize).map(|it| text_value(it))
                }
                TRUTH_OR_ERROR => Some(truth_or_error(record.byte(), record.byte() != 0)),
                _ => Some(text_value(&record.text())),
            };
            self.builder.push(spot, value, None);
        }
    }

    fn formula(&mut self, own: Spot, mut record: Record) {
        let value = match record.bytes::<8>() {
            [0, .., 0xff, 0xff] => Value::Unknown,
            [3, .., 0xff, 0xff] => Value::Blank,
            [kind, _, code, .., 0xff, 0xff] => truth_or_error(code, kind == 2),
            number => Value::Number(f64::from_le_bytes(number)),
        };
        let size = record.skip(6).word();
        let mut tokens = record.take(size.into());
        self.last = (own, own);
        let formula = match tokens.clone().byte() {
            // The cell shares a formula, or is part of an array or a data table.
            1 | 2 => {
                self.last.1 = spot(tokens.skip(1));
                self.shared.get(&self.last.1).copied()
            }
            _ => Some(self.parse(tokens, None)),
        };
        self.builder.push(own, Some(value), formula);
    }

    fn parse(&mut self, tokens: Record, origin: Option<Spot>) -> u32 {
        match self.globals.links.formula(tokens, origin) {
            Some(text) => self.builder.parse(&text, self.last.0),
            None => self.builder.intern(Formula::undecoded()),
        }
    }
}

fn truth_or_error(code: u8, is_error: bool) -> Value {
    if is_error { Value::Error(tokens::error_name(code).into()) } else { Value::Truth(code != 0) }
}
