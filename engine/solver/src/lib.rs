//! Solves unit constraints, and explains the ones that cannot hold.
//!
//! A [`Program`] reduces each body to a summary for its callers and to [`SharedRow`]s over
//! globals and fields. [`Components`] groups those rows, each [`Component`] is eliminated as one
//! batch, and a [`Report`] turns the conflicts into diagnostics. Nothing here knows the dataflow.
//!
//! A [`Unifier`] hands the same elimination one row at a time, for type inference.

mod blame;
mod closure;
mod components;
mod coverage;
mod equation;
mod linear;
mod local;
mod program;
mod readings;
mod report;
mod schedule;
mod stated;
mod system;
mod tally;
mod unify;

pub use closure::Closure;
pub use components::{Component, Components, SharedConflict};
pub use coverage::CoverageCounter;
pub use equation::SharedRow;
pub use linear::Exponents;
pub use local::Agreement;
pub use program::{Program, Solved};
pub use readings::Level;
pub use report::{Index, Inferred, NameSense, Report, Suggestion, Suggestions, Suspicion, Verdict};
pub use stated::Stated;
pub use tally::Tally;
pub use unify::{Checkpoint, Conflict, Instance, Product, Unifier};
