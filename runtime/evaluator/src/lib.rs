//! Runs a checked [`program::Program`] with dimensioned matrices.
//!
//! A matrix is plain numbers and one shape: a scalar unit, and for each axis its index sets and a
//! product of unit vectors. No entry stores a unit. The types have been checked, so units are only
//! carried along for printing; sizes and kinds of values are still looked at, and never trusted.

mod data;
mod fault;
mod literals;
mod machine;
mod matrices;
mod memory;
mod precision;
mod primitives;
pub mod program;
mod shape;
mod show;
mod statements;
mod units;
mod value;

use std::rc::Rc;

pub use fault::RUNTIME_ERROR;
pub use machine::{MOST_CALLS, STACK_BYTES};
pub use precision::rounded;
pub use program::Primitive;
use smol_str::SmolStr;
use unitlint_facts::{Diagnostic, Files};
use unitlint_units::UnitTable;
pub use units::{PREFIXES, Prefix};

/// One number of a matrix. A scalar has no keys.
pub struct Entry {
    pub row: Rc<[SmolStr]>,
    pub column: Rc<[SmolStr]>,
    pub value: f64,
    /// `1` for a plain number.
    pub unit: Rc<str>,
}

/// What a program puts out.
pub enum Event {
    /// A line from `print`.
    Line(String),
    /// The value of a top-level expression, as text. It is empty for `Void`.
    Text(String),
    /// The same for a number or a matrix, if the host wants entries.
    Entries(Vec<Entry>),
}

/// All that a running program can change.
pub trait Host {
    fn wants_entries(&self) -> bool;

    /// Says whether anybody still listens. If not, the program ends.
    fn emit(&mut self, event: Event) -> bool;

    /// The error is the cause.
    fn write_file(&mut self, path: &str, text: &str) -> Result<(), String>;
}

/// Evaluates each top-level expression, up to the first fault. The thread needs a stack of
/// [`STACK_BYTES`]. `table` has the units that data files may use besides the program's own.
pub fn run(
    program: &program::Program,
    table: &UnitTable,
    files: &dyn Files,
    host: &mut dyn Host,
) -> Option<Diagnostic> {
    let mut machine = machine::Machine::new(program, table, files, host);
    let outcome = program.expressions.iter().try_for_each(|it| machine.print_value(it));
    outcome.err()?.into_diagnostic(program)
}
