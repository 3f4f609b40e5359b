//! Unit algebra, the unit table and the unit parser of unitlint.
//!
//! ```
//! let table = unitlint_units::UnitTable::builtin();
//! let speed = table.parse("kilometres per hour").unwrap();
//! assert_eq!(table.display(&speed), "km/h");
//! ```

mod builtin;
mod data;
mod display;
mod error;
mod number;
mod parser;
mod table;
mod unit;

pub use error::{UnitError, UnitErrorKind};
pub use table::UnitTable;
pub use unit::{Exponent, Generator, Unit};
