//! Elimination one row at a time, for front ends whose next equation depends on the last answer.
//!
//! Each variable has a *level*: the number of `let`s around it. An equation is always solved for
//! its deepest variable, so the solved system is at all times projected onto the outer levels, and
//! the deeper variables that are still free are exactly those that a `let` may quantify.

mod product;

use std::cmp::Reverse;

use num_traits::{CheckedDiv, Signed};
use rustc_hash::FxHashMap;
use unitlint_facts::Power;
use unitlint_units::{Exponent, Generator, Unit};

use crate::linear::{Column, Field};
use product::Exact;
pub use product::Product;

/// The level of a quantified variable.
const QUANTIFIED: u32 = u32::MAX;
const ONE: Exact = Exact(Some(Power::ONE));

/// The powers that a solution may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exponents {
    Integer,
    Rational,
}

/// Why two units cannot be made equal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Conflict {
    Dimension,
    /// With what the found value must be multiplied by.
    Scale(f64),
    /// Only a fractional power would do.
    Root,
    Overflow,
}

struct Variable {
    level: u32,
    is_rigid: bool,
    /// Its place in `Unifier::solved`.
    solution: Option<u32>,
}

/// The fresh variables of one use of a polymorphic type.
#[derive(Default)]
pub struct Instance(FxHashMap<Column, Column>);

/// A state that [`Unifier::undo`] returns to.
#[derive(Clone, Copy)]
pub struct Checkpoint(usize);

/// Finds most general unifiers of units.
pub struct Unifier {
    exponents: Exponents,
    variables: Vec<Variable>,
    /// A value holds no variable that was solved before it.
    solved: Vec<(Column, Product)>,
    generators: Vec<Generator>,
    columns: FxHashMap<Generator, Column>,
}

impl Unifier {
    pub fn new(exponents: Exponents) -> Unifier {
        Unifier {
            exponents,
            variables: Vec::new(),
            solved: Vec::new(),
            generators: Vec::new(),
            columns: FxHashMap::default(),
        }
    }

    /// An unknown unit.
    pub fn variable(&mut self, level: u32) -> Product {
        Product::of([(self.column(level, false), ONE)])
    }

    /// A unit that equals only itself, and that no variable of an outer level may depend on.
    pub fn rigid(&mut self, level: u32) -> Product {
        Product::of([(self.column(level, true), ONE)])
    }

    pub fn constant(&mut self, unit: &Unit) -> Product {
        Product::of(unit.factors().iter().map(|(generator, power)| {
            let column = self.columns.entry(generator.clone()).or_insert_with(|| {
                self.generators.push(generator.clone());
                Column::generator(self.generators.len() - 1)
            });
            (*column, Exact::of(*power))
        }))
    }

    /// What is known of a product. Each free variable is a [`Generator::Variable`], named by a
    /// number. `None` after an overflow.
    pub fn unit(&self, product: &Product) -> Option<Unit> {
        let product = self.resolve(product.clone()).ok()?;
        Unit::from_factors(product.powers().map(|(column, power)| {
            let generator = match column.is_variable() {
                true => Generator::Variable(column.index().to_string().into()),
                false => self.generators[column.index()].clone(),
            };
            (generator, Exponent::new_raw((*power.numer()).into(), (*power.denom()).into()))
        }))
    }

    /// Makes two units equal in the most general way, or changes nothing.
    pub fn equate(&mut self, found: &Product, expected: &Product) -> Result<(), Conflict> {
        let checkpoint = self.checkpoint();
        let ratio = found.clone().times(expected, (-1).into());
        self.solve(ratio).inspect_err(|_| self.undo(checkpoint))
    }

    /// Says that a product is known at `level`, so that no deeper `let` quantifies it.
    pub fn confine(&mut self, product: &Product, level: u32) -> Result<(), Conflict> {
        let product = self.resolve(product.clone())?;
        if self.variables_of(&product).all(|(_, _, variable)| variable.level <= level) {
            return Ok(());
        }
        let outer = self.variable(level);
        self.equate(&product, &outer)
    }

    /// Quantifies what the levels up to `level` leave free in a product. Called on the units of a
    /// type from left to right, it gives each at most one new variable, with a positive power.
    pub fn generalize(&mut self, product: &Product, level: u32) -> Result<Product, Conflict> {
        let mut product = product.clone();
        loop {
            product = self.resolve(product)?;
            let is_open = |it: &Variable| !it.is_rigid && it.level > level && it.level < QUANTIFIED;
            let open = self.variables_of(&product).filter(|entry| is_open(entry.2));
            let is_last = open.clone().count() == 1;
            let Some((column, power, _)) = open.min_by_key(|entry| entry.1.abs()) else {
                return Ok(product);
            };
            self.shear(&product, column, power, if is_last { QUANTIFIED } else { level + 1 });
        }
    }

