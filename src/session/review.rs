//! Gathers the diagnostics, and applies what the user said about them.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::Instant;

use unitlint_facts::{Code, Counts, Diagnostic, FileFacts, Location};

use super::{Analysis, Step, ignores};
use crate::report::{DatabaseUse, Report};

impl Step<'_> {
    pub fn report(&self) -> Report {
        let start = Instant::now();
        let Analysis { engine, config, .. } = self.analysis;
        let mut report = Report {
            coverage: engine.coverage(),
            database: self.database_use(),
            roots: config.roots.clone(),
            unread_sources: self.session.tree.unread_sources(),
            timings: self.timings.clone(),
            ..Report::default()
        };
        let mut diagnostics = engine.diagnostics();
        diagnostics.retain(|it| self.concerns_a_checked_file(it));
        for facts in engine.files().values().filter(|facts| !facts.is_context) {
            let is_past_a_limit =
                facts.diagnostics.iter().any(|it| it.code == Code::LIMIT_EXCEEDED);
            report.files += usize::from(!facts.sources.is_empty() && !is_past_a_limit);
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

    fn database_use(&self) -> Option<DatabaseUse> {
        let database = self.analysis.config.database.as_ref()?;
        let checked = self.analysis.engine.files().iter().filter(|(_, facts)| !facts.is_context);
        let flags = Vec::from_iter(checked.filter_map(|(name, _)| database.per_file.get(&**name)));
        let unread = flags.iter().flat_map(|it| &it.unread_response_files);
        Some(DatabaseUse {
            file: database.name.clone(),
            files: flags.len(),
            made_in: database.made_in.clone(),
            unread_response_files: unread.cloned().collect(),
        })
    }

    /// A header outside the checked paths may have mistakes that are all its own.
    fn concerns_a_checked_file(&self, diagnostic: &Diagnostic) -> bool {
        let related = diagnostic.related.iter().map(|it| &it.location);
        let facts = |it: &Location| self.analysis.engine.files().get(&it.source.path);
        related.chain([&diagnostic.location]).any(|it| facts(it).is_none_or(|it| !it.is_context))
    }

    fn review(&self, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let checked = self.analysis.engine.files();
        let included = self.included_facts(&diagnostics);
        let mut used = BTreeSet::new();
        diagnostics.retain(|diagnostic| {
            let name = &diagnostic.location.source.path;
            let facts = checked.get(name).or_else(|| included.get(name));
            let silencers = facts.into_iter().flat_map(|facts| {
                let suppressions = facts.suppressions.iter().enumerate();
                suppressions.filter(move |(_, it)| ignores::silences(it, diagnostic))
            });
            let count = silencers.map(|(place, _)| used.insert((name.clone(), place))).count();
            diagnostic.code == Code::INTERNAL_ERROR
                || count == 0 && !self.session.tree.is_excluded(name)
        });
        for (name, facts) in checked.iter().filter(|(_, facts)| !facts.is_context) {
            let suppressions = facts.suppressions.iter().enumerate();
            let unused = suppressions.filter(|(place, _)| !used.contains(&(name.clone(), *place)));
            diagnostics.extend(unused.filter_map(|(_, it)| ignores::unused(facts, it)));
        }
        diagnostics.retain_mut(|diagnostic| {
            let severity = self.analysis.config.severity(diagnostic);
            severity.inspect(|severity| diagnostic.severity = *severity).is_some()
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

fn add(total: &mut Counts, more: Counts) {
    total.functions += more.functions;
    total.functions_skipped += more.functions_skipped;
    total.formulas += more.formulas;
    total.formulas_skipped += more.formulas_skipped;
}
