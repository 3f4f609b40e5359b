//! The one pipeline from files to a report. A one-off check is a session's first step.

mod buffers;
mod caching;
mod cluster;
mod context;
mod dependencies;
mod ignores;
mod lower;
mod meanings;
mod render;
mod review;
mod sparing;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use anyhow::Result;
use indicatif::ProgressBar;
use unitlint_dataflow::{Cluster, Engine};
use unitlint_facts::FileFacts;

use self::caching::Caching;
use self::dependencies::Dependencies;
use self::lower::{Lowered, Lowering};
pub(crate) use self::meanings::look_up;
pub(crate) use self::render::conversions;
use crate::config::{Config, Options};
use crate::disk::{Difference, Effect, Question, Reader, Selection, Store, Tree, WorkingFolder};
use crate::frontends::Frontends;
use crate::report::{Report, Timings};

/// A program whose report is kept up to date as its files change.
pub struct Session {
    working: WorkingFolder,
    options: Options,
    pub(crate) queries: Vec<String>,
    pub(crate) infers: bool,
    pub(crate) cluster: Option<Cluster>,
    pub(crate) progress: ProgressBar,
    /// Whether an analysis starts from the cache on disk, and leaves its outcome there.
    pub uses_cache: bool,
    store: Store,
    tree: Tree,
    /// The names of the files that an editor has open.
    buffers: BTreeSet<Arc<str>>,
    /// What the last attempt to load the configuration asked, whether or not it succeeded.
    config_questions: Box<[Question]>,
    /// `None` before the first step, after one that failed, and after a report from the cache.
    analysis: Option<Analysis>,
    /// Those of the latest configuration. They also serve a report from the cache.
    frontends: Option<Arc<Frontends>>,
}

/// Everything that starts afresh when the configuration changes.
pub(crate) struct Analysis {
    pub config: Config,
    pub engine: Engine,
    frontends: Arc<Frontends>,
    dependencies: Dependencies,
    /// The buffers that are checked although they are not on disk.
    drafts: BTreeSet<Arc<str>>,
}

/// What may have changed since the last step.
#[derive(Clone, Copy)]
pub(crate) enum Changed<'a> {
    /// Absolute paths, in real folders.
    Paths(&'a [PathBuf]),
    Anything,
}

/// The new facts of some files, or `None` for one that is no longer checked.
type Changes = Vec<(Arc<str>, Option<FileFacts>)>;

/// What a step has to do.
struct Plan {
    analysis: Analysis,
    is_new: bool,
    /// The files to take in or drop.
    stale: BTreeSet<Arc<str>>,
    /// The facts of files in which only some positions have moved.
    moved: Changes,
    has_new_problems: bool,
    caching: Option<Caching>,
    start: Instant,
    timings: Timings,
}

/// The outcome of one step.
pub(crate) struct Step<'a> {
    session: &'a Session,
    pub analysis: &'a Analysis,
    timings: Timings,
    caching: Option<Caching>,
    /// Whether nothing that the report depends on has changed.
    pub was_idle: bool,
}

impl Session {
    /// Reads no file yet. Paths, in the options and in reports, are relative to `working_folder`.
    pub fn new(working_folder: &Path, options: Options) -> Result<Session> {
        lower::start_threads();
        let working = WorkingFolder::new(working_folder)?;
        Ok(Session {
            store: Store::new(working.clone()),
            tree: Tree::new(working.clone()),
            working,
            options,
            queries: Vec::new(),
            infers: false,
            cluster: None,
            progress: ProgressBar::hidden(),
            uses_cache: false,
            buffers: BTreeSet::new(),
            config_questions: Box::default(),
            analysis: None,
            frontends: None,
        })
    }

    /// Looks at every file, and analyses those that are new or changed.
    pub fn check(&mut self) -> Result<Report> {
        let plan = self.plan(Changed::Anything)?;
        if let Some(report) = self.cached_report(&plan) {
            return Ok(report);
        }
        let step = self.carry_out(plan)?;
        let report = step.report();
        if let Some(caching) = &step.caching {
            step.session.save_report(caching, step.analysis, &report);
        }
        Ok(report)
    }

