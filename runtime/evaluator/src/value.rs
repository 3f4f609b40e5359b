//! The values of a running program.

mod bundle;

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use self::bundle::Bundle;
use crate::fault::{Outcome, exceed, fail};
use crate::memory::Reservation;
use crate::program::{Function, Primitive};
use crate::shape::{IndexId, Shape};
use crate::units::UnitId;

/// A value's type is less deep than this, unless an array has been made to hold itself.
const DEEPEST_VALUE: usize = 2_500;

#[derive(Clone)]
pub enum Value {
    Void,
    /// What a variable or a place in an array holds before it is assigned.
    Unset,
    Boole(bool),
    /// A matrix with no index set.
    Number(f64, UnitId),
    Matrix(Rc<Matrix>),
    Key(IndexId, usize),
    Text(Rc<Text>),
    Tuple(Rc<Bundle>),
    Maybe(Rc<Bundle>),
    List(List),
    Array(Rc<RefCell<Bundle>>),
    Map(Rc<RefCell<Map>>),
    /// What has been written to it.
    File(Rc<RefCell<Text>>),
    Closure(Rc<Closure>),
    Primitive(Primitive),
    /// An assigned variable, which closures share with its block. Only a slot holds one.
    Shared(Rc<RefCell<Value>>),
}

pub struct Matrix {
    pub shape: Shape,
    /// Column by column.
    pub values: Vec<f64>,
    pub _reservation: Reservation,
}

#[derive(Default)]
pub struct Text {
    pub string: String,
    reservation: Reservation,
}

impl Text {
    pub fn push(&mut self, more: &str) -> Outcome<()> {
        self.reservation.add(more.len().saturating_mul(2)).map(|()| self.string.push_str(more))
    }
}

pub struct Closure {
    pub function: Rc<Function>,
    pub captured: Bundle,
}

/// Its keys stay in the order in which they were stored.
#[derive(Default)]
pub struct Map {
    /// By [`Value::fingerprint`].
    pub positions: FxHashMap<Vec<u64>, usize>,
    pub keys: Bundle,
    pub values: Bundle,
    pub reservation: Reservation,
}

/// A run of items in a buffer that only grows, at either end. Lists share their buffer, so `tail`,
/// `cons` and a repeated `append` copy nothing.
#[derive(Clone, Default)]
pub struct List {
    buffer: Rc<RefCell<Buffer>>,
    start: i32,
    end: i32,
}

#[derive(Default)]
struct Buffer {
    items: Bundle,
    /// The number of the first item.
    first: i32,
}

impl List {
    pub fn new(items: Vec<Value>) -> Outcome<List> {
        let (end, items) = (items.len() as i32, Bundle::new(items)?);
        Ok(List { buffer: Rc::new(RefCell::new(Buffer { items, first: 0 })), start: 0, end })
    }

    pub fn len(&self) -> usize {
        (self.end - self.start) as usize
    }

    pub fn get(&self, position: usize) -> Option<Value> {
        let buffer = self.buffer.borrow();
        let offset = (self.start - buffer.first) as usize;
        (position < self.len()).then(|| buffer.items.values[offset + position].clone())
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Value> {
        (0..self.len()).filter_map(|position| self.get(position))
    }

    pub fn tail(&self) -> Option<List> {
        (self.len() > 0).then(|| List { start: self.start + 1, ..self.clone() })
    }

    pub fn push_back(&mut self, item: Value) -> Outcome<()> {
        let is_last = |it: &Buffer| self.end - it.first == it.items.values.len() as i32;
        if !is_last(&self.buffer.borrow()) {
            *self = List::new(self.iter().collect())?;
        }
        self.buffer.borrow_mut().items.push_back(item).map(|()| self.end += 1)
    }

    pub fn push_front(&mut self, item: Value) -> Outcome<()> {
        if self.start != self.buffer.borrow().first {
            *self = List::new(self.iter().collect())?;
        }
        let mut buffer = self.buffer.borrow_mut();
        buffer.items.push_front(item)?;
        buffer.first -= 1;
        self.start -= 1;
        Ok(())
    }
}

pub fn descend(depth: usize) -> Outcome<usize> {
    match depth < DEEPEST_VALUE {
        true => Ok(depth + 1),
        false => exceed(format!("this value is nested more than {DEEPEST_VALUE} levels deep")),
    }
}

impl Value {
    pub fn plain(number: f64) -> Value {
        Value::Number(number, UnitId::ONE)
    }

    pub fn of_text(string: impl Into<String>) -> Outcome<Value> {
        let string = string.into();
        Ok(Value::Text(Rc::new(Text { reservation: Reservation::new(string.len())?, string })))
    }

    pub fn of_tuple(parts: impl Into<Vec<Value>>) -> Outcome<Value> {
        Ok(Value::Tuple(Bundle::new(parts.into())?.into()))
    }

