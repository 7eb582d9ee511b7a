//! Copper's operators, helpers and printer.
//!
//! Nothing here converts: a value of the wrong type is an error. Nil is null, or an undefined value from the host.

mod helpers;
mod operators;
mod rangers;
mod structures;

pub use self::helpers::{BIND_HAS, HAS, HELPERS, HTML, Host, Library, SAFE, T, UNSAFE, WRITE, helper};
pub use self::operators::{ADD, DIV, EQ, GE, GT, LE, LT, MUL, NE, NEGATE, NOT, REM, SUB, TRUTH};
pub use self::rangers::{
    FROM_TO, IS_EVEN, IS_ODD, RANGE, RANGE_FROM_TO, RANGE_INT, RANGE_ITEMS, RANGER, STATUS, items_of,
};
pub use self::structures::{APPEND, COLLAPSE, HASH, HASH_LIKE, INDEX, NO_FIELD, OR_NIL, PAD};
use super::{Result, type_error};
use crate::diagnostic::Diagnostic;
use crate::value::{Value, View};

/// The integer, if it is one. A whole number in data is, however it was written.
#[inline(always)]
fn int(value: &Value) -> Option<i64> {
    match value.resolved() {
        Value::Int(int) => Some(*int),
        Value::Float(bits) => super::number::whole(f64::from_bits(*bits)),
        _ => None,
    }
}

/// The type of `value`, with its article.
fn kind(value: &Value) -> String {
    match value.view() {
        View::Undefined | View::Null => "nil",
        View::Bool(_) => "a bool",
        View::Int(_) | View::Float(_) if int(value).is_some() => "an int",
        View::Int(_) | View::Float(_) => "a float",
        View::Str(_) if value.is_safe() => "a safe string",
        View::Str(_) => "a string",
        View::List(_) => "a list",
        View::Map(_) => "a hash",
        View::Function => "a function",
        View::Object(object) => {
            let article = if object.kind().starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" };
            return format!("{article} {}", object.kind());
        }
    }
    .to_owned()
}

/// The error for a value that is not what `user` wants.
#[cold]
fn mismatch(user: &str, wanted: &str, found: &Value) -> Diagnostic {
    type_error(format!("{user} needs {wanted}, and got {}", kind(found)))
}

/// An argument for a string parameter of `helper`, for which nil is empty.
fn string_argument<'v>(helper: &str, value: &'v Value) -> Result<&'v str> {
    value.as_str().or(value.is_nothing().then_some("")).ok_or_else(|| mismatch(helper, "a string", value))
}

/// An argument for an int parameter of `helper`, for which nil is 0.
fn int_argument(helper: &str, value: &Value) -> Result<i64> {
    int(value).or(value.is_nothing().then_some(0)).ok_or_else(|| mismatch(helper, "an int", value))
}
