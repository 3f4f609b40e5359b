//! Edited files that only the analysis has seen so far.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use unitlint_facts::{Edit, Location, Severity};
use unitlint_solver::Inferred;

use super::{diff, save};
use crate::report::Report;
use crate::report::terminal::count;
use crate::session::{Changed, Session};
use crate::{Status, output};

/// Changes that overlap, or that one another make possible, take a pass each.
const MAX_PASSES: usize = 32;

/// How many checks one pass may spend on finding the changes that do harm.
const MAX_TRIALS: usize = 48;

/// Edits that stand or fall together.
pub struct Change {
    /// Holds all the edits. Those of one pass do not overlap.
    pub span: Location,
    pub edits: Vec<Edit>,
}

/// What a check makes of the files as they stand.
pub struct View {
    /// Without notes.
    pub report: Report,
    /// Empty unless the session infers.
    pub declarations: Vec<Inferred>,
    checked: BTreeSet<Arc<str>>,
}

impl View {
    /// A file that is only included is not ours to change.
    pub fn may_edit(&self, location: &Location) -> bool {
        let path = &location.source.path;
        (super::c::is_c(path) || super::is_lambda_term(path)) && self.checked.contains(path)
    }
}

/// A change, and the bytes that its span takes once it is made.
pub type Made<'a> = (&'a Change, Range<u32>);

pub enum Verdict {
    Sound,
    /// The positions of the changes at fault, as far as they are known.
    Harmful(BTreeSet<usize>),
}

/// A source of changes, which also judges their effect.
pub trait Editor {
    fn propose(&self, now: &View) -> Vec<Change>;
    fn judge(&self, before: &View, made: &[Made], after: &View) -> Verdict;
}

struct Edited {
    on_disk: Arc<str>,
    text: String,
    changes: usize,
}

pub struct Draft {
    files: BTreeMap<Arc<str>, Edited>,
    /// How many changes were proposed, but did not pass their check.
    refused: usize,
}

impl Draft {
    /// Makes changes until none is left. The session ends up reading the disk again.
    pub fn make(session: &mut Session, editor: &impl Editor) -> Result<Draft> {
        let mut draft = Draft { files: BTreeMap::new(), refused: 0 };
        let mut touched = BTreeSet::new();
        let mut now = look(session)?;
        for _ in 0..MAX_PASSES {
            let mut proposed = editor.propose(&now);
            proposed.sort_by(|a, b| a.span.cmp(&b.span));
            touched.extend(proposed.iter().map(|it| it.span.source.path.clone()));
            let (kept, after) = sift(session, editor, &now, &proposed)?;
            draft.refused = proposed.len() - kept.len();
            let Some(after) = after else { break };
            show(session, &proposed, &kept);
            draft.record(&kept);
            now = after;
        }
        for name in touched {
            session.set_buffer(&name, None);
        }
        Ok(draft)
    }

    fn record(&mut self, changes: &[&Change]) {
        for changes in changes.chunk_by(|a, b| a.span.source.path == b.span.source.path) {
            let source = &changes[0].span.source;
            let unedited =
                || Edited { on_disk: source.text.clone(), text: String::new(), changes: 0 };
            let file = self.files.entry(source.path.clone()).or_insert_with(unedited);
            file.text = apply(&source.text, changes).0;
            file.changes += changes.len();
        }
    }

    /// Writes each file that can be written, and says how much was done: "Fixed 2 findings in 1 file."
    pub fn save(mut self, verb: &str, noun: &str) -> Status {
        let status =
            self.retain(|name, file| save::rewrite(Path::new(name), &file.on_disk, &file.text));
        self.summarise(verb, noun);
        status
    }

    /// Prints a patch. As with ruff, the status is 1 if there is anything in it.
    pub fn print_diff(mut self, verb: &str, noun: &str) -> Result<Status> {
        let mut patch = Vec::new();
        let status = self.retain(|name, file| {
            diff::unified(name, &file.on_disk, &file.text).map(|bytes| patch.extend(bytes))
        });
        output::print_bytes(&patch)?;
        self.summarise(verb, noun);
        Ok(status.max(if patch.is_empty() { Status::Clean } else { Status::Findings }))
    }

