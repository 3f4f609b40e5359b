//! Arithmetic, element by element. As in Pacioli, dividing by zero gives zero, so that a quotient of
//! sparse matrices is sparse.

use super::Definition;
use crate::fault::{Outcome, fail};
use crate::precision::rounded;
use crate::shape::{Shape, Shapes};
use crate::state::State;
use crate::value::Value;

/// The units of a result.
#[derive(Clone, Copy)]
enum Units {
    /// Those of the first operand.
    Kept,
    Plain,
    /// Those of the last operand to this power, times those of the first if there are two.
    Times(i64),
    Root(i64),
}

use Units::{Kept, Plain, Root, Times};

pub const ALL: &[Definition] = &[
    ("sum", 2, |m, a| zip(m, &a[0], &a[1], Kept, |x, y| x + y)),
    ("minus", 2, |m, a| zip(m, &a[0], &a[1], Kept, |x, y| x - y)),
    ("min", 2, |m, a| zip(m, &a[0], &a[1], Kept, f64::min)),
    ("max", 2, |m, a| zip(m, &a[0], &a[1], Kept, f64::max)),
    ("multiply", 2, |m, a| zip(m, &a[0], &a[1], Times(1), |x, y| x * y)),
    ("divide", 2, |m, a| zip(m, &a[0], &a[1], Times(-1), over)),
    ("left_divide", 2, |m, a| zip(m, &a[1], &a[0], Times(-1), over)),
    ("div", 2, |m, a| zip(m, &a[0], &a[1], Times(-1), |x, y| over(x, y).trunc())),
    ("rem", 2, |m, a| zip(m, &a[0], &a[1], Kept, |x, y| if y == 0.0 { x } else { x % y })),
    ("mod", 2, |m, a| {
        zip(m, &a[0], &a[1], Kept, |x, y| if y == 0.0 { x } else { x.rem_euclid(y) })
    }),
    ("abs_min", 2, |m, a| zip(m, &a[0], &a[1], Kept, |x, y| x - y * round(over(x, y)))),
    ("gcd", 2, |m, a| zip(m, &a[0], &a[1], Plain, gcd)),
    ("_atan2", 2, |m, a| zip(m, &a[0], &a[1], Plain, f64::atan2)),
    ("negative", 1, |m, a| map(m, &a[0], Kept, |x| -x)),
    ("abs", 1, |m, a| map(m, &a[0], Kept, f64::abs)),
    ("floor", 1, |m, a| map(m, &a[0], Kept, f64::floor)),
    ("ceiling", 1, |m, a| map(m, &a[0], Kept, f64::ceil)),
    ("truncate", 1, |m, a| map(m, &a[0], Kept, f64::trunc)),
    ("round", 1, |m, a| map(m, &a[0], Kept, round)),
    ("unit", 1, |m, a| map(m, &a[0], Kept, |_| 1.0)),
    ("reciprocal", 1, |m, a| map(m, &a[0], Times(-1), |x| over(1.0, x))),
    ("sqrt", 1, square_root),
    ("cbrt", 1, |m, a| map(m, &a[0], Root(3), f64::cbrt)),
    ("exp", 1, |m, a| map(m, &a[0], Plain, f64::exp)),
    ("ln", 1, |m, a| map(m, &a[0], Plain, f64::ln)),
    ("sin", 1, |m, a| map(m, &a[0], Plain, f64::sin)),
    ("cos", 1, |m, a| map(m, &a[0], Plain, f64::cos)),
    ("tan", 1, |m, a| map(m, &a[0], Plain, f64::tan)),
    ("_asin", 1, |m, a| map(m, &a[0], Plain, f64::asin)),
    ("_acos", 1, |m, a| map(m, &a[0], Plain, f64::acos)),
    ("_atan", 1, |m, a| map(m, &a[0], Plain, f64::atan)),
    ("magnitude", 1, |m, a| map(m, &a[0], Plain, |x| x)),
    ("signum", 1, |m, a| map(m, &a[0], Plain, |x| f64::from(x > 0.0) - f64::from(x < 0.0))),
    ("support", 1, |m, a| map(m, &a[0], Plain, |x| f64::from(x != 0.0))),
    ("positive_support", 1, |m, a| map(m, &a[0], Plain, |x| f64::from(x > 0.0))),
    ("negative_support", 1, |m, a| map(m, &a[0], Plain, |x| f64::from(x < 0.0))),
    ("expt", 2, |m, a| a[1].number().and_then(|power| map(m, &a[0], Plain, |x| x.powf(power)))),
    ("log", 2, |m, a| a[1].number().and_then(|base| map(m, &a[0], Plain, |x| log(x, base)))),
    ("^", 2, power),
    ("scale", 2, |m, a| scale(m, &a[1], &a[0], 1, |x, by| x * by)),
    ("rscale", 2, |m, a| scale(m, &a[0], &a[1], 1, |x, by| x * by)),
    ("scale_down", 2, |m, a| scale(m, &a[0], &a[1], -1, over)),
    ("lscale_down", 2, |m, a| {
        // Only the units are inverted first, so that each entry is rounded once.
        let inverted = map(m, &a[1], Times(-1), |x| x)?;
        scale(m, &inverted, &a[0], 1, |x, by| over(by, x))
    }),
    ("less", 2, |m, a| all(m, &a[0], &a[1], |x, y| x < y)),
    ("less_eq", 2, |m, a| all(m, &a[0], &a[1], |x, y| x <= y)),
    ("greater", 2, |m, a| all(m, &a[0], &a[1], |x, y| x > y)),
    ("greater_eq", 2, |m, a| all(m, &a[0], &a[1], |x, y| x >= y)),
    ("is_zero", 1, |m, a| all(m, &a[0], &a[0], |x, _| x == 0.0)),
];

