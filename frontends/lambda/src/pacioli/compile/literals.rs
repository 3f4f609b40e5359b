//! Units, index sets and unit vectors, and the values that are written with them.

use unitlint_evaluator::program::{self, IndexSet, Kind, Literal, NamedUnit, Powers, UnitVector};
use unitlint_evaluator::{Prefix, rounded};
use unitlint_facts::Span;
use unitlint_units::Unit;

use super::{Compiler, unusable};
use crate::pacioli::ONE;
use crate::pacioli::ast::{
    DataFile, Entries, Factor, Item, Keys, MatrixEntry, MatrixType, Monomial, UnitKind,
};
use crate::pacioli::loader::beside;
use crate::pacioli::scope::{self, ItemId};
use crate::syntax::Name;
use crate::types::{Axis, Matrix, Type, VectorBase};

fn literal(literal: Option<Literal>) -> Kind {
    literal.map_or_else(unusable, |it| Kind::Literal(it.into()))
}

impl Compiler<'_, '_> {
    pub(super) fn key(&mut self, index: &Name, key: &Name) -> Kind {
        literal(match index.text == ONE && key.text == "_" {
            true => Some(Literal::SoleKey),
            false => self.index_set(&index.text).map(|set| Literal::Key(set, key.text.clone())),
        })
    }

    pub(super) fn ones(&mut self, ty: &MatrixType) -> Kind {
        literal(self.written_type(ty).map(Literal::Ones))
    }

    pub(super) fn conversion(&mut self, ty: &MatrixType) -> Kind {
        literal(self.written_type(ty).map(Literal::Conversion))
    }

    pub(super) fn matrix(
        &mut self,
        name: &Name,
        ty: &MatrixType,
        entries: &Entries<MatrixEntry>,
    ) -> Kind {
        let entry =
            |it: &MatrixEntry| (it.keys.iter().map(|key| key.text.clone()).collect(), it.value);
        let entries = match entries {
            Entries::Listed(entries) => {
                program::Entries::Listed(entries.iter().map(entry).collect())
            }
            Entries::File(file) => program::Entries::File(self.data_file(file)),
        };
        literal(self.written_type(ty).map(|ty| Literal::Matrix(ty, name.text.clone(), entries)))
    }

    /// What the call of `make_matrix` at this place makes of an empty list, if its type says.
    pub(super) fn zero_matrix(&mut self, call: Span) -> Option<Kind> {
        let Type::Matrix(matrix) = self.checked.known.made_matrices.get(&call)?.clone() else {
            return None;
        };
        let entries = program::Entries::Listed(Vec::new());
        Some(literal(Some(Literal::Matrix(
            self.matrix_type(&matrix)?,
            Default::default(),
            entries,
        ))))
    }

    fn data_file(&self, DataFile { path, column }: &DataFile) -> program::DataFile {
        let origin = &self.cx.output.facts.sources[path.span.source as usize].path;
        let column = column.as_ref().map(|it| it.text.clone());
        program::DataFile { path: beside(origin, &path.text), column, span: path.span }
    }

    fn written_type(&mut self, ty: &MatrixType) -> Option<program::MatrixType> {
        let matrix = self.checked.closed_matrix(ty, self.cx)?;
        self.matrix_type(&matrix)
    }

    fn matrix_type(&mut self, matrix: &Matrix) -> Option<program::MatrixType> {
        let scalar = self.powers(&self.cx.types.units.unit(&matrix.scalar)?)?;
        Some(program::MatrixType {
            scalar,
            rows: self.axis(&matrix.rows)?,
            columns: self.axis(&matrix.columns)?,
        })
    }

    fn axis(&mut self, axis: &Axis) -> Option<program::Axis> {
        let (sets, units) =
            (self.cx.types.index_sets(&axis.index)?, self.cx.types.units.unit(&axis.units)?);
        let units = units.factors().iter().map(|(generator, power)| {
            let base = VectorBase::of(generator)?;
            Some((self.unit_vector(base.name)?, base.position, power.to_integer()))
        });
        let units = units.collect::<Option<_>>()?;
        Some(program::Axis {
            sets: sets.iter().map(|set| self.index_set(set)).collect::<Option<_>>()?,
            units,
        })
    }

