//! What a front end says to rules of its own, and what it adds to the solver's findings.

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::{Diagnostic, Id, Location, Related};

/// Rows for an `input` relation that the rules declare. Columns that it lacks are 0.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rows {
    pub relation: SmolStr,
    pub rows: Vec<[u64; 4]>,
}

/// How a symbol or a text in [`Rows`] is printed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Name {
    pub id: Id,
    pub text: String,
    pub location: Option<Location>,
}

/// A diagnostic that is reported only if the rules derive `raised(id, witness)`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Question {
    pub id: Id,
    /// `{name}` in its message becomes the names of the witnesses.
    pub diagnostic: Diagnostic,
    /// What to say at each witness, again with `{name}`.
    pub witness: Option<String>,
}

/// Rewords whatever the solver finds at a location.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Remark {
    pub location: Location,
    pub message: String,
    /// Replaces the solver's chain.
    pub related: Vec<Related>,
    /// Whether the solver's advice spells the units as `message` does.
    pub keeps_help: bool,
}
