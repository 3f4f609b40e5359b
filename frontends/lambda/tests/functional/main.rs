//! Checks programs held in memory.

mod generated;
mod limits;
mod matrices;
mod modules;
mod terms;

use std::sync::Arc;

use unitlint_facts::{FileFacts, Files, Frontend, ReadError, Source};
use unitlint_lambda::{LambdaFrontend, Options};
use unitlint_units::UnitTable;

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

struct Checked(FileFacts);

/// Checks the first file. Libraries are in `vendor`, and `env.hm` is an environment if it exists.
fn check_all(files: &[(&str, &str)]) -> Checked {
    let environments = files.iter().filter(|file| file.0 == "env.hm").map(|file| file.0.into());
    let frontend = LambdaFrontend::new(Options {
        units: UnitTable::builtin().clone().into(),
        include_paths: vec!["vendor".into()],
        environments: environments.collect(),
    });
    Checked(frontend.lower(files[0].0, &Memory(files)).unwrap())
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
        let diagnostics = self.0.diagnostics.iter();
        diagnostics.map(|it| format!("{}: {}", it.code.as_str(), it.location.text())).collect()
    }

    /// The message of the only diagnostic, and its help.
    #[track_caller]
    fn message(&self) -> String {
        let [only] = &self.0.diagnostics[..] else { panic!("{:?}", self.faults()) };
        only.help.iter().fold(only.message.clone(), |message, help| message + "\n" + help)
    }

    /// The type of a name, in a program with no fault.
    #[track_caller]
    fn type_of(&self, name: &str) -> &str {
        let messages: Vec<_> = self.0.diagnostics.iter().map(|it| &it.message).collect();
        assert!(messages.is_empty(), "{messages:#?}");
        self.0.entries.iter().find(|it| it.name == name).unwrap().unit.as_deref().unwrap()
    }
}
