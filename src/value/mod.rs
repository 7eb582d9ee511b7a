//! Values as the library's users see them.

mod convert;
mod function;
mod serialize;

use std::fmt;
use std::sync::Arc;

use lacevm_vm::limits::MAX_NESTING;
use lacevm_vm::value::{Lazy, List, Map, Object, Owned, View};

pub(crate) use self::convert::from_document;
pub use self::function::{Call, Function};
use crate::Error;

/// A value of a template: null, a boolean, a number, a string, a list, a map or a function.
///
/// It is immutable, `Send` and `Sync`, and cheap to clone.
///
/// ```
/// use lacevm::Value;
///
/// let user = Value::map([("name", Value::from("Mia")), ("pets", Value::list(["owl", "eel"]))]);
/// assert_eq!(user.get("pets").and_then(|pets| pets.get(1)), Some("eel".into()));
/// assert_eq!(serde_json::to_string(&user)?, r#"{"name":"Mia","pets":["owl","eel"]}"#);
/// # Ok::<(), serde_json::Error>(())
/// ```
#[derive(Clone)]
pub struct Value(pub(crate) Owned);

/// The types of [`Value`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ValueKind {
    /// Null, which is Cottle's void and Copper's nil.
    Null,
    /// True or false.
    Boolean,
    /// An integer or a double.
    Number,
    /// A string.
    String,
    /// Values in a row. Cottle sees a map keyed from 0.
    List,
    /// Pairs of a key and a value, in order.
    Map,
    /// A function.
    Function,
    /// Something that only its own language can read, such as a Copper ranger.
    Opaque,
}

impl Value {
    /// Null.
    pub const NULL: Self = Self(Owned::Null);

    /// Converts anything that serde can serialize, in the way that JSON would show it.
    ///
    /// This fails if the value nests more than 256 deep, or if its own `Serialize` fails.
    pub fn from_serialize(value: &(impl serde::Serialize + ?Sized)) -> Result<Self, Error> {
        serialize::convert(value).map(Self)
    }

    /// A list.
    pub fn list(items: impl IntoIterator<Item = impl Into<Value>>) -> Self {
        Self(items.into_iter().map(|item| item.into().0).collect::<List>().into())
    }

    /// A map. A key that comes again keeps its first position, and takes its last value.
    pub fn map(pairs: impl IntoIterator<Item = (impl Into<Value>, impl Into<Value>)>) -> Self {
        let mut map = Map::default();
        pairs.into_iter().for_each(|(key, value)| map.insert(key.into().0, value.into().0));
        Self(map.into())
    }

    /// A string that Copper prints as it is. To the other languages it is like any string.
    pub fn safe(text: impl Into<String>) -> Self {
        Self(Owned::safe(text))
    }

    /// A value that is computed when something first looks at it, and then kept. If nothing does, it never is.
    pub fn lazy<V: Into<Value>>(compute: impl Fn() -> V + Send + Sync + 'static) -> Self {
        Self(Owned::Lazy(Arc::new(Lazy::new(move || compute().into().0))))
    }

    /// A list of `len` items, each computed from its index whenever it is read, and never stored.
    pub fn generated<V: Into<Value>>(len: usize, item: impl Fn(usize) -> V + Send + Sync + 'static) -> Self {
        Self(Owned::object(Generated { len, item: move |index| item(index).into().0 }))
    }

    /// Its type.
    pub fn kind(&self) -> ValueKind {
        match self.0.view() {
            View::Undefined | View::Null => ValueKind::Null,
            View::Bool(_) => ValueKind::Boolean,
            View::Int(_) | View::Float(_) => ValueKind::Number,
            View::Str(_) => ValueKind::String,
            View::List(_) => ValueKind::List,
            View::Map(_) => ValueKind::Map,
            View::Function => ValueKind::Function,
            View::Object(_) => ValueKind::Opaque,
        }
    }

    /// The boolean, if it is one.
    pub fn as_bool(&self) -> Option<bool> {
        if let View::Bool(truth) = self.0.view() { Some(truth) } else { None }
    }

    /// The number, if it is a whole one that fits.
    pub fn as_i64(&self) -> Option<i64> {
        match self.0.view() {
            View::Int(int) => Some(int),
            View::Float(float) if float.fract() == 0.0 => i64::try_from(float as i128).ok(),
            _ => None,
        }
    }

