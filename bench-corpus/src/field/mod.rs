//! Scores a build of unitlint on the field benchmark, which `field/README.md` describes.

pub mod archive;
mod bugs;
mod checkout;
mod excerpt;
pub mod functions;
mod git;
mod mutations;
mod precision;
mod recall;
pub mod sample;
pub mod tables;
mod trees;
pub mod tsv;

use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};

use self::archive::Archive;
use self::mutations::Mutations;
use self::precision::Precision;
use self::tables::{Project, Split, Tables};
use crate::tool::{Report, Tool};

/// Which projects to use, and where they are.
#[derive(Args)]
pub struct Corpus {
    /// Holds each pinned tree as PROJECT, and each clone as PROJECT.git
    pub dir: PathBuf,
    /// [default: both]
    #[arg(long)]
    pub split: Option<Split>,
    /// Only this project
    #[arg(long = "project", value_name = "NAME")]
    pub projects: Vec<String>,
    /// The folder with the tables of each split [default: the checkout's]
    #[arg(long, value_name = "FOLDER")]
    pub tables: Option<PathBuf>,
}

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    pub corpus: Corpus,
    /// Score only these parts
    #[arg(long, value_delimiter = ',', value_name = "PARTS")]
    pub only: Vec<Part>,
    /// Replay a bug on an excerpt if its tree has more source files than this
    #[arg(long, value_name = "FILES", default_value_t = 3000)]
    pub largest_tree: usize,
    /// List each finding with its label, and each bug and mutation that was missed
    #[arg(long)]
    pub list: bool,
    /// Show the test split's single projects and findings too. Not for whoever tunes the checks
    #[arg(long)]
    pub reveal: bool,
    /// Save every report, and an index of what its diagnostics matched
    #[arg(long, value_name = "FOLDER")]
    pub reports: Option<PathBuf>,
    /// More arguments for `unitlint check`
    #[arg(last = true)]
    pub arguments: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Part {
    Findings,
    Bugs,
    Mutations,
}

/// Checks some paths from a folder, and returns the JSON report.
pub type Check<'a> = &'a dyn Fn(&Path, &[&str]) -> Result<Vec<u8>>;

pub fn run(tool: &Tool, options: &Options) -> Result<()> {
    let mut flags: Vec<_> = options.arguments.iter().map(String::as_str).collect();
    // A cache would be written into the pinned tree.
    flags.extend(Some("--no-cache").filter(|flag| tool.has_flag(flag)));
    let check =
        |folder: &Path, paths: &[&str]| Ok(tool.output(folder, &[&flags, paths].concat())?.stdout);
    score(&check, options, &mut std::io::stdout())
}

pub fn score(check: Check, options: &Options, out: &mut dyn Write) -> Result<()> {
    for tables in options.corpus.read()? {
        let is_open = tables.split == Split::Tuning || options.reveal;
        let mut scorer = Scorer {
            check,
            dir: &options.corpus.dir,
            largest_tree: options.largest_tree,
            archive: Archive::open(options.reports.as_deref(), tables.split)?,
            out: &mut *out,
            is_open,
            lists: is_open && options.list,
            problems: Vec::new(),
        };
        scorer.split(&tables, |part| options.only.is_empty() || options.only.contains(&part))?;
    }
    Ok(())
}

impl Corpus {
    /// The rows of the chosen projects, for each split that has any.
    fn read(&self) -> Result<Vec<Tables>> {
        let checkout = checkout_tables();
        let folder = self.tables.as_ref().unwrap_or(&checkout);
        let splits = Split::value_variants().iter();
        let splits = splits.filter(|&&split| self.split.is_none_or(|chosen| chosen == split));
        let mut all: Vec<_> = splits.map(|&it| Tables::read(folder, it)).collect::<Result<_>>()?;
        for name in &self.projects {
            let mut known = all.iter().flat_map(|tables| &tables.projects);
            ensure!(known.any(|it| it.name == *name), "no projects.tsv in use lists `{name}`");
        }
        if !self.projects.is_empty() {
            all.iter_mut().for_each(|tables| tables.keep(&self.projects));
        }
        all.retain(|tables| !tables.projects.is_empty());
        ensure!(!all.is_empty(), "`{}` has no projects.tsv with a row", folder.display());
        Ok(all)
    }
}

