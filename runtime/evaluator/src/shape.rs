//! What a matrix has besides its numbers.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::fault::{Outcome, exceed, fail};
use crate::program::Program;
use crate::units::{UnitId, Units};

const MOST_ENTRIES: usize = 25_000_000;

/// A list of index sets. The default is the empty one, which has one key.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct IndexId(u32);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Axis {
    pub index: IndexId,
    /// A product of unit vectors.
    pub units: UnitId,
}

/// The entry at `i, j` has the unit `scalar * rows[i] / columns[j]`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Shape {
    pub scalar: UnitId,
    pub rows: Axis,
    pub columns: Axis,
}

impl Axis {
    pub fn plain(index: IndexId) -> Axis {
        Axis { index, units: UnitId::ONE }
    }
}

impl Shape {
    pub fn new(scalar: UnitId, rows: Axis, columns: Axis) -> Shape {
        Shape { scalar, rows, columns }
    }

    pub fn vector(rows: Axis) -> Shape {
        Shape { rows, ..Shape::default() }
    }

    /// That of an identity matrix.
    pub fn square(axis: Axis) -> Shape {
        Shape::new(UnitId::ONE, axis, axis)
    }

    pub fn plain(self) -> Shape {
        Shape::new(UnitId::ONE, Axis::plain(self.rows.index), Axis::plain(self.columns.index))
    }
}

pub struct KeySet {
    pub name: SmolStr,
    pub keys: Vec<SmolStr>,
    pub positions: FxHashMap<SmolStr, usize>,
}

/// The keys of the last set vary fastest.
#[derive(Default)]
struct Index {
    sets: Vec<Rc<KeySet>>,
    size: usize,
}

pub struct Shapes {
    pub units: Units,
    /// The unit at each key, for the unit vectors that have been used.
    pub vectors: Vec<Option<Vec<UnitId>>>,
    indices: Vec<Index>,
    /// By the addresses of their sets.
    index_ids: FxHashMap<Vec<usize>, IndexId>,
}

impl Shapes {
    pub fn new(program: &Program) -> Shapes {
        Shapes {
            units: Units::new(program.units.clone()),
            vectors: vec![None; program.unit_vectors.len()],
            indices: vec![Index { sets: Vec::new(), size: 1 }],
            index_ids: FxHashMap::from_iter([(Vec::new(), IndexId::default())]),
        }
    }

    pub fn index(&mut self, sets: Vec<Rc<KeySet>>) -> Outcome<IndexId> {
        let size = sets.iter().try_fold(1usize, |size, set| size.checked_mul(set.keys.len()));
        let Some(size) = size else { return exceed("this index has too many keys to number") };
        let addresses = sets.iter().map(|set| Rc::as_ptr(set).addr()).collect();
        Ok(*self.index_ids.entry(addresses).or_insert_with(|| {
            self.indices.push(Index { sets, size });
            IndexId(self.indices.len() as u32 - 1)
        }))
    }

    pub fn joined(&mut self, left: IndexId, right: IndexId) -> Outcome<IndexId> {
        self.index([self.sets(left), self.sets(right)].concat())
    }

    pub fn sets(&self, index: IndexId) -> &[Rc<KeySet>] {
        &self.indices[index.0 as usize].sets
    }

    pub fn size(&self, index: IndexId) -> usize {
        self.indices[index.0 as usize].size
    }

    /// The position in each set of one key of an index.
    pub fn split(&self, index: IndexId, mut position: usize) -> Vec<usize> {
        let mut parts = vec![0; self.sets(index).len()];
        for (part, set) in parts.iter_mut().zip(self.sets(index)).rev() {
            (*part, position) = (position % set.keys.len(), position / set.keys.len());
        }
        parts
    }

    pub fn key_names(&self, index: IndexId, position: usize) -> Rc<[SmolStr]> {
        let parts = self.sets(index).iter().zip(self.split(index, position));
        parts.map(|(set, at)| set.keys[at].clone()).collect()
    }

    /// Types compare index sets by name, so they miss two files that give one name other keys.
    #[inline]
    pub fn check_same(&self, left: IndexId, right: IndexId) -> Outcome<()> {
        let keys = |index| self.sets(index).iter().map(|set| &set.keys);
        if left == right || keys(left).eq(keys(right)) {
            return Ok(());
        }
        let [left, right] = [left, right].map(|index| {
            self.sets(index).iter().map(|set| &*set.name).collect::<Vec<_>>().join(" % ")
        });
        fail(format!("the index sets `{left}` and `{right}` have different keys"))
    }

    pub fn check_alike(&self, left: Shape, right: Shape) -> Outcome<()> {
        self.check_same(left.rows.index, right.rows.index)?;
        self.check_same(left.columns.index, right.columns.index)
    }

    /// The unit that an axis has at a key.
    pub fn unit_along(&mut self, axis: Axis, position: usize) -> Outcome<UnitId> {
        if axis.units == UnitId::ONE {
            return Ok(UnitId::ONE);
        }
        let parts = self.split(axis.index, position);
        self.units.factors(axis.units).iter().try_fold(UnitId::ONE, |unit, (base, power)| {
            let vector = self.vectors[base.id].as_ref().zip(parts.get(base.position));
            match vector.and_then(|(units, &at)| units.get(at)) {
                Some(&own) => self.units.times(unit, own, *power),
                None => fail("a unit vector does not fit its index set"),
            }
        })
    }

    pub fn unit_at(&mut self, shape: Shape, row: usize, column: usize) -> Outcome<UnitId> {
        let (above, below) =
            (self.unit_along(shape.rows, row)?, self.unit_along(shape.columns, column)?);
        let unit = self.units.times(shape.scalar, above, 1)?;
        self.units.times(unit, below, -1)
    }

    /// The shape of `left * right^power`, element by element.
    pub fn times(&mut self, mut left: Shape, right: Shape, power: i64) -> Outcome<Shape> {
        left.scalar = self.units.times(left.scalar, right.scalar, power)?;
        left.rows.units = self.units.times(left.rows.units, right.rows.units, power)?;
        left.columns.units = self.units.times(left.columns.units, right.columns.units, power)?;
        Ok(left)
    }

    pub fn raised(&mut self, shape: Shape, power: i64) -> Outcome<Shape> {
        self.times(shape.plain(), shape, power)
    }

    pub fn root(&mut self, mut shape: Shape, degree: i64) -> Outcome<Shape> {
        for unit in [&mut shape.scalar, &mut shape.rows.units, &mut shape.columns.units] {
            *unit = self.units.root(*unit, degree)?;
        }
        Ok(shape)
    }

    pub fn inverted(&mut self, axis: Axis) -> Outcome<Axis> {
        Ok(Axis { units: self.units.times(UnitId::ONE, axis.units, -1)?, ..axis })
    }

    /// The numbers of rows and of columns, if a matrix may have them.
    pub fn dimensions(&self, shape: Shape) -> Outcome<(usize, usize)> {
        let (rows, columns) = (self.size(shape.rows.index), self.size(shape.columns.index));
        if rows.max(1).saturating_mul(columns.max(1)) > MOST_ENTRIES {
            return exceed(format!(
                "a matrix of {rows} by {columns} has more than {MOST_ENTRIES} entries"
            ));
        }
        Ok((rows, columns))
    }
}
