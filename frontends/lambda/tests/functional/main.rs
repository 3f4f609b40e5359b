//! Checks programs held in memory.

mod bodies;
mod generated;
mod limits;
mod matrices;
mod modules;
mod terms;

use std::cell::RefCell;
use std::sync::{Arc, LazyLock};

use unitlint_dataflow::Engine;
use unitlint_facts::{Diagnostic, Entry, FileFacts, Files, Frontend, ReadError, Source};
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

/// Lowers the first file. Libraries are in `vendor`, and `env.hm` is an environment if it exists.
fn lower(files: &[(&str, &str)]) -> FileFacts {
    let environments = files.iter().filter(|file| file.0 == "env.hm").map(|file| file.0.into());
    let frontend = LambdaFrontend::new(Options {
        units: UNITS.clone(),
        include_paths: vec!["vendor".into()],
        environments: environments.collect(),
    });
    frontend.lower(files[0].0, &Memory(files)).unwrap()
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
