//! Runs unitlint's rules and solver on differential-dataflow.

mod engine;
mod options;
mod work;

pub use engine::{Engine, Table};
pub use options::{Cluster, Error, Options};
pub use unitlint_rules::RuleError;
pub use work::{Size, Stage, Work};
