//! Edited files that only the analysis has seen so far.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use rustc_hash::FxHashSet;
use unitlint_facts::{Edit, Fix, Location, Severity};
use unitlint_solver::Inferred;
use unitlint_units::UnitTable;

use super::{diff, save};
use crate::report::Report;
use crate::report::terminal::count;
use crate::session::{Changed, Session};
use crate::{Status, output};

/// How often the program may be checked, so that the whole job grows only as one check does. Changes
/// that overlap take a check each, and so does each step in finding those that do harm.
const MAX_CHECKS: usize = 64;

/// Edits that stand or fall together.
pub struct Change {
    /// Holds all the edits. Those of one pass do not overlap.
    pub span: Location,
    pub edits: Vec<Edit>,
    /// How many findings or declarations it deals with.
    pub count: usize,
}

impl Change {
    /// A fix for what stands at a place.
    pub fn new(at: &Location, fix: Fix) -> Change {
        let ranges = fix.edits.iter().map(|edit| &edit.location.range);
        let range =
            ranges.fold(at.range.clone(), |all, it| all.start.min(it.start)..all.end.max(it.end));
        Change { span: Location { range, ..at.clone() }, edits: fix.edits, count: 1 }
    }

    /// Identifies it even after other changes have been made, since none adds a line.
    fn identity(&self) -> (Arc<str>, u32, String) {
        (self.span.source.path.clone(), self.span.start().line, self.span.text().to_owned())
    }
}

#[derive(Default)]
pub struct Proposal {
    pub changes: Vec<Change>,
    /// Lines for the user, on what is not proposed.
    pub remarks: Vec<String>,
}

/// What a check makes of the files as they stand.
pub struct View {
    /// Without notes.
    pub report: Report,
    /// Empty unless the session infers.
    pub declarations: Vec<Inferred>,
    pub units: Arc<UnitTable>,
    checked: BTreeSet<Arc<str>>,
}

impl View {
    /// A file that is only included is not ours to change.
    pub fn may_edit(&self, location: &Location) -> bool {
        self.checked.contains(&location.source.path)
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
    /// The session's last step is the one that gave `now`.
    fn propose(&mut self, session: &Session, now: &View) -> Proposal;
    fn judge(&mut self, before: &View, made: &[Made], after: &View) -> Verdict;
}

struct Edited {
    on_disk: Arc<str>,
    text: String,
    changes: usize,
}

pub struct Draft {
    files: BTreeMap<Arc<str>, Edited>,
    /// How much was proposed, but did not pass its check.
    refused: usize,
    remarks: Vec<String>,
}

impl Draft {
    /// Makes changes until none is left, so that a second run has nothing to add. The session ends up
    /// reading the disk again.
    pub fn make(session: &mut Session, mut editor: impl Editor) -> Result<Draft> {
        let mut draft = Draft { files: BTreeMap::new(), refused: 0, remarks: Vec::new() };
        let (mut touched, mut refused) = (BTreeSet::new(), FxHashSet::default());
        let (mut now, mut checks) = (look(session)?, 0);
        // Whether the files have changed since some change was refused.
        let mut may_retry = false;
        loop {
            let Proposal { mut changes, remarks } = editor.propose(session, &now);
            let total = |changes: &[Change]| changes.iter().map(|it| it.count).sum();
            (draft.refused, draft.remarks) = (total(&changes), remarks);
            changes.retain(|it| !refused.contains(&it.identity()));
            changes.sort_by(|a, b| a.span.cmp(&b.span));
            touched.extend(changes.iter().map(|it| it.span.source.path.clone()));
            let Some((kept, after)) = sift(session, &mut editor, &now, &changes, &mut checks)?
            else {
                if !std::mem::take(&mut may_retry) || checks >= MAX_CHECKS {
                    break;
                }
                // Blame is a guess, so a refused change may be sound once the others are settled.
                refused.clear();
                show(session, &changes, &[]);
                now = look(session)?;
                continue;
            };
            let is_kept = |it: &Change| kept.binary_search_by_key(&&it.span, |it| &it.span).is_ok();
            refused.extend(changes.iter().filter(|it| !is_kept(it)).map(Change::identity));
            draft.record(&kept);
            may_retry = !refused.is_empty();
            now = after;
        }
        for name in touched {
            session.set_buffer(&name, None);
        }
        session.progress.set_prefix("");
        Ok(draft)
    }

    fn record(&mut self, changes: &[&Change]) {
        for changes in changes.chunk_by(|a, b| a.span.source.path == b.span.source.path) {
            let source = &changes[0].span.source;
            let unedited =
                || Edited { on_disk: source.text.clone(), text: String::new(), changes: 0 };
            let file = self.files.entry(source.path.clone()).or_insert_with(unedited);
            file.text = apply(&source.text, changes).0;
            file.changes += changes.iter().map(|it| it.count).sum::<usize>();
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
        output::aside(&String::from_iter(self.remarks.iter().map(|it| format!("{it}\n"))));
    }
}

fn look(session: &mut Session) -> Result<View> {
    let infers = session.infers;
    session.progress.set_position(0);
    let step = session.step(Changed::Anything)?;
    let engine = &step.analysis.engine;
    let mut report = step.report();
    report.diagnostics.retain(|it| it.severity > Severity::Note);
    let declarations = if infers { engine.infer_annotations() } else { Vec::new() };
    let units = step.analysis.config.units.clone();
    Ok(View {
        report,
        declarations,
        units,
        checked: engine
            .files()
            .iter()
            .filter(|it| !it.1.is_context)
            .map(|it| it.0.clone())
            .collect(),
    })
}

/// The changes that do no harm together, if there are any, and the view with them made. The session
/// is then left at that view.
fn sift<'a>(
    session: &mut Session,
    editor: &mut impl Editor,
    before: &View,
    proposed: &'a [Change],
    checks: &mut usize,
) -> Result<Option<(Vec<&'a Change>, View)>> {
    let (mut kept, mut view) = (Vec::new(), None);
    let mut batches = vec![Vec::from_iter(proposed)];
    while *checks < MAX_CHECKS {
        batches.retain(|batch| !batch.is_empty());
        let Some(mut batch) = batches.pop() else { break };
        *checks += 1;
        session.progress.set_prefix(format!("Trying {}: ", count(batch.len(), "edit")));
        let mut tried = [&kept[..], &batch].concat();
        tried.sort_by_key(|it| &it.span);
        let made = show(session, proposed, &tried);
        let after = look(session)?;
        let Verdict::Harmful(blamed) = editor.judge(before, &made, &after) else {
            (kept, view) = (tried, Some(after));
            continue;
        };
        view = None;
        let (blamed, size) =
            (Vec::from_iter(blamed.iter().map(|&at| &tried[at].span)), batch.len());
        batch.retain(|it| blamed.binary_search(&&it.span).is_err());
        if batch.len() < size {
            batches.push(batch);
        } else if size > 1 {
            batches.extend([batch.split_off(size / 2), batch]);
        }
    }
    if view.is_none() && !kept.is_empty() {
        show(session, proposed, &kept);
        view = Some(look(session)?);
    }
    Ok(view.map(|view| (kept, view)))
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
    for Change { span, edits, .. } in changes {
        let start = text.len() as u32 + span.range.start - copied;
        for Edit { location, text: new } in edits {
            text.extend([&old[copied as usize..location.range.start as usize], new]);
            copied = location.range.end;
        }
        ranges.push(start..text.len() as u32 + span.range.end - copied);
    }
    (text + &old[copied as usize..], ranges)
}
