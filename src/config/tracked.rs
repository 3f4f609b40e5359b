//! Asks git which files it tracks, for `--tracked`.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, anyhow, ensure};
use rustc_hash::FxHashSet;

use crate::disk::{WorkingFolder, cause};

/// The absolute paths of the files that are committed or staged.
pub fn files(working: &WorkingFolder) -> Result<FxHashSet<PathBuf>> {
    let mut git = Command::new("git");
    git.args(["ls-files", "-z", "--recurse-submodules", ":/"]).current_dir(working.path());
    let listed = git.output().map_err(|it| anyhow!("--tracked: cannot run git: {}", cause(&it)))?;
    let complaint = String::from_utf8_lossy(&listed.stderr);
    ensure!(listed.status.success(), "--tracked: git says: {}", complaint.trim());
    let names = String::from_utf8_lossy(&listed.stdout);
    Ok(names.split_terminator('\0').map(|name| working.absolute(name)).collect())
}
