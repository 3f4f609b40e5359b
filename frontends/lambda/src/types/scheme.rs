//! Polymorphism. A scheme is a type in which some variables are marked as quantified.

use rustc_hash::FxHashMap;
use unitlint_solver::{Instance, Product};

use super::{Axis, Matrix, QUANTIFIED, Type, Types};

/// What a copy of a type puts for each free variable and each unit.
struct Copier<V, U> {
    variable: V,
    unit: U,
}

impl Types {
    /// Quantifies what only deeper levels than the current one know of.
    pub fn generalize(&mut self, ty: &Type) -> Type {
        self.generalize_with(ty, |_, _, general| general)
    }

    /// `each` gets every unit, as it was and generalized, and says what to put in its place.
    pub fn generalize_with(
        &mut self,
        ty: &Type,
        mut each: impl FnMut(&mut Types, &Product, Product) -> Product,
    ) -> Type {
        let variable = |types: &mut Types, id: u32| {
            let variable = &mut types.variables[id as usize];
            if variable.level > types.level && !variable.is_rigid {
                variable.level = QUANTIFIED;
            }
            Type::Variable(id)
        };
        self.copy(ty, variable, |types, unit| {
            let general = types.units.generalize(unit, types.level);
            types.is_exhausted |= general.is_err();
            each(types, unit, general.unwrap_or_default())
        })
    }

    pub fn instantiate(&mut self, scheme: &Type) -> Type {
        self.instantiate_with(scheme, |_, unit| unit)
    }

    /// `each` gets every unit of the instance, and says what to put in its place.
    pub fn instantiate_with(
        &mut self,
        scheme: &Type,
        mut each: impl FnMut(&mut Types, Product) -> Product,
    ) -> Type {
        let (mut fresh, mut instance) = (FxHashMap::default(), Instance::default());
        let variable = |types: &mut Types, id: u32| match &types.variables[id as usize] {
            variable if variable.level == QUANTIFIED => {
                let sort = variable.sort;
                fresh.entry(id).or_insert_with(|| types.variable(sort, false)).clone()
            }
            _ => Type::Variable(id),
        };
        self.copy(scheme, variable, |types, unit| {
            let unit = types.units.instantiate(unit, types.level, &mut instance);
            each(types, unit)
        })
    }

    /// The units in a type, from left to right.
    pub fn units_of(&mut self, ty: &Type) -> Vec<Product> {
        let mut units = Vec::new();
        self.copy(ty, |_, id| Type::Variable(id), |_, unit| units.push_mut(unit.clone()).clone());
        units
    }

    /// The scheme that fits every use, for a name whose definition is at fault.
    pub fn anything(&mut self) -> Type {
        let ty = self.fresh();
        if let Some(variable) = self.variables.last_mut() {
            variable.level = QUANTIFIED;
        }
        ty
    }

    /// Whether a type is wholly known.
    pub fn is_ground(&mut self, ty: &Type) -> bool {
        let is_ground = std::cell::Cell::new(true);
        let variable = |_: &mut Types, id| {
            is_ground.set(false);
            Type::Variable(id)
        };
        self.copy(ty, variable, |types, unit| {
            is_ground
                .update(|it| it && types.units.unit(unit).is_some_and(|it| !it.has_variables()));
            Product::default()
        });
        is_ground.get()
    }

    fn copy(
        &mut self,
        ty: &Type,
        variable: impl FnMut(&mut Types, u32) -> Type,
        unit: impl FnMut(&mut Types, &Product) -> Product,
    ) -> Type {
        self.start_walk();
        Copier { variable, unit }.ty(self, ty, 0)
    }
}

impl<V, U> Copier<V, U>
where
    V: FnMut(&mut Types, u32) -> Type,
    U: FnMut(&mut Types, &Product) -> Product,
{
    fn ty(&mut self, types: &mut Types, ty: &Type, depth: usize) -> Type {
        if !types.step(depth) {
            return types.anything();
        }
        match types.head(ty).clone() {
            Type::Variable(id) => (self.variable)(types, id),
            Type::Applied(name, arguments) => {
                let copies = arguments.iter().map(|argument| self.ty(types, argument, depth + 1));
                Type::Applied(name, copies.collect())
            }
            Type::Matrix(matrix) => self.matrix(types, &matrix, depth),
            index => index,
        }
    }

    fn matrix(&mut self, types: &mut Types, matrix: &Matrix, depth: usize) -> Type {
        let scalar = (self.unit)(types, &matrix.scalar);
        let [rows, columns] = [&matrix.rows, &matrix.columns].map(|axis| Axis {
            index: self.ty(types, &axis.index, depth),
            units: match types.is_absent(axis) {
                true => Product::default(),
                false => (self.unit)(types, &axis.units),
            },
        });
        Matrix { scalar, rows, columns, reading: matrix.reading.clone() }.into()
    }
}
