//! Hashes, and the lists that blocks give.

use super::{int, kind, mismatch};
use crate::builtins::{Builtin, MANY, type_error};
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::value::{Map, Value, View};

/// How many keys the error for a missing one lists, and how much of each.
const LISTED_KEYS: usize = 12;
const QUOTED_BYTES: usize = 60;

/// A hash of keys and values in turn. Of equal keys the last wins.
pub static HASH: Builtin = Builtin::value("hash", 0..=MANY, |call, args| {
    call.charge_items(4 * args.len())?;
    let mut hash = Map::default();
    for pair in args.chunks_exact_mut(2) {
        let key = pair[0].as_str().ok_or_else(|| mismatch("a hash's key", "to be a string", &pair[0]))?;
        call.charge_bytes(key.len())?;
        hash.insert(if pair[0].is_safe() { key.into() } else { pair[0].take() }, pair[1].take());
    }
    Ok(hash.into())
});

/// A hash that shares the keys of the first argument, and has the others as its values.
pub static HASH_LIKE: Builtin = Builtin::value("hash_like", 1..=MANY, |call, args| {
    call.charge_items(args.len())?;
    let values = args[1..].iter_mut().map(|value| value.take().into_owned()).collect();
    Ok(args[0].as_map().expect("the compiler passes a hash").with_values(values).into())
});

/// `x[key]`.
pub static INDEX: Builtin = Builtin::value("index", 2..=2, |call, args| {
    let Some(key) = args[1].as_str() else {
        let error = mismatch("an index", "to be a string", &args[1]);
        return Err(if matches!(args[0].view(), View::List(_)) { no_field(&args[0], "") } else { error });
    };
    call.charge_bytes(key.len())?;
    args[0].field(key).ok_or_else(|| no_field(&args[0], key))
});

/// Fails for a value and the name of a field that it lacks.
pub static NO_FIELD: Builtin =
    Builtin::value("no_field", 2..=2, |_, args| Err(no_field(&args[0], args[1].as_str().unwrap_or_default())));

/// Nil for an undefined value, which in a global would mean that there is no such name.
pub static OR_NIL: Builtin =
    Builtin::value("or_nil", 1..=1, |_, args| Ok(if args[0].is_nothing() { Value::Null } else { args[0].take() }));

/// Adds a slot to the second argument. The slot comes first, since a `break` may cut its evaluation short.
pub static APPEND: Builtin = Builtin::value("append", 2..=2, |call, args| {
    call.charge(2)?;
    let (slot, mut slots) = (args[0].take(), args[1].take());
    slots.list_mut().expect("the compiler passes a list").push(slot);
    Ok(slots)
});

/// Adds so many nils to a list of slots.
pub static PAD: Builtin = Builtin::value("pad", 2..=2, |call, args| {
    let (mut slots, count) = (args[0].take(), int(&args[1]).unwrap_or(0) as usize);
    call.charge_items(count)?;
    slots.list_mut().expect("the compiler passes a list").extend(std::iter::repeat_n(Value::Null, count));
    Ok(slots)
});

/// The value of a list of slots: nil for none, the slot for one, and otherwise the list.
pub static COLLAPSE: Builtin = Builtin::value("collapse", 1..=1, |_, args| {
    Ok(if args[0].count() > Some(1) { args[0].take() } else { args[0].item(0).unwrap_or(Value::Null) })
});

#[cold]
fn no_field(whole: &Value, key: &str) -> Diagnostic {
    let quote = |key: &str| format!("{:?}", &key[..key.floor_char_boundary(QUOTED_BYTES)]);
    let missing = Diagnostic::error(ErrorKind::UnknownName, format!("missing key {} in {}", quote(key), kind(whole)));
    match whole.view() {
        View::Map(map) if (1..=LISTED_KEYS).contains(&map.len()) => {
            let keys: Vec<_> = map.keys().iter().filter_map(Value::as_str).map(quote).collect();
            missing.help(format!("it has {}", keys.join(", ")))
        }
        View::Map(_) => missing,
        View::Object(_) => match super::rangers::fields(whole) {
            Some(fields) => missing.help(format!("it has {fields}")),
            None => missing,
        },
        View::List(_) => type_error("a list cannot be indexed").help("loop over it: `for x in range(list)`"),
        _ => type_error(format!("cannot read the key {} of {}", quote(key), kind(whole))),
    }
}
