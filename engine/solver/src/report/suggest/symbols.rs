//! Gives one id to all the uses that one annotation would reach.

use rustc_hash::FxHashMap;
use unitlint_facts::{FileFacts, Id};

use crate::program::Program;

pub(super) struct Symbols<'a> {
    program: &'a Program,
    /// The imports that could mean several definitions, as a clock with one for each board can.
    /// Each has the id of its name, by which the configuration reaches them all.
    ambiguous: FxHashMap<Id, Id>,
}

impl<'a> Symbols<'a> {
    pub fn new<'f>(program: &'a Program, files: impl Iterator<Item = &'f FileFacts>) -> Self {
        let imports = files.flat_map(|file| &file.imports);
        let unlinked = imports.filter(|it| program.target(it.symbol) == it.symbol);
        let ambiguous = unlinked.map(|it| (it.symbol, Id::of_text(&it.name).child("ambiguous")));
        Symbols { program, ambiguous: ambiguous.collect() }
    }

    pub fn is_ambiguous(&self, symbol: Id) -> bool {
        self.ambiguous.contains_key(&symbol)
    }

    /// Of a global or a field.
    pub fn value(&self, symbol: Id) -> Id {
        self.ambiguous.get(&symbol).copied().unwrap_or_else(|| self.program.target(symbol))
    }

    pub fn slot(&self, function: Id, slot: u32) -> Id {
        self.value(function).nth(slot.into())
    }
}
