//! Unpacks Debian source packages, without changing the system's own apt state.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::project::Project;

/// Astronomy, navigation, radio, storage, plotting and printing.
pub const PACKAGES: [&str; 8] =
    ["erfa", "libnova", "rtklib", "gpsd", "rtl-433", "fio", "gnuplot", "ghostscript"];
const SYSTEM_SOURCES: &str = "/etc/apt/sources.list.d/debian.sources";

pub fn run(folder: &Path, packages: &[String]) -> Result<()> {
    let missing: Vec<_> = packages.iter().filter(|name| !folder.join(name).exists()).collect();
    if !missing.is_empty() {
        fs::create_dir_all(folder)?;
        let state = tempfile::tempdir()?;
        prepare(state.path())?;
        for package in missing {
            unpack(state.path(), package, &folder.canonicalize()?.join(package))?;
        }
    }
    for package in packages {
        println!("{package}: {} lines", Project::read(&folder.join(package))?.lines());
    }
    Ok(())
}

/// Unpacks one version of a package as `target`, which must not exist yet.
pub fn pinned(package: &str, version: &str, target: &Path) -> Result<()> {
    let state = tempfile::tempdir()?;
    prepare(state.path())?;
    unpack(state.path(), &format!("{package}={version}"), target)
}

/// Lists the source packages of the mirrors that the system uses.
fn prepare(state: &Path) -> Result<()> {
    let sources = fs::read_to_string(SYSTEM_SOURCES)
        .with_context(|| format!("`fetch` needs Debian 12 or later, with {SYSTEM_SOURCES}"))?;
    let for_source = |line: &str| {
        format!("{}\n", if line.starts_with("Types:") { "Types: deb-src" } else { line })
    };
    for part in ["sources", "lists/partial", "cache"] {
        fs::create_dir_all(state.join(part))?;
    }
    let sources: String = sources.lines().map(for_source).collect();
    fs::write(state.join("sources/debian.sources"), sources)?;
    succeed(apt(state).arg("update"))
}

fn unpack(state: &Path, package: &str, target: &Path) -> Result<()> {
    let downloads = tempfile::tempdir()?;
    let download = ["source", "--download-only", "--only-source", "--", package];
    succeed(apt(state).current_dir(&downloads).args(download))?;
    let mut files = fs::read_dir(&downloads)?.flatten().map(|entry| entry.path());
    let control = files.find(|path| path.extension().is_some_and(|it| it == "dsc"));
    let control = control.with_context(|| format!("`{package}` came without a .dsc file"))?;
    // apt has already checked the files against the signed index.
    let extract = ["--no-check", "--no-copy", "-q", "-x"];
    succeed(Command::new("dpkg-source").args(extract).arg(control).arg(target))
}

fn apt(state: &Path) -> Command {
    let mut apt = Command::new("apt-get");
    apt.arg("-qq");
    for (key, part) in [
        ("Etc::SourceList", "none"),
        ("Etc::SourceParts", "sources"),
        ("State::Lists", "lists"),
        ("Cache", "cache"),
    ] {
        apt.arg(format!("-oDir::{key}={}", state.join(part).display()));
    }
    apt
}

fn succeed(command: &mut Command) -> Result<()> {
    let status = command.stdout(Stdio::null()).status();
    let status = status.with_context(|| format!("cannot run {:?}", command.get_program()))?;
    ensure!(status.success(), "{command:?} failed ({status})");
    Ok(())
}
