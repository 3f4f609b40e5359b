//! Unpacks the part of a project that surrounds a bug, as it was before and after the fix.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::git::{Listing, Repository};
use super::tables::Bug;
use super::trees;
use crate::project::{file_name, shared_prefix};

// These limits, in bytes, keep a check to about a second. The places' own files are always taken.
const NEIGHBOURS: usize = 400_000;
const IMPLEMENTATIONS: usize = 400_000;
const HEADERS: usize = 1_500_000;
/// A larger header is a dump of registers or a table.
const ONE_HEADER: usize = 300_000;

/// The folder that holds `before` and `after`. It is kept for later runs.
pub fn unpack(dir: &Path, bug: &Bug) -> Result<PathBuf> {
    let folder = dir.join("replays").join(bug.name());
    let files: BTreeSet<_> = bug.places.iter().map(|it| it.file.as_str()).collect();
    let recipe = format!("{files:?} {:?}\n", [NEIGHBOURS, IMPLEMENTATIONS, HEADERS, ONE_HEADER]);
    if fs::read_to_string(folder.join("recipe")).is_ok_and(|kept| kept == recipe) {
        return Ok(folder);
    }
    let mut clone = Repository::open(dir, &bug.project)?;
    let (old, new) =
        (clone.sources(&format!("{}^", bug.fix_commit))?, clone.sources(&bug.fix_commit)?);
    let before = Excerpt::new(&mut clone, &old).around(&files)?;
    let after = Excerpt::new(&mut clone, &new).following(&before, &old)?;
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    trees::create_whole(&folder, |folder| {
        let [old, new] = ["before", "after"].map(|side| folder.join(side));
        fs::create_dir(&new)?;
        before.iter().try_for_each(|(path, text)| trees::write(&old.join(path), text))?;
        for (path, text) in &after {
            if before.get(path) == Some(text) {
                trees::link(&old.join(path), &new.join(path))?;
            } else {
                trees::write(&new.join(path), text)?;
            }
        }
        trees::write(&folder.join("recipe"), recipe.as_bytes())
    })?;
    Ok(folder)
}

type Files = BTreeMap<String, Vec<u8>>;

/// Some files of one commit.
struct Excerpt<'a> {
    clone: &'a mut Repository,
    listing: &'a Listing,
    by_stem: HashMap<String, Vec<&'a str>>,
    taken: Files,
}

impl<'a> Excerpt<'a> {
    fn new(clone: &'a mut Repository, listing: &'a Listing) -> Self {
        let mut by_stem: HashMap<_, Vec<_>> = HashMap::new();
        for path in listing.keys() {
            by_stem.entry(stem(path)).or_default().push(path.as_str());
        }
        Excerpt { clone, listing, by_stem, taken: Files::new() }
    }

    /// These files, the sources behind their headers, their neighbours, and all that is included.
    fn around(mut self, files: &BTreeSet<&str>) -> Result<Files> {
        for &file in files {
            let text = self.read(file)?;
            let text = text.with_context(|| format!("no source `{file}` before the fix"))?;
            self.taken.insert(file.into(), text);
        }
        let mut order: Vec<String> = files.iter().map(|&file| file.into()).collect();
        let headers = files.iter().flat_map(|file| self.included_by(file));
        let headers = files.iter().copied().chain(headers);
        let behind: Vec<_> = headers.filter_map(|it| self.implementation(it)).collect();
        order.extend(self.take(behind, IMPLEMENTATIONS)?);
        let neighbours = self.neighbours(files)?;
        order.extend(self.take(neighbours, NEIGHBOURS)?);

        let mut room = HEADERS;
        for file in order {
            self.take_headers(file, &mut room, |_| true)?;
        }
        Ok(self.taken)
    }

    /// The same files in a later commit, and the headers that were included since.
    fn following(mut self, earlier: &Files, earlier_listing: &Listing) -> Result<Files> {
        let mut changed = Vec::new();
        for (path, text) in earlier {
            if self.listing.get(path) == earlier_listing.get(path) {
                self.taken.insert(path.clone(), text.clone());
            } else if let Some(text) = self.read(path)? {
                self.taken.insert(path.clone(), text);
                changed.push(path);
            }
        }
        let mut room = HEADERS;
        for path in changed {
            let old: Vec<_> = includes(&earlier[path]).collect();
            self.take_headers(path.clone(), &mut room, |it| !old.iter().any(|old| old == it))?;
        }
        Ok(self.taken)
    }

