//! Decides how much of two units can fairly be compared, and what their numbers may mean.

use std::f64::consts::PI;

use unitlint_facts::{Literal, LiteralKind};
use unitlint_hints::Vocabulary;
use unitlint_units::{Generator, Unit};

use super::amount::{Doubts, Measure};
use super::evaluate::{Measures, Operation};
use crate::unit_text::lexicon::{currency, is_money};

/// Years of 365 days and the like are never more exact than this.
const LEAST_TOLERANCE: f64 = 0.002;
const HOURS_IN_YEAR: [f64; 3] = [8760.0, 8766.0, 8784.0];

/// What the formula of a circle or a sphere leaves in a number: a radius for a diameter, its
/// square, a circumference, an area, a volume.
const SHAPES: [f64; 8] = [2.0, 4.0, PI, 2.0 * PI, PI / 2.0, PI / 4.0, PI / 6.0, PI * 4.0 / 3.0];

/// One side of a check, as the solver gets it.
pub struct Operand {
    pub unit: Unit,
    period: Unit,
    factors: Vec<(f64, i32)>,
    slack: Vec<(f64, i32)>,
    pub doubts: Doubts,
}

impl Measures<'_> {
    /// `None` if what the workbook leaves unsaid could explain any difference.
    pub(super) fn comparable(
        &self,
        operation: Operation,
        found: Measure,
        expected: Measure,
    ) -> Option<[Operand; 2]> {
        let mut sides = [found, expected].map(|it| self.operand(it));
        self.count_hours(&mut sides);
        self.weigh_pounds(&mut sides);
        if is_working_time(&sides) {
            return None;
        }
        drop_periods(&mut sides);
        let [a, b] = &sides;
        let doubts = a.doubts | b.doubts;
        let is_alike = a.unit.dimension() == b.unit.dimension();
        let monies = [currency(&a.unit), currency(&b.unit)];
        let is_exchange = monies[0] != monies[1]
            && monies.iter().all(|it| matches!(it.factors(), [(_, power)] if *power == 1.into()));
        if doubts.intersects(Doubts::VAGUE) {
            let is_scale = |it: &Operand| {
                if it.doubts.intersects(Doubts::VAGUE) {
                    it.unit.is_dimensionless()
                } else {
                    is_money(&it.unit)
                }
            };
            let is_fair = is_alike
                && a.doubts.intersects(Doubts::VAGUE)
                && b.doubts.intersects(Doubts::VAGUE)
                || is_scale(a) && is_scale(b);
            if !is_fair || doubts.intersects(Doubts::UNSCALED | Doubts::OPEN | Doubts::WEAK) {
                return None;
            }
            if !is_alike {
                let money = monies[0].mul(&monies[1])?;
                let vague = sides.iter_mut().find(|it| it.doubts.intersects(Doubts::VAGUE))?;
                vague.unit = vague.unit.mul(&money)?;
            }
        } else if is_exchange && doubts.intersects(Doubts::OPEN | Doubts::UNSCALED | Doubts::WEAK) {
            sides.iter_mut().zip(monies).for_each(|(side, money)| side.unit = money);
        } else if is_alike
            && doubts.intersects(Doubts::UNSCALED)
            && (monies[0].is_one()
                || is_large_decade(a.unit.div(&b.unit)?.scale())
                || a.unit == b.unit)
        {
            return None;
        } else if is_alike
            && doubts.intersects(Doubts::OPEN)
            && a.factors.iter().any(|it| !is_thousands(it.0))
            && doubts.intersects(Doubts::WEAK)
        {
            // In `=B2*40` with B2 in $/h, the 40 may be hours.
            return None;
        } else if !is_alike {
            let adds_other_kind = matches!(operation, Operation::Add | Operation::Subtract)
                && monies[0].is_one() != monies[1].is_one();
            let is_loose = doubts.intersects(Doubts::WEAK)
                || doubts.intersects(Doubts::OPEN) && !adds_other_kind;
            // In `1500*(1+B2)`, the number is the amount.
            let is_bare = |it: &Operand| it.unit.is_dimensionless() && !it.factors.is_empty();
            // A rate in percent is per year, or per some other period.
            let is_rate = [(a, b), (b, a)].iter().any(|(rate, other)| rate.unit.is_one() && matches!(other.unit.dimension().factors(), [(Generator::Base(base), _)] if base == "s"));
            if is_loose || is_rate || is_bare(a) || is_bare(b) {
                return None;
            }
        }
        Some(sides)
    }

    fn operand(&self, measure: Measure) -> Operand {
        let numbers = |key| self.algebra.factors[key].iter().map(|it| (it.0.get(), it.1)).collect();
        let mut factors: Vec<_> = numbers(measure.factors);
        merge(&mut factors, [(PI, 1), (180.0, -1)]);
        merge(&mut factors, [(24.0, 1), (365.0, 1)]);
        merge(&mut factors, [(24.0, 1), (365.25, 1)]);
        // A gigabyte is 1000 megabytes, or 1024.
        let is_data = |it: &(Generator, _)| matches!(&it.0, Generator::Base(name) if name == "bit");
        let mut slack: Vec<_> = numbers(measure.slack);
        if self.algebra.units[measure.unit].factors().iter().any(is_data) {
            let steps = factors.iter().map(|&(value, power)| (value.log(1024.0), power));
            let steps = steps.filter(|it| (it.0 - it.0.round()).abs() < 1e-9);
            slack.extend(steps.map(|(steps, power)| (1.024f64.powf(steps), -power)));
        }
        Operand {
            unit: self.algebra.units[measure.unit].clone(),
            period: self.algebra.units[measure.period].clone(),
            factors,
            slack,
            doubts: measure.doubts,
        }
    }

    /// Beside a force or a pressure, a pound is a pound of force.
    fn weigh_pounds(&self, sides: &mut [Operand; 2]) -> Option<()> {
        let [pound, gravity] = ["lb", "gn"].map(|it| self.units.try_parse(it));
        let (pound, gravity) = (pound?, gravity?);
        // A unit holds a pound if its scale has the largest prime of 0.45359237, which no other
        // has.
        let mark =
            &pound.factors().iter().filter(|it| matches!(it.0, Generator::Prime(_))).max()?.0;
        let at = (0..2).find(|&at| {
            sides[at].unit.factors().iter().any(|it| it.0 == *mark)
                && sides[at]
                    .unit
                    .mul(&gravity)
                    .is_some_and(|it| it.dimension() == sides[1 - at].unit.dimension())
        })?;
        sides[at].unit = sides[at].unit.mul(&gravity).filter(|_| sides[at].factors.is_empty())?;
        Some(())
    }

    /// Between a power and an energy, 8760 is a number of hours, and leaves the scale to be checked.
    fn count_hours(&self, [found, expected]: &mut [Operand; 2]) -> Option<()> {
        let at = found.factors.iter().position(|it| HOURS_IN_YEAR.contains(&it.0))?;
        let hours = self.units.try_parse("h")?.pow(i64::from(found.factors[at].1).into())?;
        let unit =
            found.unit.mul(&hours).filter(|it| it.dimension() == expected.unit.dimension())?;
        found.unit = unit;
        found.factors.remove(at);
        Some(())
    }
}

