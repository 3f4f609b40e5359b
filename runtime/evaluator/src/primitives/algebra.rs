//! Matrix products, transposes and solutions.

use unitlint_linear as linear;

use super::Definition;
use super::elements::over;
use crate::fault::{Outcome, fail};
use crate::precision::rounded;
use crate::shape::{Axis, Shape, Shapes};
use crate::units::UnitId;
use crate::value::Value;

pub const ALL: &[Definition] = &[
    ("mmult", 2, |m, a| multiply(&mut m.shapes, &a[0], &a[1])),
    ("transpose", 1, |m, a| transpose(&mut m.shapes, &a[0])),
    ("dim_inv", 1, |m, a| dimensional_inverse(&mut m.shapes, &a[0])),
    ("dim_div", 2, |m, a| {
        let inverse = dimensional_inverse(&mut m.shapes, &a[1])?;
        multiply(&mut m.shapes, &a[0], &inverse)
    }),
    ("left_identity", 1, |m, a| identity(&m.shapes, m.shapes.view(&a[0])?.0.rows)),
    ("right_identity", 1, |m, a| identity(&m.shapes, m.shapes.view(&a[0])?.0.columns)),
    ("solve", 2, |m, a| solve(&mut m.shapes, &a[0], &a[1])),
    ("mexpt", 2, |m, a| power(&mut m.shapes, &a[0], a[1].number()?)),
];

fn multiply(shapes: &mut Shapes, left: &Value, right: &Value) -> Outcome<Value> {
    let ((own, left), (other, right)) = (shapes.view(left)?, shapes.view(right)?);
    shapes.check_same(own.columns.index, other.rows.index)?;
    let scalar = shapes.units.times(own.scalar, other.scalar, 1)?;
    shapes
        .make(Shape::new(scalar, own.rows, other.columns), |_, _| Ok(linear::multiply(left, right)))
}

fn transpose(shapes: &mut Shapes, matrix: &Value) -> Outcome<Value> {
    let (shape, view) = shapes.view(matrix)?;
    let shape =
        Shape::new(shape.scalar, shapes.inverted(shape.columns)?, shapes.inverted(shape.rows)?);
    shapes.tabulate(shape, |row, column| view.at(column, row))
}

fn dimensional_inverse(shapes: &mut Shapes, matrix: &Value) -> Outcome<Value> {
    let (shape, view) = shapes.view(matrix)?;
    let scalar = shapes.units.times(UnitId::ONE, shape.scalar, -1)?;
    let shape = Shape::new(scalar, shape.columns, shape.rows);
    shapes.tabulate(shape, |row, column| over(1.0, view.at(column, row)))
}

fn identity(shapes: &Shapes, axis: Axis) -> Outcome<Value> {
    shapes.tabulate(Shape::square(axis), |row, column| f64::from(row == column))
}

fn solve(shapes: &mut Shapes, matrix: &Value, sides: &Value) -> Outcome<Value> {
    let ((own, matrix), (other, sides)) = (shapes.view(matrix)?, shapes.view(sides)?);
    shapes.check_same(own.rows.index, other.rows.index)?;
    let scalar = shapes.units.times(other.scalar, own.scalar, -1)?;
    shapes.make(Shape::new(scalar, own.columns, other.columns), |_, _| {
        linear::solve(matrix, sides).or_else(|why| fail(format!("cannot solve: the matrix {why}")))
    })
}

/// By repeated squaring. A negative power is that of the inverse.
fn power(shapes: &mut Shapes, matrix: &Value, power: f64) -> Outcome<Value> {
    if power.fract() != 0.0 || power.abs() > f64::from(i32::MAX) {
        return fail(format!(
            "a matrix has no power {}: it must be a whole number below 2^31",
            rounded(power)
        ));
    }
    let rows = shapes.view(matrix)?.0.rows;
    let mut square =
        if power < 0.0 { solve(shapes, matrix, &identity(shapes, rows)?)? } else { matrix.clone() };
    let (mut result, mut left) = (None, power.abs() as u32);
    while left > 0 {
        if left % 2 == 1 {
            result = Some(
                result.map_or_else(|| Ok(square.clone()), |it| multiply(shapes, &it, &square))?,
            );
        }
        left /= 2;
        if left > 0 {
            square = multiply(shapes, &square, &square)?;
        }
    }
    result.map_or_else(|| identity(shapes, rows), Ok)
}
