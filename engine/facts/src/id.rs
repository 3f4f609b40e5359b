use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

/// A hash of what something is called or holds: the same in every run and every process.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Id(pub u64);

impl Id {
    /// The id of a text, which is also how rules hold it.
    pub fn of_text(text: &str) -> Id {
        Id(xxh3_64(text.as_bytes()))
    }

    /// The id of a value's contents.
    pub fn of(value: &impl Hash) -> Id {
        let mut hasher = StableHasher(0);
        value.hash(&mut hasher);
        Id(hasher.finish())
    }

    /// The id of something named inside this one.
    #[must_use]
    pub fn child(self, name: &str) -> Id {
        Id(xxh3_64_with_seed(name.as_bytes(), self.0))
    }

    /// The id of something numbered inside this one.
    #[must_use]
    pub fn nth(self, number: u64) -> Id {
        Id(xxh3_64_with_seed(&number.to_le_bytes(), self.0))
    }
}

/// Hashes word by word. Streaming xxh3 is slow on the many small writes of a derived `Hash`.
struct StableHasher(u64);

impl Hasher for StableHasher {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0 = xxh3_64_with_seed(bytes, self.0);
    }

    fn write_u64(&mut self, word: u64) {
        // The SplitMix64 step: a bijection, so no earlier word is forgotten.
        let mut mixed = (self.0 ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
        mixed = (mixed ^ (mixed >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        self.0 = mixed ^ (mixed >> 31);
    }

    fn write_u8(&mut self, word: u8) {
        self.write_u64(word.into());
    }

    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }
}
