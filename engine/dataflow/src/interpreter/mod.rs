//! Builds the dataflow that a plan describes.

mod batcher;
mod fuse;
#[cfg(test)]
mod tests;

use differential_dataflow::collection::concatenate;
use differential_dataflow::input::Input;
use differential_dataflow::lattice::Lattice;
use differential_dataflow::operators::arrange::{Arranged, TraceAgent};
use differential_dataflow::operators::iterate::Variable;
use differential_dataflow::trace::implementations::ValSpine;
use rustc_hash::{FxHashMap, FxHashSet};
use timely::dataflow::Scope;
use timely::order::Product;
use timely::progress::Timestamp;
use unitlint_rules::{Keyed, Mapping, Node, NodeId, Plan, RelationId, Row, Stratum};

use self::batcher::SortingBatcher;
use crate::operators::{self, Collection, Time};

/// Every arrangement has this one type, which keeps the build short.
type Index<'s, T> = Arranged<'s, TraceAgent<ValSpine<u64, Row, T, isize>>>;

/// The nodes that are built so far in one scope. Its traces compact once it is dropped.
pub(crate) struct Interpreter<'s, 'p, T: Timestamp + Lattice = Time> {
    scope: Scope<'s, T>,
    plan: &'p Plan,
    collections: FxHashMap<NodeId, Collection<'s, Row, T>>,
    indexes: FxHashMap<&'p Keyed, Index<'s, T>>,
    /// One from each bounded join.
    alarms: Vec<Collection<'s, Row, T>>,
}

impl<'s, 'p> Interpreter<'s, 'p> {
    /// `input` supplies each input relation, and may read those that it is declared to come from.
    pub fn run(
        scope: Scope<'s, Time>,
        plan: &'p Plan,
        input: &mut dyn FnMut(RelationId, &Self) -> Collection<'s, Row>,
    ) -> Self {
        let mut this = Interpreter::new(scope, plan);
        for stratum in &plan.strata {
            let mut looping = FxHashSet::default();
            for id in stratum.nodes.clone() {
                let node = &plan.nodes[id];
                let collection = match *node {
                    _ if is_looping(node, &looping) => {
                        looping.insert(id);
                        continue;
                    }
                    Node::Input(relation) => input(relation, &this),
                    Node::Facts(ref rows) => this.facts(rows),
                    Node::Distinct(from) => operators::distinct(this.node(from)),
                    Node::Closure(from) => operators::closure(this.node(from)),
                    Node::Aggregate(from, fold, column) => {
                        operators::aggregate(this.node(from), fold, column)
                    }
                    _ => this.operator(node),
                };
                this.collections.insert(id, collection);
            }
            if !looping.is_empty() {
                this.iterate(stratum, &looping);
            }
        }
        this
    }

    /// `None` if the relation was not demanded.
    pub fn relation(&self, id: RelationId) -> Option<Collection<'s, Row>> {
        let rows = self.node(*self.plan.relations.get(&id)?);
        Some(match self.plan.report == Some(id) && !self.alarms.is_empty() {
            true => fuse::overrule(rows, concatenate(self.scope, self.alarms.clone())),
            false => rows,
        })
    }

    fn facts(&self, rows: &[Row]) -> Collection<'s, Row> {
        let own = if self.scope.index() == 0 { rows.to_vec() } else { Vec::new() };
        self.scope.new_collection_from(own).1
    }

    fn iterate(&mut self, stratum: &Stratum, looping: &FxHashSet<NodeId>) {
        let (outer, plan) = (self.scope, self.plan);
        outer.iterative::<u32, _, _>(|scope| {
            let mut inner = Interpreter::new(scope, plan);
            let mut variables = FxHashMap::default();
            for id in stratum.nodes.clone().filter(|id| looping.contains(id)) {
                let node = &plan.nodes[id];
                for from in node.inputs() {
                    inner.collections.entry(from).or_insert_with(|| self.node(from).enter(scope));
                }
                let collection = match *node {
                    Node::Variable(_) => {
                        let (variable, collection) = Variable::new(scope, Product::new(0, 1));
                        variables.insert(id, variable);
                        collection
                    }
                    Node::Fixpoint(from) => {
                        self.collections.insert(id, inner.node(from).leave(outer));
                        continue;
                    }
                    Node::Distinct(from) => inner.node(from).distinct(),
                    _ => inner.operator(node),
                };
                inner.collections.insert(id, collection);
            }
            for (id, next) in &stratum.feedback {
                variables.remove(id).expect("a variable is fed once").set(inner.node(*next));
            }
            self.alarms.extend(inner.alarms.drain(..).map(|alarm| alarm.leave(outer)));
        });
    }
}

