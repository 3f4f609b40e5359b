//! The kinds of evidence for a unit.

use serde::{Deserialize, Serialize};

/// Where evidence comes from, strongest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Basis {
    Annotation,
    Configuration,
    Library,
    /// A typedef whose unit is declared.
    Typedef,
    /// A typedef whose unit is only hinted.
    TypedefHint,
    Comment,
    Name,
    /// The way the code uses it.
    Usage,
}

impl Basis {
    pub const ALL: [Basis; 8] = [
        Basis::Annotation,
        Basis::Configuration,
        Basis::Library,
        Basis::Typedef,
        Basis::TypedefHint,
        Basis::Comment,
        Basis::Name,
        Basis::Usage,
    ];

    /// A finding that rests on a hint is a warning, not an error.
    pub fn is_hint(self) -> bool {
        self >= Basis::TypedefHint
    }

    /// As the rules spell it.
    pub fn name(self) -> &'static str {
        match self {
            Basis::Annotation => "annotation",
            Basis::Configuration => "configuration",
            Basis::Library => "library",
            Basis::Typedef => "typedef",
            Basis::TypedefHint => "typedef-hint",
            Basis::Comment => "comment",
            Basis::Name => "name",
            Basis::Usage => "usage",
        }
    }
}
