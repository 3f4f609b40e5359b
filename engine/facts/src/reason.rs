//! What a front end tells the judge about its guesses.

use std::fmt;

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::{AtomId, Id};

/// A named ground for believing or doubting a finding, such as `name-suffix`. The table of
/// weights says what it is worth.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Reason(pub SmolStr);

impl Reason {
    /// For the two units of a named conversion. By them the solver tells one that is inverted.
    pub const END_OF_CONVERSION: &str = "named-conversion";

    pub const fn new(name: &'static str) -> Reason {
        Reason(SmolStr::new_static(name))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// The part of a body that a reason is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Tagged {
    Atom(AtomId),
    Constraint(u32),
}

/// A name or a comment that gives an atom its unit. Its uses vote on whether it is right.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Wording {
    /// The same wherever this name or comment is used. `None` on the slot of a symbol, which
    /// identifies it.
    pub hint: Option<Id>,
    /// The unit as the source spells it.
    pub word: SmolStr,
}
