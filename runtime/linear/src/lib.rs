//! Linear algebra on plain numbers, stored column by column.
//!
//! Nothing here is generic, so nalgebra is compiled once, for `f64`. Sizes must fit the operation.

mod eigen;
mod singular;
mod solve;

pub use eigen::{Eigenpair, eigenpairs};
use nalgebra::{DMatrix, DMatrixView};
pub use singular::{SingularTriple, singular_triples};
pub use solve::solve;

/// A bound on the steps of an iteration, for each row of its matrix.
const STEPS_PER_ROW: usize = 200;

#[derive(Clone, Copy)]
pub struct View<'a> {
    pub rows: usize,
    pub columns: usize,
    pub values: &'a [f64],
}

impl View<'_> {
    pub fn at(&self, row: usize, column: usize) -> f64 {
        self.values[column * self.rows + row]
    }

    fn to_matrix(self) -> DMatrix<f64> {
        DMatrix::from_column_slice(self.rows, self.columns, self.values)
    }

    fn is_finite(&self) -> bool {
        self.values.iter().all(|value| value.is_finite())
    }

    fn is_symmetric(&self) -> bool {
        let is_mirrored = |row, column| {
            let (own, other): (f64, f64) = (self.at(row, column), self.at(column, row));
            (own - other).abs() <= 16.0 * f64::EPSILON * own.abs().max(other.abs())
        };
        (0..self.rows).all(|row| (0..row).all(|column| is_mirrored(row, column)))
    }
}

/// Why an operation has no result. Each completes the words "the matrix".
pub type Refusal = &'static str;

const NOT_FINITE: Refusal = "has an entry that is not finite";
const NO_CONVERGENCE: Refusal = "makes the iteration fail to converge";

fn values(matrix: DMatrix<f64>) -> Vec<f64> {
    matrix.data.into()
}

pub fn multiply(left: View<'_>, right: View<'_>) -> Vec<f64> {
    if left.values.is_empty() || right.values.is_empty() {
        return vec![0.0; left.rows * right.columns];
    }
    let [left, right] =
        [left, right].map(|it| DMatrixView::from_slice(it.values, it.rows, it.columns));
    values(left * right)
}

/// `[P, L, U]` of a square matrix, with `P A = L U`. A singular matrix has them too.
pub fn plu(matrix: View<'_>) -> [Vec<f64>; 3] {
    let (swaps, lower, upper) = matrix.to_matrix().lu().unpack();
    let mut permutation = DMatrix::identity(matrix.rows, matrix.rows);
    swaps.permute_rows(&mut permutation);
    [permutation, lower, upper].map(values)
}

/// `[Q, R]`, where `Q` is square and `R` has the size of the matrix.
pub fn qr(matrix: View<'_>) -> [Vec<f64>; 2] {
    let mut transposed = DMatrix::identity(matrix.rows, matrix.rows);
    if matrix.values.is_empty() {
        return [values(transposed), Vec::new()];
    }
    let factors = matrix.to_matrix().qr();
    factors.q_tr_mul(&mut transposed);
    [transposed.transpose(), factors.unpack_r().resize_vertically(matrix.rows, 0.0)].map(values)
}

/// The lower triangular `L` with `L Lᵀ = A`.
pub fn cholesky(matrix: View<'_>) -> Result<Vec<f64>, Refusal> {
    if !matrix.is_symmetric() {
        return Err("is not symmetric");
    }
    Ok(values(matrix.to_matrix().cholesky().ok_or("is not positive definite")?.unpack()))
}
