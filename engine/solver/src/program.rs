//! Keeps every body's summary up to date, re-solving only what a change reaches.

mod recursion;

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use unitlint_facts::{Body, Id, Reference};
use unitlint_units::Unit;

use self::recursion::Group;
use crate::equation::{Equation, SharedRow, Unknown};
use crate::local::{self, Agreement, Outcome, Surroundings};
use crate::readings::Level;
use crate::{Stated, Tally, schedule};

/// What one call of [`Program::solve`] changed.
#[derive(Default)]
pub struct Solved {
    pub rows: Vec<(Arc<SharedRow>, isize)>,
    /// Functions' slots whose unit follows from their bodies.
    pub determined: Vec<((Id, u32, Unit), isize)>,
    /// With the body in which each is found.
    pub agreements: Vec<((Agreement, Id), isize)>,
    /// Those that were solved or removed.
    pub bodies: Vec<Id>,
    pub bodies_solved: usize,
    /// The size of the solved bodies, and of their summaries and shared rows.
    pub before: Tally,
    pub after: Tally,
}

pub(crate) struct Entry {
    pub body: Arc<Body>,
    pub outcome: Outcome,
    /// The bodies that it was solved together with, if it is recursive.
    group: Option<Group>,
}

type Ids = SmallVec<[Id; 2]>;

/// All bodies, with what the rules say of the symbols that they mention.
#[derive(Default)]
pub struct Program {
    level: Level,
    pub(crate) entries: FxHashMap<Id, Entry>,
    /// The bodies that have something to report.
    pub(crate) troubled: FxHashSet<Id>,
    definitions: FxHashMap<Id, Ids>,
    links: FxHashMap<Id, Id>,
    importers: FxHashMap<Id, Ids>,
    stated: FxHashMap<(Id, u32), Stated>,
    per_use: FxHashSet<Id>,
    /// The bodies that mention each symbol.
    users: FxHashMap<Id, Ids>,
    changed_symbols: FxHashSet<Id>,
    stale: FxHashSet<Id>,
    pending: Solved,
}

impl Program {
    pub fn new(level: Level) -> Program {
        Program { level, ..Program::default() }
    }

    /// Adds a body, or replaces the one with its id.
    pub fn set_body(&mut self, body: Arc<Body>) {
        let id = body.id;
        if self.entries.get(&id).is_some_and(|old| old.body.symbol != body.symbol) {
            self.remove_body(id);
        }
        let old = self.entries.remove(&id);
        let before = old.as_ref().map_or_else(Vec::new, |old| mentions(&old.body));
        let after = mentions(&body);
        for symbol in before.iter().filter(|symbol| after.binary_search(symbol).is_err()) {
            remove_from(&mut self.users, *symbol, id);
        }
        for symbol in after.iter().filter(|symbol| before.binary_search(symbol).is_err()) {
            self.users.entry(*symbol).or_default().push(id);
        }
        if let (None, Some(symbol)) = (&old, body.symbol) {
            self.definitions.entry(symbol).or_default().push(id);
            self.definitions_changed(symbol);
        } else if let Some(symbol) = body.symbol.filter(|it| self.definitions[it].len() > 1) {
            self.definitions_changed(symbol);
        }
        let (outcome, group) = old.map(|old| (old.outcome, old.group)).unwrap_or_default();
        self.entries.insert(id, Entry { body, outcome, group });
        self.stale.insert(id);
    }

    pub fn remove_body(&mut self, id: Id) {
        if !self.entries.contains_key(&id) {
            return;
        }
        self.record(id, Outcome::default(), None);
        let Some(Entry { body, .. }) = self.entries.remove(&id) else { return };
        for symbol in mentions(&body) {
            remove_from(&mut self.users, symbol, id);
        }
        if let Some(symbol) = body.symbol {
            remove_from(&mut self.definitions, symbol, id);
            self.definitions_changed(symbol);
        }
    }

    pub fn set_link(&mut self, import: Id, target: Option<Id>) {
        if let Some(old) = self.links.remove(&import) {
            remove_from(&mut self.importers, old, import);
        }
        if let Some(target) = target {
            self.links.insert(import, target);
            self.importers.entry(target).or_default().push(import);
        }
        self.changed_symbols.insert(import);
    }

    pub fn set_stated(&mut self, symbol: Id, slot: u32, stated: Option<Stated>) {
        match stated {
            Some(stated) => self.stated.insert((symbol, slot), stated),
            None => self.stated.remove(&(symbol, slot)),
        };
        self.changed_symbols.insert(symbol);
    }

