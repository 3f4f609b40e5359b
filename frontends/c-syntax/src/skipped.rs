//! The functions that could not be read.

use crate::{Name, Span};

/// A function definition of the main file that is not among the items.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SkippedFunction {
    pub name: Option<Name>,
    pub span: Span,
    pub cause: SkipCause,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SkipCause {
    UnchosenBranch,
    SyntaxError,
}
