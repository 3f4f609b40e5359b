//! Writes a copy of an xlsx workbook with some cells changed.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use anyhow::{Context, Result};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::cells::{Cell, Cells};

#[derive(Clone, Debug, PartialEq)]
pub enum Contents {
    /// The saved result stays, as it does until a workbook is calculated again.
    Formula(String),
    Number(f64),
    Text(String),
}

pub fn rewrite(
    from: &Path,
    to: &Path,
    cells: &Cells,
    changes: &[&(&Cell, Contents)],
) -> Result<()> {
    // A changed cell may be the one that holds a shared formula, so its group gets their own.
    let groups: BTreeSet<_> =
        changes.iter().filter_map(|it| Some((&it.0.sheet, it.0.shared?))).collect();
    let unshared = cells
        .all()
        .filter(|it| it.shared.is_some_and(|group| groups.contains(&(&it.sheet, group))));
    let unshared = unshared.filter_map(|it| Some((it, Contents::Formula(it.formula.clone()?))));
    let mut sheets = BTreeMap::<_, BTreeMap<_, _>>::new();
    for (cell, contents) in unshared.chain(changes.iter().map(|&it| it.clone())) {
        sheets.entry(&cell.sheet).or_default().insert(cell.name(), contents);
    }
    let mut archive = ZipArchive::new(File::open(from)?)?;
    let mut copy = ZipWriter::new(File::create(to)?);
    let mut changed = Vec::new();
    for (sheet, changes) in sheets {
        let part = part_of(&mut archive, sheet).context("a sheet has no part")?;
        changed.extend(archive.index_for_name(&part));
        let xml = text(&mut archive, &part)?;
        let pieces =
            xml.split("<c ").map(|piece| replace(piece, &changes).unwrap_or_else(|| piece.into()));
        copy.start_file(
            part,
            SimpleFileOptions::default().compression_method(CompressionMethod::Stored),
        )?;
        copy.write_all(pieces.collect::<Vec<_>>().join("<c ").as_bytes())?;
    }
    for index in (0..archive.len()).filter(|it| !changed.contains(it)) {
        copy.raw_copy_file(archive.by_index_raw(index)?)?;
    }
    copy.finish()?;
    Ok(())
}

/// `piece` runs from the attributes of a cell to the next cell.
fn replace(piece: &str, changes: &BTreeMap<String, Contents>) -> Option<String> {
    let (attributes, rest) = piece.split_once('>')?;
    let name = attribute(attributes, "r=\"")?;
    let (contents, (inner, after)) = (changes.get(name)?, rest.split_once("</c>")?);
    let start = format!("r=\"{name}\" s=\"{}\"", attribute(attributes, "s=\"").unwrap_or("0"));
    Some(match contents {
        Contents::Formula(text) => {
            let saved = inner.find("<v").map_or("", |at| &inner[at..]);
            format!("{attributes}><f>{}</f>{saved}</c>{after}", escape(text))
        }
        Contents::Number(number) => format!("{start}><v>{number}</v></c>{after}"),
        Contents::Text(text) => {
            format!("{start} t=\"inlineStr\"><is><t>{text}</t></is></c>{after}")
        }
    })
}

fn attribute<'a>(tag: &'a str, opening: &str) -> Option<&'a str> {
    tag.split_once(opening)?.1.split('"').next()
}

fn text(archive: &mut ZipArchive<File>, part: &str) -> Result<String> {
    let mut text = String::new();
    archive.by_name(part)?.read_to_string(&mut text)?;
    Ok(text)
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn part_of(archive: &mut ZipArchive<File>, sheet: &str) -> Option<String> {
    let mut find = |part: &str, key: String, wanted: &str| {
        let xml = text(archive, part).ok()?;
        Some(attribute(xml.split('<').find(|tag| tag.contains(&key))?, wanted)?.to_owned())
    };
    let id = find("xl/workbook.xml", format!("name=\"{}\"", escape(sheet)), "r:id=\"")?;
    let target = find("xl/_rels/workbook.xml.rels", format!("Id=\"{id}\""), "Target=\"")?;
    Some(target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), str::to_owned))
}
