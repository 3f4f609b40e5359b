//! Interned namespaces and classes, shared by every file and thread for the life of the process.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use crate::Name;

struct Level {
    parent: Scope,
    name: Name,
    text: Box<str>,
}

/// A namespace or a class, as the source names it. The default is the file scope, where all of C is.
#[derive(Clone, Copy, Default)]
pub struct Scope(Option<&'static Level>);

impl Scope {
    #[must_use]
    pub fn child(self, name: Name) -> Scope {
        static ALL: LazyLock<Mutex<FxHashMap<(Scope, Name), Scope>>> =
            LazyLock::new(Mutex::default);
        let mut all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
        *all.entry((self, name)).or_insert_with(|| {
            let text = self.qualify(name.as_str()).into();
            Scope(Some(Box::leak(Box::new(Level { parent: self, name, text }))))
        })
    }

    #[inline]
    pub fn is_file(self) -> bool {
        self.0.is_none()
    }

    #[inline]
    pub fn name(self) -> Option<Name> {
        self.0.map(|level| level.name)
    }

    #[inline]
    pub fn parent(self) -> Option<Scope> {
        self.0.map(|level| level.parent)
    }

    /// Itself, then the scopes around it, out to the file's.
    #[inline]
    pub fn outwards(self) -> impl Iterator<Item = Scope> {
        std::iter::successors(Some(self), |scope| scope.parent())
    }

    /// Such as `sonar::EchoGate`; empty for the file scope.
    #[inline]
    pub fn as_str(self) -> &'static str {
        self.0.map_or("", |level| &level.text)
    }

    /// The full name of something that is declared in it.
    pub fn qualify(self, name: &str) -> String {
        if self.is_file() { name.to_owned() } else { [self.as_str(), "::", name].concat() }
    }

    #[inline]
    fn address(self) -> *const Level {
        self.0.map_or(std::ptr::null(), std::ptr::from_ref)
    }
}

impl PartialEq for Scope {
    #[inline]
    fn eq(&self, other: &Scope) -> bool {
        self.address() == other.address()
    }
}

impl Eq for Scope {}

/// Like a [`Name`]'s, its hash differs between runs.
impl Hash for Scope {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.address().hash(state);
    }
}

impl fmt::Debug for Scope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}
