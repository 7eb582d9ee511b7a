//! Logic, comparison, arithmetic and types.

use std::cmp::Ordering;

use super::convert::{integer, integer_or, number, truth, write};
use super::order::{Type, compare};
use crate::builtins::{Builtin, Call, MANY, Result, failure};
use crate::value::{Owned, Value};

/// `&&`, which evaluates both sides.
pub static AND: Builtin = Builtin::test("and", 0..=MANY, |_, args| Ok(args.iter().all(truth).into()));
/// `||`, which evaluates both sides.
pub static OR: Builtin = Builtin::test("or", 0..=MANY, |_, args| Ok(args.iter().any(truth).into()));
/// `!`.
pub static NOT: Builtin = Builtin::test("not", 1..=1, |_, args| Ok((!truth(&args[0])).into())).lenient();
pub(super) static XOR: Builtin =
    Builtin::test("xor", 0..=MANY, |_, args| Ok((args.iter().filter(|arg| truth(arg)).count() == 1).into()));
pub(super) static DEFINED: Builtin =
    Builtin::test("defined", 1..=1, |_, args| Ok((Type::of(&args[0]) != Type::Void).into())).lenient();
pub(super) static DEFAULT: Builtin =
    Builtin::value("default", 2..=2, |_, args| Ok(args[usize::from(!truth(&args[0]))].take())).lenient();
pub(super) static WHEN: Builtin = Builtin::value("when", 2..=3, |_, args| {
    let chosen = if truth(&args[0]) { 1 } else { 2 };
    Ok(args.get_mut(chosen).map(Value::take).unwrap_or_default())
})
.lenient();

/// `=`.
pub static EQ: Builtin = Builtin::test("eq", 1..=MANY, |call, args| all(call, args, Ordering::is_eq)).lenient();
/// `!=`.
pub static NE: Builtin = Builtin::test("ne", 1..=MANY, |call, args| all(call, args, Ordering::is_ne)).lenient();
/// `<`.
pub static LT: Builtin = Builtin::test("lt", 2..=2, |call, args| all(call, args, Ordering::is_lt)).lenient();
/// `<=`.
pub static LE: Builtin = Builtin::test("le", 2..=2, |call, args| all(call, args, Ordering::is_le)).lenient();
/// `>`.
pub static GT: Builtin = Builtin::test("gt", 2..=2, |call, args| all(call, args, Ordering::is_gt)).lenient();
/// `>=`.
pub static GE: Builtin = Builtin::test("ge", 2..=2, |call, args| all(call, args, Ordering::is_ge)).lenient();
pub(super) static CMP: Builtin =
    Builtin::value("cmp", 2..=2, |call, args| Ok(Value::Int(compare(call, &args[0], &args[1])? as i64))).lenient();

/// Whether the first argument stands to each other one as `holds` asks.
#[inline(always)]
fn all(call: &mut Call, args: &[Value], holds: fn(Ordering) -> bool) -> Result<Owned> {
    for other in &args[1..] {
        if !holds(compare(call, &args[0], other)?) {
            return Ok(Value::False);
        }
    }
    Ok(Value::True)
}

/// `+`.
pub static ADD: Builtin = Builtin::value("add", 2..=2, |call, args| binary(call, args, |a, b| Some(a + b))).lenient();
/// `-`.
pub static SUB: Builtin = Builtin::value("sub", 2..=2, |call, args| binary(call, args, |a, b| Some(a - b))).lenient();
/// `*`.
pub static MUL: Builtin = Builtin::value("mul", 2..=2, |call, args| binary(call, args, |a, b| Some(a * b))).lenient();
/// `/`.
pub static DIV: Builtin =
    Builtin::value("div", 2..=2, |call, args| binary(call, args, |a, b| (b != 0.0).then(|| a / b))).lenient();
/// `%`.
pub static MOD: Builtin = Builtin::value("mod", 2..=2, remainder).lenient();
/// `-` before a value.
pub static NEGATE: Builtin = Builtin::value("negate", 1..=1, |call, args| unary(call, args, |x| 0.0 - x));
pub(super) static POW: Builtin =
    Builtin::value("pow", 2..=2, |call, args| binary(call, args, |a, b| Some(a.powf(b)))).lenient();