    pub fn of_maybe(value: Option<Value>) -> Outcome<Value> {
        Ok(Value::Maybe(Bundle::new(Vec::from_iter(value))?.into()))
    }

    pub fn of_list(items: impl IntoIterator<Item = Outcome<Value>>) -> Outcome<Value> {
        List::new(items.into_iter().collect::<Outcome<_>>()?).map(Value::List)
    }

    /// A checked program gets here only by storing values of several types in one array or map.
    #[cold]
    pub fn is_no<T>(&self, wanted: &str) -> Outcome<T> {
        fail(format!("this needs {wanted}, but is given another kind of value"))
    }

    pub fn boole(&self) -> Outcome<bool> {
        if let Value::Boole(boole) = self { Ok(*boole) } else { self.is_no("a Boole") }
    }

    pub fn number(&self) -> Outcome<f64> {
        if let Value::Number(number, _) = self { Ok(*number) } else { self.is_no("a number") }
    }

    pub fn key(&self) -> Outcome<(IndexId, usize)> {
        if let Value::Key(index, at) = self { Ok((*index, *at)) } else { self.is_no("a key") }
    }

    pub fn text(&self) -> Outcome<&str> {
        if let Value::Text(text) = self { Ok(&text.string) } else { self.is_no("a string") }
    }

    pub fn tuple(&self) -> Outcome<&[Value]> {
        if let Value::Tuple(parts) = self { Ok(parts.as_slice()) } else { self.is_no("a tuple") }
    }

    pub fn list(&self) -> Outcome<&List> {
        if let Value::List(list) = self { Ok(list) } else { self.is_no("a list") }
    }

    pub fn maybe(&self) -> Outcome<Option<&Value>> {
        if let Value::Maybe(it) = self { Ok(it.values.front()) } else { self.is_no("a Maybe") }
    }

    /// Values that change, and functions, equal only themselves.
    fn address(&self) -> Option<usize> {
        Some(match self {
            Value::Array(it) => Rc::as_ptr(it).addr(),
            Value::Map(it) => Rc::as_ptr(it).addr(),
            Value::File(it) => Rc::as_ptr(it).addr(),
            Value::Closure(it) => Rc::as_ptr(it).addr(),
            // Nothing is allocated at so low an address.
            Value::Primitive(it) => {
                usize::from(it.table.unwrap_or(u8::MAX)) << 8 | usize::from(it.row)
            }
            _ => return None,
        })
    }

    /// The types are the same, so units are not looked at.
    pub fn equals(&self, other: &Value, depth: usize) -> Outcome<bool> {
        let all = |pairs: &mut dyn Iterator<Item = (Value, Value)>| {
            let outcomes = pairs.map(|(own, other)| own.equals(&other, descend(depth)?));
            outcomes.into_iter().find(|it| !matches!(it, Ok(true))).unwrap_or(Ok(true))
        };
        Ok(match (self, other) {
            (Value::Void, Value::Void) => true,
            (Value::Boole(a), Value::Boole(b)) => a == b,
            (Value::Number(a, _), Value::Number(b, _)) => a == b,
            (Value::Matrix(a), Value::Matrix(b)) => a.values == b.values,
            (Value::Key(_, a), Value::Key(_, b)) => a == b,
            (Value::Text(a), Value::Text(b)) => a.string == b.string,
            (Value::Tuple(a), Value::Tuple(b)) | (Value::Maybe(a), Value::Maybe(b)) => {
                let (a, b) = (&a.values, &b.values);
                a.len() == b.len() && all(&mut a.iter().cloned().zip(b.iter().cloned()))?
            }
            (Value::List(a), Value::List(b)) => {
                a.len() == b.len() && all(&mut a.iter().zip(b.iter()))?
            }
            _ => self.address().is_some() && self.address() == other.address(),
        })
    }

    /// Appends words that two values of one type share just if they are equal.
    pub fn fingerprint(&self, words: &mut Vec<u64>, depth: usize) -> Outcome<()> {
        // Adding zero turns -0 into 0.
        let bits = |number: &f64| (number + 0.0).to_bits();
        Reservation::new(size_of_val(&words[..]))?;
        let parts: Vec<Value> = match self {
            Value::Tuple(parts) | Value::Maybe(parts) => parts.as_slice().into(),
            Value::List(list) => list.iter().collect(),
            _ => Vec::new(),
        };
        match self {
            Value::Boole(boole) => words.push(u64::from(*boole)),
            Value::Number(number, _) => words.push(bits(number)),
            Value::Matrix(matrix) => words.extend(matrix.values.iter().map(bits)),
            Value::Key(_, position) => words.push(*position as u64),
            Value::Text(text) => words.extend(text.string.chars().map(u64::from).chain([u64::MAX])),
            _ => words.push(self.address().unwrap_or(parts.len()) as u64),
        }
        parts.iter().try_for_each(|part| part.fingerprint(words, descend(depth)?))
    }
}
