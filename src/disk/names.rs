//! How files are named.
//!
//! A file's name is its real path, with links followed, relative to the working folder and with `/`
//! between folders. So one file has one name, however it was reached.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, bail};

/// The folder that names are relative to.
#[derive(Clone, Debug)]
pub struct WorkingFolder(Arc<Path>);

impl WorkingFolder {
    pub fn new(path: &Path) -> Result<Self> {
        match path.canonicalize() {
            Ok(real) => Ok(WorkingFolder(real.into())),
            Err(error) => bail!("cannot work in `{}`: {}", path.display(), super::cause(&error)),
        }
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// The absolute form of a path, without `.` or `..`. Links are not followed.
    pub fn absolute(&self, path: impl AsRef<Path>) -> PathBuf {
        let mut absolute = self.0.to_path_buf();
        for component in path.as_ref().components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir => _ = absolute.pop(),
                other => absolute.push(other),
            }
        }
        absolute
    }

    /// The absolute form of a path, with links followed if it exists.
    pub fn real(&self, path: impl AsRef<Path>) -> PathBuf {
        self.0.join(&path).canonicalize().unwrap_or_else(|_| self.absolute(path))
    }

    /// Where a path is listed in its real folder. If it is a link itself, that is not followed.
    pub fn entry(&self, path: &Path) -> PathBuf {
        match (path.parent(), path.file_name()) {
            (Some(folder), Some(name)) => self.real(folder).join(name),
            _ => self.real(path),
        }
    }

    /// The name of an absolute path; `.` for the working folder.
    pub fn name(&self, absolute: &Path) -> String {
        let shared = self.0.iter().zip(absolute).take_while(|(ours, its)| ours == its).count();
        if shared == 0 {
            return absolute.to_string_lossy().into_owned();
        }
        let up = self.0.iter().skip(shared).map(|_| "..".into());
        let down = absolute.iter().skip(shared).map(|part| part.to_string_lossy());
        let name = up.chain(down).collect::<Vec<_>>().join("/");
        if name.is_empty() { ".".into() } else { name }
    }
}

/// The last part of a name.
pub fn file_name(name: &str) -> &str {
    name.rsplit_once('/').map_or(name, |(_, last)| last)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_path_has_one_name() {
        let folder = WorkingFolder(Path::new("/home/project").into());
        let name = |path| folder.name(&folder.absolute(path));
        assert_eq!(name("./src/../a.c"), "a.c");
        assert_eq!(name("../project/src/a.c"), "src/a.c");
        assert_eq!(name("/home/other/a.c"), "../other/a.c");
        assert_eq!(name("/home/project"), ".");
    }
}
