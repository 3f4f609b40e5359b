//! Finds the files of a compilation database that was made in a container or in another checkout.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::disk::WorkingFolder;

/// About this many entries vote on where the project has moved.
const SAMPLE: usize = 32;

/// What was in one folder when the database was made is now in another.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Move {
    pub from: PathBuf,
    to: PathBuf,
}

impl Move {
    /// Each entry has the compiler's folder and the file. `home` is the database's folder.
    pub fn find(
        entries: Vec<(&Path, PathBuf)>,
        home: &Path,
        project: &Path,
        working: &WorkingFolder,
        exists: &dyn Fn(&Path) -> bool,
    ) -> Option<Move> {
        let is_here = |(folder, file): &(&Path, PathBuf)| {
            working.real(folder).starts_with(home) || working.real(file).starts_with(project)
        };
        if entries.iter().any(is_here) {
            return None;
        }
        let mut votes: BTreeMap<Move, usize> = BTreeMap::new();
        for (_, file) in entries.iter().step_by(entries.len().div_ceil(SAMPLE).max(1)) {
            let file = working.absolute(file);
            // The longest tail goes first, so that `src/main.c` is not taken for a `main.c`.
            let froms = Vec::from_iter(file.ancestors().skip(1)).into_iter().rev();
            let tos = || [project, home].into_iter().chain(home.parent());
            let mut moves =
                froms.flat_map(|from| tos().map(|to| Move { from: from.into(), to: to.into() }));
            if let Some(found) = moves
                .find(|it| it.apply(&file).is_some_and(|it| it.starts_with(project) && exists(&it)))
            {
                *votes.entry(found).or_default() += 1;
            }
        }
        votes.into_iter().max_by_key(|(_, votes)| *votes).map(|(found, _)| found)
    }

    pub fn apply(&self, path: &Path) -> Option<PathBuf> {
        Some(self.to.join(path.strip_prefix(&self.from).ok()?))
    }
}