fn is_looping(node: &Node, looping: &FxHashSet<NodeId>) -> bool {
    matches!(node, Node::Variable(_)) || node.inputs().iter().any(|from| looping.contains(from))
}

impl<'s, 'p, T: Timestamp + Lattice> Interpreter<'s, 'p, T> {
    fn new(scope: Scope<'s, T>, plan: &'p Plan) -> Self {
        Interpreter {
            scope,
            plan,
            collections: FxHashMap::default(),
            indexes: FxHashMap::default(),
            alarms: Vec::new(),
        }
    }

    fn node(&self, id: NodeId) -> Collection<'s, Row, T> {
        self.collections[&id].clone()
    }

    /// The operators that are the same inside a loop and outside.
    fn operator(&mut self, node: &'p Node) -> Collection<'s, Row, T> {
        match node {
            Node::Map(from, mapping) => {
                let mapping = mapping.clone();
                self.node(*from).flat_map(move |row| mapping.of_row(&row))
            }
            Node::Join(left, right, mapping) => self.join(left, right, mapping.clone()),
            Node::BoundedJoin(left, right, mapping, alarm) => {
                self.bounded_join([left, right], mapping.clone(), *alarm)
            }
            Node::Union(parts) => concatenate(self.scope, parts.iter().map(|&id| self.node(id))),
            Node::Negate(from) => self.node(*from).negate(),
            _ => unreachable!("stratification keeps {node:?} out of loops"),
        }
    }

    fn join(
        &mut self,
        left: &'p Keyed,
        right: &'p Keyed,
        mapping: Mapping,
    ) -> Collection<'s, Row, T> {
        let Node::Facts(facts) = &self.plan.nodes[right.node] else {
            let (left, right) = (self.index(left), self.index(right));
            return left.join_core(right, move |_, left, right| mapping.of_pair(left, right));
        };
        let mut table: FxHashMap<u64, Vec<Row>> = FxHashMap::default();
        for fact in facts {
            table.entry(right.key(fact)).or_default().push(*fact);
        }
        let keyed = left.clone();
        self.node(left.node).flat_map(move |row| {
            let matches = table.get(&keyed.key(&row)).into_iter().flatten();
            let rows = matches.filter_map(|fact| mapping.of_pair(&row, fact));
            rows.collect::<smallvec::SmallVec<[Row; 1]>>()
        })
    }

    /// It shares no arrangement, since stopping it must not stop other joins.
    fn bounded_join(
        &mut self,
        [left, right]: [&Keyed; 2],
        mapping: Mapping,
        alarm: Row,
    ) -> Collection<'s, Row, T> {
        let sides = [self.node(left.node), self.node(right.node)];
        let fuse::Fused { sides: [lefts, rights], alarm, is_blown } =
            fuse::fuse(sides, [left.clone(), right.clone()], alarm);
        self.alarms.push(alarm);
        arrange(lefts, left).join_core(arrange(rights, right), move |_, left, right| {
            if is_blown.get() { None } else { mapping.of_pair(left, right) }
        })
    }

    fn index(&mut self, keyed: &'p Keyed) -> Index<'s, T> {
        let rows = self.node(keyed.node);
        self.indexes.entry(keyed).or_insert_with(|| arrange(rows, keyed)).clone()
    }
}

fn arrange<'s, T: Timestamp + Lattice>(rows: Collection<'s, Row, T>, by: &Keyed) -> Index<'s, T> {
    let by = by.clone();
    rows.map(move |row| (by.key(&row), row)).arrange(|_, _| SortingBatcher::new())
}
