//! Groups shared rows into connected components, and solves each as one batch.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use unitlint_facts::Id;
use unitlint_units::Unit;

use crate::Tally;
use crate::blame;
use crate::equation::{SharedRow, Unknown, identified_by_id};
use crate::linear::{Column, Flags, Modular};
use crate::readings::Level;
use crate::system::{LONGEST_VALUE, Standing, System};

/// The most rows of other bodies that are kept to explain a conflict.
const LONGEST_CONTEXT: usize = 32;

#[derive(Default)]
struct Symbol {
    rows: SmallVec<[Arc<SharedRow>; 2]>,
    /// Its class in the closure of the equalities.
    class: Option<Id>,
    component: Option<Arc<Component>>,
    /// The last pass that reached it.
    pass: u64,
    /// The last pass in which evidence led to it, or 0 if a later one found that none does.
    inferred_in: u64,
}

/// The shared rows of the whole program.
#[derive(Default)]
pub struct Components {
    symbols: FxHashMap<Id, Symbol>,
    counts: FxHashMap<Id, isize>,
    touched: Vec<Id>,
    inferred_changes: Vec<(Id, bool)>,
    pass: u64,
}

/// Rows that are connected through their symbols, with a constant in at least one.
#[derive(Debug, Serialize, Deserialize)]
pub struct Component {
    pub(crate) id: Id,
    /// Sorted.
    rows: Vec<Arc<SharedRow>>,
    /// The symbols that another one stands for, with that one.
    classes: Vec<(Id, Id)>,
}

identified_by_id!(Component);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct SharedConflict {
    pub(crate) row: Arc<SharedRow>,
    /// The rows that it contradicts; `None` if its component is undecided.
    pub(crate) against: Option<Vec<Arc<SharedRow>>>,
    /// Stands for them all where they are too many, and `against` holds only some.
    pub(crate) digest: Option<Arc<SharedRow>>,
}

impl Components {
    pub fn update_row(&mut self, row: Arc<SharedRow>, change: isize) {
        let count = self.counts.entry(row.id()).or_default();
        let was_present = *count > 0;
        *count += change;
        let is_present = *count > 0;
        if *count == 0 {
            self.counts.remove(&row.id());
        }
        for symbol in row.symbols().filter(|_| was_present != is_present) {
            let rows = &mut self.symbols.entry(symbol).or_default().rows;
            if is_present {
                rows.push(row.clone());
            } else if let Some(at) = rows.iter().position(|other| *other == row) {
                rows.swap_remove(at);
            }
            self.touched.push(symbol);
        }
    }

    pub fn set_class(&mut self, member: Id, class: Option<Id>) {
        self.symbols.entry(member).or_default().class = class.filter(|&class| class != member);
        self.touched.push(member);
    }

    /// The components that went (-1) and came (+1) since the last call.
    pub fn changed(&mut self) -> Vec<(Arc<Component>, isize)> {
        self.pass += 1;
        let mut gone = FxHashSet::default();
        let mut came = Vec::new();
        for start in std::mem::take(&mut self.touched) {
            came.extend(self.rebuild(start, &mut gone));
        }
        came.retain(|component| !gone.remove(component));
        gone.into_iter().map(|it| (it, -1)).chain(came.into_iter().map(|it| (it, 1))).collect()
    }

    /// The symbols whose unit has come to follow from evidence, or ceased to, since the last call.
    pub fn take_inferred_changes(&mut self) -> Vec<(Id, bool)> {
        std::mem::take(&mut self.inferred_changes)
    }

    /// Marks the symbols that evidence leads to through these rows. `before` were marked so far.
    fn follow_evidence(&mut self, rows: &[Arc<SharedRow>], before: Vec<Id>) {
        let mut waiting: Vec<Id> = rows.iter().filter_map(|row| row.informed()).collect();
        while let Some(id) = waiting.pop() {
            let Some(symbol) = self.symbols.get_mut(&id) else { continue };
            match std::mem::replace(&mut symbol.inferred_in, self.pass) {
                0 => self.inferred_changes.push((id, true)),
                pass if pass == self.pass => continue,
                _ => {}
            }
            for row in self.symbols[&id].rows.iter().filter(|row| !row.equation.is_guess()) {
                let is_open = |it: &Id| *it != id && self.symbols[it].inferred_in != self.pass;
                let mut open = row.symbols().filter(is_open);
                waiting.extend(open.next().filter(|_| open.next().is_none()));
            }
        }
        for id in before {
            let symbol = self.symbols.get_mut(&id);
            if symbol.as_ref().is_none_or(|it| it.inferred_in != self.pass) {
                symbol.into_iter().for_each(|it| it.inferred_in = 0);
                self.inferred_changes.push((id, false));
            }
        }
    }

