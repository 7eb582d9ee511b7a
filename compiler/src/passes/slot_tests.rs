//! Removes the tests of slots whose state is known.
//!
//! ```text
//! if unset $hero { store $hero ... }; if set $hero { load $hero } else { fail }   =>   store $hero ...; load $hero
//! ```

use foldhash::{HashMap, HashSet};

use crate::ir::{Module, Node, Slot};

/// One bit for each of the first slots that are tested. Tests of any others stay.
type Bits = u128;

#[derive(Clone, Copy)]
struct Known {
    set: Bits,
    maybe_set: Bits,
}

impl Known {
    const FRESH: Self = Self { set: 0, maybe_set: 0 };
    const NOTHING: Self = Self { set: 0, maybe_set: !0 };
    /// Where no path leads. Merging with it changes nothing.
    const UNREACHED: Self = Self { set: !0, maybe_set: 0 };

    fn merge(self, other: Self) -> Self {
        Self { set: self.set & other.set, maybe_set: self.maybe_set | other.maybe_set }
    }

    fn with(self, bits: Bits) -> Self {
        Self { set: self.set | bits, maybe_set: self.maybe_set | bits }
    }

    fn maybe_with(self, bits: Bits) -> Self {
        Self { maybe_set: self.maybe_set | bits, ..self }
    }
}

struct Flow {
    bits: HashMap<Slot, Bits>,
    /// The slots that some node sets.
    written: HashSet<Slot>,
    /// For each function, the slots that a call may leave set, and what is known when it starts.
    effects: Vec<Bits>,
    entries: Vec<Known>,
}

pub(super) fn run(module: &mut Module) {
    let groups = module.call_groups();
    let count = module.functions.len();
    let mut flow = Flow {
        bits: HashMap::default(),
        written: HashSet::default(),
        effects: vec![0; count],
        entries: vec![Known::UNREACHED; count],
    };
    for &id in groups.iter().flatten().rev() {
        module.function(id).body.walk(&mut |node| flow.survey(node));
    }
    if flow.bits.is_empty() {
        return;
    }
    for group in &groups {
        let effect = group.iter().fold(0, |bits, &id| bits | flow.effect(&module.function(id).body));
        group.iter().for_each(|&id| flow.effects[id as usize] = effect);
    }

    // Another unit can call an export at any moment.
    let start = if module.exports.len() == 1 { Known::FRESH } else { Known::NOTHING };
    module.exports.iter().for_each(|&id| flow.entries[id as usize] = start);
    for group in groups.iter().rev() {
        let mut entry = group.iter().fold(Known::UNREACHED, |known, &id| known.merge(flow.entries[id as usize]));
        if module.function(group[0]).counter.is_some() {
            entry.maybe_set = !0;
        }
        for &id in group {
            flow.node(module.body_mut(id), entry);
        }
    }
}

impl Flow {
    fn survey(&mut self, node: &Node) {
        match node {
            Node::IfSet { slot, .. } if self.bits.len() < Bits::BITS as usize => {
                let next = 1 << self.bits.len();
                self.bits.entry(*slot).or_insert(next);
            }
            Node::Store { slot, local, .. } => self.written.extend(local.iter().chain([slot])),
            Node::Draw { slot, .. } => _ = self.written.insert(*slot),
            Node::Each { each, .. } => self.written.extend(each.cursors.map(|(slot, _)| slot)),
            _ => {}
        }
    }

    fn bit(&self, slot: Slot) -> Bits {
        self.bits.get(&slot).copied().unwrap_or(0)
    }

    /// The slots that `tree` may leave set.
    fn effect(&self, tree: &Node) -> Bits {
        let mut bits = 0;
        tree.walk(&mut |node| {
            bits |= match node {
                Node::Store { slot, local, .. } => self.bit(*slot) | local.map_or(0, |local| self.bit(local)),
                Node::Draw { slot, .. } => self.bit(*slot),
                Node::Call { function, .. } => self.effects[*function as usize],
                node if node.is_opaque() => !0,
                _ => 0,
            }
        });
        bits
    }

    /// Simplifies `node`, given what is known before it, and says what is known after it.
    fn node(&mut self, node: &mut Node, known: Known) -> Known {
        match node {
            Node::Seq(parts) => {
                let after = parts.iter_mut().fold(known, |known, part| self.node(part, known));
                *node = Node::seq(std::mem::take(parts));
                after
            }
            Node::Choice { arms, .. } => {
                arms.iter_mut().fold(Known::UNREACHED, |after, arm| after.merge(self.node(arm, known)))
            }
            Node::IfSet { slot, arms } => {
                let (bit, [set, unset]) = (self.bit(*slot), &mut **arms);
                if known.set & bit != 0 {
                    *node = std::mem::take(set);
                } else if !known.maybe_set & bit != 0 || !self.written.contains(slot) {
                    *node = std::mem::take(unset);
                } else {
                    let if_unset = Known { maybe_set: known.maybe_set & !bit, ..known };
                    return self.node(set, known.with(bit)).merge(self.node(unset, if_unset));
                }
                self.node(node, known)
            }
            Node::Store { slot, local: None, value } => self.node(value, known).with(self.bit(*slot)),
            Node::Store { slot, local: Some(local), value } => {
                self.node(value, known).maybe_with(self.bit(*slot) | self.bit(*local))
            }
            Node::Draw { slot, .. } => known.with(self.bit(*slot)),
            Node::Pipe { body, .. } => self.node(body, known),
            Node::Each { each, body } => {
                let after = known.maybe_with(self.effect(body));
                self.node(body, each.cursors.iter().fold(after, |known, &(slot, _)| known.with(self.bit(slot))));
                after
            }
            Node::Call { function, .. } => {
                let function = *function as usize;
                self.entries[function] = self.entries[function].merge(known);
                known.maybe_with(self.effects[function])
            }
            Node::Fail { .. } => Known::UNREACHED,
            Node::Text(_) | Node::Pick { .. } | Node::Load(_) => known,
            opaque => {
                let after = known.maybe_with(!0);
                opaque.children_mut().iter_mut().for_each(|child| _ = self.node(child, after));
                after
            }
        }
    }
}
