//! The Datalog rules of unitlint, with their parser and checker.

mod error;

pub use error::RuleError;
