//! Why a text is not a unit.

use std::fmt;
use std::ops::Range;

/// The kinds of [`UnitError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnitErrorKind {
    /// A name is not in the table.
    Unknown,
    /// A unit such as `dB` is real but not linear, so its uses cannot be checked.
    Logarithmic,
    /// The text is not a unit expression.
    Syntax,
    /// A number, an exponent or the nesting is too large.
    TooLarge,
    /// A definition has an unusable name, or a value that does not suit it.
    BadDefinition,
}

/// A fault in a unit expression or definition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnitError {
    /// What kind of fault this is.
    pub kind: UnitErrorKind,
    /// The bytes of the expression that are at fault.
    pub range: Range<usize>,
    /// The cause, without the suggestion.
    pub message: String,
    /// A known name that may replace `range`.
    pub suggestion: Option<String>,
}

impl UnitError {
    pub(crate) fn new(
        kind: UnitErrorKind,
        range: Range<usize>,
        message: impl Into<String>,
    ) -> Self {
        Self { kind, range, message: message.into(), suggestion: None }
    }
}

impl fmt::Display for UnitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        match &self.suggestion {
            Some(name) => write!(f, "; did you mean `{name}`?"),
            None => Ok(()),
        }
    }
}

impl std::error::Error for UnitError {}
