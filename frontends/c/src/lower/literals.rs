//! Decides what the constants in a finished product may mean.

use std::f64::consts::{PI, TAU};

use unitlint_c_syntax::Span;
use unitlint_facts::{AtomId, Basis, Id, Literal, LiteralKind, Power, Term};
use unitlint_hints::{Conversion, ConversionForm};
use unitlint_units::Unit;

use super::Lowerer;
use super::value::{Factor, FactorKind, Measure, Value};
use crate::constant::{Constant, is_power_of};
use crate::evidence::Claim;
use crate::reasons::{self, Tag};

/// Numbers that divide time and angles, and so are hardly ever a gain.
const CUSTOMARY: [f64; 7] = [3.6, 60.0, 1440.0, 3600.0, 60_000.0, 86_400.0, 3_600_000.0];
/// Numbers that come from a formula's geometry: the half of `g * t * t / 2`.
const GEOMETRIC: [f64; 3] = [2.0, 3.0, 4.0];
const PI_TOLERANCE: f64 = 1e-3;

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    /// The unit of a value; `None` if it fits any. A lone well-known factor also implies the unit
    /// of what it multiplies, which is checked here for want of anything else to check.
    pub(super) fn term(&mut self, mut value: Value<'a>) -> Option<Term> {
        merge_pi(&mut value.factors);
        if let (Measure::Term(term), [factor]) = (&value.measure, &value.factors[..])
            && let Some(operand) = term.as_atom()
            && let Some(from) = self.implied_operand(factor)
        {
            let expected = self.loosened(from, LiteralKind::Decade);
            let site = value.site_of(factor);
            let why = self.doubt_of_conversion(Some(operand));
            let unit = self.because(why, |it| it.builder.unite(&operand.into(), &expected, site));
            value.measure = Measure::Term(unit);
        } else if let Some(at) = sole_conversion(&value.factors).filter(|_| !value.is_number()) {
            return self.converted_operand(value, at);
        } else {
            self.check_direction(&value);
        }
        self.checked_term(value)
    }

    /// Guesses that what `USEC_PER_MSEC` multiplies is in ms, though code uses it for any thousand.
    fn converted_operand(&mut self, mut value: Value<'a>, at: usize) -> Option<Term> {
        let FactorKind::Conversion(named) = &value.factors[at].kind else { return None };
        if self.translation.strict || is_distinctive(&named.0) {
            return self.checked_term(value);
        }
        let [from, to] = self.conversion_atoms(&named.0, named.1, named.2)?;
        let factor = value.factors.remove(at);
        let [from, to] = if factor.power == 1 { [from, to] } else { [to, from] };
        let site = value.site_of(&factor);
        let lone = value.term().and_then(Term::as_atom);
        let dimension = |atom| Some(self.stated.get(&atom)?.0.dimension());
        let is_inverted =
            lone.and_then(dimension) == dimension(to) && dimension(to) != dimension(from);
        // In `USEC_PER_SEC / rate` the constant is one second, and says nothing of `rate`.
        let is_divisor =
            value.term().is_some_and(|it| it.factors().iter().all(|it| *it.1.numer() < 0));
        // In `n * 1000000 / HZ` the literal may belong to the result as well as to `n`.
        let is_unclear = !value.factors.is_empty() && lone.and_then(dimension).is_none();
        // In `ticks * 1000 / HZ` the operand is the right one, so the literal belongs to the result.
        let unit = |atom| Some(&self.stated.get(&atom)?.0);
        let is_right = lone.and_then(unit) == unit(from);
        let operand = self.checked_term(value).unwrap_or_else(|| self.builder.local().into());
        // `ticks * HZ` converts the wrong way whatever else multiplies it, so `ticks` is checked
        // without the literals.
        let guessed = lone.filter(|_| is_inverted).map_or_else(|| operand.clone(), Term::from);
        if !is_divisor && !is_unclear && !is_right {
            let why = if is_inverted { reasons::INVERTED } else { reasons::CONVERSION_OPERAND };
            self.guess_equal(&guessed, &from.into(), why, site);
        }
        operand.times(&to.into(), Power::ONE)?.times(&from.into(), -Power::ONE)
    }

    /// Guesses that `5 * USEC_PER_SEC` is five seconds, in us.
    fn amount(&mut self, factors: &[Factor]) -> Option<Term> {
        let Some(at) = sole_conversion(factors) else { return self.angle_amount(factors) };
        let factor = &factors[at];
        let FactorKind::Conversion(named) = &factor.kind else { return None };
        // The 1000 of `30 * SECONDS * 1000` is a second conversion.
        let is_thousand = |it: &Factor| it.constant.value == 1000.0 && !it.is_conversion();
        let is_converted = factors.len() > 2 && factors.last().is_some_and(is_thousand);
        let is_amount = (named.0.form == ConversionForm::Per || factors.len() > 1) && !is_converted;
        let [_, to] = (is_amount && factor.power == 1)
            .then(|| self.conversion_atoms(&named.0, named.1, named.2))??;
        let amount = self.builder.local();
        self.because(Some(reasons::CONVERSION_AMOUNT), |it| {
            it.state(&to.into(), amount, factor.span)
        });
        Some(amount.into())
    }

    /// Guesses that `30 * M_PI / 180` is an angle in radians.
    fn angle_amount(&mut self, factors: &[Factor]) -> Option<Term> {
        let span = factors.iter().map(|it| it.span).reduce(Span::cover)?;
        (is_angle_amount(factors) && !self.translation.strict).then_some(())?;
        let claim = Claim::new(self.translation.units.try_parse("rad"), Basis::Usage, span);
        let (claim, text) =
            (claim.guessed(reasons::CONVERSION_AMOUNT), self.translation.text(span));
        self.claimed(&Claim { word: "rad".into(), ..claim }, text, Id::of_text(text))
            .map(Into::into)
    }

    /// The unit of a value that is about to meet another known unit.
    pub(super) fn checked_term(&mut self, mut value: Value<'a>) -> Option<Term> {
        let is_zero = value.is_zero();
        let term = match value.measure {
            Measure::Term(term) | Measure::Shape(term) | Measure::Size(term)
                if value.factors.is_empty() =>
            {
                return Some(term);
            }
            Measure::Term(term) | Measure::Shape(term) | Measure::Size(term) => term,
            Measure::Number if self.translation.strict && !is_zero => Term::default(),
            Measure::Number if value.factors.len() < 2 => return self.amount(&value.factors),
            Measure::Number => match self.operand_of_conversion(&value.factors) {
                Some(term) => term,
                None => return self.amount(&value.factors),
            },
            Measure::Unknown => self.operand_of_conversion(&value.factors)?,
        };
        merge_pi(&mut value.factors);
        let is_lone = value.factors.len() == 1 && term.as_atom().is_some();
        // In `1e-6 * LIGHT_SPEED` the literal is the quantity: a microsecond.
        let is_amount = value.constant.is_some() && !term.factors().is_empty();
        // `3 * ONE_DAY` is just a time. Only beside another quantity, as in `lag / ONE_DAY`, may a
        // constant with a unit be a conversion.
        let can_convert = term.factors().len() > 1;
        // In `2 * M_PI * 50 * t` the 50 is a frequency, and `angle * 255 / 180` maps degrees onto
        // another scale. Such a product gets a factor of unknown unit.
        let is_angular = |it: &Factor| {
            is_pi_multiple(it.constant)
                || it.power == -1 && [180.0, 360.0].contains(&it.constant.value)
        };
        let others = value.factors.iter().filter(|it| {
            it.constant.value != 2.0
                && matches!(it.kind, FactorKind::Written { .. })
                && !is_angular(it)
        });
        let is_mapping =
            !self.translation.strict && value.factors.iter().any(is_angular) && others.count() > 0;
        let term = if is_mapping { self.with_slope(term)? } else { term };
        value.factors.iter().try_fold(term, |term, factor| {
            let power = Power::from_integer(factor.power);
            match &factor.kind {
                FactorKind::Conversion(named) => {
                    let [from, to] = self.conversion_atoms(&named.0, named.1, named.2)?;
                    term.times(&to.into(), power)?.times(&from.into(), -power)
                }
                FactorKind::Stated(_) if !can_convert => Some(term),
                _ => match self.reading_of(factor, is_lone, is_amount) {
                    Some(literal)
                        if literal.kind == LiteralKind::Conversion
                            && matches!(factor.kind, FactorKind::Named)
                            && factor.constant.value > 1000.0 =>
                    {
                        // `#define AU 1.496e11` converts in `r_au * AU`, but is a length in
                        // `AU / LIGHT_SPEED`.
                        let atom = self.builder.literal(literal);
                        term.times(&self.loosened(atom, LiteralKind::Empirical), power)
                    }
                    Some(literal) => term.times(&self.builder.literal(literal).into(), power),
                    None => Some(term),
                },
            }
        })
    }

    /// Checks what can be checked of a value that goes nowhere.
    pub(super) fn settle(&mut self, value: Value<'a>) {
        if !value.factors.is_empty() && matches!(value.measure, Measure::Term(_)) {
            self.term(value);
        }
    }

    /// `atom`, times a literal that stands for what else it might be.
    pub(super) fn loosened(&mut self, atom: AtomId, kind: LiteralKind) -> Term {
        let slack = self.builder.literal(Literal::exact(1.0, kind));
        Term::from(atom).times(&slack.into(), Power::ONE).unwrap_or_default()
    }

    pub(super) fn with_slope(&mut self, term: Term) -> Option<Term> {
        term.times(
            &self.builder.literal(Literal::exact(1.0, LiteralKind::Round)).into(),
            Power::ONE,
        )
    }

    /// Whether multiplying by this could be meant to change a unit, not just to weigh or halve.
    pub(super) fn may_convert(&self, factor: &Factor) -> bool {
        match factor.kind {
            FactorKind::Written { .. } => {
                is_beyond_a_weight(factor.constant.value)
                    || factor.constant.value == 3.6
                    || self.well_known(factor.constant).is_some()
            }
            _ => true,
        }
    }

    fn well_known(&self, constant: Constant) -> Option<Conversion> {
        let tolerance = literal(constant, LiteralKind::Plain).tolerance;
        let is_distinctive = constant.value.fract() != 0.0
            || constant.value > 1000.0 && !is_power_of(10.0, constant.value);
        self.translation.vocabulary.factor(constant.value, tolerance).filter(|_| is_distinctive)
    }

    /// The unit that a factor converts from: inches for `x * 25.4`, but none for `x * 1000`.
    fn implied_operand(&mut self, factor: &Factor) -> Option<AtomId> {
        let conversion = match &factor.kind {
            _ if self.translation.strict => return None,
            FactorKind::Conversion(named) if is_distinctive(&named.0) => {
                let [from, to] = self.conversion_atoms(&named.0, named.1, named.2)?;
                return Some(if factor.power == 1 { from } else { to });
            }
            FactorKind::Written { .. } | FactorKind::Named => self.well_known(factor.constant)?,
            _ => return None,
        };
        let unit = if factor.power == 1 { conversion.from } else { conversion.to };
        self.converted_by(factor, unit, reasons::KNOWN_FACTOR)
    }

    /// An atom for the unit that a factor is taken to convert from.
    pub(super) fn converted_by(&mut self, factor: &Factor, unit: Unit, why: Tag) -> Option<AtomId> {
        let subject = format!("what `{}` converts", self.translation.text(factor.span));
        self.known(&Claim::new(Some(unit), Basis::Usage, factor.span).tagged(why), subject)
    }

    /// Whatever a named conversion multiplies is in the unit that it converts from, or in some
    /// compound of it.
    fn operand_of_conversion(&mut self, factors: &[Factor]) -> Option<Term> {
        let mut conversions = factors.iter().filter_map(|factor| match &factor.kind {
            FactorKind::Conversion(named) => Some((named, factor.power)),
            _ => None,
        });
        let (named, power) = conversions.next().filter(|_| conversions.next().is_none())?;
        let [from, to] = self.conversion_atoms(&named.0, named.1, named.2)?;
        is_distinctive(&named.0)
            .then(|| self.loosened(if power == 1 { from } else { to }, LiteralKind::Empirical))
    }

    pub(super) fn conversion_atoms(
        &mut self,
        conversion: &Conversion,
        name: unitlint_c_syntax::Name,
        span: Span,
    ) -> Option<[AtomId; 2]> {
        let mut atom = |unit: &Unit, role: &str| {
            let key = unitlint_facts::Id::of(&(name, role));
            self.memory.get(&key).copied().or_else(|| {
                let claim = Claim::new(Some(unit.clone()), Basis::Name, span)
                    .tagged(reasons::NAMED_CONVERSION);
                let atom = self.known(&claim, format!("what `{}` {role}", name.as_str()))?;
                self.memory.insert(key, atom);
                Some(atom)
            })
        };
        Some([atom(&conversion.from, "converts")?, atom(&conversion.to, "gives")?])
    }

    /// `None` if the factor is surely a plain number. `is_lone` holds for the 3 of `3 * error`,
    /// which may be a gain with a unit of its own.
    fn reading_of(&self, factor: &Factor, is_lone: bool, is_amount: bool) -> Option<Literal> {
        let value = factor.constant.value;
        let size = value.max(1.0 / value);
        let is_among =
            |numbers: &[f64]| numbers.iter().any(|number| (size / number - 1.0).abs() < 1e-4);
        let is_thousands = is_power_of(1000.0, value) || is_power_of(1024.0, value);
        let kind = match &factor.kind {
            FactorKind::Marked => LiteralKind::Marked,
            _ if self.translation.strict => return None,
            FactorKind::Stated(unit) => LiteralKind::Constant(unit.clone()),
            _ if self.well_known(factor.constant).is_some() => LiteralKind::Conversion,
            _ if is_pi_multiple(factor.constant) => LiteralKind::Plain,
            FactorKind::Named | FactorKind::Conversion(_) => LiteralKind::Empirical,
            // `3 * STEP_MS * 1000` converts, where the 1e-6 of `1e-6 * LIGHT_SPEED` is a time.
            _ if is_amount
                && factor.power == 1
                && value != 2.0
                && !(is_thousands && value > 1.0) =>
            {
                LiteralKind::Empirical
            }
            FactorKind::Written { is_integer } if is_among(&GEOMETRIC) => {
                let is_doubling = *is_integer && value == 2.0;
                if is_lone && factor.power == 1 && !is_doubling {
                    LiteralKind::Round
                } else {
                    LiteralKind::Plain
                }
            }
            // `speed * 0.001` may be a step of one millisecond, and `x * 1e-9` a tolerance.
            _ if is_thousands && value < 1.0 && factor.power == 1 => LiteralKind::Round,
            _ if is_among(&[8.0, 180.0, 360.0]) => LiteralKind::Plain,
            _ if is_thousands || is_among(&CUSTOMARY) => LiteralKind::Customary,
            _ if value.fract() == 0.0 && (value <= 12.0 || is_power_of(10.0, value)) => {
                LiteralKind::Round
            }
            _ => LiteralKind::Empirical,
        };
        Some(literal(factor.constant, kind))
    }
}

