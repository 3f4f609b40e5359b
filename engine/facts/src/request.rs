//! The edits that a front end may be asked to write in its own language.

use serde::{Deserialize, Serialize};

use crate::{Location, SiteKind};

#[derive(Clone, Copy, Debug)]
pub enum Request<'a> {
    Convert(&'a Conversion),
    /// States the unit of what is declared at `name`.
    Annotate {
        name: &'a Location,
        unit: &'a str,
    },
}

impl Request<'_> {
    pub fn location(&self) -> &Location {
        match self {
            Request::Convert(conversion) => &conversion.value,
            Request::Annotate { name, .. } => name,
        }
    }
}

/// The arithmetic that would give a value the unit that is expected of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Conversion {
    pub value: Location,
    pub kind: SiteKind,
    /// The site's other side.
    pub other: Location,
    pub step: ConversionStep,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum ConversionStep {
    /// The value is converted by `applied` now, and should be by `needed` instead.
    Scale { applied: f64, needed: f64 },
    /// An amount to add, in the value's own unit.
    Shift(f64),
}