    /// Collects the component around `start`, unless this pass has already been there.
    fn rebuild(
        &mut self,
        start: Id,
        gone: &mut FxHashSet<Arc<Component>>,
    ) -> Option<Arc<Component>> {
        let (mut members, mut rows, mut classes) = (Vec::new(), Vec::new(), Vec::new());
        let (mut waiting, mut inferred) = (vec![start], Vec::new());
        while let Some(id) = waiting.pop() {
            let Some(symbol) = self.symbols.get_mut(&id).filter(|it| it.pass != self.pass) else {
                continue;
            };
            symbol.pass = self.pass;
            gone.extend(symbol.component.take());
            inferred.extend((symbol.inferred_in > 0).then_some(id));
            classes.extend(symbol.class.map(|class| (id, class)));
            for row in &symbol.rows {
                let mut symbols = row.symbols();
                match symbols.next() {
                    Some(first) if first == id => {
                        rows.push(row.clone());
                        waiting.extend(symbols);
                    }
                    first => waiting.extend(first),
                }
            }
            if symbol.rows.is_empty() && symbol.class.is_none() {
                self.symbols.remove(&id);
            } else {
                members.push(id);
            }
        }
        self.follow_evidence(&rows, inferred);
        if !rows.iter().any(|row| row.is_anchored()) {
            return None;
        }
        rows.sort_by_cached_key(|row| row.key());
        classes.sort_unstable();
        let component = Arc::new(Component { id: Id::of(&(&rows, &classes)), rows, classes });
        for id in members {
            self.symbols.entry(id).or_default().component = Some(component.clone());
        }
        Some(component)
    }
}

impl Component {
    pub fn id(&self) -> Id {
        self.id
    }

    pub(crate) fn key(&self) -> Id {
        self.id
    }

    /// What is left to eliminate once each class is one variable.
    pub fn size(&self) -> Tally {
        let symbols: FxHashSet<Id> = self.rows.iter().flat_map(|row| row.symbols()).collect();
        Tally {
            variables: symbols.len().saturating_sub(self.classes.len()),
            rows: self.rows.iter().filter(|row| row.equality().is_none()).count(),
        }
    }

    pub fn solve(&self, level: Level) -> Vec<SharedConflict> {
        let rows = on_cycles(&self.rows);
        if rows.is_empty() || self.holds_over_classes(&rows, level) {
            return Vec::new();
        }
        // An equality may be the row at fault, so blame needs them all back.
        let system = shared_system(rows.iter().copied(), level);
        let solution = blame::solve(&system, &|_| None);
        let doubtful = blame::Doubts::after(&solution).map(|it| it.solve(&system, &|_| None));
        let conflict = |fault: &blame::Fault| {
            let others = fault.support.iter().filter(|&&index| index != fault.row);
            let against: Vec<_> = others.map(|&index| rows[index as usize].clone()).collect();
            let row = rows[fault.row as usize].clone();
            let digest =
                (against.len() > LONGEST_CONTEXT).then(|| digest(&system, fault)).flatten();
            SharedConflict {
                row,
                against: Some(if digest.is_some() { most_telling(against) } else { against }),
                digest,
            }
        };
        let undecided = rows.iter().find(|row| solution.undecided && row.body.is_some());
        let undecided =
            undecided.map(|&row| SharedConflict { row: row.clone(), against: None, digest: None });
        let faults = solution.faults.iter().chain(doubtful.iter().flat_map(|it| &it.faults));
        faults.map(conflict).chain(undecided).collect()
    }

    /// The symbols whose unit follows from these rows.
    pub fn determined(&self, level: Level) -> Vec<(Id, Unit)> {
        determined(&shared_system(self.rows.iter(), level))
    }

