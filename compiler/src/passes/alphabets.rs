//! Works out which bytes each function can write and each slot can hold, so that a pipe that would change nothing
//! can go.

use lacevm_vm::alphabet::Alphabet;

use crate::ir::{FunctionId, Module, Node, components};

/// The alphabet of each function, and after those, of each slot.
pub(super) struct Alphabets {
    known: Vec<Alphabet>,
    first_slot: u32,
}

impl Alphabets {
    pub(super) fn of(module: &Module, live: &[FunctionId]) -> Self {
        let first_slot = module.functions.len() as u32;
        let mut this = Self { known: vec![Alphabet::NONE; first_slot as usize + module.slots.len()], first_slot };
        this.known[first_slot as usize..][..module.inputs as usize].fill(Alphabet::ANY);

        let mut sources = vec![Vec::new(); this.known.len()];
        let mut flows_into = |holder: u32, text: &Node| {
            let own = this.visit(text, &mut |source| {
                sources[holder as usize].push(source);
                Alphabet::NONE
            });
            this.known[holder as usize] = this.known[holder as usize] | own;
        };
        for &id in live {
            let body = &module.function(id).body;
            flows_into(id, body);
            body.walk(&mut |node| {
                if let Node::Store { slot, local, value } = node {
                    local.iter().chain([slot]).for_each(|slot| flows_into(first_slot + slot, value));
                }
            });
        }
        for group in components(sources.len(), 0..sources.len() as u32, |holder| sources[holder as usize].clone()) {
            let holders = group.iter().flat_map(|holder| sources[*holder as usize].iter().chain([holder]));
            let all = holders.fold(Alphabet::NONE, |all, &holder| all | this.known[holder as usize]);
            group.into_iter().for_each(|holder| this.known[holder as usize] = all);
        }
        this
    }

    /// The bytes that `node` can write.
    pub(super) fn written_by(&self, node: &Node) -> Alphabet {
        self.visit(node, &mut |holder| self.known[holder as usize])
    }

    fn visit(&self, node: &Node, holder: &mut impl FnMut(u32) -> Alphabet) -> Alphabet {
        let own = match node {
            Node::Text(text) => Alphabet::of(text),
            Node::Pick { table, .. } => table.alphabet(),
            Node::Call { function, .. } => holder(*function),
            Node::Load(slot) => holder(self.first_slot + slot),
            Node::Pipe { processor, .. } => processor.adds,
            Node::Store { .. } => return Alphabet::NONE,
            node if node.is_opaque() => return Alphabet::ANY,
            _ => Alphabet::NONE,
        };
        node.children().iter().fold(own, |all, child| all | self.visit(child, holder))
    }
}
