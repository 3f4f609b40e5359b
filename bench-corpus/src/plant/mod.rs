//! Plants faults in real code, one at a time, and counts those that are found.
//!
//! Sites are chosen from the syntax and the vocabulary alone, so the solver has no say in them.

mod conversion;
mod sites;
mod stated;

use std::fs;
use std::path::PathBuf;

use anyhow::Result;
use unitlint::{Options, Session};

pub use self::conversion::Fault;
use self::sites::Site;
use self::stated::Words;
use crate::findings::only_in;
use crate::project::{Project, label};
use crate::table::{Table, ratio};
use crate::tool::{Diagnostic, Report};

#[derive(Default)]
pub struct Trials {
    /// How many conversions sit between two stated units.
    pub sites: usize,
    /// Those that have a finding before any fault is planted. They are left alone.
    pub already_reported: usize,
    pub planted: Vec<Trial>,
}

pub struct Trial {
    pub fault: Fault,
    pub found: bool,
    /// The place, the units and the faulty statement, then any other new diagnostic.
    pub description: String,
}

pub fn run(folders: &[PathBuf], seed: u64, limit: usize, list_found: bool) -> Result<()> {
    let mut table = Table::new(&[
        "project",
        "sites",
        "already reported",
        "dropped",
        "inverted",
        "mistyped",
        "found",
        "%",
    ]);
    let mut all = Trials::default();
    for folder in folders {
        let trials = plant(&Project::read(folder)?, seed, limit)?;
        for trial in trials.planted.iter().filter(|trial| list_found || !trial.found) {
            let verdict = if trial.found { "found" } else { "missed" };
            println!("{verdict} {}/{}", folder.display(), trial.description);
        }
        trials.tabulate(&label(folder), &mut table);
        all.sites += trials.sites;
        all.already_reported += trials.already_reported;
        all.planted.extend(trials.planted);
    }
    all.tabulate("all", &mut table);
    print!("{table}");
    Ok(())
}

/// Tries every fault at every site, or a seeded sample of `limit`, on a temporary copy.
pub fn plant(project: &Project, seed: u64, limit: usize) -> Result<Trials> {
    let words = Words::builtin()?;
    let sites: Vec<_> = project.parse().flat_map(|source| sites::find(&words, &source)).collect();
    let copy = project.temporary_copy()?;
    let mut session = Session::new(copy.path(), Options::default())?;
    let baseline = Report::of(&session.check()?)?;
    let is_reported = |site: &&Site| baseline.findings().any(|it| site.is_named_by(it));
    let (reported, clean): (Vec<_>, Vec<_>) = sites.iter().partition(is_reported);
    let faults = clean.iter().flat_map(|site| site.faults.iter().map(move |fault| (*site, fault)));
    let mut chosen = fastrand::Rng::with_seed(seed).choose_multiple(faults, limit);
    chosen.sort_by_key(|(site, (fault, _))| (&site.file, site.bytes.start, *fault));

    let (mut planted, mut changed) = (Vec::new(), Vec::new());
    for (site, (fault, replacement)) in chosen {
        let (path, original) = (copy.path().join(&site.file), &project.files[&site.file]);
        let faulty = site.replace(original, replacement);
        fs::write(&path, &faulty)?;
        changed.push(path.clone());
        let report = Report::of(&session.recheck(&changed)?)?;
        planted.push(judge(site, *fault, &faulty, only_in(&report, &baseline).collect()));
        fs::write(&path, original)?;
        changed = vec![path];
    }
    Ok(Trials { sites: sites.len(), already_reported: reported.len(), planted })
}

fn judge(site: &Site, fault: Fault, faulty: &str, new: Vec<&Diagnostic>) -> Trial {
    let found = new.iter().any(|it| it.is_finding() && site.is_named_by(it));
    let lines = faulty.lines().take(*site.lines.end()).skip(site.lines.start() - 1);
    let statement = lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ");
    let (file, line, units) = (&site.file, site.lines.start(), &site.units);
    let mut description = format!("{file}:{line}: {units}, {fault}: {statement}");
    if let Some(other) = new.first().filter(|_| !found) {
        description += &format!("\n    instead: {other}");
    }
    Trial { fault, found, description }
}

impl Site {
    fn is_named_by(&self, diagnostic: &Diagnostic) -> bool {
        diagnostic.places().any(|it| it.file == self.file && self.lines.contains(&it.line))
    }

    /// Keeps every later line where it was, so that old findings are known again.
    fn replace(&self, text: &str, replacement: &str) -> String {
        let breaks = |text: &str| text.matches('\n').count();
        let padding = "\n".repeat(breaks(&text[self.bytes.clone()]) - breaks(replacement));
        [&text[..self.bytes.start], replacement, &padding, &text[self.bytes.end..]].concat()
    }
}

impl Trials {
    fn tabulate(&self, name: &str, table: &mut Table) {
        let count = |fault: Option<Fault>| {
            let trials = self.planted.iter().filter(|it| fault.is_none_or(|f| f == it.fault));
            (trials.clone().filter(|it| it.found).count(), trials.count())
        };
        let [dropped, inverted, mistyped, all] =
            [Some(Fault::Drop), Some(Fault::Invert), Some(Fault::Mistype), None]
                .map(|fault| format!("{}/{}", count(fault).0, count(fault).1));
        let percent = ratio(count(None).0 as f64 * 100.0, self.planted.len() as f64, 1);
        let Trials { sites, already_reported, .. } = self;
        table.push(&[
            &name,
            sites,
            already_reported,
            &dropped,
            &inverted,
            &mistyped,
            &all,
            &percent,
        ]);
    }
}
