//! The functions that a library declares and does not define.

mod algebra;
mod collections;
mod decompositions;
mod elements;
mod entries;
mod higher_order;
mod system;
pub mod tensors;
mod text;

use crate::fault::{Outcome, fail};
use crate::precision::rounded;
use crate::program::Primitive;
use crate::state::State;
use crate::value::Value;

/// What evaluates the program, as the primitives see it.
pub trait Caller<'a> {
    fn call(&mut self, function: &Value, arguments: &[Value]) -> Outcome<Value>;

    fn state(&mut self) -> &mut State<'a>;
}

/// A name, the number of its arguments, and its code.
type Definition = (&'static str, usize, fn(&mut State<'_>, &[Value]) -> Outcome<Value>);
type HigherOrder = (&'static str, usize, fn(&mut dyn Caller<'_>, &[Value]) -> Outcome<Value>);

const VARIADIC: usize = usize::MAX;

static TABLES: [&[Definition]; 8] = [
    algebra::ALL,
    collections::ALL,
    decompositions::ALL,
    elements::ALL,
    entries::ALL,
    system::ALL,
    tensors::ALL,
    text::ALL,
];

impl Primitive {
    pub fn named(name: &str) -> Option<Primitive> {
        let plain = (0..).zip(TABLES).find_map(|(table, definitions)| {
            Some((Some(table), definitions.iter().position(|it| it.0 == name)?))
        });
        let higher = || Some((None, higher_order::ALL.iter().position(|it| it.0 == name)?));
        let (table, row) = plain.or_else(higher)?;
        Some(Primitive { table, row: row.try_into().ok()? })
    }

    #[inline]
    pub(crate) fn call<'a>(
        self,
        caller: &mut impl Caller<'a>,
        arguments: &[Value],
    ) -> Outcome<Value> {
        let row = usize::from(self.row);
        if let Some(table) = self.table {
            let (name, wanted, code) = TABLES[usize::from(table)][row];
            check_count(name, wanted, arguments)?;
            return code(caller.state(), arguments);
        }
        let (name, wanted, code) = higher_order::ALL[row];
        check_count(name, wanted, arguments)?;
        code(caller, arguments)
    }
}

#[inline]
fn check_count(name: &str, wanted: usize, arguments: &[Value]) -> Outcome<()> {
    match wanted == arguments.len() || wanted == VARIADIC {
        true => Ok(()),
        false => {
            fail(format!("`{name}` takes {wanted} arguments, but is given {}", arguments.len()))
        }
    }
}

fn present<T>(value: Option<T>, message: &str) -> Outcome<T> {
    value.map_or_else(|| fail(message), Ok)
}

/// A position, counted from 0, in something of this `size`.
fn position(value: &Value, size: usize, noun: &str) -> Outcome<usize> {
    match value.number()? {
        at if at >= 0.0 && at < size as f64 => Ok(at as usize),
        at => fail(format!("there is no position {} in {noun} of size {size}", rounded(at))),
    }
}
