//! The workbooks of a split, and what unitlint says of them.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::Args;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use unitlint_bench::field::tsv;
use unitlint_bench::table::Table;

#[derive(Args)]
pub struct Corpus {
    /// Holds each workbook as SPLIT/FILE
    pub dir: PathBuf,
    #[arg(long, value_parser = ["tuning", "test"])]
    pub split: String,
}

impl Corpus {
    pub fn folder(&self) -> PathBuf {
        self.dir.join(&self.split)
    }

    pub fn table(&self, name: &str) -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR")).join("workbooks").join(&self.split).join(name)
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

#[derive(Deserialize)]
pub struct Report {
    pub diagnostics: Vec<Diagnostic>,
    pub summary: Summary,
}

#[derive(Deserialize)]
pub struct Summary {
    pub files: usize,
    pub formulas: usize,
    pub formulas_skipped: usize,
}

#[derive(Deserialize)]
pub struct Diagnostic {
    pub code: String,
    severity: String,
    pub location: Place,
    related: Vec<Related>,
    #[serde(default)]
    pub reasons: Vec<String>,
    #[serde(default)]
    pub confidence: f64,
}

#[derive(Deserialize)]
struct Related {
    location: Place,
    message: String,
}

impl Diagnostic {
    pub fn is_finding(&self) -> bool {
        self.severity != "note" && !self.location.cell.is_empty()
    }

    /// Its own cell, and those that it lists as having the same fault.
    pub fn cells(&self) -> impl Iterator<Item = Place> {
        let repeats = self.related.iter().filter(|it| it.message.starts_with("likewise"));
        [&self.location].into_iter().chain(repeats.map(|it| &it.location)).map(Place::trimmed)
    }
}

pub struct Binary(PathBuf);

impl Binary {
    pub fn new(path: &Path) -> Result<Binary> {
        path.canonicalize().map(Binary).with_context(|| format!("there is no `{}`", path.display()))
    }

    pub fn check(&self, folder: &Path, files: &[impl AsRef<OsStr>]) -> Result<Report> {
        self.json("check", folder, files)
    }

    /// With every doubtful finding too.
    pub fn check_all(&self, folder: &Path, files: &[String]) -> Result<Vec<Diagnostic>> {
        let words = [files, &["--min-confidence=0".into()]].concat();
        Ok(self.check(folder, &words)?.diagnostics)
    }

    pub fn json<T: DeserializeOwned>(
        &self,
        job: &str,
        folder: &Path,
        words: &[impl AsRef<OsStr>],
    ) -> Result<T> {
        let mut command = Command::new(&self.0);
        let output =
            command.current_dir(folder).args([job, "--format", "json"]).args(words).output();
        let output = output.with_context(|| format!("cannot run `{}`", self.0.display()))?;
        serde_json::from_slice(&output.stdout)
            .with_context(|| String::from_utf8_lossy(&output.stderr).into_owned())
    }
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
