//! Says what is left of a closed cycle, and which readings of its literals would cancel that.
//!
//! A literal's kind lists the readings that are free. The others are *excuses*: the cycle is
//! still a conflict, and the table of weights says what each excuse is worth.

use std::f64::consts::{LN_10, TAU};

use num_traits::ToPrimitive;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use unitlint_facts::{Literal, LiteralKind};
use unitlint_units::{Exponent, Generator, Unit};

use crate::equation::Quantity;
use crate::linear::Flags;

/// How much of a unit is checked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Level {
    /// Dimension, scale and offset.
    #[default]
    Unit,
    Dimension,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mismatch {
    Dimension,
    Scale,
}

/// A reading under which a conflict would be none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Excuse {
    /// `wait_ms * 1000` is a thousand waits, still in ms.
    Multiple,
    /// `period_ms * 500` is half a period in us.
    Folded,
    /// `60 / rpm` is the time of a turn, not of a radian.
    Turn,
    /// Ticks, bits, bytes or pixels are used as a plain number.
    Count,
    /// The 0.8 of `0.8 * error_m` has a dimension of its own.
    Gain,
    /// Minutes and seconds beside an angle are those of arc.
    Arc,
    /// The 90 of `90 * fraction` is an angle.
    Angle,
    /// Several odd coefficients make a fitted formula, which has any scale.
    Fitted,
}

impl Excuse {
    /// Those that only change what number a literal or a count stands for, and so may combine.
    const OF_SCALE: [Excuse; 4] = [Excuse::Multiple, Excuse::Folded, Excuse::Turn, Excuse::Count];

    pub fn name(self) -> &'static str {
        match self {
            Excuse::Multiple => "excuse-multiple",
            Excuse::Folded => "excuse-folded",
            Excuse::Turn => "excuse-turn",
            Excuse::Count => "excuse-count",
            Excuse::Gain => "excuse-gain",
            Excuse::Arc => "excuse-arc",
            Excuse::Angle => "excuse-angle",
            Excuse::Fitted => "excuse-fitted",
        }
    }
}

/// A cycle that does not hold as it is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Misfit {
    pub mismatch: Mismatch,
    pub excuses: SmallVec<[Excuse; 4]>,
}

const ROUNDING: f64 = 1e-9;
/// Tolerances add up, but never so far that 1024 passes for 1000.
const MAX_TOLERANCE: f64 = 0.016;
/// The fractions that are folded into a conversion, beside small whole numbers.
const FOLDED_FRACTIONS: [f64; 2] = [0.75, 1.5];

/// What is wrong with `leftover = 1`, if no free reading of its literals makes it true.
pub(crate) fn misfit(leftover: &Quantity, level: Level) -> Option<Misfit> {
    if leftover.flags.is_informal() && leftover.has(|kind| *kind == LiteralKind::AnyHintedUnit) {
        return None;
    }
    let any_scale = level == Level::Dimension
        || leftover.flags.contains(Flags::UNKNOWN_SCALE)
        || leftover.has(|kind| *kind == LiteralKind::AnyScale);
    let holds = |allowed: &[Excuse]| {
        constant_readings(leftover).any(|reading| {
            let counts = plain_scales(&reading.unit, allowed);
            counts.iter().any(|&count| any_scale || scale_fits(leftover, &reading, count, allowed))
        })
    };
    let has_any_dimension = leftover.flags.contains(Flags::UNKNOWN_SCALE | Flags::POSSIBLE_GAIN)
        || leftover.has(|kind| *kind == LiteralKind::Decade);
    let is_scale = leftover.unit.is_dimensionless();
    if holds(&[]) || has_any_dimension && !is_scale {
        return None;
    }
    let mut excuses: SmallVec<[Excuse; 4]> = SmallVec::new();
    if holds(&Excuse::OF_SCALE) {
        excuses.extend(Excuse::OF_SCALE);
        // The last that can be done without go first, which leaves the commonest.
        for at in (0..excuses.len()).rev() {
            let excuse = excuses.remove(at);
            if !holds(&excuses) {
                excuses.insert(at, excuse);
            }
        }
    }
    let others = [
        (Excuse::Gain, !is_scale && has_gain(leftover)),
        (Excuse::Arc, is_sexagesimal(leftover)),
        (Excuse::Angle, is_scale && supplies_an_angle(leftover)),
        (Excuse::Fitted, is_scale && is_fitted_formula(leftover)),
    ];
    excuses.extend(others.into_iter().filter(|it| it.1).map(|it| it.0));
    let is_of_counts = !plain_scales(&leftover.unit, &[Excuse::Count]).is_empty();
    let mismatch = if is_of_counts { Mismatch::Scale } else { Mismatch::Dimension };
    Some(Misfit { mismatch, excuses })
}

/// Whether only an excuse can make a plain number of such a literal.
pub(crate) fn always_converts(kind: &LiteralKind) -> bool {
    matches!(kind, LiteralKind::Conversion | LiteralKind::Marked | LiteralKind::Customary)
}

/// The leftover once some named constants are read as bare conversions.
struct Reading {
    unit: Unit,
    log_scale: f64,
    tolerance: f64,
}

