//! Works out index sets and unit vectors when they are first used, and the values that need them.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::Machine;
use crate::fault::{Fault, Outcome, RUNTIME_ERROR, fail, quote, suggestion};
use crate::primitives::tensors::conversion;
use crate::program::{self, Entries, Keys, Literal, MatrixType};
use crate::shape::{Axis, IndexId, KeySet, Shape};
use crate::units::{Base, UnitId};
use crate::value::Value;

impl KeySet {
    pub fn position(&self, key: &str) -> Outcome<usize> {
        self.positions.get(key).copied().ok_or_else(|| {
            let message = format!("{} is not a key of `{}`", quote(key), self.name);
            let help = suggestion(key, self.keys.iter().map(SmolStr::as_str));
            Fault::new(RUNTIME_ERROR, message).with_help(help)
        })
    }
}

impl Machine<'_> {
    pub(super) fn literal(&mut self, literal: &Literal) -> Outcome<Value> {
        match literal {
            Literal::SoleKey => Ok(Value::Key(IndexId::default(), 0)),
            Literal::Key(set, key) => {
                let set = self.key_set(*set)?;
                let position = set.position(key)?;
                Ok(Value::Key(self.state.shapes.index(vec![set])?, position))
            }
            Literal::Ones(ty) => {
                let shape = self.shape(ty)?;
                self.state.shapes.tabulate(shape, |_, _| 1.0)
            }
            Literal::Conversion(ty) => {
                let shape = self.shape(ty)?;
                conversion(&mut self.state.shapes, shape)
            }
            Literal::Matrix(ty, name, entries) => {
                let shape = self.shape(ty)?;
                self.state.shapes.dimensions(shape)?;
                let entries = match entries {
                    Entries::Listed(entries) => self.place_entries(shape, entries)?,
                    Entries::File(file) => self.state.read_entries(file, name, shape)?,
                };
                self.state.shapes.sparse(shape, &entries)
            }
        }
    }

    fn place_entries(
        &self,
        shape: Shape,
        entries: &[(Vec<SmolStr>, f64)],
    ) -> Outcome<Vec<(usize, usize, f64)>> {
        let placed = entries.iter().map(|(keys, value)| {
            let mut keys = keys.iter();
            let mut position = |axis: Axis| {
                let mut pairs = self.state.shapes.sets(axis.index).iter().zip(&mut keys);
                pairs.try_fold(0, |at, (set, key)| {
                    set.position(key).map(|own| at * set.keys.len() + own)
                })
            };
            Ok((position(shape.rows)?, position(shape.columns)?, *value))
        });
        placed.collect()
    }

    fn shape(&mut self, ty: &MatrixType) -> Outcome<Shape> {
        let scalar = self.state.shapes.units.of_powers(&ty.scalar)?;
        Ok(Shape::new(scalar, self.axis(&ty.rows)?, self.axis(&ty.columns)?))
    }

    fn axis(&mut self, axis: &program::Axis) -> Outcome<Axis> {
        let sets = axis.sets.iter().map(|&set| self.key_set(set)).collect::<Outcome<_>>()?;
        axis.units.iter().try_for_each(|&(vector, ..)| self.load_unit_vector(vector))?;
        let factors =
            axis.units.iter().map(|&(id, position, power)| (Base { id, position }, power));
        Ok(Axis {
            index: self.state.shapes.index(sets)?,
            units: self.state.shapes.units.product(factors)?,
        })
    }

    fn key_set(&mut self, id: usize) -> Outcome<Rc<KeySet>> {
        if let Some(known) = &self.key_sets[id] {
            return Ok(known.clone());
        }
        let program::IndexSet { name, keys } = &self.state.program.index_sets[id];
        let keys = match keys {
            Keys::Listed(keys) => keys.clone(),
            Keys::Computed(global) => {
                let list = self.global(*global)?;
                list.list()?
                    .iter()
                    .map(|key| key.text().map(SmolStr::new))
                    .collect::<Outcome<_>>()?
            }
            Keys::File(file) => self.state.read_keys(file, name)?,
            Keys::Unknown => {
                return fail(format!("the index set `{name}` is defined without keys"));
            }
        };
        let mut positions = FxHashMap::default();
        for (position, key) in keys.iter().enumerate() {
            if positions.insert(key.clone(), position).is_some() {
                return fail(format!("the index set `{name}` has the key {} twice", quote(key)));
            }
        }
        Ok(self.key_sets[id]
            .insert(Rc::new(KeySet { name: name.clone(), keys, positions }))
            .clone())
    }

    fn load_unit_vector(&mut self, id: usize) -> Outcome<()> {
        if self.state.shapes.vectors[id].is_some() {
            return Ok(());
        }
        let vector = &self.state.program.unit_vectors[id];
        let set = self.key_set(vector.set)?;
        let mut units = vec![UnitId::ONE; set.keys.len()];
        match &vector.units {
            Entries::Listed(entries) => {
                for (key, powers) in entries {
                    units[set.position(key)?] = self.state.shapes.units.of_powers(powers)?;
                }
            }
            Entries::File(file) => self.state.read_units(file, &vector.name, &set, &mut units)?,
        }
        self.state.shapes.vectors[id] = Some(units);
        Ok(())
    }
}
