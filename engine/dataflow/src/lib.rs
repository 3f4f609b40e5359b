//! Runs unitlint's rules and solver on differential-dataflow.
//!
//! ```text
//! facts → link, stated, per_use → summaries → equal, same → components → conflicts
//!                  (rules)         (solver)     (rules)       (solver)
//! ```

mod cluster;
mod engine;
mod feed;
mod findings;
mod graph;
mod inputs;
mod interpreter;
mod names;
mod operators;
mod options;
mod query;
mod questions;
mod solve;
mod work;
mod workers;

pub use engine::Engine;
pub use options::{Cluster, Error, Options};
pub use query::Table;
pub use unitlint_rules::RuleError;
pub use work::{Size, Stage, Work};