    /// A generalized product, with variables of `level` for the quantified ones.
    pub fn instantiate(&mut self, product: &Product, level: u32, fresh: &mut Instance) -> Product {
        Product::of(product.0.entries.iter().map(|&(column, power)| {
            if !column.is_variable() || self.variables[column.index()].level != QUANTIFIED {
                return (column, power);
            }
            (*fresh.0.entry(column).or_insert_with(|| self.column(level, false)), power)
        }))
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.solved.len())
    }

    /// Forgets every equation since a checkpoint.
    pub fn undo(&mut self, checkpoint: Checkpoint) {
        for (column, _) in self.solved.drain(checkpoint.0..) {
            self.variables[column.index()].solution = None;
        }
    }

    /// Solves `ratio = 1`. With integer exponents this is Kennedy's algorithm, level by level.
    fn solve(&mut self, mut ratio: Product) -> Result<(), Conflict> {
        loop {
            ratio = self.resolve(ratio)?;
            let Some((column, power)) = self.pivot(&ratio) else { return self.judge(&ratio) };
            match self.level_of_remainder(&ratio, column, power)? {
                Some(level) => self.shear(&ratio, column, power, level),
                None => {
                    let mut value = Product::of([(column, ONE)]);
                    value.add(&ratio, Exact(Some(power)).negated_inverse());
                    self.bind(column, value);
                    return Ok(());
                }
            }
        }
    }

    /// The level at which Euclid's algorithm goes on; `None` if the pivot is to be solved for now.
    fn level_of_remainder(
        &self,
        ratio: &Product,
        pivot: Column,
        power: Power,
    ) -> Result<Option<u32>, Conflict> {
        let remains = |other: Power| other.checked_div(&power).is_some_and(|it| !it.is_integer());
        // What is left of the pivot depends only on the variables that leave a remainder.
        let others = self.variables_of(ratio).filter(|it| !it.2.is_rigid && remains(it.1));
        let level = others.map(|entry| entry.2.level).max();
        match self.exponents {
            // Fractions would do, but `'a^3 -> 'a^2` reads better than `'a^(3/2) -> 'a`.
            Exponents::Rational => {
                Ok(level.filter(|it| *it == self.variables[pivot.index()].level))
            }
            Exponents::Integer if !ratio.powers().any(|(_, other)| remains(other)) => Ok(None),
            Exponents::Integer => level.map(Some).ok_or(Conflict::Root),
        }
    }

    /// The deepest variable with the smallest power; among equals, the latest.
    fn pivot(&self, ratio: &Product) -> Option<(Column, Power)> {
        let (column, power, variable) =
            self.variables_of(ratio).min_by_key(|(column, power, it)| {
                (Reverse(it.level), it.is_rigid, power.abs(), Reverse(*column))
            })?;
        (!variable.is_rigid).then_some((column, power))
    }

    fn judge(&self, leftover: &Product) -> Result<(), Conflict> {
        let unit = self.unit(leftover).ok_or(Conflict::Overflow)?;
        match unit.is_dimensionless() {
            true if unit.scale() == 1.0 => Ok(()),
            true => Err(Conflict::Scale(unit.scale())),
            false => Err(Conflict::Dimension),
        }
    }

    /// A step of Euclid's algorithm, as a change of basis: replaces `pivot` by a new variable such
    /// that every other power in `product` becomes its remainder.
    fn shear(&mut self, product: &Product, pivot: Column, power: Power, level: u32) {
        let (fresh, sign, size) = (self.column(level, false), power.signum(), power.abs());
        let quotient = |other: Power| {
            let exact = other.checked_div(&size)?;
            Some(sign * -exact.numer().div_euclid(*exact.denom()))
        };
        let value = product.powers().map(|(column, other)| match column == pivot {
            true => (fresh, Exact::new(Some(sign))),
            false => (column, Exact::new(quotient(other))),
        });
        self.bind(pivot, Product::of(value));
    }

    /// Rewrites a product over the free variables, replacing each solved one once.
    fn resolve(&self, mut product: Product) -> Result<Product, Conflict> {
        loop {
            if product.has_overflowed() {
                return Err(Conflict::Overflow);
            }
            let solved = self.variables_of(&product).filter_map(|it| Some((it.2.solution?, it.1)));
            let Some((place, power)) = solved.min_by_key(|it| it.0) else { return Ok(product) };
            let (column, value) = &self.solved[place as usize];
            product.0.entries.retain(|entry| entry.0 != *column);
            product.add(value, Exact(Some(power)));
        }
    }

    fn variables_of<'a>(
        &'a self,
        product: &'a Product,
    ) -> impl Iterator<Item = (Column, Power, &'a Variable)> + Clone {
        let variables = product.powers().take_while(|(column, _)| column.is_variable());
        variables.map(|(column, power)| (column, power, &self.variables[column.index()]))
    }

    fn bind(&mut self, column: Column, value: Product) {
        self.variables[column.index()].solution = Some(self.solved.len() as u32);
        self.solved.push((column, value));
    }

    fn column(&mut self, level: u32, is_rigid: bool) -> Column {
        self.variables.push(Variable { level, is_rigid, solution: None });
        Column::variable(self.variables.len() - 1)
    }
}
