//! `infer --write`: states inferred units in comments. It adds no line, so lines identify things.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use unitlint_facts::{Diagnostic, Kind, Location, Request};
use unitlint_solver::Inferred;

use super::draft::{Change, Editor, Made, Proposal, Verdict, View};
use crate::session::Session;

#[derive(Default)]
pub struct Annotations {
    /// The lines of the findings that the latest proposal has caused so far.
    caused: FxHashSet<(String, u32)>,
}

type Line<'a> = (&'a str, u32);

impl Editor for Annotations {
    fn propose(&mut self, session: &Session, now: &View) -> Proposal {
        self.caused.clear();
        let unstated =
            now.declarations.iter().filter(|it| !it.stated && now.may_edit(&it.location));
        let requests = Vec::from_iter(unstated.filter_map(|it| {
            Some(Request::Annotate { name: &it.location, unit: it.annotation.as_deref()? })
        }));
        let answers = requests.iter().zip(session.render(&requests));
        let fixes = answers.filter_map(|(request, it)| Some((request.location(), it?.ok()?)));
        let mut changes = Vec::from_iter(fixes.map(|(name, fix)| Change::new(name, fix)));
        changes.dedup_by(|later, earlier| {
            later.span.source.path == earlier.span.source.path
                && later.span.range.start < earlier.span.range.end
        });
        Proposal { changes, remarks: Vec::new() }
    }

    fn judge(&mut self, before: &View, made: &[Made], after: &View) -> Verdict {
        let (was, is) = (by_place(before), by_place(after));
        let keys = Vec::from_iter(made.iter().map(|(it, _)| (line(&it.span), name(&it.span))));
        let read = |text: Option<&str>| after.units.try_parse(text?);
        let is_same = |written, shown| read(written).is_some_and(|it| Some(it) == read(shown));
        let is_read_back = |key| {
            was.get(key)
                .zip(is.get(key))
                .is_some_and(|(was, is)| is.stated && is_same(was.annotation.as_deref(), unit(is)))
        };
        let mut blamed: BTreeSet<_> =
            (0..made.len()).filter(|&at| !is_read_back(&keys[at])).collect();
        // Another declaration of an annotated name is the same thing, and so is rightly stated too.
        let names: FxHashSet<_> = keys.iter().map(|key| key.1).collect();
        let strays = is.iter().filter(|(key, is)| {
            !names.contains(key.1) && was.get(*key).is_some_and(|was| was.stated != is.stated)
        });
        // A comment may be read for the next declaration too, or confirm a doubtful name further down.
        let last_change_up_to = |line: Line| {
            let before = &keys[..keys.partition_point(|it| it.0 <= line)];
            Vec::from_iter(before.last().map(|it| it.0).filter(|it| it.0 == line.0))
        };
        let mut harms: Vec<Vec<Line>> = strays.map(|(key, _)| last_change_up_to(key.0)).collect();
        let on = |line: &Line| {
            keys.partition_point(|it| it.0 < *line)..keys.partition_point(|it| it.0 <= *line)
        };
        // A finding cites only one of the annotations that would each cause it. If it comes back, those
        // of that unit in that file all go, or else there would be a check for each.
        let unit_of = |at: usize| Some((keys[at].0.0, was.get(&keys[at])?.annotation.as_deref()?));
        let mut suspect_units = FxHashSet::default();
        for finding in new_findings(before, after) {
            let cited = finding.related.iter().map(|it| &it.location);
            let lines = Vec::from_iter(cited.chain([&finding.location]).map(line));
            let (file, number) = line(&finding.location);
            if !self.caused.insert((file.to_owned(), number)) {
                suspect_units.extend(lines.iter().flat_map(on).filter_map(unit_of));
            }
            harms.push(lines);
        }
        blamed.extend(
            (0..made.len()).filter(|&at| unit_of(at).is_some_and(|it| suspect_units.contains(&it))),
        );
        // A local may change its unit as it goes, which makes it the likeliest to be at fault.
        let is_local = |at: &usize| was.get(&keys[*at]).is_some_and(|it| it.kind == Kind::Local);
        for lines in &harms {
            let (locals, others): (Vec<_>, Vec<_>) = lines.iter().flat_map(on).partition(is_local);
            blamed.extend(if locals.is_empty() { others } else { locals });
        }
        if blamed.is_empty() && harms.is_empty() {
            Verdict::Sound
        } else {
            Verdict::Harmful(blamed)
        }
    }
}

/// Of a function, the unit of its result.
fn unit(declaration: &Inferred) -> Option<&str> {
    let unit = declaration.unit.as_deref()?;
    if declaration.kind == Kind::Function { Some(unit.rsplit_once(" -> ")?.1) } else { Some(unit) }
}

/// The declared name, with which a change's span starts.
fn name(span: &Location) -> &str {
    span.text().split(|it: char| !it.is_alphanumeric() && it != '_').next().unwrap_or_default()
}

fn line(location: &Location) -> Line<'_> {
    (&location.source.path, location.start().line)
}

fn by_place(view: &View) -> FxHashMap<(Line<'_>, &str), &Inferred> {
    view.declarations.iter().map(|it| ((line(&it.location), it.location.text()), it)).collect()
}

/// A warning that has become an error counts: a guess would then pass for a declaration.
fn new_findings<'a>(before: &'a View, after: &'a View) -> Vec<&'a Diagnostic> {
    let key = |it: &'a Diagnostic| (line(&it.location), &it.code, it.severity.name());
    let mut known: FxHashMap<_, isize> = FxHashMap::default();
    for finding in &before.report.diagnostics {
        *known.entry(key(finding)).or_default() += 1;
    }
    let is_new = |finding: &&'a Diagnostic| {
        let left = known.entry(key(finding)).or_default();
        *left -= 1;
        *left < 0
    };
    after.report.diagnostics.iter().filter(is_new).collect()
}
