//! Builtins that mean the same in every language.

use super::{Builtin, MANY};
use crate::value::{List, Value};

/// The position that the output has reached.
pub static MARK: Builtin = Builtin::value("mark", 0..=0, |call, _| Ok(call.mark().into())).impure();

/// Takes the output since a [`MARK`] back, as a plain string.
pub static CUT: Builtin = Builtin::value("cut", 1..=1, |call, args| call.cut(index(&args[0]), false)).impure();

/// Takes the output since a [`MARK`] back, as a safe string.
pub static CUT_SAFE: Builtin = Builtin::value("cut_safe", 1..=1, |call, args| call.cut(index(&args[0]), true)).impure();

/// Drops the output since a [`MARK`].
pub static REWIND: Builtin =
    Builtin::value("rewind", 1..=1, |call, args| call.rewind(index(&args[0])).map(|()| Value::Undefined)).impure();

/// A list of the arguments.
pub static LIST: Builtin = Builtin::value("list", 0..=MANY, |call, args| {
    call.charge_items(args.len())?;
    Ok(args.iter_mut().map(Value::take).collect::<List>().into())
});

/// The opposite of a boolean.
pub static NOT: Builtin = Builtin::test("not", 1..=1, |_, args| Ok(matches!(args[0].resolved(), Value::False).into()));

/// The truth test of a condition that can only be a boolean.
pub static BOOLEAN: Builtin =
    Builtin::test("boolean", 1..=1, |_, args| Ok(matches!(args[0].resolved(), Value::True).into()));

/// Whether a value is a string that is not safe.
pub static IS_PLAIN_STRING: Builtin =
    Builtin::test("is_plain_string", 1..=1, |_, args| Ok(matches!(args[0].resolved(), Value::Str(_)).into()));

/// A string, after the second argument if that is a plain string, which grows in place where it can.
pub static EXTEND: Builtin = Builtin::value("extend", 2..=2, |call, args| {
    let [tail, start] = args else { return Ok(Value::Undefined) };
    let Value::Str(text) = start.resolved() else { return Ok(tail.take()) };
    call.charge_bytes(if start.is_unshared() { 0 } else { text.len() })?;
    start.text_mut().into_iter().for_each(|text| text.push(tail.as_str().unwrap_or_default()));
    Ok(start.take())
});

/// The number of items in a collection: 0 for any other value.
pub static COUNT: Builtin = Builtin::value("count", 1..=1, |_, args| Ok(args[0].count().unwrap_or(0).into()));

/// Whether the second argument is the last position in the first.
pub static IS_LAST: Builtin =
    Builtin::test("is_last", 2..=2, |_, args| Ok((args[0].count() == Some(index(&args[1]) + 1)).into()));

/// A position that the machine itself made.
fn index(value: &Value) -> usize {
    match value.resolved() {
        Value::Int(index) => *index as usize,
        other => unreachable!("a position is an integer, not {other:?}"),
    }
}
