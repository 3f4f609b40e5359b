use std::fmt;

use unitlint_facts::Location;

/// A fault in a rule file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleError {
    pub location: Location,
    pub message: String,
}

impl RuleError {
    pub(crate) fn new(location: &Location, message: impl Into<String>) -> RuleError {
        RuleError { location: location.clone(), message: message.into() }
    }
}

impl fmt::Display for RuleError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (path, start) = (&self.location.source.path, self.location.start());
        write!(f, "{path}:{}:{}: {}", start.line, start.column, self.message)
    }
}

impl std::error::Error for RuleError {}
