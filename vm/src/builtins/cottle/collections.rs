//! Building and reading maps. Where a function takes strings too, its first argument decides.

use super::convert::{integer, integer_or, map_len, number, string, write};
use super::order::{Type, charge_key, compare};
use super::strings;
use crate::builtins::{Builtin, Call, MANY, Result};
use crate::value::{List, Map, Owned, Value};

/// The steps that adding a pair to a map costs.
const PAIR_STEPS: usize = 8;

/// `map[key]`.
pub static INDEX: Builtin =
    Builtin::value("index", 2..=2, |call, args| Ok(look_up(call, &args[0], &args[1])?.unwrap_or_default()));

/// `[a, b]`.
pub static LIST_LITERAL: Builtin = Builtin::value("list", 0..=MANY, |call, args| {
    call.charge_items(args.len())?;
    Ok(Pairs::Counted(args.iter_mut().map(Value::take).collect()).finish())
});

/// `[key: value]`, from keys and values in turn.
pub static MAP_LITERAL: Builtin = Builtin::value("map", 0..=MANY, |call, args| {
    Pairs::collect(call, args.chunks_exact_mut(2).map(|pair| (pair[0].take(), pair[1].take())))
});

pub(super) static HAS: Builtin = Builtin::test("has", 1..=MANY, has).lenient();
pub(super) static LEN: Builtin = Builtin::value("len", 1..=1, len).lenient();
pub(super) static CAT: Builtin = Builtin::value("cat", 1..=MANY, cat).lenient();
pub(super) static CROSS: Builtin = Builtin::value("cross", 1..=MANY, |call, args| sift(call, args, true)).lenient();
pub(super) static EXCEPT: Builtin = Builtin::value("except", 1..=MANY, |call, args| sift(call, args, false)).lenient();
pub(super) static FIND: Builtin = Builtin::value("find", 2..=3, find).lenient();
pub(super) static FLIP: Builtin = Builtin::value("flip", 1..=1, |call, args| {
    Pairs::collect(call, args[0].entries().map(|(key, value)| (value, key)))
})
.lenient();
pub(super) static JOIN: Builtin = Builtin::text("join", 1..=2, join).lenient();
pub(super) static RANGE: Builtin = Builtin::value("range", 1..=3, range).lenient();
pub(super) static SLICE: Builtin = Builtin::value("slice", 2..=3, slice).lenient();
pub(super) static UNION: Builtin = Builtin::value("union", 0..=MANY, union);
pub(super) static ZIP: Builtin =
    Builtin::value("zip", 2..=2, |call, args| Pairs::collect(call, args[0].items().zip(args[1].items()))).lenient();

/// A map being built, which is a list for as long as its keys count up from 0.
pub(super) enum Pairs {
    Counted(List),
    Keyed(Map),
}

impl Default for Pairs {
    fn default() -> Self {
        Self::Counted(List::default())
    }
}

impl Pairs {
    pub fn collect<'a>(call: &mut Call, pairs: impl ExactSizeIterator<Item = (Value<'a>, Value<'a>)>) -> Result<Owned> {
        call.charge_items(pairs.len())?;
        let mut built = Self::default();
        for (key, value) in pairs {
            built.push(call, key, value)?;
        }
        Ok(built.finish())
    }

    pub fn push(&mut self, call: &mut Call, key: Value, value: Value) -> Result<()> {
        match self {
            Self::Counted(list) if matches!(key.referent(), Value::Int(key) if *key == list.len() as i64) => {
                list.push(value);
            }
            Self::Counted(list) => {
                let list = Value::from(std::mem::take(list));
                *self = Self::Keyed(Map::default());
                list.entries().try_for_each(|(key, value)| self.push(call, key, value))?;
                self.push(call, key, value)?;
            }
            Self::Keyed(map) => {
                call.charge(PAIR_STEPS)?;
                charge_key(call, &key)?;
                map.push(key, value);
            }
        }
        call.reserve(0)
    }

    pub fn finish(self) -> Owned {
        match self {
            Self::Counted(mut list) => {
                list.exact_keys = true;
                list.into()
            }
            Self::Keyed(map) => map.into(),
        }
    }
}

fn look_up<'a>(call: &mut Call, map: &Value<'a>, key: &Value) -> Result<Option<Value<'a>>> {
    if map.as_map().is_some() {
        charge_key(call, key)?;
        return Ok(map.get(key));
    }
    if Type::of(key) != Type::Number {
        return Ok(None);
    }
    let index = number(call, key)?;
    let exact = matches!(map.resolved(), Value::List(list) if list.exact_keys);
    let usable = index > -1.0 && (!exact || index == index as usize as f64);
    Ok(if usable { map.item(index as usize) } else { None })
}

