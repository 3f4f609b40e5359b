//! Runs a built `unitlint`, and reads what it prints.

use std::fmt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

#[derive(Clone)]
pub struct Tool {
    binary: PathBuf,
}

/// One finished `unitlint check`.
pub struct Run {
    pub report: Report,
    pub time: Duration,
    /// What `--timings` printed.
    pub timings: String,
}

#[derive(Deserialize)]
pub struct Report<P = Place> {
    pub diagnostics: Vec<Diagnostic<P>>,
    pub summary: Summary,
}

#[derive(Deserialize)]
pub struct Summary {
    pub functions: usize,
    pub functions_skipped: usize,
    #[serde(default)]
    pub files: usize,
    #[serde(default)]
    pub formulas: usize,
    #[serde(default)]
    pub formulas_skipped: usize,
}

#[derive(Clone, Deserialize)]
pub struct Diagnostic<P = Place> {
    pub code: String,
    pub severity: String,
    pub message: String,
    pub location: P,
    pub related: Vec<Related<P>>,
    /// Every other field, such as `confidence`.
    #[serde(flatten)]
    pub rest: serde_json::Map<String, serde_json::Value>,
}

#[derive(Clone, Deserialize)]
pub struct Related<P = Place> {
    pub location: P,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
pub struct Place {
    pub file: String,
    /// 0 for a cell of a workbook.
    #[serde(default)]
    pub line: usize,
}

impl Tool {
    /// Without a path, the workspace's release build.
    pub fn new(binary: Option<&Path>) -> Result<Tool> {
        let release = Path::new(env!("CARGO_MANIFEST_DIR")).join("../target/release/unitlint");
        let binary = binary.unwrap_or(&release);
        let advice = || format!("no `{}`: run `cargo build --release`", binary.display());
        Ok(Tool { binary: binary.canonicalize().with_context(advice)? })
    }

    /// A check with no cache.
    pub fn command(&self, project: &Path) -> Command {
        self.job(project, "check")
    }

    /// A subcommand that prints JSON, with no cache.
    pub fn job(&self, project: &Path, name: &str) -> Command {
        let mut command = Command::new(&self.binary);
        command.current_dir(project).args([name, "--format", "json"]);
        command.env("UNITLINT_NO_CACHE", "1");
        command
    }

    pub fn command_with_cache(&self, project: &Path, cache: &Path) -> Command {
        let mut command = self.command(project);
        command.env_remove("UNITLINT_NO_CACHE").env("UNITLINT_CACHE_DIR", cache);
        command
    }

    pub fn check(&self, project: &Path) -> Result<Run> {
        let start = Instant::now();
        let output = self.output(project, &["--timings"])?;
        let time = start.elapsed();
        let timings = String::from_utf8_lossy(&output.stderr).into_owned();
        Ok(Run { report: serde_json::from_slice(&output.stdout)?, time, timings })
    }

    /// What a check with more arguments printed. It fails if that is no report at all.
    pub fn output(&self, project: &Path, arguments: &[&str]) -> Result<Output> {
        let output = self.command(project).args(arguments).output();
        let output = output.with_context(|| format!("cannot check `{}`", project.display()))?;
        ensure!(
            !output.stdout.is_empty(),
            "unitlint gave no report on `{}` ({}):\n{}",
            project.display(),
            output.status,
            String::from_utf8_lossy(&output.stderr)
        );
        Ok(output)
    }

    /// Whether this build's `check` has a flag. Older builds are measured too.
    pub fn has_flag(&self, flag: &str) -> bool {
        let help = Command::new(&self.binary).args(["check", "--help"]).output();
        help.is_ok_and(|help| String::from_utf8_lossy(&help.stdout).contains(flag))
    }
}

impl Report {
    /// The report of a session in this process, as the command would print it.
    pub fn of(report: &unitlint::Report) -> Result<Report> {
        Ok(serde_json::from_str(&report.to_json())?)
    }

    pub fn findings(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.is_finding())
    }
}

impl<P> Diagnostic<P> {
    pub fn is_finding(&self) -> bool {
        self.severity != "note"
    }

    pub fn confidence(&self) -> Option<f64> {
        self.rest.get("confidence")?.as_f64()
    }
}

impl Diagnostic {
    /// Its own place, then those of its explanation.
    pub fn places(&self) -> impl Iterator<Item = &Place> {
        std::iter::once(&self.location).chain(self.related.iter().map(|it| &it.location))
    }

    /// What stays the same when only the wording changes.
    pub fn identity(&self) -> (&Place, &str) {
        (&self.location, &self.code)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}[{}] {}", self.location, self.severity, self.code, self.message)
    }
}
