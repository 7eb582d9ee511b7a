//! A set that remembers texts by fingerprint, in at most 30 bytes each.

use std::collections::HashSet;
use std::hash::{BuildHasherDefault, Hash, Hasher};

use twox_hash::XxHash3_128;

/// A table that grows holds its old buckets and its new at once, so there are many, each small beside the whole.
const SHARDS: usize = 256;

/// 96 bits of a hash. With 8 more from its shard, two among a billion texts agree less than once in 10^13 sets.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key([u32; 3]);

impl Hash for Key {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(u64::from(self.0[0]) << 32 | u64::from(self.0[1]));
    }
}

/// A key is a hash already.
#[derive(Default)]
struct Unchanged(u64);

impl Hasher for Unchanged {
    fn write(&mut self, _: &[u8]) {
        unreachable!("a key writes one number");
    }

    fn write_u64(&mut self, number: u64) {
        self.0 = number;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Fingerprint(u128);

impl Fingerprint {
    pub(crate) fn of(bytes: &[u8]) -> Self {
        Self(XxHash3_128::oneshot(bytes))
    }
}

/// A bucket takes 13 bytes, and a table that has just doubled is 7/16 full.
pub(crate) struct Seen {
    shards: Vec<HashSet<Key, BuildHasherDefault<Unchanged>>>,
    count: u64,
}

impl Seen {
    pub(crate) fn new() -> Self {
        Self { shards: vec![HashSet::default(); SHARDS], count: 0 }
    }

    pub(crate) fn count(&self) -> u64 {
        self.count
    }

    /// Says whether it is new.
    #[inline]
    pub(crate) fn insert(&mut self, Fingerprint(hash): Fingerprint) -> bool {
        let key = Key([0, 32, 64].map(|shift| (hash >> shift) as u32));
        let is_new = self.shards[(hash >> 96) as usize % SHARDS].insert(key);
        self.count += u64::from(is_new);
        is_new
    }
}
