//! Keeps what the optimiser adds, and so its time, linear in the size of the source.

use crate::ir::{Module, Node};

/// What a node or a table entry is taken to cost, in bytes.
pub(super) const UNIT: usize = 32;

/// The bytes of code and tables that the passes may still make.
pub(super) struct Budget(usize);

impl Budget {
    /// For copies that save a jump or a move. Past the size of a cache they would cost more than they save.
    pub(super) fn for_copies() -> Self {
        Self(1 << 20)
    }

    /// For tables that save running a processor: a few times the module's own.
    pub(super) fn for_folding(module: &Module) -> Self {
        let mut bytes = 0;
        for function in &module.functions {
            function.body.walk(&mut |node| {
                bytes += match node {
                    Node::Text(text) => UNIT + text.len(),
                    Node::Pick { table, .. } => table.count() * UNIT + table.text().len(),
                    _ => UNIT,
                }
            });
        }
        Self((4 << 20) + 3 * bytes)
    }

    pub(super) fn is_spent(&self) -> bool {
        self.0 == 0
    }

    /// Takes `bytes` if they are there.
    pub(super) fn spend(&mut self, bytes: usize) -> Option<()> {
        self.0 = self.0.checked_sub(bytes)?;
        Some(())
    }

    /// Takes `bytes` that have been made already, and fails if that leaves nothing.
    pub(super) fn settle(&mut self, bytes: usize) -> Option<()> {
        self.0 = self.0.saturating_sub(bytes);
        (!self.is_spent()).then_some(())
    }
}

/// The units that a copy of `node` takes. Tables are shared, and not copied.
pub(super) fn size(node: &Node) -> usize {
    let own = if let Node::Text(text) = node { 1 + text.len() / UNIT } else { 1 };
    own + node.children().iter().map(size).sum::<usize>()
}
