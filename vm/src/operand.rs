//! Where the value instructions find their values, and the tables behind that.

use std::any::Any;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crate::builtins::Builtin;
use crate::machine::Rules;
use crate::source::Span;
use crate::value::{Map, Owned, Tag, Value};

/// A value that an instruction reads where it lies, so that nothing has to push it first. A packed [`Origin`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Operand(u32);

/// Where an [`Operand`] lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// In this slot of the frame.
    Local(usize),
    /// At the end of this entry of [`ValueTables::paths`].
    Path(usize),
    /// In this global.
    Global(usize),
    /// In this entry of [`ValueTables::constants`].
    Constant(usize),
    /// On top of the stack, from which reading takes it.
    Top,
}

impl Operand {
    /// The top of the stack.
    pub const TOP: Self = Self(4);

    /// Its place on the stack, if it is a variable, given where the locals and the globals start.
    // This and `path` are two tests, where a match on `origin` would be a second indirect jump for each instruction.
    #[inline(always)]
    pub(crate) fn slot(self, locals: usize, globals: usize) -> Option<usize> {
        (self.0 & 6 == 0).then(|| (self.0 >> 3) as usize + if self.0 & 1 == 0 { locals } else { globals })
    }

    /// Its entry in the table of paths, if it is one.
    #[inline(always)]
    pub(crate) fn path(self) -> Option<usize> {
        (self.0 & 7 == 2).then_some((self.0 >> 3) as usize)
    }

    /// Where it lies.
    #[inline(always)]
    pub fn origin(self) -> Origin {
        let index = (self.0 >> 3) as usize;
        match self.0 & 7 {
            0 => Origin::Local(index),
            1 => Origin::Global(index),
            2 => Origin::Path(index),
            3 => Origin::Constant(index),
            _ => Origin::Top,
        }
    }
}

impl From<Origin> for Operand {
    fn from(origin: Origin) -> Self {
        let (kind, index) = match origin {
            Origin::Local(index) => (0, index),
            Origin::Path(index) => (2, index),
            Origin::Global(index) => (1, index),
            Origin::Constant(index) => (3, index),
            Origin::Top => return Self::TOP,
        };
        Self(u32::try_from(index << 3).expect("a table has fewer than 2^29 entries") | kind)
    }
}

impl fmt::Debug for Operand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.origin().fmt(f)
    }
}

/// The constants of a template.
#[derive(Debug, Default)]
pub struct ValueTables {
    /// What tells this unit's functions from those of another.
    pub identity: u32,
    /// The template's functions. The first is its own body.
    pub routines: Vec<Routine>,
    /// Values known at compile time.
    pub constants: Vec<Owned>,
    /// Reads of fields.
    pub paths: Vec<Path>,
    /// The builtins that instructions name.
    pub builtins: Vec<&'static Builtin>,
    /// The names that come from outside.
    pub globals: Vec<Global>,
    /// What the language's builtins need of the program: see [`Call::host`](crate::builtins::Call::host).
    pub host: Option<Arc<dyn Any + Send + Sync>>,
    /// The grammar that `rule` calls.
    pub rules: Option<Arc<Rules>>,
}

impl ValueTables {
    /// Empty tables with an identity of their own.
    pub fn unique() -> Self {
        static UNITS: AtomicU32 = AtomicU32::new(1);
        Self { identity: UNITS.fetch_add(1, Relaxed), ..Self::default() }
    }

    /// The value that stands for the unit's function number `index`.
    pub fn routine(&self, index: u32) -> Owned {
        Value::Routine(u64::from(self.identity) << 32 | u64::from(index))
    }
}

/// Where a function of a template starts.
#[derive(Debug)]
pub struct Routine {
    /// Its name.
    pub name: Box<str>,
    /// Its first instruction.
    pub address: u32,
    /// The steps that a call costs.
    pub steps: u32,
}

/// A name, with the position in a map at which it was last found.
///
/// The rows of data have their fields in the same order, so the position is nearly always right, and only read.
#[derive(Debug)]
pub struct Key {
    tag: Tag,
    hint: AtomicU32,
    name: Box<str>,
}

impl Key {
    /// The key `name`.
    pub fn new(name: &str) -> Self {
        Self { tag: Tag::of_str(name), hint: AtomicU32::new(0), name: name.into() }
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    #[inline(always)]
    pub(crate) fn find<'m>(&self, map: &'m Map) -> Option<&'m Owned> {
        map.field_near(self.tag, &self.name, &self.hint)
    }
}

/// A field of an operand.
#[derive(Debug)]
pub struct Path {
    /// The field.
    pub key: Key,
    /// What holds it. Paths nest only a few deep.
    pub whole: Operand,
    /// What gives the result, from the whole and the name, when there is no such field. Without it, that is undefined.
    pub missing: Option<&'static Builtin>,
    /// The source up to and including this step.
    pub span: Span,
}

/// A variable of the whole unit. It is looked up when it is first read: in the inputs, the data, then `predefined`.
#[derive(Debug)]
pub struct Global {
    /// Its name.
    pub key: Key,
    /// The slot of the input of that name.
    pub input: Option<u32>,
    /// The builtin or native function of that name, or else an undefined value.
    pub predefined: Owned,
    /// Whether a null in the data counts as a value, and not as none.
    pub nullable: bool,
    /// Whether reading it while it is undefined is an error.
    pub required: bool,
}
