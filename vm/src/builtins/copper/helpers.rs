//! The printer, and the helpers but for those that make rangers.

use std::sync::Arc;

use super::rangers::{FROM_TO, RANGE, RANGE_FROM_TO, RANGE_INT};
use super::{mismatch, string_argument};
use crate::builtins::number::write_float;
use crate::builtins::{Builtin, Call, Result, Verbatim, html};
use crate::bytecode::Bytecode;
use crate::value::memory::Footprint;
use crate::value::{Caller, Object, Owned, Value, View};

/// What is written in place of a value that is not safe.
pub const UNSAFE: &str = "!UNSAFE!";

/// The functions that every file starts with.
pub static HELPERS: [&Builtin; 11] =
    [&SAFE, &HTML, &LEN, &HAS, &HAS_PREFIX, &HAS_SUFFIX, &RANGE, &FROM_TO, &RANGE_FROM_TO, &RANGE_INT, &T];

/// The helper of that name.
pub fn helper(name: &str) -> Option<&'static Builtin> {
    HELPERS.into_iter().find(|helper| helper.name == name)
}

/// What the helpers need to know of a program.
pub trait Library: Send + Sync {
    /// The code of the file that a template calls `name`, and the steps that finding it cost.
    fn template(&self, name: &str) -> Result<(Arc<Bytecode>, usize)>;

    /// Whether the language or the host has a helper of that name.
    fn has_helper(&self, name: &str) -> bool;
}

/// The [host](Call::host) of a Copper program.
pub struct Host(pub Arc<dyn Library>);

fn library<'c>(call: &'c Call) -> &'c dyn Library {
    &*call.host::<Host>().expect("a Copper program has its host").0
}

/// The printer.
pub static WRITE: Builtin = Builtin::safe_text("write", 1..=1, |call, args| write(call, &args[0], 0))
    .verbatim(Verbatim { safe: true, ..Verbatim::NOTHING });

/// `safe`.
pub static SAFE: Builtin =
    Builtin::safe_text("safe", 1..=1, |call, args| convert(call, &args[0], false, 0)).verbatim(Verbatim::ALL);

/// `html`.
pub static HTML: Builtin = Builtin::safe_text("html", 1..=1, |call, args| match args[0].referent() {
    Value::Str(text) => html::NUMERIC.write(call, text),
    other => convert(call, other, true, 0),
})
.verbatim(Verbatim { integers: true, ..Verbatim::NOTHING });

static LEN: Builtin = Builtin::value("len", 1..=1, |_, args| match args[0].view() {
    View::Str(text) => Ok(text.len().into()),
    View::List(count) => Ok(count.into()),
    _ => Err(mismatch("len", "a string or a list", &args[0])),
});

static HAS_PREFIX: Builtin =
    Builtin::test("hasPrefix", 2..=2, |call, args| affix(call, "hasPrefix", args, |text, part| text.starts_with(part)));

static HAS_SUFFIX: Builtin =
    Builtin::test("hasSuffix", 2..=2, |call, args| affix(call, "hasSuffix", args, |text, part| text.ends_with(part)));

/// `has`, in a file with no data. [`BIND_HAS`] gives it the data.
pub static HAS: Builtin = Builtin::test("has", 1..=1, |call, args| {
    let name = string_argument("has", &args[0])?;
    call.charge_bytes(name.len())?;
    Ok(library(call).has_helper(name).into())
})
.impure();

/// If the first argument is [`HAS`], that function for a file whose data is the second. Otherwise the first argument.
pub static BIND_HAS: Builtin = Builtin::value("bind_has", 2..=2, |call, args| {
    call.charge(4)?;
    Ok(match args[0].resolved() {
        Value::Builtin(builtin) if std::ptr::eq(*builtin, &HAS) => {
            Value::object(Has { data: args[1].take().into_owned(), _footprint: Footprint::default() })
        }
        _ => args[0].take(),
    })
});

/// `t`.
pub static T: Builtin = Builtin::include("t", 2..=2, |call, args| {
    let name = string_argument("t", &args[0])?;
    if args[1].as_map().is_none() && !args[1].is_nothing() {
        return Err(mismatch("t", "a hash", &args[1]));
    }
    let (unit, steps) = library(call).template(name)?;
    call.charge(steps)?;
    Ok((unit, args[1].take().into_owned()))
});

fn write(call: &mut Call, value: &Value, depth: usize) -> Result<()> {
    match value.view() {
        View::Undefined | View::Null => Ok(()),
        View::Str(text) if value.is_safe() || text.is_empty() => call.write(text),
        View::List(_) => each_item(call, value, depth, write),
        _ => call.write(UNSAFE),
    }
}

/// Writes `value` as a string, escaped or not.
fn convert(call: &mut Call, value: &Value, escape: bool, depth: usize) -> Result<()> {
    match value.view() {
        View::Str(text) if escape => html::NUMERIC.write(call, text),
        View::Str(text) => call.write(text),
        View::Undefined | View::Null => Ok(()),
        View::Bool(truth) => call.write(if truth { "true" } else { "false" }),
        View::Int(int) => call.write_int(int),
        View::Float(float) => write_float(call, float),
        View::List(_) => each_item(call, value, depth, |call, item, depth| convert(call, item, escape, depth)),
        View::Map(_) | View::Function | View::Object(_) => {
            Err(mismatch(if escape { "html" } else { "safe" }, "nil, a bool, a number, a string or a list", value))
        }
    }
}

fn each_item(
    call: &mut Call,
    list: &Value,
    depth: usize,
    visit: impl Fn(&mut Call, &Value, usize) -> Result<()>,
) -> Result<()> {
    let mut visit = |item: &Value| call.descend(depth + 1).and_then(|()| visit(call, item, depth + 1));
    match list.resolved() {
        // Read in place, which counts no references.
        Value::List(list) => (0..list.len()).filter_map(|at| list.get(at)).try_for_each(visit),
        generated => generated.items().try_for_each(|item| visit(&item)),
    }
}

fn affix(call: &mut Call, helper: &str, args: &[Value], test: fn(&str, &str) -> bool) -> Result<Owned> {
    let (text, part) = (string_argument(helper, &args[0])?, string_argument(helper, &args[1])?);
    call.charge_bytes(part.len())?;
    Ok(test(text, part).into())
}

/// `has`, with the data of the file that named it.
struct Has {
    data: Owned,
    _footprint: Footprint,
}

impl Object for Has {
    fn kind(&self) -> &'static str {
        "function"
    }

    fn is_function(&self) -> bool {
        true
    }

    fn call(&self, caller: &mut dyn Caller, arguments: &[Value]) -> Result<Owned> {
        let [name] = arguments else { return HAS.refuse(arguments.len()) };
        let is_helper = caller.context().apply(&HAS, &mut [name.clone()])?;
        let in_data = self.data.field(name.as_str().unwrap_or_default()).is_some_and(|value| !value.is_nothing());
        Ok(if in_data { Value::True } else { is_helper.into_owned() })
    }

    fn depth(&self) -> u32 {
        self.data.depth() + 1
    }
}
