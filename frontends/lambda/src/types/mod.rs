//! Types, and what is known about their variables. Units are left to the engine's [`Unifier`].

mod print;
mod scheme;
mod synonyms;
mod unify;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use unitlint_solver::{Exponents, Product, Unifier};
use unitlint_units::{Generator, Unit};

pub use print::{Notation, Printer, Speller};
pub use unify::{Mismatch, Part, Snapshot};

pub const FUNCTION: &str = "->";
pub const TUPLE: &str = "Tuple";
pub const LIST: &str = "List";
pub const BOOLE: &str = "Boole";
pub const STRING: &str = "String";
pub const VOID: &str = "Void";

/// Types can double in size with each `let`, so every walk over one is bounded.
const LARGEST_TYPE: usize = 20_000;
const DEEPEST_TYPE: usize = 2_000;
const STEPS_PER_FILE: usize = 50_000_000;
/// The level of a quantified variable.
const QUANTIFIED: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub enum Type {
    Variable(u32),
    Applied(SmolStr, Rc<[Type]>),
    /// The index sets of a Kronecker product. It is also the type of their keys.
    Index(Rc<[SmolStr]>),
    Matrix(Rc<Matrix>),
}

/// `scalar * rows per columns`. A number is a matrix with no index set.
#[derive(Clone, Debug)]
pub struct Matrix {
    pub scalar: Product,
    pub rows: Axis,
    pub columns: Axis,
    /// The unit as stated, if it is a temperature with a zero point.
    pub reading: Option<Unit>,
}

#[derive(Clone, Debug)]
pub struct Axis {
    pub index: Type,
    /// Its constants are [`VectorBase`]s. Over no index set it counts as 1.
    pub units: Product,
}

/// The unit vector `index!name`, at a position of a Kronecker product.
#[derive(Clone, Copy)]
pub struct VectorBase<'a> {
    pub position: usize,
    /// With its index set.
    pub name: &'a str,
}

impl<'a> VectorBase<'a> {
    pub fn of(generator: &'a Generator) -> Option<Self> {
        let Generator::Base(text) = generator else { return None };
        let (position, name) = text.split_once('@')?;
        Some(VectorBase { position: position.parse().ok()?, name })
    }

    pub fn generator(self) -> Generator {
        Generator::Base(format!("{}@{}", self.position, self.name).into())
    }

    /// A product of unit vectors, with each at another position.
    pub fn moved(units: &Unit, to: impl Fn(usize) -> usize) -> Unit {
        let factors = units.factors().iter().filter_map(|(generator, power)| {
            let base = VectorBase::of(generator)?;
            Some((VectorBase { position: to(base.position), ..base }.generator(), *power))
        });
        Unit::from_factors(factors).unwrap_or_default()
    }
}

impl Type {
    pub fn applied(name: &str, arguments: impl Into<Rc<[Type]>>) -> Type {
        Type::Applied(name.into(), arguments.into())
    }

    pub fn function(parameter: Type, result: Type) -> Type {
        Type::applied(FUNCTION, [parameter, result])
    }

    /// The index of a number's row, and of a vector's column.
    pub fn no_index() -> Type {
        Type::Index(Rc::default())
    }

    pub fn number(unit: Product) -> Type {
        Matrix::new(unit, Axis::none(), Axis::none()).into()
    }
}

impl From<Matrix> for Type {
    fn from(matrix: Matrix) -> Type {
        Type::Matrix(Rc::new(matrix))
    }
}

impl Matrix {
    pub fn new(scalar: Product, rows: Axis, columns: Axis) -> Matrix {
        Matrix { scalar, rows, columns, reading: None }
    }

    pub fn transposed(&self) -> Matrix {
        let flip = |axis: &Axis| axis.raised((-1).into());
        Matrix::new(self.scalar.clone(), flip(&self.columns), flip(&self.rows))
    }
}

impl Axis {
    pub fn none() -> Axis {
        Axis { index: Type::no_index(), units: Product::default() }
    }

