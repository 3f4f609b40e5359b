//! What is reported about input that could not be read.

use crate::Span;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    pub kind: ErrorKind,
    pub span: Span,
    /// The cause, such as "expected `;`, found `}`".
    pub message: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum ErrorKind {
    Syntax,
    /// One of the [`crate::limits`] was passed.
    Limit,
}

impl Error {
    pub(crate) fn syntax(span: Span, message: impl Into<String>) -> Error {
        Error { kind: ErrorKind::Syntax, span, message: message.into() }
    }

    pub(crate) fn limit(span: Span, what: &str, limit: usize) -> Error {
        let message = format!("{what} exceeds the limit of {limit}");
        Error { kind: ErrorKind::Limit, span, message }
    }
}
