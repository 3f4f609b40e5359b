//! Plants faults in copies of workbooks, and sees which cells are reported.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use calamine::{DataType, Reader, Xlsx, XlsxFormulaMetadata, expand_shared_formula, open_workbook};
use serde_json::Value;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::faults::Fault;

/// Planted faults stand at least this many cells apart, so that each is one slip.
const APART: u32 = 3;

/// For each sheet, the cells that hold a formula or a number other than 0.
type Numbers = BTreeMap<String, BTreeSet<(u32, u32)>>;

#[derive(Clone)]
struct Formula {
    sheet: String,
    position: (u32, u32),
    text: String,
}

impl Formula {
    fn cell(&self) -> String {
        expand_shared_formula("A1", (0, 0), self.position).unwrap_or_default()
    }

    fn place(&self) -> String {
        format!("{}!{}", self.sheet, self.cell())
    }

    fn is_near(&self, other: &Formula) -> bool {
        let (a, b) = (self.position, other.position);
        self.sheet == other.sheet && a.0.abs_diff(b.0).max(a.1.abs_diff(b.1)) < APART
    }
}

pub fn run(
    bin: &Path,
    workbooks: &[PathBuf],
    each: usize,
    seed: u64,
    lists_misses: bool,
) -> Result<()> {
    let mut tally = BTreeMap::<Fault, (u32, u32)>::new();
    let folder = tempfile::tempdir()?;
    let copy = folder.path().join("planted.xlsx");
    for workbook in workbooks {
        let Ok((mut formulas, numbers)) = formulas(workbook) else {
            eprintln!("skipped {}: calamine cannot read it", workbook.display());
            continue;
        };
        let before = reported(&crate::check(bin, workbook)?);
        formulas.retain(|it| !before.contains(&it.place()));
        let planted = choose(formulas, &numbers, each, &mut fastrand::Rng::with_seed(seed));
        rewrite(workbook, &copy, planted.iter().map(|it| &it.1).collect())?;
        let after = reported(&crate::check(bin, &copy)?);
        for (fault, formula, original) in planted {
            let is_found = after.contains(&formula.place());
            let (found, all) = tally.entry(fault).or_default();
            (*found, *all) = (*found + u32::from(is_found), *all + 1);
            if lists_misses && !is_found {
                println!(
                    "{fault:?}\t{}\t{}\t{original}\t{}",
                    workbook.display(),
                    formula.place(),
                    formula.text
                );
            }
        }
    }
    let total = tally.values().fold((0, 0), |sum, it| (sum.0 + it.0, sum.1 + it.1));
    for (name, (found, all)) in tally
        .into_iter()
        .map(|(fault, it)| (format!("{fault:?}"), it))
        .chain([("All".into(), total)])
    {
        println!(
            "{name:18} {found:4} of {all:4}  {:.0}%",
            100.0 * f64::from(found) / f64::from(all.max(1))
        );
    }
    Ok(())
}

/// Every formula that gives no text, but for the masters of shared ones, which others depend on.
fn formulas(path: &Path) -> Result<(Vec<Formula>, Numbers)> {
    let mut workbook: Xlsx<_> = open_workbook(path)?;
    let (mut all, mut numbers) = (Vec::new(), Numbers::new());
    for sheet in workbook.sheet_names() {
        let Ok(mut reader) = workbook.worksheet_cells_reader(&sheet) else { continue };
        let mut masters = BTreeMap::new();
        while let Some(cell) = reader.next_cell_with_formula_metadata()? {
            if cell.formula.is_some() || cell.value.as_f64().is_some_and(|it| it != 0.0) {
                numbers.entry(sheet.clone()).or_default().insert(cell.pos);
            }
            let text = match cell.formula {
                Some(XlsxFormulaMetadata::Normal { formula }) => formula,
                Some(XlsxFormulaMetadata::Shared { shared_index, formula, .. }) => {
                    masters.insert(shared_index, (formula, cell.pos));
                    continue;
                }
                Some(XlsxFormulaMetadata::SharedDerived { shared_index }) => {
                    let (formula, from) =
                        masters.get(&shared_index).context("a shared formula has no master")?;
                    expand_shared_formula(formula, *from, cell.pos)?
                }
                _ => continue,
            };
            let is_text = matches!(
                cell.value,
                calamine::DataRef::String(_) | calamine::DataRef::SharedString(_)
            );
            all.extend((!is_text).then(|| Formula {
                sheet: sheet.clone(),
                position: cell.pos,
                text,
            }));
        }
    }
    Ok((all, numbers))
}

