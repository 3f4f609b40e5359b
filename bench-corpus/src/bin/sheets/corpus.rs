//! The workbooks of a split, and what unitlint says of them.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Args;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use unitlint_bench::field::tsv;
use unitlint_bench::table::Table;
use unitlint_bench::tool::{self, Report, Tool};

#[derive(Args)]
pub struct Corpus {
    /// Holds each workbook as SPLIT/FILE
    pub dir: PathBuf,
    #[arg(long, value_parser = ["tuning", "test"])]
    pub split: String,
    /// Count as findings those that are at least this sure
    #[arg(long, default_value_t = 0.5)]
    pub min_confidence: f64,
}

impl Corpus {
    pub fn folder(&self) -> PathBuf {
        self.dir.join(&self.split)
    }

    pub fn table(&self, name: &str) -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR")).join("workbooks").join(&self.split).join(name)
    }

    /// Checks some of its workbooks, or copies of them.
    pub fn check(&self, tool: &Tool, folder: &Path, files: &[String]) -> Result<Report<Place>> {
        check(
            tool,
            folder,
            &[files, &[format!("--min-confidence={}", self.min_confidence)]].concat(),
        )
    }

    /// Relative to [`Corpus::folder`].
    pub fn files(&self) -> Result<Vec<String>> {
        tsv::read(&self.table("workbooks.tsv"), |row| {
            let file = row.text("file")?;
            let path = self.folder().join(file);
            ensure!(path.exists(), "there is no `{}`", path.display());
            Ok(file.to_owned())
        })
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(default)]
pub struct Place {
    pub file: String,
    pub sheet: String,
    pub cell: String,
}

impl Place {
    pub fn read(row: &tsv::Row) -> Result<Place> {
        let [file, sheet, cell] = ["file", "sheet", "cell"].map(|it| row.text(it));
        Ok(Place { file: file?.into(), sheet: sheet?.into(), cell: cell?.into() })
    }

    /// Tables do not keep the spaces around a sheet's name.
    pub fn trimmed(&self) -> Place {
        Place { sheet: self.sheet.trim().into(), ..self.clone() }
    }
}

pub type Diagnostic = tool::Diagnostic<Place>;

/// A diagnostic's own cell, and those that it lists as having the same fault.
pub fn cells_of(diagnostic: &Diagnostic) -> impl Iterator<Item = Place> {
    let repeats = diagnostic.related.iter().filter(|it| it.message.starts_with("likewise"));
    [&diagnostic.location].into_iter().chain(repeats.map(|it| &it.location)).map(Place::trimmed)
}

pub fn reasons_of(diagnostic: &Diagnostic) -> impl Iterator<Item = &str> {
    let reasons = diagnostic.rest.get("reasons").and_then(|it| it.as_array());
    reasons.into_iter().flatten().filter_map(|it| it.as_str())
}

/// What is said of cells. Whatever is said of a whole file goes to standard error.
pub fn check(tool: &Tool, folder: &Path, words: &[impl AsRef<OsStr>]) -> Result<Report<Place>> {
    let mut report: Report<Place> = json(tool, "check", folder, words)?;
    for it in report.diagnostics.extract_if(.., |it| it.location.cell.is_empty()) {
        eprintln!("{}: {}", it.location.file, it.message);
    }
    Ok(report)
}

/// With every doubtful finding too.
pub fn check_all(tool: &Tool, folder: &Path, files: &[String]) -> Result<Vec<Diagnostic>> {
    let words = [files, &["--min-confidence=0".into()]].concat();
    Ok(check(tool, folder, &words)?.diagnostics)
}

pub fn json<T: DeserializeOwned>(
    tool: &Tool,
    job: &str,
    folder: &Path,
    words: &[impl AsRef<OsStr>],
) -> Result<T> {
    let output = tool.job(folder, job).args(words).output();
    let output = output.with_context(|| format!("cannot run in `{}`", folder.display()))?;
    serde_json::from_slice(&output.stdout)
        .with_context(|| String::from_utf8_lossy(&output.stderr).into_owned())
}

/// "3 of 4 (75%)"
pub fn share(part: usize, whole: usize) -> String {
    format!("{part} of {whole} ({:.0}%)", 100.0 * part as f64 / whole.max(1) as f64)
}

/// For each name, how many of its outcomes hold.
pub fn tally<'a>(heads: [&str; 2], outcomes: impl Iterator<Item = (&'a str, bool)>) -> Table {
    let mut counts = BTreeMap::<_, (usize, usize)>::new();
    for (name, holds) in outcomes {
        let count = counts.entry(name).or_default();
        *count = (count.0 + usize::from(holds), count.1 + 1);
    }
    let all = counts.values().fold((0, 0), |sum, it| (sum.0 + it.0, sum.1 + it.1));
    let mut table = Table::new(&heads);
    for (name, (part, whole)) in counts.into_iter().chain([("All", all)]) {
        table.push(&[&name, &share(part, whole)]);
    }
    table
}
