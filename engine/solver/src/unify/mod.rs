//! Unit equations for type inference, whose next equation depends on the last answer.
//!
//! Each variable has a *level*: the number of `let`s around it. Levels are the tiers of an
//! [`Echelon`], deepest first, so the deeper variables that it leaves free are exactly those that
//! a `let` may quantify.

mod product;

use std::cmp::Reverse;

use num_traits::Signed;
use rustc_hash::FxHashMap;
use unitlint_facts::{Literal, Power};
use unitlint_units::{Exponent, Generator, Unit};

use crate::equation::Quantity;
use crate::linear::{Column, Echelon, Exponents, Field, Refusal, Row, Small, Tier};
use crate::readings::{Level, Mismatch, misfit};
pub use product::Product;

/// The tier of a quantified variable.
const QUANTIFIED: Tier = flexible(u32::MAX);

const fn flexible(level: u32) -> Tier {
    Tier::Nested { level: Reverse(level), is_rigid: false }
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

impl Conflict {
    /// Whether a body gets this finding for a cycle that leaves `leftover` and a literal. It may
    /// not: there a count of bits passes for a plain number, and a turn for a radian.
    pub fn is_found_in_a_body(self, leftover: &Unit, literal: Option<&Literal>) -> bool {
        let literals = literal.map(|it| (it.clone(), Exponent::ONE)).into_iter().collect();
        let leftover = Quantity { unit: leftover.clone(), literals, ..Quantity::default() };
        let unexcused = misfit(&leftover, Level::Unit).filter(|it| it.excuses.is_empty());
        matches!(
            (self, unexcused.map(|it| it.mismatch)),
            (Conflict::Dimension, Some(Mismatch::Dimension))
                | (Conflict::Scale(_), Some(Mismatch::Scale))
        )
    }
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
    echelon: Echelon<Small>,
    generators: Vec<Generator>,
    columns: FxHashMap<Generator, Column>,
}

impl Unifier {
    pub fn new(exponents: Exponents) -> Unifier {
        let echelon = Echelon::new(&[], Vec::new(), 0);
        Unifier { exponents, echelon, generators: Vec::new(), columns: FxHashMap::default() }
    }

    /// An unknown unit.
    pub fn variable(&mut self, level: u32) -> Product {
        Product::of_variable(self.echelon.add_variable(flexible(level)))
    }

    /// A unit that equals only itself, and that no variable of an outer level may depend on.
    pub fn rigid(&mut self, level: u32) -> Product {
        let tier = Tier::Nested { level: Reverse(level), is_rigid: true };
        Product::of_variable(self.echelon.add_variable(tier))
    }

    /// A new variable that stands for a product of free variables and constants.
    pub fn alias(&mut self, product: Product) -> Product {
        let column = self.echelon.add_variable(flexible(0));
        let alias = Product::of_variable(column);
        self.echelon.push_pivot(column, product.times(&alias, -Exponent::ONE).0);
        alias
    }

    pub fn constant(&mut self, unit: &Unit) -> Product {
        Product(Row::of(unit.factors().iter().map(|(generator, power)| {
            let column = self.columns.entry(generator.clone()).or_insert_with(|| {
                self.generators.push(generator.clone());
                Column::generator(self.generators.len() - 1)
            });
            (*column, Small::of(*power))
        })))
    }

    /// What is known of a product. Each free variable is a [`Generator::Variable`], named by a
    /// number. `None` after an overflow.
    pub fn unit(&self, product: &Product) -> Option<Unit> {
        self.spell(self.echelon.value(product.0.clone()).ok()?.powers())
    }

    /// What a product holds, as written, besides its [variables](Product::variables).
    pub fn constants(&self, product: &Product) -> Option<Unit> {
        match product.0.generators() {
            [] => Some(Unit::one()),
            _ => self.spell(product.0.powers().filter(|(column, _)| !column.is_variable())),
        }
    }

    /// Makes two units equal in the most general way, or changes nothing.
    pub fn equate(&mut self, found: &Product, expected: &Product) -> Result<(), Conflict> {
        let ratio = found.clone().times(expected, -Exponent::ONE);
        match self.echelon.insert(ratio.0, self.exponents).map_err(|it| self.conflict(it)) {
            // A unit that is only possibly binary has no scale of its own.
            Err(Conflict::Scale(1.0)) => Ok(()),
            outcome => outcome,
        }
    }

    /// Says that a product is known at `level`, so that no deeper `let` quantifies it.
    pub fn confine(&mut self, product: &Product, level: u32) -> Result<(), Conflict> {
        let product = self.resolve(product.0.clone())?;
        if self.echelon.tiers_of(&product).all(|(_, _, tier)| tier >= flexible(level)) {
            return Ok(());
        }
        let outer = self.variable(level);
        self.equate(&Product(product), &outer)
    }

    /// Quantifies what the levels up to `level` leave free in a product. Called on the units of a
    /// type from left to right, it gives each at most one new variable, with a positive power.
    pub fn generalize(&mut self, product: &Product, level: u32) -> Result<Product, Conflict> {
        let is_open = |tier: Tier| !tier.is_rigid() && QUANTIFIED < tier && tier < flexible(level);
        let mut row = product.0.clone();
        loop {
            row = self.resolve(row)?;
            let open = self.echelon.tiers_of(&row).filter(|entry| is_open(entry.2));
            let tier = if open.clone().count() == 1 { QUANTIFIED } else { flexible(level + 1) };
            let Some((column, power, _)) = open.min_by_key(|entry| entry.1.abs()) else {
                return Ok(Product(row));
            };
            self.echelon.shear(&row, (column, power), tier);
        }
    }

    /// Whether a generalized product holds a quantified variable.
    pub fn is_polymorphic(&self, product: &Product) -> bool {
        self.echelon.tiers_of(&product.0).any(|(_, _, tier)| tier == QUANTIFIED)
    }

    /// A generalized product, with variables of `level` for the quantified ones.
    pub fn instantiate(&mut self, product: &Product, level: u32, fresh: &mut Instance) -> Product {
        Product(Row::of(product.0.entries.iter().map(|&(column, power)| {
            if !column.is_variable() || self.echelon.tier(column) != QUANTIFIED {
                return (column, power);
            }
            let new = || self.echelon.add_variable(flexible(level));
            (*fresh.0.entry(column).or_insert_with(new), power)
        })))
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.echelon.pivots.len())
    }

    /// Forgets every equation since a checkpoint.
    pub fn undo(&mut self, checkpoint: Checkpoint) {
        self.echelon.truncate(checkpoint.0);
    }

    fn resolve(&self, row: Row<Small>) -> Result<Row<Small>, Conflict> {
        self.echelon.value(row).map_err(|refusal| self.conflict(refusal))
    }

    fn spell(&self, powers: impl Iterator<Item = (Column, Power)>) -> Option<Unit> {
        Unit::from_factors(powers.map(|(column, power)| {
            let generator = match column.is_variable() {
                true => Generator::Variable(column.index().to_string().into()),
                false => self.generators[column.index()].clone(),
            };
            (generator, Exponent::new_raw((*power.numer()).into(), (*power.denom()).into()))
        }))
    }

    fn conflict(&self, refusal: Refusal) -> Conflict {
        match refusal {
            Refusal::Root => Conflict::Root,
            Refusal::Overflow => Conflict::Overflow,
            Refusal::Leftover(row) => match self.spell(row.powers()) {
                None => Conflict::Overflow,
                Some(unit) if unit.is_dimensionless() => Conflict::Scale(unit.scale()),
                Some(_) => Conflict::Dimension,
            },
        }
    }
}