fn has(call: &mut Call, args: &mut [Value]) -> Result<Owned> {
    for key in &args[1..] {
        if look_up(call, &args[0], key)?.is_none() {
            return Ok(Value::False);
        }
    }
    Ok(Value::True)
}

fn len(call: &mut Call, args: &mut [Value]) -> Result<Owned> {
    match map_len(&args[0]) {
        Some(count) => Ok(count.into()),
        None => Ok(string(call, &args[0])?.utf16_len().into()),
    }
}

fn cat<'a>(call: &mut Call, args: &mut [Value<'a>]) -> Result<Value<'a>> {
    if map_len(&args[0]).is_none() {
        return strings::concatenate(call, args);
    }
    let reusable = args[0].is_unshared() && matches!(args[0], Value::List(_));
    let mut result = if reusable { args[0].take() } else { List::default().into() };
    call.charge_items(args.iter().filter_map(map_len).fold(0, usize::saturating_add))?;
    if let Some(list) = result.list_mut() {
        list.exact_keys = false;
        args.iter().for_each(|arg| list.extend(arg.items()));
    }
    Ok(result)
}

/// The pairs of the first map whose keys are in all the others, or in none of them.
fn sift(call: &mut Call, args: &[Value], present: bool) -> Result<Owned> {
    let mut kept = Pairs::default();
    call.charge_items(0)?;
    'pairs: for (key, value) in args[0].entries() {
        call.charge(2 * args.len())?;
        for other in &args[1..] {
            if look_up(call, other, &key)?.is_some() != present {
                continue 'pairs;
            }
        }
        kept.push(call, key, value)?;
    }
    Ok(kept.finish())
}

fn find(call: &mut Call, args: &mut [Value]) -> Result<Owned> {
    let start = integer_or(call, args.get(2), 0)?;
    let Some(count) = map_len(&args[0]) else { return strings::find(call, &args[0], &args[1], start) };
    for position in start.max(0) as usize..count {
        call.charge(2)?;
        if compare(call, &args[0].item(position).unwrap_or_default(), &args[1])?.is_eq() {
            return Ok(position.into());
        }
    }
    Ok(Value::Int(-1))
}

fn join(call: &mut Call, args: &[Value]) -> Result<()> {
    call.charge(args[0].items().len().saturating_mul(2))?;
    for (position, item) in args[0].items().enumerate() {
        if let (1.., Some(separator)) = (position, args.get(1)) {
            write(call, separator)?;
        }
        write(call, &item)?;
    }
    Ok(())
}

fn range(call: &mut Call, args: &mut [Value]) -> Result<Owned> {
    let start = i64::from(if args.len() > 1 { integer(call, &args[0])? } else { 0 });
    let stop = i64::from(integer(call, &args[args.len().min(2) - 1])?);
    let step = i64::from(integer_or(call, args.get(2), 1)?);
    let distance = (stop - start) * step.signum();
    let count = if distance > 0 { distance.unsigned_abs().div_ceil(step.unsigned_abs()) } else { 0 };
    Ok(Value::range(start, step, count as usize))
}

fn slice(call: &mut Call, args: &mut [Value]) -> Result<Owned> {
    let start = integer(call, &args[1])?.max(0) as usize;
    let count = integer_or(call, args.get(2), i32::MAX)?.max(0) as usize;
    let Some(len) = map_len(&args[0]) else { return strings::slice(call, &args[0], start, count) };
    let positions = start.min(len)..(start + count).min(len);
    call.charge_items(positions.len())?;
    Ok(positions.map(|position| args[0].item(position).unwrap_or_default()).collect::<List>().into())
}

fn union<'a>(call: &mut Call, args: &mut [Value<'a>]) -> Result<Value<'a>> {
    let reusable = |first: &&mut Value| first.is_unshared() && first.as_map().is_some_and(Map::has_distinct_keys);
    let mut result = args.first_mut().filter(reusable).map_or_else(|| Map::default().into(), Value::take);
    call.charge_items(args.iter().filter_map(map_len).fold(0, usize::saturating_add))?;
    if let Some(map) = result.map_mut() {
        for (key, value) in args.iter().flat_map(Value::entries) {
            call.charge(PAIR_STEPS)?;
            call.reserve(0)?;
            charge_key(call, &key)?;
            map.insert(key, value);
        }
    }
    Ok(result)
}
