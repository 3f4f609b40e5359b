//! Measures unitlint on generated programs and on real projects.

pub mod compiler;
pub mod edits;
pub mod fetch;
pub mod field;
pub mod findings;
pub mod fit;
pub mod generate;
pub mod plant;
mod plot;
pub mod project;
pub mod real;
pub mod scale;
pub mod table;
pub mod timings;
pub mod tool;
mod watcher;
