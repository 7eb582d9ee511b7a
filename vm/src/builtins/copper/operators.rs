//! The operators. Integers wrap.

use super::{int, kind, mismatch};
use crate::builtins::{Builtin, Call, Result, failure, type_error};
use crate::diagnostic::Diagnostic;
use crate::value::Value;

/// The truth test, which only a bool passes.
pub static TRUTH: Builtin = Builtin::test("truth", 1..=1, |_, args| boolean("a condition", &args[0]).map(Value::from));

/// Prefix `!`.
pub static NOT: Builtin = Builtin::test("not", 1..=1, |_, args| Ok((!boolean("`!`", &args[0])?).into()));

/// Prefix `-`.
pub static NEGATE: Builtin = Builtin::value("negate", 1..=1, |_, args| {
    Ok(int(&args[0]).ok_or_else(|| mismatch("`-`", "an int", &args[0]))?.wrapping_neg().into())
});

/// `+`.
pub static ADD: Builtin = Builtin::value("add", 2..=2, |call, args| match (int(&args[0]), int(&args[1])) {
    (Some(a), Some(b)) => Ok(a.wrapping_add(b).into()),
    _ => concatenate(call, args),
});

/// `-`.
pub static SUB: Builtin =
    Builtin::value("sub", 2..=2, |_, args| ints("-", args).map(|(a, b)| a.wrapping_sub(b).into()));

/// `*`.
pub static MUL: Builtin =
    Builtin::value("mul", 2..=2, |_, args| ints("*", args).map(|(a, b)| a.wrapping_mul(b).into()));

/// `/`.
pub static DIV: Builtin =
    Builtin::value("div", 2..=2, |_, args| division("/", args).map(|(a, b)| a.wrapping_div(b).into()));

/// `%`.
pub static REM: Builtin =
    Builtin::value("rem", 2..=2, |_, args| division("%", args).map(|(a, b)| a.wrapping_rem(b).into()));

/// `==`.
pub static EQ: Builtin = Builtin::test("eq", 2..=2, |call, args| equal(call, "==", args).map(Value::from));

/// `!=`.
pub static NE: Builtin = Builtin::test("ne", 2..=2, |call, args| Ok((!equal(call, "!=", args)?).into()));

/// `<`.
pub static LT: Builtin = Builtin::test("lt", 2..=2, |_, args| ints("<", args).map(|(a, b)| (a < b).into()));

/// `<=`.
pub static LE: Builtin = Builtin::test("le", 2..=2, |_, args| ints("<=", args).map(|(a, b)| (a <= b).into()));

/// `>`.
pub static GT: Builtin = Builtin::test("gt", 2..=2, |_, args| ints(">", args).map(|(a, b)| (a > b).into()));

/// `>=`.
pub static GE: Builtin = Builtin::test("ge", 2..=2, |_, args| ints(">=", args).map(|(a, b)| (a >= b).into()));

fn boolean(user: &str, value: &Value) -> Result<bool> {
    match value.resolved() {
        Value::True => Ok(true),
        Value::False => Ok(false),
        _ => Err(mismatch(user, "a bool", value)),
    }
}

#[inline(always)]
fn ints(operator: &str, args: &[Value]) -> Result<(i64, i64)> {
    int(&args[0]).zip(int(&args[1])).ok_or_else(|| unfit(operator, "two ints", args))
}

#[inline(always)]
fn division(operator: &str, args: &[Value]) -> Result<(i64, i64)> {
    match ints(operator, args)? {
        (_, 0) => Err(failure("division by zero")),
        operands => Ok(operands),
    }
}

#[inline(always)]
fn equal(call: &mut Call, operator: &str, args: &[Value]) -> Result<bool> {
    match (args[0].resolved(), args[1].resolved()) {
        (Value::Int(a), Value::Int(b)) => Ok(a == b),
        (Value::Str(a) | Value::Safe(a), Value::Str(b) | Value::Safe(b)) => {
            call.charge_bytes(a.len().min(b.len())).map(|()| a[..] == b[..])
        }
        (Value::True, Value::True) | (Value::False, Value::False) => Ok(true),
        (Value::True, Value::False) | (Value::False, Value::True) => Ok(false),
        (a, b) => match (int(a), int(b)) {
            (Some(a), Some(b)) => Ok(a == b),
            _ => Err(unfit(operator, "two ints, two strings or two bools", args)),
        },
    }
}

/// Joins two strings into a plain one: in place, if nothing else holds the first.
fn concatenate<'a>(call: &mut Call, args: &mut [Value<'a>]) -> Result<Value<'a>> {
    let (Some(left), Some(right)) = (args[0].as_str(), args[1].as_str()) else {
        return Err(unfit("+", "two ints or two strings", args));
    };
    if !args[0].is_unshared() {
        call.reserve(left.len() + right.len())?;
        call.charge_bytes(left.len() + right.len())?;
        return call.charge(4).map(|()| [left, right].concat().into());
    }
    call.reserve(right.len())?;
    call.charge_bytes(right.len())?;
    let (Value::Str(mut text) | Value::Safe(mut text)) = args[0].take() else { unreachable!("it is a string") };
    std::sync::Arc::make_mut(&mut text).push(args[1].as_str().unwrap_or_default());
    Ok(Value::Str(text))
}

#[cold]
fn unfit(operator: &str, wanted: &str, args: &[Value]) -> Diagnostic {
    let error = type_error(format!("`{operator}` needs {wanted}, and got {} and {}", kind(&args[0]), kind(&args[1])));
    let joins_a_string = operator == "+" && args.iter().any(|arg| arg.as_str().is_some());
    if joins_a_string { error.help("`safe(x)` makes a string of `x`") } else { error }
}
