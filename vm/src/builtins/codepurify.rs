//! Codepurify's truth test, comparisons, lookups and printer.

use std::cmp::Ordering;

use super::number::{PAST_INTEGERS, write_float};
use super::{Builtin, Call, Result, Verbatim, type_error};
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::value::{List, Value, View};

/// The printer.
pub static PRINT: Builtin = Builtin::text("print", 1..=1, |call, args| match args[0].view() {
    View::Str(text) => call.write(text),
    View::Int(int) => call.write_int(int),
    View::Float(float) => write_float(call, float),
    View::Bool(truth) => call.write(if truth { "true" } else { "false" }),
    View::Null => call.write("null"),
    View::Undefined => Err(call.quoting_source(Diagnostic::error(ErrorKind::UnknownName, "undefined value"))),
    _ => Err(call.quoting_source(type_error(format!("cannot print {}", kind(&args[0]))))),
})
.verbatim(Verbatim::ALL);

/// The truth test.
pub static TRUTH: Builtin = Builtin::test("truth", 1..=1, |_, args| Ok(is_true(&args[0]).into()));

/// `not` and `!`.
pub static NOT: Builtin = Builtin::test("not", 1..=1, |_, args| Ok((!is_true(&args[0])).into()));

/// `==` and `is`.
pub static EQ: Builtin = Builtin::test("eq", 2..=2, |call, args| equal(call, &args[0], &args[1], 0).map(Value::from));

/// `!=` and `is not`.
pub static NE: Builtin = Builtin::test("ne", 2..=2, |call, args| Ok((!equal(call, &args[0], &args[1], 0)?).into()));

/// `<`.
pub static LT: Builtin = Builtin::test("lt", 2..=2, |call, args| ordered(call, args, Ordering::is_lt));

/// `<=`.
pub static LE: Builtin = Builtin::test("le", 2..=2, |call, args| ordered(call, args, Ordering::is_le));

/// `>`.
pub static GT: Builtin = Builtin::test("gt", 2..=2, |call, args| ordered(call, args, Ordering::is_gt));

/// `>=`.
pub static GE: Builtin = Builtin::test("ge", 2..=2, |call, args| ordered(call, args, Ordering::is_ge));

/// What `.length` gives where there is no such key.
pub static LENGTH: Builtin = Builtin::value("length", 2..=2, |call, args| match args[0].view() {
    View::List(count) => Ok(count.into()),
    View::Str(text) if text.is_ascii() => Ok(text.len().into()),
    View::Str(text) => call.charge_bytes(text.len()).map(|()| text.chars().count().into()),
    _ => Ok(Value::Undefined),
});

/// The first argument, unless that is undefined.
pub static OR_ELSE: Builtin =
    Builtin::value("or_else", 2..=2, |_, args| Ok(args[usize::from(is_undefined(&args[0]))].take()));

/// Whether a value is not undefined.
pub static IS_DEFINED: Builtin = Builtin::test("is_defined", 1..=1, |_, args| Ok((!is_undefined(&args[0])).into()));

/// Looks a name up in a list of objects, from the last down to a position.
pub static SEARCH: Builtin = Builtin::value("search", 3..=3, |call, args| {
    let (Some(name), View::Int(lowest)) = (args[1].as_str(), args[2].view()) else {
        unreachable!("the compiler passes a name and a position")
    };
    let positions = lowest as usize..args[0].count().unwrap_or(0);
    call.charge(positions.len() * (2 + name.len() / 16))?;
    let mut found = positions.rev().filter_map(|position| args[0].item(position)?.field(name));
    Ok(found.find(|value| !is_undefined(value)).unwrap_or_default())
});

/// A list of objects with one more at its end.
pub static ENCLOSE: Builtin = Builtin::value("enclose", 2..=2, |call, args| {
    call.charge_items(args[0].count().unwrap_or(0) + 1)?;
    Ok(args[0].items().chain([args[1].clone()]).collect::<List>().into())
});

/// Passes a list on, and fails for any other value.
pub static LOOP: Builtin = Builtin::value("loop", 1..=1, |call, args| match args[0].view() {
    View::List(_) => Ok(args[0].take()),
    _ => Err(unfit(call, "`loop` needs a list", &args[0])),
});

/// Passes an object on, and fails for any other value.
pub static WITH: Builtin = Builtin::value("with", 1..=1, |call, args| match args[0].view() {
    View::Map(_) | View::Object(_) => Ok(args[0].take()),
    _ => Err(unfit(call, "`with` needs an object", &args[0])),
});

