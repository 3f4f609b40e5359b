//! Units as products of generators with rational exponents.

use std::fmt;
use std::sync::Arc;

use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedMul, One, Zero};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use smol_str::SmolStr;

/// The power to which a generator is raised.
pub type Exponent = Ratio<i64>;

/// An independent factor of a unit: part of its dimension, or part of its exact scale.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Generator {
    /// A base unit such as `kg`, `bit` or `USD`.
    Base(SmolStr),
    /// A unit variable. The name has no apostrophe: `'a` is `Variable("a")`.
    Variable(SmolStr),
    /// A prime factor of the scale, or a large cofactor that was left unfactored.
    Prime(u64),
    /// The number π.
    Pi,
    /// A factor of 1 that may also be 1.024, as in a `kb` that is 1000 or 1024 bytes.
    MaybeBinary,
}

impl Generator {
    /// The number that a scale generator stands for; `None` for a base or a variable.
    pub fn value(&self) -> Option<f64> {
        match self {
            Self::Base(_) | Self::Variable(_) => None,
            Self::Prime(prime) => Some(*prime as f64),
            Self::Pi => Some(std::f64::consts::PI),
            Self::MaybeBinary => Some(1.0),
        }
    }

    /// Whether this base counts things, so that code also uses it as a plain number.
    pub fn is_count(&self) -> bool {
        matches!(self, Self::Base(base) if matches!(base.as_str(), "tick" | "bit" | "pixel"))
    }
}

/// A unit: a dimension, an exact scale and, for a temperature reading, a zero point.
///
/// Equality includes the zero point, so `K`, `°C` and `delta_degC` all differ. Compare
/// [`Unit::factors`] to ignore it.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Unit(Option<Arc<Parts>>);

#[derive(PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
struct Parts {
    factors: Box<[(Generator, Exponent)]>,
    zero: Option<Ratio<i64>>,
}

type Factors = SmallVec<[(Generator, Exponent); 8]>;

impl Unit {
    /// The unit of a plain number.
    pub fn one() -> Self {
        Self(None)
    }

    /// The base unit of this name. It has no zero point, even for `K`.
    pub fn base(name: &str) -> Self {
        Self::of(Generator::Base(name.into()))
    }

    /// The unit that is this one generator.
    pub fn of(generator: Generator) -> Self {
        Self::new(&[(generator, Exponent::one())], None)
    }

    /// The product of `factors`, in any order and with repeats. It has no zero point.
    /// `None` if an exponent overflows.
    pub fn from_factors(factors: impl IntoIterator<Item = (Generator, Exponent)>) -> Option<Self> {
        Some(Self::new(&merge(factors.into_iter().collect())?, None))
    }

    fn new(factors: &[(Generator, Exponent)], zero: Option<Ratio<i64>>) -> Self {
        Self((!factors.is_empty()).then(|| {
            let factors = factors.into();
            Arc::new(Parts { factors, zero })
        }))
    }

    /// The generators with their exponents: sorted, distinct, and none zero.
    pub fn factors(&self) -> &[(Generator, Exponent)] {
        self.0.as_ref().map_or(&[], |parts| &parts.factors)
    }

    /// The product. A temperature keeps its zero point only against a pure scale.
    /// `None` if an exponent overflows.
    pub fn mul(&self, other: &Self) -> Option<Self> {
        let zero = match (self.is_dimensionless(), other.is_dimensionless()) {
            _ if other.is_one() => return Some(self.clone()),
            _ if self.is_one() => return Some(other.clone()),
            (true, _) => other.exact_zero(),
            (_, true) => self.exact_zero(),
            _ => None,
        };
        let factors = self.factors().iter().chain(other.factors()).cloned();
        Some(Self::new(&merge(factors.collect())?, zero))
    }

    /// The quotient; `None` if an exponent overflows.
    pub fn div(&self, other: &Self) -> Option<Self> {
        self.mul(&other.pow(-Exponent::one())?)
    }

