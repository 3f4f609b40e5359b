//! Gathers the diagnostics, and applies what the user said about them.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::Instant;

use unitlint_facts::{Code, Counts, Diagnostic, FileFacts, Suppression};

use super::Step;
use crate::report::Report;

impl Step<'_> {
    pub fn report(&self) -> Report {
        let start = Instant::now();
        let mut report = Report { timings: self.timings.clone(), ..Report::default() };
        let mut diagnostics = self.analysis.engine.diagnostics();
        for facts in self.analysis.engine.files().values() {
            report.files += usize::from(!facts.sources.is_empty());
            add(&mut report.counts, facts.counts);
            // The engine has those that give reasons.
            diagnostics
                .extend(facts.diagnostics.iter().filter(|it| it.reasons.is_empty()).cloned());
        }
        diagnostics.extend_from_slice(self.session.tree.problems());
        report.diagnostics = self.review(diagnostics);
        report.timings.reporting = start.elapsed();
        report.timings.total += report.timings.reporting;
        report
    }

    fn review(&self, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let checked = self.analysis.engine.files();
        let included = self.included_facts(&diagnostics);
        diagnostics.retain_mut(|diagnostic| {
            if diagnostic.code == Code::INTERNAL_ERROR {
                return true;
            }
            let name = &diagnostic.location.source.path;
            let Some(severity) = self.analysis.config.severity(diagnostic) else { return false };
            diagnostic.severity = severity;
            let facts = checked.get(name).or_else(|| included.get(name));
            let mut suppressions = facts.into_iter().flat_map(|facts| &facts.suppressions);
            !suppressions.any(|suppression| silences(suppression, diagnostic))
                && !self.session.tree.is_excluded(name)
        });
        // A header's diagnostic may come from each file that includes it. The gravest is kept.
        diagnostics.sort_by(|a, b| identity(a).cmp(&identity(b)).then(b.severity.cmp(&a.severity)));
        diagnostics.dedup_by(|a, b| identity(a) == identity(b));
        diagnostics
    }

    /// The facts of the files that are only included, if they may suppress one of `diagnostics`.
    fn included_facts(&self, diagnostics: &[Diagnostic]) -> BTreeMap<Arc<str>, FileFacts> {
        let checked = self.analysis.engine.files();
        let mut seen = BTreeSet::new();
        let names: Vec<_> = (diagnostics.iter().map(|diagnostic| &diagnostic.location.source))
            .filter(|source| !checked.contains_key(&source.path) && seen.insert(&source.path))
            .filter(|source| source.text.contains("unitlint"))
            .map(|source| source.path.clone())
            .collect();
        if names.is_empty() {
            return BTreeMap::new();
        }
        let lowered = self.session.lowering(self.analysis).run(names);
        lowered.into_iter().map(|lowered| (lowered.name, lowered.facts)).collect()
    }
}

fn identity(diagnostic: &Diagnostic) -> impl Ord {
    (&diagnostic.location, &diagnostic.code, &diagnostic.message)
}

fn silences(suppression: &Suppression, diagnostic: &Diagnostic) -> bool {
    suppression.range.contains(&diagnostic.location.range.start)
        && (suppression.codes.is_empty() || suppression.codes.contains(&diagnostic.code.0))
}

fn add(total: &mut Counts, more: Counts) {
    total.functions += more.functions;
    total.functions_skipped += more.functions_skipped;
    total.formulas += more.formulas;
    total.formulas_skipped += more.formulas_skipped;
}
