//! The value of each variable of a solved system, and the rows that it rests on.

use rustc_hash::FxHashSet;

use crate::equation::Quantity;
use crate::linear::{Column, Echelon, Modular, Row};
use crate::system::{LONGEST_VALUE, System};

/// The steps that may go into tracing one value, so that a long chain costs no quadratic time.
const TRACE_BUDGET: usize = 1000;

pub(super) struct Values {
    echelon: Echelon<Modular>,
    values: Vec<Option<Row<Modular>>>,
    /// Each variable's place among the pivots.
    pivots: Vec<Option<u32>>,
}

impl Values {
    pub fn new(echelon: Echelon<Modular>) -> Values {
        let values = echelon.values(LONGEST_VALUE);
        let mut pivots = vec![None; values.len()];
        for (place, (column, _)) in (0..).zip(&echelon.pivots) {
            pivots[column.index()] = Some(place);
        }
        Values { echelon, values, pivots }
    }

    /// `None` if the variable depends on one that nothing fixes.
    pub fn quantity<O>(&self, system: &System<O>, variable: Column) -> Option<Quantity> {
        let value = self.values.get(variable.index()).filter(|_| !variable.is_literal())?;
        system.quantity(value.as_ref().filter(|value| value.variables().is_empty())?)
    }

    /// The sorted input rows, or the nearest of them if there are very many.
    pub fn support(&self, variable: Column) -> Vec<u32> {
        let (mut support, mut budget) = (Vec::new(), TRACE_BUDGET);
        let (mut waiting, mut seen) = (vec![variable], FxHashSet::from_iter([variable.index()]));
        while let Some(variable) = waiting.pop().filter(|_| seen.len() < TRACE_BUDGET) {
            let Some(place) = self.pivots[variable.index()] else { continue };
            let row = &self.echelon.pivots[place as usize].1;
            support.extend(self.echelon.trace.support(row.node, &mut budget).unwrap_or_default());
            let others = row.variables().iter().map(|entry| entry.0);
            waiting.extend(others.filter(|other| seen.insert(other.index())));
        }
        support.sort_unstable();
        support.dedup();
        support
    }
}
