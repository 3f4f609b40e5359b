//! Which names are types and which are values, scope by scope.

use rustc_hash::FxHashMap;

use crate::Name;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Meaning {
    Type,
    Value,
    Unknown,
}

pub(crate) type Globals = FxHashMap<Name, Meaning>;

pub(super) struct Names<'a> {
    globals: &'a Globals,
    declared: FxHashMap<Name, Meaning>,
    /// What each name declared in an open block meant before.
    shadowed: Vec<(Name, Meaning)>,
    open_scopes: usize,
}

impl<'a> Names<'a> {
    pub fn new(globals: &'a Globals) -> Self {
        Names { globals, declared: FxHashMap::default(), shadowed: Vec::new(), open_scopes: 0 }
    }

    pub fn reserve(&mut self, count: usize) {
        self.declared.reserve(count);
    }

    pub fn into_globals(self) -> Globals {
        self.declared
    }

    #[inline]
    pub fn meaning(&self, name: Name) -> Meaning {
        self.declared
            .get(&name)
            .or_else(|| self.globals.get(&name))
            .copied()
            .unwrap_or(Meaning::Unknown)
    }

    pub fn declare(&mut self, name: Name, meaning: Meaning) {
        let previous = self.declared.insert(name, meaning);
        if self.open_scopes > 0 {
            self.shadowed.push((name, previous.unwrap_or(Meaning::Unknown)));
        }
    }

    /// Gives the value that `close_scope` takes.
    pub fn open_scope(&mut self) -> usize {
        self.open_scopes += 1;
        self.shadowed.len()
    }

    pub fn close_scope(&mut self, scope: usize) {
        self.open_scopes -= 1;
        for (name, previous) in self.shadowed.drain(scope..).rev() {
            match previous {
                Meaning::Unknown => self.declared.remove(&name),
                _ => self.declared.insert(name, previous),
            };
        }
    }
}