    fn read(&mut self, path: &str) -> Result<Option<Vec<u8>>> {
        self.listing.get(path).map_or(Ok(None), |id| self.clone.read(id))
    }

    /// Takes, in order, each file that still fits.
    fn take(&mut self, paths: Vec<&str>, mut room: usize) -> Result<Vec<String>> {
        let mut new = Vec::new();
        for path in paths {
            if self.take_one(path, usize::MAX, &mut room)? {
                new.push(path.into());
            }
        }
        Ok(new)
    }

    fn take_one(&mut self, path: &str, largest: usize, room: &mut usize) -> Result<bool> {
        if self.taken.contains_key(path) {
            return Ok(false);
        }
        let fits = |text: &Vec<u8>| text.len() <= largest.min(*room);
        let Some(text) = self.read(path)?.filter(fits) else { return Ok(false) };
        *room -= text.len();
        self.taken.insert(path.into(), text);
        Ok(true)
    }

    /// Goes breadth first, so that the deepest headers are the ones that find no room.
    fn take_headers(
        &mut self,
        file: String,
        room: &mut usize,
        is_wanted: impl Fn(&str) -> bool,
    ) -> Result<()> {
        let mut queue = VecDeque::from([file]);
        while let Some(file) = queue.pop_front() {
            let spellings = includes(&self.taken[&file]).filter(|it| is_wanted(it));
            let headers: Vec<_> = spellings.filter_map(|it| self.resolve(&it, &file)).collect();
            for header in headers {
                if self.take_one(header, ONE_HEADER, room)? {
                    queue.push_back(header.into());
                }
            }
        }
        Ok(())
    }

    /// The other sources in these files' folders. First come those that include one of their
    /// headers, then those with a similar name.
    fn neighbours(&mut self, files: &BTreeSet<&str>) -> Result<Vec<&'a str>> {
        let folders: BTreeSet<_> = files.iter().map(|file| Path::new(file).parent()).collect();
        let stems: BTreeSet<_> = files.iter().map(|file| stem(file)).collect();
        let mut ranked = Vec::new();
        let listing = self.listing;
        for path in listing.keys().filter(|path| folders.contains(&Path::new(path).parent())) {
            let text = self.read(path)?.unwrap_or_default();
            let is_user = includes(&text).any(|header| stems.contains(&stem(&header)));
            let alike =
                |file: &&str| file.bytes().zip(path.bytes()).take_while(|(a, b)| a == b).count();
            ranked.push((Reverse((is_user, files.iter().map(alike).max())), path.as_str()));
        }
        ranked.sort();
        Ok(ranked.into_iter().map(|(_, path)| path).collect())
    }

    fn included_by(&self, file: &str) -> Vec<&'a str> {
        includes(&self.taken[file]).filter_map(|it| self.resolve(&it, file)).collect()
    }

    /// The file that an `#include` names, or the ROS message that it is generated from.
    fn resolve(&self, spelling: &str, from: &str) -> Option<&'a str> {
        let tail = spelling.trim_start_matches(['.', '/']);
        self.nearest(spelling, from, |path| Path::new(path).ends_with(tail))
            .or_else(|| self.nearest(spelling, from, |path| file_name(path) == file_name(tail)))
            .or_else(|| self.nearest(spelling, from, |path| path.ends_with(".msg")))
    }

    fn implementation(&self, header: &str) -> Option<&'a str> {
        self.nearest(header, header, trees::is_implementation)
    }

    fn nearest(&self, name: &str, from: &str, fits: impl Fn(&str) -> bool) -> Option<&'a str> {
        let paths = self.by_stem.get(&stem(name))?.iter().copied().filter(|path| fits(path));
        paths.min_by_key(|path| (Reverse(shared_prefix(path, from)), path.matches('/').count()))
    }
}

/// The same for `nav_fix.h`, `nav_fix.c` and `NavFix.msg`.
fn stem(path: &str) -> String {
    file_name(path).split('.').next().unwrap_or_default().replace('_', "").to_lowercase()
}

/// What the `#include`s of a file name, under any condition.
fn includes(text: &[u8]) -> impl Iterator<Item = String> {
    memchr::memchr_iter(b'#', text).filter_map(|at| {
        let rest = text[at + 1..].trim_ascii_start().strip_prefix(b"include")?.trim_ascii_start();
        let rest = rest.strip_prefix(b"\"").or(rest.strip_prefix(b"<"))?;
        let name = rest.split(|byte| b"\">\n".contains(byte)).next()?;
        Some(String::from_utf8_lossy(name).into_owned())
    })
}
