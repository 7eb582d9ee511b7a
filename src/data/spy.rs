//! Records what renders read of their data.
//!
//! The machine knows nothing of this. Each value is handed out as a lazy one, which notes its path when it is forced.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use lacevm_vm::value::{Lazy, List, Object, Owned, View};

use crate::Value;

/// What renders have read of some [`Data`](crate::Data), from [`Data::spy`](crate::Data::spy). Spying slows them down.
///
/// ```
/// use lacevm::{Compiler, Data, Language, Value};
///
/// let user = Value::map([("name", "Mia"), ("email", "mia@example.com")]);
/// let (data, spy) = Data::new().with("user", user).with("unused", 1).spy();
/// Compiler::new().compile("{user.name}", Language::Cottle)?.render_data(&data)?;
/// assert_eq!(spy.reads().keys().collect::<Vec<_>>(), ["user", "user.name"]);
/// # Ok::<(), lacevm::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Spy(Arc<Mutex<BTreeMap<String, Value>>>);

impl Spy {
    /// The variables, fields and items that have been read so far, by paths such as `users[0].name`, each with the last
    /// value seen there. A name that was asked for and not found, a builtin's too, has null.
    pub fn reads(&self) -> BTreeMap<String, Value> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(super) fn watch_variables(&self, data: Owned) -> Owned {
        Owned::object(Watched { spy: self.clone(), path: String::new(), value: data })
    }

    fn note(&self, path: &str, value: &Owned) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(path.to_owned(), Value(value.clone()));
    }

    /// `value`, which notes that it was read when it is looked at.
    fn watch(&self, path: String, value: Owned) -> Owned {
        let spy = self.clone();
        Owned::Lazy(Arc::new(Lazy::new(move || {
            spy.note(&path, &value);
            let parts = value.entries().map(|(key, part)| spy.watch(step(&path, key), part));
            let watched = || Watched { spy: spy.clone(), path: path.clone(), value: value.clone() };
            match (value.resolved(), value.view()) {
                (Owned::List(_), _) => parts.collect::<List>().into(),
                (_, View::Map(map)) => map.with_values(parts.collect()).witnessed_by(watched()).into(),
                (_, View::List(_)) => Owned::object(watched()),
                (scalar, _) => scalar.clone(),
            }
        })))
    }
}

fn step(path: &str, key: Owned) -> String {
    match key.as_str() {
        Some(name) if path.is_empty() => name.to_owned(),
        Some(name) if !name.is_empty() && !name.contains(['.', '[', ']']) => format!("{path}.{name}"),
        _ => format!("{path}[{:?}]", Value(key)),
    }
}

impl fmt::Debug for Spy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.reads().keys()).finish()
    }
}

/// The variables as a whole, a generated list, or what a map lacks.
struct Watched {
    spy: Spy,
    path: String,
    value: Owned,
}

impl Object for Watched {
    fn kind(&self) -> &'static str {
        "context"
    }

    fn field(&self, name: &str) -> Option<Owned> {
        let (path, found) = (step(&self.path, name.into()), self.value.field(name));
        self.spy.note(&path, found.as_ref().unwrap_or(&Owned::Null));
        // A null stays one that the machine can see without forcing it.
        found.map(|value| if matches!(value, Owned::Null) { value } else { self.spy.watch(path, value) })
    }

    fn count(&self) -> Option<usize> {
        if let View::List(count) = self.value.view() { Some(count) } else { None }
    }

    fn item(&self, index: usize) -> Owned {
        self.spy.watch(step(&self.path, index.into()), self.value.item(index).unwrap_or_default())
    }
}
