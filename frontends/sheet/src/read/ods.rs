//! What calamine leaves out of an ods file: styles, comments and merged cells.

use rustc_hash::FxHashMap;
use unitlint_facts::Id;

use super::limits::{Extent, MAX_SPANNED_CELLS};
use super::package::{Tag, tags};
use super::sheet::Looks;
use super::whole::Styles;
use crate::address::{Area, LAST_COLUMN, Spot};
use crate::style::Style;

/// A value that is repeated further than this keeps its format only so far.
const MAX_REPEATS: u32 = 256;

pub fn styles(content: &str, common_styles: &str) -> Styles {
    let mut reader = OdsReader::default();
    reader.styles.cells.push(Style::default());
    for tag in tags(common_styles).chain(tags(content)) {
        reader.style(&tag);
        reader.grid(&tag);
    }
    reader.styles
}

#[derive(Clone, Copy)]
enum Kind {
    Number,
    Cell,
}

#[derive(Default)]
struct OdsReader {
    styles: Styles,
    /// The place of each number style and cell style, by name.
    named: FxHashMap<String, u32>,
    /// What the last of the styles is, while it is still being read.
    open: Option<Kind>,
    column_formats: Vec<u32>,
    next: Spot,
    row_repeats: u32,
}

impl OdsReader {
    fn style(&mut self, tag: &Tag) {
        match tag.name {
            "number-style" | "currency-style" => self.start(tag, Some("")),
            "percentage-style" => self.start(tag, Some("%")),
            "time-style" => self.start(tag, Some("h:mm")),
            "style" => self.start(tag, None),
            "date-style" | "text-style" | "boolean-style" | "default-style" | "page-layout"
            | "body" => self.open = None,
            _ => match (self.open, self.styles.cells.last_mut()) {
                (Some(Kind::Number), Some(style)) => add_to_format(&mut style.format, tag),
                (Some(Kind::Cell), Some(style)) => add_to_look(style, tag),
                _ => {}
            },
        }
    }

    /// A number style starts with a `format`, and a cell style with what it inherits.
    fn start(&mut self, tag: &Tag, format: Option<&str>) {
        let named = |key| Some(&self.styles.cells[*self.named.get(&*tag.get(key)?)? as usize]);
        let mut style = named("parent-style-name").cloned().unwrap_or_default();
        if let Some(format) = format.or_else(|| Some(&named("data-style-name")?.format)) {
            style.format = format.into();
        }
        self.named.extend(tag.get("name").map(|it| (it.into(), self.styles.cells.len() as u32)));
        self.styles.cells.push(style);
        self.open = Some(if format.is_some() { Kind::Number } else { Kind::Cell });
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
            "annotation" => {
                let spot = Spot::new(self.next.row, self.next.column.saturating_sub(1));
                self.styles.sheets.last_mut().into_iter().for_each(|it| it.comments.push(spot));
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
        if tag.get("number-matrix-rows-spanned").is_some() {
            let last =
                offset(extra("number-matrix-rows-spanned"), extra("number-matrix-columns-spanned"));
            looks.arrays.push(Area { sheet, first, last });
        }
        if tag.get("value-type").is_none() && tag.get("formula").is_none() {
            return;
        }
        if let Some(extent) = self.styles.extents.last_mut() {
            extent.cover(offset(self.row_repeats.saturating_sub(1), count - 1));
        }
        // A file that is past the limit must not fill the memory here either.
        if looks.styles.len() as u64 > MAX_SPANNED_CELLS {
            return;
        }
        for row in 0..self.row_repeats.min(MAX_REPEATS) {
            for spot in (0..count.min(MAX_REPEATS)).map(|column| offset(row, column)) {
                let format = own.or_else(|| self.column_formats.get(spot.column as usize).copied());
                looks.styles.extend(format.filter(|&it| it != 0).map(|it| (spot, it)));
            }
        }
    }
}

/// Keeps the words and signs of a number style, in Excel's notation.
fn add_to_format(format: &mut String, tag: &Tag) {
    match tag.name {
        "currency-symbol" => *format += &format!("[${}]", tag.text()),
        "text" => *format += &format!("\"{}\"", tag.text().replace('"', "")),
        "number" => *format += if tag.get("display-factor").is_some() { "0," } else { "0" },
        _ => {}
    }
}

fn add_to_look(style: &mut Style, tag: &Tag) {
    let colour = |key, usual: &[&str]| {
        tag.get(key).map(|it| if usual.contains(&&*it) { 0 } else { Id::of_text(&it).0 })
    };
    let line = |side| tag.get(side).or_else(|| tag.get("border")).map(|it| it != "none");
    style.is_bold = tag.get("font-weight").map_or(style.is_bold, |it| it == "bold");
    style.ink = colour("color", &["#000000"]).unwrap_or(style.ink);
    style.fill = colour("background-color", &["transparent", "#ffffff"]).unwrap_or(style.fill);
    style.has_line_above = line("border-top").unwrap_or(style.has_line_above);
    style.has_line_below = line("border-bottom").unwrap_or(style.has_line_below);
    if let Some(margin) = tag.get("margin-left") {
        let (number, unit) = margin.split_at(margin.find(char::is_alphabetic).unwrap_or(0));
        let steps = match unit {
            "in" => 7.2,
            "cm" => 2.83,
            "mm" => 0.283,
            _ => 0.1,
        };
        style.indent = (number.parse::<f32>().unwrap_or(0.0) * steps).round() as u8;
    }
}
