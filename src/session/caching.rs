//! Starts a session from what an earlier run left on disk, and leaves the same for the next.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;
use unitlint_facts::Id;

use super::{Analysis, Changes, Plan, Session};
use crate::cache::{Cache, Disk};
use crate::config::Options;
use crate::disk::{Question, Snapshot};
use crate::report::{Report, Timings};

/// The facts are written again once more than one file in so many had to be lowered. Until then,
/// lowering those in each run costs less.
const FILES_PER_STALE_FILE: usize = 100;

/// The cache, during the first step of an analysis.
pub(super) struct Caching {
    cache: Cache,
    /// Every question that the step's outcome rests on, with the answers.
    inputs: OnceCell<(FxHashSet<Question>, Snapshot)>,
}

impl Session {
    pub(super) fn open_cache(&self, analysis: &Analysis) -> Option<Caching> {
        (self.uses_cache && self.cluster.is_none() && self.buffers.is_empty()).then_some(())?;
        let options = format!("{:?}", Options { workers: None, ..self.options.clone() });
        let key = Id::of(&(options, self.working.path(), self.infers, &self.queries));
        let settings = self.config_questions.iter().copied().collect();
        let settings = Snapshot::take(settings, &self.store, &self.tree).hash();
        Some(Caching {
            cache: Cache::open(&analysis.config, key, settings)?,
            inputs: OnceCell::new(),
        })
    }

    /// The last run's report, if it still holds.
    pub(super) fn cached_report(&self, plan: &Plan) -> Option<Report> {
        let report = plan.caching.as_ref()?.cache.report(self.disk())?;
        let (files_cached, total) = (plan.stale.len(), plan.start.elapsed());
        let timings = Timings { files_cached, setup: total, total, ..plan.timings.clone() };
        let (roots, unread_sources) =
            (plan.analysis.config.roots.clone(), self.tree.unread_sources());
        Some(Report { timings, roots, unread_sources, ..report })
    }

    /// Takes the files whose facts are in the cache out of the plan's stale ones.
    pub(super) fn restore(&self, plan: &mut Plan) -> Changes {
        let caching = plan.caching.as_ref();
        let (stale, tree) = (&plan.stale, &self.tree);
        let is_wanted = |name: &str| stale.contains(name) || tree.is_context(name);
        let restored = caching.and_then(|it| it.cache.facts(&is_wanted, self.disk()));
        let mut changes = Vec::new();
        for file in restored.into_iter().flatten() {
            plan.stale.remove(&file.name);
            plan.analysis.dependencies.record(&file.name, file.asked);
            changes.push((file.name, Some(file.facts)));
        }
        plan.timings.files_cached = changes.len();
        changes
    }

    pub(super) fn save_facts(&self, caching: &Caching, analysis: &Analysis, timings: &Timings) {
        if timings.files_lowered * FILES_PER_STALE_FILE > timings.files_cached {
            let (asked, snapshot) = self.inputs(caching, analysis);
            let dependencies = &analysis.dependencies;
            let asked_by = |name: &str| dependencies.asked_by(name);
            caching.cache.save_facts(
                analysis.engine.files(),
                &asked_by,
                snapshot,
                asked,
                &self.store,
            );
        }
    }

    pub(super) fn save_report(&self, caching: &Caching, analysis: &Analysis, report: &Report) {
        if report.files > 0 {
            caching.cache.save_report(report, &self.inputs(caching, analysis).1, self.disk());
        }
    }

    fn inputs<'a>(
        &self,
        caching: &'a Caching,
        analysis: &Analysis,
    ) -> &'a (FxHashSet<Question>, Snapshot) {
        caching.inputs.get_or_init(|| {
            let mut asked: FxHashSet<_> = analysis.dependencies.questions().collect();
            let topics = self.store.topics.among(&asked);
            asked.extend(topics.into_iter().flat_map(|(_, questions)| questions));
            (asked.clone(), Snapshot::take(asked, &self.store, &self.tree))
        })
    }

    fn disk(&self) -> Disk<'_> {
        Disk { store: &self.store, tree: &self.tree }
    }
}
