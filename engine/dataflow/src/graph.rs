//! Wires the rules and the solver into one dataflow. Every worker builds the same one.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use differential_dataflow::input::Input;
use timely::dataflow::{ProbeHandle, Scope};
use timely::worker::Worker;
use unitlint_facts::Id;
use unitlint_rules::{Plan, Program, RelationId, Row};
use unitlint_solver::{Level, SharedConflict};

use crate::Error;
use crate::feed::Feed;
use crate::inputs;
use crate::interpreter::Interpreter;
use crate::judge;
use crate::operators::{Collection, Gathered, Time, gather};
use crate::solve::{self, Outcome, Premises, Shared, State};
use crate::work::Meter;

pub(crate) const CONTRADICTED_BY: &str = "contradicted_by";
pub(crate) const RAISED: &str = "raised";
pub(crate) const REPORT: &str = "report";

pub(crate) struct Blueprint {
    pub rules: Program,
    pub level: Level,
    plan: Plan,
    /// The relations whose rows worker 0 keeps.
    kept: Vec<RelationId>,
}

/// What a dataflow leaves on worker 0.
pub(crate) struct Outputs {
    pub state: Shared,
    pub relations: BTreeMap<RelationId, Gathered<Row>>,
    pub conflicts: Gathered<SharedConflict>,
    pub probe: ProbeHandle<Time>,
}

impl Blueprint {
    pub fn new(rules: Program, level: Level, queries: &[String]) -> Result<Blueprint, Error> {
        let kept = queries.iter().map(|name| rules.find(name)).collect::<Result<Vec<_>, _>>();
        let mut kept = kept.map_err(Error::UnknownRelation)?;
        let results = [CONTRADICTED_BY, RAISED, REPORT].into_iter().chain(judge::OUTPUTS);
        kept.extend(results.map(|name| built_in(&rules, name)));
        let mut demanded = kept.clone();
        demanded.push(built_in(&rules, "same"));
        if rules.is_extended(built_in(&rules, "equal")) {
            demanded.push(built_in(&rules, "assumed"));
        }
        Ok(Blueprint { plan: rules.plan(&demanded), rules, level, kept })
    }

    /// The same for two blueprints if they build the same dataflow.
    pub fn manifest(&self) -> [(&'static str, Id); 2] {
        [("--level", Id(self.level as u64)), ("the rules", Id::of(&(&self.plan, &self.kept)))]
    }

    pub fn build(&self, worker: &mut Worker) -> (Feed, Outputs) {
        let program = unitlint_solver::Program::new(self.level);
        let (units, coverage) = Default::default();
        let state = State { program, units, meter: Meter::start(), coverage };
        let state = Rc::new(RefCell::new(state));
        worker.dataflow(|scope| {
            let feed = Feed::new();
            let mut wiring =
                Wiring { blueprint: self, scope, state, feed, summaries: None, solved: None };
            let rules =
                Interpreter::run(scope, &self.plan, &mut |id, rules| wiring.input(id, rules));
            let probe = ProbeHandle::new();
            let conflicts = gather(solve::conflicts(wiring.solved(&rules)), &probe);
            let keep = |&id| Some((id, gather(rules.relation(id)?, &probe)));
            let relations = self.kept.iter().filter_map(keep).collect();
            (wiring.feed, Outputs { state: wiring.state, relations, conflicts, probe })
        })
    }
}

pub(crate) fn built_in(rules: &Program, name: &str) -> RelationId {
    rules.find_built_in(name).expect("the built-in rules declare it")
}

/// The solver's stages are built when the rules first ask for what they give.
struct Wiring<'s, 'b> {
    blueprint: &'b Blueprint,
    scope: Scope<'s, Time>,
    state: Shared,
    feed: Feed,
    summaries: Option<Collection<'s, Outcome>>,
    solved: Option<Collection<'s, Outcome>>,
}

impl<'s> Wiring<'s, '_> {
    fn input(&mut self, id: RelationId, rules: &Interpreter<'s, '_>) -> Collection<'s, Row> {
        let name = &*self.blueprint.rules.relation(id).name;
        match name {
            "equates" => solve::equates(self.summaries(rules)),
            "agrees" => solve::agrees(self.summaries(rules)),
            "bears_out" => solve::bears_out(self.summaries(rules)),
            "fills" => solve::fills(self.summaries(rules), self.state.clone()),
            "inferred" => {
                let outcomes = self.summaries(rules).concat(self.solved(rules));
                solve::inferred(outcomes, self.state.clone())
            }
            _ => {
                let (session, rows) = self.scope.new_collection();
                match judge::INPUTS.into_iter().find(|input| *input == name) {
                    Some(name) => self.feed.docket.push((name, Vec::new(), session)),
                    None => self.feed.relations.push((name.into(), inputs::reader(name), session)),
                }
                rows
            }
        }
    }

    fn summaries(&mut self, rules: &Interpreter<'s, '_>) -> Collection<'s, Outcome> {
        if let Some(summaries) = &self.summaries {
            return summaries.clone();
        }
        let [link, stated, per_use] =
            ["link", "stated", "per_use"].map(|it| self.needed(it, rules));
        let bodies = self.feed.bodies.to_collection(self.scope);
        let premises = Premises { bodies, link, stated, per_use };
        let summaries = solve::summaries(premises, self.state.clone(), self.wants_inferred());
        self.summaries.insert(summaries).clone()
    }

    fn solved(&mut self, rules: &Interpreter<'s, '_>) -> Collection<'s, Outcome> {
        if let Some(solved) = &self.solved {
            return solved.clone();
        }
        let (rows, same) = (self.summaries(rules), self.needed("same", rules));
        let assumed = rules.relation(built_in(&self.blueprint.rules, "assumed"));
        let components = solve::components(rows, same, assumed, self.state.clone());
        let solved = solve::eliminate(components, self.blueprint.level, self.wants_inferred());
        self.solved.insert(solved).clone()
    }

    fn needed(&self, name: &str, rules: &Interpreter<'s, '_>) -> Collection<'s, Row> {
        let relation = rules.relation(built_in(&self.blueprint.rules, name));
        relation.expect("the solver's inputs are declared to come from it")
    }

    fn wants_inferred(&self) -> bool {
        self.blueprint.plan.relations.contains_key(&built_in(&self.blueprint.rules, "inferred"))
    }
}
