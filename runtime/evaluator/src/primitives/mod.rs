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
use crate::show::rounded;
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

#[derive(Clone, Copy)]
pub struct Primitive(&'static Definition);

impl Primitive {
    pub fn named(name: &str) -> Option<Primitive> {
        TABLES.into_iter().flatten().find(|definition| definition.0 == name).map(Primitive)
    }

    pub(crate) fn address(self) -> usize {
        std::ptr::from_ref(self.0).addr()
    }

    #[inline]
    pub(crate) fn call(self, machine: &mut Machine<'_>, arguments: &[Value]) -> Outcome<Value> {
        let (name, wanted, code) = *self.0;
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