    /// Whether the rows hold once each class is one variable.
    fn holds_over_classes(&self, rows: &[&Arc<SharedRow>], level: Level) -> bool {
        let classes: FxHashMap<Id, Id> = self.classes.iter().copied().collect();
        let class = |symbol: Id| classes.get(&symbol).copied().unwrap_or(symbol);
        let mut system = System::new(level);
        for row in
            rows.iter().filter(|row| row.equality().is_none_or(|(a, b)| class(a) != class(b)))
        {
            let column = |system: &mut System<()>, unknown| match unknown {
                Unknown::Shared(symbol) => system.shared(class(symbol)),
                Unknown::Slot(_) => system.variable(None),
            };
            system.add_equation(&row.equation, column, Standing::Fixed, ());
        }
        blame::is_consistent(&system)
    }
}

/// Peels off each row with a symbol that no other row has: it can always be satisfied.
fn on_cycles(rows: &[Arc<SharedRow>]) -> Vec<&Arc<SharedRow>> {
    if rows.len() < 2 {
        return Vec::new();
    }
    // For each symbol, how many rows hold it, and the sum of their places.
    let mut holders: FxHashMap<Id, (usize, usize)> = FxHashMap::default();
    holders.reserve(rows.len());
    for (place, row) in rows.iter().enumerate() {
        for symbol in row.symbols() {
            let (count, sum) = holders.entry(symbol).or_default();
            (*count, *sum) = (*count + 1, *sum + place);
        }
    }
    let mut loose: Vec<usize> = holders.values().filter(|it| it.0 == 1).map(|it| it.1).collect();
    let mut is_peeled = vec![false; rows.len()];
    while let Some(place) = loose.pop() {
        if std::mem::replace(&mut is_peeled[place], true) {
            continue;
        }
        for symbol in rows[place].symbols() {
            let (count, sum) = holders.entry(symbol).or_default();
            (*count, *sum) = (*count - 1, *sum - place);
            loose.extend((*count == 1).then_some(*sum));
        }
    }
    rows.iter().zip(is_peeled).filter(|(_, is_peeled)| !is_peeled).map(|(row, _)| row).collect()
}

/// What all the other rows of a cycle say of the unknowns of the row at fault, as one row.
fn digest(system: &System<()>, fault: &blame::Fault) -> Option<Arc<SharedRow>> {
    let mut implied = system.row(fault.row);
    implied.add(&fault.leftover, &Modular::ONE.negated(), |_, _| {});
    Some(Arc::new(SharedRow::new(None, system.equation(&implied)?)))
}

/// A long cycle is explained by its evidence first.
fn most_telling(mut rows: Vec<Arc<SharedRow>>) -> Vec<Arc<SharedRow>> {
    rows.sort_by_key(|row| row.equation.quantity.unit.is_one());
    rows.truncate(LONGEST_CONTEXT);
    rows
}

pub(crate) fn shared_system<'a>(
    rows: impl Iterator<Item = &'a Arc<SharedRow>>,
    level: Level,
) -> System<()> {
    let mut system = System::new(level);
    for row in rows {
        let standing = match row.body {
            None => Standing::Fixed,
            Some(_) if row.equation.quantity.flags.contains(Flags::STORED) => Standing::Storing,
            Some(_) => Standing::Checking,
        };
        system.add_shared(&row.equation, standing, ());
        // Stores are solved first, so after `g = t_ms` it is the later `g < limit_s` that is
        // blamed.
        if standing == Standing::Checking {
            system.defer_last_row();
        }
    }
    system
}

/// The shared symbols that a system fixes, once the rows at fault are set aside.
pub(crate) fn determined(system: &System<()>) -> Vec<(Id, Unit)> {
    let values = blame::solve(system, &|_| None).echelon.values(LONGEST_VALUE);
    let known = values.iter().enumerate().filter_map(|(index, value)| {
        let Unknown::Shared(symbol) = system.unknown(Column::variable(index))? else { return None };
        let value = value.as_ref().filter(|value| value.variables().is_empty())?;
        Some((symbol, system.quantity(value)?.likely_unit()?))
    });
    known.collect()
}