/// Each fault, with the changed formula and the original text.
fn choose(
    mut formulas: Vec<Formula>,
    numbers: &Numbers,
    each: usize,
    random: &mut fastrand::Rng,
) -> Vec<(Fault, Formula, String)> {
    let mut planted: Vec<(Fault, Formula, String)> = Vec::new();
    for fault in Fault::ALL {
        random.shuffle(&mut formulas);
        let limit = planted.len() + each;
        for formula in &formulas {
            if planted.len() < limit
                && planted.iter().all(|it| !it.1.is_near(formula))
                && let Some(text) =
                    fault.apply(&formula.text, random, &|it| numbers[&formula.sheet].contains(&it))
            {
                planted.push((fault, Formula { text, ..formula.clone() }, formula.text.clone()));
            }
        }
    }
    planted
}

/// The cells of all findings, and those that a finding lists as having the same fault.
fn reported(report: &Value) -> BTreeSet<String> {
    let findings = report["diagnostics"]
        .as_array()
        .into_iter()
        .flatten()
        .filter(|it| it["severity"] != "note");
    let places = findings.flat_map(|finding| {
        let related = finding["related"].as_array().into_iter().flatten();
        related
            .filter(|it| it["message"].as_str().is_some_and(|it| it.starts_with("likewise")))
            .chain([finding])
    });
    places
        .filter_map(|it| {
            Some(format!(
                "{}!{}",
                it["location"]["sheet"].as_str()?,
                it["location"]["cell"].as_str()?
            ))
        })
        .collect()
}

fn rewrite(from: &Path, to: &Path, changes: Vec<&Formula>) -> Result<()> {
    let mut archive = ZipArchive::new(File::open(from)?)?;
    let mut parts = BTreeMap::new();
    for change in changes {
        let part = part_of(&mut archive, &change.sheet).context("a sheet has no part")?;
        if !parts.contains_key(&part) {
            parts.insert(part.clone(), text(&mut archive, &part)?);
        }
        parts
            .get_mut(&part)
            .and_then(|xml| replace_formula(xml, change))
            .context("a cell has no formula")?;
    }
    let mut copy = ZipWriter::new(File::create(to)?);
    let changed: Vec<_> = parts.keys().filter_map(|part| archive.index_for_name(part)).collect();
    for index in (0..archive.len()).filter(|it| !changed.contains(it)) {
        copy.raw_copy_file(archive.by_index_raw(index)?)?;
    }
    for (part, xml) in parts {
        copy.start_file(
            part,
            SimpleFileOptions::default().compression_method(CompressionMethod::Stored),
        )?;
        copy.write_all(xml.as_bytes())?;
    }
    copy.finish()?;
    Ok(())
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
    let mut attribute = |part: &str, key: String, wanted: &str| {
        let xml = text(archive, part).ok()?;
        let tag = xml.split('<').find(|tag| tag.contains(&key))?;
        Some(tag.split_once(wanted)?.1.split('"').next()?.to_owned())
    };
    let id = attribute("xl/workbook.xml", format!("name=\"{}\"", escape(sheet)), "r:id=\"")?;
    let target = attribute("xl/_rels/workbook.xml.rels", format!("Id=\"{id}\""), "Target=\"")?;
    Some(target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), str::to_owned))
}

/// The saved value stays, as it does until a workbook is calculated again.
fn replace_formula(xml: &mut String, change: &Formula) -> Option<()> {
    let cell = xml.find(&format!("<c r=\"{}\"", change.cell()))?;
    let start = cell + xml[cell..].find("<f")?;
    let opened = start + xml[start..].find('>')? + 1;
    let end = if xml[..opened].ends_with("/>") {
        opened
    } else {
        opened + xml[opened..].find("</f>")? + 4
    };
    xml.replace_range(start..end, &format!("<f>{}</f>", escape(&change.text)));
    Some(())
}