    fn index_set(&mut self, name: &str) -> Option<usize> {
        let place =
            self.checked.scopes.find_anywhere(self.checked.module, scope::Kind::Index, name)?;
        if let Some(&known) = self.ids.get(&place) {
            return Some(known);
        }
        let Item::Index(name, keys) = self.checked.scopes.item(place) else { return None };
        let keys = match keys {
            Keys::Listed(keys) => {
                program::Keys::Listed(keys.iter().map(|key| key.text.clone()).collect())
            }
            Keys::Computed => {
                program::Keys::Computed(self.global_id(ItemId { item: place.item - 1, ..place }))
            }
            Keys::File(file) => program::Keys::File(self.data_file(file)),
            Keys::Unknown => program::Keys::Unknown,
        };
        self.program.index_sets.push(IndexSet { name: name.text.clone(), keys });
        Some(*self.ids.entry(place).or_insert(self.program.index_sets.len() - 1))
    }

    fn unit_vector(&mut self, name: &str) -> Option<usize> {
        let place = self.checked.scopes.find_anywhere(
            self.checked.module,
            scope::Kind::UnitVector,
            name,
        )?;
        if let Some(&known) = self.ids.get(&place) {
            return Some(known);
        }
        let outer = std::mem::replace(&mut self.checked.module, place.module);
        let vector = self.own_unit_vector(place);
        self.checked.module = outer;
        self.program.unit_vectors.push(vector?);
        Some(*self.ids.entry(place).or_insert(self.program.unit_vectors.len() - 1))
    }

    fn own_unit_vector(&mut self, place: ItemId) -> Option<UnitVector> {
        let Item::UnitVector(index, name, entries) = self.checked.scopes.item(place) else {
            return None;
        };
        let units = match entries {
            Entries::Listed(entries) => {
                let entries = entries
                    .iter()
                    .map(|(key, unit)| Some((key.text.clone(), self.entry_unit(unit)?)));
                program::Entries::Listed(entries.collect::<Option<_>>()?)
            }
            Entries::File(file) => program::Entries::File(self.data_file(file)),
        };
        Some(UnitVector { name: name.text.clone(), set: self.index_set(&index.text)?, units })
    }

    /// The numbers in the unit of a key, as in `100*gram`, become a unit of their own.
    fn entry_unit(&mut self, unit: &Monomial) -> Option<Powers> {
        let (numbers, names): (Monomial, Monomial) =
            unit.iter().cloned().partition(|it| matches!(it.0, Factor::Number(..)));
        let named = self.checked.monomial(&names, true, self.cx)?.named;
        let (mut powers, size) =
            (self.powers(&named)?, self.checked.monomial(&numbers, true, self.cx)?.size);
        if !size.is_one() {
            let (name, units) = (rounded(size.scale()), &mut self.program.units);
            let known = units.iter().position(|it| it.name == name && it.size == size);
            powers.push((known.unwrap_or(units.len()), 1));
            units.extend(known.is_none().then(|| NamedUnit {
                symbol: name.as_str().into(),
                name: name.into(),
                size,
            }));
        }
        Some(powers)
    }

    fn powers(&mut self, named: &Unit) -> Option<Powers> {
        let powers = named.factors().iter().map(|(generator, power)| {
            let (prefix, place) = self.checked.unit_named(generator)?;
            Some((self.unit(prefix, place)?, power.to_integer()))
        });
        powers.collect()
    }

    fn unit(&mut self, prefix: Option<&'static Prefix>, place: ItemId) -> Option<usize> {
        let key = (prefix.map(|it| it.name), place);
        if let Some(&known) = self.unit_ids.get(&key) {
            return Some(known);
        }
        let Item::Unit(name, symbol, kind) = self.checked.scopes.item(place) else { return None };
        let symbol = if let UnitKind::Alias(_) = kind { &name.text } else { symbol }.clone();
        let unit = NamedUnit {
            name: name.text.clone(),
            symbol,
            size: self.checked.meaning(place, name, self.cx)?.size,
        };
        self.program.units.push(prefix.map_or(Some(unit.clone()), |prefix| prefix.apply(&unit))?);
        Some(*self.unit_ids.entry(key).or_insert(self.program.units.len() - 1))
    }

    /// A data file may name any unit that the main file can, nearest first.
    pub(super) fn list_units(&mut self) {
        let scopes = self.checked.scopes;
        for &module in scopes.visible(0) {
            for item in 0..scopes.loaded.modules[module].file.items.len() {
                self.unit(None, ItemId { module, item });
            }
        }
    }
}
