//! Chooses the arithmetic that converts a value of one type for a place of another.
//!
//! What it chooses is right for every value whose converted form the place can hold.

use super::Reason;
use super::arithmetic::{Arithmetic, Integer};
use super::factor::{floating_literal, ratio, rounded, shorter_form};
use super::observed::Value;
use crate::types::Width;

/// A conversion that overflows below this value does so in ordinary use: seconds as 32-bit ns.
const LEAST_RANGE: f64 = 1000.0;
/// What an `int` holds on every platform.
const SMALLEST_INT: f64 = 32767.0;

/// The type that a converted value is wanted in.
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub held: Arithmetic,
    /// The value goes on into this narrower type.
    pub outlet: Option<Integer>,
    /// C converts the result by itself, so it may be worked out in any type.
    pub takes_any_type: bool,
}

impl Target {
    pub fn converting(held: Arithmetic) -> Target {
        Target { held, outlet: None, takes_any_type: true }
    }

    pub fn exactly(held: Arithmetic) -> Target {
        Target { held, outlet: None, takes_any_type: false }
    }
}

/// What follows a value: ` * 1000`.
pub(super) struct Operation {
    pub text: String,
    /// "multiply by 1000"
    pub words: String,
    /// It is a division of integers.
    pub truncates: bool,
}

impl Operation {
    fn new(operator: char, amount: f64, literal: String) -> Operation {
        let verb = match operator {
            '*' => "multiply by",
            '/' => "divide by",
            '+' => "add",
            _ => "subtract",
        };
        let (text, words) =
            (format!(" {operator} {literal}"), format!("{verb} {}", rounded(amount)));
        Operation { text, words, truncates: false }
    }

    fn times(by: u64, suffix: &str) -> Operation {
        Operation::new('*', by as f64, format!("{by}{suffix}"))
    }

    /// With no suffix, a divisor leaves the dividend signed or unsigned as it is.
    fn over(by: u64) -> Operation {
        Operation { truncates: true, ..Operation::new('/', by as f64, by.to_string()) }
    }
}

pub(super) fn scale(value: Value, target: Target, factor: f64) -> Result<Operation, Reason> {
    check_range(value, target, factor)?;
    if value.held.is_floating() || target.held.is_floating() {
        return floating(value, target, factor);
    }
    match (ratio(factor), value.held, target.held) {
        (_, _, Arithmetic::Unknown) if !target.takes_any_type => Err(unknown_type()),
        (Some((by, 1)), ..) => Ok(Operation::times(by, suffix(value, target, by))),
        (Some((1, by)), _, Arithmetic::Integer(to)) => {
            let keeps_type = target.takes_any_type || u128::from(by) <= to.promoted().capacity();
            keeps_type.then(|| Operation::over(by)).ok_or_else(changes_type)
        }
        (Some((1, _)), ..) => Err(unknown_type()),
        (Some(terms), Arithmetic::Integer(from), Arithmetic::Integer(_)) => {
            fraction(value, from, target, terms)
        }
        (None, Arithmetic::Integer(_), Arithmetic::Integer(_)) => {
            Err("both ends are integers, and the factor is no ratio of whole numbers".into())
        }
        _ if may_float(value, target) => floating(value, target, factor),
        _ => Err(unknown_type()),
    }
}

pub(super) fn shift(value: Value, target: Target, amount: f64) -> Result<Operation, Reason> {
    let is_floating = value.held.is_floating() || target.held.is_floating();
    if let (Arithmetic::Integer(_), Arithmetic::Integer(_)) = (value.held, target.held) {
        return Err("both ends are integers, and the offset is not whole".into());
    } else if !is_floating && !may_float(value, target) {
        return Err(unknown_type());
    }
    let operator = if amount > 0.0 { '+' } else { '-' };
    Ok(Operation::new(operator, amount.abs(), literal(value, target, amount.abs())?))
}

/// One side of a comparison of integers, multiplied in as many bits as that takes.
pub(super) fn widened(value: Value, by: u64) -> Result<Operation, Reason> {
    let target = match value.held {
        Arithmetic::Integer(from) if from.width >= Width::Long => {
            Integer { width: Width::Bits64, ..from }
        }
        _ => Integer::LONG_LONG,
    };
    scale(value, Target::converting(Arithmetic::Integer(target)), by as f64)
}