    pub fn raised(&self, power: unitlint_units::Exponent) -> Axis {
        Axis { index: self.index.clone(), units: Product::default().times(&self.units, power) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Any,
    Index,
}

struct Variable {
    sort: Sort,
    /// The number of `let`s around it.
    level: u32,
    /// A variable of a signature that is being checked stands only for itself.
    is_rigid: bool,
    value: Option<Type>,
}

pub struct Types {
    pub units: Unifier,
    /// The number of `let`s around the term at hand.
    pub level: u32,
    /// A type or an exponent grew too large. Nothing inferred since can be trusted.
    pub is_exhausted: bool,
    /// The found and the expected unit of each equation that held in the latest unification.
    pub equations: Vec<[Product; 2]>,
    /// Whether any two scalar units that differ are a coercion, as when each spelling is a base.
    pub coerces_anything: bool,
    /// The file whose term is at hand, in which its own synonyms unfold.
    pub file: usize,
    /// By constructor: the file that defines each, and a function from its parameters to its meaning.
    synonyms: FxHashMap<SmolStr, (usize, Type)>,
    variables: Vec<Variable>,
    /// The variables that have a value, in the order they got it.
    trail: Vec<u32>,
    steps: usize,
    /// The step at which the current walk gives up.
    last_step: usize,
}

impl Types {
    pub fn new(exponents: Exponents) -> Types {
        Types {
            units: Unifier::new(exponents),
            level: 0,
            is_exhausted: false,
            equations: Vec::new(),
            coerces_anything: false,
            file: 0,
            synonyms: FxHashMap::default(),
            variables: Vec::new(),
            trail: Vec::new(),
            steps: 0,
            last_step: 0,
        }
    }

    pub fn fresh(&mut self) -> Type {
        self.variable(Sort::Any, false)
    }

    pub fn variable(&mut self, sort: Sort, is_rigid: bool) -> Type {
        self.variables.push(Variable { sort, level: self.level, is_rigid, value: None });
        Type::Variable(self.variables.len() as u32 - 1)
    }

    pub fn unit_variable(&mut self, is_rigid: bool) -> Product {
        if is_rigid { self.units.rigid(self.level) } else { self.units.variable(self.level) }
    }

    /// `a*P!u per Q!v`, which every matrix matches.
    pub fn fresh_matrix(&mut self) -> Matrix {
        let [rows, columns] = [(); 2].map(|()| Axis {
            index: self.variable(Sort::Index, false),
            units: self.unit_variable(false),
        });
        Matrix::new(self.unit_variable(false), rows, columns)
    }

    /// Looks through the variables that have a value.
    pub fn head<'a>(&'a self, mut ty: &'a Type) -> &'a Type {
        while let Type::Variable(id) = ty
            && let Some(value) = &self.variables[*id as usize].value
        {
            ty = value;
        }
        ty
    }

    /// The arguments of a type, if it is known to be built by `constructor`.
    pub fn arguments(&self, ty: &Type, constructor: &str) -> Option<Rc<[Type]>> {
        match self.head(ty) {
            Type::Applied(name, arguments) if name == constructor => Some(arguments.clone()),
            _ => None,
        }
    }

    /// The index sets of an index, if they are known.
    pub fn index_sets(&self, index: &Type) -> Option<Rc<[SmolStr]>> {
        match self.head(index) {
            Type::Index(sets) => Some(sets.clone()),
            _ => None,
        }
    }

    pub fn is_absent(&self, axis: &Axis) -> bool {
        matches!(self.head(&axis.index), Type::Index(sets) if sets.is_empty())
    }

    pub fn is_index(&self, ty: &Type) -> bool {
        match self.head(ty) {
            Type::Variable(id) => self.variables[*id as usize].sort == Sort::Index,
            other => matches!(other, Type::Index(_)),
        }
    }

    fn start_walk(&mut self) {
        self.last_step = STEPS_PER_FILE.min(self.steps + LARGEST_TYPE);
    }

    /// Whether the current walk may visit one more type.
    fn step(&mut self, depth: usize) -> bool {
        self.steps += 1;
        self.is_exhausted |= self.steps > self.last_step || depth > DEEPEST_TYPE;
        !self.is_exhausted
    }
}
