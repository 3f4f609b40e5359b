//! Reads a workbook of any format into a [`Book`].

mod limits;
mod ods;
mod package;
mod sheet;
mod whole;
mod xls;
mod xlsx;
mod xlsx_styles;

use std::panic::{AssertUnwindSafe, catch_unwind};

use unitlint_facts::ReadError;

use self::package::Package;
use crate::book::{Book, Value};

const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

/// The contents decide the format, whatever the file is called.
pub fn read(bytes: Vec<u8>) -> Result<Book, ReadError> {
    // The readers index into records whose lengths a damaged file may misstate.
    let read = catch_unwind(AssertUnwindSafe(|| match &bytes[..] {
        [b'P', b'K', ..] => read_package(&bytes),
        _ if bytes.starts_with(COMPOUND_FILE) => xls::read(bytes),
        _ => Err(ReadError::Unreadable(what_it_is(&bytes).into())),
    }));
    let mut book = read.unwrap_or_else(|_| Err(damaged("a record is cut short")))?;
    let is_result = |it: &Value| !matches!(it, Value::Unknown | Value::Blank | Value::Number(0.0));
    book.has_results = book.cells.iter().any(|it| it.formula.is_some() && is_result(&it.value));
    match &book.lost_sheets[..] {
        [(name, cause), ..] if book.cells.is_empty() => {
            Err(damaged(format!("sheet `{name}`: {cause}")))
        }
        _ => Ok(book),
    }
}

fn read_package(bytes: &[u8]) -> Result<Book, ReadError> {
    let mut package = Package::open(bytes)?;
    let mime_type = package.text("mimetype").unwrap_or_default();
    if mime_type.contains("opendocument") && !mime_type.contains("spreadsheet") {
        return Err(ReadError::Unreadable("it is an OpenDocument file, but no spreadsheet".into()));
    }
    if mime_type.contains("spreadsheet") {
        let manifest = package.text("META-INF/manifest.xml").unwrap_or_default();
        return match manifest.contains("encryption-data") {
            true => Err(encrypted()),
            false => whole::read_ods(
                bytes,
                &package.text("content.xml").unwrap_or_default(),
                &package.text("styles.xml").unwrap_or_default(),
            ),
        };
    }
    match package.main_part() {
        Some(part) if part.ends_with(".bin") => whole::read_xlsb(bytes),
        Some(part) if !part.starts_with("word/") && !part.starts_with("ppt/") => {
            xlsx::read(bytes, package, &part)
        }
        Some(_) => {
            Err(ReadError::Unreadable("it is a Word or PowerPoint file, not a workbook".into()))
        }
        None => Err(ReadError::Unreadable("it is a zip archive with no workbook in it".into())),
    }
}

fn what_it_is(bytes: &[u8]) -> &'static str {
    let start = &bytes[..bytes.len().min(512)];
    match start.strip_prefix(b"\xef\xbb\xbf").unwrap_or(start).trim_ascii_start() {
        [] => "the file is empty",
        [b'<', ..] => "it is HTML or XML text, not a workbook; open it and save it as xlsx",
        [b'%', b'P', b'D', b'F', ..] => "it is a PDF file, not a workbook",
        [9, 0 | 2 | 4, ..] if start.contains(&0) => {
            "it is older than Excel 5; open it and save it as xlsx"
        }
        text if !text.contains(&0) => "it is plain text, such as CSV, not a workbook",
        _ => "it does not start as any known kind of workbook does",
    }
}

fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::Unreadable(format!("the workbook is damaged or incomplete ({cause})"))
}

fn encrypted() -> ReadError {
    ReadError::Unreadable("the workbook is encrypted; save a copy without its password".into())
}
