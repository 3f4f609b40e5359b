//! The singular value decomposition.
//!
//! Where a singular value is tiny, nalgebra's left vectors can be wrong in the third digit, and its
//! right ones in the sixth. So only the right ones are taken, and polished, and the rest follows.

use nalgebra::{DMatrix, DVector, Dyn, SVD};

use crate::{NO_CONVERGENCE, NOT_FINITE, Refusal, STEPS_PER_ROW, View};

const MOST_SWEEPS: usize = 40;

/// One term `value * left * rightᵀ` of a matrix.
pub struct SingularTriple {
    pub value: f64,
    pub left: Vec<f64>,
    pub right: Vec<f64>,
}

/// The largest value comes first.
pub fn singular_triples(matrix: View<'_>) -> Result<Vec<SingularTriple>, Refusal> {
    if matrix.values.is_empty() {
        return Ok(Vec::new());
    }
    let (left, values, right) = factors(matrix)?;
    let column = |of: &DMatrix<f64>, at| of.column(at).iter().copied().collect();
    let triple =
        |(at, &value)| SingularTriple { value, left: column(&left, at), right: column(&right, at) };
    Ok(values.iter().enumerate().map(triple).collect())
}

/// Of all the solutions that come closest, the shortest.
pub fn least_squares(matrix: View<'_>, sides: View<'_>) -> Result<DMatrix<f64>, Refusal> {
    let (left, values, right) = factors(matrix)?;
    let noise = values.max() * f64::EPSILON * (8 * matrix.rows.max(matrix.columns)) as f64;
    let mut weights = left.transpose() * sides.to_matrix();
    for (mut row, &value) in weights.row_iter_mut().zip(&values) {
        row *= if value > noise { value.recip() } else { 0.0 };
    }
    Ok(right * weights)
}

/// The left vectors, the values and the right vectors.
type Factors = (DMatrix<f64>, DVector<f64>, DMatrix<f64>);

fn factors(matrix: View<'_>) -> Result<Factors, Refusal> {
    if !matrix.is_finite() {
        return Err(NOT_FINITE);
    }
    let found = match matrix.rows < matrix.columns {
        true => of_tall(matrix.to_matrix().transpose())
            .map(|(left, values, right)| (right, values, left)),
        false => of_tall(matrix.to_matrix()),
    };
    found.ok_or(NO_CONVERGENCE)
}

fn of_tall(mut matrix: DMatrix<f64>) -> Option<Factors> {
    let (scale, size) = (matrix.amax().max(f64::MIN_POSITIVE), matrix.ncols());
    matrix /= scale;
    let guess = SVD::<f64, Dyn, Dyn>::try_new_unordered(
        matrix.clone(),
        false,
        true,
        5.0 * f64::EPSILON,
        STEPS_PER_ROW * size,
    );
    let guess = guess.and_then(|it| it.v_t).filter(|it| it.iter().all(|entry| entry.is_finite()));
    let mut right = guess.map_or_else(|| DMatrix::identity(size, size), |it| it.transpose());
    let mut images = matrix * &right;
    (0..MOST_SWEEPS).find(|_| !sweep(&mut images, &mut right))?;
    let lengths: Vec<_> = images.column_iter().map(|column| column.norm()).collect();
    let mut order = Vec::from_iter(0..size);
    order.sort_by(|&a, &b| lengths[b].total_cmp(&lengths[a]));
    // The images are at right angles, so their triangular factor is diagonal.
    let (mut left, triangle) = images.select_columns(&order).qr().unpack();
    let values = triangle.diagonal();
    left.column_iter_mut().zip(&values).for_each(|(mut column, value)| column *= value.signum());
    Some((left, values.abs() * scale, right.select_columns(&order)))
}

/// Turns each pair of images that is not at a right angle, as Jacobi's method does, and says whether
/// there was one.
fn sweep(images: &mut DMatrix<f64>, right: &mut DMatrix<f64>) -> bool {
    let noise = images.norm() * f64::EPSILON * (images.nrows() as f64).sqrt();
    let mut has_turned = false;
    for (i, j) in (0..images.ncols()).flat_map(|i| (0..i).map(move |j| (i, j))) {
        let [own, other, mixed] =
            [(i, i), (j, j), (i, j)].map(|(a, b)| images.column(a).dot(&images.column(b)));
        if mixed.abs() <= noise * own.max(other).sqrt() {
            continue;
        }
        let (sine, cosine) = ((2.0 * mixed / (own - other)).atan() / 2.0).sin_cos();
        for matrix in [&mut *images, &mut *right] {
            for row in 0..matrix.nrows() {
                let (x, y) = (matrix[(row, i)], matrix[(row, j)]);
                (matrix[(row, i)], matrix[(row, j)]) =
                    (cosine * x + sine * y, cosine * y - sine * x);
            }
        }
        has_turned = true;
    }
    has_turned
}
