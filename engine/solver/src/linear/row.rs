use std::ops::BitOr;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::{Field, Node};

/// Variables sort first, then literals, then the generators of constant units.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Column(u32);

const FIRST_LITERAL: u32 = 2 << 30;
const FIRST_GENERATOR: u32 = 3 << 30;

impl Column {
    pub fn variable(index: usize) -> Column {
        Column(index as u32)
    }

    pub fn literal(index: usize) -> Column {
        Column(FIRST_LITERAL + index as u32)
    }

    pub fn generator(index: usize) -> Column {
        Column(FIRST_GENERATOR + index as u32)
    }

    pub fn is_variable(self) -> bool {
        self.0 < FIRST_LITERAL
    }

    pub fn is_literal(self) -> bool {
        (FIRST_LITERAL..FIRST_GENERATOR).contains(&self.0)
    }

    /// Its number among the columns of its kind.
    pub fn index(self) -> usize {
        (self.0 & ((1 << 30) - 1)) as usize
    }
}

/// What went into a row. A combination of rows has the flags of all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Flags(u8);

impl Flags {
    pub const NONE: Flags = Flags(0);
    pub const HINTED: Flags = Flags(1);
    pub const STORED: Flags = Flags(2);
    /// Literals were dropped from it, so its scale is unknown.
    pub const UNKNOWN_SCALE: Flags = Flags(4);
    /// A literal that could be a gain with a dimension was among its inputs.
    pub const POSSIBLE_GAIN: Flags = Flags(8);
    /// Some evidence is the user's own declaration.
    pub const DECLARED: Flags = Flags(16);
    /// It pivots after the other short rows, so that if it can, it closes a cycle of its own.
    pub const LATE: Flags = Flags(32);
    /// A guess was among its inputs.
    pub const GUESSED: Flags = Flags(64);

    /// Code that nobody annotated has hidden gains and reference levels.
    pub fn is_informal(self) -> bool {
        self.contains(Flags::HINTED) || !self.contains(Flags::DECLARED)
    }

    /// Whether a name, a comment or a declaration went into it.
    pub fn rests_on_evidence(self) -> bool {
        self.contains(Flags::HINTED) || self.contains(Flags::DECLARED)
    }

    pub fn contains(self, flags: Flags) -> bool {
        self.0 & flags.0 == flags.0
    }

    pub fn when(self, condition: bool) -> Flags {
        if condition { self } else { Flags::NONE }
    }
}

impl BitOr for Flags {
    type Output = Flags;

    fn bitor(self, other: Flags) -> Flags {
        Flags(self.0 | other.0)
    }
}

/// More literals than this can fit almost any scale, and would make long chains quadratic.
const MAX_LITERALS: usize = 8;

/// Has room for a variable, a literal and the three base units of a force.
type Entries<F> = SmallVec<[(Column, F); 5]>;

/// Says that the product of the columns, each to its power, is 1.
#[derive(Clone, Debug)]
pub(crate) struct Row<F> {
    /// Sorted by column, with no zero.
    pub entries: Entries<F>,
    pub flags: Flags,
    /// How it was derived.
    pub node: Node,
}

impl<F> Default for Row<F> {
    fn default() -> Self {
        Row { entries: SmallVec::new(), flags: Flags::NONE, node: Node::default() }
    }
}

impl<F: Field> Row<F> {
    pub fn new(entries: impl Iterator<Item = (Column, F)>, flags: Flags, node: Node) -> Self {
        let mut entries: Entries<F> = entries.collect();
        if !entries.is_sorted_by(|a, b| a.0 < b.0) {
            entries.sort_unstable_by_key(|entry| entry.0);
            entries.dedup_by(|next, kept| {
                let repeated = next.0 == kept.0;
                if repeated {
                    kept.1 = kept.1.plus(&next.1);
                }
                repeated
            });
        }
        if entries.iter().any(|entry| entry.1.vanishes()) {
            entries.retain(|entry| !entry.1.vanishes());
        }
        let mut row = Row { entries, flags, node };
        row.limit_literals();
        row
    }

    pub fn variables(&self) -> &[(Column, F)] {
        &self.entries[..self.entries.partition_point(|entry| entry.0.is_variable())]
    }

    pub fn literals(&self) -> &[(Column, F)] {
        let rest = &self.entries[self.variables().len()..];
        &rest[..rest.partition_point(|entry| entry.0.is_literal())]
    }

    pub fn generators(&self) -> &[(Column, F)] {
        &self.entries[self.variables().len() + self.literals().len()..]
    }

    pub fn get(&self, column: Column) -> Option<&F> {
        let at = self.entries.binary_search_by_key(&column, |entry| entry.0).ok()?;
        Some(&self.entries[at].1)
    }

    pub fn scale(&mut self, multiple: &F) {
        for entry in &mut self.entries {
            entry.1 = entry.1.times(multiple);
        }
    }

    /// Adds a multiple of `other`. `changed` hears of each variable that appears (`true`) or goes.
    pub fn add(&mut self, other: &Row<F>, multiple: &F, mut changed: impl FnMut(Column, bool)) {
        // Both rows are sorted, so one pass merges them in place.
        let mut at = 0;
        for (column, power) in &other.entries {
            let added = power.times(multiple);
            at += self.entries[at..].iter().take_while(|entry| entry.0 < *column).count();
            let appears = match self.entries.get_mut(at).filter(|entry| entry.0 == *column) {
                Some(entry) => {
                    entry.1 = entry.1.plus(&added);
                    if !entry.1.vanishes() {
                        continue;
                    }
                    self.entries.remove(at);
                    false
                }
                None => {
                    self.entries.insert(at, (*column, added));
                    true
                }
            };
            if column.is_variable() {
                changed(*column, appears);
            }
        }
        self.flags = self.flags | other.flags;
        self.limit_literals();
    }

    /// Adds the multiple of `with` that removes `column`, and returns it.
    #[inline]
    pub fn cancel(&mut self, with: &Row<F>, column: Column) -> Option<F> {
        let multiple = self.get(column)?.times(&with.get(column)?.negated_inverse());
        self.add(with, &multiple, |_, _| {});
        Some(multiple)
    }

    fn limit_literals(&mut self) {
        if self.entries.len() > MAX_LITERALS && self.literals().len() > MAX_LITERALS {
            self.entries.retain(|entry| !entry.0.is_literal());
            self.flags = self.flags | Flags::UNKNOWN_SCALE;
        }
    }
}
