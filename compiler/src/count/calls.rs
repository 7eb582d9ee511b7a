//! Measures each function once for each state that it can tell apart, on a bounded native stack.

use std::rc::Rc;

use foldhash::HashMap;
use lacevm_vm::bytecode::Reentry;

use super::amount::Amount;
use super::bindings::HIDDEN;
use super::measure::Measure;
use super::state::{Mask, State, Variable};
use super::walk::{At, Halt, Outcomes, Walk, Walked};
use crate::ir::{FunctionId, append};

/// Past this many open nodes, a call is put off.
const MAX_DEPTH: usize = 64;
/// How many lists of each stack a recursive call is shown. With all of them, no two calls would be alike.
const SHOWN_LISTS: usize = 2;
/// How many it may leave there.
const MAX_LISTS: usize = 8;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Key {
    function: FunctionId,
    state: State,
    scope: State,
    live: Mask,
}

/// What one run of some code does on average.
#[derive(Clone, Default)]
pub(super) struct Usage {
    /// The entropy of its own choices.
    pub bits: f64,
    /// The instances that it calls, and how often.
    pub calls: Vec<(u32, f64)>,
}

impl Usage {
    pub fn add(&mut self, other: &Self, times: f64) {
        self.bits += times * other.bits;
        self.calls.extend(other.calls.iter().map(|&(callee, often)| (callee, times * often)));
    }
}

/// A function in one state.
#[derive(Default)]
pub(super) struct Instance {
    key: Rc<Key>,
    pub outcomes: Rc<Outcomes>,
    pub usage: Usage,
    /// What calls from within itself take its outcomes to be.
    pub guess: Rc<Outcomes>,
    is_open: bool,
    /// The last round in which its outcomes hold: any, unless they rest on a guess.
    good_until: u32,
    /// Greater than that of its callees, but for those that it guessed.
    pub finished: u64,
}

impl Instance {
    pub fn function(&self) -> FunctionId {
        self.key.function
    }
}

#[derive(Default)]
pub(super) struct Calls {
    /// The first is the item.
    pub instances: Vec<Instance>,
    numbers: HashMap<Rc<Key>, u32>,
    open: Vec<u32>,
    /// Of the innermost open instance, so far.
    pub usage: Usage,
    /// The instances whose guess this round has used.
    pub guessed: Vec<u32>,
    /// Counts the uses of outcomes that rest on a guess.
    guesses: u64,
    round: u32,
    clock: u64,
}

impl Calls {
    fn number(&mut self, key: Key) -> u32 {
        let instances = &mut self.instances;
        let add = |key: &Rc<Key>| append(instances, Instance { key: key.clone(), ..Instance::default() });
        *self.numbers.entry(Rc::new(key)).or_insert_with_key(add)
    }

    fn begin(&mut self, number: u32) {
        self.instances[number as usize].is_open = true;
        self.open.push(number);
    }
}

impl Walk<'_> {
    /// Measures an item with the present guesses.
    pub(super) fn round(&mut self) -> Result<Rc<Outcomes>, Halt> {
        let item = self.calls.number(Key { function: self.module.exports[0], ..Key::default() });
        self.calls.round += 1;
        self.calls.guessed.clear();
        self.calls.begin(item);
        while let Some(&innermost) = self.calls.open.last() {
            if let Err(Halt::Costly) = self.finish(innermost) {
                return Err(Halt::Costly);
            }
        }
        self.calls.guessed.sort_unstable();
        self.calls.guessed.dedup();
        Ok(self.calls.instances[item as usize].outcomes.clone())
    }

    /// Walks the innermost open instance, and closes it.
    fn finish(&mut self, number: u32) -> Result<(), Halt> {
        let key = self.calls.instances[number as usize].key.clone();
        let (outer, guesses) = (std::mem::take(&mut self.calls.usage), self.calls.guesses);
        let at = At { scope: &key.scope, live: key.live, reach: 1.0 };
        let outcomes = self.node(&self.module.function(key.function).body, &key.state, at)?;
        let outcomes = Rc::new(self.merge(outcomes, key.live));
        // Recursion that leaves ever more on a stack has no end of states.
        if self.calls.guesses != guesses && outcomes.ways.iter().any(|(state, _)| state.tallest_stack() > MAX_LISTS) {
            return Err(Halt::Costly);
        }

        let calls = &mut self.calls;
        calls.open.pop();
        calls.clock += 1;
        let instance = &mut calls.instances[number as usize];
        (instance.outcomes, instance.is_open, instance.finished) = (outcomes, false, calls.clock);
        instance.usage = std::mem::replace(&mut calls.usage, outer);
        instance.good_until = if calls.guesses == guesses { u32::MAX } else { calls.round };
        Ok(())
    }

    fn outcomes(&mut self, number: u32) -> Result<Rc<Outcomes>, Halt> {
        let instance = &self.calls.instances[number as usize];
        if instance.is_open && self.is_stateless() {
            return Ok(Rc::new(Outcomes::one(&State::default(), Measure::unknown(Amount::Infinite))));
        }
        if instance.is_open {
            self.calls.guesses += 1;
            self.calls.guessed.push(number);
            return Ok(instance.guess.clone());
        }
        if instance.good_until < self.calls.round {
            self.calls.begin(number);
            if self.depth > MAX_DEPTH {
                return Err(Halt::Deep);
            }
            self.finish(number)?;
        }
        let instance = &self.calls.instances[number as usize];
        self.calls.guesses += u64::from(instance.good_until != u32::MAX);
        Ok(instance.outcomes.clone())
    }

    pub(super) fn call(&mut self, function: FunctionId, state: &State, at: At<'_>) -> Walked {
        let touched = if self.is_stateless() { 0 } else { self.survey.function(function) };
        let mut key =
            Key { function, state: state.within(touched), scope: at.scope.within(touched), live: at.live & touched };
        let (mut below, mut may_be_cut) = (State::default(), false);
        if let Some(counter) = self.module.function(function).counter {
            let open = at.scope.top(Variable::Counter(counter)).unwrap_or(0);
            match self.module.counters[counter as usize] {
                reentry if self.is_stateless() => may_be_cut = matches!(reentry, Reentry::Depth(_)),
                Reentry::Free => below = key.state.split_stacks(SHOWN_LISTS, HIDDEN),
                Reentry::Cycle if open > 0 => return Ok(Outcomes::FAILURE),
                Reentry::Depth(depth) if open > depth => return Ok(Outcomes::literal(state, "")),
                _ => key.scope = key.scope.with(Variable::Counter(counter), [open + 1]),
            }
        }
        let number = self.calls.number(key);
        let outcomes = self.outcomes(number)?;
        self.spend(outcomes.ways.iter().map(|(after, _)| 1 + (state.size() + after.size()) / 16).sum())?;
        self.calls.usage.calls.push((number, at.reach));
        let outcomes = returned(&outcomes, &state.within(!touched), &below.within(at.live));
        Ok(if may_be_cut { outcomes.either(Outcomes::literal(state, "")) } else { outcomes })
    }
}

/// A callee's outcomes, with the parts of the state that it was not shown.
fn returned(outcomes: &Outcomes, untouched: &State, below: &State) -> Outcomes {
    let way =
        |(state, measure): &(State, Measure)| (untouched.under(&state.join_stacks(below, HIDDEN)), measure.clone());
    Outcomes { ways: outcomes.ways.iter().map(way).collect(), failure: outcomes.failure }
}
