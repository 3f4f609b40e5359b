use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};
use unitlint_units::Unit;

/// A number that multiplies a quantity. It is a plain number or a conversion, whichever fits.
///
/// Read as a conversion, a literal `v` has the unit `1/v`: seconds times 1000 are milliseconds.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Literal {
    /// Positive and finite.
    pub value: f64,
    /// The relative error that the written digits leave open.
    pub tolerance: f64,
    pub kind: LiteralKind,
}

/// The readings that a literal allows.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum LiteralKind {
    /// A plain number or a conversion: 2, 60, 1000.
    Plain,
    /// As `Plain`, and among hinted units it may be a gain with a dimension of its own: 10, 0.25.
    Round,
    /// As `Plain`, and it may supply any missing dimension: 0.8, 6.112.
    Empirical,
    /// Always a conversion: 25.4, `NS_PER_MS`.
    Conversion,
    /// Always a conversion, because the user said so.
    Marked,
    /// Stands beside a constant that has this unit, and lets the constant be read as a bare
    /// conversion instead: `lag / ONE_DAY`, with `ONE_DAY` 86400 s, is in days.
    Constant(Unit),
    /// Any power of ten, or any missing dimension. It loosens a unit that is only likely: what 25.4
    /// multiplies may be in inches, in mils or in inches per second.
    Decade,
    /// Any unit at all among hinted units, as the reference level under a logarithm is.
    AnyHintedUnit,
    /// A conversion, or at a price a plain multiple: 1000, 3600.
    Customary,
    /// Any factor at all, but no dimension. It stands for the unknown scale of a `speed`.
    AnyScale,
}

impl Literal {
    /// No precision excuses more than this, so that 1024 never passes for 1000.
    const MAX_TOLERANCE: f64 = 0.015;
    /// Definitions of a unit differ by this much (survey foot, calories aside).
    const MIN_TOLERANCE: f64 = 2e-5;

    /// A literal written with this many significant digits.
    pub fn new(value: f64, digits: u32, kind: LiteralKind) -> Literal {
        let last_place = 10f64.powf(value.log10().floor() + 1.0 - f64::from(digits));
        let tolerance = (last_place / value).clamp(Self::MIN_TOLERANCE, Self::MAX_TOLERANCE);
        Literal { value, tolerance, kind }
    }

    /// A literal whose value is not rounded.
    pub fn exact(value: f64, kind: LiteralKind) -> Literal {
        Literal { value, tolerance: Self::MIN_TOLERANCE, kind }
    }

    fn key(&self) -> (u64, u64, &LiteralKind) {
        (self.value.to_bits(), self.tolerance.to_bits(), &self.kind)
    }
}

impl PartialEq for Literal {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Literal {}

impl Hash for Literal {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}
