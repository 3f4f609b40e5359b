//! Values as bytes. The text of a file that the store holds is left out, and read from there again.

use std::sync::Arc;

use bincode::Options;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use unitlint_facts::{Source, with_sources_apart};

use crate::disk::Store;

#[derive(Serialize, Deserialize)]
enum Stored {
    Path(Arc<str>),
    /// A cell, or some other text that is no file's.
    Whole(Arc<Source>),
}

/// Appends a value that mentions no source.
pub fn put(value: &impl Serialize, bytes: &mut Vec<u8>) -> Option<()> {
    bincode::options().serialize_into(bytes, value).ok()
}

/// Takes the first value off `bytes`.
pub fn take<T: DeserializeOwned>(bytes: &mut &[u8]) -> Option<T> {
    bincode::options().deserialize_from(bytes).ok()
}

pub fn put_located(value: &impl Serialize, store: &Store, bytes: &mut Vec<u8>) -> Option<()> {
    let mut own = Vec::new();
    let (outcome, sources) = with_sources_apart(Vec::new(), || put(value, &mut own));
    let stored = |source: Arc<Source>| match store.known_text(&source.path) {
        Some(known) if Arc::ptr_eq(&known, &source) => Stored::Path(source.path.clone()),
        _ => Stored::Whole(source),
    };
    put(&sources.into_iter().map(stored).collect::<Vec<_>>(), bytes)?;
    bytes.extend(own);
    outcome
}

/// The caller must know that the files which the value points into are unchanged.
pub fn take_located<T: DeserializeOwned>(bytes: &mut &[u8], store: &Store) -> Option<T> {
    let source = |stored| match stored {
        Stored::Path(path) => store.known_text(&path),
        Stored::Whole(source) => Some(source),
    };
    let sources = take::<Vec<Stored>>(bytes)?.into_iter().map(source).collect::<Option<_>>()?;
    with_sources_apart(sources, || take(bytes)).0
}
