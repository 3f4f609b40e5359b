//! The engine's public face.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use unitlint_facts::{Coverage, Diagnostic, FileFacts, Location};
use unitlint_rules::{Program, Relation, RelationId, Row};
use unitlint_solver::{Index, Inferred, NameSense, Report, Suggestions};
use unitlint_units::UnitTable;

use crate::feed::Feed;
use crate::gather::Gather;
use crate::graph::{Blueprint, CONTRADICTED_BY, Outputs, RAISED, REPORT, built_in};
use crate::inputs::{ANY, UnitIds};
use crate::judge::{self, Docket, MIN_CONFIDENCE, Verdicts, Weighed};
use crate::query::Printer;
use crate::solve::State;
use crate::work::{Meter, Step};
use crate::workers::Workers;
use crate::{Error, Options, Size, Table, Work, findings, questions};

/// Keeps a program's diagnostics up to date as its files change. It is not `Send`.
pub struct Engine {
    /// `None` once a cluster has had its one update, or a worker is lost.
    running: Option<Running>,
    outputs: Outputs,
    blueprint: Arc<Blueprint>,
    files: BTreeMap<Arc<str>, FileFacts>,
    index: Index,
    units: Arc<UnitTable>,
    /// Where a rule's report goes if its symbol is declared nowhere.
    rules_start: Location,
    docket: Docket,
    min_confidence: f64,
}

/// The workers drop last, because the network waits for all that holds one of their channels.
struct Running {
    feed: Feed,
    /// Only in a cluster.
    gather: Option<Gather>,
    workers: Workers,
}

impl Engine {
    /// In a cluster, this waits for the other processes.
    pub fn new(options: Options) -> Result<Engine, Error> {
        let Options { workers, level, units, rules: sources, queries, cluster } = options;
        let mut unit_ids = UnitIds::default();
        let mut read_unit = |text: &str| {
            let unit = (text != ANY).then(|| units.parse(text)).transpose();
            Ok(unit_ids.intern(unit.map_err(|error| error.to_string())?.as_ref()))
        };
        let rules = Program::new(&unitlint_rules::built_in(), &sources, &mut read_unit);
        let blueprint = Arc::new(Blueprint::new(rules.map_err(Error::Rules)?, level, &queries)?);
        let (shared, is_cluster) = (blueprint.clone(), cluster.is_some());
        let build =
            move |worker: &mut _| (shared.build(worker), is_cluster.then(|| Gather::build(worker)));
        let other = build.clone();
        let mut workers =
            Workers::start(workers, cluster.as_ref(), &blueprint.manifest(), move |worker| {
                drop(other(worker));
            })?;
        let ((feed, outputs), gather) = build(&mut workers.first);
        outputs.state.borrow_mut().units = unit_ids;
        let rules_start = match sources.first() {
            Some(source) => Location { source: source.clone(), range: 0..0 },
            None => Location::of_file(""),
        };
        let running = Some(Running { feed, gather, workers });
        let (files, index, docket) = Default::default();
        Ok(Engine {
            running,
            outputs,
            blueprint,
            files,
            index,
            units,
            rules_start,
            docket,
            min_confidence: MIN_CONFIDENCE,
        })
    }

    /// A finding with less confidence than this is a note.
    pub fn set_min_confidence(&mut self, least: f64) {
        self.min_confidence = least;
    }

    /// Replaces or removes the facts of some files, and runs until nothing is left to do.
    /// It fails only when a peer is lost, or a cluster is updated twice.
    pub fn update(&mut self, changes: Vec<(Arc<str>, Option<FileFacts>)>) -> Result<Work, Error> {
        let stopped = || Error::Workers("the workers have stopped: a cluster checks once".into());
        let mut running = self.running.take().ok_or_else(stopped)?;
        self.outputs.state.borrow_mut().meter = Meter::start();
        let gather = running.gather.take();
        let is_cluster = gather.is_some();
        let input_rows = match gather {
            Some(gather) => self.feed_share(changes, gather, &mut running)?,
            None => self.feed(changes, &mut running.feed),
        };
        let next = running.feed.advance();
        self.outputs.state.borrow_mut().meter.lap(Step::Changes).after = Size::rows(input_rows);
        running.workers.step_while(|_| self.outputs.probe.less_than(&next))?;
        self.close_meter(input_rows);
        // A conflict's features are known only once everything is solved, so judging takes a step
        // of its own. Only the first worker of a cluster has any.
        if running.workers.first.index() == 0 {
            self.docket = self.collect_docket();
            running.feed.suspicions(&self.docket);
            let next = running.feed.advance();
            running.workers.step_while(|_| self.outputs.probe.less_than(&next))?;
        }
        let work = self.outputs.state.borrow_mut().meter.finish(self.docket.suspicions.len());
        if is_cluster {
            drop(running.feed);
            running.workers.finish()?;
        } else {
            self.running = Some(running);
        }
        Ok(work)
    }

