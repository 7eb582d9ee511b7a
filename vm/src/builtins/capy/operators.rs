//! What a body's own syntax does: comparisons, steps along a path, map literals, loops and `error`.

use std::cmp::Ordering;

use super::convert::{kind, position, sorted, string, truth};
use crate::builtins::{Builtin, Call, MANY, Result, failure, type_error};
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::value::{Map, Value, View};

/// `not`.
pub static NOT: Builtin = Builtin::test("not", 1..=1, |_, args| Ok((!truth(&args[0])).into()));
/// `==`.
pub static EQ: Builtin = Builtin::test("eq", 2..=2, |call, args| Ok(equal(call, args)?.into()));
/// `!=`.
pub static NE: Builtin = Builtin::test("ne", 2..=2, |call, args| Ok((!equal(call, args)?).into()));
/// `<`.
pub static LT: Builtin = Builtin::test("lt", 2..=2, |call, args| Ok(order(call, args)?.is_lt().into()));
/// `<=`.
pub static LE: Builtin = Builtin::test("le", 2..=2, |call, args| Ok(order(call, args)?.is_le().into()));
/// `>`.
pub static GT: Builtin = Builtin::test("gt", 2..=2, |call, args| Ok(order(call, args)?.is_gt().into()));
/// `>=`.
pub static GE: Builtin = Builtin::test("ge", 2..=2, |call, args| Ok(order(call, args)?.is_ge().into()));

/// How two numbers or two strings compare.
fn compare(call: &mut Call, args: &[Value]) -> Result<Option<Ordering>> {
    Ok(match (args[0].view(), args[1].view()) {
        (View::Int(a), View::Int(b)) => Some(a.cmp(&b)),
        (View::Int(a), View::Float(b)) => (a as f64).partial_cmp(&b),
        (View::Float(a), View::Int(b)) => a.partial_cmp(&(b as f64)),
        (View::Float(a), View::Float(b)) => a.partial_cmp(&b),
        (View::Str(a), View::Str(b)) => {
            call.charge_bytes(a.len().min(b.len()))?;
            Some(str::cmp(a, b))
        }
        _ => None,
    })
}

fn equal(call: &mut Call, args: &[Value]) -> Result<bool> {
    Ok(match (args[0].view(), args[1].view()) {
        (View::Undefined | View::Null, _) => args[1].is_nothing(),
        (View::Bool(a), View::Bool(b)) => a == b,
        _ => compare(call, args)? == Some(Ordering::Equal),
    })
}

fn order(call: &mut Call, args: &[Value]) -> Result<Ordering> {
    compare(call, args)?.ok_or_else(|| {
        type_error(format!("cannot order {} and {}", kind(&args[0]), kind(&args[1])))
            .help("ordering needs two numbers or two strings")
    })
}

/// How one pass reads paths.
pub struct Reading {
    /// Gives the value of a name, from the context and the name, when the context has no such key.
    pub unknown: &'static Builtin,
    /// Takes a step, from a value and an index or the name of a field.
    pub step: &'static Builtin,
}

/// The output pass, in which what cannot be read is the empty string.
pub static LENIENT: Reading = Reading { unknown: &EMPTY, step: &STEP_OR_EMPTY };

/// The state pass, in which that is an error.
pub static STRICT: Reading = Reading { unknown: &UNKNOWN, step: &STEP };

static EMPTY: Builtin = Builtin::text("empty", 2..=2, |_, _| Ok(()));

static UNKNOWN: Builtin = Builtin::value("unknown", 2..=2, |call, args| {
    Err(Diagnostic::error(ErrorKind::UnknownName, format!("unknown name: {}", string(call, &args[1])?)))
});

static STEP_OR_EMPTY: Builtin = Builtin::value("step_or_empty", 2..=2, |call, args| match step(call, args)? {
    Some(part) => Ok(part),
    None => call.string(""),
});

static STEP: Builtin = Builtin::value("step", 2..=2, |call, args| match step(call, args)? {
    Some(part) => Ok(part),
    None => Err(no_parts(call, &args[0], &args[1])),
});

/// The part of the first argument that the second names; `None` if it is of a kind that has no parts.
fn step<'a>(call: &mut Call, args: &[Value<'a>]) -> Result<Option<Value<'a>>> {
    let (whole, index) = (&args[0], &args[1]);
    let part = match whole.view() {
        View::Undefined | View::Null => None,
        View::Map(_) | View::Object(_) => whole.field(&string(call, index)?),
        View::List(count) => {
            let index = match index.view() {
                View::Int(int) => Some(int),
                View::Float(float) if float.fract() == 0.0 => Some(float as i64),
                View::Str(text) if !text.starts_with('+') => string(call, index)?.parse().ok(),
                _ => None,
            };
            index.and_then(|index| whole.item(position(index, count)?))
        }
        _ => return Ok(None),
    };
    Ok(Some(part.unwrap_or(Value::Null)))
}

/// The error for a step into a string, a number or a boolean.
#[cold]
pub(super) fn no_parts(call: &mut Call, whole: &Value, index: &Value) -> Diagnostic {
    match string(call, index) {
        Ok(index) => type_error(format!("cannot look for `{index}` in {}", kind(whole))),
        Err(limit) => limit,
    }
}

/// A map of the arguments, which are each key followed by its value.
pub static MAP: Builtin = Builtin::value("map", 0..=MANY, |call, args| {
    call.charge_items(4 * args.len() + 8)?;
    let mut map = Map::default();
    for pair in args.chunks_exact_mut(2) {
        call.charge_bytes(pair[0].as_str().map_or(0, str::len))?;
        map.insert(pair[0].take(), pair[1].take());
    }
    Ok(map.into())
});

/// What a loop over the argument takes its turns from: a list, a map in the order of its keys, or null.
pub static ITERABLE: Builtin = Builtin::value("iterable", 1..=1, |call, args| match args[0].view() {
    View::Undefined | View::Null | View::List(_) => Ok(args[0].take()),
    View::Map(map) => {
        call.charge_items(8 * map.len() + 8)?;
        let mut ordered = Map::default();
        sorted(call, map)?.into_iter().for_each(|(key, value)| ordered.insert((*key).into(), value.clone()));
        Ok(ordered.into())
    }
    _ => Err(type_error(format!("cannot loop over {}", kind(&args[0])))),
});

/// `error`.
pub static RAISE: Builtin = Builtin::value("error", 1..=1, |call, args| Err(failure(string(call, &args[0])?))).impure();
