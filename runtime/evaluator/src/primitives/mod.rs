//! The functions that a library declares and does not define.

mod algebra;
mod collections;
mod decompositions;
mod elements;
mod entries;
mod system;
pub mod tensors;
mod text;

use crate::fault::{Outcome, fail};
use crate::machine::Machine;
use crate::precision::rounded;
use crate::program::Primitive;
use crate::value::Value;

/// A name, the number of its arguments, and its code.
type Definition = (&'static str, usize, fn(&mut Machine<'_>, &[Value]) -> Outcome<Value>);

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
        (0..).zip(TABLES).find_map(|(table, definitions)| {
            let row = definitions.iter().position(|definition| definition.0 == name)?;
            Some(Primitive { table, row: row.try_into().ok()? })
        })
    }

    #[inline]
    pub(crate) fn call(self, machine: &mut Machine<'_>, arguments: &[Value]) -> Outcome<Value> {
        let (name, wanted, code) = TABLES[usize::from(self.table)][usize::from(self.row)];
        if wanted != arguments.len() && wanted != VARIADIC {
            return fail(format!(
                "`{name}` takes {wanted} arguments, but is given {}",
                arguments.len()
            ));
        }
        code(machine, arguments)
    }
}

/// A position, counted from 0, in something of this `size`.
fn position(value: &Value, size: usize, noun: &str) -> Outcome<usize> {
    match value.number()? {
        at if at >= 0.0 && at < size as f64 => Ok(at as usize),
        at => fail(format!("there is no position {} in {noun} of size {size}", rounded(at))),
    }
}
