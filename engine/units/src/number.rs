//! Exact scales to and from decimal text.

use num_traits::{One, Signed};

use crate::{Exponent, Generator, Unit};

/// Trial division stops here, and what is left stands as one generator.
const LARGEST_DIVISOR: u64 = 10_000;

/// A positive decimal number: `digits` times ten to the `power`.
#[derive(Clone, Copy)]
pub(crate) struct Decimal {
    pub(crate) digits: u64,
    power: i32,
}

impl Decimal {
    /// The length of the number at the start of `text`, or 0.
    pub(crate) fn length(text: &str) -> usize {
        let mut end = digit_count(text);
        if let Some(fraction @ 1..) = text[end..].strip_prefix('.').map(digit_count) {
            end += 1 + fraction;
        }
        if end > 0
            && let Some(signed) = text[end..].strip_prefix(['e', 'E'])
        {
            let power = signed.strip_prefix(['-', '+']).unwrap_or(signed);
            if let count @ 1.. = digit_count(power) {
                return text.len() - power.len() + count;
            }
        }
        end
    }

    /// Reads a text that [`Decimal::length`] measured; `None` if it has too many digits.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (mantissa, power) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let all = [whole, fraction].concat();
        let significant = all.trim_end_matches('0');
        let shift = i16::try_from(all.len() - significant.len()).ok()?;
        let places = i16::try_from(fraction.len()).ok()?;
        let power = i32::from(power.parse::<i16>().ok()?) + i32::from(shift) - i32::from(places);
        let digits = if significant.is_empty() { 0 } else { significant.parse().ok()? };
        (power.abs() <= 300).then_some(Self { digits, power })
    }

    pub(crate) fn to_exponent(self) -> Option<Exponent> {
        let digits = i64::try_from(self.digits).ok()?;
        let ten = 10_i64.checked_pow(self.power.unsigned_abs())?;
        if self.power < 0 {
            Some(Exponent::new(digits, ten))
        } else {
            digits.checked_mul(ten).map(Exponent::from)
        }
    }

    pub(crate) fn to_unit(self) -> Option<Unit> {
        let ten = [2, 5].map(|prime| (Generator::Prime(prime), i64::from(self.power).into()));
        let primes = prime_factors(self.digits).into_iter();
        let primes = primes.map(|prime| (Generator::Prime(prime), Exponent::one()));
        Unit::from_factors(primes.chain(ten))
    }

    /// The scale as a decimal number, if it is one of at most 19 digits.
    fn of(scale: &Unit) -> Option<Self> {
        let power_of = |prime| {
            let mut factors = scale.factors().iter();
            let found = factors.find(|(generator, _)| *generator == Generator::Prime(prime));
            found.map_or(0, |(_, exponent)| exponent.to_integer())
        };
        let power = i32::try_from(power_of(2).min(power_of(5))).ok()?;
        let (digits, below) = fraction(&scale.div(&Self { digits: 1, power }.to_unit()?)?)?;
        (below == 1 && power.unsigned_abs() <= 300).then_some(Self { digits, power })
    }

    fn text(self) -> String {
        let scientific = format!("{}e{}", self.digits, self.power);
        let digits = self.digits.to_string();
        let point = digits.len() as i32 + self.power;
        match self.power {
            0..=4 => digits + &"0".repeat(self.power as usize),
            5.. => scientific,
            _ if point > 0 => {
                format!("{}.{}", &digits[..point as usize], &digits[point as usize..])
            }
            _ if point > -4 => format!("0.{}{digits}", "0".repeat(-point as usize)),
            _ => scientific,
        }
    }
}

pub(crate) fn digit_count(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

fn prime_factors(mut number: u64) -> Vec<u64> {
    let mut primes = Vec::new();
    let mut divisor = 2;
    while divisor <= LARGEST_DIVISOR && divisor * divisor <= number {
        if number.is_multiple_of(divisor) {
            primes.push(divisor);
            number /= divisor;
        } else {
            divisor += 1 + divisor % 2;
        }
    }
    primes.extend((number > 1).then_some(number));
    primes
}

/// The numerator and denominator of a rational scale.
fn fraction(scale: &Unit) -> Option<(u64, u64)> {
    let (mut above, mut below) = (1_u64, 1_u64);
    for (generator, exponent) in scale.factors() {
        let (Generator::Prime(prime), true) = (generator, exponent.is_integer()) else {
            return None;
        };
        let side = if exponent.is_positive() { &mut above } else { &mut below };
        let power = u32::try_from(exponent.numer().unsigned_abs()).ok()?;
        *side = side.checked_mul(prime.checked_pow(power)?)?;
    }
    Some((above, below))
}

/// A rational scale as a decimal number or a fraction, with how many digits a reader must take in.
pub(crate) fn rational_text(scale: &Unit) -> Option<(String, u32)> {
    let width = |number: u64| number.checked_ilog10().unwrap_or(0) + u32::from(number > 1);
    let decimal = Decimal::of(scale).map(|decimal| (decimal.text(), width(decimal.digits)));
    let fraction = fraction(scale).map(|(a, b)| (format!("{a}/{b}"), width(a) + width(b) + 2));
    decimal.into_iter().chain(fraction).min_by_key(|(_, width)| *width)
}
