//! Eigenvalues and eigenvectors. For a matrix that is not symmetric nalgebra stops at the Schur
//! form, so the vectors are worked out from that here.

use std::ops::Range;

use nalgebra::{Complex, DMatrix};

use crate::{NO_CONVERGENCE, NOT_FINITE, Refusal, STEPS_PER_ROW, View};

/// Two conjugate values follow each other. The first has the positive imaginary part, and the real
/// part of its vector; the second has the imaginary part of that vector.
pub struct Eigenpair {
    pub real: f64,
    pub imaginary: f64,
    pub vector: Vec<f64>,
}

/// Those of a square matrix, from the largest real part down.
pub fn eigenpairs(matrix: View<'_>) -> Result<Vec<Eigenpair>, Refusal> {
    if !matrix.is_finite() {
        return Err(NOT_FINITE);
    }
    let steps = STEPS_PER_ROW * matrix.rows;
    let mut pairs = Vec::new();
    if matrix.values.is_empty() {
        return Ok(pairs);
    } else if matrix.is_symmetric() {
        let found =
            matrix.to_matrix().try_symmetric_eigen(f64::EPSILON, steps).ok_or(NO_CONVERGENCE)?;
        for (&real, vector) in found.eigenvalues.iter().zip(found.eigenvectors.column_iter()) {
            pairs.push(Eigenpair {
                real,
                imaginary: 0.0,
                vector: vector.iter().copied().collect(),
            });
        }
    } else {
        let form = SchurForm::of(matrix.to_matrix(), steps).ok_or(NO_CONVERGENCE)?;
        (0..form.blocks.len()).for_each(|block| form.add_pairs(block, &mut pairs));
    }
    // The sort is stable, so conjugates stay together.
    pairs.sort_by(|a, b| b.real.total_cmp(&a.real));
    Ok(pairs)
}

/// `A = basis * triangle * basisᵀ`
struct SchurForm {
    basis: DMatrix<f64>,
    triangle: DMatrix<f64>,
    /// The rows of each block on the diagonal: one, or two.
    blocks: Vec<Range<usize>>,
    /// Stands in for a smaller divisor, which a repeated eigenvalue gives.
    tiny: f64,
}

impl SchurForm {
    fn of(matrix: DMatrix<f64>, steps: usize) -> Option<SchurForm> {
        let size = matrix.nrows();
        // The iteration can circle for ever on a permutation, and then does not in another basis.
        let (basis, triangle) = (0..8).find_map(|attempt| {
            let mirror = mirror(size, attempt);
            let tolerance = f64::EPSILON * f64::from(1 << attempt);
            let (basis, triangle) =
                (&mirror * &matrix * &mirror).try_schur(tolerance, steps)?.unpack();
            Some((mirror * basis, triangle))
        })?;
        let (mut blocks, mut start) = (Vec::new(), 0);
        while start < size {
            let is_wide = start + 1 < size && triangle[(start + 1, start)] != 0.0;
            start = blocks.push_mut(start..start + 1 + usize::from(is_wide)).end;
        }
        Some(SchurForm { basis, tiny: f64::EPSILON * triangle.amax(), triangle, blocks })
    }

    fn corners(&self, at: usize) -> [f64; 4] {
        [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(row, column)| self.triangle[(at + row, at + column)])
    }

    fn add_pairs(&self, block: usize, pairs: &mut Vec<Eigenpair>) {
        let at = self.blocks[block].start;
        let mut add = |value: Complex<f64>, own: &[Complex<f64>]| {
            let vector = self.vector(block, value, own);
            let (real, imaginary) = (value.re, value.im);
            pairs.push(Eigenpair {
                real,
                imaginary,
                vector: vector.iter().map(|it| it.re).collect(),
            });
            if imaginary != 0.0 {
                let vector = vector.iter().map(|it| it.im).collect();
                pairs.push(Eigenpair { real, imaginary: -imaginary, vector });
            }
        };
        if self.blocks[block].len() == 1 {
            return add(self.triangle[(at, at)].into(), &[1.0.into()]);
        }
        let [a, b, c, d] = self.corners(at);
        let (middle, square) = ((a + d) / 2.0, (a - d) * (a - d) / 4.0 + b * c);
        let values = match square.abs().sqrt() {
            root if square < 0.0 => vec![Complex::new(middle, root)],
            root => vec![(middle + root).into(), (middle - root).into()],
        };
        for value in values {
            // Either row of the block gives the vector. The larger has lost fewer digits.
            let choices = [[value - d, c.into()], [b.into(), value - a]];
            let sizes = choices.map(|[x, y]| x.l1_norm() + y.l1_norm());
            add(value, &choices[usize::from(sizes[1] > sizes[0])]);
        }
    }

    /// The vector of length 1 for `value`, given its entries in the value's own block.
    fn vector(&self, block: usize, value: Complex<f64>, own: &[Complex<f64>]) -> Vec<Complex<f64>> {
        let mut entries = vec![Complex::from(0.0); self.blocks[block].end];
        entries[self.blocks[block].clone()].copy_from_slice(own);
        let divisor =
            |it: Complex<f64>| if it.l1_norm() < self.tiny { self.tiny.into() } else { it };
        for rows in self.blocks[..block].iter().rev() {
            let rest = |row| -> Complex<f64> {
                (rows.end..entries.len()).map(|at| -entries[at] * self.triangle[(row, at)]).sum()
            };
            let (at, first) = (rows.start, rest(rows.start));
            if rows.len() == 1 {
                entries[at] = first / divisor(self.triangle[(at, at)] - value);
            } else {
                let [a, b, c, d] = self.corners(at);
                let mut equations =
                    [[a - value, b.into(), first], [c.into(), d - value, rest(at + 1)]];
                equations.sort_by(|x, y| y[0].l1_norm().total_cmp(&x[0].l1_norm()));
                let [pivot, other] = equations;
                let ratio = other[0] / pivot[0];
                entries[at + 1] =
                    (other[2] - ratio * pivot[2]) / divisor(other[1] - ratio * pivot[1]);
                entries[at] = (pivot[2] - pivot[1] * entries[at + 1]) / pivot[0];
            }
            normalize(&mut entries);
        }
        normalize(&mut entries);
        let in_basis =
            |row| entries.iter().enumerate().map(|(at, it)| it * self.basis[(row, at)]).sum();
        (0..self.basis.nrows()).map(in_basis).collect()
    }
}

fn normalize(entries: &mut [Complex<f64>]) {
    let length = entries.iter().map(Complex::norm_sqr).sum::<f64>().sqrt();
    entries.iter_mut().for_each(|entry| *entry /= length);
}

/// A reflection in an arbitrary direction, but the identity at the first attempt.
fn mirror(size: usize, attempt: u8) -> DMatrix<f64> {
    let direction = |at: usize| ((at + 1) as f64 * f64::from(attempt)).sin();
    let square = (0..size).map(|at| direction(at).powi(2)).sum::<f64>().max(f64::MIN_POSITIVE);
    let entry =
        |row, column| f64::from(row == column) - 2.0 * direction(row) * direction(column) / square;
    DMatrix::from_fn(size, size, entry)
}
