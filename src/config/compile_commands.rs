//! Reads include paths and macros from a JSON compilation database.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use serde::Deserialize;
use unitlint_c::Flags;
use unitlint_facts::{Files, Source};

use super::command_line;
use super::moved::Move;
use crate::disk::WorkingFolder;

#[derive(Deserialize)]
#[serde(try_from = "Written")]
struct Entry {
    directory: PathBuf,
    file: String,
    arguments: Vec<String>,
}

#[derive(Deserialize)]
#[serde(expecting = "an object with `directory`, `file`, and `command` or `arguments`")]
struct Written {
    directory: PathBuf,
    file: String,
    arguments: Option<Vec<String>>,
    command: Option<String>,
}

impl TryFrom<Written> for Entry {
    type Error = String;

    fn try_from(written: Written) -> Result<Self, String> {
        let Written { directory, file, arguments, command } = written;
        let fault = |what| format!("the entry for `{file}` has {what}");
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

/// A compilation database, as it applies to the files here.
#[derive(Default)]
pub struct Database {
    pub name: String,
    /// The flags of each file, by its name. Of several entries for one file, the first counts.
    pub per_file: HashMap<String, Flags>,
    /// Where the project lay when the database was made, if that was elsewhere.
    pub made_in: Option<String>,
}

/// `project` is the folder that holds the files to check.
pub fn read(
    database: &Source,
    project: &Path,
    working: &WorkingFolder,
    files: &dyn Files,
) -> Result<Database> {
    let mut entries: Vec<Entry> = serde_json::from_str(&database.text).map_err(|error| {
        let (line, column, text) = (error.line(), error.column().max(1), error.to_string());
        let cause = text.rsplit_once(" at line ").map_or(&*text, |(cause, _)| cause);
        anyhow!("{}:{line}:{column}: {cause}", database.path)
    })?;
    let folder = working.absolute(format!("{}/..", database.path));
    for entry in &mut entries {
        entry.directory = locate(&folder, &entry.directory);
    }
    let read = |name: &str| files.source(name).ok();
    let places = entries.iter().map(|it| (&*it.directory, locate(&it.directory, &it.file)));
    let exists = |path: &Path| read(&working.name(path)).is_some();
    let moved = Move::find(places.collect(), &folder, project, working, &exists);
    // Most entries share their folders, and following links costs system calls.
    let (mut names, mut per_file) = (HashMap::new(), HashMap::new());
    for Entry { directory, file, arguments } in entries {
        let name_of = |path: &PathBuf| {
            let here = moved.as_ref().and_then(|it| it.apply(&working.absolute(path)));
            working.name(&working.real(here.as_ref().unwrap_or(path)))
        };
        let mut name =
            |path: &str| names.entry(locate(&directory, path)).or_insert_with_key(name_of).clone();
        per_file.entry(name(&file)).or_insert_with(|| {
            let response =
                |it: &str| Some(read(&name_of(&locate(&directory, it)))?.text.to_string());
            let mut flags = command_line::flags(arguments, &response);
            let paths = flags.include_paths.iter_mut().chain(&mut flags.unread_response_files);
            paths.for_each(|path| *path = name(path));
            // A header that is not in the compiler's folder is sought on the include paths.
            for header in &mut flags.includes {
                let path = name(header);
                if read(&path).is_some() || Path::new(header).is_absolute() {
                    *header = path;
                }
            }
            flags
        });
    }
    let made_in = moved.map(|it| {
        let path = it.from.display().to_string();
        path.strip_prefix('/').filter(|it| has_drive(it)).unwrap_or(&path).to_owned()
    });
    Ok(Database { name: database.path.to_string(), per_file, made_in })
}

fn has_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [_, b':', b'/' | b'\\', ..])
}

/// Off Windows, `C:\src\a.c` becomes `/C:/src/a.c`, so that its folders can be told apart.
fn locate(folder: &Path, path: impl AsRef<Path>) -> PathBuf {
    let text = path.as_ref().to_string_lossy();
    let is_below_drive = folder.to_string_lossy().get(1..).is_some_and(has_drive);
    match (has_drive(&text), is_below_drive) {
        (true, _) if !cfg!(windows) => format!("/{}", text.replace('\\', "/")).into(),
        (false, true) => folder.join(text.replace('\\', "/")),
        _ => folder.join(path),
    }
}
