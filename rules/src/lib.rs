//! The Datalog rules of unitlint, with their parser, checker and planner.
//!
//! A [`Program`] is the built-in rules plus a user's, checked. Its [`Plan`] is a graph of
//! relational operators over fixed-width rows, for a dataflow to run.

mod check;
mod clause;
mod error;
mod order;
mod plan;
mod planner;
mod program;
mod relation;
mod strata;
mod syntax;
mod weights;

pub use check::UnitReader;
pub use error::RuleError;
pub use plan::{Aggregate, Keyed, MAX_PAIRS, Mapping, Node, NodeId, Plan, Row, Stratum};
pub use program::{Program, built_in};
pub use relation::{Column, Relation, RelationId, Type};
pub use weights::{DEFAULT_TABLE, Weight, confidence, weights};
