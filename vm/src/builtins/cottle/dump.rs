//! The `dump` command, which shows a value with its type.

use super::convert::{number, write};
use super::order::Type;
use crate::builtins::{Builtin, Call, Result};
use crate::value::{Value, View};

/// The printer of `dump`.
pub static DUMP: Builtin = Builtin::text("dump", 1..=1, |call, args| dump(call, &args[0], 0));

fn dump(call: &mut Call, value: &Value, depth: usize) -> Result<()> {
    call.descend(depth)?;
    match value.view() {
        View::Undefined | View::Null | View::Object(_) => call.write("<void>"),
        View::Bool(truth) => call.write(if truth { "<true>" } else { "<false>" }),
        View::Function => call.write("<function()>"),
        View::Int(_) | View::Float(_) => write(call, value),
        View::Str(text) => quote(call, text),
        View::List(_) | View::Map(_) => pairs(call, value, depth + 1),
    }
}

fn quote(call: &mut Call, text: &str) -> Result<()> {
    call.write("\"")?;
    let mut written = 0;
    for special in memchr::memchr2_iter(b'"', b'\\', text.as_bytes()) {
        call.charge(1)?;
        call.write(&text[written..special])?;
        call.write("\\")?;
        written = special;
    }
    call.write(&text[written..])?;
    call.write("\"")
}

fn pairs(call: &mut Call, map: &Value, depth: usize) -> Result<()> {
    call.write("[")?;
    let mut counter = 0.0;
    for (position, (key, value)) in map.entries().enumerate() {
        call.charge(3)?;
        if position > 0 {
            call.write(", ")?;
        }
        if Type::of(&key) == Type::Number && number(call, &key)? == counter {
            counter += 1.0;
        } else {
            dump(call, &key, depth)?;
            call.write(": ")?;
        }
        dump(call, &value, depth)?;
    }
    call.write("]")
}
