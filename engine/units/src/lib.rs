//! Unit algebra, the unit table and the unit parser of unitlint.

mod unit;

pub use unit::{Exponent, Generator, Unit};
