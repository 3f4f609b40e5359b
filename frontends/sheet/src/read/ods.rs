//! What calamine leaves out of an ods file: number formats and merged cells.

use rustc_hash::FxHashMap;

use super::limits::{Extent, MAX_SPANNED_CELLS};
use super::package::{Tag, tags};
use super::sheet::Looks;
use super::whole::Styles;
use crate::address::{Area, LAST_COLUMN, Spot};

/// A value that is repeated further than this keeps its format only so far.
const MAX_REPEATS: u32 = 256;

pub fn styles(content: &str, common_styles: &str) -> Styles {
    let mut reader = Reader::default();
    reader.styles.formats.push(String::new());
    for tag in tags(common_styles).chain(tags(content)) {
        reader.style(&tag);
        reader.grid(&tag);
    }
    reader.styles.sheets.iter_mut().for_each(|looks| looks.formats.sort_unstable());
    reader.styles
}

#[derive(Default)]
struct Reader {
    styles: Styles,
    /// The format of each number style and cell style, by name.
    named: FxHashMap<String, u32>,
    /// Whether the last of the formats is still being read.
    in_format: bool,
    column_formats: Vec<u32>,
    next: Spot,
    row_repeats: u32,
}

impl Reader {
    /// Keeps the words and signs of a number style, in Excel's notation.
    fn style(&mut self, tag: &Tag) {
        let formats = &mut self.styles.formats;
        match tag.name {
            "number-style" | "currency-style" | "percentage-style" => {
                self.named.extend(tag.get("name").map(|name| (name.into(), formats.len() as u32)));
                formats.push(if tag.name == "percentage-style" { "%" } else { "" }.into());
                self.in_format = true;
            }
            "style" => {
                let format = |key| self.named.get(&*tag.get(key)?).copied();
                let format = format("data-style-name").or_else(|| format("parent-style-name"));
                self.named.extend(tag.get("name").map(Into::into).zip(format));
                self.in_format = false;
            }
            "date-style" | "time-style" | "text-style" | "boolean-style" | "body" => {
                self.in_format = false
            }
            _ => {
                let Some(format) = formats.last_mut().filter(|_| self.in_format) else { return };
                match tag.name {
                    "currency-symbol" => *format += &format!("[${}]", tag.text()),
                    "text" => *format += &format!("\"{}\"", tag.text().replace('"', "")),
                    "number" => {
                        *format += if tag.get("display-factor").is_some() { "0," } else { "0" }
                    }
                    _ => {}
                }
            }
        }
    }

    fn format(&self, tag: &Tag, key: &str) -> Option<u32> {
        Some(self.named.get(&*tag.get(key)?).copied().unwrap_or(0))
    }

    fn grid(&mut self, tag: &Tag) {
        let repeats = |key| tag.number(key).unwrap_or(1).max(1);
        match tag.name {
            "table" => {
                self.styles.sheets.push(Looks::default());
                self.styles.extents.push(Extent::default());
                (self.next, self.row_repeats, self.column_formats) = Default::default();
            }
            "table-column" => {
                let format = self.format(tag, "default-cell-style-name").unwrap_or(0);
                let end = self.column_formats.len() + repeats("number-columns-repeated") as usize;
                self.column_formats.resize(end.min(LAST_COLUMN as usize + 1), format);
            }
            "table-row" => {
                self.next = Spot::new(self.next.row.saturating_add(self.row_repeats), 0);
                self.row_repeats = repeats("number-rows-repeated");
            }
            "table-cell" | "covered-table-cell" => {
                let count = repeats("number-columns-repeated");
                self.cell(tag, count);
                self.next.column = self.next.column.saturating_add(count);
            }
            _ => {}
        }
    }

    fn cell(&mut self, tag: &Tag, count: u32) {
        let (own, first) = (self.format(tag, "style-name"), self.next);
        let sheet = self.styles.sheets.len().saturating_sub(1) as u32;
        let Some(looks) = self.styles.sheets.last_mut() else { return };
        let offset = |rows: u32, columns: u32| {
            Spot::new(first.row.saturating_add(rows), first.column.saturating_add(columns))
        };
        let extra = |key| tag.number(key).unwrap_or(1).saturating_sub(1);
        let last = offset(extra("number-rows-spanned"), extra("number-columns-spanned"));
        if last != first {
            looks.merged.push(Area { sheet, first, last });
        }
        if tag.get("value-type").is_none() && tag.get("formula").is_none() {
            return;
        }
        if let Some(extent) = self.styles.extents.last_mut() {
            extent.cover(offset(self.row_repeats.saturating_sub(1), count - 1));
        }
        // A file that is past the limit must not fill the memory here either.
        if looks.formats.len() as u64 > MAX_SPANNED_CELLS {
            return;
        }
        for row in 0..self.row_repeats.min(MAX_REPEATS) {
            for spot in (0..count.min(MAX_REPEATS)).map(|column| offset(row, column)) {
                let format = own.or_else(|| self.column_formats.get(spot.column as usize).copied());
                looks.formats.extend(format.filter(|&it| it != 0).map(|it| (spot, it)));
            }
        }
    }
}
