//! Measures and money: the units that a workbook states, and the checks that its formulas call for.

mod amount;
mod call;
mod compare;
mod emit;
mod evaluate;
mod format;
mod grounds;
mod signatures;
mod stated;
mod wording;

pub use self::compare::{is_thousands, is_well_known};
pub use self::emit::emit;
pub use self::evaluate::Measures;
