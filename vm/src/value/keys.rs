//! The keys of a map, which maps of the same shape share.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::LazyLock;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::memory::Footprint;
use super::{Owned, Value, View};

/// Up to this many keys, looking at each tag is faster than hashing.
const SCANNED: usize = 8;

/// A key, its tag and its entry in the index.
const BYTES_A_KEY: usize = 40;

static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::default);

/// A key interned into 16 bytes, with no table to share or to leak.
///
/// Scalars and strings of up to 15 bytes are equal exactly when their tags are. For other keys the tag is a hash.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tag(u128);

/// The top byte of a tag, where it is not a short string's length.
#[derive(Clone, Copy)]
enum Kind {
    Nothing = 16,
    Bool,
    Number,
    Identity,
    Hidden,
    Hash,
}

impl Tag {
    /// The tag of `key`. Numbers count as doubles, and null as undefined.
    pub fn of(key: &Value) -> Self {
        match key.view() {
            View::Str(text) => Self::of_str(text),
            View::Undefined | View::Null => Self::new(Kind::Nothing, 0),
            View::Bool(truth) => Self::new(Kind::Bool, truth.into()),
            View::Int(int) => Self::new(Kind::Number, (int as f64).to_bits().into()),
            View::Float(float) if float.is_nan() => Self::new(Kind::Number, f64::NAN.to_bits().into()),
            // Adding zero turns -0 into 0.
            View::Float(float) => Self::new(Kind::Number, (float + 0.0).to_bits().into()),
            View::Function | View::Object(_) => {
                let (kind, address) = key.identity().unwrap_or_default();
                Self::new(Kind::Identity, u128::from(kind) << 64 | u128::from(address))
            }
            View::List(_) | View::Map(_) => {
                let mut hasher = HASHER.build_hasher();
                key.entries().for_each(|(key, value)| (Self::of(&key), Self::of(&value)).hash(&mut hasher));
                Self::new(Kind::Hash, hasher.finish().into())
            }
        }
    }

    /// The tag of a string.
    #[inline]
    pub fn of_str(key: &str) -> Self {
        if key.len() > 15 {
            return Self::new(Kind::Hash, HASHER.hash_one(key).into());
        }
        let bytes = key.bytes().rev().fold(0, |bytes, byte| bytes << 8 | u128::from(byte));
        Self((key.len() as u128) << 120 | bytes)
    }

    fn new(kind: Kind, payload: u128) -> Self {
        Self((kind as u128) << 120 | payload)
    }

    #[inline(always)]
    fn is_exact(self) -> bool {
        (self.0 >> 120) as u8 != Kind::Hash as u8
    }
}

/// Whether two keys with the same tag are equal.
fn same_key(a: &Value, b: &Value) -> bool {
    let equal = |a: &Value, b: &Value| match (a.view(), b.view()) {
        (View::Str(_) | View::List(_) | View::Map(_), _) => same_key(a, b),
        _ => Tag::of(a) == Tag::of(b),
    };
    match (a.count(), b.count()) {
        (None, None) => a.as_str() == b.as_str(),
        (first, second) => {
            first == second && a.entries().zip(b.entries()).all(|(a, b)| equal(&a.0, &b.0) && equal(&a.1, &b.1))
        }
    }
}

/// Keys in order. A key may occur again, which hides the earlier one from lookups.
#[derive(Clone, Debug, Default)]
pub(super) struct Keys {
    tags: Vec<Tag>,
    keys: Vec<Owned>,
    /// The position of each key that is not hidden. Empty while there are few keys.
    index: HashTable<u32>,
    /// Whether a key has been hidden.
    pub repeats: bool,
    footprint: Footprint,
}

impl Keys {
    #[inline]
    pub fn all(&self) -> &[Owned] {
        &self.keys
    }

    /// Whether the key at `position` is the string `key`, whose tag is `tag`.
    #[inline(always)]
    pub fn has_str_at(&self, position: usize, tag: Tag, key: &str) -> bool {
        self.tags.get(position) == Some(&tag) && (tag.is_exact() || self.keys[position].as_str() == Some(key))
    }

    pub fn find_str(&self, tag: Tag, key: &str) -> Option<usize> {
        self.find_by(tag, |found| found.as_str() == Some(key))
    }

    pub fn find(&self, tag: Tag, key: &Value) -> Option<usize> {
        self.find_by(tag, |found| same_key(found, key))
    }

    #[inline]
    fn find_by(&self, tag: Tag, confirm: impl Fn(&Value) -> bool) -> Option<usize> {
        let matches = |at: usize| self.tags[at] == tag && (tag.is_exact() || confirm(&self.keys[at]));
        if self.index.is_empty() {
            (0..self.tags.len()).find(|&at| matches(at))
        } else {
            self.index.find(HASHER.hash_one(tag), |&at| matches(at as usize)).map(|&at| at as usize)
        }
    }

    /// Adds a key that no visible key equals.
    pub fn push(&mut self, tag: Tag, key: Owned) {
        self.tags.push(tag);
        self.keys.push(key);
        self.footprint.set(self.keys.len() * BYTES_A_KEY);
        if !self.index.is_empty() {
            self.enter(self.tags.len() - 1);
        } else if self.tags.len() > SCANNED {
            (0..self.tags.len()).for_each(|position| self.enter(position));
        }
    }

    /// Keeps lookups from finding the key at `position`.
    pub fn hide(&mut self, position: usize) {
        self.forget(position);
        self.repeats = true;
        self.tags[position] = Tag::new(Kind::Hidden, 0);
    }

    /// Removes the key at `position`, and moves the last key there.
    pub fn swap_remove(&mut self, position: usize) {
        let (last, indexed) = (self.tags.len() - 1, !self.index.is_empty());
        self.forget(position);
        self.forget(last);
        self.tags.swap_remove(position);
        self.keys.swap_remove(position);
        self.footprint.set(self.keys.len() * BYTES_A_KEY);
        if indexed && position < last {
            self.enter(position);
        }
    }

    fn enter(&mut self, position: usize) {
        let hash = |&at: &u32| HASHER.hash_one(self.tags[at as usize]);
        if self.tags[position] != Tag::new(Kind::Hidden, 0) {
            self.index.insert_unique(hash(&(position as u32)), position as u32, hash);
        }
    }

    fn forget(&mut self, position: usize) {
        if let Ok(entry) = self.index.find_entry(HASHER.hash_one(self.tags[position]), |&at| at as usize == position) {
            entry.remove();
        }
    }
}
