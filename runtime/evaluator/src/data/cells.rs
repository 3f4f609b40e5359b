//! Splits a CSV file into cells, and finds its delimiter and its header.

use std::ops::Range;
use std::sync::Arc;

use csv_core::{ReadFieldResult, ReaderBuilder};
use smol_str::SmolStr;
use unicode_normalization::UnicodeNormalization;
use unitlint_facts::{Code, Location, Source};

use crate::fault::{Fault, Outcome};
use crate::memory::Reservation;

/// Where two fit as well, the first wins: decimal commas make any file look comma-separated.
const DELIMITERS: [u8; 4] = *b"\t;|,";
/// How many rows are searched for the header.
const LEADING_ROWS: usize = 50;

#[derive(Clone)]
pub struct Cell {
    pub text: SmolStr,
    range: Range<u32>,
    /// It starts with a quotation mark that does not end it, and may have swallowed other rows.
    is_unclosed: bool,
}

/// It ends with a cell that is not empty.
pub struct Row(pub Vec<Cell>);

impl Row {
    pub fn cell(&self, column: usize) -> Cell {
        let end = self.0.last().map_or(0, |cell| cell.range.end);
        self.0.get(column).cloned().unwrap_or(Cell {
            text: SmolStr::default(),
            range: end..end,
            is_unclosed: false,
        })
    }

    /// The column that is headed by each name. A name that is given twice takes two columns.
    pub fn columns_named(&self, names: &[&str]) -> Vec<Option<usize>> {
        let mut columns = Vec::new();
        for name in names {
            let is_it =
                |&at: &usize| is_alike(&self.0[at].text, name) && !columns.contains(&Some(at));
            columns.push((0..self.0.len()).find(is_it));
        }
        columns
    }

    fn filled(&self) -> usize {
        self.0.iter().filter(|cell| !cell.text.is_empty()).count()
    }
}

/// A name in lower case, with composed accents and with `_` for whatever separates its words. A
/// whole number loses the `.0` that a column of floats gives it.
pub fn folded(text: &str) -> String {
    let whole = text.strip_suffix(".0").filter(|it| it.parse::<i64>().is_ok());
    let text = whole.unwrap_or(text);
    let words = text.split(|c: char| c.is_whitespace() || c == '_').filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_lowercase().nfc().collect()
}

pub fn is_alike(text: &str, name: &str) -> bool {
    folded(text) == folded(name)
}

pub struct Table {
    source: Arc<Source>,
    pub delimiter: u8,
    /// The header, if there is one, and the rows below it. Never empty.
    pub rows: Vec<Row>,
    _reservation: Reservation,
}

impl Table {
    /// The header is the row that has the most of `names`, or else the first with several cells.
    pub fn read(source: Arc<Source>, names: &[&str]) -> Outcome<Table> {
        let mut table = Table {
            source,
            delimiter: b',',
            rows: Vec::new(),
            _reservation: Reservation::default(),
        };
        if table.source.text.starts_with("PK\u{3}\u{4}") || table.source.text.contains('\0') {
            return Err(table.fault_at(
                0..0,
                Code::SYNTAX_ERROR,
                "this is no text file; save it as CSV",
            ));
        }
        let data = table.without_fence()?;
        let (skipped, stated) = stated_delimiter(&table.source.text[data.clone()]);
        let data = data.start + skipped..data.end;
        let mut best = None;
        for delimiter in stated.map_or(DELIMITERS.to_vec(), |it| vec![it]) {
            table.delimiter = delimiter;
            let (rows, _) = table.split(data.clone(), LEADING_ROWS)?;
            let (score, header) = header_of(&rows, names);
            if best.is_none_or(|(most, _, _)| score > most) {
                best = Some((score, delimiter, header));
            }
        }
        let header = best.map_or(0, |(_, delimiter, header)| {
            table.delimiter = delimiter;
            header
        });
        (table.rows, table._reservation) = table.split(data, usize::MAX)?;
        table.rows.drain(..header);
        if let Some(Cell { range, .. }) =
            table.rows.iter().flat_map(|row| &row.0).find(|it| it.is_unclosed)
        {
            let message = "this quotation mark is not closed at the end of its cell";
            return Err(table.fault_at(range.start..range.start + 1, Code::SYNTAX_ERROR, message));
        }
        match table.rows.is_empty() {
            true => Err(table.fault_at(0..0, Code::SYNTAX_ERROR, "this file has no data")),
            false => Ok(table),
        }
    }

    /// The bytes between the lines of a Markdown fence, as a table is copied from a page, or all.
    fn without_fence(&self) -> Outcome<Range<usize>> {
        let text = &*self.source.text;
        let (mut fences, mut start, mut is_quoted) = (Vec::new(), 0, false);
        for line in text.split_inclusive(['\r', '\n']) {
            let bare = line.trim_matches(is_blank);
            // Elsewhere than at the top, a row of tildes underlines a title.
            let may_be_tildes = || !fences.is_empty() || text[..start].chars().all(is_blank);
            if !is_quoted && (bare.starts_with("```") || bare.starts_with("~~~") && may_be_tildes())
            {
                fences.push(start..start + line.len());
            }
            is_quoted ^= line.matches('"').count() % 2 == 1;
            start += line.len();
        }
        let Some(opening) = fences.first() else { return Ok(0..text.len()) };
        let closing = fences.get(1).cloned().unwrap_or(text.len()..text.len());
        let first_text =
            |part: Range<usize>| Some(part.start + text[part].find(|it| !is_blank(it))?);
        if let Some(at) =
            first_text(0..opening.start).or_else(|| first_text(closing.end..text.len()))
        {
            let message = "this text stands outside the file's Markdown fence";
            let fault = self.fault_at(at as u32..at as u32, Code::SYNTAX_ERROR, message);
            return Err(fault.with_help(Some("keep only the table in the file".into())));
        }
        Ok(opening.end..closing.start)
    }