    fn collect_docket(&self) -> Docket {
        let conflicts = self.outputs.conflicts.borrow();
        let suspicions = self.report(|report| report.suspicions(conflicts.keys()));
        let mut docket = Docket { suspicions, ..Docket::default() };
        let own = self.files.values().flat_map(|facts| &facts.diagnostics);
        let own = own.filter(|diagnostic| !diagnostic.reasons.is_empty()).cloned();
        for diagnostic in own.chain(questions::raised(&self.rows(RAISED), &self.files)) {
            let facts = self.files.get(&diagnostic.location.source.path);
            docket.prepare(facts.and_then(|facts| facts.weights.clone()), diagnostic);
        }
        docket
    }

    fn feed(&mut self, changes: Vec<(Arc<str>, Option<FileFacts>)>, feed: &mut Feed) -> usize {
        let mut count = 0;
        for (path, facts) in changes {
            let old = self.files.remove(&path).unwrap_or_default();
            self.index.remove(&path, &old);
            let exists = facts.is_some();
            let mut new = facts.unwrap_or_default();
            count += feed.rows(&path, &old, &new, &mut self.outputs.state.borrow_mut().units);
            count += feed.bodies(&old, &mut new);
            if exists {
                self.keep(path, new);
            }
        }
        count
    }

    /// Each process feeds the rows of its own files. Their bodies are solved on process 0, which
    /// needs all facts for its explanations anyway, so it feeds those.
    fn feed_share(
        &mut self,
        changes: Vec<(Arc<str>, Option<FileFacts>)>,
        gather: Gather,
        running: &mut Running,
    ) -> Result<usize, Error> {
        let (state, nothing) = (self.outputs.state.clone(), FileFacts::default());
        let own: Vec<_> = changes.into_iter().filter_map(|(path, it)| Some((path, it?))).collect();
        let mut count = 0;
        for (path, facts) in &own {
            count += running.feed.rows(path, &nothing, facts, &mut state.borrow_mut().units);
        }
        for (path, mut facts) in gather.exchange(own, &mut running.workers)? {
            // A header outside the checked paths comes from each process that needs it.
            if self.files.contains_key(&path) {
                continue;
            }
            for evidence in &facts.evidence {
                state.borrow_mut().units.intern(evidence.unit.as_ref());
            }
            count += running.feed.bodies(&nothing, &mut facts);
            self.keep(path, facts);
        }
        Ok(count)
    }

    fn keep(&mut self, path: Arc<str>, facts: FileFacts) {
        self.index.add(&path, &facts);
        self.files.insert(path, facts);
    }

    fn close_meter(&self, input_rows: usize) {
        let meter = &mut self.outputs.state.borrow_mut().meter;
        meter.work.input_rows = input_rows;
        meter.stage(Step::Rules).before = Size::rows(input_rows);
        // The last lap includes the rules that read the solver's results.
        let last = if meter.work.components_solved > 0 { Step::Elimination } else { Step::Rules };
        meter.lap(last);
        meter.stage(Step::Elimination).after = Size::rows(self.outputs.conflicts.borrow().len());
    }

    /// In a cluster, process 0 has the files of all, and the others have none.
    pub fn files(&self) -> &BTreeMap<Arc<str>, FileFacts> {
        &self.files
    }

