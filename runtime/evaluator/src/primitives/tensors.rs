//! Compound indices, and conversions between unit vectors.

use smol_str::SmolStr;

use super::Definition;
use super::elements::over;
use crate::fault::{Outcome, exceed, fail};
use crate::program::{Summary, selected_set};
use crate::shape::{Axis, Shape, Shapes};
use crate::units::UnitId;
use crate::value::Value;

pub const ALL: &[Definition] = &[
    ("%", 2, |m, a| {
        let ((left, own), (right, other)) = (a[0].key()?, a[1].key()?);
        Ok(Value::Key(m.shapes.joined(left, right)?, own * m.shapes.size(right) + other))
    }),
    ("⊗", 2, |m, a| kronecker(&mut m.shapes, &a[0], &a[1])),
    ("conv", 2, |m, a| {
        let (from, to) = (m.shapes.view(&a[0])?.0, m.shapes.view(&a[1])?.0);
        let scalar = m.shapes.units.times(to.scalar, from.scalar, -1)?;
        conversion(&mut m.shapes, Shape::new(scalar, to.rows, from.rows))
    }),
];

fn kronecker(shapes: &mut Shapes, left: &Value, right: &Value) -> Outcome<Value> {
    let ((own, left), (other, right)) = (shapes.view(left)?, shapes.view(right)?);
    let scalar = shapes.units.times(own.scalar, other.scalar, 1)?;
    let shape = Shape::new(
        scalar,
        join(shapes, own.rows, other.rows)?,
        join(shapes, own.columns, other.columns)?,
    );
    shapes.tabulate(shape, |row, column| {
        left.at(row / right.rows, column / right.columns)
            * right.at(row % right.rows, column % right.columns)
    })
}

fn join(shapes: &mut Shapes, left: Axis, right: Axis) -> Outcome<Axis> {
    let offset = shapes.sets(left.index).len();
    let shifted = shapes.units.moved(right.units, |position| Some(position + offset))?;
    let units = shapes.units.times(left.units, shifted, 1)?;
    Ok(Axis { index: shapes.joined(left.index, right.index)?, units })
}

/// Merges the rows that differ only in the index sets that `selectors` name or number.
pub fn project(
    shapes: &mut Shapes,
    summary: Summary,
    matrix: &Value,
    selectors: &[SmolStr],
) -> Outcome<Value> {
    let (shape, view) = shapes.view(matrix)?;
    let sets = shapes.sets(shape.rows.index).to_vec();
    let (names, mut dropped) =
        (Vec::from_iter(sets.iter().map(|set| set.name.clone())), Vec::new());
    for selector in selectors {
        let Some(position) = selected_set(&names, selector, &dropped) else {
            return fail(format!("this has no index set `{selector}`"));
        };
        dropped.push(position);
    }
    let kept: Vec<_> = (0..sets.len()).filter(|position| !dropped.contains(position)).collect();
    let index = shapes.index(kept.iter().map(|&position| sets[position].clone()).collect())?;
    let units = shapes.units.moved(shape.rows.units, |old| kept.binary_search(&old).ok())?;
    let merged = Shape { rows: Axis { index, units }, ..shape };
    shapes.make(if summary == Summary::Count { merged.plain() } else { merged }, |rows, columns| {
        let mut values = vec![0.0; rows * columns];
        for row in 0..view.rows {
            let parts = shapes.split(shape.rows.index, row);
            let target = kept.iter().fold(0, |at, &set| at * sets[set].keys.len() + parts[set]);
            for column in 0..columns {
                let value = view.at(row, column);
                values[column * rows + target] +=
                    if summary == Summary::Count { f64::from(value != 0.0) } else { value };
            }
        }
        if summary == Summary::Average {
            values.iter_mut().for_each(|sum| *sum = over(*sum, (view.rows / rows) as f64));
        }
        Ok(values)
    })
}

/// The diagonal matrix of this shape whose entries, with their units, all equal 1.
pub fn conversion(shapes: &mut Shapes, shape: Shape) -> Outcome<Value> {
    shapes.check_same(shape.rows.index, shape.columns.index)?;
    let mut entries = Vec::new();
    for at in 0..shapes.dimensions(shape)?.0 {
        let unit = shapes.unit_at(shape, at, at)?;
        let inverse = shapes.units.times(UnitId::ONE, unit, -1)?;
        let size = shapes.units.size(inverse)?;
        if !size.is_dimensionless() {
            let (keys, unit) = (shapes.key_names(shape.rows.index, at), shapes.units.spell(unit));
            let place =
                if keys.is_empty() { String::new() } else { format!(" at `{}`", keys.join(", ")) };
            return fail(format!("there is no conversion{place}: {unit} is no plain number"));
        }
        if !size.scale().is_normal() {
            return exceed("the factor of this conversion is too large or too small for a number");
        }
        entries.push((at, at, size.scale()));
    }
    shapes.sparse(shape, &entries)
}
