use serde::{Deserialize, Serialize};
use unitlint_units::Unit;

use crate::{AtomId, Basis, Id, Literal, Power, Reason, Tagged, Wording};

/// The constraints of one function, or of anything else that is solved as a whole.
/// It holds no position, so moving its source leaves it equal.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Body {
    /// Unique in the program.
    pub id: Id,
    /// A hash of everything else here.
    pub fingerprint: Id,
    /// The function that this body defines.
    pub symbol: Option<Id>,
    pub atoms: Vec<Atom>,
    /// In source order.
    pub constraints: Vec<Constraint>,
    /// The function that each call names.
    pub calls: Vec<Id>,
    pub readings: Vec<Reading>,
    /// Breaks ties between bodies. Unlike `id`, it owes nothing to the name of a file.
    pub order: Id,
    /// How many sums, comparisons, stores and arguments have no constraint, because the front end
    /// could not follow one of their sides. They count towards coverage.
    pub unfollowed_sites: u32,
    /// Sorted.
    pub(crate) tags: Vec<(Tagged, Reason)>,
    /// Sorted by atom.
    pub(crate) wordings: Vec<(AtomId, Wording)>,
    pub(crate) factors: Vec<(AtomId, Power)>,
    /// For each branch after the trunk: its parent, and the fork that it is an arm of.
    pub(crate) branches: Vec<(BranchId, u32)>,
}

/// Something that has a unit. A *slot* is 0 for a result or a variable's value, and counts
/// parameters from 1.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Atom {
    /// An unknown that no other body sees.
    Local,
    /// A slot of the function that this body defines.
    Slot(u32),
    /// A slot of one of [`Body::calls`].
    Argument {
        call: u32,
        slot: u32,
    },
    /// Storage that other bodies see too.
    Shared(Reference),
    /// A unit that this body states itself.
    Known(Unit, Basis),
    Literal(Box<Literal>),
}

/// A global, a field, or a part of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Reference {
    /// The declaration whose evidence applies.
    pub declared: Id,
    /// Without evidence, references with the same owner and path share a unit.
    pub owner: Id,
    /// Names an element or member of the owner; the default is the owner itself.
    pub path: Id,
}

impl Reference {
    pub fn whole(symbol: Id) -> Reference {
        Reference { declared: symbol, owner: symbol, path: Id::default() }
    }
}

/// One arm of a conditional. The default is the trunk, which always runs.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct BranchId(pub(crate) u32);

/// Says that two terms, the found and the expected one, have the same unit.
#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
pub struct Constraint {
    /// The start of the found term, of the expected term, and their end, in `Body::factors`.
    pub(crate) bounds: [u32; 3],
    /// An atom that has this unit too, unless the constraint is at fault.
    pub result: Option<AtomId>,
    pub role: Role,
    pub branch: BranchId,
    /// It rests on a habit of programmers. It takes no part in inference, and it is checked only
    /// once the other constraints are.
    pub is_guess: bool,
}

/// How readily a constraint takes the blame for a conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Role {
    /// Names a value; it is blamed last.
    Define,
    /// Gives shared storage its unit; a read that disagrees is blamed first.
    Store,
    Check,
    /// It gives way to any conflict, in silence.
    Assume,
    /// Says what a name or a comment states, so the uses that disagree take the blame.
    State,
}

/// Says that a temperature moves from one atom to another, with no other quantity mixed in.
#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
pub struct Reading {
    pub from: AtomId,
    /// `None` asks only that the result is on some temperature scale.
    pub to: Option<AtomId>,
    /// What literals added on the way, in millikelvin.
    pub added: i64,
}

impl Body {
    pub fn atom(&self, atom: AtomId) -> &Atom {
        &self.atoms[atom.0 as usize]
    }

    pub fn found(&self, constraint: &Constraint) -> &[(AtomId, Power)] {
        &self.factors[constraint.bounds[0] as usize..constraint.bounds[1] as usize]
    }

    pub fn expected(&self, constraint: &Constraint) -> &[(AtomId, Power)] {
        &self.factors[constraint.bounds[1] as usize..constraint.bounds[2] as usize]
    }

    /// The forks that lead to a branch, innermost first, each with the arm taken.
    pub fn forks_to(&self, branch: BranchId) -> impl Iterator<Item = (u32, BranchId)> {
        let mut arm = branch;
        std::iter::from_fn(move || {
            let (parent, fork) = self.branches[arm.0.checked_sub(1)? as usize];
            Some((fork, std::mem::replace(&mut arm, parent)))
        })
    }

    pub fn reasons(&self, part: Tagged) -> impl Iterator<Item = &Reason> {
        let first = self.tags.partition_point(|tag| tag.0 < part);
        self.tags[first..].iter().take_while(move |tag| tag.0 == part).map(|tag| &tag.1)
    }

    pub fn wording(&self, atom: AtomId) -> Option<&Wording> {
        let at = self.wordings.binary_search_by_key(&atom, |wording| wording.0).ok()?;
        Some(&self.wordings[at].1)
    }

    pub fn references(&self) -> impl Iterator<Item = &Reference> {
        self.atoms.iter().filter_map(|atom| match atom {
            Atom::Shared(reference) => Some(reference),
            _ => None,
        })
    }
}
