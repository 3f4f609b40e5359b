use num_traits::Zero;
use unitlint_facts::Power;
use unitlint_units::Exponent;

use crate::linear::{Column, Field, Row, Small};

/// A unit that may hold variables of a [`Unifier`](super::Unifier). The default is the unit 1.
#[derive(Clone, Debug, Default)]
pub struct Product(pub(super) Row<Small>);

impl Product {
    pub(super) fn of_variable(column: Column) -> Product {
        let mut row = Row::default();
        row.entries.push((column, Small::ONE));
        Product(row)
    }

    /// `self` times `other` to the `power`. The unifier reports an overflow when it meets one.
    pub fn times(mut self, other: &Product, power: Exponent) -> Product {
        if !power.is_zero() {
            self.0.add(&other.0, &Small::of(power), |_, _| {});
        }
        self
    }

    /// The number of the variable that this consists of, if it is just one.
    pub fn as_variable(&self) -> Option<usize> {
        match self.0.entries[..] {
            [(column, power)] if column.is_variable() && power == Small::ONE => {
                Some(column.index())
            }
            _ => None,
        }
    }

    /// The number and the power of each variable as written, whether it is solved or not.
    pub fn variables(&self) -> impl Iterator<Item = (usize, Power)> {
        let variables = self.0.powers().take_while(|(column, _)| column.is_variable());
        variables.map(|(column, power)| (column.index(), power))
    }
}
