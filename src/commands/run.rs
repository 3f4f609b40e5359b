//! `run`: checks a program, and prints the value of each of its top-level expressions.

use anyhow::{Context, Result, ensure};
use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};
use unitlint_evaluator::{Entry, Event, Host, STACK_BYTES};
use unitlint_facts::{Frontend, Severity};
use unitlint_lambda::LambdaFrontend;

use crate::cli::{Format, Run};
use crate::config::{self, Config, Options};
use crate::output::{self, Pipe};
use crate::report::text::Layout;
use crate::report::{self, json};
use crate::{Status, disk};

#[derive(Serialize)]
struct Outcome<'a> {
    schema: u32,
    values: Vec<Value>,
    output: String,
    diagnostics: Vec<json::Diagnostic<'a>>,
}

#[derive(Serialize)]
struct Value {
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
    entries: Vec<WireEntry>,
}

struct WireEntry(Entry);

impl Serialize for WireEntry {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut entry = serializer.serialize_struct("Entry", 4)?;
        entry.serialize_field("row", &self.0.row)?;
        entry.serialize_field("column", &self.0.column)?;
        entry.serialize_field("value", &self.0.value)?;
        entry.serialize_field("unit", &self.0.unit)?;
        entry.end()
    }
}

/// Prints text as it comes, and keeps what JSON needs for the end.
#[derive(Default)]
struct Console {
    is_json: bool,
    values: Vec<Value>,
    output: String,
    /// Whether the last value took several lines. `None` before the first.
    was_table: Option<bool>,
    failure: Option<anyhow::Error>,
}

impl Console {
    fn print(&mut self, text: &str, is_table: bool) -> bool {
        let is_set_off =
            self.was_table.replace(is_table).is_some_and(|was_table| was_table || is_table);
        let lines = [if is_set_off { "\n" } else { "" }, text, "\n"].concat();
        let pipe =
            output::print_bytes(lines.as_bytes()).map_err(|error| self.failure = Some(error));
        pipe == Ok(Pipe::Open)
    }
}

impl Host for Console {
    fn wants_entries(&self) -> bool {
        self.is_json
    }

    fn emit(&mut self, event: Event) -> bool {
        match event {
            Event::Line(line) if self.is_json => self.output.extend([&line, "\n"]),
            Event::Line(line) => return self.print(&line, false),
            Event::Text(text) if self.is_json => {
                self.values.push(Value { text: Some(text), entries: Vec::new() })
            }
            Event::Text(text) => return text.is_empty() || self.print(&text, text.contains('\n')),
            Event::Entries(all) => self
                .values
                .push(Value { text: None, entries: all.into_iter().map(WireEntry).collect() }),
        }
        true
    }

    fn write_file(&mut self, path: &str, text: &str) -> Result<(), String> {
        std::fs::write(path, text).map_err(|error| disk::cause(&error))
    }
}

pub fn run(arguments: Run) -> Result<Status> {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| evaluate(arguments));
    let outcome = thread.context("cannot reserve a stack for the program")?.join();
    outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

fn evaluate(Run { file, format, include_paths, environments, config }: Run) -> Result<Status> {
    let options = Options { include_paths, environments, config, ..Options::default() };
    let mut console = Console { is_json: format == Format::Json, ..Console::default() };
    let diagnostics = config::with_files(|working, files| {
        let frontend =
            LambdaFrontend::new(Config::load(&options, working, files)?.lambda_options());
        let is_program =
            |known: &&str| file.extension().is_some_and(|it| it.eq_ignore_ascii_case(known));
        ensure!(
            frontend.extensions().iter().any(is_program),
            "`{}` is no .pacioli or .hm file",
            file.display()
        );
        Ok(frontend.run(
            config::require(&working.absolute(&file), working, files)?,
            files,
            &mut console,
        ))
    })?;
    console.failure.map_or(Ok(()), Err)?;
    if console.is_json {
        let (values, output) = (console.values, console.output);
        let diagnostics = diagnostics.iter().map(Into::into).collect();
        output::print(&json::line(&Outcome { schema: json::SCHEMA, values, output, diagnostics }))?;
    } else {
        output::aside(&Layout { concise: false, list_notes: false }.list(&diagnostics));
    }
    // A coercion is applied, so its warning is no failure.
    let errors = diagnostics.iter().filter(|it| it.severity == Severity::Error);
    Ok(errors.map(report::status).max().unwrap_or(Status::Clean))
}
