use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedMul, Zero};
use smallvec::SmallVec;

use crate::AtomId;

pub type Power = Ratio<i32>;

/// A product of powers of atoms: the unit of an expression. The default is the unit 1.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Term(SmallVec<[(AtomId, Power); 2]>);

impl From<AtomId> for Term {
    fn from(atom: AtomId) -> Term {
        let mut factors = SmallVec::new();
        factors.push((atom, Power::ONE));
        Term(factors)
    }
}

impl Term {
    /// Sorted by atom, with no zero power.
    pub fn factors(&self) -> &[(AtomId, Power)] {
        &self.0
    }

    /// The atom that this term consists of, if it is just one.
    pub fn as_atom(&self) -> Option<AtomId> {
        match self.factors() {
            [(atom, power)] if is_one(*power) => Some(*atom),
            _ => None,
        }
    }

    /// `self` times `other` to the `power`; `None` if a power overflows.
    pub fn times(mut self, other: &Term, power: Power) -> Option<Term> {
        for &(atom, own) in other.factors() {
            let added = if is_one(own) { power } else { own.checked_mul(&power)? };
            if *added.numer() == i32::MIN {
                return None;
            }
            match self.0.binary_search_by_key(&atom, |factor| factor.0) {
                Ok(at) => {
                    self.0[at].1 = self.0[at].1.checked_add(&added)?;
                    if self.0[at].1.is_zero() {
                        self.0.remove(at);
                    }
                }
                Err(_) if added.is_zero() => {}
                Err(at) => self.0.insert(at, (atom, added)),
            }
        }
        Some(self)
    }
}

fn is_one(power: Power) -> bool {
    power.numer() == power.denom()
}
