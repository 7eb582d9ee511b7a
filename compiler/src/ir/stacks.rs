//! Nodes for stacks of pushed lists, and for text that is read as source at run time.

use lacevm_vm::bytecode::StackId;

use super::{Node, SiteId};

/// What a [`Node::Stacked`] does with its parts. Every stack is empty when an item starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StackOp {
    /// Runs the parts, of which there is at least one, and pushes their texts as one list. Writes nothing.
    Push(StackId),
    /// Drops the top list, which is there. No parts.
    Pop(StackId),
    /// Writes an entry of the top list, which is there: by one uniform draw, unless it has just one. No parts.
    Top(StackId),
    /// Runs the first of two parts if the stack holds a list, and otherwise the second.
    IfHeld(StackId),
    /// Hands the text of its one part to the module's expander, whose code may call any export.
    Expand,
    /// In the code of an expander: runs that export of the machine's own module. No parts.
    CallRoot(u32),
}

impl StackOp {
    /// The node that does this with `parts`.
    pub fn on(self, parts: impl Into<Vec<Node>>, site: SiteId) -> Node {
        Node::Stacked { op: self, parts: parts.into(), site }
    }
}
