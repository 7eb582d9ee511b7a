//! The helpers that take or give lists.

use super::convert::{string, write};
use crate::builtins::{Builtin, Call, Result};
use crate::value::{List, Owned, Value, View};

pub(super) static SPLIT: Builtin = Builtin::value("split", 2..=2, |call, args| {
    let (text, separator) = (string(call, &args[0])?, string(call, &args[1])?);
    if separator.is_empty() {
        list_of(call, text.split_inclusive(|_| true))
    } else {
        list_of(call, text.split(&*separator))
    }
});

fn list_of<'t>(call: &mut Call, pieces: impl Iterator<Item = &'t str>) -> Result<Owned> {
    let list: Result<List> = pieces.map(|piece| call.charge_items(2).map(|()| piece.into())).collect();
    Ok(list?.into())
}

pub(super) static JOIN: Builtin = Builtin::text("join", 2..=2, |call, args| {
    let separator = string(call, &args[0])?;
    for (position, item) in items(&args[1]).enumerate() {
        call.charge(1)?;
        call.write(if position > 0 { &separator } else { "" })?;
        write(call, &item)?;
    }
    Ok(())
});

pub(super) static NON_EMPTY: Builtin = Builtin::value("nonEmpty", 1..=1, |call, args| {
    let mut kept = List::default();
    call.charge_items(items(&args[0]).len())?;
    for item in items(&args[0]) {
        if !string(call, &item)?.trim_start().is_empty() {
            kept.push(item);
        }
    }
    Ok(kept.into())
});

pub(super) static LEN: Builtin =
    Builtin::value("len", 1..=1, |_, args| Ok(args[0].count().or(args[0].as_str().map(str::len)).unwrap_or(0).into()));

/// The items of a list. Any other value has none.
fn items<'a>(value: &Value<'a>) -> impl ExactSizeIterator<Item = Value<'a>> {
    value.items().take(if let View::List(count) = value.view() { count } else { 0 })
}
