//! Counts the function definitions that ctags finds, and how many of them the front end analyses.

use std::collections::{BTreeMap, HashMap};
use std::io::Write;
use std::ops::Range;
use std::path::Path;
use std::process::Command;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use clap::Args;
use unitlint_c::CFrontend;
use unitlint_facts::{Code, Files, Frontend, ReadError, Source};
use unitlint_hints::{Settings, Vocabulary};
use unitlint_units::UnitTable;

use super::tables::Split;
use super::{Corpus, trees};
use crate::project::file_name;
use crate::table::{Table, ratio};

#[derive(Args)]
#[group(id = "counting")]
pub struct Options {
    #[command(flatten)]
    pub corpus: Corpus,
    /// Only the projects in this language
    #[arg(long, default_value = "c++", value_parser = ["c", "c++"])]
    pub language: String,
    /// List each definition of the tuning split that was missed, or read only in part
    #[arg(long)]
    pub list: bool,
}

/// A function's definition, as ctags sees it.
struct Tag {
    file: String,
    /// From the line of its name to that of its closing brace.
    lines: Range<u32>,
    name: String,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    tags: usize,
    analysed: usize,
    /// Analysed, with no statement lost to a syntax error.
    whole: usize,
}

pub fn run(options: &Options, out: &mut dyn Write) -> Result<()> {
    for tables in options.corpus.read()? {
        let is_open = tables.split == Split::Tuning;
        let mut table = Table::new(&["project", "by ctags", "analysed", "%", "whole", "%"]);
        let mut total = Tally::default();
        let projects = tables.projects.iter().filter(|it| !it.paths.is_empty());
        for project in projects.filter(|it| it.language == options.language) {
            let folder = trees::pinned(&options.corpus.dir, project)?;
            let tree = Tree::read(&folder)?;
            let checked = Vec::from_iter(tree.paths().filter(|path| project.checks(path)));
            let (mut analysis, mut tally) = (Analysis::of(&tree, &checked)?, Tally::default());
            for tag in tags(&folder, &checked)? {
                let fault = analysis.account_for(&tag, &mut tally);
                if let Some(fault) = fault.filter(|_| is_open && options.list) {
                    let Tag { file, lines, name } = tag;
                    writeln!(out, "{}/{file}:{}: {name}: {fault}", project.name, lines.start)?;
                }
            }
            if is_open {
                tally.add_row(&project.name, &mut table);
            }
            total.tags += tally.tags;
            total.analysed += tally.analysed;
            total.whole += tally.whole;
        }
        total.add_row("all", &mut table);
        writeln!(out, "# The {} split\n\n{table}", tables.split)?;
    }
    Ok(())
}

impl Tally {
    fn add_row(self, name: &str, table: &mut Table) {
        let share = |part: usize| ratio(100.0 * part as f64, self.tags as f64, 2);
        let Tally { tags, analysed, whole } = self;
        table.push(&[&name, &tags, &analysed, &share(analysed), &whole, &share(whole)]);
    }
}

/// Lambdas are left out, since they are analysed as a part of the function around them.
fn tags(folder: &Path, paths: &[&str]) -> Result<Vec<Tag>> {
    let list = tempfile::NamedTempFile::new()?;
    std::fs::write(&list, String::from_iter(paths.iter().map(|path| format!("./{path}\n"))))?;
    let output = Command::new("ctags")
        .current_dir(folder)
        .args(["--options=NONE", "--languages=C,C++", "--map-C++=+.ino", "--extras=-{anonymous}"])
        .args(["--kinds-C=f", "--kinds-C++=f", "--sort=no", "-x"])
        .args(["--_xformat=%F\t%n\t%{end}\t%N", "-L"])
        .arg(list.path())
        .output()
        .context("cannot run Universal Ctags")?;
    ensure!(output.status.success(), "ctags failed: {}", String::from_utf8_lossy(&output.stderr));
    let tag = |row: &str| {
        let [file, first, last, name] = Vec::from_iter(row.splitn(4, '\t')).try_into().ok()?;
        let first: u32 = first.parse().ok()?;
        let lines = first..last.parse().unwrap_or(first) + 1;
        Some(Tag { file: file.trim_start_matches("./").into(), lines, name: name.into() })
    };
    let rows = String::from_utf8_lossy(&output.stdout);
    rows.lines().map(|row| tag(row).with_context(|| format!("ctags printed `{row}`"))).collect()
}

