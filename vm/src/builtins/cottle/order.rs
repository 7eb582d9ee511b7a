//! The one order over all values, which comparisons, `sort` and keys share. It never converts.

use std::cmp::Ordering;

use super::convert::{map_len, number};
use crate::builtins::{Call, Result};
use crate::value::{Value, View};

/// The types, from least to greatest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Type {
    Void,
    Boolean,
    Function,
    Map,
    Number,
    String,
}

impl Type {
    #[inline]
    pub fn of(value: &Value) -> Self {
        match value.view() {
            View::Undefined | View::Null | View::Object(_) => Self::Void,
            View::Bool(_) => Self::Boolean,
            View::Function => Self::Function,
            View::List(_) | View::Map(_) => Self::Map,
            View::Int(_) | View::Float(_) => Self::Number,
            View::Str(_) => Self::String,
        }
    }

    pub fn name(self) -> &'static str {
        ["void", "boolean", "function", "map", "number", "string"][self as usize]
    }
}

#[inline(always)]
pub(super) fn compare(call: &mut Call, a: &Value, b: &Value) -> Result<Ordering> {
    match (a.referent(), b.referent()) {
        (Value::Int(a), Value::Int(b)) => Ok(numbers(*a as f64, *b as f64)),
        _ => compare_at(call, a, b, 0),
    }
}

fn compare_at(call: &mut Call, a: &Value, b: &Value, depth: usize) -> Result<Ordering> {
    Ok(match (Type::of(a), Type::of(b)) {
        (first, second) if first != second => first.cmp(&second),
        (Type::Void, _) => Ordering::Equal,
        (Type::Function, _) => a.identity().cmp(&b.identity()),
        (Type::Boolean | Type::Number, _) => numbers(number(call, a)?, number(call, b)?),
        (Type::String, _) => {
            let (a, b) = (a.as_str().unwrap_or_default(), b.as_str().unwrap_or_default());
            call.charge_bytes(a.len().min(b.len()))?;
            strings(a, b)
        }
        (Type::Map, _) => return maps(call, a, b, depth + 1),
    })
}

fn maps(call: &mut Call, a: &Value, b: &Value, depth: usize) -> Result<Ordering> {
    let mut order = map_len(a).cmp(&map_len(b));
    let mut pairs = a.entries().zip(b.entries());
    while order.is_eq()
        && let Some((a, b)) = pairs.next()
    {
        call.descend(depth)?;
        call.charge(3)?;
        order = compare_at(call, &a.0, &b.0, depth)?;
        if order.is_eq() {
            order = compare_at(call, &a.1, &b.1, depth)?;
        }
    }
    Ok(order)
}

/// NaN equals itself, and is the least.
#[inline]
fn numbers(a: f64, b: f64) -> Ordering {
    a.partial_cmp(&b).unwrap_or_else(|| b.is_nan().cmp(&a.is_nan()))
}

/// By UTF-16 code unit, which puts characters past U+FFFF before those from U+E000.
fn strings(a: &str, b: &str) -> Ordering {
    if a == b {
        return Ordering::Equal;
    }
    let same = a.floor_char_boundary(a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count());
    a[same..].encode_utf16().cmp(b[same..].encode_utf16())
}

/// Charges for hashing `key` and comparing it with another.
#[inline]
pub(super) fn charge_key(call: &mut Call, key: &Value) -> Result<()> {
    fn weigh(call: &mut Call, key: &Value, depth: usize) -> Result<()> {
        call.descend(depth)?;
        call.charge_bytes(key.as_str().map_or(0, str::len))?;
        for (key, value) in key.entries() {
            call.charge(4)?;
            weigh(call, &key, depth + 1)?;
            weigh(call, &value, depth + 1)?;
        }
        Ok(())
    }
    weigh(call, key, 0)
}
