//! The functions that templates are lowered to: operators, printers, truth tests and each language's library.
//!
//! A builtin is a static description around a function pointer, so a language adds its own in a file of its own, and
//! the machine never asks which language it runs. The compiler folds constants by calling these same functions.

#[cfg(feature = "capy")]
pub mod capy;
#[cfg(feature = "codepurify")]
pub mod codepurify;
pub mod common;
#[cfg(feature = "copper")]
pub mod copper;
#[cfg(feature = "cottle")]
pub mod cottle;
pub mod html;
#[cfg(any(feature = "copper", feature = "codepurify"))]
mod number;
#[cfg(any(feature = "cottle", feature = "capy"))]
mod regex;

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

#[cfg(any(feature = "cottle", feature = "capy"))]
pub(crate) use self::regex::Regexes;
use crate::bytecode::Bytecode;
use crate::diagnostic::{Diagnostic, ErrorKind};
pub use crate::machine::Call;
use crate::value::{Owned, Value};

/// What a builtin gives.
pub type Result<T> = std::result::Result<T, Diagnostic>;

/// Computes a value. It may take its arguments, and so change one in place.
pub type ValueFn = for<'a> fn(&mut Call, &mut [Value<'a>]) -> Result<Value<'a>>;

/// Computes a string by writing it. Where the result is printed, it is already in its place.
pub type TextFn = fn(&mut Call, &[Value]) -> Result<()>;

/// Starts work that calls functions.
pub type TaskFn = fn(&mut Call, &mut [Value]) -> Result<Box<dyn Task>>;

/// Names another unit, and the data to run it with.
pub type IncludeFn = fn(&mut Call, &mut [Value]) -> Result<(Arc<Bytecode>, Owned)>;

/// No upper bound on the number of arguments.
pub const MANY: usize = usize::MAX;

/// A function of the VM. Each is a `static`, whose address is its identity.
pub struct Builtin {
    /// Its name in messages and listings.
    pub name: &'static str,
    /// How many arguments it takes. Its body can rely on this.
    pub arity: RangeInclusive<usize>,
    /// Whether another number of arguments gives an undefined value, and no error.
    pub lenient: bool,
    /// Whether it depends on its arguments alone and does nothing but give a value.
    pub pure: bool,
    /// Whether it gives nothing but booleans.
    pub boolean: bool,
    /// As a printer, what the machine may write without calling it.
    pub verbatim: Verbatim,
    /// What it does.
    pub body: Body,
}

/// The ways in which a builtin gives its result.
#[derive(Clone, Copy)]
pub enum Body {
    /// It returns it.
    Value(ValueFn),
    /// It writes a string, which is safe or not.
    Text {
        /// The function.
        write: TextFn,
        /// Whether the string needs no escaping.
        safe: bool,
    },
    /// It calls functions on the way, each from the machine's own frames.
    Task(TaskFn),
    /// It is the output of another unit, run with fresh globals, as a safe string.
    Include(IncludeFn),
}

/// The values that a printer writes as they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Verbatim {
    /// Plain strings.
    pub plain: bool,
    /// Safe strings.
    pub safe: bool,
    /// Integers that fit 32 bits, in decimal.
    pub integers: bool,
}

impl Verbatim {
    /// No value.
    pub const NOTHING: Self = Self { plain: false, safe: false, integers: false };
    /// Strings and integers.
    pub const ALL: Self = Self { plain: true, safe: true, integers: true };

    /// Whether it covers strings that are safe, or those that are not.
    #[inline]
    pub fn covers(self, safe: bool) -> bool {
        if safe { self.safe } else { self.plain }
    }
}

/// A builtin that is waiting for a function that it called.
pub trait Task: Send + Sync {
    /// Takes the result of the last call, if there was one. Gives the builtin's result; or else `None`, having pushed
    /// onto `next` a function to call and then its arguments.
    fn resume(&mut self, call: &mut Call, answer: Option<Owned>, next: &mut Vec<Value>) -> Result<Option<Owned>>;
}

impl Builtin {
    const fn new(name: &'static str, arity: RangeInclusive<usize>, body: Body) -> Self {
        let pure = matches!(body, Body::Value(_) | Body::Text { .. });
        Self { name, arity, lenient: false, pure, boolean: false, verbatim: Verbatim::NOTHING, body }
    }

    /// A pure function that returns a value.
    pub const fn value(name: &'static str, arity: RangeInclusive<usize>, body: ValueFn) -> Self {
        Self::new(name, arity, Body::Value(body))
    }

    /// A pure function that returns a boolean, which a branch can test without a truth test.
    pub const fn test(name: &'static str, arity: RangeInclusive<usize>, body: ValueFn) -> Self {
        Self { boolean: true, ..Self::value(name, arity, body) }
    }

    /// A pure function that writes a plain string. One of one argument can be a printer.
    pub const fn text(name: &'static str, arity: RangeInclusive<usize>, write: TextFn) -> Self {
        Self::new(name, arity, Body::Text { write, safe: false })
    }

    /// A pure function that writes a safe string.
    pub const fn safe_text(name: &'static str, arity: RangeInclusive<usize>, write: TextFn) -> Self {
        Self::new(name, arity, Body::Text { write, safe: true })
    }

    /// A function that calls functions.
    pub const fn task(name: &'static str, arity: RangeInclusive<usize>, start: TaskFn) -> Self {
        Self::new(name, arity, Body::Task(start))
    }

    /// A function that runs another unit.
    pub const fn include(name: &'static str, arity: RangeInclusive<usize>, find: IncludeFn) -> Self {
        Self::new(name, arity, Body::Include(find))
    }

    /// Makes a wrong number of arguments give an undefined value.
    pub const fn lenient(self) -> Self {
        Self { lenient: true, ..self }
    }

    /// Keeps the compiler from calling it.
    pub const fn impure(self) -> Self {
        Self { pure: false, ..self }
    }

    /// Says what it writes as it is.
    pub const fn verbatim(self, verbatim: Verbatim) -> Self {
        Self { verbatim, ..self }
    }

    /// Whether it takes `count` arguments.
    #[inline]
    pub fn accepts(&self, count: usize) -> bool {
        *self.arity.start() <= count && count <= *self.arity.end()
    }

    /// Whether it gives its result at once, running no code of a template.
    #[inline]
    pub fn is_immediate(&self) -> bool {
        matches!(self.body, Body::Value(_) | Body::Text { .. })
    }

    /// What a call with a wrong number of arguments gives.
    #[cold]
    pub(crate) fn refuse(&self, count: usize) -> Result<Owned> {
        if self.lenient { Ok(Value::Undefined) } else { Err(type_error(self.wrong_count(count))) }
    }

    /// Says that it does not take `count` arguments.
    pub fn wrong_count(&self, count: usize) -> String {
        let wanted = match (*self.arity.start(), *self.arity.end()) {
            (1, 1) => "1 argument".to_owned(),
            (least, MANY) => format!("{least} or more arguments"),
            (least, most) if least == most => format!("{least} arguments"),
            (least, most) => format!("{least} to {most} arguments"),
        };
        format!("{} takes {wanted}, and got {count}", self.name)
    }
}

impl fmt::Debug for Builtin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// The error for a value of the wrong type.
#[cold]
pub fn type_error(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(ErrorKind::Type, message)
}

/// The error for any other failure of a builtin.
#[cold]
pub fn failure(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(ErrorKind::Render, message)
}
