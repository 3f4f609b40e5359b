//! Rows in a form that outlives the system they came from.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use unitlint_facts::{Id, Literal, LiteralKind};
use unitlint_units::{Exponent, Unit};

use crate::linear::Flags;

/// An unknown unit that more than one body can speak of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Unknown {
    /// A slot of the function that a summary describes.
    Slot(u32),
    Shared(Id),
}

impl Unknown {
    pub fn symbol(self) -> Option<Id> {
        match self {
            Unknown::Shared(symbol) => Some(symbol),
            Unknown::Slot(_) => None,
        }
    }
}

/// A constant unit, times literals whose reading is still open.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Quantity {
    pub unit: Unit,
    pub literals: Vec<(Literal, Exponent)>,
    pub flags: Flags,
}

/// Says that the product of the unknowns and the quantity is 1.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Equation {
    /// Slots first, in order; the first has the power 1.
    pub unknowns: SmallVec<[(Unknown, Exponent); 2]>,
    pub quantity: Quantity,
}

impl Equation {
    pub fn is_guess(&self) -> bool {
        self.quantity.flags.contains(Flags::GUESSED)
    }

    /// The one unknown that this equation fixes whatever its literals mean, and its unit.
    pub fn solution(&self) -> Option<(Unknown, Unit)> {
        let ([(unknown, _)], false) = (&self.unknowns[..], self.is_guess()) else { return None };
        Some((*unknown, self.quantity.likely_unit()?.pow((-1).into())?))
    }
}

/// What one body requires of the globals and fields that state no unit.
#[derive(Debug, Serialize, Deserialize)]
pub struct SharedRow {
    id: Id,
    /// What rows are sorted by. It owes nothing to the names of files, so neither does blame.
    order: Id,
    /// `None` for an equality that a rule derived.
    pub(crate) body: Option<Id>,
    pub(crate) equation: Equation,
}

impl SharedRow {
    pub(crate) fn new(body: Option<Id>, equation: Equation) -> SharedRow {
        SharedRow::ordered(body, equation, Id::default())
    }

    pub(crate) fn ordered(body: Option<Id>, equation: Equation, order: Id) -> SharedRow {
        SharedRow { id: Id::of(&(body, &equation, order)), order, body, equation }
    }

    /// An equality that no source line states, and that so takes no blame.
    pub fn assumed_equal(a: Id, b: Id) -> SharedRow {
        let unknowns = [(a.min(b), 1), (a.max(b), -1)];
        let unknowns = unknowns.map(|(symbol, power)| (Unknown::Shared(symbol), power.into()));
        let equation = Equation { unknowns: unknowns.into(), quantity: Quantity::default() };
        SharedRow::new(None, equation)
    }

    /// The two symbols, if this row says only that they have the same unit.
    pub fn equality(&self) -> Option<(Id, Id)> {
        match self.equation.unknowns[..] {
            [(Unknown::Shared(a), _), (Unknown::Shared(b), power)]
                if power == Exponent::from_integer(-1)
                    && !self.is_anchored()
                    && !self.equation.is_guess()
                    && !self.equation.quantity.flags.contains(Flags::UNKNOWN_SCALE) =>
            {
                Some((a, b))
            }
            _ => None,
        }
    }

    /// The body, the one symbol that this row gives a unit, and the dimension of that unit.
    pub fn filling(&self) -> Option<(Id, Id, Unit)> {
        let [(Unknown::Shared(symbol), _)] = self.equation.unknowns[..] else { return None };
        let dimension = self.equation.quantity.unit.dimension().pow((-1).into())?;
        let is_open = self.equation.quantity.has(|kind| *kind == LiteralKind::AnyHintedUnit);
        (!is_open).then_some((self.body?, symbol, dimension))
    }

    pub(crate) fn id(&self) -> Id {
        self.id
    }

    pub(crate) fn key(&self) -> (Id, Id) {
        (self.order, self.id)
    }

    /// Rows with no constant at all are satisfied by plain numbers, so they cannot conflict.
    pub(crate) fn is_anchored(&self) -> bool {
        !self.equation.quantity.unit.is_one() || !self.equation.quantity.literals.is_empty()
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = Id> {
        self.equation.unknowns.iter().filter_map(|(unknown, _)| unknown.symbol())
    }

    /// The one symbol to which this row passes on the unit of some evidence.
    pub(crate) fn informed(&self) -> Option<Id> {
        let Equation { unknowns, quantity } = &self.equation;
        let is_informed = !quantity.unit.is_one() || quantity.flags.rests_on_evidence();
        unknowns[0]
            .0
            .symbol()
            .filter(|_| is_informed && unknowns.len() == 1 && !self.equation.is_guess())
    }
}

/// Compares values by a content id, which is what the dataflow sorts and routes them by.
macro_rules! identified_by_id {
    ($type:ty) => {
        impl PartialEq for $type {
            fn eq(&self, other: &Self) -> bool {
                self.id == other.id
            }
        }

        impl Eq for $type {}

        impl PartialOrd for $type {
            fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
                Some(self.cmp(other))
            }
        }

        impl Ord for $type {
            fn cmp(&self, other: &Self) -> std::cmp::Ordering {
                self.key().cmp(&other.key())
            }
        }

        impl std::hash::Hash for $type {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                std::hash::Hash::hash(&self.id, state);
            }
        }
    };
}

pub(crate) use identified_by_id;

identified_by_id!(SharedRow);
