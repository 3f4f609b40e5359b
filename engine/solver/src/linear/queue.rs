//! A priority queue for ranks that are nearly always small.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

const SMALL_RANKS: usize = 16;
const END: u32 = u32::MAX;

/// Yields the lowest rank first, and within a small rank the earliest push.
#[derive(Default)]
pub(super) struct Queue {
    /// Each item, with the next one of its rank.
    links: Vec<(u32, u32)>,
    /// The first and last link of each small rank that `filled` has a bit for.
    ends: [(u32, u32); SMALL_RANKS],
    filled: u16,
    large: BinaryHeap<Reverse<(u32, u32)>>,
}

impl Queue {
    pub fn clear(&mut self, capacity: usize) {
        self.links.clear();
        self.links.reserve(capacity);
        self.large.clear();
        self.filled = 0;
    }

    pub fn push(&mut self, rank: u32, item: u32) {
        let Some(ends) = self.ends.get_mut(rank as usize) else {
            return self.large.push(Reverse((rank, item)));
        };
        let link = self.links.len() as u32;
        self.links.push((item, END));
        if self.filled >> rank & 1 == 1 {
            self.links[ends.1 as usize].1 = link;
            ends.1 = link;
        } else {
            *ends = (link, link);
            self.filled |= 1 << rank;
        }
    }

    pub fn lowest_rank(&self) -> Option<u32> {
        match self.filled {
            0 => self.large.peek().map(|entry| entry.0.0),
            filled => Some(filled.trailing_zeros()),
        }
    }

    pub fn pop(&mut self) -> Option<u32> {
        let rank = self.filled.trailing_zeros();
        let Some(ends) = self.ends.get_mut(rank as usize) else {
            return self.large.pop().map(|entry| entry.0.1);
        };
        let (item, next) = self.links[ends.0 as usize];
        ends.0 = next;
        if next == END {
            self.filled &= !(1 << rank);
        }
        Some(item)
    }
}
