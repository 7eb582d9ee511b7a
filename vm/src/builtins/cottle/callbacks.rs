//! The functions that call functions. Each is a task that the machine resumes with one answer after another.

use super::collections::Pairs;
use super::convert::{integer, truth};
use super::order::{Type, compare};
use crate::builtins::{Builtin, Call, MANY, Result, Task};
use crate::value::{List, Owned, Value};

pub(super) static CALL: Builtin = Builtin::task("call", 2..=2, |call, args| {
    call.charge_items(args[1].items().len())?;
    Ok(Box::new(Spread { function: owned(&mut args[0]), arguments: owned(&mut args[1]) }))
})
.lenient();
pub(super) static MAP: Builtin = Builtin::task("map", 2..=MANY, |call, args| Visit::start(call, args, false)).lenient();
pub(super) static FILTER: Builtin =
    Builtin::task("filter", 2..=MANY, |call, args| Visit::start(call, args, true)).lenient();
pub(super) static SORT: Builtin = Builtin::task("sort", 1..=2, Sort::start).lenient();

fn owned(argument: &mut Value) -> Owned {
    argument.take().into_owned()
}

/// Calls a function once, with the values of a map.
struct Spread {
    function: Owned,
    arguments: Owned,
}

impl Task for Spread {
    fn resume(&mut self, _: &mut Call, answer: Option<Owned>, next: &mut Vec<Value>) -> Result<Option<Owned>> {
        if answer.is_none() {
            next.push(self.function.take());
            self.arguments.items().for_each(|argument| next.push(argument));
        }
        Ok(answer)
    }
}

/// Calls a function for each value of a map, to replace the value or to judge it.
struct Visit {
    source: Owned,
    function: Owned,
    extra: List,
    filtering: bool,
    position: usize,
    current: Owned,
    result: Pairs,
}

impl Visit {
    fn start(call: &mut Call, args: &mut [Value], filtering: bool) -> Result<Box<dyn Task>> {
        call.charge_items(args.len())?;
        Ok(Box::new(Self {
            source: owned(&mut args[0]),
            function: owned(&mut args[1]),
            extra: args[2..].iter_mut().map(Value::take).collect(),
            filtering,
            position: 0,
            current: Value::Undefined,
            result: Pairs::default(),
        }))
    }
}

impl Task for Visit {
    fn resume(&mut self, call: &mut Call, answer: Option<Owned>, next: &mut Vec<Value>) -> Result<Option<Owned>> {
        call.charge(2 + self.extra.len())?;
        if let Some(answer) = answer {
            let kept = if self.filtering { truth(&answer).then(|| self.current.take()) } else { Some(answer) };
            if let Some(value) = kept {
                self.result.push(call, self.source.key(self.position), value)?;
            }
            self.position += 1;
        }
        let Some(item) = self.source.item(self.position) else {
            return Ok(Some(std::mem::take(&mut self.result).finish()));
        };
        next.extend([self.function.clone(), item.clone()]);
        self.extra.iter().for_each(|argument| next.push(argument.clone()));
        self.current = item;
        Ok(None)
    }
}

/// Sorts a map by its values, in their own order or that of a function.
struct Sort {
    source: Owned,
    values: List,
    comparator: Option<Owned>,
    merge: Merge,
}

impl Sort {
    fn start(call: &mut Call, args: &mut [Value]) -> Result<Box<dyn Task>> {
        call.charge_items(args[0].items().len().saturating_mul(2))?;
        let values: List = args[0].items().collect();
        let (merge, comparator) = (Merge::new(values.len()), args.get_mut(1).map(owned));
        Ok(Box::new(Self { source: owned(&mut args[0]), values, comparator, merge }))
    }
}

impl Task for Sort {
    fn resume(&mut self, call: &mut Call, answer: Option<Owned>, next: &mut Vec<Value>) -> Result<Option<Owned>> {
        if self.comparator.as_ref().is_some_and(|comparator| Type::of(comparator) != Type::Function) {
            return Ok(Some(Value::Undefined));
        }
        if let Some(answer) = answer {
            self.merge.decide(integer(call, &answer)? <= 0);
        }
        let value = |position: u32| self.values.get(position as usize).unwrap_or(&Value::Undefined);
        while let Some((first, second)) = self.merge.question() {
            call.charge(2)?;
            if let Some(comparator) = &self.comparator {
                next.extend([comparator, value(first), value(second)].map(Value::clone));
                return Ok(None);
            }
            self.merge.decide(compare(call, value(first), value(second))?.is_le());
        }
        let pair = |&position: &u32| (self.source.key(position as usize), value(position).clone());
        Pairs::collect(call, self.merge.runs.iter().map(pair)).map(Some)
    }
}

/// A stable merge sort of positions that stops at each comparison, and ends whatever the answers are.
struct Merge {
    /// Sorted runs of `width` positions.
    runs: Vec<u32>,
    width: usize,
    /// The runs of twice the width, so far.
    merged: Vec<u32>,
    left: std::ops::Range<usize>,
    right: std::ops::Range<usize>,
}

impl Merge {
    fn new(count: usize) -> Self {
        Self { runs: (0..count as u32).collect(), width: 1, merged: Vec::with_capacity(count), left: 0..0, right: 0..0 }
    }

    /// The two positions to compare next, or `None` once `runs` is sorted.
    fn question(&mut self) -> Option<(u32, u32)> {
        while self.left.is_empty() || self.right.is_empty() {
            self.merged.extend(self.left.by_ref().chain(self.right.by_ref()).map(|at| self.runs[at]));
            let count = self.runs.len();
            if self.merged.len() == count {
                std::mem::swap(&mut self.runs, &mut self.merged);
                self.merged.clear();
                self.width *= 2;
            }
            if self.width >= count {
                return None;
            }
            let [start, middle, end] = [0, 1, 2].map(|runs| (self.merged.len() + runs * self.width).min(count));
            (self.left, self.right) = (start..middle, middle..end);
        }
        Some((self.runs[self.left.start], self.runs[self.right.start]))
    }

    fn decide(&mut self, in_order: bool) {
        let run = if in_order { &mut self.left } else { &mut self.right };
        self.merged.extend(run.next().map(|at| self.runs[at]));
    }
}
