//! The editor's folders as programs, and the changes that they have not seen yet.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;

use super::documents::Documents;
use super::project::Project;
use crate::config::{self, Options};
use crate::disk::WorkingFolder;
use crate::session::Changed;

/// A check waits this long for the next keystroke or file event.
const QUIET: Duration = Duration::from_millis(20);
/// It waits no longer than this in all.
const LONGEST_WAIT: Duration = Duration::from_millis(500);

pub struct Workspace {
    /// Never empty. All have one working folder, so a file has one name.
    pub projects: Vec<Project>,
    pub documents: Documents,
    working: WorkingFolder,
    pending: Option<Pending>,
}

struct Pending {
    /// `None` if anything may have changed.
    paths: Option<BTreeSet<PathBuf>>,
    first: Instant,
    last: Instant,
}

impl Workspace {
    pub fn new(
        root: &Path,
        folders: &[PathBuf],
        options: &Options,
        documents: Documents,
    ) -> Result<Workspace> {
        let working = WorkingFolder::new(root)?;
        let programs = programs(folders.iter().map(|it| working.real(it)).collect(), options);
        let start = |paths| Project::new(root, Options { paths, ..options.clone() });
        let projects = programs.into_iter().map(start).collect::<Result<_>>()?;
        let mut workspace = Workspace { projects, documents, working, pending: None };
        workspace.note_anything();
        Ok(workspace)
    }

    /// The project of the innermost folder that holds a file, if one does.
    pub fn owner(&self, name: &str) -> Option<&Project> {
        let path = self.working.absolute(name);
        let folders = self.projects.iter().flat_map(|it| it.folders.iter().map(move |at| (at, it)));
        folders.filter(|it| path.starts_with(it.0)).max_by_key(|it| it.0).map(|it| it.1)
    }

    /// The project that answers questions about a file.
    pub fn project(&self, name: &str) -> &Project {
        self.owner(name).unwrap_or(&self.projects[0])
    }

    /// When the next check is due, if anything has changed.
    pub fn deadline(&self) -> Option<Instant> {
        self.pending.as_ref().map(|it| (it.last + QUIET).min(it.first + LONGEST_WAIT))
    }

    /// `None` goes back to the text on disk.
    pub fn set_text(&mut self, name: &str, text: Option<Arc<str>>) {
        self.projects.iter_mut().for_each(|it| it.session.set_buffer(name, text.clone()));
        self.note(self.working.absolute(name));
    }

    pub fn note(&mut self, path: PathBuf) {
        if let Some(paths) = &mut self.postpone().paths {
            paths.insert(path);
        }
    }

    pub fn note_anything(&mut self) {
        self.postpone().paths = None;
    }

    /// Takes in the changes, if there are any. Returns the errors of the projects that they broke.
    pub fn check(&mut self) -> Option<Vec<String>> {
        let paths: Option<Vec<_>> = self.pending.take()?.paths.map(Vec::from_iter);
        let changed = paths.as_deref().map_or(Changed::Anything, Changed::Paths);
        Some(self.projects.iter_mut().filter_map(|project| project.check(changed)).collect())
    }

    fn postpone(&mut self) -> &mut Pending {
        let now = Instant::now();
        let new = Pending { paths: Some(BTreeSet::new()), first: now, last: now };
        let pending = self.pending.get_or_insert(new);
        pending.last = now;
        pending
    }
}

/// Folders with one configuration are one program. One with none joins the first folder.
fn programs(folders: Vec<PathBuf>, options: &Options) -> Vec<Vec<PathBuf>> {
    if !options.paths.is_empty() || folders.is_empty() {
        return vec![options.paths.clone()];
    }
    let mut programs: Vec<(Option<PathBuf>, Vec<PathBuf>)> = Vec::new();
    for folder in folders {
        let own = config::nearest(&folder).filter(|_| options.config.is_none());
        match programs.iter_mut().find(|(file, _)| own.is_none() || *file == own) {
            Some((_, members)) => members.push(folder),
            None => programs.push((own, vec![folder])),
        }
    }
    programs.into_iter().map(|(_, members)| members).collect()
}
