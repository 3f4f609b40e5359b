//! Reads the sources of a commit from a local clone, without checking it out.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::trees::is_source;

/// The id of each source's contents, by its path.
pub type Listing = BTreeMap<String, String>;

pub struct Repository {
    folder: PathBuf,
    /// `git cat-file --batch`, which ends when its input is closed.
    reader: Child,
    answers: BufReader<ChildStdout>,
}

impl Repository {
    pub fn open(dir: &Path, project: &str) -> Result<Repository> {
        let folder = dir.join(format!("{project}.git"));
        ensure!(folder.exists(), "there is no clone at `{}`", folder.display());
        let mut command = git(&folder);
        command.args(["cat-file", "--batch"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut reader = command.stderr(Stdio::null()).spawn().context("cannot run git")?;
        let answers = BufReader::new(reader.stdout.take().context("git has no output")?);
        Ok(Repository { folder, reader, answers })
    }

    pub fn sources(&self, commit: &str) -> Result<Listing> {
        let output = git(&self.folder).args(["ls-tree", "-r", "-z", commit]).output()?;
        let complaint = String::from_utf8_lossy(&output.stderr);
        ensure!(output.status.success(), "git cannot list {commit}: {}", complaint.trim());
        let listing = String::from_utf8_lossy(&output.stdout);
        let files = listing.split('\0').filter_map(|entry| {
            let (facts, path) = entry.split_once('\t')?;
            // Other modes are links and submodules.
            let is_wanted = facts.starts_with("100") && is_source(path);
            let id = facts.rsplit(' ').next().filter(|_| is_wanted)?;
            Some((path.into(), id.into()))
        });
        Ok(files.collect())
    }

    /// `None` if the clone lacks these contents, as a partial one may.
    pub fn read(&mut self, id: &str) -> Result<Option<Vec<u8>>> {
        let questions = self.reader.stdin.as_mut().context("git has no input")?;
        questions.write_all(format!("{id}\n").as_bytes())?;
        let mut header = String::new();
        self.answers.read_line(&mut header)?;
        let size = header.split_whitespace().last().context("git stopped answering")?;
        let Ok(size) = size.parse::<usize>() else { return Ok(None) };
        // A line break follows the contents.
        let mut contents = vec![0; size + 1];
        self.answers.read_exact(&mut contents)?;
        contents.pop();
        Ok(Some(contents))
    }
}

impl Drop for Repository {
    fn drop(&mut self) {
        drop(self.reader.stdin.take());
        let _ = self.reader.wait();
    }
}

fn git(clone: &Path) -> Command {
    let inner = clone.join(".git");
    let mut git = Command::new("git");
    git.arg("--git-dir").arg(if inner.exists() { inner.as_path() } else { clone });
    git.env("GIT_NO_LAZY_FETCH", "1");
    git
}
