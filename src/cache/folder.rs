//! The folder that holds a project's cache.

use std::cmp::Reverse;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::records::DRAFT;

const NAME: &str = ".unitlint_cache";
pub const FACTS: &str = ".unitlint-facts";
pub const REPORT: &str = ".unitlint-report";

/// Each way of running unitlint on a project leaves up to two files.
const MOST_FILES: usize = 32;
/// A draft this old was left by a run that was killed.
const LONGEST_WRITE: Duration = Duration::from_secs(3600);

const MARKERS: [(&str, &str); 2] = [
    (".gitignore", "# Made by unitlint.\n*\n"),
    ("CACHEDIR.TAG", "Signature: 8a477f597d28d172789f06886806bc55\n"),
];

pub fn of_project(root: &Path) -> PathBuf {
    let chosen = std::env::var_os("UNITLINT_CACHE_DIR").filter(|path| !path.is_empty());
    chosen.map_or(root.into(), PathBuf::from).join(NAME)
}

/// Makes the folder, hides it from git and from backups, and removes its oldest files.
pub fn prepare(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    // A link that came with a checkout must not lead our writes elsewhere.
    if fs::symlink_metadata(folder)?.is_symlink() {
        return Err(io::ErrorKind::NotADirectory.into());
    }
    for (name, text) in MARKERS {
        _ = File::create_new(folder.join(name))
            .and_then(|mut file| file.write_all(text.as_bytes()));
    }
    let dated = |entry: io::Result<fs::DirEntry>| {
        let entry = entry.ok()?;
        Some((entry.metadata().ok()?.modified().ok()?, entry.file_name().into_string().ok()?))
    };
    let mut files: Vec<(SystemTime, String)> = fs::read_dir(folder)?.filter_map(dated).collect();
    files.sort_unstable_by_key(|(time, _)| Reverse(*time));
    let whole = files.iter().filter(|(_, name)| name.ends_with(FACTS) || name.ends_with(REPORT));
    let abandoned = files.iter().filter(|(time, name)| {
        name.ends_with(DRAFT) && time.elapsed().is_ok_and(|age| age > LONGEST_WRITE)
    });
    for (_, name) in whole.skip(MOST_FILES).chain(abandoned) {
        _ = fs::remove_file(folder.join(name));
    }
    Ok(())
}
