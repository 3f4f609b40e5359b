//! Runs rules alone, with every input given by hand.

mod built_in;
mod random;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use differential_dataflow::input::{Input, InputSession};
use timely::dataflow::ProbeHandle;
use timely::worker::Worker;
use unitlint_facts::{Id, Source};
use unitlint_rules::{Plan, Program, RelationId, Row, RuleError};

use super::Interpreter;
use crate::operators::{Gathered, Time, gather};
use crate::workers::Workers;

struct Harness {
    program: Program,
    ports: Ports,
    time: Time,
    workers: Workers,
}

#[derive(Default)]
struct Ports {
    inputs: BTreeMap<RelationId, InputSession<Time, Row, isize>>,
    outputs: BTreeMap<RelationId, Gathered<Row>>,
    probe: ProbeHandle<Time>,
}

fn build(worker: &mut Worker, plan: &Plan) -> Ports {
    let mut ports = Ports::default();
    worker.dataflow(|scope| {
        let rules = Interpreter::run(scope, plan, &mut |id, _| {
            let (session, rows) = scope.new_collection();
            ports.inputs.insert(id, session);
            rows
        });
        for &id in plan.relations.keys() {
            ports.outputs.insert(id, gather(rules.relation(id).unwrap(), &ports.probe));
        }
    });
    ports
}

impl Harness {
    fn new(
        built_in: &str,
        users: &str,
        demanded: &[&str],
        workers: usize,
    ) -> Result<Harness, Vec<RuleError>> {
        let (built_in, users) = (Source::new("built-in.dl", built_in), Source::new("my.dl", users));
        let program = Program::new(&[built_in], &[users], &mut |text| Ok(Id::of_text(text)))?;
        let demanded: Vec<_> = demanded.iter().map(|name| program.find(name).unwrap()).collect();
        let plan = Arc::new(program.plan(&demanded));
        let shared = plan.clone();
        let other = move |worker: &mut Worker| drop(build(worker, &shared));
        let mut workers = Workers::start(workers, None, &[], other).unwrap();
        Ok(Harness { program, ports: build(&mut workers.first, &plan), time: 0, workers })
    }

    fn change(&mut self, relation: &str, row: Row, diff: isize) {
        if let Some(input) = self.ports.inputs.get_mut(&self.program.find(relation).unwrap()) {
            input.update(row, diff);
        }
    }

    fn settle(&mut self) {
        self.time += 1;
        for input in self.ports.inputs.values_mut() {
            input.advance_to(self.time);
            input.flush();
        }
        self.workers.step_while(|_| self.ports.probe.less_than(&self.time)).unwrap();
    }

    fn rows(&self, relation: &str) -> BTreeSet<Row> {
        let counts = self.ports.outputs[&self.program.find(relation).unwrap()].borrow();
        assert!(counts.values().all(|&count| count > 0), "{relation} has a negative count");
        counts.keys().copied().collect()
    }
}
