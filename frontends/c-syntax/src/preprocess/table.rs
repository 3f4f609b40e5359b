//! What is known of each macro name, with an undo log for `#if` branches.

use rustc_hash::FxHashMap;

use crate::token::Token;
use crate::{MacroId, Name};

/// How firmly a fact about macros holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Certainty {
    /// It depends on the build or on headers that we have not seen.
    Guessed,
    /// It follows from the project's own macros, which its users may edit.
    Project,
    /// It follows from literals and the command line.
    Fixed,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Binding {
    /// What the name expands to, if any live branch defines it.
    pub definition: Option<MacroId>,
    /// Whether it is defined when nothing is defined from outside.
    pub is_defined_by_default: bool,
    pub certainty: Certainty,
}

impl Binding {
    pub const UNSEEN: Binding =
        Binding { definition: None, is_defined_by_default: false, certainty: Certainty::Guessed };
}

const FILTER_WORDS: usize = 4096;

pub(super) struct MacroTable {
    bindings: FxHashMap<Name, Binding>,
    /// A bit for each name ever bound, so that most words need no look-up.
    filter: Box<[u64; FILTER_WORDS]>,
    undo: Vec<(Name, Binding)>,
}

impl MacroTable {
    pub fn new() -> MacroTable {
        MacroTable {
            bindings: FxHashMap::with_capacity_and_hasher(1500, Default::default()),
            filter: Box::new([0; FILTER_WORDS]),
            undo: Vec::new(),
        }
    }

    #[inline]
    fn is_watched(&self, name: Name) -> bool {
        self.filter[name.0 as usize / 64 % FILTER_WORDS] >> (name.0 % 64) & 1 != 0
    }

    /// Whether the token is a word that may be a macro.
    #[inline]
    pub fn watches(&self, token: &Token) -> bool {
        token.kind.is_word() & self.is_watched(token.name())
    }

    pub fn watch(&mut self, name: Name) {
        self.filter[name.0 as usize / 64 % FILTER_WORDS] |= 1 << (name.0 % 64);
    }

    #[inline]
    pub fn get(&self, name: Name) -> Binding {
        if !self.is_watched(name) {
            return Binding::UNSEEN;
        }
        self.bindings.get(&name).copied().unwrap_or(Binding::UNSEEN)
    }

    pub fn set(&mut self, name: Name, binding: Binding) {
        self.watch(name);
        let previous = self.bindings.insert(name, binding);
        self.undo.push((name, previous.unwrap_or(Binding::UNSEEN)));
    }

    pub fn checkpoint(&self) -> usize {
        self.undo.len()
    }

    /// Undoes what was set since `checkpoint`, and gives the bindings undone, sorted by name id.
    pub fn roll_back(&mut self, checkpoint: usize) -> Vec<(Name, Binding)> {
        let mut undone = Vec::with_capacity(self.undo.len() - checkpoint);
        for (name, previous) in self.undo.drain(checkpoint..).rev() {
            undone.extend(self.bindings.insert(name, previous).map(|latest| (name, latest)));
        }
        undone.sort_by_key(|(name, _)| name.0);
        undone.dedup_by_key(|(name, _)| *name);
        undone
    }
}