/// Makes one factor of two that belong together.
fn merge(factors: &mut Vec<(f64, i32)>, pair: [(f64, i32); 2]) {
    for sign in [1, -1] {
        let find = |(value, power): (f64, i32)| {
            factors.iter().position(|it| (it.0 / value - 1.0).abs() < 6e-4 && it.1 == power * sign)
        };
        if let (Some(first), Some(second)) = (find(pair[0]), find(pair[1])) {
            factors[first] = (pair[0].0 * pair[1].0.powi(pair[1].1), sign);
            factors.remove(second);
        }
    }
}

/// A working day has 8 hours, and a working year 48 weeks.
fn is_working_time([a, b]: &[Operand; 2]) -> bool {
    let Some(ratio) = a.unit.div(&b.unit).filter(Unit::is_dimensionless).map(|it| it.scale())
    else {
        return false;
    };
    let product = |it: &Operand| {
        it.factors.iter().chain(&it.slack).map(|it| it.0.powi(it.1)).product::<f64>()
    };
    let (needed, applied) = (ratio.ln(), (product(a) / product(b)).ln());
    let is_near = |lengths: &[f64]| lengths.iter().any(|it| (needed.abs() - it.ln()).abs() < 0.01);
    let least_share = match () {
        () if is_near(&[24.0, 168.0, 730.5, 8766.0]) => 0.2,
        () if is_near(&[4.348, 7.0, 12.0, 13.04, 30.44, 52.18, 91.31, 365.25]) => 0.48,
        () => return false,
    };
    needed * applied > 0.0 && (least_share..1.04).contains(&(applied.abs() - needed.abs()).exp())
}

/// "Cost ($)" may well be per year, like the "$/year" that goes into it.
fn drop_periods(sides: &mut [Operand; 2]) {
    let whole = |it: &Operand| it.unit.div(&it.period).unwrap_or_default();
    let [a, b] = &*sides;
    let is_multiplied = |it: &Operand| it.factors.iter().any(|it| !is_thousands(it.0));
    if a.unit.dimension() == b.unit.dimension()
        && (a.period.is_one() == b.period.is_one() || !is_multiplied(a) && !is_multiplied(b))
    {
        return;
    }
    let choices = [[a.unit.clone(), whole(b)], [whole(a), b.unit.clone()], [whole(a), whole(b)]];
    let fitting = choices.iter().find(|[a, b]| {
        a.dimension() == b.dimension() && (a != &sides[0].unit || b != &sides[1].unit)
    });
    let is_alike = a.unit.dimension() == b.unit.dimension();
    let Some(units) = fitting.or(choices.last().filter(|_| is_alike)) else { return };
    let units = units.clone();
    sides.iter_mut().zip(units).for_each(|(side, unit)| side.unit = unit);
}

