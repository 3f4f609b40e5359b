//! Each result is put back into the equation that defines it.

use fastrand::Rng;
use unitlint_linear::{View, cholesky, eigenpairs, multiply, plu, qr, singular_triples, solve};

#[derive(Clone, Debug)]
struct Matrix(usize, usize, Vec<f64>);

impl Matrix {
    fn view(&self) -> View<'_> {
        View { rows: self.0, columns: self.1, values: &self.2 }
    }

    fn times(&self, other: &Matrix) -> Matrix {
        Matrix(self.0, other.1, multiply(self.view(), other.view()))
    }

    fn of(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Matrix {
        Matrix(rows, columns, (0..rows * columns).map(|at| entry(at % rows, at / rows)).collect())
    }

    fn transposed(&self) -> Matrix {
        Matrix::of(self.1, self.0, |row, column| self.view().at(column, row))
    }

    fn inverse(&self) -> Matrix {
        Matrix(self.1, self.0, solve(self.view(), identity(self.0).view()).unwrap())
    }

    #[track_caller]
    fn assert_near(&self, other: &Matrix, input: &Matrix) {
        let scale = self.2.iter().fold(1.0, |most: f64, it| most.max(it.abs()));
        let is_near = self.2.iter().zip(&other.2).all(|(a, b)| (a - b).abs() < 1e-9 * scale);
        assert!(is_near && self.2.len() == other.2.len(), "{input:?}\n{self:?}\n{other:?}");
    }
}

fn identity(size: usize) -> Matrix {
    Matrix::of(size, size, |row, column| f64::from(row == column))
}

/// Matrices of every rank, dense and sparse, with and without whole entries.
fn samples(is_square: bool) -> impl Iterator<Item = Matrix> {
    (0..1500).map(move |seed| {
        let mut random = Rng::with_seed(seed);
        let (rows, rank) = (random.usize(0..7), random.usize(0..8));
        let columns = if is_square { rows } else { random.usize(0..7) };
        let mut entry = |_, _| match seed % 3 {
            0 => random.f64() * 4.0 - 2.0,
            1 => f64::from(random.i8(-2..3)),
            _ => f64::from(random.u8(0..4) == 0),
        };
        Matrix::of(rows, rank, &mut entry).times(&Matrix::of(rank, columns, entry))
    })
}

#[test]
fn solving_for_the_identity_gives_the_pseudoinverse() {
    for a in samples(true).chain(samples(false)) {
        let inverse = a.inverse();
        a.assert_near(&a.times(&inverse).times(&a), &a);
        inverse.assert_near(&inverse.times(&a).times(&inverse), &a);
        for projection in [a.times(&inverse), inverse.times(&a)] {
            projection.assert_near(&projection.transposed(), &a);
        }
        let side = Matrix::of(a.0, 1, |row, _| row as f64 - 1.5);
        inverse
            .times(&side)
            .assert_near(&Matrix(a.1, 1, solve(a.view(), side.view()).unwrap()), &a);
    }
}

#[test]
fn a_deep_bill_of_materials_is_not_taken_for_singular_and_keeps_its_zeros() {
    // Each part takes 1,000 of the next, so the condition number is 1e36.
    let a = Matrix::of(12, 12, |row, column| {
        f64::from(row == column) - 1e3 * f64::from(row == column + 1)
    });
    let inverse = a.inverse();
    assert!((inverse.view().at(11, 0) / 1e33 - 1.0).abs() < 1e-14);
    assert!((0..12).all(|row| (row + 1..12).all(|column| inverse.view().at(row, column) == 0.0)));
}

#[test]
fn factors_multiply_back() {
    for a in samples(false) {
        let [q, r] = qr(a.view());
        let (q, r) = (Matrix(a.0, a.0, q), Matrix(a.0, a.1, r));
        a.assert_near(&q.times(&r), &a);
        identity(a.0).assert_near(&q.times(&q.transposed()), &a);
        let triples = singular_triples(a.view()).unwrap();
        let sum = |row: usize, column: usize| {
            triples.iter().map(|it| it.value * it.left[row] * it.right[column]).sum()
        };
        a.assert_near(&Matrix::of(a.0, a.1, sum), &a);
    }
    for a in samples(true) {
        let [p, l, u] = plu(a.view()).map(|values| Matrix(a.0, a.0, values));
        p.times(&a).assert_near(&l.times(&u), &a);
        let square = a.times(&a.transposed());
        let definite = Matrix::of(a.0, a.0, |row, column| {
            square.view().at(row, column) + f64::from(row == column)
        });
        let root = Matrix(a.0, a.0, cholesky(definite.view()).unwrap());
        definite.assert_near(&root.times(&root.transposed()), &a);
    }
}

#[test]
fn eigenvectors_are_scaled_by_their_values() {
    let cycles = (1..9)
        .map(|size| Matrix::of(size, size, |row, column| f64::from(row == (column + 1) % size)));
    let symmetric = samples(true).map(|a| a.times(&a.transposed()));
    for a in samples(true).chain(cycles).chain(symmetric) {
        let pairs = eigenpairs(a.view()).unwrap_or_else(|why| panic!("{a:?} {why}"));
        let vectors = Matrix::of(a.0, a.0, |row, column| pairs[column].vector[row]);
        let scaled = Matrix::of(a.0, a.0, |row, column| {
            let own = &pairs[column];
            let partner = (column as i64 + i64::from(own.imaginary > 0.0)
                - i64::from(own.imaginary < 0.0)) as usize;
            own.real * own.vector[row] - own.imaginary * pairs[partner].vector[row]
        });
        a.times(&vectors).assert_near(&scaled, &a);
        let length: f64 = vectors.2.iter().map(|it| it * it).sum();
        assert!(length >= a.0 as f64 / 2.0 - 1e-9, "{a:?}");
    }
}

#[test]
fn what_has_no_answer_is_refused() {
    let infinite = Matrix(1, 1, vec![f64::INFINITY]);
    assert!(solve(infinite.view(), infinite.view()).is_err());
    assert!(singular_triples(infinite.view()).is_err() && eigenpairs(infinite.view()).is_err());
    assert_eq!(cholesky(Matrix(2, 2, vec![1.0, 2.0, 0.0, 1.0]).view()), Err("is not symmetric"));
    assert_eq!(cholesky(Matrix(1, 1, vec![-1.0]).view()), Err("is not positive definite"));
}
