//! A graph of relational operators.
//!
//! Collections are multisets, and a row is in a relation when its count is above zero. Counts
//! are reset to one only where they would do harm.

use std::collections::BTreeMap;
use std::ops::Range;

use unitlint_facts::Id;

use crate::RelationId;

pub(crate) const WIDTH: usize = 4;

/// The pairs of rows that one join in a user's rule may make.
pub const MAX_PAIRS: usize = 2_000_000;

/// Columns that a relation lacks are 0.
pub type Row = [u64; WIDTH];

/// An index into [`Plan::nodes`].
pub type NodeId = usize;

#[derive(Debug, Default, Hash)]
pub struct Plan {
    /// Each comes after those that it reads, and no two are equal.
    pub nodes: Vec<Node>,
    pub strata: Vec<Stratum>,
    /// The node that holds each relation that was planned.
    pub relations: BTreeMap<RelationId, NodeId>,
    /// The relation that takes the alarms of [`Node::BoundedJoin`], if it was planned.
    pub report: Option<RelationId>,
}

/// The nodes that define some mutually recursive relations, or one relation.
#[derive(Debug, Hash)]
pub struct Stratum {
    pub nodes: Range<NodeId>,
    /// Each [`Node::Variable`], with the node that gives its next value.
    pub feedback: Vec<(NodeId, NodeId)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Input(RelationId),
    /// Sorted and distinct.
    Facts(Vec<Row>),
    Map(NodeId, Mapping),
    /// Maps each pair of rows that have the same key.
    Join(Keyed, Keyed, Mapping),
    /// A join that stops past [`MAX_PAIRS`], and then raises this row of `report` as its alarm.
    BoundedJoin(Keyed, Keyed, Mapping, Row),
    Union(Vec<NodeId>),
    Negate(NodeId),
    Distinct(NodeId),
    /// Folds the distinct values in one column, among rows that agree in the others.
    Aggregate(NodeId, Aggregate, usize),
    /// Pairs each value of a binary relation with the least one that it is connected to.
    Closure(NodeId),
    /// A recursive relation, as of the previous round.
    Variable(RelationId),
    /// The last value of a node that depends on a [`Node::Variable`].
    Fixpoint(NodeId),
}

impl Node {
    pub fn inputs(&self) -> Vec<NodeId> {
        match self {
            Node::Input(_) | Node::Facts(_) | Node::Variable(_) => Vec::new(),
            Node::Join(left, right, _) | Node::BoundedJoin(left, right, ..) => {
                vec![left.node, right.node]
            }
            Node::Union(nodes) => nodes.clone(),
            Node::Map(node, _)
            | Node::Negate(node)
            | Node::Distinct(node)
            | Node::Aggregate(node, ..)
            | Node::Closure(node)
            | Node::Fixpoint(node) => vec![*node],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Aggregate {
    Count,
    Min,
    Max,
    /// Adds each value as many times as it comes.
    Sum,
}

/// A node, indexed by some of its columns.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Keyed {
    pub node: NodeId,
    pub(crate) columns: Vec<usize>,
}

impl Keyed {
    /// Several columns are hashed into one word; the join's mapping rejects a collision.
    pub fn key(&self, row: &Row) -> u64 {
        match self.columns[..] {
            [only] => row[only],
            _ => self.columns.iter().fold(0, |key, &column| Id::of(&(key ^ row[column])).0),
        }
    }
}

/// Filters a row or a pair of rows, and picks the columns of a new one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Mapping {
    pub(crate) tests: Vec<(Operand, Comparison, Operand)>,
    pub(crate) output: [Operand; WIDTH],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operand {
    Left(usize),
    Right(usize),
    Constant(u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Comparison {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Mapping {
    #[inline]
    pub fn of_row(&self, row: &Row) -> Option<Row> {
        self.of_pair(row, row)
    }

    #[inline]
    pub fn of_pair(&self, left: &Row, right: &Row) -> Option<Row> {
        let value = |operand| match operand {
            Operand::Left(column) => left[column],
            Operand::Right(column) => right[column],
            Operand::Constant(value) => value,
        };
        let passes = self.tests.iter().all(|&(a, comparison, b)| match comparison {
            Comparison::Equal => value(a) == value(b),
            Comparison::NotEqual => value(a) != value(b),
            Comparison::Less => value(a) < value(b),
            Comparison::AtMost => value(a) <= value(b),
            Comparison::Greater => value(a) > value(b),
            Comparison::AtLeast => value(a) >= value(b),
        });
        passes.then(|| self.output.map(value))
    }
}
