//! Stateful operators for the outer scope, where times are totally ordered.
//!
//! They keep only the current state, in hash tables, so there is no history to compact.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::rc::Rc;

use differential_dataflow::consolidation::consolidate_slice;
use differential_dataflow::hashable::Hashable;
use differential_dataflow::{AsCollection, VecCollection};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use timely::ExchangeData;
use timely::dataflow::ProbeHandle;
use timely::dataflow::channels::pact::Exchange;
use timely::dataflow::operators::{Capability, Operator};
use unitlint_facts::Id;
use unitlint_rules::{Aggregate, Row};
use unitlint_solver::Closure;

/// Counts the updates of an engine.
pub(crate) type Time = u64;
pub(crate) type Collection<'s, D, T = Time> = VecCollection<'s, T, D, isize>;
pub(crate) type Changes<D> = Vec<(D, isize)>;

/// A collection's contents, as worker 0 last saw them.
pub(crate) type Gathered<D> = Rc<RefCell<FxHashMap<D, isize>>>;

/// Sends each change to the worker that `route` picks, and there hands `logic` all the changes
/// of one time together. They are not consolidated.
pub(crate) fn batched<'s, D: ExchangeData + Clone, O: Clone + 'static>(
    input: Collection<'s, D>,
    name: &str,
    route: impl Fn(&D) -> u64 + 'static,
    logic: impl FnMut(Changes<D>) -> Changes<O> + 'static,
) -> Collection<'s, O> {
    // Boxing leaves one copy of timely's operator for each pair of data types.
    batched_boxed(input, name, Box::new(route), Box::new(logic))
}

fn batched_boxed<'s, D: ExchangeData + Clone, O: Clone + 'static>(
    input: Collection<'s, D>,
    name: &str,
    route: Box<dyn Fn(&D) -> u64>,
    mut logic: Box<dyn FnMut(Changes<D>) -> Changes<O>>,
) -> Collection<'s, O> {
    let exchange = Exchange::new(move |(data, _, _): &(D, Time, isize)| route(data));
    let mut waiting: BTreeMap<Time, (Capability<Time>, Changes<D>)> = BTreeMap::new();
    let output = input.inner.unary_frontier(exchange, name, |_, _| {
        move |(input, frontier), output| {
            input.for_each(|capability, updates: &mut Vec<(D, Time, isize)>| {
                for (data, time, diff) in updates.drain(..) {
                    let empty = || (capability.delayed(&time, 0), Vec::new());
                    waiting.entry(time).or_insert_with(empty).1.push((data, diff));
                }
            });
            while let Some(next) = waiting.first_entry().filter(|e| !frontier.less_equal(e.key())) {
                let (time, (capability, changes)) = next.remove_entry();
                let results = logic(changes).into_iter().map(|(data, diff)| (data, time, diff));
                output.session(&capability).give_iterator(results);
            }
        }
    });
    AsCollection::<_, Vec<(O, Time, isize)>>::as_collection(output)
}

pub(crate) fn first_worker<D>(_: &D) -> u64 {
    0
}

pub(crate) fn gather<D: ExchangeData + Clone + Eq + Hash>(
    input: Collection<D>,
    probe: &ProbeHandle<Time>,
) -> Gathered<D> {
    let gathered = Gathered::default();
    let counts = gathered.clone();
    let logic = move |changes| {
        let mut counts = counts.borrow_mut();
        for (data, diff) in changes {
            add(&mut counts, data, diff);
        }
        Changes::<D>::new()
    };
    batched(input, "Gather", first_worker, logic).probe_with(probe);
    gathered
}

/// Adds to a count, and returns 1 if the key appeared, -1 if it vanished, and otherwise 0.
fn add<D: Eq + Hash>(counts: &mut FxHashMap<D, isize>, key: D, diff: isize) -> isize {
    match counts.entry(key) {
        _ if diff == 0 => 0,
        Entry::Vacant(entry) => {
            entry.insert(diff);
            1
        }
        Entry::Occupied(entry) if *entry.get() + diff == 0 => {
            entry.remove();
            -1
        }
        Entry::Occupied(mut entry) => {
            *entry.get_mut() += diff;
            0
        }
    }
}

