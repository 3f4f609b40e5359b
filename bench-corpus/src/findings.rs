//! Checks real projects, and compares two builds on them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::project::{Project, label};
use crate::table::{Table, ratio};
use crate::tool::{Diagnostic, Report, Tool};

pub fn summarise(tool: &Tool, folders: &[PathBuf], list: bool) -> Result<()> {
    let mut table = Table::new(&[
        "project",
        "lines",
        "functions",
        "skipped",
        "by ctags",
        "findings",
        "per 10,000 lines",
        "seconds",
    ]);
    for folder in folders {
        let project = Project::read(folder)?;
        let run = tool.check(folder)?;
        for finding in run.report.findings().filter(|_| list) {
            println!("{}/{finding}", folder.display());
        }
        let findings = run.report.findings().count();
        table.push(&[
            &label(folder),
            &project.lines(),
            &run.report.summary.functions,
            &run.report.summary.functions_skipped,
            &functions_by_ctags(folder, &project).map_or("-".into(), |count| count.to_string()),
            &findings,
            &ratio(findings as f64 * 1e4, project.lines() as f64, 2),
            &format!("{:.2}", run.time.as_secs_f64()),
        ]);
    }
    print!("{table}");
    Ok(())
}

pub fn compare(old: &Tool, new: &Tool, folders: &[PathBuf]) -> Result<()> {
    let mut table = Table::new(&["project", "before", "went", "came", "after"]);
    for folder in folders {
        let (before, after) = (old.check(folder)?.report, new.check(folder)?.report);
        let [went, came] = [('-', &before, &after), ('+', &after, &before)].map(|(sign, a, b)| {
            let findings = only_in(a, b).filter(|it| it.is_finding());
            findings.inspect(|it| println!("{sign} {}/{it}", folder.display())).count()
        });
        let [before, after] = [before, after].map(|report| report.findings().count());
        table.push(&[&label(folder), &before, &went, &came, &after]);
    }
    print!("{table}");
    Ok(())
}

/// The diagnostics of `report` that `other` lacks.
fn only_in<'a>(report: &'a Report, other: &'a Report) -> impl Iterator<Item = &'a Diagnostic> {
    let known: BTreeSet<_> =
        other.diagnostics.iter().map(|it| (it.identity(), it.is_finding())).collect();
    report.diagnostics.iter().filter(move |it| !known.contains(&(it.identity(), it.is_finding())))
}

/// `None` if Universal Ctags is not installed.
fn functions_by_ctags(folder: &Path, project: &Project) -> Option<usize> {
    let list = tempfile::NamedTempFile::new().ok()?;
    let names: String = project.files.keys().map(|name| format!("./{name}\n")).collect();
    std::fs::write(&list, names).ok()?;
    let mut ctags = Command::new("ctags");
    ctags.current_dir(folder).args(["-x", "--language-force=C", "--kinds-C=f", "-L"]);
    let output = ctags.arg(list.path()).output().ok().filter(|it| it.status.success())?;
    Some(output.stdout.iter().filter(|&&byte| byte == b'\n').count())
}