fn floating(value: Value, target: Target, factor: f64) -> Result<Operation, Reason> {
    let (operator, amount) = shorter_form(factor);
    let is_plain = value.held == Arithmetic::Double && operator == '*' && amount.fract() == 0.0;
    let text = match is_plain && amount <= SMALLEST_INT {
        true => amount.to_string(),
        false => literal(value, target, amount)?,
    };
    Ok(Operation::new(operator, amount, text))
}

/// A `float` unless one end is a `double`, since many processors have only the first.
fn literal(value: Value, target: Target, amount: f64) -> Result<String, Reason> {
    let is_float = value.held.common(target.held) == Arithmetic::Float;
    floating_literal(amount, is_float).ok_or_else(|| "a float cannot hold the factor".into())
}

/// Whether a `double` is harmless between two types of which one is unknown.
fn may_float(value: Value, target: Target) -> bool {
    let is_wide = |held| matches!(held, Arithmetic::Integer(it) if it.width >= Width::Long);
    target.takes_any_type && !is_wide(value.held)
}

/// Multiplies first, so that only the last step rounds.
fn fraction(
    value: Value,
    from: Integer,
    target: Target,
    (above, below): (u64, u64),
) -> Result<Operation, Reason> {
    let product = largest(value).unwrap_or(f64::MAX) * above as f64;
    let suffix = match target.held {
        _ if product > i64::MAX as f64 => {
            return Err(format!(
                "multiplying a {} by {above} could overflow before the division by {below}",
                from.describe()
            ));
        }
        _ if product <= f64::from(i32::MAX) => small_suffix(target, product),
        Arithmetic::Integer(Integer::LONG_LONG) => "LL",
        _ if target.takes_any_type => "LL",
        _ => return Err(changes_type()),
    };
    let (first, second) = (Operation::times(above, suffix), Operation::over(below));
    let words = format!("{} and {}", first.words, second.words);
    Ok(Operation { text: first.text + &second.text, words, truncates: true })
}

/// What makes C multiply in the type of the target, and not in the value's own.
fn suffix(value: Value, target: Target, by: u64) -> &'static str {
    let to = match (target.held, value.held) {
        (Arithmetic::Integer(to), _) => to.promoted(),
        (_, Arithmetic::Integer(from)) => Integer { width: Width::Bits64, ..from },
        _ => Integer::LONG_LONG,
    };
    let product = largest(value).unwrap_or(f64::MAX) * by as f64;
    match value.held {
        Arithmetic::Integer(from) if from.holds(to) => "",
        _ if !target.takes_any_type => to.suffix(),
        Arithmetic::Integer(_) if product <= f64::from(i32::MAX) => small_suffix(target, product),
        Arithmetic::Integer(from) if from.width < Width::Bits32 => {
            Integer { width: to.width.max(Width::Long), ..to }.suffix()
        }
        _ => to.suffix(),
    }
}

/// For a product that 32 bits hold. An `int` has only 16 on a small controller.
fn small_suffix(target: Target, product: f64) -> &'static str {
    if product > SMALLEST_INT && target.takes_any_type { "L" } else { "" }
}

/// The largest magnitude that a value can have.
fn largest(value: Value) -> Option<f64> {
    match (value.constant, value.held) {
        (Some(constant), _) => Some(constant.abs().ceil()),
        (None, Arithmetic::Integer(held)) => Some(held.magnitude() as f64),
        _ => None,
    }
}

/// Refuses a conversion whose result would not fit in ordinary use.
fn check_range(value: Value, target: Target, factor: f64) -> Result<(), Reason> {
    let to = match (target.outlet, target.held) {
        (Some(to), _) | (_, Arithmetic::Integer(to)) if factor > 1.0 => to,
        _ => return Ok(()),
    };
    let limit = (to.capacity() as f64 / rounded(factor)).floor();
    let fits = largest(value).is_some_and(|largest| largest <= limit);
    let is_ample = to.width >= Width::Bits32 && limit >= LEAST_RANGE && value.constant.is_none();
    if fits || is_ample {
        return Ok(());
    }
    Err(format!("the result would overflow a {} for values from {} on", to.describe(), limit + 1.0))
}

fn unknown_type() -> Reason {
    "the right arithmetic depends on a type whose definition was not seen".into()
}

pub(super) fn changes_type() -> Reason {
    "the right arithmetic would change the type of the expression".into()
}
