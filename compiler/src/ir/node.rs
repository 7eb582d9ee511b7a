//! The nodes of a function's tree.

use std::slice;
use std::sync::Arc;

use lacevm_vm::bytecode::Each;
use lacevm_vm::draw::Weights;
use lacevm_vm::pipe::Processor;
use lacevm_vm::{Diagnostic, ErrorKind};

use super::dynamic::Template;
use super::{FunctionId, SiteId, Slot, StackOp, Table};

/// Code that writes text.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum Node {
    /// Writes a literal.
    Text(String),
    /// Runs each part in turn.
    Seq(Vec<Node>),
    /// Runs the arm that the selector gives.
    Choice { selector: Selector, arms: Vec<Node> },
    /// Writes the entry that the selector gives. Only code that is to be optimised, or run lazily, has this.
    Pick { selector: Selector, table: Arc<Table> },
    /// Keeps the selector's result, which is below `count`, as the slot's index. Only passes make this.
    Draw { slot: Slot, selector: Selector, count: u32 },
    /// Runs a function.
    Call { function: FunctionId, site: SiteId },
    /// Writes the processor's result for what the body writes.
    Pipe { processor: Arc<Processor>, body: Box<Node>, site: SiteId },
    /// Keeps what `value` writes as the slot's text; inside an `Each`, in `local` if there is one, until the turn ends.
    Store { slot: Slot, local: Option<Slot>, value: Box<Node> },
    /// Writes the text of a slot, which is set.
    Load(Slot),
    /// Runs the first arm if the slot is set, and otherwise the second.
    IfSet { slot: Slot, arms: Box<[Node; 2]> },
    /// Runs the body once for each turn, of which there is at least one.
    Each { each: Each, body: Box<Node> },
    /// Works on a stack of lists, or reads text as source. Passes may rewrite each part, but only on its own.
    Stacked { op: StackOp, parts: Vec<Node>, site: SiteId },
    /// Runs a template, which calls no function of the module but its exports. A module has at most one.
    Template(Box<Template>),
    /// Ends the item with an error.
    Fail { error: Arc<Diagnostic>, site: SiteId },
}

/// How one of several alternatives is selected.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum Selector {
    /// By one draw, each as likely as the others.
    Uniform,
    /// By one draw, by weight.
    Weighted(Arc<Weights>),
    /// Among those that the pool has left; an error at `site` when there are none.
    Unique { pool: u32, site: SiteId },
    /// By the index in a slot, with no draw.
    Index(Slot),
    /// By several selectors in turn, each with its count, as the digits of one number. Only passes make this.
    Product(Vec<(Selector, u32)>),
}

impl Default for Node {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl Node {
    /// Writes nothing.
    pub const EMPTY: Self = Self::Text(String::new());

    /// A literal.
    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    /// The parts in turn, as one flat sequence with neighbouring literals joined.
    pub fn seq(parts: impl IntoIterator<Item = Node>) -> Self {
        let parts = parts.into_iter();
        let mut flat = Vec::with_capacity(parts.size_hint().0);
        let mut add = |part| match (flat.last_mut(), part) {
            (_, Node::Text(text)) if text.is_empty() => {}
            (Some(Node::Text(before)), Node::Text(text)) => before.push_str(&text),
            (_, part) => flat.push(part),
        };
        for part in parts {
            match part {
                Self::Seq(inner) => inner.into_iter().for_each(&mut add),
                part => add(part),
            }
        }
        if flat.len() > 1 { Self::Seq(flat) } else { flat.pop().unwrap_or_default() }
    }

    /// A choice among one or more arms. One arm takes no draw.
    pub fn choice(selector: Selector, mut arms: Vec<Node>) -> Self {
        if arms.len() == 1 && !matches!(selector, Selector::Unique { .. }) {
            return arms.swap_remove(0);
        }
        Self::Choice { selector, arms }
    }

    /// This node's text through `processor`.
    pub fn pipe(self, processor: Arc<Processor>, site: SiteId) -> Self {
        Self::Pipe { processor, body: Box::new(self), site }
    }

    /// Keeps this node's text in `slot`.
    pub fn store(self, slot: Slot) -> Self {
        Self::Store { slot, local: None, value: Box::new(self) }
    }

    /// Runs `set` if the slot is set, and otherwise `unset`.
    pub fn if_set(slot: Slot, set: Node, unset: Node) -> Self {
        Self::IfSet { slot, arms: Box::new([set, unset]) }
    }

    /// Ends the item with an error.
    pub fn fail(kind: ErrorKind, message: impl Into<String>, site: SiteId) -> Self {
        Self::Fail { error: Arc::new(Diagnostic::error(kind, message)), site }
    }

