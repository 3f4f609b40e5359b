//! The obvious solver: inline every call, and reduce one dense matrix of exact fractions.

use std::collections::{BTreeMap, HashMap};

use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use unitlint_units::{Exponent, Generator, Unit};

use crate::model::{Function, GLOBALS, Operand, SLOTS, Statement, UNITS};

/// Columns 0 to 2 hold the constants, and the globals follow.
const CONSTANTS: usize = 3;

#[derive(Default)]
struct Matrix {
    rows: Vec<Vec<(usize, i64)>>,
    locals: usize,
}

/// The unit of each global that the program fixes; `None` if the program is inconsistent.
pub fn solve(program: &BTreeMap<usize, Function>) -> Option<BTreeMap<usize, Unit>> {
    let mut matrix = Matrix::default();
    for number in program.keys() {
        matrix.inline(program, *number);
    }
    let mut globals = BTreeMap::new();
    for row in matrix.reduce() {
        let variables: Vec<usize> =
            (CONSTANTS..row.len()).filter(|&it| !row[it].is_zero()).collect();
        match variables[..] {
            [] if row.iter().any(|it| !it.is_zero()) => return None,
            [global] if global < CONSTANTS + GLOBALS => {
                globals.insert(global - CONSTANTS, unit(&row));
            }
            _ => {}
        }
    }
    Some(globals)
}

fn unit(row: &[BigRational]) -> Unit {
    let power = |at: usize| {
        -Exponent::new(row[at].numer().to_i64().unwrap(), row[at].denom().to_i64().unwrap())
    };
    let bases = [(Generator::Base("m".into()), power(0)), (Generator::Base("s".into()), power(1))];
    Unit::from_factors(
        bases.into_iter().chain([2, 5].map(|prime| (Generator::Prime(prime), power(2)))),
    )
    .unwrap()
}

impl Matrix {
    /// Adds a fresh copy of a function, and returns the columns of its slots.
    fn inline(&mut self, program: &BTreeMap<usize, Function>, number: usize) -> [usize; SLOTS] {
        let mut own = HashMap::new();
        for statement in program.get(&number).into_iter().flat_map(|it| &it.statements) {
            match statement {
                Statement::Equate(product, other) => {
                    let factors = product.iter().copied().chain([(*other, -1)]);
                    let row = factors
                        .flat_map(|(it, power)| self.entries(it, power.into(), &mut own))
                        .collect();
                    self.rows.push(row);
                }
                Statement::Call(callee, arguments) => {
                    for (slot, argument) in self.inline(program, *callee).into_iter().zip(arguments)
                    {
                        let mut row = self.entries(*argument, 1, &mut own);
                        row.push((slot, -1));
                        self.rows.push(row);
                    }
                }
            }
        }
        std::array::from_fn(|slot| self.entries(Operand::Slot(slot), 1, &mut own)[0].0)
    }

    fn entries(
        &mut self,
        operand: Operand,
        power: i64,
        own: &mut HashMap<Operand, usize>,
    ) -> Vec<(usize, i64)> {
        match operand {
            Operand::Known(unit) => UNITS[unit].1.iter().map(|it| it * power).enumerate().collect(),
            Operand::Global(global) => vec![(CONSTANTS + global, power)],
            Operand::Local(_) | Operand::Slot(_) => {
                let column = own.entry(operand).or_insert_with(|| {
                    self.locals += 1;
                    CONSTANTS + GLOBALS + self.locals - 1
                });
                vec![(*column, power)]
            }
        }
    }

    /// Gauss-Jordan, from the last column back to the first global.
    fn reduce(&self) -> Vec<Vec<BigRational>> {
        let width = CONSTANTS + GLOBALS + self.locals;
        let mut rows = vec![vec![BigRational::zero(); width]; self.rows.len()];
        for (dense, sparse) in rows.iter_mut().zip(&self.rows) {
            for &(column, power) in sparse {
                dense[column] += BigRational::from_integer(power.into());
            }
        }
        let mut done = 0;
        for column in (CONSTANTS..width).rev() {
            let Some(found) = (done..rows.len()).find(|&it| !rows[it][column].is_zero()) else {
                continue;
            };
            rows.swap(done, found);
            let pivot: Vec<BigRational> =
                rows[done].iter().map(|it| it / &rows[done][column]).collect();
            for row in rows.iter_mut().filter(|row| !row[column].is_zero()) {
                let multiple = row[column].clone();
                row.iter_mut()
                    .zip(&pivot)
                    .filter(|it| !it.1.is_zero())
                    .for_each(|(own, other)| *own -= other * &multiple);
            }
            rows[done] = pivot;
            done += 1;
        }
        rows
    }
}
