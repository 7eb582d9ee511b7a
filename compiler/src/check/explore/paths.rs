//! The nodes where paths part or the state changes: choices, tests of slots, loops and stores.

use lacevm_vm::bytecode::Each;
use lacevm_vm::{Diagnostic, ErrorKind, Span};

use super::{Explorer, Mode, Task};
use crate::check::samples::Samples;
use crate::check::state::{Cell, Outcomes, Set};
use crate::ir::{Node, Selector, Slot};

pub(super) struct Branch<'m> {
    /// The alternatives not yet walked, last first.
    arms: Vec<&'m Node>,
    mode: Mode,
    /// Whether each alternative can be taken, whatever came before.
    certain: bool,
    /// The slot whose being set is the first alternative, and unset the second.
    tested: Option<Slot>,
    mark: usize,
    results: usize,
    outcomes: Outcomes,
}

pub(super) struct Turn<'m> {
    each: Each,
    body: &'m Node,
    mode: Mode,
    number: u32,
    outer: [Option<u32>; 2],
}

impl<'m> Explorer<'m> {
    pub(super) fn choose(&mut self, selector: &Selector, arms: &'m [Node], mode: Mode) {
        let (weights, certain) = match selector {
            Selector::Index(slot) => {
                return match self.cursors[*slot as usize].and_then(|index| arms.get(index as usize)) {
                    Some(arm) => self.tasks.push(Task::Walk(arm, mode)),
                    None => self.results.push(Samples::default()),
                };
            }
            Selector::Weighted(weights) => (Some(weights), true),
            Selector::Unique { pool, site } => {
                (self.module.pools[*pool as usize].weights.as_ref(), self.draw(*pool, self.place(*site)) == 1)
            }
            _ => (None, true),
        };
        let can_be_drawn = |&(index, _): &(usize, &Node)| weights.is_none_or(|weights| weights.weight(index) > 0);
        let arms = arms.iter().enumerate().filter(can_be_drawn).map(|(_, arm)| arm);
        if mode.sampled || !arms.clone().all(|arm| matches!(arm, Node::Text(_))) {
            return self.branch(arms.rev().collect(), mode, certain, None);
        }
        self.steps += arms.count() / 16;
        self.results.push(Samples::default());
    }

    /// Counts a unique draw, and gives its number.
    pub(super) fn draw(&mut self, pool: u32, place: Option<Span>) -> u32 {
        let index = self.module.slots.len() + pool as usize;
        let number = self.state.get(index).draws.0 + 1;
        self.state.set(index, Cell { draws: (number, place), ..Cell::default() });
        self.check_pool(index);
        number
    }

    fn check_pool(&mut self, index: usize) {
        let Some(pool) = index.checked_sub(self.module.slots.len()).map(|pool| &self.module.pools[pool]) else {
            return;
        };
        let (draws, place) = self.state.get(index).draws;
        let count = self.facts.capacities[index - self.module.slots.len()];
        if draws == count + 1 && self.doubts == 0 {
            self.warn(ErrorKind::Exhausted, place, || {
                Diagnostic::error(ErrorKind::Exhausted, format!("exhausted unique choice: {}", pool.name))
                    .note(format!("this can be draw {draws} of an item, and the choice has only {count}"), None)
            });
        }
    }

    pub(super) fn test(&mut self, slot: Slot, [set, unset]: &'m [Node; 2], mode: Mode) {
        let index = slot as usize;
        match self.state.get(index).set {
            _ if self.cursors[index].is_some() => self.tasks.push(Task::Walk(set, mode)),
            Set::Always => self.tasks.push(Task::Walk(set, mode)),
            // Away from the start rule, a caller or an input may be what sets it.
            Set::Never if !(self.blind && self.facts.stored[index]) => {
                self.tasks.push(Task::Walk(unset, Mode { guarded: mode.guarded || !self.is_start, ..mode }));
            }
            _ => self.branch(vec![unset, set], Mode { guarded: true, ..mode }, false, Some(slot)),
        }
    }

    fn branch(&mut self, arms: Vec<&'m Node>, mode: Mode, certain: bool, tested: Option<Slot>) {
        self.doubts += usize::from(!certain);
        let (mark, results) = (self.state.mark(), self.results.len());
        self.start_alternative(Box::new(Branch {
            arms,
            mode,
            certain,
            tested,
            mark,
            results,
            outcomes: Outcomes::default(),
        }));
    }

    fn start_alternative(&mut self, mut branch: Box<Branch<'m>>) {
        let Some(arm) = branch.arms.pop() else {
            self.doubts -= usize::from(!branch.certain);
            let samples = Samples::either(&self.results.split_off(branch.results));
            self.results.push(samples);
            return self
                .state
                .join(branch.outcomes, branch.certain)
                .into_iter()
                .for_each(|index| self.check_pool(index));
        };
        if let Some(index) = branch.tested.map(|slot| slot as usize) {
            let is_set = !branch.arms.is_empty();
            let cell =
                if is_set { Cell { set: Set::Always, ..self.state.get(index).clone() } } else { Cell::default() };
            self.state.set(index, cell);
        }
        let walk = Task::Walk(arm, branch.mode);
        self.tasks.extend([Task::Branch(branch), walk]);
    }

    pub(super) fn end_alternative(&mut self, mut branch: Box<Branch<'m>>) {
        self.undone += self.state.undo(branch.mark, &mut branch.outcomes);
        // Handing many changes up through many branches is quadratic, so in the end they are forgotten.
        if self.undone > self.budget / 2 && !branch.outcomes.is_empty() {
            (branch.outcomes, self.blind) = (Outcomes::default(), true);
        }
        self.start_alternative(branch);
    }

    pub(super) fn each(&mut self, each: Each, body: &'m Node, mode: Mode) {
        let outer = each.cursors.map(|(slot, _)| self.cursors[slot as usize]);
        self.give("", mode);
        self.start_turn(Box::new(Turn { each, body, mode, number: 0, outer }));
    }

    fn start_turn(&mut self, turn: Box<Turn<'m>>) {
        turn.each.cursors.iter().for_each(|&(slot, first)| self.cursors[slot as usize] = Some(first + turn.number));
        self.hidden.push(Vec::new());
        let walk = Task::Walk(turn.body, turn.mode);
        self.tasks.extend([Task::Turn(turn), walk]);
    }

    pub(super) fn end_turn(&mut self, mut turn: Box<Turn<'m>>) {
        self.hidden.pop().into_iter().flatten().rev().for_each(|(index, cell)| self.state.set(index, cell));
        self.join_results();
        turn.number += 1;
        if turn.number < turn.each.count {
            if self.steps < self.budget {
                return self.start_turn(turn);
            }
            self.pop_result();
            self.results.push(Samples::default());
            self.blind = true;
        }
        for ((slot, _), outer) in turn.each.cursors.into_iter().zip(turn.outer) {
            self.cursors[slot as usize] = outer;
        }
    }

    pub(super) fn store(&mut self, slot: Slot, local: Option<Slot>) {
        let cell = Cell { set: Set::Always, samples: self.pop_result(), ..Cell::default() };
        let index = match (local, self.hidden.last_mut()) {
            (Some(local), Some(hidden)) => {
                hidden.push((local as usize, self.state.get(local as usize).clone()));
                local
            }
            _ => slot,
        };
        self.state.set(index as usize, cell);
        self.give("", Mode { sampled: self.facts.fallible, guarded: false });
    }
}