/// Whether these numbers are so many degrees, turned into radians.
pub(super) fn is_angle_amount(factors: &[Factor]) -> bool {
    let mut factors = factors.to_vec();
    merge_pi(&mut factors);
    let [degrees, by] = &factors[..] else { return false };
    degrees.power == 1 && by.power == 1 && by.constant.is_near(PI / 180.0, PI_TOLERANCE)
}

/// Whether a factor is too far from 1 to be a half, a mean or a margin.
pub(super) fn is_beyond_a_weight(factor: f64) -> bool {
    factor.ln().abs() > 7f64.ln()
}

fn literal(constant: Constant, kind: LiteralKind) -> Literal {
    Literal::new(constant.value, constant.digits.into(), kind)
}

fn sole_conversion(factors: &[Factor]) -> Option<usize> {
    let first = factors.iter().position(Factor::is_conversion)?;
    (!factors[first + 1..].iter().any(Factor::is_conversion)).then_some(first)
}

/// Code uses `MSEC_PER_SEC` for any thousand, but `KNOT_TO_KMH` only for knots.
pub(super) fn is_distinctive(conversion: &Conversion) -> bool {
    let ratio = conversion.from.div(&conversion.to).filter(Unit::is_dimensionless);
    ratio.is_some_and(|ratio| {
        ![10.0, 2.0, 60.0].iter().any(|&base| is_power_of(base, ratio.scale()))
    })
}

