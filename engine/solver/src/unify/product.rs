//! Products of variables and constants, as rows with exact exponents.

use num_traits::{CheckedAdd, CheckedMul, Zero};
use unitlint_facts::Power;
use unitlint_units::Exponent;

use crate::linear::{Column, Field, Row};

/// A small fraction, or `None` from the first overflow on. Residues would not do here, because
/// Euclid's algorithm needs the size of a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Exact(pub Option<Power>);

impl Exact {
    /// Refuses the one numerator that cannot be negated.
    pub fn new(power: Option<Power>) -> Exact {
        Exact(power.filter(|power| *power.numer() != i32::MIN))
    }

    fn combine(
        &self,
        other: &Exact,
        whole: fn(i32, i32) -> Option<i32>,
        fraction: fn(&Power, &Power) -> Option<Power>,
    ) -> Exact {
        Exact::new(self.0.zip(other.0).and_then(|(a, b)| match a.is_integer() && b.is_integer() {
            true => whole(*a.numer(), *b.numer()).map(Power::from_integer),
            false => fraction(&a, &b),
        }))
    }
}

impl Field for Exact {
    fn of(exponent: Exponent) -> Exact {
        let narrow = |number: &i64| i32::try_from(*number).ok();
        let parts = narrow(exponent.numer()).zip(narrow(exponent.denom()));
        Exact::new(parts.map(|(numerator, denominator)| Power::new_raw(numerator, denominator)))
    }

    fn vanishes(&self) -> bool {
        self.0.is_some_and(|power| power.is_zero())
    }

    fn plus(&self, other: &Exact) -> Exact {
        self.combine(other, i32::checked_add, Power::checked_add)
    }

    fn times(&self, other: &Exact) -> Exact {
        self.combine(other, i32::checked_mul, Power::checked_mul)
    }

    fn negated_inverse(&self) -> Exact {
        Exact(self.0.map(|power| -power.recip()))
    }
}

/// A unit that may hold variables of a [`Unifier`](super::Unifier). The default is the unit 1.
#[derive(Clone, Debug, Default)]
pub struct Product(pub(super) Row<Exact>);

impl Product {
    pub(super) fn of(entries: impl IntoIterator<Item = (Column, Exact)>) -> Product {
        Product(Row::new(entries.into_iter(), Default::default(), Default::default()))
    }

    /// `self` times `other` to the `power`. The unifier reports an overflow when it meets one.
    pub fn times(mut self, other: &Product, power: Exponent) -> Product {
        if !power.is_zero() {
            self.add(other, Exact::of(power));
        }
        self
    }

    pub(super) fn add(&mut self, other: &Product, multiple: Exact) {
        self.0.add(&other.0, &multiple, |_, _| {});
    }

    /// The entries whose power has not overflowed.
    pub(super) fn powers(&self) -> impl Iterator<Item = (Column, Power)> + Clone {
        self.0.entries.iter().filter_map(|(column, power)| Some((*column, power.0?)))
    }

    pub(super) fn has_overflowed(&self) -> bool {
        self.0.entries.iter().any(|(_, power)| power.0.is_none())
    }
}
