//! Stops a user's rule before it fills the memory.

use std::cell::Cell;
use std::rc::Rc;

use differential_dataflow::AsCollection;
use differential_dataflow::consolidation::consolidate;
use differential_dataflow::lattice::Lattice;
use rustc_hash::FxHashMap;
use timely::dataflow::channels::pact::Exchange;
use timely::dataflow::operators::Operator;
use timely::progress::Timestamp;
use unitlint_rules::{Keyed, MAX_PAIRS, Row};

use crate::operators::{self, Changes, Collection};

const LEFT: u8 = 0;
const RIGHT: u8 = 1;
const ALARM: u8 = 2;

/// The two sides of a join, which take no more rows once they would make too many pairs.
pub(super) struct Fused<'s, T: Timestamp> {
    pub sides: [Collection<'s, Row, T>; 2],
    /// Gets its one row when the fuse blows, and keeps it.
    pub alarm: Collection<'s, Row, T>,
    /// Lets the first worker drop the pairs that are still on their way.
    pub is_blown: Rc<Cell<bool>>,
}

/// One worker counts, so that the limit is the same for any number of them.
pub(super) fn fuse<'s, T: Timestamp + Lattice>(
    [left, right]: [Collection<'s, Row, T>; 2],
    keys: [Keyed; 2],
    alarm: Row,
) -> Fused<'s, T> {
    let is_blown = Rc::new(Cell::new(false));
    let (flag, mut tally) = (is_blown.clone(), Tally::default());
    let rows = left.map(|row| (LEFT, row)).concat(right.map(|row| (RIGHT, row)));
    let passed = rows.inner.unary(Exchange::new(operators::first_worker), "Fuse", |_, _| {
        move |input, output| {
            input.for_each(|capability, updates: &mut Vec<((u8, Row), T, isize)>| {
                let mut session = output.session(&capability);
                for ((side, row), time, diff) in updates.drain(..).take_while(|_| !flag.get()) {
                    let key = keys[usize::from(side)].key(&row);
                    flag.set(tally.add(side, key, diff) > MAX_PAIRS as isize);
                    session.give(match flag.get() {
                        true => ((ALARM, alarm), time, 1),
                        false => ((side, row), time, diff),
                    });
                }
            });
        }
    });
    let passed = AsCollection::<_, Vec<((u8, Row), T, isize)>>::as_collection(passed);
    let only = |tag| passed.clone().flat_map(move |(own, row)| (own == tag).then_some(row));
    Fused { sides: [only(LEFT), only(RIGHT)], alarm: only(ALARM), is_blown }
}

#[derive(Default)]
struct Tally {
    /// The rows on each side, by key.
    rows: FxHashMap<u64, [isize; 2]>,
    pairs: isize,
}

impl Tally {
    /// Returns how many pairs the join now makes.
    fn add(&mut self, side: u8, key: u64, diff: isize) -> isize {
        let (side, rows) = (usize::from(side), self.rows.entry(key).or_default());
        rows[side] += diff;
        self.pairs = self.pairs.saturating_add(rows[1 - side].saturating_mul(diff));
        if *rows == [0, 0] {
            self.rows.remove(&key);
        }
        self.pairs
    }
}

/// `reports` until there is an alarm, and from then on the alarms alone, since a rule that was
/// stopped may make another report anything.
pub(super) fn overrule<'s>(
    reports: Collection<'s, Row>,
    alarms: Collection<'s, Row>,
) -> Collection<'s, Row> {
    let rows = reports.map(|row| (false, row)).concat(alarms.map(|row| (true, row)));
    let mut standing = Some(Changes::new());
    let logic = move |mut changes: Changes<(bool, Row)>| {
        let has_alarm = changes.iter().any(|((is_alarm, _), _)| *is_alarm);
        let withdrawn = standing.take_if(|_| has_alarm).into_iter().flatten();
        match &mut standing {
            Some(standing) => {
                standing.extend(changes.iter().map(|&((_, row), diff)| (row, diff)));
                consolidate(standing);
            }
            None => changes.retain(|((is_alarm, _), _)| *is_alarm),
        }
        let changes = changes.into_iter().map(|((_, row), diff)| (row, diff));
        withdrawn.map(|(row, count): (Row, isize)| (row, -count)).chain(changes).collect()
    };
    operators::batched(rows, "Overrule", operators::first_worker, logic)
}
