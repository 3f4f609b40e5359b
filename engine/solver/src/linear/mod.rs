//! Sparse linear algebra over exponents. Nothing here knows what a unit is.

mod eliminate;
mod field;
mod queue;
mod row;
mod small;
mod stepwise;
mod trace;

pub(crate) use eliminate::{Echelon, Tier};
pub(crate) use field::{Exact, Field, Modular};
pub(crate) use row::{Column, Flags, Row};
pub(crate) use small::Small;
pub use stepwise::Exponents;
pub(crate) use stepwise::Refusal;
pub(crate) use trace::Node;
