//! Grows an [`Echelon`] one row at a time.
//!
//! A row is solved for its variable of the earliest tier, so the system is at all times projected
//! onto its later tiers. Unimodular steps keep exponents whole.

use std::cmp::Reverse;

use num_traits::{CheckedDiv, Signed};
use unitlint_facts::Power;

use super::{Column, Echelon, Field, Row, Small, Tier};

/// The powers that a solution may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exponents {
    Integer,
    Rational,
}

/// Why a row cannot be added.
pub(crate) enum Refusal {
    /// What is left of it, in which nothing can be solved for.
    Leftover(Row<Small>),
    /// Only a fractional power would do.
    Root,
    Overflow,
}

impl Tier {
    pub fn is_rigid(self) -> bool {
        matches!(self, Tier::Nested { is_rigid: true, .. })
    }
}

impl Echelon<Small> {
    /// Rewrites `row` over the free variables, and leaves no trace.
    pub fn value(&self, mut row: Row<Small>) -> Result<Row<Small>, Refusal> {
        while !row.has_overflowed() {
            let Some(first) = self.first_pivot(&row) else { return Ok(row) };
            let (column, pivot) = &self.pivots[first];
            row.cancel(pivot, *column);
        }
        Err(Refusal::Overflow)
    }

    /// Adds a row, or changes nothing. With integer exponents this is Kennedy's algorithm.
    pub fn insert(&mut self, row: Row<Small>, exponents: Exponents) -> Result<(), Refusal> {
        let before = self.pivots.len();
        self.solve(row, exponents).inspect_err(|_| self.truncate(before))
    }

    /// Determines a free variable by a row that holds only free ones.
    pub fn define(&mut self, column: Column, mut row: Row<Small>) {
        if let Some(inverse) = row.get(column).map(Small::negated_inverse) {
            row.scale(&inverse);
            self.push_pivot(column, row);
        }
    }

    /// A step of Euclid's algorithm, as a change of basis: replaces `pivot` by a new variable of
    /// `tier`, such that every other power in `row` becomes its remainder.
    pub fn shear(&mut self, row: &Row<Small>, (pivot, power): (Column, Power), tier: Tier) {
        let (fresh, sign, size) = (self.add_variable(tier), power.signum(), power.abs());
        let quotient = |other: Power| {
            let exact = other.checked_div(&size)?;
            Some(sign * exact.numer().div_euclid(*exact.denom()))
        };
        let quotients = row.powers().map(|(column, other)| (column, Small::new(quotient(other))));
        self.define(pivot, Row::of(quotients.chain([(fresh, Small::new(Some(-sign)))])));
    }

    pub fn tiers_of<'a>(
        &'a self,
        row: &'a Row<Small>,
    ) -> impl Iterator<Item = (Column, Power, Tier)> + Clone {
        let variables = row.powers().take_while(|(column, _)| column.is_variable());
        variables.map(|(column, power)| (column, power, self.tier(column)))
    }

    fn solve(&mut self, mut row: Row<Small>, exponents: Exponents) -> Result<(), Refusal> {
        loop {
            row = self.value(row)?;
            // Among equals the latest goes, as in a batch.
            let best = self.tiers_of(&row).min_by_key(|it| (it.2, it.1.abs(), Reverse(it.0)));
            let Some((column, power, _)) = best.filter(|it| !it.2.is_rigid()) else {
                return if row.entries.is_empty() { Ok(()) } else { Err(Refusal::Leftover(row)) };
            };
            let Some(tier) = self.tier_of_remainder(&row, (column, power), exponents)? else {
                self.define(column, row);
                return Ok(());
            };
            self.shear(&row, (column, power), tier);
        }
    }

    /// The tier at which Euclid's algorithm goes on; `None` if the pivot is to be solved for now.
    fn tier_of_remainder(
        &self,
        row: &Row<Small>,
        (pivot, power): (Column, Power),
        exponents: Exponents,
    ) -> Result<Option<Tier>, Refusal> {
        if power.abs() == Power::ONE && row.powers().all(|(_, other)| other.is_integer()) {
            return Ok(None);
        }
        let remains = |other: Power| other.checked_div(&power).is_some_and(|it| !it.is_integer());
        // What is left of the pivot depends only on the variables that leave a remainder.
        let others = self.tiers_of(row).filter(|it| !it.2.is_rigid() && remains(it.1));
        let tier = others.map(|it| it.2).min();
        match exponents {
            // Fractions would do, but `'a^3 -> 'a^2` reads better than `'a^(3/2) -> 'a`.
            Exponents::Rational => Ok(tier.filter(|it| *it == self.tier(pivot))),
            Exponents::Integer if !row.powers().any(|(_, other)| remains(other)) => Ok(None),
            Exponents::Integer => tier.map(Some).ok_or(Refusal::Root),
        }
    }
}
