//! Emits the nodes that draw and write text.

use std::mem::discriminant;
use std::sync::Arc;

use foldhash::HashMap;
use lacevm_vm::Instr;
use lacevm_vm::buffer::Cell;
use lacevm_vm::draw::{Weights, last_draw};

use super::{Emitter, PENDING, steps};
use crate::ir::{Node, Selector, Slot, append};

/// Where each shared constant has been put, by its address in the IR.
#[derive(Default)]
pub(super) struct Constants(HashMap<usize, u32>);

impl Constants {
    fn index<T>(&mut self, constant: &Arc<T>, add: impl FnOnce() -> u32) -> u32 {
        *self.0.entry(Arc::as_ptr(constant).addr()).or_insert_with(add)
    }
}

/// A choice among up to this many arms compares its draw, which the processor settles sooner than a jump by table.
const MOST_COMPARED: usize = 5;

/// Whether the interpreter takes the same branches for both, so that a jump by table costs no misprediction at all.
fn same_path(a: &Node, b: &Node) -> bool {
    match (a, b) {
        (Node::Text(a), Node::Text(b)) => a.len().div_ceil(Cell::CAPACITY) == b.len().div_ceil(Cell::CAPACITY),
        (Node::Pick { selector: a, .. }, Node::Pick { selector: b, .. }) => discriminant(a) == discriminant(b),
        (Node::Seq(a), Node::Seq(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same_path(a, b)),
        _ => false,
    }
}

impl Emitter {
    pub(super) fn node(&mut self, node: &Node) {
        self.sequence(node.as_slice());
    }

    /// Emits a node that is no part of a run.
    pub(super) fn single(&mut self, node: &Node) {
        match node {
            Node::Text(text) => self.text(text),
            Node::Seq(parts) => self.sequence(parts),
            Node::Choice { selector, arms } => self.choice(selector, arms),
            Node::Pick { selector, table } => {
                let cells = self.constants.index(table, || {
                    let first = self.tables.cells.len() as u32;
                    table.iter().for_each(|entry| _ = self.tables.add_literal(entry));
                    first
                });
                let count = table.count() as u32;
                let slot = self.index(selector, count, 0);
                self.push(Instr::Lookup { cells, count, slot });
            }
            Node::Draw { slot, selector, count } => self.draw(*slot, selector, *count, 0),
            Node::Call { function, site } => {
                let (target, steps) = (self.position(*function), PENDING);
                let instr = match self.module.function(*function).counter {
                    Some(counter) => Instr::Enter { target, steps, counter },
                    None => Instr::Call { target, steps },
                };
                self.push_at(instr, *site);
            }
            Node::Pipe { processor, body, site } => {
                self.push(Instr::Mark);
                self.node(body);
                let processor =
                    self.constants.index(processor, || append(&mut self.tables.processors, processor.clone()));
                self.push_at(Instr::Pipe { processor }, *site);
            }
            &Node::Store { slot, local, ref value } => {
                self.push(Instr::Mark);
                self.node(value);
                self.push(local.map_or(Instr::Overwrite { slot }, |local| Instr::OverwriteScoped { slot, local }));
            }
            &Node::Load(slot) => _ = self.push(Instr::Load { slot }),
            Node::IfSet { slot, arms } => self.if_set(*slot, arms),
            Node::Each { each, body } => {
                let each = append(&mut self.tables.eaches, *each);
                let target = self.push(Instr::Each { each }) + 1;
                self.node(body);
                self.push(Instr::Next { each, target, steps: steps(body) });
            }
            Node::Stacked { op, parts, site } => self.stacked(*op, parts, *site),
            Node::Template(template) => self.template(template),
            Node::Fail { error, site } => {
                let failure = self.constants.index(error, || append(&mut self.tables.failures, (**error).clone()));
                self.push_at(Instr::Fail { failure }, *site);
            }
        }
    }

    pub(super) fn text(&mut self, text: &str) {
        if !text.is_empty() {
            let cell = self.tables.add_literal(text);
            self.push(Instr::Text { cell });
        }
    }

    fn choice(&mut self, selector: &Selector, arms: &[Node]) {
        let (targets, count) = (self.tables.targets.len() as u32, arms.len() as u32);
        let lasts = self.last_draws(selector, arms);
        let instr = match (lasts.as_deref(), selector) {
            (Some(&[last, _]), _) => Instr::Fork { last, target: PENDING },
            (Some(_), _) => Instr::Scan { scan: append(&mut self.tables.scans, Box::default()) },
            (None, Selector::Uniform) => Instr::Choice { targets, count },
            (None, Selector::Weighted(weights)) => Instr::ChoiceWeighted { targets, weights: self.weights(weights) },
            (None, _) => Instr::Switch { targets, count, slot: self.index(selector, count, 0) },
        };
        let head = self.push(instr) as usize;
        if lasts.is_none() {
            self.tables.targets.extend(arms.iter().map(|_| PENDING));
        }

        let (mut starts, mut exits) = (Vec::new(), Vec::new());
        for arm in arms {
            exits.extend((!starts.is_empty()).then(|| self.push(Instr::Jump { target: PENDING })));
            starts.push(self.here());
            self.node(arm);
        }
        exits.into_iter().for_each(|exit| self.land(exit));
        match &mut self.code[head] {
            Instr::Fork { target, .. } => *target = starts[1],
            Instr::Scan { scan } => {
                self.tables.scans[*scan as usize] = lasts.into_iter().flatten().zip(starts).collect()
            }
            _ => self.tables.targets[targets as usize..][..arms.len()].copy_from_slice(&starts),
        }
    }

    /// The greatest draw that selects each arm, if the choice is best made by comparing with those.
    fn last_draws(&self, selector: &Selector, arms: &[Node]) -> Option<Vec<u64>> {
        if !self.module.optimized
            || arms.len() > MOST_COMPARED
            || arms.windows(2).all(|pair| same_path(&pair[0], &pair[1]))
        {
            return None;
        }
        match selector {
            Selector::Uniform if arms.len() < MOST_COMPARED => {
                Some((1..=arms.len() as u64).map(|arm| last_draw(arm, arms.len() as u64)).collect())
            }
            // No draw at all selects a first arm of weight 0, which "at most 0" cannot say.
            Selector::Weighted(weights) if weights.weight(0) > 0 => Some(weights.last_draws().to_vec()),
            _ => None,
        }
    }

    fn if_set(&mut self, slot: Slot, [set, unset]: &[Node; 2]) {
        if let Node::Store { slot: stored, local: None, value } = unset
            && *stored == slot
            && set.is_empty()
        {
            let bind = self.push(Instr::Bind { slot, end: PENDING });
            self.node(value);
            self.push(Instr::Overwrite { slot });
            return self.land(bind);
        }
        let test = self.push(Instr::JumpIfUnset { slot, target: PENDING });
        self.node(set);
        let exit = self.push(Instr::Jump { target: PENDING });
        self.land(test);
        self.node(unset);
        self.land(exit);
    }

    /// A slot that holds the selector's result: its own, or scratch slot number `scratch`.
    pub(super) fn index(&mut self, selector: &Selector, count: u32, scratch: usize) -> Slot {
        if let Selector::Index(slot) = selector {
            return *slot;
        }
        let slot = self.scratch_slot(scratch);
        self.draw(slot, selector, count, scratch);
        slot
    }

    pub(super) fn scratch_slot(&mut self, number: usize) -> Slot {
        while self.scratch.len() <= number {
            self.scratch.push(self.module.add_slot(&self.scratch.len().to_string()));
        }
        self.scratch[number]
    }

    /// Puts the selector's result in `slot`, using the scratch slots from number `scratch` on.
    fn draw(&mut self, slot: Slot, selector: &Selector, count: u32, scratch: usize) {
        match *selector {
            Selector::Uniform => _ = self.push(Instr::Draw { slot, count }),
            Selector::Weighted(ref weights) => {
                let weights = self.weights(weights);
                self.push(Instr::DrawWeighted { slot, weights });
            }
            Selector::Unique { pool, site } => _ = self.push_at(Instr::DrawUnique { slot, pool }, site),
            Selector::Index(low) => _ = self.push(Instr::Combine { slot, high: low, low, count: 0 }),
            Selector::Product(ref digits) => {
                let mut high = self.index(&digits[0].0, digits[0].1, scratch);
                for (position, (digit, count)) in digits.iter().enumerate().skip(1) {
                    let low = self.index(digit, *count, scratch + 1);
                    // A later digit may read `slot`, so it is written last.
                    let sum = if position + 1 == digits.len() { slot } else { self.scratch_slot(scratch) };
                    let count = u16::try_from(*count).expect("passes keep products small");
                    self.push(Instr::Combine { slot: sum, high, low, count });
                    high = sum;
                }
            }
        }
    }

    fn weights(&mut self, weights: &Arc<Weights>) -> u32 {
        self.constants.index(weights, || append(&mut self.tables.weights, weights.clone()))
    }
}
