//! Turns the clauses that are demanded into a [`Plan`].

use std::collections::HashMap;

use crate::clause::{Atom, Clause, Term, Test};
use crate::order::Step;
use crate::plan::{Comparison, Operand};
use crate::relation::Origin;
use crate::{
    Aggregate, Keyed, Mapping, Node, NodeId, Plan, Program, RelationId, Row, Stratum, strata,
};

impl Program {
    /// How to compute the `demanded` relations, and no more than they need.
    pub fn plan(&self, demanded: &[RelationId]) -> Plan {
        let needed = strata::reachable(self, demanded);
        let mut planner = Planner { program: self, plan: Plan::default(), known: HashMap::new() };
        for stratum in self.strata.iter().filter(|stratum| needed[stratum[0].0]) {
            planner.stratum(stratum);
        }
        planner.plan.report = self.find("report").ok().filter(|id| needed[id.0]);
        planner.plan
    }
}

struct Planner<'a> {
    program: &'a Program,
    plan: Plan,
    /// Equal nodes are made once, so rules share their arrangements.
    known: HashMap<Node, NodeId>,
}

/// A node, with the term that each of its columns holds.
#[derive(Clone)]
struct Rows {
    node: NodeId,
    columns: Vec<Term>,
}

impl Rows {
    fn column_of(&self, term: Term) -> Option<usize> {
        term.variable().and_then(|_| self.columns.iter().position(|&held| held == term))
    }
}

