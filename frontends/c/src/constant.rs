//! The values of constant expressions.

use std::f64::consts;

use unitlint_c_syntax::ast::{BinaryOp, Number};

/// Stands for the digits of a value that is not rounded.
pub(crate) const EXACT: u8 = 17;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Constant {
    pub value: f64,
    /// The fewest significant digits among the numbers that it is made of.
    pub digits: u8,
    /// It names no other constant, apart from those of mathematics.
    pub is_literal: bool,
}

impl Constant {
    pub fn exact(value: f64) -> Constant {
        Constant { value, digits: EXACT, is_literal: true }
    }

    /// Short whole numbers and powers of ten are meant exactly; a radian and a year are the exceptions.
    pub fn written(number: &Number) -> Constant {
        let is_short_whole = number.value.fract() == 0.0
            && number.value < 1000.0
            && ![57.0, 365.0, 366.0].contains(&number.value);
        let is_exact = is_short_whole || number.radix != 10 || is_power_of(10.0, number.value);
        let digits = if is_exact { EXACT } else { number.significant_digits };
        Constant { value: number.value, digits, is_literal: true }
    }

    pub fn combine(self, op: BinaryOp, other: Constant) -> Option<Constant> {
        let value = match op {
            BinaryOp::Add => self.value + other.value,
            BinaryOp::Subtract => self.value - other.value,
            BinaryOp::Multiply => self.value * other.value,
            BinaryOp::Divide => self.value / other.value,
            BinaryOp::ShiftLeft => self.value * other.value.exp2(),
            BinaryOp::ShiftRight => self.value / other.value.exp2(),
            _ => return None,
        };
        let (digits, is_literal) =
            (self.digits.min(other.digits), self.is_literal && other.is_literal);
        value.is_finite().then_some(Constant { value, digits, is_literal })
    }

    /// The value as a name gives it. A project's own name for π states no unit.
    pub fn named(self) -> Constant {
        let is_literal = self.is_near(consts::PI, 1e-3) || self.is_near(consts::TAU, 1e-3);
        Constant { is_literal, ..self }
    }

    pub fn is_near(self, other: f64, tolerance: f64) -> bool {
        (self.value / other - 1.0).abs() <= tolerance
    }
}

pub(crate) fn is_power_of(base: f64, value: f64) -> bool {
    let power = value.log(base);
    (power - power.round()).abs() < 1e-9
}

/// The value of a call that spells π or a part of it, as `acos(-1)` and `4 * atan(1)` do.
pub(crate) fn of_call(function: &str, argument: Constant) -> Option<Constant> {
    Some(Constant::exact(match (function, argument.value) {
        ("acos" | "acosf" | "acosl", -1.0) => consts::PI,
        ("acos" | "acosf" | "acosl", 0.0) | ("asin" | "asinf" | "asinl", 1.0) => consts::FRAC_PI_2,
        ("atan" | "atanf" | "atanl", 1.0) => consts::FRAC_PI_4,
        _ => return None,
    }))
}

/// The constants of `math.h` and `limits.h`, which are never read.
pub(crate) fn standard(name: &str) -> Option<Constant> {
    Some(Constant::exact(match name {
        "M_PIl" | "EIGEN_PI" | "M_PIf" | "M_PI_F" | "PI" => consts::PI,
        "M_TWOPI" | "M_2PI" | "TWO_PI" => consts::TAU,
        "M_PI_2" | "HALF_PI" => consts::FRAC_PI_2,
        "M_PI_4" => consts::FRAC_PI_4,
        "M_1_PI" => consts::FRAC_1_PI,
        "M_2_PI" => consts::FRAC_2_PI,
        "M_SQRT2" => consts::SQRT_2,
        "M_SQRT1_2" => consts::FRAC_1_SQRT_2,
        "CHAR_BIT" => 8.0,
        "NULL" | "nullptr" | "false" => 0.0,
        // A library's own name for it, from a header that was not found.
        _ if name
            .split_once('_')
            .is_some_and(|(prefix, rest)| prefix.len() <= 2 && rest == "PI") =>
        {
            consts::PI
        }
        _ => return None,
    }))
}
