//! Solves `A X = B`: exactly where `A` has an inverse, and by least squares otherwise.

use nalgebra::DMatrix;

use crate::singular::least_squares;
use crate::{NOT_FINITE, Refusal, View, values};

/// Past this [`sensitivity`], a matrix may differ from a singular one only by rounding.
const MOST_SENSITIVE: f64 = 1e11;

/// Of all the `X` that come closest, the shortest.
pub fn solve(matrix: View<'_>, sides: View<'_>) -> Result<Vec<f64>, Refusal> {
    if matrix.values.is_empty() || sides.values.is_empty() {
        return Ok(vec![0.0; matrix.columns * sides.columns]);
    }
    if !matrix.is_finite() {
        return Err(NOT_FINITE);
    }
    by_elimination(matrix, sides).map_or_else(|| least_squares(matrix, sides).map(values), Ok)
}

fn by_elimination(matrix: View<'_>, sides: View<'_>) -> Option<Vec<f64>> {
    let size = Some(matrix.rows).filter(|&rows| rows == matrix.columns)?;
    let order = parts_first(matrix);
    let mut places = vec![0; size];
    order.iter().enumerate().for_each(|(place, &row)| places[row] = place);
    let factors =
        DMatrix::from_fn(size, size, |row, column| matrix.at(order[row], order[column])).lu();
    let inverse = factors.try_inverse()?;
    let inverse =
        DMatrix::from_fn(size, size, |row, column| inverse[(places[row], places[column])]);
    (sensitivity(matrix, &inverse) <= MOST_SENSITIVE).then_some(())?;
    if is_identity(sides) {
        return Some(values(inverse));
    }
    let mut solution =
        DMatrix::from_fn(size, sides.columns, |row, column| sides.at(order[row], column));
    factors.solve_mut(&mut solution).then_some(())?;
    Some(values(DMatrix::from_fn(size, sides.columns, |row, column| {
        solution[(places[row], column)]
    })))
}

/// An order of rows and columns that makes the matrix upper triangular, if any does. Elimination
/// then has nothing to round, so the zeros of a bill of materials stay exact.
fn parts_first(matrix: View<'_>) -> Vec<usize> {
    let (mut order, mut is_seen) = (Vec::new(), vec![false; matrix.rows]);
    for first in 0..matrix.rows {
        if std::mem::replace(&mut is_seen[first], true) {
            continue;
        }
        let mut path = vec![(first, 0..matrix.rows)];
        while let Some((column, rows)) = path.last_mut() {
            match rows.find(|&row| matrix.at(row, *column) != 0.0 && !is_seen[row]) {
                Some(row) => {
                    is_seen[row] = true;
                    path.push((row, 0..matrix.rows));
                }
                None => order.extend(path.pop().map(|(column, _)| column)),
            }
        }
    }
    order
}

/// By how much a relative change to the entries of one column can change the determinant. Unlike a
/// condition number, it does not depend on the units of the rows and columns.
fn sensitivity(matrix: View<'_>, inverse: &DMatrix<f64>) -> f64 {
    if !inverse.iter().all(|value| value.is_finite()) {
        return f64::INFINITY;
    }
    let of_column = |column| {
        let rows = (0..matrix.rows).filter(|&row| matrix.at(row, column) != 0.0);
        rows.map(|row| (matrix.at(row, column) * inverse[(column, row)]).abs()).sum::<f64>()
    };
    (0..matrix.columns).map(of_column).fold(0.0, f64::max)
}

fn is_identity(matrix: View<'_>) -> bool {
    let is_unit =
        |column| (0..matrix.rows).all(|row| matrix.at(row, column) == f64::from(row == column));
    matrix.rows == matrix.columns && (0..matrix.columns).all(is_unit)
}
