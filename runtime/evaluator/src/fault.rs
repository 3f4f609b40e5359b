//! What ends a run.

use smol_str::SmolStr;
use unitlint_facts::{Code, Diagnostic, Location, Related, Severity, Span};

use crate::program::Program;

pub const RUNTIME_ERROR: Code = Code(SmolStr::new_static("runtime-error"));

const MOST_CALLERS: usize = 5;

pub type Outcome<T> = Result<T, Box<Fault>>;

pub struct Fault {
    /// `None` if nobody reads the output any more.
    code: Option<Code>,
    pub message: String,
    pub help: Option<String>,
    /// The place in a data file.
    data: Option<Location>,
    /// The places in the program, innermost first.
    spans: Vec<Span>,
}

pub fn fail<T>(message: impl Into<String>) -> Outcome<T> {
    Err(Fault::new(RUNTIME_ERROR, message))
}

pub fn exceed<T>(message: impl Into<String>) -> Outcome<T> {
    Err(Fault::new(Code::LIMIT_EXCEEDED, message))
}

impl Fault {
    #[cold]
    pub fn new(code: Code, message: impl Into<String>) -> Box<Fault> {
        let message = message.into();
        Box::new(Fault { code: Some(code), message, help: None, data: None, spans: Vec::new() })
    }

    pub fn in_data(code: Code, place: Location, message: impl Into<String>) -> Box<Fault> {
        Box::new(Fault { data: Some(place), ..*Fault::new(code, message) })
    }

    pub fn unheard() -> Box<Fault> {
        Box::new(Fault { code: None, ..*Fault::new(RUNTIME_ERROR, "") })
    }

    pub fn with_help(mut self: Box<Self>, help: Option<String>) -> Box<Fault> {
        self.help = help;
        self
    }

    /// A program may catch its own mistakes, but neither a limit nor bad data.
    pub fn is_catchable(&self) -> bool {
        self.code == Some(RUNTIME_ERROR) && self.data.is_none()
    }

    /// Notes that the fault has passed through a place.
    #[cold]
    pub fn at(mut self: Box<Self>, span: Span, program: &Program) -> Box<Fault> {
        let is_built_in = program.sources[span.source as usize].1;
        if !is_built_in && self.spans.len() <= MOST_CALLERS && !self.spans.contains(&span) {
            self.spans.push(span);
        }
        self
    }

    pub fn into_diagnostic(self, program: &Program) -> Option<Diagnostic> {
        let code = self.code?;
        let (most, words) = if self.data.is_some() {
            (1, "read here")
        } else {
            (MOST_CALLERS, "reached from here")
        };
        let mut places =
            self.data.into_iter().chain(self.spans.iter().map(|&it| program.locate(it)));
        let place = places.next().unwrap_or_else(|| program.locate(Span::default()));
        let related = places.take(most).map(|location| Related { location, message: words.into() });
        let diagnostic = Diagnostic::new(code, Severity::Error, place, self.message);
        Some(Diagnostic { related: related.collect(), help: self.help, ..diagnostic })
    }
}

/// A user's text in backticks, cut short.
pub fn quote(text: &str) -> String {
    let shown = &text[..text.floor_char_boundary(40)];
    format!("`{shown}{}`", if shown.len() < text.len() { "…" } else { "" })
}

/// The help for a misspelt name.
pub fn suggestion<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<String> {
    let limit = (name.len() / 3).min(3);
    let near = known.filter(|other| other.len().abs_diff(name.len()) <= limit && other.len() < 100);
    let (distance, nearest) = near.map(|other| (strsim::osa_distance(name, other), other)).min()?;
    (distance <= limit).then(|| format!("did you mean `{nearest}`?"))
}
