//! Forms the batches of an arrangement with one sort.
//!
//! differential's own batcher merges small sorted chunks, which copies each of our wide rows
//! about ten times in a first run, and took a quarter of the rules' time.

use differential_dataflow::batcher::merge::Sealer;
use differential_dataflow::batcher::{Batcher, Extract};
use differential_dataflow::consolidation::consolidate_updates;
use differential_dataflow::lattice::Lattice;
use differential_dataflow::trace::implementations::ValBuilder;
use timely::progress::frontier::AntichainRef;
use timely::progress::{Antichain, Timestamp};
use unitlint_rules::Row;

type Updates<T> = Vec<((u64, Row), T, isize)>;
type Builder<T> = ValBuilder<u64, Row, T, isize>;

/// Up to this many updates wait without being merged.
const UNMERGED: usize = 1 << 20;

pub(super) struct SortingBatcher<T> {
    waiting: Updates<T>,
    /// The length at which `waiting` is next merged, so that repeats cannot fill the memory.
    limit: usize,
    held_times: Antichain<T>,
}

impl<T> SortingBatcher<T> {
    pub fn new() -> Self {
        SortingBatcher { waiting: Vec::new(), limit: UNMERGED, held_times: Antichain::new() }
    }
}

impl<T: Timestamp + Lattice> Batcher<Updates<T>> for SortingBatcher<T> {
    fn insert(&mut self, updates: &mut Updates<T>) {
        self.waiting.append(updates);
        if self.waiting.len() > self.limit {
            merge(&mut self.waiting);
            self.limit = UNMERGED.max(2 * self.waiting.len());
        }
    }
}

impl<T: Timestamp + Lattice> Extract for SortingBatcher<T> {
    type Time = T;
    type Output = <Builder<T> as Sealer<Updates<T>>>::Output;

    fn extract(&mut self, upper: AntichainRef<T>) -> (Option<Self::Output>, AntichainRef<'_, T>) {
        let mut ready = std::mem::take(&mut self.waiting);
        self.waiting.extend(ready.extract_if(.., |(_, time, _)| upper.less_equal(time)));
        self.held_times = self.waiting.iter().map(|(_, time, _)| time.clone()).collect();
        merge(&mut ready);
        (Builder::seal(&mut vec![ready]), self.held_times.borrow())
    }
}

fn merge<T: Ord>(updates: &mut Updates<T>) {
    // Sorting by one word is much faster than by the whole update, and most keys are unique.
    updates.sort_unstable_by_key(|((key, _), ..)| *key);
    for run in updates.chunk_by_mut(|a, b| a.0.0 == b.0.0) {
        run.sort_unstable();
    }
    consolidate_updates(updates);
}
