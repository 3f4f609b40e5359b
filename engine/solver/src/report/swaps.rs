//! Pairs the arguments of a call that each have the other's unit.

use unitlint_facts::{Atom, Body, Id};
use unitlint_units::Unit;

use crate::local::Conflict;

/// An argument that is in one unit where its parameter is in another.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct WrongArgument {
    pub key: SwapKey,
    /// The unit that is found is the second of the key's.
    is_reversed: bool,
}

/// The body, the call and the two units in a fixed order, which swapped arguments have in common.
pub(super) type SwapKey = (Id, u32, [Unit; 2]);

impl WrongArgument {
    pub fn of(body: &Body, conflict: &Conflict) -> Option<WrongArgument> {
        let expected = body.expected(&body.constraints[conflict.constraint as usize]);
        let call = expected.iter().find_map(|&(atom, _)| match body.atom(atom) {
            Atom::Argument { call, slot: 1.. } => Some(*call),
            _ => None,
        })?;
        let mut units = conflict.sides.as_ref()?.each_ref().map(|side| side.unit.clone());
        let is_reversed = !units.is_sorted();
        units.sort();
        Some(WrongArgument { key: (body.id, call, units), is_reversed })
    }

    /// The argument that this one would be swapped with.
    pub fn counterpart(&self) -> WrongArgument {
        WrongArgument { key: self.key.clone(), is_reversed: !self.is_reversed }
    }
}