/// A thousand, a lakh, a million and so on, or their inverses.
fn is_large_decade(value: f64) -> bool {
    let power = value.log10().abs();
    power > 2.5 && (power - power.round()).abs() < 1e-9
}

pub fn is_thousands(value: f64) -> bool {
    let thousands = value.log10() / 3.0;
    thousands.round() != 0.0 && (thousands - thousands.round()).abs() < 1e-9
}

/// Whether a number is one that converts units, and little else.
pub fn is_well_known(value: f64, vocabulary: &Vocabulary) -> bool {
    let literal = literal(value, LiteralKind::Plain);
    value.fract() != 0.0
        && digits(value) >= 3
        && vocabulary.factor(value, literal.tolerance).is_some()
}

/// Whether a number is a well-known factor for this kind of unit.
fn converts(value: f64, unit: &Unit, vocabulary: &Vocabulary) -> bool {
    let conversion = vocabulary.factor(value, literal(value, LiteralKind::Plain).tolerance);
    is_well_known(value, vocabulary)
        && conversion.is_some_and(|it| it.from.dimension() == unit.dimension())
}

fn digits(value: f64) -> u32 {
    format!("{value:e}").bytes().take_while(|&it| it != b'e').filter(u8::is_ascii_digit).count()
        as u32
}

fn literal(value: f64, kind: LiteralKind) -> Literal {
    let literal = Literal::new(value, digits(value), kind);
    Literal { tolerance: literal.tolerance.max(LEAST_TOLERANCE), ..literal }
}

impl Operand {
    /// The product of the numbers that are written into it.
    pub fn factor(&self) -> f64 {
        self.factors.iter().map(|it| it.0.powi(it.1)).product()
    }

    /// Whether one of its numbers is the conversion to `unit` and a factor of shape in one, as the
    /// 20 that makes a radius in cm of a diameter in mm.
    pub fn converts_with_a_shape(&self, unit: &Unit) -> bool {
        let Some(ratio) = self.unit.div(unit).filter(Unit::is_dimensionless) else { return false };
        // Between degrees and radians, a π too few is the fault itself.
        let needs_pi = ratio.factors().iter().any(|it| it.0 == Generator::Pi);
        let mut shapes = SHAPES.iter().filter(|it| !needs_pi || it.fract() == 0.0);
        shapes.any(|shape| {
            self.factors.iter().any(|&(value, power)| {
                let applied = value.powi(power).ln();
                let rest = (applied - ratio.scale().ln()).abs();
                // A bare `/2` is all shape, and converts nothing.
                let converts = rest + LEAST_TOLERANCE < applied.abs();
                converts && (rest - shape.ln().abs()).abs() < LEAST_TOLERANCE
            })
        })
    }

    pub fn has_slack(&self) -> bool {
        !self.slack.is_empty()
    }

    /// " times 1.852", or nothing.
    pub fn conversion(&self) -> String {
        let factor = self.factor();
        let rounded = |number: f64| format!("{number:.5e}").parse().unwrap_or(number);
        match self.factors[..] {
            [] => String::new(),
            _ if self.factors.iter().all(|it| it.1 < 0) => {
                format!(" divided by {}", rounded(1.0 / factor))
            }
            _ => format!(" times {}", rounded(factor)),
        }
    }

    /// A number in a formula is often a quantity, such as a price or a number of hours.
    pub fn literals(&self, other: &Operand, vocabulary: &Vocabulary) -> Vec<(Literal, i32)> {
        let is_alike = self.unit.dimension() == other.unit.dimension();
        let is_firm =
            is_alike && (self.doubts | other.doubts).count() <= 1 && !self.unit.is_dimensionless();
        let is_sole = self.factors.len() + other.factors.len() == 1;
        let kind = |value: f64, power: i32| match () {
            () if is_firm && is_sole && converts(value, &self.unit, vocabulary) => {
                LiteralKind::Conversion
            }
            () if is_firm && is_sole && is_thousands(value) => LiteralKind::Conversion,
            () if value == PI || value.powi(power) == 0.5 => LiteralKind::Plain,
            () if power < 0 && (is_thousands(value) || value == 100.0) => LiteralKind::Plain,
            () => LiteralKind::Empirical,
        };
        let written =
            self.factors.iter().map(|&(value, power)| (literal(value, kind(value, power)), power));
        // An optional factor, such as the 100 of a percentage, is offered only where the dimensions
        // agree.
        let slack = self
            .slack
            .iter()
            .filter(|_| is_alike)
            .map(|&(value, power)| (literal(value, LiteralKind::Plain), power));
        written.chain(slack).collect()
    }
}
