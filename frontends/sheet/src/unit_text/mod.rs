//! Reads the unit in the text of a header or a cell, such as `Cost per kg ($)`.

mod habits;
pub mod lexicon;
pub mod phrase;
mod reader;
mod tokens;

pub use self::phrase::mentions_unit;
pub use self::reader::{Clarity, UnitReader};
pub use self::tokens::plain;
