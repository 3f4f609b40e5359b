//! The yardstick: what the compiler's own syntax check takes.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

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
