//! Measures bindings and stacks. The draws of a value count once, where it is made, and its length at each read.

use std::rc::Rc;

use foldhash::HashMap;

use super::measure::{Doubts, Measure};
use super::state::{State, Variable};
use super::texts::Texts;
use super::walk::{At, Detail, Halt, Outcomes, Walk, Walked};
use crate::ir::{Node, Slot, append};

/// Stands for the lists of a stack that a recursive call is not shown.
pub(super) const HIDDEN: u32 = u32::MAX;

/// What slots and stacks hold, numbered so that equal ones make equal states.
#[derive(Default)]
pub(super) struct Values {
    /// What reading each value gives.
    reads: Vec<Measure>,
    by_hash: HashMap<(u64, Option<Rc<str>>), Vec<u32>>,
    /// Each list is its last value, after a shorter list.
    lists: Vec<(Option<u32>, u32)>,
    list_numbers: HashMap<(Option<u32>, u32), u32>,
}

impl Values {
    fn number(&mut self, read: Measure) -> u32 {
        /// A value that is missed only makes more states, and comparing with all would take quadratic time.
        const COMPARED: usize = 16;
        let first = read.texts.as_ref().map(|texts| texts.entries()[0].text.clone());
        let alike = self.by_hash.entry((read.spelling.lengths.mean[0].to_bits(), first)).or_default();
        alike.iter().copied().rev().take(COMPARED).find(|&number| self.reads[number as usize] == read).unwrap_or_else(
            || {
                alike.push(append(&mut self.reads, read));
                alike[alike.len() - 1]
            },
        )
    }

    fn extend(&mut self, list: Option<u32>, value: u32) -> u32 {
        *self.list_numbers.entry((list, value)).or_insert_with(|| append(&mut self.lists, (list, value)))
    }

    fn list(&self, list: u32) -> impl Iterator<Item = &Measure> {
        std::iter::successors(Some(list), |&list| self.lists[list as usize].0)
            .map(|list| &self.reads[self.lists[list as usize].1 as usize])
    }
}

impl Walk<'_> {
    /// The values that keeping the text of `made` can give, each with the draws that make it.
    fn keep(&mut self, made: Measure, is_read: bool) -> Result<Vec<(u32, Measure)>, Halt> {
        if !is_read || self.is_stateless() {
            return Ok(vec![(self.values.number(Measure::text("")), made.silenced())]);
        }
        if let Some(texts) = made.own_texts().filter(|texts| self.detail == Detail::Texts || texts.entries().len() == 1)
        {
            self.spend(texts.cost())?;
            let values = texts.entries().iter().map(|text| {
                let draws = Measure { count: text.derivations.into(), ..made.clone() }.at_odds(text.share).silenced();
                (self.values.number(Measure::text(text.text.clone())), draws)
            });
            return Ok(values.collect());
        }
        self.spend(made.texts.as_ref().map_or(0, Texts::cost) / 16)?;
        let doubts = made.doubts & (Doubts::LOOSE | Doubts::SUPERSET) | Doubts::BORROWED;
        let value = self.values.number(Measure::certain(made.spelling, made.texts.clone(), doubts));
        Ok(vec![(value, Measure { doubts: made.doubts | Doubts::STORED, ..made }.silenced())])
    }

    pub(super) fn store(&mut self, slot: Slot, local: Option<Slot>, value: &Node, state: &State, at: At<'_>) -> Walked {
        let slot = local.filter(|_| at.scope.top(Variable::InLoop).is_some()).unwrap_or(slot);
        let variable = Variable::Slot(slot);
        let is_read = self.survey.loaded.contains(&slot) && at.live & variable.bit() != 0;
        let made = self.node(value, state, at)?;
        let mut all = Outcomes { ways: Vec::new(), failure: made.failure };
        for (state, measure) in made.ways {
            let values = self.keep(measure, is_read)?;
            all.ways.extend(values.into_iter().map(|(value, draws)| (state.with(variable, [value]), draws)));
        }
        Ok(self.merge(all, if self.is_stateless() { 0 } else { at.live }))
    }

    pub(super) fn load(&self, slot: Slot, state: &State) -> Outcomes {
        let read = match (self.inputs.get(slot as usize), state.top(Variable::Slot(slot))) {
            (Some(&input), _) => Measure::text(input),
            (None, Some(value)) => self.values.reads[value as usize].clone(),
            (None, None) => Measure::unknown(1.into()),
        };
        Outcomes::one(state, read)
    }

    pub(super) fn push(&mut self, stack: u32, parts: &[Node], state: &State, at: At<'_>) -> Walked {
        let (variable, tails) = (Variable::Stack(stack), self.survey.tails(parts));
        let is_read = at.live & variable.bit() != 0;
        // Each way so far, with the list that it has made. The parts still see the stack as it was.
        let mut open = vec![(None, state.clone(), Measure::text(""))];
        let mut all = Outcomes::default();
        for (part, &tail) in parts.iter().zip(tails.iter()) {
            for (list, state, before) in std::mem::take(&mut open) {
                let made = self.node(part, &state, at.keeping(tail).at_odds(before.odds.exp2()))?;
                all.fail(before.odds, made.failure);
                for (state, measure) in made.ways {
                    for (value, draws) in self.keep(measure, is_read)? {
                        self.spend(1 + state.size() / 16)?;
                        let list = Some(self.values.extend(list, value));
                        open.push((list, state.clone(), before.then(&draws, &mut self.allowance)));
                    }
                }
            }
        }
        // What no pop uncovers is never seen again.
        let kept = if self.survey.popped.contains(&stack) { usize::MAX } else { 0 };
        for (list, state, measure) in open {
            all.ways.push((state.with(variable, state.entries(variable).take(kept).chain(list)), measure));
        }
        Ok(self.merge(all, if self.is_stateless() { 0 } else { at.live }))
    }

    pub(super) fn pop(&self, stack: u32, state: &State) -> Walked {
        let mut lists: Vec<_> = state.entries(Variable::Stack(stack)).collect();
        if lists.pop() == Some(HIDDEN) {
            return Err(Halt::Costly);
        }
        Ok(Outcomes::literal(&state.with(Variable::Stack(stack), lists), ""))
    }

    pub(super) fn top(&mut self, stack: u32, state: &State, at: At<'_>) -> Walked {
        let reads: Vec<_> = match state.top(Variable::Stack(stack)) {
            Some(HIDDEN) => return Err(Halt::Costly),
            Some(list) => self.values.list(list).cloned().collect(),
            None => {
                return Ok(Outcomes::one(state, Measure::unknown((self.survey.longest_list.max(1) as u128).into())));
            }
        };
        self.spend(reads.len())?;
        let count = reads.len() as f64;
        self.calls.usage.bits += at.reach * count.log2();
        let reads = reads.into_iter().map(|read| read.at_odds(1.0 / count)).collect();
        Ok(Outcomes::one(state, Measure::any(reads, &mut self.allowance)))
    }
}