/// The first reading takes every constant for the quantity that it is said to be.
fn constant_readings(leftover: &Quantity) -> impl Iterator<Item = Reading> {
    let constants = || {
        leftover.literals.iter().filter_map(|(literal, power)| match &literal.kind {
            LiteralKind::Constant(unit) => Some((unit, literal, *power)),
            _ => None,
        })
    };
    (0..1u32 << constants().count()).filter_map(move |chosen| {
        let mut reading = Reading { unit: leftover.unit.clone(), log_scale: 0.0, tolerance: 0.0 };
        for (_, (unit, literal, power)) in
            constants().enumerate().filter(|(n, _)| chosen >> n & 1 == 1)
        {
            reading.unit = reading.unit.div(&unit.pow(power)?)?;
            reading.log_scale -= float(power) * literal.value.ln();
            reading.tolerance += literal.tolerance;
        }
        reading.log_scale += log_scale(&reading.unit);
        Some(reading)
    })
}

/// The logarithms of the factors by which `unit` can be taken for a plain number.
fn plain_scales(unit: &Unit, allowed: &[Excuse]) -> SmallVec<[f64; 2]> {
    let mut scales = SmallVec::new();
    match unit.dimension().factors() {
        [] => scales.push(0.0),
        [(base, power)]
            if base.is_count()
                && float(*power).abs() <= 1.0
                && allowed.contains(&Excuse::Count) =>
        {
            scales.push(0.0);
            // What is counted may be bytes as well as bits.
            let is_data = *base == Generator::Base("bit".into());
            scales.extend(is_data.then(|| -float(*power) * 8f64.ln()));
        }
        _ => {}
    }
    scales
}

/// Whether some literal may supply the missing dimension.
fn has_gain(leftover: &Quantity) -> bool {
    let is_size = |kind: &LiteralKind| {
        matches!(kind, LiteralKind::Plain | LiteralKind::Round | LiteralKind::Customary)
    };
    leftover.has(|kind| *kind == LiteralKind::Empirical)
        || leftover.flags.is_informal() && leftover.has(|kind| *kind == LiteralKind::Round)
        || leftover.has(is_size) && relates_counts(&leftover.unit)
}

/// Whether any number may stand for `unit`: the bytes in a pixel, or the length of a tick.
fn relates_counts(unit: &Unit) -> bool {
    let dimension = unit.dimension();
    let (counts, others): (Vec<_>, Vec<_>) =
        dimension.factors().iter().partition(|(base, _)| base.is_count());
    match (&counts[..], &others[..]) {
        ([_, _, ..], []) => true,
        ([(count, above)], [(other, below)]) => {
            [count, other] == [&Generator::Base("tick".into()), &Generator::Base("s".into())]
                && *above == -below
        }
        _ => false,
    }
}

fn scale_fits(leftover: &Quantity, reading: &Reading, log_count: f64, allowed: &[Excuse]) -> bool {
    let (mut log_scale, mut tolerance) = (reading.log_scale + log_count, reading.tolerance);
    let (mut optional, mut any_decade, mut converts) = (Vec::new(), false, false);
    for (literal, power) in &leftover.literals {
        match literal.kind {
            LiteralKind::Customary if allowed.contains(&Excuse::Multiple) => {
                optional.push((literal, float(*power)));
            }
            LiteralKind::Conversion | LiteralKind::Marked | LiteralKind::Customary => {
                log_scale -= float(*power) * literal.value.ln();
                tolerance += literal.tolerance * float(*power).abs();
                converts = true;
            }
            LiteralKind::Plain | LiteralKind::Round | LiteralKind::Empirical => {
                optional.push((literal, float(*power)));
            }
            LiteralKind::Decade => any_decade = true,
            LiteralKind::Constant(_) | LiteralKind::AnyHintedUnit | LiteralKind::AnyScale => {}
        }
    }
    let binary = power_of(&reading.unit, &Generator::MaybeBinary).to_integer().clamp(-8, 8);
    let turns = float(power_of(&reading.unit, &Generator::Pi));
    (0..1u32 << optional.len()).any(|chosen| {
        let (mut left, mut tolerance, mut may_fold) = (log_scale, tolerance, false);
        for (_, (literal, power)) in
            optional.iter().enumerate().filter(|(n, _)| chosen >> n & 1 == 1)
        {
            left -= power * literal.value.ln();
            tolerance += literal.tolerance * power.abs();
            may_fold |= literal.value.ln().abs() > 20f64.ln() && !is_power_of_ten(literal.value);
        }
        let vanishes = |left: f64| {
            let left = if any_decade { left - (left / LN_10).round() * LN_10 } else { left };
            left.abs() <= tolerance.min(MAX_TOLERANCE) + ROUNDING
        };
        let is_folded = || {
            let mut multiples = (2..10).map(f64::from).chain(FOLDED_FRACTIONS).map(f64::ln);
            multiples.any(|multiple| vanishes(left - multiple) || vanishes(left + multiple))
        };
        let counts_turns = || (converts || chosen != 0) && vanishes(left - turns * TAU.ln());
        (binary.min(0)..=binary.max(0)).any(|n| vanishes(left + n as f64 * 1.024f64.ln()))
            || allowed.contains(&Excuse::Turn) && counts_turns()
            || allowed.contains(&Excuse::Folded) && may_fold && is_folded()
    })
}