pub(crate) fn distinct(input: Collection<Row>) -> Collection<Row> {
    let mut counts = FxHashMap::default();
    batched(input, "Distinct", Row::hashed, move |mut changes| {
        changes.retain_mut(|(row, diff)| {
            *diff = add(&mut counts, *row, *diff);
            *diff != 0
        });
        changes
    })
}

pub(crate) fn aggregate(input: Collection<Row>, fold: Aggregate, column: usize) -> Collection<Row> {
    let with = move |mut row: Row, value| {
        row[column] = value;
        row
    };
    let fold = move |values: &[(u64, isize)]| match fold {
        Aggregate::Count => values.len() as u64,
        Aggregate::Min => values[0].0,
        Aggregate::Max => values[values.len() - 1].0,
        Aggregate::Sum => values.iter().fold(0, |total: u64, &(value, times)| {
            total.saturating_add(value.saturating_mul(times as u64))
        }),
    };
    let mut groups = Groups::default();
    let logic = move |changes: Changes<Row>| {
        let changes = changes.into_iter().map(|(row, diff)| (with(row, 0), row[column], diff));
        let mut results = Vec::new();
        for (group, old, new) in groups.update(changes, fold) {
            results.extend(replacement(old, new).map(|(value, diff)| (with(group, value), diff)));
        }
        results
    };
    batched(input, "Aggregate", move |row| with(*row, 0).hashed(), logic)
}

pub(crate) fn closure(input: Collection<Row>) -> Collection<Row> {
    let mut closure = Closure::default();
    batched(input, "Closure", first_worker, move |changes| {
        let pairs = changes.into_iter().map(|([a, b, ..], diff)| ((Id(a), Id(b)), diff));
        let rows = closure.update(pairs).into_iter().flat_map(|(member, old, new)| {
            replacement(old, new).map(move |(class, diff)| ([member.0, class.0, 0, 0], diff))
        });
        rows.collect()
    })
}

fn replacement<D>(old: Option<D>, new: Option<D>) -> impl Iterator<Item = (D, isize)> {
    old.map(|old| (old, -1)).into_iter().chain(new.map(|new| (new, 1)))
}

/// A multiset of values for each key.
pub(crate) struct Groups<K, V>(FxHashMap<K, Group<V>>);

struct Group<V> {
    values: SmallVec<[(V, isize); 1]>,
    /// False while changes are being appended.
    consolidated: bool,
}

impl<K, V> Default for Groups<K, V> {
    fn default() -> Self {
        Groups(FxHashMap::default())
    }
}

impl<K: Copy + Eq + Hash, V: Ord> Groups<K, V> {
    /// Returns each key for which `fold` now gives another result, with the old and the new one.
    /// `fold` sees the values sorted, distinct and never empty.
    pub fn update<R: PartialEq>(
        &mut self,
        changes: impl Iterator<Item = (K, V, isize)>,
        fold: impl Fn(&[(V, isize)]) -> R,
    ) -> Vec<(K, Option<R>, Option<R>)> {
        let result = |group: &Group<V>| (!group.values.is_empty()).then(|| fold(&group.values));
        let mut touched = Vec::new();
        for (key, value, diff) in changes {
            let empty = || Group { values: SmallVec::new(), consolidated: true };
            let group = self.0.entry(key).or_insert_with(empty);
            if std::mem::take(&mut group.consolidated) {
                touched.push((key, result(group), None));
            }
            group.values.push((value, diff));
        }
        touched.retain_mut(|(key, old, new)| {
            let group = self.0.get_mut(key).expect("a touched group is present");
            let length = consolidate_slice(&mut group.values);
            group.values.truncate(length);
            group.consolidated = true;
            *new = result(group);
            if new.is_none() {
                self.0.remove(key);
            }
            old != new
        });
        touched
    }
}
