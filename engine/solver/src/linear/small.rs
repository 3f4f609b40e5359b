//! Exponents whose size can be read, for rows that are added one at a time.

use num_traits::{CheckedAdd, CheckedMul, Zero};
use unitlint_facts::Power;
use unitlint_units::Exponent;

use super::{Column, Field, Row};

/// A small fraction, or `None` from the first overflow on. Residues would not do here, because
/// Euclid's algorithm needs the size of a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Small(pub Option<Power>);

impl Small {
    pub const ONE: Small = Small(Some(Power::ONE));

    /// Refuses the one numerator that cannot be negated.
    pub fn new(power: Option<Power>) -> Small {
        Small(power.filter(|power| *power.numer() != i32::MIN))
    }

    fn combine(
        &self,
        other: &Small,
        whole: fn(i32, i32) -> Option<i32>,
        fraction: fn(&Power, &Power) -> Option<Power>,
    ) -> Small {
        Small::new(self.0.zip(other.0).and_then(|(a, b)| match a.is_integer() && b.is_integer() {
            true => whole(*a.numer(), *b.numer()).map(Power::from_integer),
            false => fraction(&a, &b),
        }))
    }
}

impl Field for Small {
    fn of(exponent: Exponent) -> Small {
        let narrow = |number: &i64| i32::try_from(*number).ok();
        let parts = narrow(exponent.numer()).zip(narrow(exponent.denom()));
        Small::new(parts.map(|(numerator, denominator)| Power::new_raw(numerator, denominator)))
    }

    fn vanishes(&self) -> bool {
        self.0.is_some_and(|power| power.is_zero())
    }

    fn plus(&self, other: &Small) -> Small {
        self.combine(other, i32::checked_add, Power::checked_add)
    }

    fn times(&self, other: &Small) -> Small {
        self.combine(other, i32::checked_mul, Power::checked_mul)
    }

    fn negated_inverse(&self) -> Small {
        let is_sign = |power: &Power| power.numer().abs() == *power.denom();
        Small(self.0.map(|power| if is_sign(&power) { -power } else { -power.recip() }))
    }
}

impl Row<Small> {
    pub fn of(entries: impl IntoIterator<Item = (Column, Small)>) -> Self {
        Row::new(entries.into_iter(), Default::default(), Default::default())
    }

    /// The entries whose power has not overflowed.
    pub fn powers(&self) -> impl Iterator<Item = (Column, Power)> + Clone {
        self.entries.iter().filter_map(|(column, power)| Some((*column, power.0?)))
    }

    pub fn has_overflowed(&self) -> bool {
        self.entries.iter().any(|(_, power)| power.0.is_none())
    }
}
