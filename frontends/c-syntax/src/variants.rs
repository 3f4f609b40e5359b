//! The results that one piece of a header has had, in the translation units that read it.

use std::sync::{Arc, PoisonError, RwLock};

/// Past this many, the oldest gives way. Edits would otherwise leave ever more behind.
const MOST: usize = 48;

pub(crate) struct Variants<T>(RwLock<Vec<Arc<T>>>);

impl<T> Default for Variants<T> {
    fn default() -> Self {
        Variants(RwLock::default())
    }
}

impl<T> Variants<T> {
    pub fn find(&self, fits: impl Fn(&T) -> bool) -> Option<Arc<T>> {
        let variants = self.0.read().unwrap_or_else(PoisonError::into_inner);
        variants.iter().find(|variant| fits(variant)).cloned()
    }

    pub fn keep(&self, variant: &Arc<T>) {
        let mut variants = self.0.write().unwrap_or_else(PoisonError::into_inner);
        if variants.len() == MOST {
            variants.remove(0);
        }
        variants.reserve_exact(1);
        variants.push(Arc::clone(variant));
    }
}
