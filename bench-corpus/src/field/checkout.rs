//! A folder that holds all the sources of one commit at a time.

use std::fs;
use std::path::Path;

use anyhow::Result;
use tempfile::TempDir;

use super::git::{Listing, Repository};
use super::trees;

pub struct Checkout {
    folder: TempDir,
    held: Listing,
}

impl Checkout {
    pub fn new() -> Result<Checkout> {
        let folder = tempfile::Builder::new().prefix("checkout").tempdir()?;
        Ok(Checkout { folder, held: Listing::new() })
    }

    /// Writes only the files that differ from those of the last commit.
    pub fn switch(&mut self, clone: &mut Repository, wanted: &Listing) -> Result<&Path> {
        let folder = self.folder.path();
        for (path, _) in self.held.extract_if(.., |path, id| wanted.get(path) != Some(id)) {
            fs::remove_file(folder.join(path))?;
        }
        for (path, id) in wanted {
            if !self.held.contains_key(path)
                && let Some(contents) = clone.read(id)?
            {
                trees::write(&folder.join(path), &contents)?;
                self.held.insert(path.clone(), id.clone());
            }
        }
        Ok(folder)
    }
}
