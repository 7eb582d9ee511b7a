//! The helpers that compute with integers. All of them wrap, and dividing by zero gives zero.

use super::convert::integer;
use crate::builtins::{Builtin, Call, Result};
use crate::value::{Owned, Value};

pub(super) static ADD: Builtin = Builtin::value("add", 2..=2, |call, args| compute(call, args, i64::wrapping_add));
pub(super) static SUB: Builtin = Builtin::value("sub", 2..=2, |call, args| compute(call, args, i64::wrapping_sub));
pub(super) static MUL: Builtin = Builtin::value("mul", 2..=2, |call, args| compute(call, args, i64::wrapping_mul));
pub(super) static DIV: Builtin = Builtin::value("div", 2..=2, |call, args| compute(call, args, divide));

pub(super) static MOD: Builtin =
    Builtin::value("mod", 2..=2, |call, args| compute(call, args, |a, b| a.checked_rem(b).unwrap_or(0)));

pub(super) static ALIGN: Builtin = Builtin::value("align", 2..=2, |call, args| {
    compute(call, args, |a, b| if b > 0 { a.wrapping_add(b - 1) / b * b } else { a })
});

pub(super) static PERCENT: Builtin = Builtin::value("percent", 2..=2, |call, args| {
    compute(call, args, |a, b| divide(a.wrapping_mul(100), b).clamp(0, 100))
});

pub(super) static STARS: Builtin = Builtin::text("stars", 1..=1, |call, args| {
    let filled = integer(call, &args[0])?.unwrap_or(0);
    (0..5).try_for_each(|star| call.write(if star < filled { "★" } else { "☆" }))
});

#[inline]
fn compute(call: &mut Call, args: &[Value], operation: impl Fn(i64, i64) -> i64) -> Result<Owned> {
    Ok(operation(integer(call, &args[0])?.unwrap_or(0), integer(call, &args[1])?.unwrap_or(0)).into())
}

fn divide(a: i64, b: i64) -> i64 {
    if b == 0 { 0 } else { a.wrapping_div(b) }
}
