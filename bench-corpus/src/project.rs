//! The C files of a folder, held in memory.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use unitlint_c_syntax::{File, Options, TranslationUnit};

/// The parser recurses, and needs this much stack at its nesting limits.
pub const STACK_SIZE: usize = 256 << 20;

#[derive(Default)]
pub struct Project {
    /// The text of each file, by its relative path.
    pub files: BTreeMap<String, String>,
}

impl Project {
    /// Passes over the files that unitlint does. Bytes that are not UTF-8 are replaced.
    pub fn read(folder: &Path) -> Result<Project> {
        let mut files = BTreeMap::new();
        for entry in ignore::WalkBuilder::new(folder).require_git(false).build() {
            let entry = entry.with_context(|| format!("cannot read `{}`", folder.display()))?;
            let extension = entry.path().extension().unwrap_or_default().to_ascii_lowercase();
            if entry.file_type().is_some_and(|it| it.is_file())
                && (extension == "c" || extension == "h")
            {
                let name = entry.path().strip_prefix(folder)?.to_string_lossy().into_owned();
                files.insert(name, String::from_utf8_lossy(&fs::read(entry.path())?).into_owned());
            }
        }
        Ok(Project { files })
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        for (name, text) in &self.files {
            let path = folder.join(name);
            fs::create_dir_all(path.parent().unwrap_or(folder))?;
            fs::write(&path, text).with_context(|| format!("cannot write `{}`", path.display()))?;
        }
        Ok(())
    }

    pub fn temporary_copy(&self) -> Result<tempfile::TempDir> {
        let folder = tempfile::Builder::new().prefix("unitlint-bench").tempdir()?;
        self.write(folder.path())?;
        Ok(folder)
    }

    pub fn lines(&self) -> usize {
        self.files.values().map(|text| text.lines().count()).sum()
    }

    /// Each file, parsed with the project's headers.
    pub fn parse(&self) -> impl Iterator<Item = TranslationUnit> {
        let lex = |(name, text): (&String, &String)| {
            Arc::new(File::new(name.as_str().into(), text.as_str().into()))
        };
        let files: Vec<_> = self.files.iter().map(lex).collect();
        let mut by_name: HashMap<String, Vec<Arc<File>>> = HashMap::new();
        for file in &files {
            by_name.entry(file_name(file.path()).into()).or_default().push(file.clone());
        }
        files.into_iter().map(move |main| {
            let nearest = |spelling: &str, _quoted, from: &File| {
                let tail = spelling.trim_start_matches(['.', '/']);
                let named = by_name.get(file_name(spelling))?.iter();
                let fitting = named.filter(|file| file.path().ends_with(tail));
                fitting.max_by_key(|file| shared_prefix(file.path(), from.path())).cloned()
            };
            unitlint_c_syntax::parse(main, &nearest, &Options::default())
        })
    }
}

pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// What a table calls the project in a folder.
pub fn label(folder: &Path) -> String {
    let folder = folder.canonicalize().unwrap_or_else(|_| folder.into());
    folder.file_name().unwrap_or(folder.as_os_str()).to_string_lossy().into_owned()
}

/// How many leading folders two paths have in common.
pub fn shared_prefix(a: &str, b: &str) -> usize {
    a.split('/').zip(b.split('/')).take_while(|(a, b)| a == b).count()
}