    /// The first `most` rows in some bytes that are not empty.
    fn split(&self, bytes: Range<usize>, most: usize) -> Outcome<(Vec<Row>, Reservation)> {
        let (text, mut at) = (&self.source.text[..bytes.end], bytes.start);
        let mut reader = ReaderBuilder::new().delimiter(self.delimiter).build();
        let (mut rows, mut cells, mut reservation) =
            (Vec::new(), Vec::<Cell>::new(), Reservation::default());
        let (mut start, mut field, mut piece) = (at, Vec::new(), [0; 1024]);
        while rows.len() < most {
            let (result, read, written) = reader.read_field(&text.as_bytes()[at..], &mut piece);
            at += read;
            field.extend_from_slice(&piece[..written]);
            let ends_row = match result {
                ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => continue,
                ReadFieldResult::Field { record_end } => record_end,
                ReadFieldResult::End => break,
            };
            reservation.add(2 * size_of::<Cell>() + field.len())?;
            cells.push(self.cell(start..at, &String::from_utf8_lossy(&field)));
            start = at;
            field.clear();
            if ends_row {
                while cells.pop_if(|cell| cell.text.is_empty()).is_some() {}
                rows.extend((!cells.is_empty()).then(|| Row(std::mem::take(&mut cells))));
            }
        }
        Ok((rows, reservation))
    }

    /// `bytes` may hold line ends, and the delimiter after the cell.
    fn cell(&self, bytes: Range<usize>, unquoted: &str) -> Cell {
        let raw = &self.source.text[bytes.clone()];
        let raw = raw.strip_suffix(char::from(self.delimiter)).unwrap_or(raw).trim_end();
        let (end, raw) = ((bytes.start + raw.len()) as u32, raw.trim_start_matches(is_blank));
        let range = end - raw.len() as u32..end;
        let is_closed =
            raw.len() > 1 && raw.ends_with('"') && raw.matches('"').count().is_multiple_of(2);
        let is_unclosed = raw.starts_with('"') && !is_closed;
        // Quotes are still there after a space, and in the `="007"` that keeps Excel from rounding.
        let text = unquoted.trim_matches(is_blank);
        let quoted = text
            .strip_prefix('=')
            .unwrap_or(text)
            .strip_prefix('"')
            .and_then(|it| it.strip_suffix('"'));
        Cell { text: quoted.unwrap_or(text).trim().into(), range, is_unclosed }
    }

    fn fault_at(&self, range: Range<u32>, code: Code, message: impl Into<String>) -> Box<Fault> {
        Fault::in_data(code, Location { source: self.source.clone(), range }, message)
    }

    pub fn fault(&self, cell: &Cell, code: Code, message: impl Into<String>) -> Box<Fault> {
        self.fault_at(cell.range.clone(), code, message)
    }

    pub fn line(&self, cell: &Cell) -> u32 {
        self.source.position(cell.range.start).line
    }

    /// The rows below the header. A longer one has a delimiter inside a cell, which shifts the rest.
    pub fn body(&self, has_header: bool) -> Outcome<&[Row]> {
        let width = self.rows[0].0.len();
        match self.rows.iter().find_map(|row| row.0.get(width..)?.last()) {
            Some(extra) => {
                let message =
                    format!("this row has more cells than line {}", self.line(&self.rows[0].0[0]));
                let help =
                    "give each column a heading, and put a cell that holds the delimiter in quotes";
                Err(self.fault(extra, Code::SYNTAX_ERROR, message).with_help(Some(help.into())))
            }
            None => Ok(&self.rows[usize::from(has_header)..]),
        }
    }
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

/// Where the rows start, and the delimiter that a first line such as `sep=;` names.
fn stated_delimiter(text: &str) -> (usize, Option<u8>) {
    let rest = text.trim_start_matches('\n');
    let line = rest.split(['\r', '\n']).next().unwrap_or_default();
    match line.trim_matches(['"', '\u{feff}']).as_bytes() {
        [b's', b'e', b'p', b'=', delimiter] => {
            (text.len() - rest.len() + line.len(), Some(*delimiter))
        }
        _ => (0, None),
    }
}

/// How well the rows are split, and the number of the header.
fn header_of(rows: &[Row], names: &[&str]) -> ((usize, usize), usize) {
    let named = |row: &Row| row.columns_named(names).iter().flatten().count();
    let ranks = rows
        .iter()
        .enumerate()
        .map(|(at, row)| ((named(row), row.filled() > 1), std::cmp::Reverse(at)));
    let ((most, _), header) = ranks.max().unwrap_or_default();
    ((most, rows.iter().filter(|row| row.0.len() > 1).count()), header.0)
}
