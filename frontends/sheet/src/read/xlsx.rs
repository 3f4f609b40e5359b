//! Reads xlsx and xlsm, a sheet at a time and in parallel.

use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx, XlsxError, XlsxFormulaMetadata};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use unitlint_facts::ReadError;

use super::damaged;
use super::limits::CellCount;
use super::package::{Package, Tag, tags};
use super::sheet::{Looks, SheetBuilder, value};
use super::xlsx_styles;
use crate::address::{Area, Spot};
use crate::book::Book;
use crate::formula::{DefinedName, Formula, Scope, Table};
use crate::style::Style;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub fn read(bytes: &[u8], mut package: Package, main: &str) -> Result<Book, ReadError> {
    let xml = package.text(main).ok_or_else(|| damaged(format!("`{main}` cannot be unpacked")))?;
    let repaired = without_partless_sheets(&xml).and_then(|xml| package.replacing(main, &xml));
    let mut workbook =
        Xlsx::new(Cursor::new(repaired.as_deref().unwrap_or(bytes))).map_err(damaged)?;
    let relationships = package.relationships(main);
    let sheets = tags(&xml).filter(|tag| tag.name == "sheet").map(|tag| {
        let id = tag.get("id").unwrap_or_default();
        let part = relationships.iter().find(|it| it.id == id && it.kind.ends_with("/worksheet"));
        (tag.get("name").unwrap_or_default().into_owned(), part.map(|it| &*it.target))
    });
    let (names, parts): (Vec<String>, Vec<Option<&str>>) = sheets.unzip();
    let styles = relationships.iter().find(|it| it.kind.ends_with("/styles"));
    let styles =
        xlsx_styles::styles(&styles.and_then(|it| package.text(&it.target)).unwrap_or_default());
    let tables =
        (0..).zip(&parts).filter_map(|(sheet, part)| Some(tables(&mut package, (*part)?, sheet)));
    let scope = Scope::new(&names, defined_names(&xml), tables.flatten().collect());

    let read_looks = |(sheet, part): (usize, &Option<&str>)| {
        part.map(|part| looks(&mut package.clone(), part, sheet as u32, &styles))
            .unwrap_or_default()
    };
    let mut count = CellCount::default();
    let read_cells = |(sheet, (name, part)): (u32, (&String, &Option<&str>))| {
        let mut builder = SheetBuilder::new(&scope, sheet);
        let failure = part.and_then(|_| cells(&mut workbook, name, &mut builder, &mut count).err());
        (builder, failure)
    };
    let (cells, looks): (Vec<_>, Vec<_>) = rayon::join(
        || (0..).zip(names.iter().zip(&parts)).map(read_cells).collect(),
        || parts.par_iter().enumerate().map(read_looks).collect(),
    );
    count.check()?;
    let mut book = Book { styles, names: scope.places(), ..Book::default() };
    for ((name, (builder, failure)), looks) in names.iter().zip(cells).zip(looks) {
        book.lost_sheets.extend(failure.map(|error| (name.clone(), error.to_string())));
        builder.finish(name, looks, &mut book);
    }
    Ok(book)
}

/// A macro module may be listed as a sheet with no part, for which calamine refuses the workbook.
fn without_partless_sheets(xml: &str) -> Option<String> {
    let is_partless = |piece: &&str| piece.starts_with("sheet ") && piece.contains(":id=\"\"");
    let pieces = xml.contains(":id=\"\"").then(|| xml.split('<'))?;
    Some(pieces.filter(|piece| !is_partless(piece)).collect::<Vec<_>>().join("<"))
}