/// The trees of the tuning projects that have more than so many lines.
pub fn large_trees(dir: &Path, lines: usize) -> Result<Vec<PathBuf>> {
    let mut large = Vec::new();
    let projects = Tables::read(&checkout_tables(), Split::Tuning)?.projects;
    for project in projects.iter().filter(|project| !project.paths.is_empty()) {
        let tree = trees::pinned(dir, project)?;
        large.extend((trees::lines(&tree)? > lines).then_some(tree));
    }
    Ok(large)
}

/// Those of the checkout that the command runs in, or else of the one that it was built from.
pub fn checkout_tables() -> PathBuf {
    let here = std::env::current_dir().unwrap_or_default();
    let near = here.ancestors().map(|it| it.join("bench-corpus/field")).find(|it| it.is_dir());
    near.unwrap_or_else(|| Path::new(env!("CARGO_MANIFEST_DIR")).join("field"))
}

/// What the three parts share while one split is scored.
struct Scorer<'a> {
    check: Check<'a>,
    dir: &'a Path,
    largest_tree: usize,
    archive: Archive,
    out: &'a mut dyn Write,
    /// Whether more than totals may be shown.
    is_open: bool,
    lists: bool,
    /// What could not be had or checked.
    problems: Vec<String>,
}

impl Scorer<'_> {
    fn split(&mut self, tables: &Tables, wants: impl Fn(Part) -> bool) -> Result<()> {
        writeln!(self.out, "# The {} split\n", tables.split)?;
        let (mut precision, mut mutations) = (Precision::default(), Mutations::default());
        for project in tables.projects.iter().filter(|project| !project.paths.is_empty()) {
            let sites = tables.sites.iter().filter(|site| site.project == project.name);
            let sites: Vec<_> = sites.filter(|_| wants(Part::Mutations)).collect();
            if sites.is_empty() && !wants(Part::Findings) {
                continue;
            }
            let Some((tree, report)) = self.check_pinned(project, sites.len()) else { continue };
            if wants(Part::Findings) {
                precision.add(self, project, &tables.labels, &report, trees::lines(&tree)?)?;
            }
            if !sites.is_empty() {
                mutations.add(self, project, &tree, &sites, &report)?;
            }
        }
        let is_checked = |name: &&String| {
            tables.projects.iter().any(|it| it.name == **name && !it.paths.is_empty())
        };
        let named = tables
            .sites
            .iter()
            .map(|it| &it.project)
            .chain(tables.labels.iter().map(|it| &it.project));
        for name in named.filter(|name| !is_checked(name)).collect::<BTreeSet<_>>() {
            self.problems.push(format!("{name} has labels or sites, but no paths in projects.tsv"));
        }
        let bugs = wants(Part::Bugs).then(|| bugs::score(self, &tables.bugs)).transpose()?;
        self.archive.write_index()?;

        if wants(Part::Findings) {
            writeln!(self.out, "\n{}", precision.table(self.is_open))?;
        }
        for recall in bugs.iter().chain(wants(Part::Mutations).then_some(&mutations.recall)) {
            writeln!(self.out, "\n{}", recall.table(self.is_open))?;
        }
        writeln!(self.out, "Could not be had or checked: {}", self.problems.len())?;
        for problem in &self.problems {
            writeln!(self.out, "- {problem}")?;
        }
        Ok(writeln!(self.out)?)
    }

    fn check_pinned(&mut self, project: &Project, sites: usize) -> Option<(PathBuf, Report)> {
        let checked = trees::pinned(self.dir, project).and_then(|tree| {
            let name = archive::findings_report(&project.name);
            let report = self.check(&tree, &project.paths, &name)?;
            Ok((tree, report))
        });
        let name = &project.name;
        let describe = |error| format!("{name} is left out, with {sites} sites: {error:#}");
        checked.map_err(|error| self.problems.push(describe(error))).ok()
    }

    /// Checks a folder, and saves the report under a name.
    fn check(&mut self, folder: &Path, paths: &[String], name: &str) -> Result<Report> {
        // A listed folder that holds no source is not part of the tree.
        let paths = paths.iter().map(String::as_str).filter(|path| folder.join(path).exists());
        let json = (self.check)(folder, &paths.collect::<Vec<_>>())?;
        self.archive.save(name, &json)?;
        Ok(serde_json::from_slice(&json)?)
    }

    fn list(&mut self, line: impl FnOnce() -> String) -> Result<()> {
        if self.lists {
            writeln!(self.out, "{}", line())?;
        }
        Ok(())
    }
}