    /// Brings the report up to date, given the files and folders that changed, came or went.
    pub fn recheck(&mut self, changed: &[impl AsRef<Path>]) -> Result<Report> {
        let paths: Vec<_> = changed.iter().map(|path| self.working.entry(path.as_ref())).collect();
        Ok(self.step(Changed::Paths(&paths))?.report())
    }

    /// A path as reports print it.
    pub(crate) fn name_of(&self, path: &str) -> String {
        self.working.name(&self.working.absolute(path))
    }

    /// As the last step left it. `None` if that failed.
    pub(crate) fn engine(&self) -> Option<&Engine> {
        self.analysis.as_ref().map(|analysis| &analysis.engine)
    }

    /// Whether a change at this path may alter the report.
    pub(crate) fn depends_on(&self, path: &Path) -> bool {
        self.store.knows_file(&self.working.name(path)) || self.effect(path) != Effect::None
    }

    /// The existing folders in which a change may alter the report.
    pub(crate) fn folders(&self) -> BTreeSet<PathBuf> {
        let mut folders: BTreeSet<_> = self.store.folders().into_iter().collect();
        folders.extend(self.tree.folders().map(Path::to_path_buf));
        folders.retain(|folder| folder.is_dir());
        folders
    }

    /// A number that changes whenever [`Session::folders`] may have.
    pub(crate) fn folders_version(&self) -> (usize, usize) {
        (self.tree.scans(), self.store.folder_count())
    }

