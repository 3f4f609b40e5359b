//! Says a unit as its author would, where the algebra leaves that open.

use std::f64::consts::PI;

use num_traits::ToPrimitive;
use unitlint_facts::{Literal, LiteralKind};
use unitlint_units::{Exponent, Generator, Unit, UnitTable};

use crate::equation::Quantity;
use crate::linear::Flags;
use crate::report::chain::Witness;

/// The scale of nearly every named unit is a short decimal, or its inverse, times one of these.
const IRRATIONAL_PARTS: [(&str, f64); 3] = [("1", 1.0), ("pi", PI), ("1/3600", 1.0 / 3600.0)];
const MAX_DECIMALS: usize = 9;
/// A scale with more decimals than this must be matched exactly: 1609.344 is, and 1609.3 is not.
const ROUNDED_DECIMALS: usize = 3;
const EXACT: f64 = 1e-12;
/// A literal of few digits allows much more, but `x * 0.3` is no conversion from feet.
const MAX_TOLERANCE: f64 = 1e-3;

/// The unit with small literals read as plain numbers, or else the named unit that it is once the
/// others are read as conversions.
pub(super) fn probable_unit(quantity: &Quantity, units: &UnitTable) -> Option<Unit> {
    quantity.likely_unit().or_else(|| converted(quantity, units))
}

fn converted(quantity: &Quantity, units: &UnitTable) -> Option<Unit> {
    let Quantity { unit, literals, flags } = quantity;
    let is_loose =
        |it: &(Literal, _)| matches!(it.0.kind, LiteralKind::Decade | LiteralKind::AnyHintedUnit);
    if flags.contains(Flags::UNKNOWN_SCALE) || unit.has_variables() || literals.iter().any(is_loose)
    {
        return None;
    }
    let error = |(literal, power): &(Literal, Exponent)| {
        literal.tolerance * power.to_f64().unwrap_or(0.0).abs()
    };
    let tolerance = literals.iter().map(error).sum::<f64>().min(MAX_TOLERANCE);
    named(&unit.dimension(), unit.scale() / quantity.conversion(), tolerance, units)
}

/// The named unit of a dimension whose scale is about `scale`.
fn named(dimension: &Unit, scale: f64, tolerance: f64, units: &UnitTable) -> Option<Unit> {
    let rounded = |decimals: usize, (part, value): (&str, f64), power: i32| {
        let exact = (scale / value).powi(power);
        let decimal = format!("{exact:.decimals$e}");
        let tolerance = if decimals <= ROUNDED_DECIMALS { tolerance } else { EXACT };
        if (decimal.parse::<f64>().ok()? / exact - 1.0).abs() > tolerance {
            return None;
        }
        let factor = units.try_parse(&decimal)?.pow(i64::from(power).into())?;
        dimension.mul(&factor)?.mul(&units.try_parse(part)?).filter(|unit| units.is_named(unit))
    };
    (0..MAX_DECIMALS).find_map(|decimals| {
        let either_way = |part| rounded(decimals, part, 1).or_else(|| rounded(decimals, part, -1));
        IRRATIONAL_PARTS.into_iter().find_map(either_way)
    })
}

/// Radians are plain numbers, so the unit `1/s` is spelt `rad/s` if an angle went into it.
pub(super) fn as_angular(unit: &Unit) -> Option<&'static str> {
    let dimension = unit.dimension();
    let [whole, milli] = match dimension.factors() {
        [] => ["rad", "mrad"],
        [(Generator::Base(base), power)] if base == "s" && power.is_integer() => {
            match power.to_integer() {
                -1 => ["rad/s", "mrad/s"],
                -2 => ["rad/s^2", "mrad/s^2"],
                _ => return None,
            }
        }
        _ => return None,
    };
    if unit.factors() == dimension.factors() {
        return Some(whole);
    }
    let is_milli = !unit.has_variables() && (unit.scale() * 1000.0 - 1.0).abs() < EXACT;
    is_milli.then_some(milli)
}

/// Whether exactly one angle went into a value. With two, as in `a_rad / b_rad`, none may be left.
pub(super) fn is_of_one_angle(witnesses: &[Witness]) -> bool {
    let is_angle = |witness: &&Witness| {
        witness.unit.factors().iter().any(|factor| factor.0 == Generator::Pi)
            || as_angular(&witness.unit).is_some()
                && [&*witness.subject, witness.location.text()].into_iter().any(says_radians)
    };
    let mut angles: Vec<_> = witnesses.iter().filter(is_angle).map(|it| &it.location).collect();
    angles.dedup();
    angles.len() == 1
}

fn says_radians(text: &str) -> bool {
    let mut spaced = String::new();
    for (before, letter) in std::iter::once(' ').chain(text.chars()).zip(text.chars()) {
        if before.is_lowercase() && letter.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(letter.to_ascii_lowercase());
    }
    let mut words = spaced.split(|letter: char| !letter.is_alphabetic());
    words.any(|word| {
        let bare = word.strip_prefix("milli").or(word.strip_prefix('m')).unwrap_or(word);
        matches!(bare, "rad" | "rads" | "radps" | "radian" | "radians")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_angle_may_hide_in_a_plain_number_or_a_rate() {
        let units = UnitTable::builtin();
        let angular = |text| as_angular(&units.parse(text).unwrap());
        for text in ["rad", "rad/s", "rad/s^2", "mrad", "mrad/s", "mrad/s^2"] {
            assert_eq!(angular(text), Some(text));
        }
        assert_eq!(["%", "deg/s", "ms", "mm/s"].map(angular), [None; 4]);
        assert!(says_radians("gyroMradS") && says_radians("in milliradians"));
        assert!(!says_radians("grade_permille"));
    }
}