    /// The number, if it is one.
    pub fn as_f64(&self) -> Option<f64> {
        match self.0.view() {
            View::Int(int) => Some(int as f64),
            View::Float(float) => Some(float),
            _ => None,
        }
    }

    /// The string, if it is one.
    pub fn as_str(&self) -> Option<&str> {
        self.0.as_str()
    }

    /// The value of a map at a key, or the item of a list at an index.
    pub fn get(&self, key: impl Into<Value>) -> Option<Value> {
        let key = key.into();
        match self.kind() {
            ValueKind::List => self.0.item(key.as_i64()?.try_into().ok()?),
            _ => self.0.get(&key.0),
        }
        .map(Self)
    }

    /// The items of a list, or the values of a map. Any other value has none.
    pub fn items(&self) -> impl ExactSizeIterator<Item = Value> {
        self.0.items().map(Self)
    }

    /// The same, each with its index or key.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = (Value, Value)> {
        self.0.entries().map(|(key, value)| (Self(key), Self(value)))
    }
}

struct Generated<F> {
    len: usize,
    item: F,
}

impl<F: Fn(usize) -> Owned + Send + Sync + 'static> Object for Generated<F> {
    fn kind(&self) -> &'static str {
        "list"
    }

    fn count(&self) -> Option<usize> {
        Some(self.len)
    }

    fn item(&self, index: usize) -> Owned {
        (self.item)(index)
    }
}

impl Default for Value {
    fn default() -> Self {
        Self::NULL
    }
}

/// Numbers are equal by value, lists and maps by their entries in order, and a function only to itself.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.kind() == other.kind()
            && match self.kind() {
                ValueKind::Null | ValueKind::Boolean => self.as_bool() == other.as_bool(),
                ValueKind::Number => (self.as_i64(), self.as_f64()) == (other.as_i64(), other.as_f64()),
                ValueKind::String => self.as_str() == other.as_str(),
                ValueKind::List | ValueKind::Map => self.entries().eq(other.entries()),
                ValueKind::Function | ValueKind::Opaque => self.0.identity() == other.0.identity(),
            }
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Nested(self.clone(), 0).fmt(f)
    }
}

/// A value and how deep it lies. Lazy and generated values can nest without end.
struct Nested(Value, usize);

impl Nested {
    fn entries(&self) -> impl Iterator<Item = (Nested, Nested)> {
        self.0.entries().map(|(key, value)| (Nested(key, self.1 + 1), Nested(value, self.1 + 1)))
    }
}

impl fmt::Debug for Nested {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.0.view() {
            _ if self.1 > MAX_NESTING => f.write_str("..."),
            View::Undefined | View::Null => f.write_str("null"),
            View::Bool(truth) => truth.fmt(f),
            View::Int(int) => int.fmt(f),
            View::Float(float) => float.fmt(f),
            View::Str(text) => text.fmt(f),
            View::List(_) => f.debug_list().entries(self.entries().map(|(_, item)| item)).finish(),
            View::Map(_) => f.debug_map().entries(self.entries()).finish(),
            View::Function => f.write_str("<function>"),
            View::Object(object) => object.fmt(f),
        }
    }
}

/// A function, or another opaque value, cannot be serialized.
impl serde::Serialize for Value {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Nested(self.clone(), 0).serialize(serializer)
    }
}

impl serde::Serialize for Nested {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::Error;
        match self.0.0.view() {
            _ if self.1 > MAX_NESTING => Err(S::Error::custom(format!("the value nests more than {MAX_NESTING} deep"))),
            View::Undefined | View::Null => serializer.serialize_unit(),
            View::Bool(truth) => serializer.serialize_bool(truth),
            View::Int(int) => serializer.serialize_i64(int),
            View::Float(float) => serializer.serialize_f64(float),
            View::Str(text) => serializer.serialize_str(text),
            View::List(_) => serializer.collect_seq(self.entries().map(|(_, item)| item)),
            View::Map(_) => serializer.collect_map(self.entries()),
            View::Function | View::Object(_) => Err(S::Error::custom(format!("{self:?} cannot be serialized"))),
        }
    }
}
