//! What holds for a function or a slot on every path.

use lacevm_vm::bytecode::Reentry;
use lacevm_vm::pipe::Law;
use lacevm_vm::unique::Pool;

use crate::ir::{Module, Node, Selector};

/// What a function does, with all that it calls.
#[derive(Clone, Copy, Default)]
pub struct Effects {
    /// Two calls of it may differ: it uses slots or pools, or is cut off at a depth.
    pub varies: bool,
    pub stores: bool,
}

pub struct Facts {
    pub effects: Vec<Effects>,
    /// Whether anything stores to each slot.
    pub stored: Vec<bool>,
    /// How many draws each pool allows.
    pub capacities: Vec<u32>,
    /// Whether any processor can fail. If none can, texts do not matter.
    pub fallible: bool,
    /// The number of nodes.
    pub size: usize,
}

impl Facts {
    pub fn of(module: &Module) -> Self {
        let mut facts = Self {
            effects: vec![Effects::default(); module.functions.len()],
            stored: vec![false; module.slots.len()],
            capacities: module.pools.iter().map(capacity).collect(),
            fallible: false,
            size: 0,
        };
        let has_depth = module.counters.iter().any(|reentry| matches!(reentry, Reentry::Depth(_)));
        for group in module.call_groups() {
            let is_recursive = group.len() > 1 || module.function(group[0]).body.callees().contains(&group[0]);
            let mut effects = Effects { varies: has_depth && is_recursive, stores: false };
            for &function in &group {
                module.function(function).body.walk(&mut |node| facts.visit(node, &mut effects));
            }
            group.into_iter().for_each(|function| facts.effects[function as usize] = effects);
        }
        facts
    }

    fn visit(&mut self, node: &Node, effects: &mut Effects) {
        self.size += 1;
        match node {
            Node::Text(_) | Node::Seq(_) | Node::Fail { .. } => {}
            Node::Choice { selector: Selector::Uniform | Selector::Weighted(_), .. } => {}
            Node::Pipe { processor, .. } => self.fallible |= matches!(processor.law, Law::Pure),
            Node::Call { function, .. } => {
                let callee = self.effects[*function as usize];
                *effects = Effects { varies: effects.varies || callee.varies, stores: effects.stores || callee.stores };
            }
            Node::Store { slot, local, .. } => {
                local.iter().chain([slot]).for_each(|&slot| self.stored[slot as usize] = true);
                *effects = Effects { varies: true, stores: true };
            }
            _ => effects.varies = true,
        }
    }
}

fn capacity(pool: &Pool) -> u32 {
    let can_be_drawn = |&index: &u32| pool.weights.as_ref().is_none_or(|weights| weights.weight(index as usize) > 0);
    (0..pool.count).filter(can_be_drawn).count() as u32
}
