//! Decides whether a closed cycle is a mistake, by trying the readings of its literals.

use std::f64::consts::{LN_10, TAU};

use num_traits::ToPrimitive;
use serde::{Deserialize, Serialize};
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

const ROUNDING: f64 = 1e-9;
/// Tolerances add up, but never so far that 1024 passes for 1000.
const MAX_TOLERANCE: f64 = 0.016;
/// A conversion often has a simple multiple folded in: `seconds * 500` is half as many ms.
const FOLDED_MULTIPLES: [f64; 5] = [2.0, 0.5, 0.25, 0.75, 1.5];

/// What is wrong with `leftover = 1`, if no reading of its literals makes it true.
pub(crate) fn judge(leftover: &Quantity, level: Level) -> Option<Mismatch> {
    let informal = leftover.flags.is_informal();
    let has = |wanted: fn(&LiteralKind) -> bool| {
        leftover.literals.iter().any(|(literal, _)| wanted(&literal.kind))
    };
    if informal && has(|kind| *kind == LiteralKind::Tacit) {
        return None;
    }
    let any_scale = level == Level::Dimension
        || leftover.flags.has(Flags::BLURRED)
        || is_fitted_formula(leftover);
    let mut verdicts = constant_readings(leftover).map(|reading| {
        let scales = dimensionless_scales(&reading.unit, informal);
        let fits = |&scale: &f64| any_scale || scale_fits(leftover, &reading, scale);
        match scales.iter().any(fits) {
            true => None,
            false if scales.is_empty() => Some(Mismatch::Dimension),
            false => Some(Mismatch::Scale),
        }
    });
    let as_written = verdicts.next()??;
    if verdicts.any(|verdict| verdict.is_none()) {
        return None;
    }
    let gain = has(|kind| matches!(kind, LiteralKind::Empirical | LiteralKind::Decade))
        || informal && has(|kind| *kind == LiteralKind::Round)
        || leftover.flags.has(Flags::BLURRED | Flags::GAINED);
    let size = has(|kind| matches!(kind, LiteralKind::Plain | LiteralKind::Round))
        && relates_counts(&leftover.unit, informal);
    let counted_in_ticks = as_written == Mismatch::Scale && has_base(&leftover.unit, "tick");
    let excused = match leftover.unit.is_dimensionless() || counted_in_ticks {
        true => supplies_an_angle(leftover),
        false => gain || size || is_sexagesimal(leftover),
    };
    (!excused).then_some(as_written)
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

/// The logarithms of the factors by which `unit` can be taken for a plain number; none if it has
/// a real dimension. A count of ticks, bits, bytes or pixels is a plain number too.
fn dimensionless_scales(unit: &Unit, informal: bool) -> Vec<f64> {
    match unit.dimension().factors() {
        [] => vec![0.0],
        [(Generator::Base(base), power)] if base == "bit" => vec![0.0, -float(*power) * 8f64.ln()],
        [(base, _)] if is_count(base, informal) => vec![0.0],
        _ => Vec::new(),
    }
}

fn is_count(generator: &Generator, informal: bool) -> bool {
    matches!(generator, Generator::Base(base) if base == "tick" || base == "bit" || informal && base == "pixel")
}

fn has_base(unit: &Unit, name: &str) -> bool {
    unit.factors()
        .iter()
        .any(|(generator, _)| matches!(generator, Generator::Base(base) if base == name))
}

/// Whether any number may stand for `unit`: the bytes in a pixel, or the length of a tick.
fn relates_counts(unit: &Unit, informal: bool) -> bool {
    let power_of = |name: &str| power_of(unit, &Generator::Base(name.into()));
    let is_tick_length = |generator: &Generator| {
        matches!(generator, Generator::Base(base) if base == "s")
            && power_of("s") == -power_of("tick")
    };
    let dimension = unit.dimension();
    dimension
        .factors()
        .iter()
        .all(|(generator, _)| is_count(generator, informal) || is_tick_length(generator))
}

fn scale_fits(leftover: &Quantity, reading: &Reading, log_count: f64) -> bool {
    let (mut log_scale, mut tolerance) = (reading.log_scale + log_count, reading.tolerance);
    let (mut optional, mut any_decade, mut converts) = (Vec::new(), false, false);
    for (literal, power) in &leftover.literals {
        match literal.kind {
            LiteralKind::Conversion | LiteralKind::Marked => {
                log_scale -= float(*power) * literal.value.ln();
                tolerance += literal.tolerance * float(*power).abs();
                converts = true;
            }
            LiteralKind::Plain | LiteralKind::Round | LiteralKind::Empirical => {
                optional.push((literal, float(*power)));
            }
            LiteralKind::Decade => any_decade = true,
            LiteralKind::Constant(_) | LiteralKind::Tacit => {}
        }
    }
    let binary = power_of(&reading.unit, &Generator::MaybeBinary).to_integer().clamp(-8, 8);
    let turns = float(power_of(&reading.unit, &Generator::Pi));
    (0..1u32 << optional.len()).any(|chosen| {
        let (mut left, mut tolerance, mut large) = (log_scale, tolerance, false);
        for (_, (literal, power)) in
            optional.iter().enumerate().filter(|(n, _)| chosen >> n & 1 == 1)
        {
            left -= power * literal.value.ln();
            tolerance += literal.tolerance * power.abs();
            large |= literal.value.ln().abs() > 20f64.ln();
        }
        let vanishes = |left: f64| {
            let left = if any_decade { left - (left / LN_10).round() * LN_10 } else { left };
            left.abs() <= tolerance.min(MAX_TOLERANCE) + ROUNDING
        };
        // Hertz count turns where radians per second do not, and no unit records which is meant.
        let counts_turns = (converts || chosen != 0) && vanishes(left - turns * TAU.ln());
        let folded =
            |multiple: &f64| vanishes(left - multiple.ln()) || vanishes(left + multiple.ln());
        counts_turns
            || (binary.min(0)..=binary.max(0)).any(|n| vanishes(left + n as f64 * 1.024f64.ln()))
            || large && FOLDED_MULTIPLES.iter().any(folded)
    })
}

/// Several odd coefficients in one cycle are a series or a fit, not a conversion gone wrong.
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

/// Beside an angle, minutes and seconds are those of arc, or of the turning of the sky.
fn is_sexagesimal(leftover: &Quantity) -> bool {
    const ARC_SECOND: f64 = TAU / 1_296_000.0;
    let seconds = power_of(&leftover.unit, &Generator::Base("s".into()));
    let reading = Reading {
        unit: leftover.unit.clone(),
        log_scale: log_scale(&leftover.unit),
        tolerance: 0.0,
    };
    let fits = |angle: f64| scale_fits(leftover, &reading, float(seconds) * angle.ln());
    leftover.unit.dimension().factors().len() == 1
        && float(seconds).abs() == 1.0
        && [ARC_SECOND, 15.0 * ARC_SECOND, 1.0 / 86_400.0].into_iter().any(fits)
        && !leftover.literals.is_empty()
}

/// An angle has no dimension, yet the 90 of `90 * fraction` supplies one, as a gain would.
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
    /// The unit, if every literal is too small or too odd to be taken for a conversion.
    pub fn likely_unit(&self) -> Option<Unit> {
        let is_plain = |(literal, _): &(Literal, Exponent)| match literal.kind {
            LiteralKind::Plain | LiteralKind::Round => !looks_like_conversion(literal),
            LiteralKind::Constant(_) => true,
            LiteralKind::Tacit => !self.flags.is_informal(),
            _ => false,
        };
        (!self.flags.has(Flags::BLURRED) && self.literals.iter().all(is_plain))
            .then(|| self.unit.clone())
    }

    /// The number that the value was multiplied by in order to convert it, as far as one can tell.
    pub fn conversion(&self) -> f64 {
        let converting = self.literals.iter().filter(|(literal, _)| looks_like_conversion(literal));
        converting.map(|(literal, power)| literal.value.powf(float(*power))).product()
    }
}

fn looks_like_conversion(literal: &Literal) -> bool {
    match literal.kind {
        LiteralKind::Conversion | LiteralKind::Marked | LiteralKind::Empirical => true,
        LiteralKind::Plain | LiteralKind::Round => literal.value.ln().abs() > 7f64.ln(),
        LiteralKind::Constant(_) | LiteralKind::Decade | LiteralKind::Tacit => false,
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
