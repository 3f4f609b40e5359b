//! What a reader must know before trusting a verdict: what was skipped, and how the check was set up.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use unitlint_facts::{Code, Severity};

use super::terminal::{count, printable};
use super::{DatabaseUse, Report};

/// The notes that stand for some input that was not checked.
const SKIPPING: [Code; 4] =
    [Code::SYNTAX_ERROR, Code::UNPARSED, Code::UNDECIDED, Code::LIMIT_EXCEEDED];
/// A remark names this many files, and counts the rest.
const MOST_NAMED: usize = 10;

impl Report {
    /// A sentence for each.
    pub(crate) fn remarks(&self) -> Vec<String> {
        let notes = |codes: &[Code]| -> Vec<&str> {
            let notes = self.diagnostics.iter().filter(|it| it.severity == Severity::Note);
            let notes = notes.filter(|it| codes.contains(&it.code));
            notes.map(|it| &*it.location.source.path).collect()
        };
        let stale = self.stale_entries.iter().map(|it| it.file()).collect();
        let remarks = [
            self.database.as_ref().map(database),
            self.database.as_ref().and_then(unread_responses),
            unread(&self.unread_sources),
            naming(notes(&SKIPPING), |number| format!("Skipped {}", count(number, "part"))),
            naming(notes(&[Code::UNRESOLVED_INCLUDE]), |number| {
                format!("Found no header for {}", count(number, "include"))
            }),
            naming(notes(&[Code::UNUSED_IGNORE]), |number| {
                format!("Nothing is silenced by {}", count(number, "ignore comment"))
            }),
            naming(stale, |number| {
                format!("The baseline lists {}", count(number, "vanished finding"))
            }),
        ];
        remarks.into_iter().flatten().map(|it| printable(&it).into_owned()).collect()
    }
}

fn database(DatabaseUse { file, files, made_in, .. }: &DatabaseUse) -> String {
    let origin =
        made_in.as_ref().map(|it| format!(", which was made in `{it}`")).unwrap_or_default();
    match files {
        0 => format!("No checked file has flags in `{file}`{origin}."),
        _ => format!("Took the flags of {} from `{file}`{origin}.", count(*files, "file")),
    }
}

fn unread_responses(database: &DatabaseUse) -> Option<String> {
    let files = &database.unread_response_files;
    let (number, names) = (count(files.len(), "response file"), named(files)?);
    Some(format!(
        "Could not read {number} that the database names, so some flags are not known: {names}."
    ))
}

/// "Did not read 12 source files: 10 in Python and 2 in Fortran."
fn unread(sources: &BTreeMap<&str, usize>) -> Option<String> {
    let mut languages = Vec::from_iter(sources);
    languages.sort_by_key(|(_, files)| Reverse(**files));
    let shares = languages.iter().map(|(language, files)| format!("{files} in {language}"));
    let all = count(sources.values().sum(), "source file");
    Some(format!("Did not read {all}: {}.", listed(shares.collect())?))
}

/// "Skipped 3 parts in `a.c` and `b.c`." `files` has the file of each item.
fn naming(files: Vec<&str>, start: impl Fn(usize) -> String) -> Option<String> {
    Some(format!("{} in {}.", start(files.len()), named(&BTreeSet::from_iter(&files))?))
}

/// "`a.c`, `b.c` and 3 more files"
fn named(files: &BTreeSet<impl Display>) -> Option<String> {
    let mut names = Vec::from_iter(files.iter().take(MOST_NAMED).map(|it| format!("`{it}`")));
    let rest = files.len() - names.len();
    names.extend((rest > 0).then(|| count(rest, "more file")));
    listed(names)
}

/// "a, b and c"
fn listed(mut items: Vec<String>) -> Option<String> {
    let last = items.pop()?;
    Some(if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) })
}
