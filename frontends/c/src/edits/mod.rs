//! Writes conversions and unit comments in C, from the syntax tree and its types.

mod arithmetic;
mod observed;

pub(crate) use self::observed::Observed;
