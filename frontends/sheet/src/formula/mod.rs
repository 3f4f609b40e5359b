//! Formulas, held relative to their cell so that one serves a whole filled range.

mod key;
mod open_formula;
mod parse;
mod sum;

use smol_str::SmolStr;
use unitlint_facts::Id;

pub use self::key::relative_key;
pub use self::open_formula::from_open_formula;
pub use self::parse::{DefinedName, Scope, Table};
pub use self::sum::Sum;
use crate::address::{Area, Axis, LAST_COLUMN, LAST_ROW, Spot};

#[derive(Clone)]
pub struct Formula {
    pub root: Expr,
    pub references: Vec<Reference>,
    /// A hash of all but the places that it refers to.
    pub shape: Id,
    /// A hash of all of it.
    pub id: Id,
    /// As `id`, but the same for a copy on another sheet that reads its own sheet.
    pub pattern: Id,
    /// As `id`, but the same for `B2+C2`, `C2+B2` and `SUM(B2:C2)`.
    pub meaning: Id,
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
    /// A call of a `LAMBDA`, which comes before the arguments. The name is empty if it has none.
    Invoke(SmolStr, Vec<Expr>),
    /// Something with no unit to speak of, as it was written: an error, a link, an array.
    /// Also a name that `LET` or `LAMBDA` binds.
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

impl Operator {
    pub fn arithmetic(self) -> Option<fn(f64, f64) -> f64> {
        Some(match self {
            Operator::Add => |a, b| a + b,
            Operator::Subtract => |a, b| a - b,
            Operator::Multiply => |a, b| a * b,
            Operator::Divide => |a, b| a / b,
            Operator::Power => f64::powf,
            _ => return None,
        })
    }

    pub fn is_additive(self) -> bool {
        matches!(self, Operator::Add | Operator::Subtract)
    }

    pub fn sign(self) -> &'static str {
        spelling(self).0
    }
}

pub fn spelling(operator: Operator) -> (&'static str, u8) {
    match operator {
        Operator::Compare(sign) => (sign, 1),
        Operator::Join => ("&", 2),
        Operator::Add => ("+", 3),
        Operator::Subtract => ("-", 3),
        Operator::Multiply => ("*", 4),
        Operator::Divide => ("/", 4),
        Operator::Power => ("^", 5),
        Operator::Combine(sign) => (sign, 7),
    }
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
    /// Points at `area` from a cell, with no `$`.
    pub fn to(area: Area, from: Spot) -> Reference {
        let offset = |to: u32, own: u32| Coordinate::Relative(to as i32 - own as i32);
        Reference {
            sheets: [area.sheet; 2],
            rows: [area.first, area.last].map(|it| offset(it.row, from.row)),
            columns: [area.first, area.last].map(|it| offset(it.column, from.column)),
            name: None,
        }
    }

    /// Points at another area, with its `$` signs where they were.
    pub fn moved_to(&self, area: Area, from: Spot) -> Reference {
        let mut moved = Reference::to(area, from);
        for (at, corner) in [area.first, area.last].into_iter().enumerate() {
            if let Coordinate::Fixed(_) = self.rows[at] {
                moved.rows[at] = Coordinate::Fixed(corner.row);
            }
            if let Coordinate::Fixed(_) = self.columns[at] {
                moved.columns[at] = Coordinate::Fixed(corner.column);
            }
        }
        moved
    }

    /// Whether one end has a `$` and the other none, so that the range grows as it is filled.
    pub fn grows_along(&self, axis: Axis) -> bool {
        let ends = if axis == Axis::Down { self.rows } else { self.columns };
        matches!(ends[0], Coordinate::Fixed(_)) != matches!(ends[1], Coordinate::Fixed(_))
    }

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
    pub fn new(root: Expr, references: Vec<Reference>, sheet: u32) -> Formula {
        let shape = Id::of(&root);
        let (id, sum) = (Id::of(&(shape, &references)), Sum::of(&root));
        let pattern = references.iter().fold(shape, |hash, it| {
            let sheets = (it.sheets != [sheet; 2]).then_some(it.sheets);
            Id::of(&(hash, sheets, it.rows, it.columns))
        });
        let plain =
            sum.as_ref().filter(|it| !it.is_subtotal && std::ptr::eq(root.unrounded(), &root));
        let meaning = plain.and_then(|it| it.terms(&references)).map_or(id, |it| Id::of(&it));
        Formula { root, references, shape, id, pattern, meaning, sum, failure: None }
    }

    pub fn unparsed(text: &str, cause: impl ToString) -> Formula {
        let failure = Some(cause.to_string());
        Formula { failure, ..Formula::new(Expr::Opaque(text.into()), Vec::new(), 0) }
    }

    pub fn undecoded() -> Formula {
        Formula::unparsed("", "its binary form cannot be decoded")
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
            Expr::Call(_, arguments) | Expr::Invoke(_, arguments) => arguments,
            _ => &[],
        }
    }

    pub fn children_mut(&mut self) -> &mut [Expr] {
        match self {
            Expr::Negate(inner) | Expr::Percent(inner) => std::slice::from_mut(inner),
            Expr::Binary(_, sides) => &mut sides[..],
            Expr::Call(_, arguments) | Expr::Invoke(_, arguments) => arguments,
            _ => &mut [],
        }
    }

    pub fn unrounded(&self) -> &Expr {
        match self {
            Expr::Call(name, arguments) if name == "ROUND" => arguments.first().unwrap_or(self),
            _ => self,
        }
    }

    /// Whether it, or any part of it, passes a test.
    pub fn any(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.children().iter().any(|it| it.any(test))
    }

    /// A copy with `new` in the place of `old`, which is one of its own parts.
    pub fn replacing(&self, old: &Expr, new: &Expr) -> Expr {
        fn replace(own: &Expr, copy: &mut Expr, old: &Expr, new: &Expr) {
            if std::ptr::eq(own, old) {
                return *copy = new.clone();
            }
            let pairs = own.children().iter().zip(copy.children_mut());
            pairs.for_each(|(own, copy)| replace(own, copy, old, new));
        }
        let mut copy = self.clone();
        replace(self, &mut copy, old, new);
        copy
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
                Some(operator.arithmetic()?(left, right))
            }
            _ => None,
        }
    }
}
