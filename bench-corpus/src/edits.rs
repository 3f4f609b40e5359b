//! The time from a save to its report, and memory over many edits, through a real watch.
//!
//! Each edit adds code with a unit error, and the next one takes it out again. So every save
//! changes the facts, and its report shows whether the watch saw it.

use std::collections::HashMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::Args;
use fastrand::Rng;
use unitlint_c_syntax::ast::{BaseType, Function, Item, Parameter};

use crate::generate::Shape;
use crate::project::{Project, label};
use crate::table::{Table, ratio};
use crate::tool::Tool;
use crate::watcher::Watcher;

/// The start of every name that an edit adds.
const MARK: &str = "benchEdit";
const MEMORY_SAMPLES: usize = 10;

#[derive(Args)]
pub struct Options {
    /// Edit a copy of this project instead of the generated repository and big3.c
    dir: Option<PathBuf>,
    /// The header to edit, from the project's folder [default: the one that most files include]
    #[arg(long, value_name = "FILE")]
    header: Option<String>,
    /// How many saves to time inside functions; a header and big3.c get a tenth as many
    #[arg(long, value_name = "N", default_value_t = 200)]
    saves: usize,
    /// How many further saves to follow memory over
    #[arg(long, value_name = "N", default_value_t = 5000)]
    memory_saves: usize,
    /// Make the generated programs this fraction of their usual size
    #[arg(long, default_value_t = 1.0)]
    fraction: f64,
}

#[derive(Clone, Copy)]
enum Edit {
    /// Adds locals to a function.
    Body,
    /// Also gives a parameter a unit, which reaches the callers.
    Summary,
    /// Adds a function to the header that most files include.
    Header,
    /// Also adds an include there, after which all those files are lowered again.
    Include,
}

/// The inside of a function's opening brace.
struct Opening {
    file: String,
    offset: usize,
    /// A parameter that is a number.
    parameter: Option<&'static str>,
}

struct Editor<'a> {
    // Declared first, so that the watch ends before its folder goes.
    watcher: Watcher,
    folder: tempfile::TempDir,
    project: &'a Project,
    openings: Vec<Opening>,
    header: Option<String>,
    /// From the start of the watch to its first report.
    cold: Duration,
    rng: Rng,
}

#[derive(Default)]
struct Waits {
    times: Vec<Duration>,
    /// How many reports showed the edit before them.
    seen: usize,
}

pub fn run(tool: &Tool, options: &Options, seed: u64) -> Result<()> {
    let generated = |shape: Shape| shape.generate(shape.lines_at(options.fraction), seed).project;
    let (name, project) = match &options.dir {
        Some(folder) => (label(folder), Project::read(folder)?),
        None => (Shape::Repository.to_string(), generated(Shape::Repository)),
    };
    let heads = ["edit", "saves", "seen in report", "median ms", "p99 ms", "cold run / median"];
    let mut table = Table::new(&heads);
    let mut editor = Editor::start(tool, &project, seed)?;
    if let Some(header) = &options.header {
        ensure!(project.files.contains_key(header), "the project has no `{header}`");
        editor.header = Some(header.clone());
    }
    let cold = editor.cold;
    editor.time(Edit::Body, options.saves)?.tabulate("inside a function", cold, &mut table);
    let waits = editor.time(Edit::Summary, options.saves)?;
    waits.tabulate("changing a function's summary", cold, &mut table);
    if let Some(header) = editor.header.clone() {
        for (edit, what) in [(Edit::Header, "a function"), (Edit::Include, "an include")] {
            let waits = editor.time(edit, options.saves / 10)?;
            waits.tabulate(&format!("adding {what} to {header}"), cold, &mut table);
        }
    }
    let memory = editor.follow_memory(options.memory_saves)?;
    drop(editor);
    if options.dir.is_none() {
        let big3 = generated(Shape::Big3);
        let mut editor = Editor::start(tool, &big3, seed)?;
        editor.time(Edit::Body, options.saves / 10)?.tabulate(
            "inside big3.c",
            editor.cold,
            &mut table,
        );
    }
    let (lines, seconds) = (project.lines(), cold.as_secs_f64());
    print!("{name}: {lines} lines. A cold run takes {seconds:.3} s.\n\n{table}\n{memory}");
    Ok(())
}

