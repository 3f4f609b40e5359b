//! The part of an xls stream that all its sheets share.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::records::{Record, records};
use super::tokens::Links;
use crate::address::Spot;
use crate::formula::DefinedName;
use crate::style::{Style, built_in_format};

const SHEET: u16 = 0x0085;
const FONT: u16 = 0x0031;
const FORMAT: u16 = 0x041e;
const STYLE: u16 = 0x00e0;
const TEXTS: u16 = 0x00fc;
const NAME: u16 = 0x0018;
const LINKED_BOOK: u16 = 0x01ae;
const LINKED_NAME: u16 = 0x0023;
const LINKED_SHEETS: u16 = 0x0017;
/// Marks the linked book that is this one.
const OWN_BOOK: u16 = 0x0401;
const BLACKS: [u16; 2] = [8, 0x7fff];
const WHITE: u16 = 9;

#[derive(Default)]
pub struct Globals {
    pub links: Links,
    /// Where each sheet starts in the stream, unless it is a chart or a macro.
    pub starts: Vec<Option<usize>>,
    pub texts: Vec<SmolStr>,
    /// The plain style, and then the file's own.
    pub styles: Vec<Style>,
    pub names: Vec<DefinedName>,
}

impl Globals {
    pub fn read(stream: &[u8]) -> Globals {
        let mut this = Globals { styles: vec![Style::default()], ..Globals::default() };
        let (mut fonts, mut formats, mut meanings) = (Vec::new(), FxHashMap::default(), Vec::new());
        let links = &mut this.links;
        for mut record in records(stream, 0) {
            match record.kind {
                SHEET => {
                    let start = record.long() as usize;
                    this.starts.push((record.skip(1).byte() == 0).then_some(start));
                    links.sheets.push(record.short_text());
                }
                FONT => {
                    let (colour, weight) = (record.skip(4).word(), record.word());
                    let ink = if BLACKS.contains(&colour) { 0 } else { colour.into() };
                    // No font has the number 4.
                    let font = Style { ink, is_bold: weight > 500, ..Style::default() };
                    fonts.resize(fonts.len() + if fonts.len() == 4 { 2 } else { 1 }, font);
                }
                FORMAT => _ = formats.insert(record.word(), record.text()),
                STYLE => this.styles.push(style(record, &fonts, &formats)),
                TEXTS => {
                    record.skip(8);
                    while record.goes_on() {
                        this.texts.push(record.text().into());
                    }
                }
                NAME => {
                    let (length, size) = (record.skip(3).byte(), record.word());
                    let sheet = record.skip(2).word().checked_sub(1).map(u32::from);
                    links.names.push(record.skip(4).text_of(length.into()));
                    meanings.push((sheet, record.take(size.into())));
                }
                LINKED_BOOK => links.books.push((record.skip(2).word() == OWN_BOOK, Vec::new())),
                LINKED_NAME => {
                    if let Some(book) = links.books.last_mut() {
                        book.1.push(record.skip(6).short_text());
                    }
                }
                LINKED_SHEETS => {
                    let count = record.word();
                    links.spans.extend((0..count).map(|_| std::array::from_fn(|_| record.word())));
                }
                _ => {}
            }
        }
        let define = |(name, (sheet, tokens)): (&String, _)| {
            let formula = links.formula(tokens, Some(Spot::default()))?;
            Some(DefinedName { name: name.clone(), sheet, formula })
        };
        this.names = links.names.iter().zip(meanings).filter_map(define).collect();
        this
    }
}

fn style(mut record: Record, fonts: &[Style], formats: &FxHashMap<u16, String>) -> Style {
    let (font, format) = (record.word(), record.word());
    let (indent, lines) = (record.skip(4).byte() & 0x0f, record.skip(1).word());
    let (pattern, colour) = (record.skip(2).long() >> 26, record.word() & 0x7f);
    Style {
        format: formats.get(&format).map_or(built_in_format(format.into()), |it| it).into(),
        indent,
        fill: if pattern == 0 || colour == WHITE { 0 } else { u64::from(colour) + 1 },
        has_line_above: lines & 0x0f00 != 0,
        has_line_below: lines & 0xf000 != 0,
        ..fonts.get(usize::from(font)).cloned().unwrap_or_default()
    }
}