    pub fn set_per_use(&mut self, field: Id, per_use: bool) {
        if per_use {
            self.per_use.insert(field);
        } else {
            self.per_use.remove(&field);
        }
        self.changed_symbols.insert(field);
    }

    /// Solves the bodies that changed, and the callers of those whose summary changed.
    pub fn solve(&mut self) -> Solved {
        let mut stale = self.take_stale();
        let reach = self.with_callers(&stale);
        let places: FxHashMap<Id, u32> = reach.iter().copied().zip(0..).collect();
        let callees = |id: &Id| -> Vec<u32> {
            let calls = self.entries[id].body.calls.iter();
            calls.filter_map(|&callee| places.get(&self.definition(callee)?).copied()).collect()
        };
        let edges: Vec<Vec<u32>> = reach.iter().map(callees).collect();
        let mut summary_changed = vec![false; reach.len()];
        for mut layer in schedule::layers(&edges) {
            let mut is_stale = |&node: &u32| {
                stale.remove(&reach[node as usize])
                    || edges[node as usize].iter().any(|&callee| summary_changed[callee as usize])
            };
            layer.retain(|group| group.iter().any(&mut is_stale));
            let solve = |group: &Vec<u32>| match group[..] {
                [node] if !edges[node as usize].contains(&node) => {
                    let id = reach[node as usize];
                    (vec![(id, local::solve(&self.entries[&id].body, self, &[]))], None)
                }
                _ => self.solve_recursion(group.iter().map(|&node| reach[node as usize]).collect()),
            };
            let solved: Vec<_> = layer.par_iter().with_min_len(4).map(solve).collect();
            for (outcomes, group) in solved {
                for (id, outcome) in outcomes {
                    summary_changed[places[&id] as usize] =
                        self.entries[&id].outcome.summary != outcome.summary;
                    self.pending.count(&outcome);
                    self.record(id, outcome, group.clone());
                }
            }
        }
        std::mem::take(&mut self.pending)
    }

    /// The body that a call of `symbol` runs. Where branches of an `#if` give several, it is the
    /// longest, since the others are mostly stubs.
    pub(crate) fn definition(&self, symbol: Id) -> Option<Id> {
        let bodies = self.definitions.get(&self.target(symbol))?;
        let length = |body: &Id| self.entries.get(body).map(|it| it.body.constraints.len());
        match bodies[..] {
            [body] => Some(body),
            _ => {
                let longest = bodies.iter().map(length).max()?;
                let mut longest = bodies.iter().filter(|body| length(body) == longest);
                longest.next().filter(|_| longest.next().is_none()).copied()
            }
        }
    }

    /// A function's summary without its guesses.
    pub(crate) fn firm_summary(&self, callee: Id) -> &[Equation] {
        let summary = self.summary(callee);
        &summary[..summary.partition_point(|equation| !equation.is_guess())]
    }

    pub(crate) fn target(&self, symbol: Id) -> Id {
        self.links.get(&symbol).copied().unwrap_or(symbol)
    }

    /// A symbol's target, and every import that is linked to it.
    pub(crate) fn aliases(&self, symbol: Id) -> impl Iterator<Item = Id> {
        let target = self.target(symbol);
        std::iter::once(target).chain(self.importers.get(&target).into_iter().flatten().copied())
    }

    /// The bodies that mention a symbol under any of its aliases.
    pub(crate) fn users(&self, symbol: Id) -> impl Iterator<Item = Id> {
        self.aliases(symbol).filter_map(|alias| self.users.get(&alias)).flatten().copied()
    }

    fn definitions_changed(&mut self, symbol: Id) {
        self.changed_symbols.insert(symbol);
        self.changed_symbols.extend(self.importers.get(&symbol).into_iter().flatten());
    }

    fn take_stale(&mut self) -> FxHashSet<Id> {
        let mut stale = std::mem::take(&mut self.stale);
        let symbols = std::mem::take(&mut self.changed_symbols);
        stale.retain(|id| self.entries.contains_key(id));
        if stale.len() < self.entries.len() {
            stale.extend(symbols.iter().filter_map(|symbol| self.users.get(symbol)).flatten());
        }
        // A group starts again from empty summaries, so that its result never depends on history.
        let groups = stale.iter().filter_map(|id| self.entries[id].group.as_ref());
        let groups: FxHashMap<Id, &Arc<[Id]>> = groups.map(|group| (group[0], group)).collect();
        let members = groups.into_values().flat_map(|group| group.iter());
        stale.extend(members.filter(|id| self.entries.contains_key(id)));
        stale
    }

