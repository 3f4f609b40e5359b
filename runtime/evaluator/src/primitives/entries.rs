//! Takes matrices apart, and builds them from entries.

use unitlint_linear::View;

use super::Definition;
use crate::fault::{Outcome, fail};
use crate::shape::{Axis, Shape, Shapes};
use crate::state::State;
use crate::value::{Bundle, List, Value};

pub const ALL: &[Definition] = &[
    ("scalar_unit", 1, |m, a| Ok(Value::Number(1.0, shape(m, a)?.scalar))),
    ("row_unit", 1, |m, a| m.shapes.tabulate(Shape::vector(shape(m, a)?.rows), |_, _| 1.0)),
    ("column_unit", 1, |m, a| m.shapes.tabulate(Shape::vector(shape(m, a)?.columns), |_, _| 1.0)),
    ("row_domain", 1, |m, a| domain(&m.shapes, shape(m, a)?.rows)),
    ("column_domain", 1, |m, a| domain(&m.shapes, shape(m, a)?.columns)),
    ("get", 3, |m, a| Ok(Value::Number(entry(&m.shapes, a)?, shape(m, a)?.scalar))),
    ("get_num", 3, |m, a| entry(&m.shapes, a).map(Value::plain)),
    ("row", 2, |m, a| {
        let (shape, view) = m.shapes.view(&a[0])?;
        let row = position(&m.shapes, &a[1], shape.rows)?;
        m.shapes
            .tabulate(Shape { rows: Axis::default(), ..shape }, |_, column| view.at(row, column))
    }),
    ("column", 2, |m, a| {
        let (shape, view) = m.shapes.view(&a[0])?;
        let column = position(&m.shapes, &a[1], shape.columns)?;
        m.shapes
            .tabulate(Shape { columns: Axis::default(), ..shape }, |row, _| view.at(row, column))
    }),
    ("total", 1, |m, a| {
        let (shape, view) = m.shapes.view(&a[0])?;
        Ok(Value::Number(view.values.iter().sum(), shape.scalar))
    }),
    ("make_matrix", 1, |m, a| make_matrix(&m.shapes, a[0].list()?)),
    ("index_less", 2, |_, a| Ok(Value::Boole(a[0].key()?.1 < a[1].key()?.1))),
    ("top", 2, |m, a| least(&m.shapes, a, -1.0)),
    ("bottom", 2, |m, a| least(&m.shapes, a, 1.0)),
    ("ranking", 1, |m, a| {
        let (shape, view) = m.shapes.view(&a[0])?;
        let ranks = sorted(view, 1.0).into_iter().zip(1..);
        let ranks = ranks.map(|((row, column, _), rank)| (row, column, f64::from(rank)));
        m.shapes.sparse(shape.plain(), &Vec::from_iter(ranks))
    }),
];

fn shape(state: &State<'_>, arguments: &[Value]) -> Outcome<Shape> {
    Ok(state.shapes.view(&arguments[0])?.0)
}

fn position(shapes: &Shapes, key: &Value, axis: Axis) -> Outcome<usize> {
    let (index, position) = key.key()?;
    shapes.check_same(index, axis.index).map(|()| position)
}

fn entry(shapes: &Shapes, arguments: &[Value]) -> Outcome<f64> {
    let (shape, view) = shapes.view(&arguments[0])?;
    Ok(view.at(
        position(shapes, &arguments[1], shape.rows)?,
        position(shapes, &arguments[2], shape.columns)?,
    ))
}

fn domain(shapes: &Shapes, axis: Axis) -> Outcome<Value> {
    let size = shapes.size(axis.index);
    let mut keys = Bundle::reserve(size)?;
    keys.extend((0..size).map(|position| Value::Key(axis.index, position)));
    List::new(keys).map(Value::List)
}

fn make_matrix(shapes: &Shapes, triples: &List) -> Outcome<Value> {
    let (mut first, mut entries) = (None, Vec::new());
    for triple in triples.iter() {
        let [row, column, Value::Number(number, unit)] = triple.tuple()? else {
            return triple.is_no("two keys and a number");
        };
        let own = Shape::new(*unit, Axis::plain(row.key()?.0), Axis::plain(column.key()?.0));
        let shape = *first.get_or_insert(own);
        entries.push((
            position(shapes, row, shape.rows)?,
            position(shapes, column, shape.columns)?,
            *number,
        ));
    }
    match first {
        Some(shape) => shapes.sparse(shape, &entries),
        None => fail(
            "`make_matrix` is given no entry, and its type does not fix its index sets and unit",
        ),
    }
}

/// The entries that are not zero, by `sign` times their value. Equal ones go row by row.
fn sorted(view: View<'_>, sign: f64) -> Vec<(usize, usize, f64)> {
    let all = (0..view.rows)
        .flat_map(|row| (0..view.columns).map(move |column| (row, column, view.at(row, column))));
    let mut entries: Vec<_> = all.filter(|entry| entry.2 != 0.0).collect();
    entries.sort_by(|a, b| (sign * a.2).total_cmp(&(sign * b.2)));
    entries
}

fn least(shapes: &Shapes, arguments: &[Value], sign: f64) -> Outcome<Value> {
    let (shape, view) = shapes.view(&arguments[1])?;
    let mut entries = sorted(view, sign);
    entries.truncate(arguments[0].number()? as usize);
    shapes.sparse(shape, &entries)
}
