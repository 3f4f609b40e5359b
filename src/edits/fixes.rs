//! `check --fix`: puts in the conversions that findings offer.

use std::collections::BTreeSet;

use unitlint_facts::{Diagnostic, Fix, Location, Severity};

use super::draft::{Change, Editor, Made, Proposal, Verdict, View};
use crate::baseline::Baseline;
use crate::report::terminal::{count, place, printable};
use crate::session::{Session, conversions};

pub struct Fixes<'a> {
    /// The least severity that is fixed.
    pub severity: Severity,
    /// Its findings are not reported, so they are not fixed.
    pub baseline: Option<&'a Baseline>,
}

impl Editor for Fixes<'_> {
    fn propose(&mut self, session: &Session, now: &View) -> Proposal {
        let mut report = now.report.clone();
        self.baseline.inspect(|baseline| baseline.subtract(&mut report));
        let mut answers = session.render(&conversions(&report.diagnostics)).into_iter();
        let (mut changes, mut remarks, mut passed_over) = (Vec::new(), Vec::new(), 0);
        for finding in &report.diagnostics {
            let places = finding.conversions.iter().map(|it| &it.value);
            let rendered = places.zip(&mut answers).filter_map(|(at, it)| Some((at, it?)));
            let mut own: Vec<_> = rendered.chain(coercion(finding)).collect();
            own.retain(|(at, _)| now.may_edit(at));
            if finding.severity < self.severity {
                passed_over += usize::from(own.iter().any(|(_, it)| it.is_ok()));
                continue;
            }
            for (at, answer) in own {
                match answer {
                    Ok(fix) => changes.push(Change::new(at, fix)),
                    Err(why) => remarks.push(format!("{}: no fix: {}", place(at), printable(&why))),
                }
            }
        }
        if passed_over > 0 {
            let warnings = count(passed_over, "warning");
            remarks.push(format!("Add `--fix-warnings` to fix {warnings} too."));
        }
        Proposal { changes: without_overlap(changes), remarks }
    }

    /// A fix must end its finding, or each run would apply it again. It may not spread the fault.
    fn judge(&mut self, before: &View, made: &[Made], after: &View) -> Verdict {
        let findings = &after.report.diagnostics;
        let is_still_wrong = |(change, range): &Made| {
            let path = &change.span.source.path;
            let first = findings.partition_point(|it| {
                (&it.location.source.path, it.location.range.start) < (path, range.start)
            });
            (findings[first..].iter().map(|it| &it.location))
                .take_while(|it| it.source.path == *path && it.range.start < range.end)
                .any(|it| it.range.end <= range.end)
        };
        let failed: BTreeSet<_> = (0..made.len()).filter(|&at| is_still_wrong(&made[at])).collect();
        match failed.is_empty() && findings.len() <= before.report.diagnostics.len() {
            true => Verdict::Sound,
            false => Verdict::Harmful(failed),
        }
    }
}

/// The fix that a `.hm` term's finding comes with. Other languages' own fixes are only guesses.
fn coercion(finding: &Diagnostic) -> Option<(&Location, Result<Fix, String>)> {
    let (_, extension) = finding.location.source.path.rsplit_once('.')?;
    let fix = finding.fixes.first().filter(|_| extension.eq_ignore_ascii_case("hm"))?;
    Some((&finding.location, Ok(fix.clone())))
}

/// Of two changes that overlap the inner one goes first, since the outer one rests on it.
fn without_overlap(mut all: Vec<Change>) -> Vec<Change> {
    all.sort_by(|a, b| a.span.cmp(&b.span));
    let mut apart: Vec<Change> = Vec::new();
    for change in all {
        match apart.last_mut().filter(|last| touch(&last.span, &change.span)) {
            // The elements of an initialiser share one fix.
            Some(last) if last.edits == change.edits => last.count += 1,
            Some(last) if last.span.range.end < change.span.range.end => {}
            Some(last) => *last = change,
            None => apart.push(change),
        }
    }
    apart
}

fn touch(earlier: &Location, later: &Location) -> bool {
    earlier.source.path == later.source.path && later.range.start <= earlier.range.end
}
