//! Formulas, held relative to their cell so that one serves a whole filled range.

mod key;
mod open_formula;
mod parse;
mod print;
mod sum;

use smol_str::SmolStr;
use unitlint_facts::Id;

pub use self::key::relative_key;
pub use self::open_formula::from_open_formula;
pub use self::parse::{DefinedName, Scope, Table};
pub use self::print::Printer;
pub use self::sum::Sum;
use crate::address::{Area, LAST_COLUMN, LAST_ROW, Spot};

pub struct Formula {
    pub root: Expr,
    pub references: Vec<Reference>,
    /// A hash of all but the places that it refers to.
    pub shape: Id,
    /// A hash of all of it.
    pub id: Id,
    pub sum: Option<Sum>,
    /// Why it could not be parsed.
    pub failure: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Number(Number),
    Text(SmolStr),
    /// An index into [`Formula::references`].
    Reference(usize),
    Negate(Box<Expr>),
    Percent(Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
    /// The name is in upper case.
    Call(SmolStr, Vec<Expr>),
    /// Something with no unit to speak of, as it was written: an error, a link, an array.
    Opaque(SmolStr),
}

/// The bits of a float, so that expressions can be compared and hashed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Number(u64);

impl Number {
    pub fn new(value: f64) -> Number {
        Number(value.to_bits())
    }

    pub fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Join,
    Compare(&'static str),
    /// A range, union or intersection of computed references.
    Combine(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Coordinate {
    Fixed(u32),
    /// An offset from the formula's own cell.
    Relative(i32),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Reference {
    /// The first and the last.
    pub sheets: [u32; 2],
    pub rows: [Coordinate; 2],
    pub columns: [Coordinate; 2],
    /// The defined name or table column by which it was written.
    pub name: Option<SmolStr>,
}

impl Reference {
    /// One area on each of its sheets; none if it falls off the grid.
    pub fn areas(&self, from: Spot) -> impl Iterator<Item = Area> + use<> {
        let resolve = |coordinate, own: u32, last| match coordinate {
            Coordinate::Fixed(at) => Some(at),
            Coordinate::Relative(by) => own.checked_add_signed(by).filter(|&at| at <= last),
        };
        let corner = |at: usize| {
            let row = resolve(self.rows[at], from.row, LAST_ROW)?;
            Some(Spot::new(row, resolve(self.columns[at], from.column, LAST_COLUMN)?))
        };
        let corners = corner(0).zip(corner(1));
        (self.sheets[0]..=self.sheets[1])
            .filter_map(move |sheet| corners.map(|(a, b)| Area::between(sheet, a, b)))
    }
}

impl Formula {
    fn new(root: Expr, references: Vec<Reference>, failure: Option<String>) -> Formula {
        let shape = Id::of(&root);
        let (id, sum) = (Id::of(&(shape, &references)), Sum::of(&root));
        Formula { root, references, shape, id, sum, failure }
    }

    pub fn unparsed(text: &str, cause: impl ToString) -> Formula {
        Formula::new(Expr::Opaque(text.into()), Vec::new(), Some(cause.to_string()))
    }

    /// The reference that is all of the formula.
    pub fn sole_reference(&self) -> Option<&Reference> {
        match self.root {
            Expr::Reference(index) => Some(&self.references[index]),
            _ => None,
        }
    }
}

impl Expr {
    pub fn children(&self) -> &[Expr] {
        match self {
            Expr::Negate(inner) | Expr::Percent(inner) => std::slice::from_ref(inner),
            Expr::Binary(_, sides) => &sides[..],
            Expr::Call(_, arguments) => arguments,
            _ => &[],
        }
    }

    /// Its value, if it is made of numbers alone.
    pub fn constant(&self) -> Option<f64> {
        match self {
            Expr::Number(number) => Some(number.get()),
            Expr::Negate(inner) => Some(-inner.constant()?),
            Expr::Percent(inner) => Some(inner.constant()? / 100.0),
            Expr::Call(name, _) if name == "PI" => Some(std::f64::consts::PI),
            Expr::Binary(operator, sides) => {
                let (right, left) = (sides[1].constant()?, sides[0].constant()?);
                match operator {
                    Operator::Add => Some(left + right),
                    Operator::Subtract => Some(left - right),
                    Operator::Multiply => Some(left * right),
                    Operator::Divide => Some(left / right),
                    Operator::Power => Some(left.powf(right)),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}
