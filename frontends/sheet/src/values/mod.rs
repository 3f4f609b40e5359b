//! Works out what a formula gives, to show what a correction would change.
//!
//! Only the formula at hand is calculated. The cells that it reads keep their saved results, unless
//! the workbook was saved without any.

mod functions;
mod numerals;

use std::cell::{Cell, RefCell};
use std::cmp::Ordering;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

pub use self::numerals::{are_close, number_in};
use crate::address::Area;
use crate::book::{Book, CellId, Value};
use crate::formula::{Expr, Formula, Operator};

/// Parts of formulas, and the unsaved results that they read, are followed this deep.
const DEEPEST: u32 = 200;
/// The cells that may be read for each cell of the book.
const STEPS_PER_CELL: usize = 16;
const FREE_STEPS: usize = 1 << 20;

#[derive(Clone, Debug, PartialEq)]
enum Scalar {
    Empty,
    Number(f64),
    Text(SmolStr),
    Truth(bool),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Failure {
    /// The cell would show an error value.
    Error,
    /// It needs something that is not calculated here.
    Unknown,
}

type Outcome<T> = Result<T, Failure>;

pub struct Calculator<'a> {
    book: &'a Book,
    unsaved: RefCell<FxHashMap<CellId, Outcome<Scalar>>>,
    steps_left: Cell<usize>,
}

/// A formula, as if it stood in a cell.
#[derive(Clone, Copy)]
struct Frame<'a> {
    calculator: &'a Calculator<'a>,
    formula: &'a Formula,
    cell: CellId,
    depth: u32,
    /// Numbers that are stored as text count as numbers.
    counts_text: bool,
}

impl<'a> Calculator<'a> {
    pub fn new(book: &'a Book) -> Self {
        let steps_left = Cell::new(FREE_STEPS + STEPS_PER_CELL * book.cells.len());
        Calculator { book, unsaved: RefCell::default(), steps_left }
    }

    /// The number that a cell shows.
    pub fn shown(&self, id: CellId) -> Option<f64> {
        match self.value(id, 0) {
            Ok(Scalar::Number(number)) => Some(number),
            _ => None,
        }
    }

    /// The number that a cell would show once it was calculated again.
    pub fn current(&self, id: CellId) -> Option<f64> {
        self.book.formula(id).map_or_else(|| self.shown(id), |it| self.result(it, id))
    }

    /// The number that `formula` would give in `cell`.
    pub fn result(&self, formula: &Formula, cell: CellId) -> Option<f64> {
        Frame { calculator: self, formula, cell, depth: 0, counts_text: false }.result()
    }

    /// What a cell would show if the numbers that it reads were not stored as text.
    pub fn with_text_counted(&self, cell: CellId) -> Option<f64> {
        let formula = self.book.formula(cell)?;
        Frame { calculator: self, formula, cell, depth: 0, counts_text: true }.result()
    }

    fn value(&self, id: CellId, depth: u32) -> Outcome<Scalar> {
        self.steps_left.set(self.steps_left.get().checked_sub(1).ok_or(Failure::Unknown)?);
        let saved = &self.book[id].value;
        let is_saved = self.book.has_results && *saved != Value::Unknown;
        if let Some(formula) = self.book.formula(id).filter(|_| !is_saved) {
            return self.unsaved(id, formula, depth);
        }
        match saved {
            Value::Number(number) | Value::Date(number) => Ok(Scalar::Number(*number)),
            Value::Text(text) => Ok(Scalar::Text(text.clone())),
            Value::Blank => Ok(Scalar::Text("".into())),
            Value::Truth(truth) => Ok(Scalar::Truth(*truth)),
            Value::Error(_) => Err(Failure::Error),
            Value::Unknown => Err(Failure::Unknown),
        }
    }

    fn unsaved(&self, cell: CellId, formula: &Formula, depth: u32) -> Outcome<Scalar> {
        if let Some(known) = self.unsaved.borrow().get(&cell) {
            return known.clone();
        }
        // A cycle meets this entry.
        self.unsaved.borrow_mut().insert(cell, Err(Failure::Unknown));
        let value = Frame { calculator: self, formula, cell, depth, counts_text: false }
            .scalar(&formula.root)
            .map(|it| if it == Scalar::Empty { Scalar::Number(0.0) } else { it });
        self.unsaved.borrow_mut().insert(cell, value.clone());
        value
    }
}

