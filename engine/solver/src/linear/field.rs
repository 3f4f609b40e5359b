//! The two number systems that exponents are eliminated in.

use num_rational::BigRational;
use num_traits::ToPrimitive;
use unitlint_units::Exponent;

pub(crate) trait Field: Clone + PartialEq {
    fn of(exponent: Exponent) -> Self;
    fn vanishes(&self) -> bool;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    /// `-1 / self`.
    fn negated_inverse(&self) -> Self;
    /// What arithmetic on this number costs, against a work budget.
    fn cost(&self) -> usize {
        1
    }
}

/// A residue modulo a large prime. Fractions would overflow long before the answers do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
// Beside a column, this takes 12 bytes and not 16.
#[repr(Rust, packed(4))]
pub(crate) struct Modular(u64);

/// Not 2^61 - 1, in which 61 squarings bring a unit back to itself.
const PRIME: u64 = (1 << 61) - GAP;
const GAP: u64 = 2373;
/// The largest numerator or denominator that is read back from a residue.
const LARGEST_EXPONENT: i128 = 1 << 20;

impl Modular {
    pub const ONE: Modular = Modular(1);

    pub fn from_bits(bits: u64) -> Modular {
        Modular(if bits < PRIME { bits } else { bits % PRIME })
    }

    pub fn negated(self) -> Modular {
        Modular(if self.0 == 0 { 0 } else { PRIME - self.0 })
    }

    /// The small fraction with this residue, if there is one.
    pub fn to_exponent(self) -> Option<Exponent> {
        if i128::from(self.0) <= LARGEST_EXPONENT {
            return Some(Exponent::from_integer(self.0 as i64));
        }
        if i128::from(PRIME - self.0) <= LARGEST_EXPONENT {
            return Some(Exponent::from_integer(-((PRIME - self.0) as i64)));
        }
        let (numerator, denominator) = self.euclid_until(LARGEST_EXPONENT);
        (denominator.abs() <= LARGEST_EXPONENT)
            .then(|| Exponent::new(numerator as i64, denominator as i64))
    }

    /// The first `(r, t)` of the extended Euclidean algorithm with `r = t * self` and `r <= bound`.
    fn euclid_until(self, bound: i128) -> (i128, i128) {
        let (mut previous, mut current) = ((PRIME as i64, 0), (self.0 as i64, 1));
        while i128::from(current.0) > bound {
            let quotient = previous.0 / current.0;
            let next = (previous.0 - quotient * current.0, previous.1 - quotient * current.1);
            (previous, current) = (current, next);
        }
        (current.0.into(), current.1.into())
    }

    fn of_integer(integer: i64) -> Modular {
        let size = Modular::from_bits(integer.unsigned_abs());
        if integer < 0 { size.negated() } else { size }
    }
}

impl Field for Modular {
    fn of(exponent: Exponent) -> Modular {
        let numerator = Modular::of_integer(*exponent.numer());
        match *exponent.denom() {
            1 => numerator,
            denominator => numerator.times(&Modular::of_integer(-denominator).negated_inverse()),
        }
    }

    fn vanishes(&self) -> bool {
        self.0 == 0
    }

    fn plus(&self, other: &Modular) -> Modular {
        let sum = self.0 + other.0;
        Modular(if sum >= PRIME { sum - PRIME } else { sum })
    }

    fn times(&self, other: &Modular) -> Modular {
        const LOW: u128 = (1 << 61) - 1;
        let fold = |wide: u128| (wide >> 61) * u128::from(GAP) + (wide & LOW);
        let folded = fold(fold(u128::from(self.0) * u128::from(other.0))) as u64;
        Modular(if folded >= PRIME { folded - PRIME } else { folded })
    }

    fn negated_inverse(&self) -> Modular {
        if self.0 == 1 || self.0 == PRIME - 1 {
            return self.negated();
        }
        Modular::of_integer(-self.euclid_until(1).1 as i64)
    }
}

/// A fraction of any size. Most exponents are small whole numbers, which need no allocation.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Exact {
    Whole(i32),
    Fraction(Box<BigRational>),
}

impl Exact {
    fn new(fraction: BigRational) -> Exact {
        let whole = fraction.is_integer().then(|| fraction.numer().to_i32()).flatten();
        whole.map_or_else(|| Exact::Fraction(Box::new(fraction)), Exact::Whole)
    }

    fn fraction(&self) -> BigRational {
        match self {
            Exact::Whole(whole) => BigRational::from_integer((*whole).into()),
            Exact::Fraction(fraction) => (**fraction).clone(),
        }
    }

    fn combine(
        &self,
        other: &Exact,
        whole: fn(i32, i32) -> Option<i32>,
        wide: fn(BigRational, BigRational) -> BigRational,
    ) -> Exact {
        let small = if let (Exact::Whole(a), Exact::Whole(b)) = (self, other) {
            whole(*a, *b)
        } else {
            None
        };
        small.map_or_else(|| Exact::new(wide(self.fraction(), other.fraction())), Exact::Whole)
    }
}

impl Field for Exact {
    fn of(exponent: Exponent) -> Self {
        match (i32::try_from(*exponent.numer()), *exponent.denom()) {
            (Ok(whole), 1) => Exact::Whole(whole),
            (_, denominator) => {
                Exact::new(BigRational::new((*exponent.numer()).into(), denominator.into()))
            }
        }
    }

    fn vanishes(&self) -> bool {
        *self == Exact::Whole(0)
    }

    fn plus(&self, other: &Self) -> Self {
        self.combine(other, i32::checked_add, |a, b| a + b)
    }

    fn times(&self, other: &Self) -> Self {
        self.combine(other, i32::checked_mul, |a, b| a * b)
    }

    fn negated_inverse(&self) -> Self {
        match self {
            Exact::Whole(one @ (1 | -1)) => Exact::Whole(-one),
            _ => Exact::new(-self.fraction().recip()),
        }
    }

    fn cost(&self) -> usize {
        let Exact::Fraction(fraction) = self else { return 1 };
        let words = (fraction.numer().bits() + fraction.denom().bits()) as usize / 64 + 1;
        20 * words * words
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fractions_survive_the_round_trip() {
        for (numerator, denominator) in [(0, 1), (-5, 2), (1, 3), (-7, 1), (9999, 10_000)] {
            let exponent = Exponent::new(numerator, denominator);
            assert_eq!(Modular::of(exponent).to_exponent(), Some(exponent));
        }
    }

    #[test]
    fn a_huge_exponent_is_not_mistaken_for_a_small_one() {
        assert_eq!(Modular::of(Exponent::from_integer(3i64.pow(30))).to_exponent(), None);
    }

    #[test]
    fn products_agree_with_wide_arithmetic() {
        for (a, b) in [(PRIME - 1, PRIME - 1), (PRIME - 2, 1 << 60), (123_456_789_012_345, 987)] {
            let expected = (u128::from(a) * u128::from(b) % u128::from(PRIME)) as u64;
            assert_eq!(Modular(a).times(&Modular(b)), Modular(expected));
            assert_eq!(Modular(b).times(&Modular(b).negated_inverse()), Modular::ONE.negated());
        }
    }
}