impl Planner<'_> {
    fn add(&mut self, node: Node) -> NodeId {
        *self.known.entry(node).or_insert_with_key(|node| {
            self.plan.nodes.push(node.clone());
            self.plan.nodes.len() - 1
        })
    }

    fn stratum(&mut self, members: &[RelationId]) {
        let start = self.plan.nodes.len();
        let mut feedback = Vec::new();
        match *members {
            [id] if !self.program.relation(id).reads.contains(&id) => {
                let node = self.definition(id);
                self.plan.relations.insert(id, node);
            }
            _ => feedback = self.recursion(members),
        }
        self.plan.strata.push(Stratum { nodes: start..self.plan.nodes.len(), feedback });
    }

    fn recursion(&mut self, members: &[RelationId]) -> Vec<(NodeId, NodeId)> {
        for &id in members {
            let variable = self.add(Node::Variable(id));
            self.plan.relations.insert(id, variable);
        }
        let mut feedback = Vec::new();
        for &id in members {
            let definition = self.definition(id);
            feedback.push((self.plan.relations[&id], self.distinct(definition)));
        }
        for (&id, &(_, next)) in members.iter().zip(&feedback) {
            let fixpoint = self.add(Node::Fixpoint(next));
            self.plan.relations.insert(id, fixpoint);
        }
        feedback
    }

    fn definition(&mut self, id: RelationId) -> NodeId {
        let relation = self.program.relation(id);
        match relation.origin {
            Origin::Input => self.add(Node::Input(id)),
            Origin::Closure => self.add(Node::Closure(self.plan.relations[&relation.reads[0]])),
            Origin::Rules { .. } => self.union_of_clauses(id),
        }
    }

    fn union_of_clauses(&mut self, id: RelationId) -> NodeId {
        let (mut parts, mut facts) = (Vec::new(), Vec::new());
        for (clause, steps) in &self.program.clauses {
            if clause.head.relation == id && steps.is_empty() {
                let constant = mapping(&[], &clause.tests, &clause.head.terms);
                facts.extend(constant.of_row(&Row::default()));
            } else if clause.head.relation == id {
                parts.push(self.clause(clause, steps));
            }
        }
        if !facts.is_empty() || parts.is_empty() {
            parts.push(self.facts(facts));
        }
        if let [only] = parts[..] { only } else { self.add(Node::Union(parts)) }
    }

    fn clause(&mut self, clause: &Clause, steps: &[Step]) -> NodeId {
        if let Some((Aggregate::Sum, column)) = clause.aggregate {
            let atom = &clause.atoms[0];
            let relation = self.distinct(self.plan.relations[&atom.relation]);
            // Not `apply`, which would merge the equal rows of a relation of facts.
            let (_, mapping) = selection(relation, atom, &clause.tests, &clause.head.terms);
            let addends = self.add(Node::Map(relation, mapping));
            return self.add(Node::Aggregate(addends, Aggregate::Sum, column));
        }
        let mut rows: Option<Rows> = None;
        for (index, step) in steps.iter().enumerate() {
            let output = match index + 1 == steps.len() {
                true => clause.head.terms.clone(),
                false => step.keep.iter().map(|&variable| Term::Variable(variable)).collect(),
            };
            let mut node = self.step(rows, clause, step, &output);
            // Each join multiplies counts, and a user's rules may chain enough to overflow them.
            if !clause.built_in {
                node = self.distinct(node);
            }
            rows = Some(Rows { node, columns: output });
        }
        let node = rows.expect("a clause without steps is a fact").node;
        match clause.aggregate {
            Some((aggregate, column)) => self.add(Node::Aggregate(node, aggregate, column)),
            None => node,
        }
    }

    fn step(
        &mut self,
        rows: Option<Rows>,
        clause: &Clause,
        step: &Step,
        output: &[Term],
    ) -> NodeId {
        let atom = &clause.atoms[step.atom];
        let left = match rows {
            Some(rows) => rows,
            None if atom.negated => {
                Rows { node: self.facts(vec![Row::default()]), columns: vec![] }
            }
            None => return self.scan(atom, &step.tests, output),
        };
        let is_needed = |term: Term| {
            let is_compared = step.tests.iter().any(|test| test.0 == term || test.2 == term);
            left.columns.contains(&term) || output.contains(&term) || is_compared
        };
        // Dropping columns first lets equal rows merge before they are joined.
        let mut columns = Vec::new();
        for term in atom.variables().map(Term::Variable) {
            if is_needed(term) && !columns.contains(&term) {
                columns.push(term);
            }
        }
        let mut right = Rows { node: self.scan(atom, &[], &columns), columns };
        // An atom that only asks whether a row exists must not pass on how many do.
        let is_filter = right.columns.iter().all(|term| left.columns.contains(term));
        if atom.negated || (is_filter && atom.terms.contains(&Term::Wildcard)) {
            right.node = self.distinct(right.node);
        }
        if !atom.negated {
            // A filter makes no more rows than it is given.
            let alarm = clause.alarm.filter(|_| !is_filter);
            return self.join([&left, &right], &step.tests, output, alarm);
        }
        let matched = self.join([&left, &right], &step.tests, output, None);
        let parts = vec![self.map(&left, &step.tests, output), self.add(Node::Negate(matched))];
        self.add(Node::Union(parts))
    }

    /// The rows that match an atom's constants and repeated variables.
    fn scan(&mut self, atom: &Atom, tests: &[Test], output: &[Term]) -> NodeId {
        let (rows, mapping) = selection(self.plan.relations[&atom.relation], atom, tests, output);
        self.apply(&rows, mapping)
    }

    fn map(&mut self, rows: &Rows, tests: &[Test], output: &[Term]) -> NodeId {
        self.apply(rows, mapping(&[rows], tests, output))
    }

    fn apply(&mut self, rows: &Rows, mapping: Mapping) -> NodeId {
        let unchanged = std::array::from_fn(|column| match column < rows.columns.len() {
            true => Operand::Left(column),
            false => Operand::Constant(0),
        });
        match &self.plan.nodes[rows.node] {
            _ if mapping.tests.is_empty() && mapping.output == unchanged => rows.node,
            Node::Facts(facts) => {
                self.facts(facts.iter().filter_map(|row| mapping.of_row(row)).collect())
            }
            _ => self.add(Node::Map(rows.node, mapping)),
        }
    }

    fn join(
        &mut self,
        [left, right]: [&Rows; 2],
        tests: &[Test],
        output: &[Term],
        alarm: Option<Row>,
    ) -> NodeId {
        // Facts go on the right, where the dataflow looks them up without arranging anything.
        let is_facts = matches!(self.plan.nodes[left.node], Node::Facts(_));
        let (left, right) = if is_facts { (right, left) } else { (left, right) };
        let shared = left.columns.iter().enumerate();
        let shared: Vec<_> =
            shared.filter_map(|(column, &term)| Some((column, right.column_of(term)?))).collect();
        let mut mapping = mapping(&[left, right], tests, output);
        if shared.len() > 1 {
            let equal = |&(a, b)| (Operand::Left(a), Comparison::Equal, Operand::Right(b));
            mapping.tests.extend(shared.iter().map(equal));
        }
        let (left_key, right_key) = shared.into_iter().unzip();
        let left = Keyed { node: left.node, columns: left_key };
        let right = Keyed { node: right.node, columns: right_key };
        self.add(match alarm {
            Some(alarm) => Node::BoundedJoin(left, right, mapping, alarm),
            None => Node::Join(left, right, mapping),
        })
    }

    fn facts(&mut self, mut rows: Vec<Row>) -> NodeId {
        rows.sort_unstable();
        rows.dedup();
        self.add(Node::Facts(rows))
    }

    fn distinct(&mut self, node: NodeId) -> NodeId {
        match self.plan.nodes[node] {
            Node::Facts(_) | Node::Distinct(_) | Node::Aggregate(..) => node,
            Node::Closure(_) | Node::Fixpoint(_) => node,
            _ => self.add(Node::Distinct(node)),
        }
    }
}

fn selection(node: NodeId, atom: &Atom, tests: &[Test], output: &[Term]) -> (Rows, Mapping) {
    let rows = Rows { node, columns: atom.terms.clone() };
    let mut mapping = mapping(&[&rows], tests, output);
    for (column, &term) in atom.terms.iter().enumerate() {
        let required = match term {
            Term::Wildcard => continue,
            _ => operand(&[&rows], term),
        };
        if required != Operand::Left(column) {
            mapping.tests.push((Operand::Left(column), Comparison::Equal, required));
        }
    }
    (rows, mapping)
}

/// `sides` are the left rows and the right rows, as far as there are any.
fn mapping(sides: &[&Rows], tests: &[Test], output: &[Term]) -> Mapping {
    let tests = tests.iter().map(|test| (operand(sides, test.0), test.1, operand(sides, test.2)));
    let column = |index| output.get(index).map_or(Operand::Constant(0), |&t| operand(sides, t));
    Mapping { tests: tests.collect(), output: std::array::from_fn(column) }
}

fn operand(sides: &[&Rows], term: Term) -> Operand {
    if let Term::Constant(value) = term {
        return Operand::Constant(value);
    }
    let mut sides = sides.iter().zip([Operand::Left, Operand::Right]);
    let found = sides.find_map(|(rows, side)| rows.column_of(term).map(side));
    found.expect("the checker rejects unbound variables")
}
