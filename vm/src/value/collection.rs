//! Reading lists, ranges, generated lists and maps by position, in one way.
//!
//! What is read out of borrowed data is borrowed too.

use super::{Object, Owned, Value};

/// A start and a count, packed into one word.
#[derive(Clone, Copy, Debug)]
pub struct Range(u64);

impl Range {
    pub(super) fn count(self) -> usize {
        self.0 as u32 as usize
    }

    #[inline]
    fn item(self, index: usize) -> Option<Owned> {
        (index < self.count()).then(|| Value::Int((self.0 as i64 >> 32) + index as i64))
    }
}

/// A range that does not fit a [`Range`].
struct Progression {
    start: i64,
    step: i64,
    count: usize,
}

impl Object for Progression {
    fn kind(&self) -> &'static str {
        "range"
    }

    fn count(&self) -> Option<usize> {
        Some(self.count)
    }

    fn item(&self, index: usize) -> Owned {
        Value::Int(self.start.wrapping_add(self.step.wrapping_mul(index as i64)))
    }
}

impl<'a> Value<'a> {
    /// The list of `count` integers from `start`, `step` apart, in constant space.
    pub fn range(start: i64, step: i64, count: usize) -> Self {
        match (i32::try_from(start), step, u32::try_from(count)) {
            (Ok(_), 1, Ok(count)) => Value::Range(Range((start as u64) << 32 | u64::from(count))),
            _ => Value::object(Progression { start, step, count }),
        }
    }

    /// The number of items, if it is a list, a map or an object that has items.
    #[inline]
    pub fn count(&self) -> Option<usize> {
        match self.resolved() {
            Value::List(list) => Some(list.len()),
            Value::Map(map) => Some(map.len()),
            Value::Range(range) => Some(range.count()),
            Value::Object(object) => object.count(),
            _ => None,
        }
    }

    /// The item of a list, or the value of a map, at `position`.
    #[inline]
    pub fn item(&self, position: usize) -> Option<Self> {
        match self.resolved() {
            Value::Range(range) => range.item(position),
            Value::Object(object) => (position < object.count()?).then(|| object.item(position)),
            _ => self.part(|whole| match whole {
                Value::List(list) => list.get(position),
                Value::Map(map) => map.values().get(position),
                _ => None,
            }),
        }
    }

    /// The key of a map at `position`. For anything else, the position itself.
    #[inline]
    pub fn key(&self, position: usize) -> Self {
        self.part(|whole| whole.as_map()?.keys().get(position)).unwrap_or(position.into())
    }

    /// The value of a map at `key`.
    pub fn get(&self, key: &Value) -> Option<Self> {
        self.part(|whole| whole.as_map()?.get(key))
    }

    /// The value of a map, or the field of an object, of that name.
    pub fn field(&self, name: &str) -> Option<Self> {
        match self.resolved() {
            Value::Object(object) => object.field(name),
            _ => self.part(|whole| whole.as_map()?.field(name)),
        }
    }

    /// Every [`Value::item`]. A value that is no collection has none.
    pub fn items(&self) -> impl ExactSizeIterator<Item = Self> {
        (0..self.count().unwrap_or(0)).map(|position| self.item(position).unwrap_or_default())
    }

    /// Every [`Value::key`] with its item.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = (Self, Self)> {
        self.items().enumerate().map(|(position, item)| (self.key(position), item))
    }

    /// The part that `select` picks: borrowed if the whole is, and shared otherwise.
    #[inline(always)]
    pub(crate) fn part(&self, select: impl for<'v> FnOnce(&'v Value<'a>) -> Option<&'v Owned>) -> Option<Self> {
        match self {
            Value::Ref(whole) => select(whole.resolved()).map(Value::Ref),
            _ => select(self.resolved()).cloned(),
        }
    }
}
