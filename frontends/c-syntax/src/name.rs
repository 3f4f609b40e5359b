//! Interned identifiers, shared by every file and thread for the life of the process.

use std::cmp::Ordering;
use std::fmt;
use std::hash::BuildHasher;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{LazyLock, Mutex, OnceLock, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::keyword::{KEYWORDS, Keyword};

const SHARD_COUNT: usize = 64;
const CHUNK_BITS: u32 = 14;
const CHUNK_SIZE: usize = 1 << CHUNK_BITS;

/// Set in the names that [`Name::is_macro_like`], which the parser asks too often to read the text.
const MACRO_LIKE: u32 = 1 << 31;

struct Chunk {
    texts: Box<[OnceLock<&'static str>]>,
    were_assembled: Box<[AtomicBool]>,
}

type Shard = Mutex<FxHashMap<&'static str, Name>>;

static TEXTS: [OnceLock<Chunk>; 1 << 16] = [const { OnceLock::new() }; 1 << 16];
static SHARDS: LazyLock<[Shard; SHARD_COUNT]> = LazyLock::new(|| {
    let shards = std::array::from_fn(|_| Shard::default());
    KEYWORDS.iter().for_each(|(_, text)| _ = Name::intern(&shards, text));
    shards
});
static COUNT: AtomicU32 = AtomicU32::new(0);

/// An interned string. Names are ordered by their text, but their hashes differ between runs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Name(pub(crate) u32);

impl Name {
    pub fn new(text: &str) -> Name {
        Name::intern(&SHARDS, text)
    }

    fn intern(shards: &[Shard; SHARD_COUNT], text: &str) -> Name {
        let shard = (FxBuildHasher.hash_one(text) >> 20) as usize % SHARD_COUNT;
        let mut names = shards[shard].lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&name) = names.get(text) {
            return name;
        }
        let text: &'static str = Box::leak(text.into());
        let is_capitals = text.len() > 1 && !text.bytes().any(|byte| byte.is_ascii_lowercase());
        let tag = if is_capitals || text.starts_with("__") { MACRO_LIKE } else { 0 };
        let name = Name(COUNT.fetch_add(1, Relaxed) | tag);
        name.slot().get_or_init(|| text);
        names.insert(text, name);
        name
    }

    #[inline]
    pub fn as_str(self) -> &'static str {
        self.slot().get().copied().unwrap_or_default()
    }

    /// It is in capitals, or starts with two underscores.
    #[inline]
    pub(crate) fn is_macro_like(self) -> bool {
        self.0 & MACRO_LIKE != 0
    }

    #[inline]
    pub(crate) fn keyword(self) -> Option<Keyword> {
        KEYWORDS.get(self.0 as usize).map(|(keyword, _)| *keyword)
    }

    /// Names are numbered from 0, in the order that they were first met.
    #[inline]
    pub fn index(self) -> usize {
        (self.0 & !MACRO_LIKE) as usize
    }

    /// Whether `##` or a line splice has made it, so that a search of the text would miss it.
    pub(crate) fn was_ever_assembled(self) -> bool {
        self.chunk().were_assembled[self.index() % CHUNK_SIZE].load(Relaxed)
    }

    pub(crate) fn note_assembled(self) {
        if !self.was_ever_assembled() {
            self.chunk().were_assembled[self.index() % CHUNK_SIZE].store(true, Relaxed);
        }
    }

    #[inline]
    fn slot(self) -> &'static OnceLock<&'static str> {
        &self.chunk().texts[self.index() % CHUNK_SIZE]
    }

    #[inline]
    fn chunk(self) -> &'static Chunk {
        TEXTS[self.index() >> CHUNK_BITS].get_or_init(|| Chunk {
            texts: (0..CHUNK_SIZE).map(|_| OnceLock::new()).collect(),
            were_assembled: (0..CHUNK_SIZE).map(|_| AtomicBool::new(false)).collect(),
        })
    }
}

impl Ord for Name {
    fn cmp(&self, other: &Name) -> Ordering {
        self.as_str().cmp(other.as_str())
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Name) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}
