//! A set that remembers texts by fingerprint, in at most 32 bytes each.
//!
//! A large set costs one cache miss an item. It has tables of its own so that [`Seen::warm`] can overlap those misses.

use twox_hash::XxHash3_128;

/// A table that grows holds its old buckets and its new at once, so there are many, each small beside the whole.
const SHARDS: usize = 256;

/// With the 8 bits of its shard, two among a billion texts agree less than once in 10^13 sets.
type Key = [u32; 3];
const VACANT: Key = [0; 3];

#[derive(Clone, Copy)]
pub(crate) struct Fingerprint {
    key: Key,
    shard: u8,
}

impl Fingerprint {
    pub(crate) fn of(bytes: &[u8]) -> Self {
        let hash = XxHash3_128::oneshot(bytes);
        // The last word is never 0, so no key is `VACANT`.
        Self { key: [hash as u32, (hash >> 32) as u32, ((hash >> 64) as u32).max(1)], shard: (hash >> 96) as u8 }
    }
}

/// Open addressing with linear probing. The buckets are a power of two, and from 3/8 to 3/4 full.
#[derive(Clone)]
struct Shard {
    buckets: Vec<Key>,
    count: usize,
}

impl Shard {
    fn home(&self, key: Key) -> usize {
        key[0] as usize & (self.buckets.len() - 1)
    }

    /// The bucket that holds `key`, or would.
    #[inline]
    fn bucket(&mut self, key: Key) -> &mut Key {
        let mut at = self.home(key);
        while self.buckets[at] != VACANT && self.buckets[at] != key {
            at = (at + 1) & (self.buckets.len() - 1);
        }
        &mut self.buckets[at]
    }

    #[cold]
    fn grow(&mut self) {
        let doubled = vec![VACANT; 2 * self.buckets.len()];
        for key in std::mem::replace(&mut self.buckets, doubled).into_iter().filter(|&key| key != VACANT) {
            *self.bucket(key) = key;
        }
    }
}

pub(crate) struct Seen {
    shards: Vec<Shard>,
    count: u64,
}

impl Seen {
    pub(crate) fn new() -> Self {
        Self { shards: vec![Shard { buckets: vec![VACANT; 4], count: 0 }; SHARDS], count: 0 }
    }

    pub(crate) fn count(&self) -> u64 {
        self.count
    }

    /// Brings their buckets into the cache. No load waits for another, so the processor has many under way at once.
    pub(crate) fn warm(&self, fingerprints: &[Fingerprint]) {
        let touch = |&Fingerprint { key, shard }: &Fingerprint| {
            let shard = &self.shards[usize::from(shard)];
            shard.buckets[shard.home(key)][0]
        };
        std::hint::black_box(fingerprints.iter().map(touch).fold(0, u32::wrapping_add));
    }

    /// Says whether it is new.
    #[inline]
    pub(crate) fn insert(&mut self, Fingerprint { key, shard }: Fingerprint) -> bool {
        let shard = &mut self.shards[usize::from(shard)];
        let bucket = shard.bucket(key);
        if *bucket == key {
            return false;
        }
        *bucket = key;
        shard.count += 1;
        self.count += 1;
        if 4 * shard.count > 3 * shard.buckets.len() {
            shard.grow();
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_forgets_nothing_and_stays_within_its_bytes() {
        let (mut seen, fingerprint) = (Seen::new(), |number: usize| Fingerprint::of(&number.to_le_bytes()));
        for number in 1..60_000 {
            assert!(seen.insert(fingerprint(number)));
            if number % 5000 == 0 {
                let buckets: usize = seen.shards.iter().map(|shard| shard.buckets.capacity()).sum();
                assert!(buckets * size_of::<Key>() <= 32 * number);
            }
        }
        assert!((1..60_000).all(|number| !seen.insert(fingerprint(number))));
    }
}
