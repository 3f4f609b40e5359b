//! Counts the memory that values hold, so that too much is a fault and no abort.

use std::cell::Cell;

use crate::fault::{Outcome, exceed};

const MOST_MEBIBYTES: usize = 1024;
/// Roughly what a value costs besides its contents.
const OVERHEAD: usize = 64;

thread_local! {
    static HELD: Cell<usize> = const { Cell::new(0) };
}

/// Bytes that count as held until this is dropped.
#[derive(Default)]
pub struct Reservation(usize);

impl Reservation {
    pub fn new(bytes: usize) -> Outcome<Reservation> {
        let mut reservation = Reservation(0);
        reservation.add(bytes.saturating_add(OVERHEAD)).map(|()| reservation)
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

impl Drop for Reservation {
    fn drop(&mut self) {
        HELD.set(HELD.get() - self.0);
    }
}
