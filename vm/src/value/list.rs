//! The contents of a list value.

use std::collections::VecDeque;

use super::memory::Footprint;
use super::{Owned, Value};

/// Values in a row, which grow at either end in amortised constant time.
#[derive(Clone, Debug, Default)]
pub struct List {
    items: VecDeque<Owned>,
    deepest_item: u32,
    /// Whether it stands for a map keyed 0, 1, 2..., in which a key such as 1.5 finds nothing.
    pub exact_keys: bool,
    footprint: Footprint,
}

impl List {
    /// An empty list with room for `capacity` items.
    pub fn with_capacity(capacity: usize) -> Self {
        Self { items: VecDeque::with_capacity(capacity), ..Self::default() }
    }

    /// The number of items.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// Whether it has no items.
    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// The item at `index`.
    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<&Owned> {
        self.items.get(index)
    }

    /// The items, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Owned> + ExactSizeIterator {
        self.items.iter()
    }

    /// Adds an item at the end.
    #[inline]
    pub fn push(&mut self, item: Value) {
        let item = self.admit(item);
        self.items.push_back(item);
    }

    /// Adds an item at the start.
    pub fn push_front(&mut self, item: Value) {
        let item = self.admit(item);
        self.items.push_front(item);
    }

    /// Takes out the item at `index`; later ones move up.
    pub fn remove(&mut self, index: usize) -> Option<Owned> {
        let item = self.items.remove(index)?;
        self.footprint.set(self.len() * size_of::<Owned>());
        Some(item)
    }

    /// Changes the item at `index` in place, if there is one.
    pub fn update<R>(&mut self, index: usize, change: impl FnOnce(&mut Owned) -> R) -> Option<R> {
        let item = self.items.get_mut(index)?;
        let result = change(item);
        self.deepest_item = self.deepest_item.max(item.depth());
        Some(result)
    }

    pub(super) fn depth(&self) -> u32 {
        self.deepest_item.saturating_add(1)
    }

    #[inline]
    fn admit(&mut self, item: Value) -> Owned {
        self.deepest_item = self.deepest_item.max(item.depth());
        self.footprint.set((self.len() + 1) * size_of::<Owned>());
        item.into_owned()
    }
}

impl<'a> Extend<Value<'a>> for List {
    fn extend<I: IntoIterator<Item = Value<'a>>>(&mut self, items: I) {
        let items = items.into_iter();
        self.items.reserve(items.size_hint().0);
        items.for_each(|item| self.push(item));
    }
}

impl<'a> FromIterator<Value<'a>> for List {
    fn from_iter<I: IntoIterator<Item = Value<'a>>>(items: I) -> Self {
        let mut list = Self::default();
        list.extend(items);
        list
    }
}
