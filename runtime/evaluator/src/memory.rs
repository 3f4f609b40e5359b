//! Counts the memory that values hold, so that too much is a fault and no abort.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;

use crate::fault::{Outcome, exceed};
use crate::value::Value;

const MOST_MEBIBYTES: usize = 1024;
/// Roughly what a value costs besides its contents.
const OVERHEAD: usize = 64;
const DEEPEST_DROP: usize = 100;

thread_local! {
    static HELD: Cell<usize> = const { Cell::new(0) };
    static DROP_DEPTH: Cell<usize> = const { Cell::new(0) };
    static POSTPONED: RefCell<Vec<VecDeque<Value>>> = const { RefCell::new(Vec::new()) };
}

/// Bytes that count as held until this is dropped.
#[derive(Default)]
pub struct Charge(usize);

impl Charge {
    pub fn new(bytes: usize) -> Outcome<Charge> {
        let mut charge = Charge(0);
        charge.add(bytes.saturating_add(OVERHEAD)).map(|()| charge)
    }

    pub fn add(&mut self, bytes: usize) -> Outcome<()> {
        let held = HELD.get().saturating_add(bytes);
        if held > MOST_MEBIBYTES << 20 {
            return exceed(format!("the program's values need more than {MOST_MEBIBYTES} MiB"));
        }
        HELD.set(held);
        self.0 += bytes;
        Ok(())
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        HELD.set(HELD.get() - self.0);
    }
}

/// The values inside another. A chain of these, however long, is dropped without deep recursion.
#[derive(Default)]
pub struct Bundle {
    pub values: VecDeque<Value>,
    charge: Charge,
}

impl Bundle {
    pub fn new(values: Vec<Value>) -> Outcome<Bundle> {
        Ok(Bundle { charge: Charge::new(size_of_val(&values[..]))?, values: values.into() })
    }

    /// Makes room for this many values, if there is any.
    pub fn reserve(count: usize) -> Outcome<Vec<Value>> {
        Charge::new(count.saturating_mul(size_of::<Value>())).map(|_| Vec::with_capacity(count))
    }

    /// All the values, unless some were pushed.
    pub fn as_slice(&self) -> &[Value] {
        self.values.as_slices().0
    }

    pub fn push_back(&mut self, value: Value) -> Outcome<()> {
        self.charge_one().map(|()| self.values.push_back(value))
    }

    pub fn push_front(&mut self, value: Value) -> Outcome<()> {
        self.charge_one().map(|()| self.values.push_front(value))
    }

    /// The capacity of a growing queue is up to twice its length.
    fn charge_one(&mut self) -> Outcome<()> {
        self.charge.add(2 * size_of::<Value>())
    }
}

impl Drop for Bundle {
    fn drop(&mut self) {
        let (depth, values) = (DROP_DEPTH.get(), std::mem::take(&mut self.values));
        if depth == DEEPEST_DROP {
            return POSTPONED.with_borrow_mut(|postponed| postponed.push(values));
        }
        DROP_DEPTH.set(depth + 1);
        drop(values);
        while depth == 0
            && let Some(values) = POSTPONED.with_borrow_mut(Vec::pop)
        {
            drop(values);
        }
        DROP_DEPTH.set(depth);
    }
}