    fn with_callers(&self, bodies: &FxHashSet<Id>) -> Vec<Id> {
        let mut reach: Vec<Id> = bodies.iter().copied().collect();
        let mut seen = bodies.clone();
        let mut next = 0;
        while next < reach.len() && reach.len() < self.entries.len() {
            if let Some(symbol) = self.entries[&reach[next]].body.symbol {
                reach.extend(self.users(symbol).filter(|&user| seen.insert(user)));
            }
            next += 1;
        }
        reach
    }

    /// Stores a body's new outcome, and notes how it differs from the old one.
    fn record(&mut self, id: Id, outcome: Outcome, group: Option<Group>) {
        let Some(entry) = self.entries.get_mut(&id) else { return };
        self.pending.bodies.push(id);
        for (from, to, sign) in [(&entry.outcome, &outcome, -1), (&outcome, &entry.outcome, 1)] {
            let is_gone =
                |row: &&Arc<SharedRow>| to.shared.binary_search_by_key(row, |it| &it.0).is_err();
            let rows = from.shared.iter().map(|it| &it.0).filter(is_gone);
            self.pending.rows.extend(rows.map(|row| (row.clone(), sign)));
            let votes =
                from.agreements.iter().filter(|it| to.agreements.binary_search(it).is_err());
            self.pending.agreements.extend(votes.map(|&agreement| ((agreement, id), sign)));
            for equation in from.summary.iter().filter(|equation| !to.summary.contains(equation)) {
                if let (Some(symbol), Some((Unknown::Slot(slot), unit))) =
                    (entry.body.symbol, equation.solution())
                {
                    self.pending.determined.push(((symbol, slot, unit), sign));
                }
            }
        }
        if outcome.undecided
            || !outcome.conflicts.is_empty()
            || !outcome.offset_conflicts.is_empty()
        {
            self.troubled.insert(id);
        } else {
            self.troubled.remove(&id);
        }
        (entry.outcome, entry.group) = (outcome, group);
    }
}

impl Solved {
    fn count(&mut self, outcome: &Outcome) {
        let equations =
            outcome.summary.iter().chain(outcome.shared.iter().map(|it| &it.0.equation));
        let mut unknowns: Vec<Unknown> =
            equations.flat_map(|it| &it.unknowns).map(|it| it.0).collect();
        unknowns.sort_unstable();
        unknowns.dedup();
        self.bodies_solved += 1;
        self.before.variables += outcome.tally.variables;
        self.before.rows += outcome.tally.rows;
        self.after.variables += unknowns.len();
        self.after.rows += outcome.summary.len() + outcome.shared.len();
    }
}

impl Surroundings for Program {
    fn level(&self) -> Level {
        self.level
    }

    fn stated(&self, symbol: Id, slot: u32) -> Option<&Stated> {
        self.stated.get(&(symbol, slot))
    }

    fn summary(&self, callee: Id) -> &[Equation] {
        self.definition(callee).map_or(&[], |body| &self.entries[&body].outcome.summary)
    }

    fn target(&self, symbol: Id) -> Id {
        Program::target(self, symbol)
    }

    fn identity(&self, reference: &Reference) -> Option<Id> {
        let mut symbol = self.target(reference.declared);
        if self.per_use.contains(&reference.declared) {
            if reference.owner == reference.declared || self.per_use.contains(&reference.owner) {
                return None;
            }
            symbol = symbol.nth(self.target(reference.owner).0);
        }
        Some(if reference.path == Id::default() { symbol } else { symbol.nth(reference.path.0) })
    }
}

/// The sorted symbols whose evidence, link or summary a body depends on.
fn mentions(body: &Body) -> Vec<Id> {
    let references = body.references().flat_map(|reference| [reference.declared, reference.owner]);
    let mut symbols: Vec<Id> =
        references.chain(body.calls.iter().copied()).chain(body.symbol).collect();
    symbols.sort_unstable();
    symbols.dedup();
    symbols
}

fn remove_from(lists: &mut FxHashMap<Id, Ids>, key: Id, member: Id) {
    if let Some(list) = lists.get_mut(&key) {
        if let Some(at) = list.iter().position(|&other| other == member) {
            list.swap_remove(at);
        }
        if list.is_empty() {
            lists.remove(&key);
        }
    }
}
