//! A map from names that needs no hashing.

use crate::Name;

const PAGE: usize = 64;

/// Gives every name a value, at first the default. The names of one header are numbered close
/// together, so reading or writing them all touches little memory.
#[derive(Clone)]
pub(crate) struct NameMap<T> {
    /// Where each page starts in `values`. Those never written share the first one.
    starts: Vec<u32>,
    values: Vec<T>,
}

impl<T: Copy + Default> Default for NameMap<T> {
    fn default() -> Self {
        NameMap { starts: Vec::new(), values: vec![T::default(); PAGE] }
    }
}

impl<T: Copy + Default> NameMap<T> {
    #[inline]
    pub fn get(&self, name: Name) -> T {
        let start = self.starts.get(name.index() / PAGE).copied().unwrap_or(0);
        self.values[start as usize + name.index() % PAGE]
    }

    /// Gives the value that the name had.
    #[inline]
    pub fn insert(&mut self, name: Name, value: T) -> T {
        let page = name.index() / PAGE;
        let start = match self.starts.get(page) {
            Some(&start) if start != 0 => start as usize,
            _ => self.add_page(page),
        };
        std::mem::replace(&mut self.values[start + name.index() % PAGE], value)
    }

    fn add_page(&mut self, page: usize) -> usize {
        if self.starts.len() <= page {
            self.starts.resize(page + 1, 0);
        }
        let start = self.values.len();
        self.starts[page] = start as u32;
        self.values.resize(start + PAGE, T::default());
        start
    }
}
