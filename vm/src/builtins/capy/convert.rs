//! A value's truth, its string form, and the integer that it counts as.

use std::borrow::Cow;

use crate::builtins::{Builtin, Call, Result, Verbatim};
use crate::value::{Map, Owned, Value, View};

/// The bytes that a helper, which looks at each character, gets through in a step.
const BYTES_PER_STEP: usize = 2;

/// Writes the string form.
pub static PRINT: Builtin = Builtin::text("print", 1..=1, |call, args| write(call, &args[0])).verbatim(Verbatim::ALL);

/// Whether a value is neither null, false, zero nor empty.
pub static TRUTH: Builtin = Builtin::test("truth", 1..=1, |_, args| Ok(truth(&args[0]).into()));

pub(super) fn truth(value: &Value) -> bool {
    match value.view() {
        View::Undefined | View::Null => false,
        View::Bool(truth) => truth,
        View::Int(int) => int != 0,
        View::Float(float) => float != 0.0,
        View::Str(text) => !text.is_empty(),
        View::List(count) => count > 0,
        View::Map(map) => !map.is_empty(),
        View::Function | View::Object(_) => true,
    }
}

/// What messages call a value.
pub(super) fn kind(value: &Value) -> &'static str {
    match value.view() {
        View::Undefined | View::Null => "null",
        View::Bool(_) => "a boolean",
        View::Int(_) => "an integer",
        View::Float(_) => "a float",
        View::Str(_) => "a string",
        View::List(_) => "a list",
        View::Map(_) => "a map",
        View::Function => "a function",
        View::Object(_) => "an object",
    }
}

/// The string form of a float: its shortest digits, with an exponent if that is below -4 or above 5.
pub fn float_form(float: f64) -> String {
    match float.abs() {
        size if size.is_nan() => "NaN".into(),
        f64::INFINITY => if float < 0.0 { "-Inf" } else { "+Inf" }.into(),
        0.0 | 1e-4..1e6 => float.to_string(),
        _ => scientific(float, 2),
    }
}

/// A finite float with a signed exponent of at least `width` digits.
pub(super) fn scientific(float: f64, width: usize) -> String {
    let plain = format!("{float:e}");
    let (digits, exponent) = plain.split_once('e').unwrap_or_default();
    let (sign, size) = exponent.strip_prefix('-').map_or(('+', exponent), |size| ('-', size));
    format!("{digits}e{sign}{size:0>width$}")
}

/// Writes the string form.
pub(super) fn write(call: &mut Call, value: &Value) -> Result<()> {
    if value.is_nothing() { Ok(()) } else { write_part(call, value, 0) }
}

fn write_part(call: &mut Call, value: &Value, depth: usize) -> Result<()> {
    call.descend(depth)?;
    match value.view() {
        View::Undefined | View::Null => call.write("<nil>"),
        View::Bool(truth) => call.write(if truth { "true" } else { "false" }),
        View::Int(int) => call.write_int(int),
        View::Float(float) => call.charge(8).and_then(|()| write!(call, "{}", float_form(float))),
        View::Str(text) => call.write(text),
        View::List(_) => {
            call.write("[")?;
            for (position, item) in value.items().enumerate() {
                call.write(if position > 0 { " " } else { "" })?;
                write_part(call, &item, depth + 1)?;
            }
            call.write("]")
        }
        View::Map(map) => {
            call.write("map[")?;
            for (position, (key, item)) in sorted(call, map)?.into_iter().enumerate() {
                [if position > 0 { " " } else { "" }, &key, ":"].iter().try_for_each(|text| call.write(text))?;
                write_part(call, item, depth + 1)?;
            }
            call.write("]")
        }
        View::Function | View::Object(_) => Ok(()),
    }
}

/// The string form, having charged for working through it.
pub(super) fn string<'v>(call: &mut Call, value: &'v Value) -> Result<Cow<'v, str>> {
    let text = match value.as_str() {
        Some(text) => Cow::Borrowed(text),
        None => {
            let mark = call.mark();
            write(call, value)?;
            let text = call.since(mark).to_owned();
            call.rewind(mark)?;
            Cow::Owned(text)
        }
    };
    call.charge(1 + text.len() / BYTES_PER_STEP)?;
    Ok(text)
}

/// The pairs of a map, in bytewise order of their keys.
pub(super) fn sorted<'m>(call: &mut Call, map: &'m Map) -> Result<Vec<(Cow<'m, str>, &'m Owned)>> {
    call.charge_items(2 * map.len())?;
    call.charge(map.len() * map.len().max(1).ilog2() as usize)?;
    let pairs = map.keys().iter().zip(map.values()).map(|(key, value)| Ok((string(call, key)?, value)));
    let mut pairs = pairs.collect::<Result<Vec<_>>>()?;
    pairs.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(pairs)
}

/// A number truncated, or a string that holds an integer.
pub(super) fn integer(call: &mut Call, value: &Value) -> Result<Option<i64>> {
    Ok(match value.view() {
        View::Int(int) => Some(int),
        View::Float(float) => Some(float as i64),
        View::Str(_) => string(call, value)?.trim().parse().ok(),
        _ => None,
    })
}

/// The position that `index`, which counts from the end if it is negative, means among `count` items.
pub(super) fn position(index: i64, count: usize) -> Option<usize> {
    let from_start = if index < 0 { index.checked_add_unsigned(count as u64)? } else { index };
    usize::try_from(from_start).ok().filter(|&position| position < count)
}
