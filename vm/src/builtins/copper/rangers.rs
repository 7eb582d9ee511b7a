//! What `for` runs over: rangers, the entries of hashes, and the status of a loop.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::{int, int_argument, mismatch};
use crate::builtins::{Builtin, Call, Result, failure};
use crate::value::memory::Footprint;
use crate::value::{List, Map, Object, Owned, Value, View};

/// The steps that making and dropping an object costs.
const OBJECT_STEPS: usize = 6;

/// Defines a helper that makes a ranger, and its twin that gives just the items.
macro_rules! ranger {
    ($(#[$doc:meta])* $helper:ident, $twin:ident, $name:literal, $arity:literal, $items:ident) => {
        $(#[$doc])*
        pub static $helper: Builtin = Builtin::value($name, $arity..=$arity, |call, args| {
            let items = $items(call, $name, args)?.into_owned();
            call.charge(OBJECT_STEPS)?;
            Ok(Value::object(Ranger { items, next: AtomicUsize::new(0), _footprint: Footprint::default() }))
        })
        .impure();

        /// The items of such a ranger: see [`items_of`].
        pub static $twin: Builtin =
            Builtin::value(concat!($name, "_items"), $arity..=$arity, |call, args| $items(call, $name, args));
    };
}

ranger!(
    /// `range`: over a list's elements, or a hash's entries.
    RANGE, RANGE_ITEMS, "range", 1, elements
);
ranger!(
    /// `fromTo`: over the integers from one to another.
    FROM_TO, FROM_TO_ITEMS, "fromTo", 2, inclusive
);
ranger!(
    /// `rangeFromTo`: the same.
    RANGE_FROM_TO, RANGE_FROM_TO_ITEMS, "rangeFromTo", 2, inclusive
);
ranger!(
    /// `rangeInt`: the same without the last.
    RANGE_INT, RANGE_INT_ITEMS, "rangeInt", 2, exclusive
);

/// For a helper that makes a ranger, the builtin that gives its items as a list. A loop that is the ranger's only user
/// needs no cursor but its own.
pub fn items_of(helper: &Builtin) -> Option<&'static Builtin> {
    let twins = [
        (&RANGE, &RANGE_ITEMS),
        (&FROM_TO, &FROM_TO_ITEMS),
        (&RANGE_FROM_TO, &RANGE_FROM_TO_ITEMS),
        (&RANGE_INT, &RANGE_INT_ITEMS),
    ];
    twins.into_iter().find(|(maker, _)| std::ptr::eq(*maker, helper)).map(|(_, twin)| twin)
}

/// Passes a ranger on, and fails for any other value.
pub static RANGER: Builtin = Builtin::value("ranger", 1..=1, |_, args| match args[0].downcast::<Ranger>() {
    Some(_) => Ok(args[0].take()),
    None => Err(mismatch("`for`", "a ranger", &args[0]).help("make one with `range(x)` or `fromTo(a, b)`")),
});

/// The status of a loop, from its source and its position.
pub static STATUS: Builtin = Builtin::value("status", 2..=2, |call, args| {
    let index = position(&args[1]);
    call.charge(OBJECT_STEPS)?;
    Ok(Value::object(Status { index, last: args[0].count() == Some(index + 1), _footprint: Footprint::default() }))
});

/// Whether a position is even.
pub static IS_EVEN: Builtin =
    Builtin::test("is_even", 1..=1, |_, args| Ok(position(&args[0]).is_multiple_of(2).into()));

/// Whether a position is odd.
pub static IS_ODD: Builtin = Builtin::test("is_odd", 1..=1, |_, args| Ok((position(&args[0]) % 2 == 1).into()));

fn position(value: &Value) -> usize {
    int(value).unwrap_or(0) as usize
}

#[inline]
fn elements<'a>(call: &mut Call, helper: &str, args: &mut [Value<'a>]) -> Result<Value<'a>> {
    match args[0].view() {
        View::List(_) => Ok(args[0].take()),
        View::Map(hash) => entries(call, hash),
        _ => Err(mismatch(helper, "a list or a hash", &args[0])),
    }
}

