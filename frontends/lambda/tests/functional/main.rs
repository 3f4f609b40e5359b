//! Checks and runs programs held in memory.

mod bodies;
mod coercions;
mod data;
mod generated;
mod limits;
mod matrices;
mod modules;
mod running;
mod terms;

use std::cell::RefCell;
use std::sync::{Arc, LazyLock};

use unitlint_dataflow::Engine;
use unitlint_evaluator::{Event, Host, STACK_BYTES};
use unitlint_facts::{Diagnostic, Entry, FileFacts, Files, Frontend, ReadError, Severity, Source};
use unitlint_lambda::{LambdaFrontend, Options};
use unitlint_solver::Level;
use unitlint_units::UnitTable;

static UNITS: LazyLock<Arc<UnitTable>> = LazyLock::new(|| UnitTable::builtin().clone().into());

thread_local! {
    /// Starting an engine takes longer than most checks.
    static ENGINE: RefCell<Engine> = RefCell::new(engine(Level::Unit));
}

struct Memory<'a>(&'a [(&'a str, &'a str)]);

impl Files for Memory<'_> {
    fn source(&self, path: &str) -> Result<Arc<Source>, ReadError> {
        let (_, text) = self.0.iter().find(|file| file.0 == path).ok_or(ReadError::Missing)?;
        Ok(Source::new(path, *text))
    }

    fn named(&self, _: &str) -> Arc<[Arc<str>]> {
        Arc::default()
    }
}

struct Checked {
    /// The front end's and the engine's, sorted.
    diagnostics: Vec<Diagnostic>,
    entries: Vec<Entry>,
}

/// Libraries are in `vendor`, and `env.hm` is an environment if it exists.
fn frontend(files: &[(&str, &str)]) -> LambdaFrontend {
    let environments = files.iter().filter(|file| file.0 == "env.hm").map(|file| file.0.into());
    LambdaFrontend::new(Options {
        units: UNITS.clone(),
        include_paths: vec!["vendor".into()],
        environments: environments.collect(),
    })
}

/// Lowers the first file.
fn lower(files: &[(&str, &str)]) -> FileFacts {
    frontend(files).lower(files[0].0, &Memory(files)).unwrap()
}

/// Keeps each value, with a table on one line.
struct Printed(Vec<String>);

impl Host for Printed {
    fn wants_entries(&self) -> bool {
        false
    }

    fn emit(&mut self, event: Event) -> bool {
        let (Event::Line(text) | Event::Text(text)) = event else {
            panic!("entries are not wanted")
        };
        let lines = text.lines().filter(|line| !line.contains("-+-"));
        let lines = lines.map(|line| {
            line.split(" | ")
                .map(|it| if text.contains("-+-") { it.trim() } else { it })
                .collect::<Vec<_>>()
                .join("|")
        });
        self.0.push(lines.collect::<Vec<_>>().join("; "));
        true
    }

    fn write_file(&mut self, _: &str, _: &str) -> Result<(), String> {
        Err("there is no disk".into())
    }
}

/// What the first file prints, and then its errors.
fn run_all(files: &[(&str, &str)]) -> Vec<String> {
    let mut printed = Printed(Vec::new());
    let run =
        || frontend(files).run(Source::new(files[0].0, files[0].1), &Memory(files), &mut printed);
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    let diagnostics =
        std::thread::scope(|scope| thread.spawn_scoped(scope, run).unwrap().join().unwrap());
    let errors = diagnostics.iter().filter(|it| it.severity == Severity::Error);
    printed.0.extend(
        errors
            .map(|it| format!("{} at `{}`: {}", it.code.as_str(), it.location.text(), it.message)),
    );
    printed.0
}

fn run(text: &str) -> Vec<String> {
    run_all(&[("a.pacioli", text)])
}

fn check_all(files: &[(&str, &str)]) -> Checked {
    ENGINE.with_borrow_mut(|engine| check_with(files, engine))
}

fn engine(level: Level) -> Engine {
    let options = unitlint_dataflow::Options {
        workers: 1,
        level,
        units: UNITS.clone(),
        rules: Vec::new(),
        queries: Vec::new(),
        cluster: None,
    };
    Engine::new(options).unwrap()
}

fn check_with(files: &[(&str, &str)], engine: &mut Engine) -> Checked {
    let facts = lower(files);
    let (mut diagnostics, entries) = (facts.diagnostics.clone(), facts.entries.clone());
    engine.update(vec![(files[0].0.into(), Some(facts))]).unwrap();
    diagnostics.extend(engine.diagnostics());
    engine.update(vec![(files[0].0.into(), None)]).unwrap();
    diagnostics.sort_by(|a, b| (&a.location, &a.message).cmp(&(&b.location, &b.message)));
    Checked { diagnostics, entries }
}

fn hm(text: &str) -> Checked {
    check_all(&[("a.hm", text)])
}

fn pacioli(text: &str) -> Checked {
    check_all(&[("a.pacioli", text)])
}

impl Checked {
    /// Each diagnostic's code, and the text that it points at.
    fn faults(&self) -> Vec<String> {
        let diagnostics = self.diagnostics.iter();
        diagnostics.map(|it| format!("{}: {}", it.code.as_str(), it.location.text())).collect()
    }

    /// The message of the only diagnostic, and its help.
    #[track_caller]
    fn message(&self) -> String {
        let [only] = &self.diagnostics[..] else { panic!("{:?}", self.faults()) };
        only.help.iter().fold(only.message.clone(), |message, help| message + "\n" + help)
    }

    /// The type of a name, in a program with no fault.
    #[track_caller]
    fn type_of(&self, name: &str) -> &str {
        let messages: Vec<_> = self.diagnostics.iter().map(|it| &it.message).collect();
        assert!(messages.is_empty(), "{messages:#?}");
        self.entries.iter().find(|it| it.name == name).unwrap().unit.as_deref().unwrap()
    }
}
