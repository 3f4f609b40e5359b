use serde::{Deserialize, Serialize};
use smol_str::SmolStr;
use unitlint_units::{UnitError, UnitErrorKind};

use crate::{Conversion, Location, Reason};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    /// Makes sense alone.
    pub message: String,
    pub location: Location,
    /// A few words to print under the location.
    pub label: Option<String>,
    /// On a scale mismatch, what the found value must be multiplied by.
    pub factor: Option<f64>,
    /// The chain from each piece of evidence to the conflict.
    pub related: Vec<Related>,
    pub help: Option<String>,
    pub fixes: Vec<Fix>,
    /// What would end it: one for its own place, then one for each use that it also stands for.
    /// [`Frontend::render`](crate::Frontend::render) makes fixes of them.
    pub conversions: Vec<Conversion>,
    /// Why its own conversion could not be made a fix.
    pub no_fix: Option<String>,
    /// The grounds for believing and for doubting it. A front end that gives some leaves the
    /// severity to the judge.
    pub reasons: Vec<Reason>,
    /// From the judge: how often findings like it were worth reading.
    pub confidence: Option<f64>,
}

impl Diagnostic {
    pub fn new(
        code: Code,
        severity: Severity,
        location: Location,
        message: impl Into<String>,
    ) -> Self {
        Diagnostic {
            code,
            severity,
            message: message.into(),
            location,
            label: None,
            factor: None,
            related: Vec::new(),
            help: None,
            fixes: Vec::new(),
            conversions: Vec::new(),
            no_fix: None,
            reasons: Vec::new(),
            confidence: None,
        }
    }

    /// Whether the judge made a note of it, for want of confidence.
    pub fn is_doubtful(&self) -> bool {
        self.severity == Severity::Note && self.confidence.is_some()
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Related {
    pub location: Location,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fix {
    pub message: String,
    pub edits: Vec<Edit>,
}

/// Replaces the text at a location.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Edit {
    pub location: Location,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Severity {
    /// No finding: something was skipped or is undecided.
    Note,
    /// Rests on a hint.
    Warning,
    /// Rests only on declared units.
    Error,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Note => "note",
            Severity::Warning => "warning",
            Severity::Error => "error",
        }
    }
}

/// The kind of a diagnostic: one of the constants here, or a code that a user's rule raises.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Code(pub SmolStr);

macro_rules! codes {
    ($($(#[$doc:meta])* $constant:ident = $name:literal;)*) => {
        impl Code {
            $($(#[$doc])* pub const $constant: Code = Code(SmolStr::new_static($name));)*
            pub const BUILT_IN: &'static [Code] = &[$(Code::$constant),*];
        }
    };
}

codes! {
    DIMENSION_MISMATCH = "dimension-mismatch";
    SCALE_MISMATCH = "scale-mismatch";
    OFFSET_MISMATCH = "offset-mismatch";
    /// Two arguments of one call each have the unit that the other should have.
    SWAPPED_ARGUMENTS = "swapped-arguments";
    /// A conversion's value contradicts its name.
    WRONG_CONVERSION = "wrong-conversion";
    /// Integer division changes the value of a factor.
    TRUNCATED_FACTOR = "truncated-factor";
    /// A conversion overflows, or loses its fraction, before it is widened.
    NARROW_CONVERSION = "narrow-conversion";
    /// One name or comment disagrees with many uses.
    MISLEADING_HINT = "misleading-hint";
    /// Declarations of one thing give it different units.
    CONFLICTING_DECLARATIONS = "conflicting-declarations";
    /// Something that states no unit holds several; a note.
    MIXED_UNITS = "mixed-units";
    UNKNOWN_UNIT = "unknown-unit";
    SYNTAX_ERROR = "syntax-error";
    UNPARSED = "unparsed";
    UNRESOLVED_INCLUDE = "unresolved-include";
    UNUSED_IGNORE = "unused-ignore";
    UNDECIDED = "undecided";
    LIMIT_EXCEEDED = "limit-exceeded";
    UNREADABLE_FILE = "unreadable-file";
    /// A bug of ours, met while checking one file.
    INTERNAL_ERROR = "internal-error";
}

impl Code {
    pub fn of_unit_error(error: &UnitError) -> Code {
        match error.kind {
            UnitErrorKind::TooLarge => Code::LIMIT_EXCEEDED,
            _ => Code::UNKNOWN_UNIT,
        }
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}
