//! The values that templates compute with.
//!
//! A [`Value`] is a tag and one word, so it travels in two registers. Strings, lists and maps are shared and copied on
//! write. Reading data gives a [`Value::Ref`] into it, so threads that render the same data never touch its reference
//! counts. Containers nest at most [`MAX_NESTING`](crate::limits::MAX_NESTING) deep, which makes recursion over them safe.

mod collection;
mod keys;
mod list;
mod map;
pub mod memory;
mod object;
mod text;

use std::sync::Arc;

pub use collection::Range;
pub use keys::Tag;
pub use list::List;
pub use map::{Map, MapBuilder, Shapes};
pub use object::{Caller, Lazy, Object};
pub use text::Text;

use crate::builtins::Builtin;

/// A value that borrows nothing.
pub type Owned = Value<'static>;

/// A value, which may borrow from data that lives for `'a`. Read one through [`Value::view`].
// Every payload is one integer or pointer: a `bool` or `f64` here would put all values in memory, not in registers.
#[derive(Clone, Debug, Default)]
#[repr(u64)]
pub enum Value<'a> {
    /// No value: a missing name or key.
    #[default]
    Undefined,
    /// A global that has not been looked up yet. Only the machine's stack holds this.
    Unread,
    /// The null of data.
    Null,
    /// False.
    False,
    /// True.
    True,
    /// An integer.
    Int(i64),
    /// The bits of a double.
    Float(u64),
    /// Consecutive integers, which stand for a list of them.
    Range(Range),
    /// A function written in a template: its unit's identity above its index in that unit.
    Routine(u64),
    /// A function of the VM.
    Builtin(&'static Builtin),
    /// Another value, read in place.
    Ref(&'a Owned),
    /// A string.
    Str(Arc<Text>),
    /// A string that needs no escaping.
    Safe(Arc<Text>),
    /// A list.
    List(Arc<List>),
    /// A map.
    Map(Arc<Map>),
    /// Something that a host or a language defines.
    Object(Arc<Box<dyn Object>>),
    /// A value that is computed when it is first looked at.
    Lazy(Arc<Lazy>),
}

/// What a [`Value`] is, however it is stored.
#[derive(Clone, Copy, Debug)]
pub enum View<'v> {
    /// No value.
    Undefined,
    /// Null.
    Null,
    /// A boolean.
    Bool(bool),
    /// An integer.
    Int(i64),
    /// A double.
    Float(f64),
    /// A string, safe or not.
    Str(&'v Text),
    /// A list of this length, stored or generated. See [`Value::items`].
    List(usize),
    /// A map.
    Map(&'v Map),
    /// A function of any kind.
    Function,
    /// An object that is neither a list nor a function.
    Object(&'v dyn Object),
}

impl<'a> Value<'a> {
    /// A string that needs no escaping.
    pub fn safe(text: impl Into<String>) -> Self {
        Value::Safe(Arc::new(Text::from(text.into())))
    }

    /// A double, as an integer where that loses nothing, not even the sign of a zero.
    #[inline]
    pub fn number(number: f64) -> Self {
        let int = number as i64;
        if (int as f64).to_bits() == number.to_bits() && int != i64::MAX { int.into() } else { number.into() }
    }

    /// An object.
    pub fn object(object: impl Object) -> Self {
        Value::Object(Arc::new(Box::new(object)))
    }

    /// The value itself, past any reference or laziness.
    #[inline(always)]
    pub fn resolved(&self) -> &Value<'a> {
        match self.referent() {
            Value::Lazy(lazy) => lazy.force(),
            value => value,
        }
    }

    /// The value past one reference, which is all that a fast path looks through.
    #[inline(always)]
    pub(crate) fn referent(&self) -> &Value<'a> {
        if let Value::Ref(value) = self { value } else { self }
    }

    /// What the value is.
    #[inline(always)]
    pub fn view(&self) -> View<'_> {
        match self.resolved() {
            Value::Undefined | Value::Unread => View::Undefined,
            Value::Null => View::Null,
            Value::False => View::Bool(false),
            Value::True => View::Bool(true),
            Value::Int(int) => View::Int(*int),
            Value::Float(bits) => View::Float(f64::from_bits(*bits)),
            Value::Str(text) | Value::Safe(text) => View::Str(text),
            Value::Range(range) => View::List(range.count()),
            Value::List(list) => View::List(list.len()),
            Value::Map(map) => View::Map(map),
            Value::Routine(_) | Value::Builtin(_) => View::Function,
            Value::Object(object) => object::view(&***object),
            Value::Ref(_) | Value::Lazy(_) => unreachable!("an owned value holds no reference, and forcing is deep"),
        }
    }

    /// Ends the borrow, sharing what was borrowed.
    #[inline]
    pub fn into_owned(self) -> Owned {
        match self {
            Value::Undefined | Value::Unread => Value::Undefined,
            Value::Null => Value::Null,
            Value::False => Value::False,
            Value::True => Value::True,
            Value::Int(int) => Value::Int(int),
            Value::Float(bits) => Value::Float(bits),
            Value::Range(range) => Value::Range(range),
            Value::Routine(routine) => Value::Routine(routine),
            Value::Builtin(builtin) => Value::Builtin(builtin),
            Value::Ref(value) => value.clone(),
            Value::Str(text) => Value::Str(text),
            Value::Safe(text) => Value::Safe(text),
            Value::List(list) => Value::List(list),
            Value::Map(map) => Value::Map(map),
            Value::Object(object) => Value::Object(object),
            Value::Lazy(lazy) => Value::Lazy(lazy),
        }
    }

    /// Moves the value out, leaving it undefined.
    #[inline(always)]
    pub fn take(&mut self) -> Self {
        std::mem::take(self)
    }

    /// Drops the value, with no call unless it owns something.
    #[inline(always)]
    pub(crate) fn discard(self) {
        if self.owns() { drop(self) } else { std::mem::forget(self) }
    }

    /// Replaces the value, with no call unless the old one owns something.
    #[inline(always)]
    pub(crate) fn set(&mut self, value: Self) {
        std::mem::replace(self, value).discard();
    }

    #[inline(always)]
    pub(crate) fn owns(&self) -> bool {
        use Value::{Lazy, List, Map, Object, Safe, Str};
        matches!(self, Str(_) | Safe(_) | List(_) | Map(_) | Object(_) | Lazy(_))
    }

    /// The string, if it is one.
    #[inline]
    pub fn as_str(&self) -> Option<&str> {
        match self.resolved() {
            Value::Str(text) | Value::Safe(text) => Some(text),
            _ => None,
        }
    }

    /// The map, if it is one.
    #[inline]
    pub fn as_map(&self) -> Option<&Map> {
        if let Value::Map(map) = self.resolved() { Some(map) } else { None }
    }

    /// The object, if it is a `T`.
    pub fn downcast<T: Object>(&self) -> Option<&T> {
        let Value::Object(object) = self.resolved() else { return None };
        (&***object as &dyn std::any::Any).downcast_ref()
    }

    /// Whether it is a string that needs no escaping.
    pub fn is_safe(&self) -> bool {
        matches!(self.resolved(), Value::Safe(_))
    }

    /// Whether it is undefined or null.
    pub fn is_nothing(&self) -> bool {
        matches!(self.resolved(), Value::Undefined | Value::Null)
    }

    /// What tells one function or object from another; `None` for all other values.
    pub fn identity(&self) -> Option<(u8, u64)> {
        match self.resolved() {
            Value::Builtin(builtin) => Some((0, std::ptr::from_ref(*builtin).addr() as u64)),
            Value::Routine(routine) => Some((1, *routine)),
            Value::Object(object) => Some((2, Arc::as_ptr(object).addr() as u64)),
            _ => None,
        }
    }

    /// An upper bound on how deeply it nests: 0 for a value that holds no other.
    #[inline]
    pub fn depth(&self) -> u32 {
        match self.referent() {
            Value::List(list) => list.depth(),
            Value::Map(map) => map.depth(),
            Value::Object(object) => object.depth(),
            _ => 0,
        }
    }

    /// The string for changing in place, copied first if it is shared.
    pub fn text_mut(&mut self) -> Option<&mut Text> {
        match self.detach() {
            Value::Str(text) | Value::Safe(text) => Some(Arc::make_mut(text)),
            _ => None,
        }
    }

    /// The stored list for changing in place, copied first if it is shared.
    pub fn list_mut(&mut self) -> Option<&mut List> {
        if let Value::List(list) = self.detach() { Some(Arc::make_mut(list)) } else { None }
    }

    /// The map for changing in place, copied first if it is shared.
    pub fn map_mut(&mut self) -> Option<&mut Map> {
        if let Value::Map(map) = self.detach() { Some(Arc::make_mut(map)) } else { None }
    }

    /// Whether changing it in place would copy nothing.
    pub fn is_unshared(&self) -> bool {
        match self {
            Value::Str(text) | Value::Safe(text) => Arc::strong_count(text) == 1,
            Value::List(list) => Arc::strong_count(list) == 1,
            Value::Map(map) => Arc::strong_count(map) == 1,
            _ => false,
        }
    }

    fn detach(&mut self) -> &mut Self {
        if matches!(self, Value::Ref(_) | Value::Lazy(_)) {
            *self = self.resolved().clone();
        }
        self
    }
}

impl From<bool> for Value<'_> {
    #[inline]
    fn from(truth: bool) -> Self {
        if truth { Value::True } else { Value::False }
    }
}

impl From<i64> for Value<'_> {
    #[inline]
    fn from(int: i64) -> Self {
        Value::Int(int)
    }
}

impl From<usize> for Value<'_> {
    #[inline]
    fn from(count: usize) -> Self {
        Value::Int(i64::try_from(count).unwrap_or(i64::MAX))
    }
}

impl From<f64> for Value<'_> {
    #[inline]
    fn from(float: f64) -> Self {
        Value::Float(float.to_bits())
    }
}

impl From<&str> for Value<'_> {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<String> for Value<'_> {
    fn from(text: String) -> Self {
        Value::Str(Arc::new(text.into()))
    }
}

impl From<List> for Value<'_> {
    fn from(list: List) -> Self {
        Value::List(Arc::new(list))
    }
}

impl From<Map> for Value<'_> {
    fn from(map: Map) -> Self {
        Value::Map(Arc::new(map))
    }
}

const _: () = assert!(size_of::<Value>() == 16 && size_of::<Option<Value>>() == 16);