impl Frame<'_> {
    fn result(self) -> Option<f64> {
        match self.scalar(&self.formula.root).ok()? {
            Scalar::Number(number) => Some(number),
            Scalar::Empty => Some(0.0),
            _ => None,
        }
    }

    fn cell(self, id: CellId) -> Outcome<Scalar> {
        let book = self.calculator.book;
        if let Some(number) = book.text(id).filter(|_| self.counts_text).and_then(number_in) {
            return Ok(Scalar::Number(number));
        }
        self.calculator.value(id, self.depth)
    }

    fn area(self, expr: &Expr) -> Outcome<Area> {
        let Expr::Reference(index) = expr else { return Err(Failure::Unknown) };
        let target = self.calculator.book.target(self.cell, &self.formula.references[*index]);
        target.ok_or(Failure::Unknown)
    }

    fn single(self, area: Area) -> Outcome<Scalar> {
        match self.calculator.book.at(area.sheet, area.first) {
            _ if !area.is_cell() => Err(Failure::Unknown),
            Some(id) => self.cell(id),
            None => Ok(Scalar::Empty),
        }
    }

    fn scalar(mut self, expr: &Expr) -> Outcome<Scalar> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(Failure::Unknown);
        }
        match expr {
            Expr::Number(number) => Ok(Scalar::Number(number.get())),
            Expr::Text(text) => Ok(Scalar::Text(text.clone())),
            Expr::Reference(_) => self.single(self.area(expr)?),
            Expr::Negate(inner) => finite(-self.number(inner)?),
            Expr::Percent(inner) => finite(self.number(inner)? / 100.0),
            Expr::Binary(Operator::Compare(sign), sides) => {
                let order = compare(&self.scalar(&sides[0])?, &self.scalar(&sides[1])?);
                Ok(Scalar::Truth(sign.contains(match order {
                    Ordering::Less => '<',
                    Ordering::Equal => '=',
                    Ordering::Greater => '>',
                })))
            }
            Expr::Binary(operator, sides) => {
                let apply = operator.arithmetic().ok_or(Failure::Unknown)?;
                finite(apply(self.number(&sides[0])?, self.number(&sides[1])?))
            }
            Expr::Call(name, arguments) => self.call(name, arguments),
            Expr::Opaque(text) => match &**text {
                "" => Ok(Scalar::Empty),
                "TRUE" | "FALSE" => Ok(Scalar::Truth(text == "TRUE")),
                _ if text.starts_with('#') => Err(Failure::Error),
                _ => Err(Failure::Unknown),
            },
            Expr::Invoke(..) => Err(Failure::Unknown),
        }
    }

    fn number(self, expr: &Expr) -> Outcome<f64> {
        match self.scalar(expr)? {
            Scalar::Number(number) => Ok(number),
            Scalar::Empty => Ok(0.0),
            Scalar::Truth(truth) => Ok(truth.into()),
            // Whether other text counts as a number depends on the user's language.
            Scalar::Text(text) if text.contains(|it: char| it.is_ascii_digit()) => {
                text.trim().parse().map_err(|_| Failure::Unknown)
            }
            Scalar::Text(_) => Err(Failure::Error),
        }
    }
}

fn finite(number: f64) -> Outcome<Scalar> {
    if number.is_finite() { Ok(Scalar::Number(number)) } else { Err(Failure::Error) }
}

/// Numbers come before text, and text before truth values. An empty cell is the other's zero.
fn compare(a: &Scalar, b: &Scalar) -> Ordering {
    let key = |own: &Scalar, other: &Scalar| match (own, other) {
        (Scalar::Number(number), _) => (0, *number, String::new()),
        (Scalar::Text(text), _) => (1, 0.0, text.to_lowercase()),
        (Scalar::Truth(truth), _) => (2, f64::from(*truth), String::new()),
        (Scalar::Empty, Scalar::Text(_)) => (1, 0.0, String::new()),
        (Scalar::Empty, Scalar::Truth(_)) => (2, 0.0, String::new()),
        (Scalar::Empty, _) => (0, 0.0, String::new()),
    };
    key(a, b).partial_cmp(&key(b, a)).unwrap_or(Ordering::Equal)
}