    /// Reports and forgets each file on which `job` fails.
    fn retain(&mut self, mut job: impl FnMut(&str, &Edited) -> Result<()>) -> Status {
        let before = self.files.len();
        self.files.retain(|name, file| {
            let outcome =
                job(name, file).map_err(|it| it.context(format!("cannot change `{name}`")));
            outcome.inspect_err(output::error).is_ok()
        });
        if self.files.len() < before { Status::BadInput } else { Status::Clean }
    }

    fn summarise(&self, verb: &str, noun: &str) {
        let changes = count(self.files.values().map(|file| file.changes).sum(), noun);
        let refused = match self.refused {
            0 => String::new(),
            refused => format!(" Left {refused} alone, where a check did not bear the edit out."),
        };
        output::aside(&format!(
            "{verb} {changes} in {}.{refused}\n",
            count(self.files.len(), "file")
        ));
    }
}

fn look(session: &mut Session) -> Result<View> {
    let infers = session.infers;
    let step = session.step(Changed::Anything)?;
    let engine = &step.analysis.engine;
    let mut report = step.report();
    report.diagnostics.retain(|it| it.severity > Severity::Note);
    crate::edits::fit_fixes(&mut report.diagnostics);
    let declarations = if infers { engine.infer() } else { Vec::new() };
    Ok(View { report, declarations, checked: engine.files().keys().cloned().collect() })
}

/// The changes that do no harm together, and the view with them made, if there are any.
fn sift<'a>(
    session: &mut Session,
    editor: &impl Editor,
    before: &View,
    proposed: &'a [Change],
) -> Result<(Vec<&'a Change>, Option<View>)> {
    let (mut kept, mut view) = (Vec::new(), None);
    let mut batches = vec![Vec::from_iter(proposed)];
    for _ in 0..MAX_TRIALS {
        batches.retain(|batch| !batch.is_empty());
        let Some(mut batch) = batches.pop() else { break };
        let mut tried = [&kept[..], &batch].concat();
        tried.sort_by_key(|it| &it.span);
        let made = show(session, proposed, &tried);
        let after = look(session)?;
        let Verdict::Harmful(blamed) = editor.judge(before, &made, &after) else {
            (kept, view) = (tried, Some(after));
            continue;
        };
        let (blamed, size) =
            (Vec::from_iter(blamed.iter().map(|&at| &tried[at].span)), batch.len());
        batch.retain(|it| blamed.binary_search(&&it.span).is_err());
        if batch.len() < size {
            batches.push(batch);
        } else if size > 1 {
            batches.extend([batch.split_off(size / 2), batch]);
        }
    }
    Ok((kept, view))
}

/// Lets the session see the files with only the `chosen` changes made. Both lists are sorted.
fn show<'a>(session: &mut Session, proposed: &[Change], chosen: &[&'a Change]) -> Vec<Made<'a>> {
    let mut made = Vec::new();
    for changes in proposed.chunk_by(|a, b| a.span.source.path == b.span.source.path) {
        let source = &changes[0].span.source;
        let rest = &chosen[made.len()..];
        let own = &rest[..rest.partition_point(|it| it.span.source.path == source.path)];
        let (text, ranges) = apply(&source.text, own);
        session.set_buffer(&source.path, Some(text.into()));
        made.extend(own.iter().copied().zip(ranges));
    }
    made
}

/// The text with sorted changes made, and the new range of each.
fn apply(old: &str, changes: &[&Change]) -> (String, Vec<Range<u32>>) {
    let (mut text, mut ranges, mut copied) = (String::new(), Vec::new(), 0);
    for Change { span, edits } in changes {
        let start = text.len() as u32 + span.range.start - copied;
        for Edit { location, text: new } in edits {
            text.extend([&old[copied as usize..location.range.start as usize], new]);
            copied = location.range.end;
        }
        ranges.push(start..text.len() as u32 + span.range.end - copied);
    }
    (text + &old[copied as usize..], ranges)
}
