//! The variables that a template is rendered with.

mod read;
mod spy;

use std::fmt;

use lacevm_vm::machine::Scope;
use lacevm_vm::value::{Map, Object, Owned};
use lacevm_vm::{Diagnostic, ErrorKind};

pub use self::spy::Spy;
use crate::{Batch, Error, Value, ValueKind};

/// The variables of a template. Convert them once: `Data` is `Send` and `Sync`, cheap to clone, and read in place.
///
/// ```
/// use lacevm::{Compiler, Data, Language};
///
/// #[derive(serde::Serialize)]
/// struct Inbox {
///     name: &'static str,
///     messages: Vec<&'static str>,
/// }
///
/// let site = Data::new().with("greeting", "Hello").with("name", "stranger");
/// let data = Data::from_serialize(&Inbox { name: "Mia", messages: vec!["hi", "lunch?"] })?.or(&site);
/// let program = Compiler::new().compile("{greeting}, {name}: {len(messages)} new", Language::Cottle)?;
/// assert_eq!(program.render_data(&data)?, "Hello, Mia: 2 new");
/// # Ok::<(), lacevm::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Data(pub(crate) Scope, pub(crate) Vec<crate::Diagnostic>);

impl Data {
    /// No variables.
    pub fn new() -> Self {
        Self::of(Map::default().into())
    }

    /// The fields of a struct or the entries of a map, converted as by [`Value::from_serialize`].
    pub fn from_serialize(fields: &(impl serde::Serialize + ?Sized)) -> Result<Self, Error> {
        Value::from_serialize(fields)?.try_into()
    }

    /// Variables that `resolve` gives by name. A render asks for one when it first reads it, and not again.
    pub fn from_fn(resolve: impl Fn(&str) -> Option<Value> + Send + Sync + 'static) -> Self {
        Self::of(Owned::object(Resolver(resolve)))
    }

    /// Sets a variable.
    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        if let Some(map) = self.0.data.map_mut() {
            map.insert(name.into(), value.into().0);
            return self;
        }
        self.0.data = Owned::layers(Self::new().with(name, value).0.data, self.0.data);
        self
    }

    /// Lays these variables over `fallback`, which gives those that are missing or null here.
    pub fn or(mut self, fallback: &Data) -> Self {
        self.0.data = Owned::layers(self.0.data, fallback.0.data.clone());
        self
    }

    /// Says whether the template can name its language's own functions. By default it can, unless a variable hides one.
    pub fn builtins(mut self, builtins: bool) -> Self {
        self.0.without_builtins = !builtins;
        self
    }

    /// The same variables, and a [`Spy`] that tells which of them, and which of their fields, renders have read.
    pub fn spy(mut self) -> (Self, Spy) {
        let spy = Spy::default();
        self.0.data = spy.watch_variables(self.0.data);
        (self, spy)
    }

    /// The value of a variable.
    pub fn get(&self, name: &str) -> Option<Value> {
        self.0.data.field(name).map(Value)
    }

    /// What was odd about the file that it was read from, such as an encoding that had to be guessed.
    pub fn warnings(&self) -> &[crate::Diagnostic] {
        &self.1
    }

    pub(crate) fn of(data: Owned) -> Self {
        Self(Scope { data, without_builtins: false }, Vec::new())
    }
}

impl Batch<'_> {
    /// Gives a template its variables for every item, as [`Renderer::data`](crate::Renderer::data) does.
    pub fn data(self, data: &Data) -> Self {
        let data = data.clone();
        self.with(move |renderer| _ = renderer.data(&data))
    }
}

impl Default for Data {
    fn default() -> Self {
        Self::new()
    }
}

/// Takes the entries of a map as variables, and null as none. Any other value is an error.
impl TryFrom<Value> for Data {
    type Error = Error;

    fn try_from(value: Value) -> Result<Self, Error> {
        match value.kind() {
            ValueKind::Map => Ok(Self::of(value.0.resolved().clone())),
            ValueKind::Null => Ok(Self::new()),
            kind => {
                let message = format!("data has to be a map of variables, and this is of kind {kind:?}");
                Err(Diagnostic::error(ErrorKind::Data, message).into())
            }
        }
    }
}

impl fmt::Debug for Data {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Data").field(&Value(self.0.data.clone())).finish()
    }
}

struct Resolver<F>(F);

impl<F: Fn(&str) -> Option<Value> + Send + Sync + 'static> Object for Resolver<F> {
    fn kind(&self) -> &'static str {
        "context"
    }

    fn field(&self, name: &str) -> Option<Owned> {
        self.0(name).map(|value| value.0)
    }
}
