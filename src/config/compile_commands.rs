//! Reads include paths and macros from a JSON compilation database.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use serde::Deserialize;
use unitlint_c::Flags;
use unitlint_facts::Source;

use super::options::undefine;
use crate::disk::WorkingFolder;

/// The flags that add an include path, in the order in which a compiler searches them.
const INCLUDE_FLAGS: [&str; 4] = ["-iquote", "-I", "-isystem", "-idirafter"];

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
            (None, Some(line)) => shlex::split(&line).ok_or_else(|| fault("an unclosed quote"))?,
            (None, None) => return Err(fault("neither `command` nor `arguments`")),
        };
        Ok(Entry { directory, file, arguments })
    }
}

/// The flags of each file, by its name. Of several entries for one file, the first counts.
pub fn read(database: &Source, working: &WorkingFolder) -> Result<HashMap<String, Flags>> {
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
        per_file.entry(name(&entry.file)).or_insert_with(|| flags(&entry.arguments, name));
    }
    Ok(per_file)
}

fn flags(arguments: &[String], mut name: impl FnMut(&Path) -> String) -> Flags {
    let mut includes = Vec::new();
    let mut defines: Vec<String> = Vec::new();
    let mut arguments = arguments.iter().map(String::as_str);
    while let Some(argument) = arguments.next() {
        let mut known = INCLUDE_FLAGS.into_iter().chain(["-D", "-U"]).enumerate();
        let Some((rank, flag)) = known.find(|(_, flag)| argument.starts_with(flag)) else {
            continue;
        };
        let joined = Some(&argument[flag.len()..]).filter(|value| !value.is_empty());
        let Some(value) = joined.or_else(|| arguments.next()) else { break };
        if rank < INCLUDE_FLAGS.len() {
            includes.push((rank, name(Path::new(value))));
        } else {
            undefine(&mut defines, value);
            defines.extend((flag == "-D").then(|| value.to_owned()));
        }
    }
    includes.sort_by_key(|(rank, _)| *rank);
    Flags { include_paths: includes.into_iter().map(|(_, path)| path).collect(), defines }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flags_come_in_the_order_that_a_compiler_applies_them() {
        let line = r#"cc -isystem sys -Ia -I "b c" -iquoteq -DA -D B=1 -DC=\"x\" -UA -DB=2 -c -I"#;
        let flags = flags(&shlex::split(line).unwrap(), |path| path.display().to_string());
        assert_eq!(flags.include_paths, ["q", "a", "b c", "sys"]);
        assert_eq!(flags.defines, ["C=\"x\"", "B=2"]);
    }
}
