//! What calamine leaves out of an xls file: number formats, and which references leave the book.

use std::io::{Cursor, Read, Write};
use std::ops::Range;

use rustc_hash::FxHashMap;
use unitlint_facts::ReadError;

use super::limits::Extent;
use super::sheet::Looks;
use super::whole::Styles;
use super::xlsx::built_in_format;
use super::{damaged, encrypted};
use crate::address::Spot;

const START: u16 = 0x0809;
const END: u16 = 0x000a;
const SHEET: u16 = 0x0085;
const FORMAT: u16 = 0x041e;
const STYLE: u16 = 0x00e0;
const LINKED_BOOK: u16 = 0x01ae;
const LINKED_SHEETS: u16 = 0x0017;
/// Records of one cell that may hold a number: FORMULA, NUMBER and RK.
const NUMBER_CELLS: [u16; 3] = [0x0006, 0x0203, 0x027e];
const NUMBER_RUN: u16 = 0x00bd;
/// Records of one cell that holds text, a truth value or an error.
const OTHER_CELLS: [u16; 4] = [0x00fd, 0x0204, 0x00d6, 0x0205];
const BIFF_8: u16 = 0x0600;
/// Marks the linked book that is this one.
const OWN_BOOK: u16 = 0x0401;

/// Reads the number formats. calamine takes a link to another workbook, or to a span of sheets,
/// for one local sheet, so in `bytes` those become links to a deleted sheet.
pub fn prepare(bytes: &mut Vec<u8>) -> Result<Styles, ReadError> {
    // calamine opens some files that this stricter reader refuses.
    let Ok(mut file) = cfb::CompoundFile::open(Cursor::new(bytes)) else {
        return Ok(Styles::default());
    };
    if file.exists("EncryptedPackage") {
        return Err(encrypted());
    }
    let Some(name) = ["Workbook", "Book"].into_iter().find(|name| file.exists(name)) else {
        return Err(ReadError::Unreadable("it is an Office file, but no workbook".into()));
    };
    let mut stream = Vec::new();
    let was_read = file.open_stream(name).and_then(|mut it| it.read_to_end(&mut stream)).is_ok();
    let extents = sheet_starts(&stream).map(|at| extent(&stream, at)).collect();
    if !was_read || word(&stream, 4) != BIFF_8 {
        return Ok(Styles { extents, ..Styles::default() });
    }
    if cut_links(&mut stream) {
        let mut target = file.open_stream(name).map_err(damaged)?;
        target.write_all(&stream).and_then(|()| target.flush()).map_err(damaged)?;
    }
    Ok(Styles { extents, ..styles(&stream) })
}

/// 0 past the end.
fn word(bytes: &[u8], at: usize) -> u16 {
    bytes.get(at..at + 2).map_or(0, |it| u16::from_le_bytes([it[0], it[1]]))
}

/// The kind and the data of each record of the substream that starts at `at`.
fn records(stream: &[u8], mut at: usize) -> impl Iterator<Item = (u16, Range<usize>)> {
    let mut depth = 0;
    std::iter::from_fn(move || {
        let (kind, data) = (word(stream, at), at + 4..at + 4 + usize::from(word(stream, at + 2)));
        depth += i32::from(kind == START) - i32::from(kind == END);
        at = data.end;
        (depth > 0 && data.end <= stream.len()).then_some((kind, data))
    })
}

fn cut_links(stream: &mut [u8]) -> bool {
    let of_kind = |wanted| records(stream, 0).filter(move |it| it.0 == wanted).map(|it| it.1);
    let is_own: Vec<_> =
        of_kind(LINKED_BOOK).map(|it| word(stream, it.start + 2) == OWN_BOOK).collect();
    let links =
        of_kind(LINKED_SHEETS).flat_map(|it| (it.start + 2..it.end.saturating_sub(5)).step_by(6));
    let is_misread = |&at: &usize| {
        is_own.get(usize::from(word(stream, at))) == Some(&false)
            || word(stream, at + 2) != word(stream, at + 4)
    };
    let misread: Vec<_> = links.filter(is_misread).collect();
    misread.iter().for_each(|&at| stream[at + 2..at + 6].fill(0xff));
    !misread.is_empty()
}

fn styles(stream: &[u8]) -> Styles {
    let mut styles = Styles { formats: vec![String::new()], ..Styles::default() };
    let mut custom = FxHashMap::default();
    for (kind, data) in records(stream, 0) {
        let data = &stream[data];
        match kind {
            FORMAT => _ = custom.insert(word(data, 0), format_text(data)),
            STYLE => {
                let id = word(data, 2);
                let own = custom.get(&id);
                styles.formats.push(own.map_or(built_in_format(id.into()), |it| it).into());
            }
            _ => {}
        }
    }
    styles.sheets =
        sheet_starts(stream).map(|at| looks(stream, at, styles.formats.len())).collect();
    styles
}

fn sheet_starts(stream: &[u8]) -> impl Iterator<Item = usize> {
    let sheets = records(stream, 0).filter(|it| it.0 == SHEET).map(|it| &stream[it.1]);
    sheets.map(|data| usize::from(word(data, 0)) | usize::from(word(data, 2)) << 16)
}

fn extent(stream: &[u8], start: usize) -> Extent {
    let mut extent = Extent::default();
    for (kind, data) in records(stream, start) {
        let data = &stream[data];
        let column = match kind {
            NUMBER_RUN => word(data, data.len().saturating_sub(2)),
            _ if NUMBER_CELLS.contains(&kind) || OTHER_CELLS.contains(&kind) => word(data, 2),
            _ => continue,
        };
        extent.cover(Spot::new(word(data, 0).into(), column.into()));
    }
    extent
}

fn format_text(data: &[u8]) -> String {
    let (is_wide, text) =
        (data.get(4).is_some_and(|flags| flags & 1 == 1), data.get(5..).unwrap_or_default());
    match is_wide {
        true => String::from_utf16_lossy(
            &text.chunks_exact(2).map(|it| word(it, 0)).collect::<Vec<_>>(),
        ),
        false => text.iter().copied().map(char::from).collect(),
    }
}

fn looks(stream: &[u8], start: usize, format_count: usize) -> Looks {
    let mut formats = Vec::new();
    for (kind, data) in records(stream, start) {
        let data = &stream[data];
        let count = if kind == NUMBER_RUN {
            data.len().saturating_sub(6) / 6
        } else {
            usize::from(NUMBER_CELLS.contains(&kind))
        };
        formats.extend((0..count).map(|at| {
            let spot = Spot::new(word(data, 0).into(), u32::from(word(data, 2)) + at as u32);
            (spot, u32::from(word(data, 4 + 6 * at)) + 1)
        }));
    }
    formats.retain(|it| (it.1 as usize) < format_count);
    formats.sort_unstable();
    Looks { formats, merged: Vec::new() }
}