    /// What the solver and the rules found, sorted. Of the front ends' own diagnostics it has
    /// those that give reasons, since the judge weighs them.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut all = self.judged(|confidence| judge::is_listed(confidence, self.min_confidence));
        all.iter_mut().for_each(|it| judge::demote_if_doubtful(it, self.min_confidence));
        questions::one_per_cell(&mut all);
        let conflicts = self.outputs.conflicts.borrow();
        all.extend(self.report(|report| report.undecided_notes(conflicts.keys())));
        let [contradicted, reported] = [CONTRADICTED_BY, REPORT].map(|name| self.rows(name));
        all.extend(findings::contradictions(&contradicted, &self.files, &self.units));
        let rules = &self.blueprint.rules;
        all.extend(findings::reports(&reported, &self.files, rules, &self.rules_start));
        all.sort_by(|a, b| {
            (&a.location, &a.code, &a.message).cmp(&(&b.location, &b.code, &b.message))
        });
        // One declaration in a header can stand for a symbol in each file that includes it.
        all.dedup();
        all
    }

    /// The findings whose confidence is wanted, one for each cause.
    fn judged(&self, is_wanted: impl Fn(f64) -> bool) -> Vec<Diagnostic> {
        let verdicts = Verdicts::new(judge::OUTPUTS.map(|name| self.rows(name)));
        let is_wanted = |finding| is_wanted(verdicts.confidence(finding));
        let suspicions = self.docket.suspicions.iter().filter(|it| is_wanted(it.id));
        let judged = suspicions.map(|it| (it, verdicts.of(it.id, &it.reasons))).collect();
        let mut all = self.report(|report| report.findings(judged));
        all.sort_by(|a, b| (&a.location, &a.message).cmp(&(&b.location, &b.message)));
        questions::reword(&mut all, &self.files);
        let prepared = self.docket.prepared.iter().filter(|it| is_wanted(it.0));
        let prepared = prepared.map(|(id, _, diagnostic)| verdicts.apply(*id, diagnostic));
        judge::add_prepared(&mut all, prepared);
        all
    }

    /// Every conflict at the wanted places, however doubtful, and not merged with others.
    pub fn conflicts(&self, is_wanted: impl Fn(&Location) -> bool) -> Vec<Weighed> {
        let verdicts = Verdicts::new(judge::OUTPUTS.map(|name| self.rows(name)));
        let mut all = Vec::new();
        for suspicion in &self.docket.suspicions {
            if self.report(|report| report.place_of(suspicion)).is_some_and(|it| is_wanted(&it)) {
                let alone = vec![(suspicion, verdicts.of(suspicion.id, &suspicion.reasons))];
                let mut found = self.report(|report| report.findings(alone));
                questions::reword(&mut found, &self.files);
                let table = suspicion.weights.as_deref();
                all.extend(found.into_iter().map(|it| Weighed::new(it, table)));
            }
        }
        for (id, table, diagnostic) in &self.docket.prepared {
            if is_wanted(&diagnostic.location) {
                all.push(Weighed::new(verdicts.apply(*id, diagnostic), table.as_deref()));
            }
        }
        let key = |it: &Weighed| (it.diagnostic.location.clone(), it.diagnostic.message.clone());
        all.sort_by_cached_key(key);
        all.dedup_by_key(|it| key(it));
        all
    }

    /// It counts again only the bodies that have changed since it was last asked.
    pub fn coverage(&self) -> Coverage {
        let State { program, coverage, .. } = &mut *self.outputs.state.borrow_mut();
        let counted = || self.files.values().filter(|facts| facts.coverage.is_some());
        let mut total =
            coverage.total(program, counted().flat_map(|it| &it.bodies).map(|it| it.body.id));
        counted().filter_map(|facts| facts.coverage).for_each(|own| total += own);
        total
    }

    pub fn min_confidence(&self) -> f64 {
        self.min_confidence
    }

    pub fn infer(&self) -> Vec<Inferred> {
        self.report(|report| report.infer())
    }

    /// As [`Engine::infer`], with the annotations that are sure enough to be written.
    pub fn infer_annotations(&self) -> Vec<Inferred> {
        self.report(|report| report.infer_annotations(&self.docket.suspicions))
    }

    /// The units of what is declared in some bytes of one file, without solving the rest.
    pub fn infer_range(&self, path: &str, range: Range<u32>) -> Vec<Inferred> {
        self.report(|report| report.infer_range(path, range))
    }

    /// What the name at `word` may stand for, with the origins of its unit.
    pub fn look_up(&self, word: &Location, is_field: bool) -> Vec<Inferred> {
        self.report(|report| report.look_up(word, is_field))
    }

    pub fn suggest(&self, sense: &dyn Fn(&str) -> NameSense) -> Suggestions {
        self.report(|report| report.suggest(sense))
    }

    /// `None` for a relation that is not kept. Those in [`Options::queries`] are.
    pub fn query(&self, relation: &str) -> Option<Table> {
        let (rules, unit_ids) = (&self.blueprint.rules, &self.outputs.state.borrow().units);
        let printer = Printer { files: &self.files, rules, unit_ids, units: &self.units };
        let relation = rules.find(relation).ok()?;
        Some(printer.table(rules.relation(relation), &self.kept(relation)?))
    }

    /// The name and the columns of each relation.
    pub fn relations(&self) -> Table {
        let row = |relation: &Relation| {
            let columns = Vec::from_iter(relation.columns.iter().map(|it| it.name.as_str()));
            vec![relation.name.clone(), columns.join(", ")]
        };
        let mut rows = Vec::from_iter(self.blueprint.rules.relations().iter().map(row));
        rows.sort();
        Table { columns: vec!["relation".into(), "columns".into()], rows }
    }

    /// The rows of a built-in relation.
    fn rows(&self, relation: &str) -> Vec<Row> {
        self.kept(built_in(&self.blueprint.rules, relation)).unwrap_or_default()
    }

    fn kept(&self, relation: RelationId) -> Option<Vec<Row>> {
        Some(self.outputs.relations.get(&relation)?.borrow().keys().copied().collect())
    }

    fn report<T>(&self, read: impl FnOnce(Report) -> T) -> T {
        let program = &self.outputs.state.borrow().program;
        read(Report { program, files: &self.files, index: &self.index, units: &self.units })
    }
}
