//! `check --fix`: puts in the conversions that findings offer.

use std::collections::BTreeSet;

use unitlint_facts::{Location, Severity};

use super::draft::{Change, Editor, Made, Verdict, View};
use crate::baseline::Baseline;

pub struct Fixes<'a> {
    /// The least severity that is fixed.
    pub severity: Severity,
    /// Its findings are not reported, so they are not fixed.
    pub baseline: Option<&'a Baseline>,
}

impl Editor for Fixes<'_> {
    /// Of two findings that overlap the inner one goes first, since the outer one rests on it.
    fn propose(&self, now: &View) -> Vec<Change> {
        let mut report = now.report.clone();
        self.baseline.inspect(|baseline| baseline.subtract(&mut report));
        let mut changes: Vec<Change> = Vec::new();
        for mut finding in report.diagnostics {
            if finding.severity < self.severity || !now.may_edit(&finding.location) {
                continue;
            }
            let Some(fix) = finding.fixes.drain(..).next() else { continue };
            let span = finding.location;
            match changes.last().map(|last| &last.span).filter(|last| touch(last, &span)) {
                Some(last) if last.range.end < span.range.end => continue,
                Some(_) => _ = changes.pop(),
                None => {}
            }
            changes.push(Change { span, edits: fix.edits });
        }
        changes
    }

    /// A fix must end its finding, or each run would apply it again. It may not spread the fault.
    fn judge(&self, before: &View, made: &[Made], after: &View) -> Verdict {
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

fn touch(earlier: &Location, later: &Location) -> bool {
    earlier.source.path == later.source.path && later.range.start <= earlier.range.end
}
