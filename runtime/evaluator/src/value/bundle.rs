//! The contents of a tuple, a list or a closure.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;

use super::Value;
use crate::fault::Outcome;
use crate::memory::Reservation;

const DEEPEST_DROP: usize = 100;

thread_local! {
    static DROP_DEPTH: Cell<usize> = const { Cell::new(0) };
    static POSTPONED: RefCell<Vec<VecDeque<Value>>> = const { RefCell::new(Vec::new()) };
}

/// The values inside another. A chain of these, however long, is dropped without deep recursion.
#[derive(Default)]
pub struct Bundle {
    pub values: VecDeque<Value>,
    reservation: Reservation,
}

impl Bundle {
    pub fn new(values: Vec<Value>) -> Outcome<Bundle> {
        Ok(Bundle {
            reservation: Reservation::new(size_of_val(&values[..]))?,
            values: values.into(),
        })
    }

    /// Makes room for this many values, if there is any.
    pub fn reserve(count: usize) -> Outcome<Vec<Value>> {
        Reservation::new(count.saturating_mul(size_of::<Value>()))
            .map(|_| Vec::with_capacity(count))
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
        self.reservation.add(2 * size_of::<Value>())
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
