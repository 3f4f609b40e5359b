//! Gives units to the factors of a matrix.

use unitlint_linear::{self as linear, Eigenpair, Refusal, View};

use super::Definition;
use crate::fault::{Outcome, fail};
use crate::shape::{Axis, Shape, Shapes};
use crate::value::Value;

pub const ALL: &[Definition] = &[
    ("plu_decomposition", 1, |m, a| plu(&m.shapes, &a[0])),
    ("qr_decomposition", 1, |m, a| qr(&m.shapes, &a[0])),
    ("cholesky_decomposition", 1, |m, a| cholesky(&mut m.shapes, &a[0])),
    ("singular_value_list", 1, |m, a| singular_values(&mut m.shapes, &a[0])),
    ("eigenvalue_list", 1, |m, a| eigenvalue_list(&m.shapes, &a[0])),
    ("eigenvalue_decomposition", 1, |m, a| eigenvalue_decomposition(&m.shapes, &a[0])),
];

fn refuse<T>(why: Refusal) -> Outcome<T> {
    fail(format!("cannot decompose: the matrix {why}"))
}

fn square<'v>(shapes: &Shapes, matrix: &'v Value) -> Outcome<(Shape, View<'v>)> {
    let (shape, view) = shapes.view(matrix)?;
    shapes.check_same(shape.rows.index, shape.columns.index).map(|()| (shape, view))
}

fn factor(shapes: &Shapes, shape: Shape, values: Vec<f64>) -> Outcome<Value> {
    shapes.make(shape, |_, _| Ok(values))
}

fn plu(shapes: &Shapes, matrix: &Value) -> Outcome<Value> {
    let (shape, view) = square(shapes, matrix)?;
    let ([p, l, u], left) = (linear::plu(view), Shape::square(shape.rows));
    Value::of_tuple([factor(shapes, left, p)?, factor(shapes, left, l)?, factor(shapes, shape, u)?])
}

fn qr(shapes: &Shapes, matrix: &Value) -> Outcome<Value> {
    let (shape, view) = shapes.view(matrix)?;
    shapes.dimensions(Shape::square(shape.rows))?;
    let [q, r] = linear::qr(view);
    Value::of_tuple([factor(shapes, Shape::square(shape.rows), q)?, factor(shapes, shape, r)?])
}

fn cholesky(shapes: &mut Shapes, matrix: &Value) -> Outcome<Value> {
    let (shape, view) = square(shapes, matrix)?;
    let shape = Shape::new(
        shapes.units.root(shape.scalar, 2)?,
        shape.rows,
        Axis::plain(shape.columns.index),
    );
    factor(shapes, shape, linear::cholesky(view).or_else(refuse)?)
}

fn singular_values(shapes: &mut Shapes, matrix: &Value) -> Outcome<Value> {
    let (shape, view) = shapes.view(matrix)?;
    let [left, right] = [shape.rows, shapes.inverted(shape.columns)?].map(Shape::vector);
    Value::of_list(linear::singular_triples(view).or_else(refuse)?.into_iter().map(|it| {
        let value = Value::Number(it.value, shape.scalar);
        Value::of_tuple([value, factor(shapes, left, it.left)?, factor(shapes, right, it.right)?])
    }))
}

fn eigenpairs(shapes: &Shapes, matrix: &Value) -> Outcome<(Shape, Vec<Eigenpair>)> {
    let (shape, view) = square(shapes, matrix)?;
    Ok((shape, linear::eigenpairs(view).or_else(refuse)?))
}

fn eigenvalue_list(shapes: &Shapes, matrix: &Value) -> Outcome<Value> {
    let (shape, pairs) = eigenpairs(shapes, matrix)?;
    Value::of_list(pairs.into_iter().map(|it| {
        let [real, imaginary] =
            [it.real, it.imaginary].map(|part| Value::Number(part, shape.scalar));
        Value::of_tuple([real, imaginary, factor(shapes, Shape::vector(shape.rows), it.vector)?])
    }))
}

/// `(D, V)` with `A V = V D`. Two conjugate values make a block of `D`.
fn eigenvalue_decomposition(shapes: &Shapes, matrix: &Value) -> Outcome<Value> {
    let (shape, pairs) = eigenpairs(shapes, matrix)?;
    let values = shapes.tabulate(shape, |row, column| match pairs[row].imaginary {
        _ if row == column => pairs[row].real,
        part if part > 0.0 && column == row + 1 || part < 0.0 && row == column + 1 => part,
        _ => 0.0,
    });
    Value::of_tuple([values?, shapes.tabulate(shape, |row, column| pairs[column].vector[row])?])
}
