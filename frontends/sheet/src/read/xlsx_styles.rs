//! The cell styles of an xlsx file.

use rustc_hash::FxHashMap;
use unitlint_facts::Id;

use super::package::{Tag, tags};
use crate::style::{Style, built_in_format};

/// The plain style, and then the file's own in their order.
pub fn styles(xml: &str) -> Vec<Style> {
    let mut custom = FxHashMap::default();
    // Each of these holds just the fields that its section speaks of.
    let [mut fonts, mut fills, mut borders] = [const { Vec::<Style>::new() }; 3];
    let mut styles = vec![Style::default()];
    let mut section = "";
    for tag in tags(xml) {
        let has_line = || tag.get("style").is_some_and(|it| it != "none");
        match (section, tag.name) {
            (_, "fonts" | "fills" | "borders" | "cellXfs" | "cellStyleXfs" | "dxfs" | "extLst") => {
                section = tag.name
            }
            ("", "numFmt") => custom.extend(tag.number("numFmtId").zip(tag.get("formatCode"))),
            ("fonts", "font") => fonts.push(Style::default()),
            ("fonts", "b") => {
                last(&mut fonts).is_bold =
                    tag.get("val").is_none_or(|it| it != "0" && it != "false")
            }
            ("fonts", "color") => last(&mut fonts).ink = colour(&tag, ["1", "FF000000", "8"]),
            ("fills", "fill") => fills.push(Style::default()),
            ("fills", "fgColor") => last(&mut fills).fill = colour(&tag, ["0", "FFFFFFFF", "9"]),
            ("borders", "border") => borders.push(Style::default()),
            ("borders", "top") => last(&mut borders).has_line_above = has_line(),
            ("borders", "bottom") => last(&mut borders).has_line_below = has_line(),
            ("cellXfs", "xf") => {
                let part = |all: &[Style], key| {
                    all.get(tag.number(key).unwrap_or(0) as usize).cloned().unwrap_or_default()
                };
                let (font, id) = (part(&fonts, "fontId"), tag.number("numFmtId").unwrap_or(0));
                styles.push(Style {
                    format: custom.get(&id).map_or(built_in_format(id), |it| it).into(),
                    is_bold: font.is_bold,
                    ink: font.ink,
                    fill: part(&fills, "fillId").fill,
                    ..part(&borders, "borderId")
                });
            }
            ("cellXfs", "alignment") if styles.len() > 1 => {
                last(&mut styles).indent = tag.number("indent").unwrap_or(0).min(255) as u8
            }
            _ => {}
        }
    }
    styles
}

fn last(styles: &mut Vec<Style>) -> &mut Style {
    if styles.is_empty() {
        styles.push(Style::default());
    }
    styles.last_mut().expect("it is not empty")
}

/// `usual` names the colour that counts as none: by its theme, its components and its index.
fn colour(tag: &Tag, usual: [&str; 3]) -> u64 {
    let names = ["theme", "rgb", "indexed"].map(|key| tag.get(key));
    let is_usual = names.iter().zip(usual).all(|(name, it)| name.as_ref().is_none_or(|n| n == it));
    let tint = tag.get("tint");
    if is_usual && tint.is_none() { 0 } else { Id::of(&(names, tint)).0 }
}
