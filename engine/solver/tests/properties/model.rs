//! A tiny language of unit constraints, and random programs in it.

use proptest::prelude::*;

pub const FUNCTIONS: usize = 5;
pub const GLOBALS: usize = 5;
/// A result and two parameters.
pub const SLOTS: usize = 3;
/// Each unit's spelling, and its exponents of m, s and 10.
pub const UNITS: [(&str, [i64; 3]); 5] =
    [("m", [1, 0, 0]), ("s", [0, 1, 0]), ("km", [1, 0, 3]), ("m/s", [1, -1, 0]), ("1", [0, 0, 0])];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Local(usize),
    Slot(usize),
    Global(usize),
    Known(usize),
}

#[derive(Clone, Debug)]
pub enum Statement {
    /// A product of powers, and what it is equal to.
    Equate(Vec<(Operand, i32)>, Operand),
    Call(usize, [Operand; SLOTS]),
}

#[derive(Clone, Debug)]
pub struct Function {
    pub statements: Vec<Statement>,
}

fn operand() -> impl Strategy<Value = Operand> {
    prop_oneof![
        2 => (0..3usize).prop_map(Operand::Local),
        3 => (0..SLOTS).prop_map(Operand::Slot),
        2 => (0..GLOBALS).prop_map(Operand::Global),
        2 => (0..UNITS.len()).prop_map(Operand::Known),
    ]
}

/// Unless it may be `recursive`, a function calls only those with a higher number.
pub fn function(number: usize, recursive: bool) -> impl Strategy<Value = Function> {
    let factor = (operand(), prop::sample::select(vec![1, 1, 1, -1, 2]));
    let equate = (prop::collection::vec(factor, 1..3), operand());
    let callee = if recursive { 0 } else { number + 1 }..=FUNCTIONS;
    let statement = prop_oneof![
        2 => equate.prop_map(|(product, other)| Statement::Equate(product, other)),
        1 => (callee, [operand(), operand(), operand()]).prop_map(|(callee, slots)| Statement::Call(callee, slots)),
    ];
    prop::collection::vec(statement, 0..4).prop_map(|statements| Function { statements })
}
