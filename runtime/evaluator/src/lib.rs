//! Runs a checked [`program::Program`] with dimensioned matrices.
//!
//! A matrix is plain numbers and one shape: a scalar unit, and for each axis its index sets and a
//! product of unit vectors. No entry stores a unit. The types have been checked, so units are only
//! carried along for printing; sizes and kinds of values are still looked at, and never trusted.

mod data;
mod fault;
mod host;
mod machine;
mod matrices;
mod memory;
mod precision;
mod primitives;
pub mod program;
mod shape;
mod show;
mod state;
mod units;
mod value;

pub use fault::RUNTIME_ERROR;
pub use host::{Entry, Event, Host};
pub use machine::{MOST_CALLS, STACK_BYTES};
pub use precision::rounded;
pub use program::Primitive;
use unitlint_facts::{Diagnostic, Files};
use unitlint_units::UnitTable;
pub use units::{PREFIXES, Prefix};

/// Evaluates each top-level expression, up to the first fault. The thread needs a stack of
/// [`STACK_BYTES`]. `table` has the units that data files may use besides the program's own.
pub fn run(
    program: &program::Program,
    table: &UnitTable,
    files: &dyn Files,
    host: &mut dyn Host,
) -> Option<Diagnostic> {
    let mut machine = machine::Machine::new(state::State::new(program, table, files, host));
    let outcome = program.expressions.iter().try_for_each(|it| machine.print_value(it));
    outcome.err()?.into_diagnostic(program)
}