#[inline]
fn is_undefined(value: &Value) -> bool {
    matches!(value.resolved(), Value::Undefined)
}

#[inline]
fn is_true(value: &Value) -> bool {
    match value.view() {
        View::Undefined | View::Null => false,
        View::Bool(truth) => truth,
        View::Int(int) => int != 0,
        View::Float(float) => float != 0.0,
        View::Str(text) => !text.is_empty(),
        View::List(count) => count != 0,
        View::Map(map) => !map.is_empty(),
        View::Function | View::Object(_) => true,
    }
}

fn equal(call: &mut Call, a: &Value, b: &Value, depth: usize) -> Result<bool> {
    Ok(match (a.view(), b.view()) {
        (View::Undefined | View::Null, View::Undefined | View::Null) => true,
        (View::Bool(a), View::Bool(b)) => a == b,
        (View::Str(a), View::Str(b)) => call.charge_bytes(a.len().min(b.len())).map(|()| a[..] == b[..])?,
        (View::List(count), View::List(other)) => {
            count == other && all_equal(call, a.items().zip(b.items().map(Some)), depth)?
        }
        (View::Map(map), View::Map(other)) => {
            call.charge_bytes(map.keys().iter().map(|key| 4 + key.as_str().map_or(0, str::len)).sum())?;
            map.len() == other.len() && all_equal(call, a.entries().map(|(key, item)| (item, b.get(&key))), depth)?
        }
        (View::Function | View::Object(_), _) => a.identity() == b.identity(),
        (a, b) => numbers(a, b).is_some_and(Ordering::is_eq),
    })
}

fn all_equal<'a, 'b>(
    call: &mut Call,
    pairs: impl Iterator<Item = (Value<'a>, Option<Value<'b>>)>,
    depth: usize,
) -> Result<bool> {
    for (a, b) in pairs {
        call.descend(depth + 1)?;
        call.charge(3)?;
        if !b.map_or(Ok(false), |b| equal(call, &a, &b, depth + 1))? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The exact order of two numbers.
#[inline]
fn numbers(a: View, b: View) -> Option<Ordering> {
    // An integer may round to the double that it is compared with. That double is then whole, and converts exactly.
    let mixed = |int: i64, float: f64| {
        let tie = if float < PAST_INTEGERS { int.cmp(&(float as i64)) } else { Ordering::Less };
        Some((int as f64).partial_cmp(&float)?.then(tie))
    };
    match (a, b) {
        (View::Int(a), View::Int(b)) => Some(a.cmp(&b)),
        (View::Float(a), View::Float(b)) => a.partial_cmp(&b),
        (View::Int(a), View::Float(b)) => mixed(a, b),
        (View::Float(a), View::Int(b)) => mixed(b, a).map(Ordering::reverse),
        _ => None,
    }
}

#[inline(always)]
fn ordered<'a>(call: &mut Call, args: &[Value], holds: fn(Ordering) -> bool) -> Result<Value<'a>> {
    let order = match (args[0].view(), args[1].view()) {
        (a @ (View::Int(_) | View::Float(_)), b @ (View::Int(_) | View::Float(_))) => numbers(a, b),
        // UTF-8 sorts by code point.
        (View::Str(a), View::Str(b)) => call.charge_bytes(a.len().min(b.len())).map(|()| Some(a[..].cmp(&b[..])))?,
        _ => {
            let (a, b) = (kind(&args[0]), kind(&args[1]));
            return Err(type_error(format!("only two numbers or two strings have an order, not {a} and {b}")));
        }
    };
    Ok(order.is_some_and(holds).into())
}

/// The type of `value`, with its article.
pub fn kind(value: &Value) -> &'static str {
    match value.view() {
        View::Undefined => "undefined",
        View::Null => "null",
        View::Bool(_) => "a bool",
        View::Int(_) | View::Float(_) => "a number",
        View::Str(_) => "a string",
        View::List(_) => "a list",
        View::Map(_) | View::Object(_) => "an object",
        View::Function => "a function",
    }
}

#[cold]
fn unfit(call: &mut Call, rule: &str, found: &Value) -> Diagnostic {
    let error = call.quoting_source(type_error(format!("{rule}, and got {}", kind(found))));
    if found.is_nothing() { error.help("guard a value that may be absent with `if`") } else { error }
}
