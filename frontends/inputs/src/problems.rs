//! The faults of a description.

use std::ops::Range;
use std::sync::Arc;

use smol_str::SmolStr;
use unitlint_facts::{Code, Diagnostic, Edit, Fix, Location, Related, Severity, Source};

pub const MISSING_UNIT: Code = Code(SmolStr::new_static("missing-unit"));
pub const REPEATED_NAME: Code = Code(SmolStr::new_static("repeated-name"));
pub const BAD_LENGTH: Code = Code(SmolStr::new_static("bad-length"));
pub const MISPLACED_TAG: Code = Code(SmolStr::new_static("misplaced-tag"));
pub const AMBIGUOUS_UNIT: Code = Code(SmolStr::new_static("ambiguous-unit"));

pub struct Problems<'a> {
    pub source: &'a Arc<Source>,
    pub diagnostics: Vec<Diagnostic>,
}

/// A diagnostic that was just raised, and can still be added to.
pub struct Problem<'a>(&'a mut Diagnostic);

impl Problems<'_> {
    pub fn error(
        &mut self,
        code: Code,
        at: Range<usize>,
        message: impl Into<String>,
    ) -> Problem<'_> {
        let location = locate(self.source, at);
        Problem(self.diagnostics.push_mut(Diagnostic::new(
            code,
            Severity::Error,
            location,
            message,
        )))
    }

    /// Says how a text that could be read in two ways was read.
    pub fn ambiguity(&mut self, at: Range<usize>, message: String) -> Problem<'_> {
        let problem = self.error(AMBIGUOUS_UNIT, at, message);
        problem.0.severity = Severity::Warning;
        problem
    }
}

impl Problem<'_> {
    pub fn help(&mut self, text: impl Into<String>) -> &mut Self {
        self.0.help = Some(text.into());
        self
    }

    pub fn related(&mut self, at: Range<usize>, message: &str) -> &mut Self {
        let location = locate(&self.0.location.source, at);
        self.0.related.push(Related { location, message: message.into() });
        self
    }

    pub fn replace(&mut self, at: Range<usize>, text: &str) {
        let edit = Edit { location: locate(&self.0.location.source, at), text: text.into() };
        self.0.fixes.push(Fix { message: format!("write `{text}`"), edits: vec![edit] });
    }
}

fn locate(source: &Arc<Source>, at: Range<usize>) -> Location {
    Location { source: source.clone(), range: at.start as u32..at.end as u32 }
}