/// The entries of a hash, by the bytes of their keys.
fn entries(call: &mut Call, hash: &Map) -> Result<Owned> {
    let rounds = 1 + hash.len().checked_ilog2().unwrap_or(0) as usize;
    let bytes: usize = hash.keys().iter().filter_map(Value::as_str).map(str::len).sum();
    call.charge_items(hash.len().saturating_mul(OBJECT_STEPS + rounds))?;
    call.charge_bytes(bytes.saturating_mul(rounds))?;
    let mut pairs: Vec<_> = hash.keys().iter().zip(hash.values()).collect();
    pairs.sort_by_key(|(key, _)| key.as_str());
    let entry = |(key, value): (&Owned, &Owned)| {
        Value::object(Entry { key: key.clone(), value: value.clone(), _footprint: Footprint::default() })
    };
    Ok(pairs.into_iter().map(entry).collect::<List>().into())
}

fn inclusive(_: &mut Call, helper: &str, args: &[Value]) -> Result<Owned> {
    integers(helper, args, 1)
}

fn exclusive(_: &mut Call, helper: &str, args: &[Value]) -> Result<Owned> {
    integers(helper, args, 0)
}

fn integers(helper: &str, args: &[Value], extra: i128) -> Result<Owned> {
    let (from, to) = (int_argument(helper, &args[0])?, int_argument(helper, &args[1])?);
    match i128::from(to) - i128::from(from) + extra {
        ..0 => Err(failure(format!("{helper} cannot count down, from {from} to {to}"))),
        // No budget lasts to the end of one that is longer.
        count => Ok(Value::range(from, 1, usize::try_from(count).unwrap_or(usize::MAX))),
    }
}

/// The fields of a status or an entry, for a message.
pub(super) fn fields(value: &Value) -> Option<&'static str> {
    let status = value.downcast::<Status>().map(|_| "Index, First, Last, Even, Odd and HasMore");
    status.or(value.downcast::<Entry>().map(|_| "Key and Value"))
}

/// A list with a cursor that all loops over it share.
struct Ranger {
    items: Owned,
    next: AtomicUsize,
    _footprint: Footprint,
}

impl Object for Ranger {
    fn kind(&self) -> &'static str {
        "ranger"
    }

    fn count(&self) -> Option<usize> {
        self.items.count()
    }

    fn item(&self, index: usize) -> Owned {
        self.items.item(index).unwrap_or_default()
    }

    fn is_list(&self) -> bool {
        false
    }

    fn advance(&self, _: usize) -> usize {
        self.next.fetch_add(1, Relaxed)
    }

    fn depth(&self) -> u32 {
        self.items.depth() + 1
    }
}

struct Status {
    index: usize,
    last: bool,
    _footprint: Footprint,
}

impl Object for Status {
    fn kind(&self) -> &'static str {
        "status"
    }

    fn field(&self, name: &str) -> Option<Owned> {
        Some(match name {
            "Index" => self.index.into(),
            "First" => (self.index == 0).into(),
            "Last" => self.last.into(),
            "Even" => self.index.is_multiple_of(2).into(),
            "Odd" => (self.index % 2 == 1).into(),
            "HasMore" => (!self.last).into(),
            _ => return None,
        })
    }
}

struct Entry {
    key: Owned,
    value: Owned,
    _footprint: Footprint,
}

impl Object for Entry {
    fn kind(&self) -> &'static str {
        "entry"
    }

    fn field(&self, name: &str) -> Option<Owned> {
        match name {
            "Key" => Some(self.key.clone()),
            "Value" => Some(self.value.clone()),
            _ => None,
        }
    }

    fn depth(&self) -> u32 {
        self.value.depth() + 1
    }
}
