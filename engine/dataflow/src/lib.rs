//! Runs unitlint's rules and solver on differential-dataflow.
//!
//! ```text
//! facts → link, stated → summaries → equal, same → components → conflicts → belief, doubt
//!           (rules)      (solver)      (rules)      (solver)                  (rules)
//! ```

mod alarm;
mod cluster;
mod engine;
mod feed;
mod findings;
mod gather;
mod graph;
mod inputs;
mod interpreter;
mod judge;
mod names;
mod operators;
mod options;
mod query;
mod questions;
mod solve;
mod work;
mod workers;

pub use engine::Engine;
pub use judge::{MIN_CONFIDENCE, Weighed};
pub use options::{Cluster, Error, Options};
pub use query::Table;
pub use unitlint_rules::RuleError;
pub use work::{Size, Stage, Work};
