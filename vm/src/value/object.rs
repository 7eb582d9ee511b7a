//! Values whose behaviour a host or a language defines.

use std::any::Any;
use std::fmt;
use std::sync::OnceLock;

use super::{Owned, Value, View};
use crate::builtins::Call;
use crate::diagnostic::Diagnostic;

/// A generated list, a cursor, a native function, a source of variables, or something opaque.
///
/// Each method has a default that means "not that kind of object".
pub trait Object: Any + Send + Sync {
    /// What messages call it.
    fn kind(&self) -> &'static str;

    /// The value of a field. This is also how data that is an object is asked for a variable.
    fn field(&self, _name: &str) -> Option<Owned> {
        None
    }

    /// The number of items that a loop can take from it.
    fn count(&self) -> Option<usize> {
        None
    }

    /// The item at `index`, which is below [`Object::count`].
    fn item(&self, _index: usize) -> Owned {
        Value::Undefined
    }

    /// Whether it counts as a list, which one with items does unless it says otherwise.
    fn is_list(&self) -> bool {
        self.count().is_some()
    }

    /// The index that a loop takes next, given the one that follows its last. A shared cursor keeps its own.
    fn advance(&self, following: usize) -> usize {
        following
    }

    /// Whether it can be called.
    fn is_function(&self) -> bool {
        false
    }

    /// Whether it can be called with that many arguments.
    fn takes(&self, _count: usize) -> bool {
        true
    }

    /// Whether a call depends on its arguments alone and does nothing but give a value.
    fn is_pure(&self) -> bool {
        false
    }

    /// Calls it, with a number of arguments that it takes.
    fn call(&self, _caller: &mut dyn Caller, _arguments: &[Value]) -> Result<Owned, Diagnostic> {
        Ok(Value::Undefined)
    }

    /// One more than the [`Value::depth`] of the deepest value that it holds, if it holds any.
    fn depth(&self) -> u32 {
        0
    }
}

impl fmt::Debug for dyn Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<{}>", self.kind())
    }
}

pub(super) fn view(object: &dyn Object) -> View<'_> {
    match object.count() {
        Some(count) if object.is_list() => View::List(count),
        _ if object.is_function() => View::Function,
        _ => View::Object(object),
    }
}

/// What a native function may ask of the render that called it.
pub trait Caller {
    /// The output, the budget and all else that a builtin may use.
    fn context(&mut self) -> Call<'_>;

    /// Calls a function of any kind.
    fn call(&mut self, function: Owned, arguments: &mut dyn Iterator<Item = Owned>) -> Result<Owned, Diagnostic>;
}

/// A value that is computed at most once, when it is first looked at.
pub struct Lazy {
    value: OnceLock<Owned>,
    compute: Box<dyn Fn() -> Owned + Send + Sync>,
}

impl Lazy {
    /// A value that `compute` will give.
    pub fn new(compute: impl Fn() -> Owned + Send + Sync + 'static) -> Self {
        Self { value: OnceLock::new(), compute: Box::new(compute) }
    }

    /// The value, which is not lazy itself.
    #[inline(never)]
    pub fn force(&self) -> &Owned {
        self.value.get_or_init(|| (self.compute)().resolved().clone())
    }
}

impl fmt::Debug for Lazy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.value.get() {
            Some(value) => value.fmt(f),
            None => f.write_str("<lazy>"),
        }
    }
}

/// Sources of variables, searched in order.
struct Layers(Vec<Owned>);

impl Object for Layers {
    fn kind(&self) -> &'static str {
        "context"
    }

    fn field(&self, name: &str) -> Option<Owned> {
        let mut found = self.0.iter().filter_map(|layer| layer.field(name));
        let first = found.next()?;
        let empty = |value: &Owned| matches!(value, Value::Null | Value::Undefined);
        if empty(&first) { found.find(|value| !empty(value)).or(Some(first)) } else { Some(first) }
    }
}

impl Owned {
    /// An object whose fields come from `over`, or where they are missing or null there, from `under`.
    pub fn layers(over: Owned, under: Owned) -> Self {
        let flat =
            |layer: Owned| layer.downcast::<Layers>().map(|layers| layers.0.clone()).unwrap_or_else(|| vec![layer]);
        Value::object(Layers([flat(over), flat(under)].concat()))
    }
}