pub(super) static ABS: Builtin = Builtin::value("abs", 1..=1, |call, args| unary(call, args, f64::abs)).lenient();
pub(super) static CEIL: Builtin = Builtin::value("ceil", 1..=1, |call, args| unary(call, args, f64::ceil)).lenient();
pub(super) static FLOOR: Builtin = Builtin::value("floor", 1..=1, |call, args| unary(call, args, f64::floor)).lenient();
pub(super) static COS: Builtin = Builtin::value("cos", 1..=1, |call, args| unary(call, args, f64::cos)).lenient();
pub(super) static SIN: Builtin = Builtin::value("sin", 1..=1, |call, args| unary(call, args, f64::sin)).lenient();
pub(super) static MIN: Builtin =
    Builtin::value("min", 1..=MANY, |call, args| extreme(call, args, Ordering::Less)).lenient();
pub(super) static MAX: Builtin =
    Builtin::value("max", 1..=MANY, |call, args| extreme(call, args, Ordering::Greater)).lenient();
pub(super) static ROUND: Builtin = Builtin::value("round", 1..=2, round).lenient();
pub(super) static RAND: Builtin = Builtin::value("rand", 0..=2, rand).lenient().impure();

#[inline(always)]
fn unary(call: &mut Call, args: &[Value], compute: fn(f64) -> f64) -> Result<Owned> {
    Ok(Value::number(compute(number(call, &args[0])?)))
}

#[inline(always)]
fn binary(call: &mut Call, args: &[Value], compute: fn(f64, f64) -> Option<f64>) -> Result<Owned> {
    Ok(compute(number(call, &args[0])?, number(call, &args[1])?).map(Value::number).unwrap_or_default())
}

fn remainder(call: &mut Call, args: &mut [Value]) -> Result<Owned> {
    if let (&Value::Int(a), &Value::Int(b)) = (args[0].referent(), args[1].referent())
        && let (Ok(a), Ok(b @ 1..)) = (u32::try_from(a), u32::try_from(b))
    {
        return Ok(Value::Int((a % b).into()));
    }
    // The remainder of doubles takes a turn for each bit between their exponents.
    call.charge(16)?;
    binary(call, args, |a, b| (b != 0.0).then(|| a % b))
}

fn extreme(call: &mut Call, args: &[Value], wanted: Ordering) -> Result<Owned> {
    let mut best = number(call, &args[0])?;
    for arg in &args[1..] {
        let other = number(call, arg)?;
        if !best.is_nan() && (other.is_nan() || other.total_cmp(&best) == wanted) {
            best = other;
        }
    }
    Ok(Value::number(best))
}

fn round(call: &mut Call, args: &mut [Value]) -> Result<Owned> {
    let (value, digits) = (number(call, &args[0])?, integer_or(call, args.get(1), 0)?);
    if !(0..=15).contains(&digits) {
        return Err(failure(format!("round takes 0 to 15 digits, not {digits}")));
    }
    let scale = 10u64.pow(digits as u32) as f64;
    Ok(Value::number(if value.abs() < 1e16 { (value * scale).round_ties_even() / scale } else { value }))
}

fn rand(call: &mut Call, args: &mut [Value]) -> Result<Owned> {
    let start = if let [start, _] = args { integer(call, start)? } else { 0 };
    let end = integer_or(call, args.last(), i32::MAX)?;
    match u64::try_from(i64::from(end) - i64::from(start)) {
        Ok(0 | 1) => Ok(Value::Int(start.into())),
        Ok(count) => Ok(Value::Int(i64::from(start) + call.draws().below(count) as i64)),
        Err(_) => Err(failure(format!("rand has no numbers from {start} up to {end}"))),
    }
}

pub(super) static TYPE: Builtin =
    Builtin::text("type", 1..=1, |call, args| call.write(Type::of(&args[0]).name())).lenient();
pub(super) static CAST: Builtin = Builtin::value("cast", 2..=2, |call, args| match args[1].as_str() {
    Some("b" | "boolean") => Ok(truth(&args[0]).into()),
    Some("n" | "number") => unary(call, args, |number| number),
    Some("s" | "string") if args[0].as_str().is_some() => Ok(args[0].take()),
    Some("s" | "string") => call.capture(|call| write(call, &args[0])),
    _ => Ok(Value::Undefined),
})
.lenient();