/// A shared formula is relative to its master cell, so the other cells take it as it is.
fn cells(
    workbook: &mut Workbook,
    name: &str,
    builder: &mut SheetBuilder,
    count: &mut CellCount,
) -> Result<(), XlsxError> {
    let mut reader = workbook.worksheet_cells_reader(name)?;
    let (mut masters, mut early) = (FxHashMap::default(), Vec::new());
    while let Some(cell) = reader.next_cell_with_formula_metadata()? {
        if (cell.value != DataRef::Empty || cell.formula.is_some()) && !count.admit() {
            break;
        }
        let spot = Spot::new(cell.pos.0, cell.pos.1);
        let formula = match &cell.formula {
            Some(XlsxFormulaMetadata::Normal { formula }) if !formula.is_empty() => {
                Some(builder.parse(formula, spot))
            }
            Some(XlsxFormulaMetadata::Shared { shared_index, formula, .. }) => {
                let index = builder.parse(formula, spot);
                masters.insert(*shared_index, index);
                Some(index)
            }
            Some(XlsxFormulaMetadata::SharedDerived { shared_index }) => {
                let master = masters.get(shared_index).copied();
                early.extend(master.is_none().then_some((spot, *shared_index)));
                master
            }
            _ => None,
        };
        builder.push(spot, value(&cell.value), formula);
    }
    for (spot, shared) in early {
        let orphan =
            || builder.intern(Formula::unparsed("", "the formula that it shares is missing"));
        let formula = masters.get(&shared).copied().unwrap_or_else(orphan);
        builder.push(spot, None, Some(formula));
    }
    Ok(())
}

fn looks(package: &mut Package, part: &str, sheet: u32, styles: &[Style]) -> Looks {
    let mut looks = Looks::default();
    let area = |tag: &Tag| Area::parse(sheet, &tag.get("ref")?);
    let is_plain: Vec<_> = styles.iter().map(|it| *it == Style::default()).collect();
    for tag in tags(&package.text(part).unwrap_or_default()) {
        match tag.name {
            "c" => {
                let style = tag.number("s").unwrap_or(0).saturating_add(1);
                if is_plain.get(style as usize) == Some(&false) {
                    let spot = tag.get("r").and_then(|it| Spot::parse(&it));
                    looks.styles.extend(spot.map(|it| (it, style)));
                }
            }
            "f" if tag.get("t").is_some_and(|it| it == "array" || it == "dataTable") => {
                looks.arrays.extend(area(&tag))
            }
            "mergeCell" => looks.merged.extend(area(&tag)),
            _ => {}
        }
    }
    for link in package.relationships(part).iter().filter(|it| it.kind.ends_with("/comments")) {
        let xml = package.text(&link.target).unwrap_or_default();
        let comments = tags(&xml).filter(|tag| tag.name == "comment");
        looks.comments.extend(comments.filter_map(|tag| Some(area(&tag)?.first)));
    }
    looks
}

fn defined_names(xml: &str) -> Vec<DefinedName> {
    let names = tags(xml).filter(|tag| tag.name == "definedName").filter_map(|tag| {
        let (name, sheet) = (tag.get("name")?.into(), tag.number("localSheetId"));
        Some(DefinedName { name, sheet, formula: tag.text().into() })
    });
    names.collect()
}

fn tables(package: &mut Package, part: &str, sheet: u32) -> Vec<Table> {
    let parts = package.relationships(part).into_iter().filter(|it| it.kind.ends_with("/table"));
    let read = |xml: String| {
        let table = tags(&xml).find(|tag| tag.name == "table")?;
        let mut data = Area::parse(sheet, &table.get("ref")?)?;
        data.first.row += table.number("headerRowCount").unwrap_or(1).min(1);
        data.last.row = data.last.row.saturating_sub(table.number("totalsRowCount").unwrap_or(0));
        let columns = tags(&xml).filter(|tag| tag.name == "tableColumn");
        let columns =
            columns.map(|tag| tag.get("name").unwrap_or_default().replace("_x000a_", "\n"));
        Some(Table { name: table.get("displayName")?.into(), data, columns: columns.collect() })
    };
    parts.filter_map(|it| read(package.text(&it.target)?)).collect()
}