/// What the front end made of some files, by file and line.
#[derive(Default)]
struct Analysis {
    /// How many functions have their name on a line, and no tag yet.
    unmatched: HashMap<(String, u32), usize>,
    errors: BTreeMap<(String, u32), String>,
}

impl Analysis {
    fn of(tree: &Tree, paths: &[&str]) -> Result<Analysis> {
        let units = Arc::new(UnitTable::builtin());
        let vocabulary = Arc::new(Vocabulary::new(units.clone(), &Settings::default())?);
        let (flags, per_file) = Default::default();
        let options = unitlint_c::Options { units, vocabulary, strict: false, flags, per_file };
        let (frontend, mut analysis) = (CFrontend::new(options), Analysis::default());
        for path in paths {
            let facts = frontend.lower(path, tree)?;
            let key = |at: &unitlint_facts::Location| (at.source.path.to_string(), at.start().line);
            for function in facts.bodies.iter().filter(|it| it.body.symbol.is_some()) {
                let name = facts.locate(function.sites.name);
                *analysis.unmatched.entry(key(&name)).or_default() += 1;
            }
            let is_loss = |code| [Code::SYNTAX_ERROR, Code::LIMIT_EXCEEDED].contains(code);
            for error in facts.diagnostics.iter().filter(|it| is_loss(&it.code)) {
                analysis.errors.insert(key(&error.location), error.message.clone());
            }
        }
        Ok(analysis)
    }

    /// Counts a tag, and says what is amiss with it. A function answers for one tag at most.
    fn account_for(&mut self, tag: &Tag, tally: &mut Tally) -> Option<String> {
        let key = |line| (tag.file.clone(), line);
        let error = self.errors.range(key(tag.lines.start)..key(tag.lines.end)).next();
        let error = error.map(|((_, line), message)| format!("line {line}: {message}"));
        tally.tags += 1;
        let Some(left @ 1..) = self.unmatched.get_mut(&key(tag.lines.start)) else {
            return Some(error.map_or("missed".into(), |error| format!("missed, {error}")));
        };
        *left -= 1;
        tally.analysed += 1;
        tally.whole += usize::from(error.is_none());
        error.map(|error| format!("in part, {error}"))
    }
}

/// The sources of a project, in memory.
struct Tree {
    sources: BTreeMap<String, Arc<Source>>,
    by_name: HashMap<String, Vec<Arc<str>>>,
}

impl Tree {
    fn read(folder: &Path) -> Result<Tree> {
        let mut tree = Tree { sources: BTreeMap::new(), by_name: HashMap::new() };
        for path in trees::sources(folder)? {
            let bytes = trees::read(&folder.join(&path))?;
            let text = String::from_utf8_lossy(&bytes);
            let source = Source::new(path.as_str(), text.trim_start_matches('\u{feff}'));
            tree.by_name.entry(file_name(&path).into()).or_default().push(source.path.clone());
            tree.sources.insert(path, source);
        }
        Ok(tree)
    }

    fn paths(&self) -> impl Iterator<Item = &str> {
        self.sources.keys().map(String::as_str)
    }
}

impl Files for Tree {
    fn source(&self, path: &str) -> Result<Arc<Source>, ReadError> {
        self.sources.get(path).cloned().ok_or(ReadError::Missing)
    }

    fn named(&self, file_name: &str) -> Arc<[Arc<str>]> {
        self.by_name.get(file_name).map_or(&[][..], Vec::as_slice).into()
    }
}