pub fn over(x: f64, y: f64) -> f64 {
    if y == 0.0 { 0.0 } else { x / y }
}

/// A half goes up.
fn round(x: f64) -> f64 {
    x.floor() + f64::from(x - x.floor() >= 0.5)
}

fn log(x: f64, base: f64) -> f64 {
    if base == 10.0 { x.log10() } else { x.log2() / base.log2() }
}

fn gcd(x: f64, y: f64) -> f64 {
    let (mut x, mut y) = (x.abs().trunc(), y.abs().trunc());
    while y > 0.0 {
        (x, y) = (y, x % y);
    }
    x
}

fn map(
    state: &mut State<'_>,
    value: &Value,
    units: Units,
    each: impl Fn(f64) -> f64,
) -> Outcome<Value> {
    let (shape, view) = state.shapes.view(value)?;
    let shape = match units {
        Kept => shape,
        Plain => shape.plain(),
        Times(power) => state.shapes.raised(shape, power)?,
        Root(degree) => state.shapes.root(shape, degree)?,
    };
    match value {
        Value::Number(number, _) => Ok(Value::Number(each(*number), shape.scalar)),
        _ => fill(&state.shapes, shape, view.values.iter().map(|&x| each(x)).collect()),
    }
}

/// An element-wise result is no larger than its operands, so its numbers may come first.
#[inline(never)]
fn fill(shapes: &Shapes, shape: Shape, values: Vec<f64>) -> Outcome<Value> {
    shapes.make(shape, |_, _| Ok(values))
}

fn zip(
    state: &mut State<'_>,
    left: &Value,
    right: &Value,
    units: Units,
    each: impl Fn(f64, f64) -> f64,
) -> Outcome<Value> {
    let shapes = &mut state.shapes;
    match (left, right, units) {
        (Value::Number(x, unit), Value::Number(y, _), Kept) => {
            return Ok(Value::Number(each(*x, *y), *unit));
        }
        (Value::Number(x, own), Value::Number(y, other), Times(power)) => {
            return Ok(Value::Number(each(*x, *y), shapes.units.times(*own, *other, power)?));
        }
        _ => {}
    }
    let (shape, left, right) = operands(shapes, left, right, units)?;
    fill(shapes, shape, left.iter().zip(right).map(|(&x, &y)| each(x, y)).collect())
}

/// The shape of a result, and the numbers of its two operands.
fn operands<'v>(
    shapes: &mut Shapes,
    left: &'v Value,
    right: &'v Value,
    units: Units,
) -> Outcome<(Shape, &'v [f64], &'v [f64])> {
    let ((own, left), (other, right)) = (shapes.view(left)?, shapes.view(right)?);
    shapes.check_alike(own, other)?;
    let shape = match units {
        Times(power) => shapes.times(own, other, power)?,
        Kept => own,
        Plain | Root(_) => own.plain(),
    };
    Ok((shape, left.values, right.values))
}

fn all(
    state: &mut State<'_>,
    left: &Value,
    right: &Value,
    holds: impl Fn(f64, f64) -> bool,
) -> Outcome<Value> {
    if let (Value::Number(x, _), Value::Number(y, _)) = (left, right) {
        return Ok(Value::Boole(holds(*x, *y)));
    }
    let (_, left, right) = operands(&mut state.shapes, left, right, Kept)?;
    Ok(Value::Boole(left.iter().zip(right).all(|(&x, &y)| holds(x, y))))
}

fn scale(
    state: &mut State<'_>,
    matrix: &Value,
    by: &Value,
    power: i64,
    each: impl Fn(f64, f64) -> f64,
) -> Outcome<Value> {
    let Value::Number(factor, unit) = *by else { return by.is_no("a number") };
    let (mut shape, view) = state.shapes.view(matrix)?;
    shape.scalar = state.shapes.units.times(shape.scalar, unit, power)?;
    fill(&state.shapes, shape, view.values.iter().map(|&x| each(x, factor)).collect())
}

fn square_root(state: &mut State<'_>, arguments: &[Value]) -> Outcome<Value> {
    match state.shapes.view(&arguments[0])?.1.values.iter().find(|&&x| x < 0.0) {
        Some(&negative) => fail(format!("{} has no square root", rounded(negative))),
        None => map(state, &arguments[0], Root(2), f64::sqrt),
    }
}

fn power(state: &mut State<'_>, arguments: &[Value]) -> Outcome<Value> {
    let power = arguments[1].number()?;
    let each = |x: f64| match power {
        2.0 => x * x,
        ..0.0 if x == 0.0 => 0.0,
        _ => x.powf(power),
    };
    map(state, &arguments[0], Times(power as i64), each)
}
