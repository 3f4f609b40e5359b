//! The projects' pinned trees on disk.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::git::Repository;
use super::tables::Project;
use crate::fetch;

const IMPLEMENTATIONS: [&str; 5] = ["c", "cc", "cpp", "cxx", "ino"];
const HEADERS: [&str; 5] = ["h", "hh", "hpp", "hxx", "msg"];

pub fn is_source(path: &str) -> bool {
    is_implementation(path) || has_extension(path, &HEADERS)
}

pub fn is_implementation(path: &str) -> bool {
    has_extension(path, &IMPLEMENTATIONS)
}

pub fn has_extension(path: &str, extensions: &[&str]) -> bool {
    let extension = path.rsplit_once('.').unwrap_or_default().1;
    extensions.iter().any(|it| it.eq_ignore_ascii_case(extension))
}

/// The folder of a project's tree, which is unpacked if it is missing.
pub fn pinned(dir: &Path, project: &Project) -> Result<PathBuf> {
    let tree = dir.join(&project.name);
    if !tree.exists() {
        create_whole(&tree, |folder| unpack(dir, project, folder))?;
    }
    Ok(tree)
}

fn unpack(dir: &Path, project: &Project, folder: &Path) -> Result<()> {
    if let Some(package) = &project.package {
        let scratch = tempfile::tempdir()?;
        let whole = scratch.path().join("source");
        fetch::pinned(package, &project.pin, &whole)?;
        for path in sources(&whole)?.iter().filter(|path| project.checks(path)) {
            link(&whole.join(path), &folder.join(path))?;
        }
    } else {
        let mut clone = Repository::open(dir, &project.name)?;
        for (path, id) in clone.sources(&project.pin)?.iter().filter(|it| project.checks(it.0)) {
            let contents = clone.read(id)?.with_context(|| format!("the clone lacks `{path}`"))?;
            write(&folder.join(path), &contents)?;
        }
    }
    ensure!(fs::read_dir(folder)?.next().is_some(), "its `paths` hold no source");
    Ok(())
}

impl Project {
    pub(super) fn checks(&self, file: &str) -> bool {
        self.paths.iter().any(|path| path == "." || Path::new(file).starts_with(path))
    }
}

/// Makes a folder appear only once it is filled, so that a run which is stopped leaves no half.
pub fn create_whole(folder: &Path, fill: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
    let parent = folder.parent().unwrap_or(folder);
    let scratch = fs::create_dir_all(parent).and_then(|()| tempfile::tempdir_in(parent));
    let scratch = scratch.with_context(|| format!("cannot write in `{}`", parent.display()))?;
    let draft = scratch.path().join("draft");
    fs::create_dir(&draft)?;
    fill(&draft)?;
    // Another run may have been faster.
    Ok(fs::rename(draft, folder)
        .or_else(|error| if folder.exists() { Ok(()) } else { Err(error) })?)
}

/// The sorted paths of the sources in a folder, from that folder.
pub fn sources(folder: &Path) -> Result<Vec<String>> {
    let mut paths = Vec::new();
    for entry in ignore::WalkBuilder::new(folder).standard_filters(false).hidden(true).build() {
        let entry = entry.with_context(|| format!("cannot read `{}`", folder.display()))?;
        let path = entry.path().strip_prefix(folder)?.to_string_lossy();
        if is_source(&path) && entry.path().is_file() {
            paths.push(path.into_owned());
        }
    }
    paths.sort();
    Ok(paths)
}

pub fn lines(folder: &Path) -> Result<usize> {
    let count = |path: &String| Ok(memchr::memchr_iter(b'\n', &read(&folder.join(path))?).count());
    sources(folder)?.iter().map(count).sum()
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("cannot read `{}`", path.display()))
}

/// Makes a new file, so that others which the old one was linked to stay as they are.
pub fn write(path: &Path, contents: &[u8]) -> Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    if path.exists() {
        fs::remove_file(path)?;
    }
    fs::write(path, contents).with_context(|| format!("cannot write `{}`", path.display()))
}

/// A hard link where that is possible, or else a copy.
pub fn link(original: &Path, copy: &Path) -> Result<()> {
    fs::create_dir_all(copy.parent().unwrap_or(copy))?;
    let linked = fs::hard_link(original.canonicalize()?, copy);
    let copied = linked.or_else(|_| fs::copy(original, copy).map(drop));
    copied.with_context(|| format!("cannot copy `{}`", original.display()))
}