    /// This unit raised to `power`; `None` if an exponent overflows.
    pub fn pow(&self, power: Exponent) -> Option<Self> {
        if negatable(power)?.is_one() {
            return Some(self.clone());
        }
        let raised = self
            .factors()
            .iter()
            .map(|(generator, exponent)| Some((generator.clone(), exponent.checked_mul(&power)?)));
        Self::from_factors(raised.collect::<Option<Factors>>()?)
    }

    /// How many of the coherent unit of its dimension this unit is: 1000 for `km`.
    pub fn scale(&self) -> f64 {
        let scales = || {
            self.factors()
                .iter()
                .filter_map(|(generator, exponent)| Some((generator.value()?, to_float(*exponent))))
        };
        // Dividing once at the end gives the nearest float for decimal scales such as 0.001.
        let above: f64 = scales().map(|(v, e)| v.powf(e.max(0.0))).product();
        let below: f64 = scales().map(|(v, e)| v.powf((-e).max(0.0))).product();
        if above.is_finite() && below.is_finite() {
            above / below
        } else {
            scales().map(|(v, e)| v.ln() * e).sum::<f64>().exp()
        }
    }

    /// This unit without its scale and zero point.
    pub fn dimension(&self) -> Self {
        let count = self.factors().partition_point(|(g, _)| g.value().is_none());
        Self::new(&self.factors()[..count], None)
    }

    /// Whether this is the unit of a plain number, with no scale.
    pub fn is_one(&self) -> bool {
        self.factors().is_empty()
    }

    /// Whether this is a pure scale, such as `1`, `deg` or `%`.
    pub fn is_dimensionless(&self) -> bool {
        self.factors().iter().all(|(g, _)| g.value().is_some())
    }

    /// Whether a unit variable occurs in this unit.
    pub fn has_variables(&self) -> bool {
        let mut generators = self.factors().iter();
        generators.any(|(generator, _)| matches!(generator, Generator::Variable(_)))
    }

    /// The kelvin value of the reading 0, for a lone temperature unit: 273.15 for `°C`.
    /// `None` in any compound, and for a difference such as `delta_degC`.
    pub fn zero(&self) -> Option<f64> {
        self.exact_zero().map(to_float)
    }

    /// The unit of a difference between two readings in this unit.
    pub fn without_zero(&self) -> Self {
        match self.exact_zero() {
            Some(_) => Self::new(self.factors(), None),
            None => self.clone(),
        }
    }

    pub(crate) fn with_zero(&self, kelvin: Ratio<i64>) -> Self {
        Self::new(self.factors(), Some(kelvin))
    }

    /// This unit with only the generators that `keep` accepts.
    pub(crate) fn filter(&self, keep: impl Fn(&Generator) -> bool) -> Self {
        let kept = self.factors().iter().filter(|(g, _)| keep(g)).cloned();
        Self::new(&kept.collect::<Factors>(), self.exact_zero())
    }

    fn exact_zero(&self) -> Option<Ratio<i64>> {
        self.0.as_ref()?.zero
    }
}

impl fmt::Debug for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Unit(1")?;
        for (generator, exponent) in self.factors() {
            write!(f, " {generator:?}^{exponent}")?;
        }
        if let Some(zero) = self.zero() {
            write!(f, " from {zero} K")?;
        }
        f.write_str(")")
    }
}

fn to_float(ratio: Ratio<i64>) -> f64 {
    *ratio.numer() as f64 / *ratio.denom() as f64
}

/// Rejects `i64::MIN`, on which negation and gcd overflow.
fn negatable(exponent: Exponent) -> Option<Exponent> {
    (*exponent.numer() != i64::MIN).then_some(exponent)
}

fn merge(mut factors: Factors) -> Option<Factors> {
    factors.sort_by(|a, b| a.0.cmp(&b.0));
    let mut merged = Factors::new();
    for (generator, exponent) in factors {
        let exponent = negatable(exponent)?;
        match merged.last_mut() {
            Some((last, sum)) if *last == generator => {
                *sum = negatable(sum.checked_add(&exponent)?)?;
            }
            _ => merged.push((generator, exponent)),
        }
    }
    merged.retain(|(_, exponent)| !exponent.is_zero());
    Some(merged)
}
