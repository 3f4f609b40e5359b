//! Keeps the texts of files out of serialised facts, where serde would repeat them at each mention.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Source;

#[derive(Default)]
struct Table {
    sources: Vec<Arc<Source>>,
    indices: HashMap<*const Source, u32>,
}

thread_local! {
    static TABLE: RefCell<Option<Table>> = const { RefCell::new(None) };
}

/// Runs `job`, in which each source is serialised as an index into the list that is returned, and
/// deserialised from an index into `sources`.
pub fn with_sources_apart<T>(
    sources: Vec<Arc<Source>>,
    job: impl FnOnce() -> T,
) -> (T, Vec<Arc<Source>>) {
    let outer = TABLE.replace(Some(Table { sources, ..Table::default() }));
    let result = job();
    (result, TABLE.replace(outer).unwrap_or_default().sources)
}

struct Mention(Arc<Source>);

impl Serialize for Mention {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        one::serialize(&self.0, serializer)
    }
}

impl<'de> Deserialize<'de> for Mention {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        one::deserialize(deserializer).map(Mention)
    }
}

/// For `#[serde(with)]` on a field that holds a source.
pub(crate) mod one {
    use super::*;

    pub fn serialize<S: Serializer>(source: &Arc<Source>, to: S) -> Result<S::Ok, S::Error> {
        let index = TABLE.with_borrow_mut(|table| {
            let Table { sources, indices } = table.as_mut()?;
            Some(*indices.entry(Arc::as_ptr(source)).or_insert_with(|| {
                sources.push(source.clone());
                sources.len() as u32 - 1
            }))
        });
        match index {
            Some(index) => index.serialize(to),
            None => source.serialize(to),
        }
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Arc<Source>, D::Error> {
        if TABLE.with_borrow(Option::is_none) {
            return Arc::deserialize(from);
        }
        let index = u32::deserialize(from)? as usize;
        let source = TABLE.with_borrow(|table| table.as_ref()?.sources.get(index).cloned());
        source.ok_or_else(|| D::Error::custom("no source has this index"))
    }
}

/// For `#[serde(with)]` on a field that holds a list of sources.
pub(crate) mod list {
    use super::*;

    pub fn serialize<S: Serializer>(sources: &[Arc<Source>], to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(sources.iter().cloned().map(Mention))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<Arc<Source>>, D::Error> {
        Ok(Vec::<Mention>::deserialize(from)?.into_iter().map(|mention| mention.0).collect())
    }
}