impl<'a> Editor<'a> {
    fn start(tool: &Tool, project: &'a Project, seed: u64) -> Result<Editor<'a>> {
        let (mut openings, mut includers) = (Vec::new(), HashMap::<String, usize>::new());
        for source in project.parse() {
            let main = &source.files()[0];
            for header in &source.files()[1..] {
                *includers.entry(header.path().to_string()).or_default() += 1;
            }
            for item in source.items().filter(|_| main.path().ends_with(".c")) {
                if let Item::Function(function) = item {
                    openings.extend(Opening::of(function, main.path(), main.text()));
                }
            }
        }
        ensure!(!openings.is_empty(), "the project has no function to edit");
        let header = includers.into_iter().map(|(name, count)| (count, name)).max().map(|it| it.1);
        let folder = project.temporary_copy()?;
        let start = Instant::now();
        let watcher = Watcher::start(tool, folder.path())?;
        let cold = start.elapsed();
        let mut editor =
            Editor { watcher, folder, project, openings, header, cold, rng: Rng::with_seed(seed) };
        // The first save may come while the watch is still registering its folders.
        editor.time(Edit::Body, 2)?;
        Ok(editor)
    }

    fn time(&mut self, edit: Edit, saves: usize) -> Result<Waits> {
        let mut waits = Waits::default();
        for _ in 0..saves.div_ceil(2) {
            let (file, offset, code) = self.choose(edit)?;
            let (path, original) = (self.folder.path().join(&file), &self.project.files[&file]);
            let edited = [&original[..offset], &code, &original[offset..]].concat();
            for (text, has_error) in [(&edited, true), (original, false)] {
                let (report, time) = self.watcher.save(&path, text)?;
                waits.times.push(time);
                waits.seen += usize::from(report.contains(MARK) == has_error);
            }
        }
        waits.times.sort();
        Ok(waits)
    }

    /// A file, an offset and the code to put there. Its names are new, as a person's would be.
    fn choose(&mut self, edit: Edit) -> Result<(String, usize, String)> {
        let name = format!("{MARK}{}", self.rng.u32(..));
        let error = format!("double {name}_ms = 1; double {name}_us = {name}_ms;");
        if let (Edit::Header | Edit::Include, Some(header)) = (edit, &self.header) {
            let function = format!("static inline void {name}(void) {{ {error} }}");
            let include = if matches!(edit, Edit::Include) { "#include <stddef.h>\n" } else { "" };
            let code = format!("{include}#ifndef {name}_H\n#define {name}_H\n{function}\n#endif\n");
            return Ok((header.clone(), 0, code));
        }
        let wants_parameter = matches!(edit, Edit::Summary);
        let fitting = self.openings.iter().filter(|it| !wants_parameter || it.parameter.is_some());
        let opening = self.rng.choice(fitting.collect::<Vec<_>>());
        let opening = opening.context("no function takes a number")?;
        let parameter = opening.parameter.filter(|_| wants_parameter);
        let reach =
            parameter.map(|it| format!(" double {name}_meters = {it};")).unwrap_or_default();
        Ok((opening.file.clone(), opening.offset, format!("\n    {{ {error}{reach} }}")))
    }

    fn follow_memory(&mut self, saves: usize) -> Result<Table> {
        let (mut table, mut done) = (Table::new(&["further saves", "MB"]), 0);
        loop {
            table.push(&[
                &done,
                &self.watcher.megabytes().map_or("-".into(), |it| format!("{it:.0}")),
            ]);
            if done >= saves {
                return Ok(table);
            }
            for edit in [Edit::Body, Edit::Summary] {
                done += self.time(edit, saves.div_ceil(2 * MEMORY_SAMPLES))?.times.len();
            }
        }
    }
}

impl Opening {
    /// `None` for a function of a header, or one that a macro wrote.
    fn of(function: &Function, file: &str, text: &str) -> Option<Opening> {
        let body = function.body_span;
        let is_number = |it: &&Parameter| {
            it.declarator.derivations.is_empty()
                && matches!(it.specifiers.base, BaseType::Integer | BaseType::Floating)
        };
        let mut numbers = function.parameters().iter().filter(is_number);
        (body.file == 0 && text.get(body.range())?.starts_with('{')).then(|| Opening {
            file: file.into(),
            offset: body.start as usize + 1,
            parameter: numbers.find_map(|it| Some(it.declarator.name?.name.as_str())),
        })
    }
}

impl Waits {
    fn tabulate(&self, name: &str, cold: Duration, table: &mut Table) {
        let percentile = |percent: usize| {
            let rank = (self.times.len() * percent).div_ceil(100).saturating_sub(1);
            self.times.get(rank).map_or(0.0, Duration::as_secs_f64)
        };
        let [median, p99] = [50, 99].map(|percent| format!("{:.1}", percentile(percent) * 1e3));
        let times = ratio(cold.as_secs_f64(), percentile(50), 1);
        table.push(&[&name, &self.times.len(), &self.seen, &median, &p99, &times]);
    }
}
