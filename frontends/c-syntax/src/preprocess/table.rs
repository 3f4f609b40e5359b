//! What is known of each macro name, with an undo log for `#if` branches and a log of reads.

use std::cell::RefCell;

use crate::lex::KNOWN;
use crate::name_map::NameMap;
use crate::token::Token;
use crate::{MacroId, Name};

/// How firmly a fact about macros holds.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Certainty {
    /// It depends on the build or on headers that we have not seen.
    #[default]
    Guessed,
    /// It follows from the project's own macros, which its users may edit.
    Project,
    /// It follows from literals and the command line.
    Fixed,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Binding {
    /// What the name expands to, if any live branch defines it.
    pub definition: Option<MacroId>,
    /// Whether it is defined when nothing is defined from outside.
    pub is_defined_by_default: bool,
    pub certainty: Certainty,
    /// Another configuration may give it another body.
    pub varies: bool,
}

impl Binding {
    pub const UNSEEN: Binding = Binding {
        definition: None,
        is_defined_by_default: false,
        certainty: Certainty::Guessed,
        varies: false,
    };
}

/// All that some code asked of the table. It gives the same result wherever the answers hold.
pub(super) struct Reads {
    bindings: Box<[(Name, Binding)]>,
    definitions: Box<[(Name, MacroId)]>,
    undefined: Box<[Name]>,
}

impl Reads {
    pub fn macros(&self) -> impl Iterator<Item = MacroId> {
        let whole = self.bindings.iter().filter_map(|(_, binding)| binding.definition);
        whole.chain(self.definitions.iter().map(|(_, id)| *id))
    }
}

/// The names whose whole binding was read, and those of which only the definition was.
#[derive(Default)]
struct ReadLog {
    bindings: Vec<Name>,
    definitions: Vec<Name>,
}

pub(super) struct MacroTable {
    bindings: NameMap<Binding>,
    /// `UNIT` and `_Pragma`, which are expanded without being defined.
    built_in: [Name; 2],
    undo: Vec<(Name, Binding)>,
    open_checkpoints: usize,
    read_log: Option<RefCell<ReadLog>>,
}

/// A table that is outside every branch and section.
pub(super) struct SavedTable(NameMap<Binding>);

impl MacroTable {
    pub fn new() -> MacroTable {
        MacroTable {
            bindings: NameMap::default(),
            built_in: [KNOWN.unit, KNOWN.pragma],
            undo: Vec::new(),
            open_checkpoints: 0,
            read_log: None,
        }
    }

    pub fn save(&self) -> SavedTable {
        SavedTable(self.bindings.clone())
    }

    pub fn restore(&mut self, saved: &SavedTable) {
        self.bindings = saved.0.clone();
    }

    #[inline]
    pub fn may_expand(&self, token: &Token) -> bool {
        token.kind.is_word()
            && (self.definition(token.name()).is_some() || self.built_in.contains(&token.name()))
    }

    #[inline]
    pub fn definition(&self, name: Name) -> Option<MacroId> {
        if let Some(log) = &self.read_log {
            log.borrow_mut().definitions.push(name);
        }
        self.bindings.get(name).definition
    }

    #[inline]
    pub fn get(&self, name: Name) -> Binding {
        if let Some(log) = &self.read_log {
            log.borrow_mut().bindings.push(name);
        }
        self.bindings.get(name)
    }

    #[inline]
    pub fn set(&mut self, name: Name, binding: Binding) {
        let previous = self.bindings.insert(name, binding);
        if self.open_checkpoints > 0 {
            self.undo.push((name, previous));
        }
    }

    /// Gives the value that [`Self::roll_back`] takes.
    pub fn checkpoint(&mut self) -> usize {
        self.open_checkpoints += 1;
        self.undo.len()
    }

    /// Undoes what was set since `checkpoint`, and gives the bindings undone, sorted by name id.
    pub fn roll_back(&mut self, checkpoint: usize) -> Vec<(Name, Binding)> {
        self.open_checkpoints -= 1;
        let mut undone = Vec::with_capacity(self.undo.len() - checkpoint);
        for (name, previous) in self.undo.drain(checkpoint..).rev() {
            undone.push((name, self.bindings.insert(name, previous)));
        }
        undone.sort_by_key(|(name, _)| name.0);
        undone.dedup_by_key(|(name, _)| *name);
        undone
    }

    pub fn log_reads(&mut self) {
        self.read_log = Some(RefCell::default());
    }

    pub fn is_logging_reads(&self) -> bool {
        self.read_log.is_some()
    }

    /// Ends the log. The table must have been rolled back to where it began.
    pub fn take_reads(&mut self) -> Reads {
        let mut log = self.read_log.take().unwrap_or_default().into_inner();
        for names in [&mut log.bindings, &mut log.definitions] {
            names.sort_unstable_by_key(|name| name.0);
            names.dedup();
        }
        let definition = |name: Name| self.bindings.get(name).definition;
        let names = log.definitions.iter().copied();
        Reads {
            bindings: log.bindings.iter().map(|&name| (name, self.bindings.get(name))).collect(),
            definitions: names.clone().filter_map(|name| Some((name, definition(name)?))).collect(),
            undefined: names.filter(|&name| definition(name).is_none()).collect(),
        }
    }

    pub fn agrees_with(&self, reads: &Reads) -> bool {
        let definition = |name: Name| self.bindings.get(name).definition;
        reads.bindings.iter().all(|&(name, binding)| self.bindings.get(name) == binding)
            && reads.definitions.iter().all(|&(name, id)| definition(name) == Some(id))
            && reads.undefined.iter().all(|&name| definition(name).is_none())
    }
}
