//! How any value becomes a boolean, a number or a string.

use std::borrow::Cow;

use crate::builtins::{Builtin, Call, Result, Verbatim};
use crate::value::{Text, Value, View};

/// Every integer up to this size is exactly a double.
const EXACT: i64 = 1 << 53;

/// The test of `if` and `while`.
pub static TRUTH: Builtin = Builtin::test("truth", 1..=1, |_, args| Ok(truth(&args[0]).into()));

/// The printer of `echo`.
pub static ECHO: Builtin = Builtin::text("echo", 1..=1, |call, args| write(call, &args[0])).verbatim(Verbatim::ALL);

#[inline]
pub(super) fn truth(value: &Value) -> bool {
    match value.view() {
        View::Bool(truth) => truth,
        View::Int(int) => int != 0,
        View::Float(float) => float.abs() > 5e-324,
        View::Str(text) => !text.is_empty(),
        View::List(count) => count > 0,
        View::Map(map) => !map.is_empty(),
        View::Undefined | View::Null | View::Function | View::Object(_) => false,
    }
}

/// The number of pairs, if the value is a map.
#[inline]
pub(super) fn map_len(value: &Value) -> Option<usize> {
    match value.view() {
        View::List(count) => Some(count),
        View::Map(map) => Some(map.len()),
        _ => None,
    }
}

#[inline(always)]
pub(super) fn number(call: &mut Call, value: &Value) -> Result<f64> {
    match *value.referent() {
        Value::Int(int) => Ok(int as f64),
        Value::Float(bits) => Ok(f64::from_bits(bits)),
        _ => coerce(call, value),
    }
}

#[inline(never)]
fn coerce(call: &mut Call, value: &Value) -> Result<f64> {
    Ok(match value.view() {
        View::Bool(truth) => f64::from(u8::from(truth)),
        View::Int(int) => int as f64,
        View::Float(float) => float,
        View::Str(text) => {
            call.charge(2 + text.len() / 4)?;
            parse(text).unwrap_or(0.0)
        }
        _ => map_len(value).unwrap_or(0) as f64,
    })
}

/// An index, count or bound: the number cut toward zero, and held to 32 bits.
pub(super) fn integer(call: &mut Call, value: &Value) -> Result<i32> {
    Ok(number(call, value)? as i32)
}

/// The same for an argument that may be left out.
pub(super) fn integer_or(call: &mut Call, value: Option<&Value>, default: i32) -> Result<i32> {
    value.map_or(Ok(default), |value| integer(call, value))
}

fn parse(text: &str) -> Option<f64> {
    let text = text.trim_matches([' ', '\t', '\n', '\x0b', '\x0c', '\r']);
    let named = [("infinity", f64::INFINITY), ("-infinity", f64::NEG_INFINITY), ("nan", f64::NAN)];
    if let Some((_, number)) = named.into_iter().find(|(name, _)| text.eq_ignore_ascii_case(name)) {
        return Some(number);
    }
    let unsigned = text.strip_prefix(['+', '-']).or_else(|| text.strip_suffix(['+', '-'])).unwrap_or(text);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let valid = !whole.starts_with(',')
        && whole.bytes().all(|byte| byte.is_ascii_digit() || byte == b',')
        && fraction.bytes().all(|byte| byte.is_ascii_digit());
    if !valid {
        return None;
    }
    let size: f64 = if whole.contains(',') { unsigned.replace(',', "").parse() } else { unsigned.parse() }.ok()?;
    Some(if text.starts_with('-') || text.ends_with('-') { -size } else { size })
}

/// Writes the string of `value`.
#[inline]
pub(super) fn write(call: &mut Call, value: &Value) -> Result<()> {
    match value.view() {
        View::Str(text) => call.write(text),
        View::Int(int) if int.unsigned_abs() <= EXACT as u64 => call.write_int(int),
        View::Int(int) => write_number(call, int as f64),
        View::Float(float) => write_number(call, float),
        View::Bool(true) => call.write("true"),
        _ => Ok(()),
    }
}

/// Writes the shortest digits that read back as `number`.
pub(super) fn write_number(call: &mut Call, number: f64) -> Result<()> {
    call.charge(2)?;
    match number.abs() {
        size if size.is_nan() => call.write("NaN"),
        f64::INFINITY => call.write(if number < 0.0 { "-Infinity" } else { "Infinity" }),
        0.0 | 1e-4..1e15 => {
            let mut buffer = zmij::Buffer::new();
            let digits = buffer.format_finite(number);
            call.write(digits.strip_suffix(".0").unwrap_or(digits))
        }
        1e15..1e17 => write!(call, "{number}"),
        _ => {
            let scientific = format!("{number:e}");
            let (digits, exponent) = scientific.split_once('e').unwrap_or_default();
            write!(call, "{digits}E{:+03}", exponent.parse::<i32>().unwrap_or_default())
        }
    }
}

/// The string of `value`.
#[inline]
pub(super) fn string<'v>(call: &mut Call, value: &'v Value) -> Result<Cow<'v, Text>> {
    if let View::Str(text) = value.view() {
        return Ok(Cow::Borrowed(text));
    }
    let mark = call.mark();
    write(call, value)?;
    let text = call.since(mark).to_owned();
    call.charge(2)?;
    call.rewind(mark)?;
    Ok(Cow::Owned(text.into()))
}
