//! Writes the tokens of an xls formula as text.

use std::sync::LazyLock;

use super::records::Record;
use crate::address::{Spot, column_name, quoted};
use crate::words::data_lines;

const OPERATORS: [&str; 15] =
    ["+", "-", "*", "/", "^", "&", "<", "<=", "=", ">=", ">", "<>", " ", ",", ":"];
/// A function of an add-in has its name as its first argument.
const ADD_IN: u16 = 255;
const DELETED_SHEET: u16 = 0xffff;
/// Parses as a link to another workbook.
const ELSEWHERE: &str = "[1]Sheet!";

static FUNCTIONS: LazyLock<Vec<(&str, usize)>> = LazyLock::new(|| {
    let lines = data_lines(include_str!("../../../data/xls-functions.txt"));
    let entries = lines.flat_map(|line| line.split(' ')).filter_map(|it| it.split_once(':'));
    entries.map(|(name, count)| (name, count.parse().unwrap_or(0))).collect()
});

/// What the numbers in tokens stand for.
#[derive(Default)]
pub struct Links {
    pub sheets: Vec<String>,
    pub names: Vec<String>,
    /// For each linked workbook: whether it is this one, and the names that are used from it.
    pub books: Vec<(bool, Vec<String>)>,
    /// A workbook, and a first and a last sheet in it.
    pub spans: Vec<[u16; 3]>,
}

pub fn error_name(code: u8) -> &'static str {
    match code {
        0x00 => "#NULL!",
        0x07 => "#DIV/0!",
        0x0f => "#VALUE!",
        0x17 => "#REF!",
        0x1d => "#NAME?",
        0x24 => "#NUM!",
        _ => "#N/A",
    }
}

impl Links {
    /// In a shared formula or a name, relative references are offsets from `origin`.
    pub fn formula(&self, mut tokens: Record, origin: Option<Spot>) -> Option<String> {
        let mut stack: Vec<String> = Vec::new();
        while tokens.left() > 0 {
            let text = match tokens.byte() {
                code @ 0x03..=0x11 => {
                    let (right, left) = (stack.pop()?, stack.pop()?);
                    left + OPERATORS[usize::from(code) - 3] + &right
                }
                0x12 => stack.pop()?,
                0x13 => format!("-{}", stack.pop()?),
                0x14 => stack.pop()? + "%",
                0x15 => format!("({})", stack.pop()?),
                0x16 => String::new(),
                0x17 => format!("\"{}\"", tokens.short_text().replace('"', "\"\"")),
                0x19 => match (tokens.byte(), tokens.word()) {
                    (0x10, _) => format!("SUM({})", stack.pop()?),
                    (kind, jumps) => {
                        tokens.skip(if kind == 0x04 { 2 * usize::from(jumps) + 2 } else { 0 });
                        continue;
                    }
                },
                0x1c => error_name(tokens.byte()).into(),
                0x1d => if tokens.byte() == 0 { "FALSE" } else { "TRUE" }.into(),
                0x1e => tokens.word().to_string(),
                0x1f => tokens.float().to_string(),
                // These have a class in their upper bits, which the text does not show.
                code @ 0x20.. => match code & 0x1f {
                    0x01 => {
                        let &(name, count) = FUNCTIONS.get(usize::from(tokens.word()))?;
                        let arguments = stack.split_off(stack.len().checked_sub(count)?);
                        format!("{name}({})", arguments.join(","))
                    }
                    0x02 => call(tokens.byte() & 0x7f, tokens.word(), &mut stack)?,
                    // These only announce the tokens that compute a range.
                    kind @ 0x06..=0x09 => {
                        tokens.skip(if kind == 0x09 { 2 } else { 6 });
                        continue;
                    }
                    kind => self.operand(kind, &mut tokens, origin)?,
                },
                _ => return None,
            };
            stack.push(text);
        }
        stack.pop().filter(|_| stack.is_empty())
    }

    fn operand(&self, kind: u8, tokens: &mut Record, origin: Option<Spot>) -> Option<String> {
        let sheets = if kind >= 0x1a { self.sheets(tokens.word())? } else { String::new() };
        let origin = origin.filter(|_| kind >= 0x0c);
        let mut skipped = |count, text: &str| {
            tokens.skip(count);
            text.to_owned()
        };
        Some(match kind {
            0x00 => skipped(7, "{0}"),
            0x0a | 0x1c => skipped(4, "#REF!"),
            0x0b | 0x1d => skipped(8, "#REF!"),
            0x03 => self.names.get((tokens.long() as usize).checked_sub(1)?)?.clone(),
            0x04 | 0x0c | 0x1a => sheets + &cell(tokens.word(), tokens.word(), origin),
            0x05 | 0x0d | 0x1b => {
                let [top, bottom, left, right] = std::array::from_fn(|_| tokens.word());
                format!("{sheets}{}:{}", cell(top, left, origin), cell(bottom, right, origin))
            }
            0x19 => {
                let book = self.spans.get(usize::from(tokens.word()))?[0];
                let (is_own, names) = self.books.get(usize::from(book))?;
                let names = if *is_own { &self.names } else { names };
                names.get((tokens.long() as usize).checked_sub(1)?)?.clone()
            }
            _ => return None,
        })
    }

    fn sheets(&self, span: u16) -> Option<String> {
        let [book, first, last] = *self.spans.get(usize::from(span))?;
        let name = |at: u16| self.sheets.get(usize::from(at));
        Some(match self.books.get(usize::from(book))?.0 {
            false => ELSEWHERE.into(),
            true if first == DELETED_SHEET || last == DELETED_SHEET => "#REF!".into(),
            true if first == last => quoted(name(first)?) + "!",
            true => quoted(&format!("{}:{}", name(first)?, name(last)?)) + "!",
        })
    }
}

fn call(count: u8, function: u16, stack: &mut Vec<String>) -> Option<String> {
    let arguments = stack.split_off(stack.len().checked_sub(count.into())?);
    let (name, arguments) = match function {
        ADD_IN => arguments.split_first().map(|(name, rest)| (&**name, rest))?,
        _ => (FUNCTIONS.get(usize::from(function))?.0, &arguments[..]),
    };
    Some(format!("{name}({})", arguments.join(",")))
}

/// The top bits of `column` say which of the two are relative.
fn cell(row: u16, column: u16, origin: Option<Spot>) -> String {
    let from = origin.unwrap_or_default();
    let (column_sign, left) = if column & 0x4000 == 0 { ("$", 0) } else { ("", from.column) };
    let (row_sign, top) = if column & 0x8000 == 0 { ("$", 0) } else { ("", from.row) };
    let (column, row) = ((column as u8).wrapping_add(left as u8), row.wrapping_add(top as u16));
    format!("{column_sign}{}{row_sign}{}", column_name(column.into()), u32::from(row) + 1)
}
