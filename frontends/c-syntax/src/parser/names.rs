//! Which names are types and which are values, scope by scope.

use std::cell::RefCell;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::Name;
use crate::name_map::NameMap;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Meaning {
    Type,
    Value,
    #[default]
    Unknown,
}

pub(crate) type Meanings = NameMap<Meaning>;

/// Types of the system's headers, which are never read.
static STANDARD_TYPES: LazyLock<Vec<Name>> = LazyLock::new(|| {
    let sized = ["8", "16", "32", "64", "ptr", "max"].into_iter();
    let sized = sized.flat_map(|size| [format!("int{size}_t"), format!("uint{size}_t")]);
    let others = ["size_t", "ssize_t", "ptrdiff_t"].map(Name::new);
    sized.map(|text| Name::new(&text)).chain(others).collect()
});

pub(crate) fn is_standard_type(name: Name) -> bool {
    STANDARD_TYPES.contains(&name)
}

/// What names mean before any declaration.
pub(super) fn standard_meanings() -> Meanings {
    let mut meanings = Meanings::default();
    STANDARD_TYPES.iter().for_each(|&name| _ = meanings.insert(name, Meaning::Type));
    meanings
}

pub(super) struct Names<'a> {
    globals: &'a Meanings,
    declared: FxHashMap<Name, Meaning>,
    /// What each name declared in an open block meant before.
    shadowed: Vec<(Name, Meaning)>,
    open_scopes: usize,
    /// The names that were sought in `globals`.
    read_log: Option<RefCell<Vec<Name>>>,
}

impl<'a> Names<'a> {
    pub fn new(globals: &'a Meanings) -> Self {
        let (declared, shadowed) = Default::default();
        Names { globals, declared, shadowed, open_scopes: 0, read_log: None }
    }

    pub fn log_reads(&mut self) {
        self.read_log = Some(RefCell::default());
    }

    pub fn take_reads(&mut self) -> Box<[(Name, Meaning)]> {
        let mut names = self.read_log.take().unwrap_or_default().into_inner();
        names.sort_unstable_by_key(|name| name.0);
        names.dedup();
        names.into_iter().map(|name| (name, self.globals.get(name))).collect()
    }

    pub fn into_declared(self) -> Box<[(Name, Meaning)]> {
        let mut declared: Box<[_]> = self.declared.into_iter().collect();
        declared.sort_unstable_by_key(|(name, _)| name.0);
        declared
    }

    #[inline]
    pub fn meaning(&self, name: Name) -> Meaning {
        self.declared.get(&name).copied().unwrap_or_else(|| {
            if let Some(log) = &self.read_log {
                log.borrow_mut().push(name);
            }
            self.globals.get(name)
        })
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