    pub(crate) fn step(&mut self, changed: Changed) -> Result<Step<'_>> {
        let plan = self.plan(changed)?;
        self.carry_out(plan)
    }

    fn plan(&mut self, changed: Changed) -> Result<Plan> {
        let start = Instant::now();
        let problems = self.tree.problems().to_vec();
        // Taking it means that an error or a panic leaves no half-updated analysis behind.
        let previous = self.analysis.take();
        let changed = if previous.is_some() { changed } else { Changed::Anything };
        let scans = self.tree.scans();
        let difference = self.look(changed);
        let is_config = |question| self.config_questions.binary_search(question).is_ok();
        let previous = previous.filter(|_| !difference.questions.iter().any(is_config));
        let is_new = previous.is_none();
        let ((mut stale, mut moved), mut analysis) = match previous {
            Some(analysis) => (self.find_affected(&analysis, difference), analysis),
            None => {
                let analysis = self.configure()?;
                ((self.tree.checked().cloned().collect(), Vec::new()), analysis)
            }
        };
        stale.extend(self.update_drafts(&mut analysis));
        moved.retain(|(name, _)| !stale.contains(name));
        Ok(Plan {
            caching: is_new.then(|| self.open_cache(&analysis)).flatten(),
            analysis,
            is_new,
            stale,
            moved,
            has_new_problems: problems != self.tree.problems(),
            start,
            timings: Timings { walked: self.tree.scans() != scans, ..Timings::default() },
        })
    }

    fn carry_out(&mut self, mut plan: Plan) -> Result<Step<'_>> {
        plan.timings.setup = plan.start.elapsed();
        let has_work = plan.is_new || !plan.stale.is_empty() || !plan.moved.is_empty();
        let mut changes = self.restore(&mut plan);
        changes.append(&mut plan.moved);
        let Plan { mut analysis, stale, has_new_problems, caching, start, mut timings, .. } = plan;
        if has_work {
            changes.extend(self.lower(&mut analysis, stale, &mut timings));
            self.add_context(&mut analysis, &mut changes, &mut timings);
            changes.sort_unstable_by(|(a, _), (b, _)| a.cmp(b));
            timings.lowering = start.elapsed() - timings.setup;
            self.progress.set_message("Solving");
            timings.engine = analysis.engine.update(changes)?;
        }
        if let Some(caching) = &caching {
            self.save_facts(caching, &analysis, &timings);
        }
        timings.total = start.elapsed();
        let was_idle = !has_work && !has_new_problems;
        self.analysis = Some(analysis);
        let analysis = self.analysis.as_ref().expect("it was just stored");
        Ok(Step { session: self, analysis, timings, caching, was_idle })
    }

    /// Brings the cached files and the list of files up to date.
    fn look(&mut self, changed: Changed) -> Difference {
        let mut difference = Difference::default();
        match changed {
            Changed::Paths(paths) if paths.iter().all(|it| self.effect(it) != Effect::Unknown) => {
                for path in paths {
                    if self.tree.effect(path) != Effect::None {
                        self.tree.update_file(path, &mut difference);
                    }
                }
                let names = paths.iter().map(|path| self.working.name(path).into());
                self.store.refresh(names.collect(), &mut difference);
            }
            _ => {
                self.tree.scan(&mut difference);
                self.store.refresh_all(&mut difference);
            }
        }
        difference
    }

    fn effect(&self, path: &Path) -> Effect {
        if self.store.knows_folder(path) { Effect::Unknown } else { self.tree.effect(path) }
    }

    fn configure(&mut self) -> Result<Analysis> {
        let reader = Reader::new(&self.store, &self.tree);
        let config = Config::load(&self.options, &self.working, &reader);
        self.config_questions = reader.into_questions();
        let mut config = config?;
        (config.infers, config.queries) = (self.infers, !self.queries.is_empty());
        let frontends = self.frontends.insert(Arc::new(Frontends::new(&config))).clone();
        self.tree.select(Selection {
            roots: config.roots.clone(),
            surroundings: config.surroundings.clone(),
            excludes: config.excludes.clone(),
            extensions: frontends.extensions(),
        });
        self.tree.scan(&mut Difference::default());
        let mut engine = Engine::new(unitlint_dataflow::Options {
            workers: self.options.workers.unwrap_or(1),
            level: config.level.into(),
            units: config.units.clone(),
            rules: config.rules.clone(),
            queries: self.queries.clone(),
            cluster: self.cluster_with_manifest(&config),
        })?;
        engine.set_min_confidence(config.min_confidence);
        let (dependencies, drafts) = Default::default();
        Ok(Analysis { config, engine, frontends, dependencies, drafts })
    }

    fn lower(
        &self,
        analysis: &mut Analysis,
        stale: BTreeSet<Arc<str>>,
        timings: &mut Timings,
    ) -> Changes {
        let ours = stale.into_iter().filter(|name| self.owns(name));
        let (present, gone): (Vec<_>, Vec<_>) =
            ours.partition(|name| self.tree.is_checked(name) || analysis.drafts.contains(name));
        let mut changes: Changes = gone.into_iter().map(|name| analysis.drop_file(name)).collect();
        changes.extend(self.lower_present(analysis, present, timings));
        changes
    }

    fn lower_present(
        &self,
        analysis: &mut Analysis,
        names: Vec<Arc<str>>,
        timings: &mut Timings,
    ) -> Changes {
        let mut changes = Vec::new();
        for Lowered { name, facts, asked, lines } in self.lowering(analysis).run(names) {
            timings.files_lowered += 1;
            timings.lines += lines;
            analysis.dependencies.record(&name, asked);
            let facts =
                if self.tree.is_context(&name) { context::as_context(facts) } else { facts };
            changes.push((name, Some(facts)));
        }
        changes
    }

    fn lowering<'a>(&'a self, analysis: &'a Analysis) -> Lowering<'a> {
        let Session { store, tree, progress, .. } = self;
        Lowering { frontends: &analysis.frontends, store, tree, progress }
    }
}

impl Analysis {
    fn drop_file(&mut self, name: Arc<str>) -> (Arc<str>, Option<FileFacts>) {
        self.frontends.for_file(&name).inspect(|frontend| frontend.forget(&name));
        self.dependencies.forget(&name);
        (name, None)
    }
}
