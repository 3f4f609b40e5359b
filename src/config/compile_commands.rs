//! Reads include paths and macros from a JSON compilation database.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use serde::Deserialize;
use unitlint_c::Flags;
use unitlint_facts::{Files, Source};

use super::command_line;
use crate::disk::WorkingFolder;

#[derive(Deserialize)]
#[serde(try_from = "Written")]
struct Entry {
    directory: PathBuf,
    file: PathBuf,
    arguments: Vec<String>,
}

#[derive(Deserialize)]
#[serde(expecting = "an object with `directory`, `file`, and `command` or `arguments`")]
struct Written {
    directory: PathBuf,
    file: PathBuf,
    arguments: Option<Vec<String>>,
    command: Option<String>,
}

impl TryFrom<Written> for Entry {
    type Error = String;

    fn try_from(written: Written) -> Result<Self, String> {
        let Written { directory, file, arguments, command } = written;
        let fault = |what| format!("the entry for `{}` has {what}", file.display());
        let arguments = match (arguments, command) {
            (Some(arguments), _) => arguments,
            (None, Some(line)) => {
                command_line::split(&line).ok_or_else(|| fault("an unclosed quote"))?
            }
            (None, None) => return Err(fault("neither `command` nor `arguments`")),
        };
        Ok(Entry { directory, file, arguments })
    }
}

/// The flags of each file, by its name. Of several entries for one file, the first counts.
pub fn read(
    database: &Source,
    working: &WorkingFolder,
    files: &dyn Files,
) -> Result<HashMap<String, Flags>> {
    let entries: Vec<Entry> = serde_json::from_str(&database.text).map_err(|error| {
        let (line, column, text) = (error.line(), error.column().max(1), error.to_string());
        let cause = text.rsplit_once(" at line ").map_or(&*text, |(cause, _)| cause);
        anyhow!("{}:{line}:{column}: {cause}", database.path)
    })?;
    let folder = working.absolute(format!("{}/..", database.path));
    // Most entries share their folders, and following links costs system calls.
    let mut names = HashMap::new();
    let mut per_file = HashMap::new();
    for entry in entries {
        let directory = folder.join(&entry.directory);
        let mut name = |path: &Path| {
            let name = names.entry(directory.join(path));
            name.or_insert_with_key(|path| working.name(&working.real(path))).clone()
        };
        let response = |file: &str| {
            Some(
                files
                    .source(&working.name(&working.real(directory.join(file))))
                    .ok()?
                    .text
                    .to_string(),
            )
        };
        per_file.entry(name(&entry.file)).or_insert_with(|| {
            command_line::flags(&command_line::expand(entry.arguments, &response), name)
        });
    }
    Ok(per_file)
}