fn is_fitted_formula(leftover: &Quantity) -> bool {
    let is_coefficient = |literal: &&Literal| {
        literal.kind == LiteralKind::Empirical && !is_power_of_ten(literal.value)
    };
    let mut coefficients = leftover.literals.iter().map(|it| &it.0).filter(is_coefficient);
    // A fractional power comes of solving a polynomial for its variable.
    let is_root =
        |(literal, power): &(Literal, Exponent)| is_coefficient(&literal) && !power.is_integer();
    coefficients.nth(1).is_some() || leftover.literals.iter().any(is_root)
}

fn is_sexagesimal(leftover: &Quantity) -> bool {
    const ARC_SECOND: f64 = TAU / 1_296_000.0;
    let is_arc = |reading: Reading| {
        let seconds = float(power_of(&reading.unit, &Generator::Base("s".into())));
        let fits =
            |angle: f64| scale_fits(leftover, &reading, seconds * angle.ln(), &Excuse::OF_SCALE);
        reading.unit.dimension().factors().len() == 1
            && seconds.abs() == 1.0
            && [ARC_SECOND, 15.0 * ARC_SECOND, 1.0 / 86_400.0].into_iter().any(fits)
    };
    !leftover.literals.is_empty() && constant_readings(leftover).any(is_arc)
}

fn supplies_an_angle(leftover: &Quantity) -> bool {
    let log_scale = log_scale(&leftover.unit);
    let is_angle = |(literal, power): &(Literal, Exponent)| {
        let is_gain = literal.kind == LiteralKind::Empirical
            || literal.kind == LiteralKind::Round && leftover.flags.is_informal();
        let near_miss = (log_scale.abs() - (float(*power) * literal.value.ln()).abs()).abs() < 0.25;
        is_gain && !near_miss && !is_power_of_ten(literal.value)
    };
    power_of(&leftover.unit, &Generator::Pi) != Exponent::ZERO
        && leftover.literals.iter().any(is_angle)
}

impl Quantity {
    pub fn has(&self, wanted: impl Fn(&LiteralKind) -> bool) -> bool {
        self.literals.iter().any(|(literal, _)| wanted(&literal.kind))
    }

    /// The unit, if every literal is too small or too odd to be taken for a conversion.
    pub fn likely_unit(&self) -> Option<Unit> {
        let is_plain = |(literal, _): &(Literal, Exponent)| match literal.kind {
            LiteralKind::Plain | LiteralKind::Round => !looks_like_conversion(literal),
            LiteralKind::Constant(_) => true,
            LiteralKind::AnyHintedUnit => !self.flags.is_informal(),
            _ => false,
        };
        (!self.flags.contains(Flags::UNKNOWN_SCALE) && self.literals.iter().all(is_plain))
            .then(|| self.unit.clone())
    }

    /// The number that the value was multiplied by in order to convert it, as far as one can tell.
    pub fn conversion(&self) -> f64 {
        let converting = self.literals.iter().filter(|(literal, _)| looks_like_conversion(literal));
        converting.map(|(literal, power)| literal.value.powf(float(*power))).product()
    }

    /// As [`Quantity::conversion`], without the small numbers that may as well take a mean.
    pub fn sure_conversion(&self) -> f64 {
        let is_weight = |it: &Literal| {
            matches!(it.kind, LiteralKind::Plain | LiteralKind::Round | LiteralKind::Empirical)
                && it.value.ln().abs() <= 64f64.ln()
        };
        let converting =
            self.literals.iter().filter(|(it, _)| looks_like_conversion(it) && !is_weight(it));
        converting.map(|(literal, power)| literal.value.powf(float(*power))).product()
    }
}

fn looks_like_conversion(literal: &Literal) -> bool {
    match literal.kind {
        LiteralKind::Conversion
        | LiteralKind::Marked
        | LiteralKind::Empirical
        | LiteralKind::Customary => true,
        LiteralKind::Plain | LiteralKind::Round => literal.value.ln().abs() > 7f64.ln(),
        LiteralKind::Constant(_)
        | LiteralKind::Decade
        | LiteralKind::AnyHintedUnit
        | LiteralKind::AnyScale => false,
    }
}

fn is_power_of_ten(value: f64) -> bool {
    (value.log10() - value.log10().round()).abs() < ROUNDING
}

fn log_scale(unit: &Unit) -> f64 {
    let logs = unit
        .factors()
        .iter()
        .map(|(generator, power)| Some(generator.value()?.ln() * float(*power)));
    logs.flatten().sum()
}

fn power_of(unit: &Unit, generator: &Generator) -> Exponent {
    unit.factors()
        .iter()
        .find(|factor| factor.0 == *generator)
        .map_or(Exponent::ZERO, |factor| factor.1)
}

fn float(power: Exponent) -> f64 {
    power.to_f64().unwrap_or(0.0)
}
