//! The yardstick: what the compiler's own syntax check takes.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use crate::generate::Shape;
use crate::project::Project;

/// Times `gcc -fsyntax-only` on the `.c` files of a project that is written out in `folder`.
pub fn syntax_check(project: &Project, folder: &Path) -> Result<Duration> {
    let mut gcc = Command::new("gcc");
    gcc.current_dir(folder).arg("-fsyntax-only");
    gcc.args(project.files.keys().filter(|name| name.ends_with(".c")));
    let start = Instant::now();
    let output = gcc.output().context("cannot run gcc")?;
    let time = start.elapsed();
    let complaints = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "gcc rejects the program:\n{complaints:.2000}");
    Ok(time)
}

/// The best of three syntax checks of big3.c, at a fraction of its size.
pub fn reference_time(fraction: f64, seed: u64) -> Result<Duration> {
    let project = Shape::Big3.generate(Shape::Big3.lines_at(fraction), seed).project;
    let folder = project.temporary_copy()?;
    (0..3).try_fold(Duration::MAX, |best, _| Ok(best.min(syntax_check(&project, folder.path())?)))
}