fn is_pi_multiple(constant: Constant) -> bool {
    [0.25, 0.5, 1.0, 2.0, 4.0].iter().any(|n| {
        constant.is_near(n * PI, PI_TOLERANCE) || constant.is_near(1.0 / (n * PI), PI_TOLERANCE)
    })
}

/// Makes one factor of `π / 180` and of `2 * π / 360`, however they are spread over a product.
fn merge_pi(factors: &mut Vec<Factor>) {
    if factors.len() < 2 {
        return;
    }
    let find = |value: f64, power: i32| {
        factors.iter().position(|it| {
            it.power == power
                && it.constant.is_near(value, PI_TOLERANCE)
                && !matches!(it.kind, FactorKind::Conversion(_))
        })
    };
    let spellings: [&[(f64, i32)]; 3] =
        [&[(PI, 1), (180.0, -1)], &[(TAU, 1), (360.0, -1)], &[(PI, 1), (2.0, 1), (360.0, -1)]];
    let found = [1, -1]
        .into_iter()
        .flat_map(|sign| spellings.map(|spelling| (sign, spelling)))
        .find_map(|(sign, spelling)| {
            Some((
                sign,
                spelling
                    .iter()
                    .map(|&(value, power)| find(value, power * sign))
                    .collect::<Option<Vec<usize>>>()?,
            ))
        });
    let Some((power, mut parts)) = found else { return };
    parts.sort_unstable();
    let span = parts
        .iter()
        .rev()
        .map(|&part| factors.remove(part).span)
        .reduce(Span::cover)
        .unwrap_or_default();
    factors.push(Factor {
        constant: Constant::exact(PI / 180.0),
        power,
        kind: FactorKind::Named,
        span,
    });
}
