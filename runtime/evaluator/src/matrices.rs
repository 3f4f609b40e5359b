//! Makes values of a shape, and reads them.

use std::rc::Rc;

use unitlint_linear::View;

use crate::fault::Outcome;
use crate::memory::Reservation;
use crate::shape::{Shape, Shapes};
use crate::value::{Matrix, Value};

impl Shapes {
    /// A number or a matrix.
    pub fn view<'v>(&self, value: &'v Value) -> Outcome<(Shape, View<'v>)> {
        let (shape, values) = match value {
            Value::Number(number, scalar) => {
                (Shape { scalar: *scalar, ..Shape::default() }, std::slice::from_ref(number))
            }
            Value::Matrix(matrix) => (matrix.shape, &matrix.values[..]),
            other => return other.is_no("a number or a matrix"),
        };
        let (rows, columns) = (self.size(shape.rows.index), self.size(shape.columns.index));
        Ok((shape, View { rows, columns, values }))
    }

    /// Makes a value. `values` is called only if the shape is within the limits.
    pub fn make(
        &self,
        shape: Shape,
        values: impl FnOnce(usize, usize) -> Outcome<Vec<f64>>,
    ) -> Outcome<Value> {
        let (rows, columns) = self.dimensions(shape)?;
        let _reservation = Reservation::new(rows * columns * size_of::<f64>())?;
        let values = values(rows, columns)?;
        Ok(match shape.plain() == Shape::default() {
            true => Value::Number(values[0], shape.scalar),
            false => Value::Matrix(Rc::new(Matrix { shape, values, _reservation })),
        })
    }

    /// Makes a value from the number at each row and column.
    pub fn tabulate(
        &self,
        shape: Shape,
        mut entry: impl FnMut(usize, usize) -> f64,
    ) -> Outcome<Value> {
        self.make(shape, |rows, columns| {
            let mut values = Vec::with_capacity(rows * columns);
            for column in 0..columns {
                values.extend((0..rows).map(|row| entry(row, column)));
            }
            Ok(values)
        })
    }

    /// Makes a value from the row, column and number of each entry that is not zero.
    pub fn sparse(&self, shape: Shape, entries: &[(usize, usize, f64)]) -> Outcome<Value> {
        self.make(shape, |rows, columns| {
            let mut values = vec![0.0; rows * columns];
            entries.iter().for_each(|&(row, column, value)| values[column * rows + row] = value);
            Ok(values)
        })
    }
}
