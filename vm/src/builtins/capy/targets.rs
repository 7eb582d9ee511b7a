//! The statements that change a place: `set`, `append`, `prepend`, `merge` and `delete`.
//!
//! Each takes a value (but for `delete`), the steps of its target, and last the target's root, which it gives back
//! changed. Nothing on the way is copied unless it is shared, so a change costs the same however large the context is.

use super::convert::{kind, position, string};
use super::operators::no_parts;
use crate::builtins::{Builtin, Call, MANY, Result, common, type_error};
use crate::limits::MAX_NESTING;
use crate::value::{List, Map, Owned, Value, View};

/// The steps that copying or adding one pair of a map costs.
const PAIR_STEPS: usize = 4;

/// `set`.
pub static SET: Builtin = Builtin::value("set", 2..=MANY, |call, args| {
    change(call, args, |_, place, value, _| {
        *place = value;
        Ok(())
    })
});

/// `set` to a string, which goes after the plain string at the place if there is one.
pub static EXTEND: Builtin = Builtin::value("set_extended", 2..=MANY, |call, args| {
    change(call, args, |call, place, tail, _| {
        *place = call.apply(&common::EXTEND, &mut [tail, place.take()])?;
        Ok(())
    })
});

/// `append`.
pub static APPEND: Builtin = Builtin::value("append", 2..=MANY, |call, args| {
    change(call, args, |call, place, value, _| own_list(call, place).map(|list| list.push(value)))
});

/// `prepend`.
pub static PREPEND: Builtin = Builtin::value("prepend", 2..=MANY, |call, args| {
    change(call, args, |call, place, value, _| own_list(call, place).map(|list| list.push_front(value)))
});

/// `merge`.
pub static MERGE: Builtin = Builtin::value("merge", 2..=MANY, |call, args| {
    change(call, args, |call, place, value, is_item| {
        let Some(pairs) = value.as_map() else {
            return Err(type_error(format!("merge needs a map, and got {}", kind(&value))));
        };
        if is_item {
            return Err(type_error("cannot merge into an item of a list"));
        }
        let map = own_map(call, place)?;
        for (key, value) in pairs.keys().iter().zip(pairs.values()) {
            call.charge(PAIR_STEPS)?;
            map.insert(as_key(call, key)?, value.clone());
        }
        Ok(())
    })
});

/// `delete`.
pub static DELETE: Builtin = Builtin::value("delete", 1..=MANY, |call, args| {
    let [steps @ .., root] = args else { unreachable!("the arity is checked") };
    let mut root = root.take().into_owned();
    delete(call, &mut root, steps)?;
    Ok(root)
});

/// Changes a place with a value. It is told whether the place is an item of a list.
type Action = fn(&mut Call, &mut Owned, Owned, bool) -> Result<()>;

fn change(call: &mut Call, args: &mut [Value], action: Action) -> Result<Owned> {
    let [value, steps @ .., root] = args else { unreachable!("the arity is checked") };
    let (value, mut root) = (value.take().into_owned(), root.take().into_owned());
    reach(call, &mut root, steps, false, |call, place, is_item| action(call, place, value, is_item))?;
    if root.depth() as usize > MAX_NESTING { remeasure(call, &root, 0) } else { Ok(root) }
}

/// Follows `steps` from `place`, making maps where there is nothing, and runs `act` where they end.
fn reach(
    call: &mut Call,
    place: &mut Owned,
    steps: &[Value],
    is_item: bool,
    act: impl FnOnce(&mut Call, &mut Owned, bool) -> Result<()>,
) -> Result<()> {
    let Some((step, rest)) = steps.split_first() else { return act(call, place, is_item) };
    call.charge(2)?;
    match place.view() {
        View::Undefined | View::Null | View::Map(_) => {
            let key = as_key(call, step)?;
            own_map(call, place)?.update(key, |part| reach(call, part, rest, false, act))
        }
        View::List(count) => {
            let position = item_position(step, count)?;
            own_list(call, place)?.update(position, |part| reach(call, part, rest, true, act)).unwrap_or(Ok(()))
        }
        _ => Err(no_parts(call, place, step)),
    }
}

fn delete(call: &mut Call, place: &mut Owned, steps: &[Value]) -> Result<()> {
    let Some((step, rest)) = steps.split_first() else {
        *place = Value::Null;
        return Ok(());
    };
    call.charge(2)?;
    match place.view() {
        View::Undefined | View::Null => Ok(()),
        View::Map(map) => {
            let key = as_key(call, step)?;
            match (map.position(&key), rest) {
                (None, _) => Ok(()),
                (_, []) => own_map(call, place).map(|map| drop(map.swap_remove(&key))),
                _ => own_map(call, place)?.update(key, |part| delete(call, part, rest)),
            }
        }
        View::List(count) => {
            let (position, list) = (item_position(step, count)?, own_list(call, place)?);
            if !rest.is_empty() {
                return list.update(position, |part| delete(call, part, rest)).unwrap_or(Ok(()));
            }
            list.remove(position);
            // The nearer end moves up, at the speed of a plain copy.
            call.charge(position.min(count - position) / 16)
        }
        _ => Err(no_parts(call, place, step)),
    }
}

fn as_key<'a>(call: &mut Call, step: &Value<'a>) -> Result<Value<'a>> {
    let text = string(call, step)?;
    if step.as_str().is_some() { Ok(step.clone()) } else { call.string(&text) }
}

fn item_position(step: &Value, count: usize) -> Result<usize> {
    let View::Int(index) = step.view() else {
        return Err(type_error(format!("the index of a list must be an integer, not {}", kind(step))));
    };
    position(index, count).ok_or_else(|| type_error(format!("index {index} is out of range for a list of {count}")))
}

/// The list at `place`, for changing. Anything else there gives way to an empty one.
fn own_list<'p>(call: &mut Call, place: &'p mut Owned) -> Result<&'p mut List> {
    if !(matches!(place, Value::List(_)) && place.is_unshared()) {
        let count = if let View::List(count) = place.view() { count } else { 0 };
        call.charge_items(count)?;
        *place = place.items().take(count).collect::<List>().into();
    }
    Ok(place.list_mut().expect("it is a list by now"))
}

/// The same for a map.
fn own_map<'p>(call: &mut Call, place: &'p mut Owned) -> Result<&'p mut Map> {
    match place.as_map() {
        Some(_) if place.is_unshared() => {}
        Some(map) => call.charge_items(PAIR_STEPS * map.len())?,
        None => *place = call.charge(2 * PAIR_STEPS).map(|()| Map::default())?.into(),
    }
    Ok(place.map_mut().expect("it is a map by now"))
}

/// A copy that knows its true depth. A collection remembers the deepest value that it ever held, so saving the context
/// inside itself and deleting it again would otherwise reach the nesting limit in the end.
fn remeasure(call: &mut Call, value: &Owned, depth: usize) -> Result<Owned> {
    call.descend(depth)?;
    let Some(count) = value.count() else { return Ok(value.clone()) };
    call.charge_items(count + PAIR_STEPS)?;
    let items = value.items().map(|item| remeasure(call, &item, depth + 1)).collect::<Result<Vec<_>>>()?;
    Ok(match value.as_map() {
        Some(map) => map.with_values(items).into(),
        None => items.into_iter().collect::<List>().into(),
    })
}
