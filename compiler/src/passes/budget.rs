//! Keeps what the optimiser adds, and so its time, linear in the size of the source.

use crate::ir::{Module, Node};

/// What a node or a table entry is taken to cost, in bytes.
pub(super) const UNIT: usize = 32;

/// The bytes of code and tables that the passes may still make.
pub(super) struct Budget(usize);

impl Budget {
    /// Enough that a small grammar is never held back, and a large one grows a few times at most.
    pub(super) fn of(module: &Module) -> Self {
        Self((4 << 20) + 2 * UNIT * module.functions.iter().map(|function| size(&function.body)).sum::<usize>())
    }

    /// Takes `bytes` if they are there.
    pub(super) fn spend(&mut self, bytes: usize) -> Option<()> {
        self.0 = self.0.checked_sub(bytes)?;
        Some(())
    }

    /// Takes `bytes` that have been made already, and fails if that leaves nothing.
    pub(super) fn settle(&mut self, bytes: usize) -> Option<()> {
        self.0 = self.0.saturating_sub(bytes);
        (self.0 > 0).then_some(())
    }
}

/// The units that a copy of `node` takes. Tables are shared, and not copied.
pub(super) fn size(node: &Node) -> usize {
    let own = if let Node::Text(text) = node { 1 + text.len() / UNIT } else { 1 };
    own + node.children().iter().map(size).sum::<usize>()
}