    /// Whether this is [`Node::EMPTY`].
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Text(text) if text.is_empty())
    }

    /// The text of a literal.
    pub fn as_text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// Every text that a literal or a table can write.
    pub fn literals(&self) -> Option<impl Iterator<Item = &str>> {
        let table = if let Self::Pick { table, .. } = self { Some(table) } else { None };
        let entries = table.into_iter().flat_map(|table| table.iter());
        (table.is_some() || self.as_text().is_some()).then(|| entries.chain(self.as_text()))
    }

    /// This node as a sequence of one.
    pub fn as_slice(&self) -> &[Node] {
        slice::from_ref(self)
    }

    /// Whether the passes over text know nothing of this node: it may write anything, set any slot, and run its
    /// children any number of times.
    pub fn is_opaque(&self) -> bool {
        use Node::*;
        !matches!(
            self,
            Text(_)
                | Seq(_)
                | Choice { .. }
                | Pick { .. }
                | Draw { .. }
                | Call { .. }
                | Pipe { .. }
                | Store { .. }
                | Load(_)
                | IfSet { .. }
                | Each { .. }
                | Fail { .. }
        )
    }

    /// Whether this tree means the same in another function's frame.
    pub fn can_be_inlined(&self) -> bool {
        !self.any(&|node| node.is_opaque() && !matches!(node, Self::Stacked { .. }))
    }

    /// Whether this node, or any inside it, passes `test`.
    pub fn any(&self, test: &impl Fn(&Node) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.any(test))
    }

    /// Visits each site in this tree, which [can be inlined](Self::can_be_inlined).
    pub fn for_each_site(&mut self, visit: &mut impl FnMut(&mut SiteId)) {
        match self {
            Self::Call { site, .. }
            | Self::Pipe { site, .. }
            | Self::Fail { site, .. }
            | Self::Stacked { site, .. } => visit(site),
            Self::Choice { selector: Selector::Unique { site, .. }, .. }
            | Self::Pick { selector: Selector::Unique { site, .. }, .. } => visit(site),
            _ => {}
        }
        self.children_mut().iter_mut().for_each(|child| child.for_each_site(visit));
    }

    /// The nodes directly inside this one.
    pub fn children(&self) -> &[Node] {
        match self {
            Self::Seq(nodes) | Self::Choice { arms: nodes, .. } | Self::Stacked { parts: nodes, .. } => nodes,
            Self::IfSet { arms, .. } => &arms[..],
            Self::Pipe { body, .. } | Self::Store { value: body, .. } | Self::Each { body, .. } => {
                slice::from_ref(body)
            }
            _ => &[],
        }
    }

    /// The nodes directly inside this one.
    pub fn children_mut(&mut self) -> &mut [Node] {
        match self {
            Self::Seq(nodes) | Self::Choice { arms: nodes, .. } | Self::Stacked { parts: nodes, .. } => nodes,
            Self::IfSet { arms, .. } => &mut arms[..],
            Self::Pipe { body, .. } | Self::Store { value: body, .. } | Self::Each { body, .. } => {
                slice::from_mut(body)
            }
            _ => &mut [],
        }
    }

    /// Visits this node and all inside it, parents first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Node)) {
        visit(self);
        for child in self.children() {
            child.walk(visit);
        }
    }

    /// Replaces this node and all inside it, children first, and keeps sequences flat.
    pub fn rewrite(&mut self, replace: &mut impl FnMut(Node) -> Node) {
        self.children_mut().iter_mut().for_each(|child| child.rewrite(replace));
        *self = match std::mem::take(self) {
            Self::Seq(parts) if is_flat(&parts) => replace(Self::Seq(parts)),
            Self::Seq(parts) => match Self::seq(parts) {
                flat @ Self::Seq(_) => replace(flat),
                // This has been replaced already, as a child.
                only_part => only_part,
            },
            node => replace(node),
        };
    }

    /// The functions that this tree calls, once for each call.
    pub fn callees(&self) -> Vec<FunctionId> {
        let mut callees = Vec::new();
        self.walk(&mut |node| {
            if let Self::Call { function, .. } = node {
                callees.push(*function);
            }
        });
        callees
    }
}

/// Whether [`Node::seq`] would leave these parts as they are.
fn is_flat(parts: &[Node]) -> bool {
    parts.len() > 1
        && !parts.iter().any(|part| part.is_empty() || matches!(part, Node::Seq(_)))
        && !parts.array_windows().any(|pair| matches!(pair, [Node::Text(_), Node::Text(_)]))
}
