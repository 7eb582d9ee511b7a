//! What the analysis remembers between nodes, and which part of it each node can touch.

use std::ops::Range;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use lacevm_vm::bytecode::Reentry;
use smallvec::SmallVec;

use crate::ir::{FunctionId, Module, Node, Selector, Slot, StackOp};

/// Something that an item changes as it renders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Variable {
    Slot(Slot),
    Pool(u32),
    Stack(u32),
    Counter(u32),
    /// Set inside any loop.
    InLoop,
}

/// A set of variables that may hold too many, since several share each bit.
pub(super) type Mask = u128;

impl Variable {
    pub fn bit(self) -> Mask {
        // The kinds start apart, so that a small grammar has no two on one bit.
        let position = match self {
            Self::Slot(slot) => slot,
            Self::Pool(pool) => pool + 80,
            Self::Stack(stack) => stack + 64,
            Self::Counter(counter) => counter + 104,
            Self::InLoop => 127,
        };
        1 << (position % Mask::BITS)
    }
}

/// The entries of each variable, in the order of the variables. A slot has a value or an index, a counter its count, a
/// pool the classes that were drawn, and a stack its lists.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct State(SmallVec<[(Variable, u32); 2]>);

impl State {
    fn range(&self, variable: Variable) -> Range<usize> {
        self.0.partition_point(|entry| entry.0 < variable)..self.0.partition_point(|entry| entry.0 <= variable)
    }

    pub fn size(&self) -> usize {
        self.0.len()
    }

    pub fn tallest_stack(&self) -> usize {
        let stacks = self.0.chunk_by(|a, b| a.0 == b.0).filter(|entries| matches!(entries[0].0, Variable::Stack(_)));
        stacks.map(<[_]>::len).max().unwrap_or(0)
    }

    pub fn entries(&self, variable: Variable) -> impl DoubleEndedIterator<Item = u32> {
        self.0[self.range(variable)].iter().map(|entry| entry.1)
    }

    pub fn top(&self, variable: Variable) -> Option<u32> {
        self.entries(variable).next_back()
    }

    /// The same, but for the entries of `variable`.
    pub fn with(&self, variable: Variable, entries: impl IntoIterator<Item = u32>) -> Self {
        let Range { start, end } = self.range(variable);
        let entries = entries.into_iter().map(|entry| (variable, entry));
        Self(self.0[..start].iter().copied().chain(entries).chain(self.0[end..].iter().copied()).collect())
    }

    pub fn retain(&mut self, keep: impl Fn(Variable) -> bool) {
        self.0.retain(|entry| keep(entry.0));
    }

    pub fn within(&self, mask: Mask) -> Self {
        Self(self.0.iter().copied().filter(|entry| entry.0.bit() & mask != 0).collect())
    }

    /// The entries of both, with those of `self` first in each variable.
    pub fn under(&self, other: &Self) -> Self {
        let mut entries = self.0.clone();
        entries.extend_from_slice(&other.0);
        entries.sort_by_key(|entry| entry.0);
        Self(entries)
    }

    /// Moves all but the top `kept` lists of each stack to a state of their own, and leaves `marker` in their place.
    pub fn split_stacks(&mut self, kept: usize, marker: u32) -> Self {
        let (mut above, mut below) = (Self::default(), Self::default());
        for entries in self.0.chunk_by(|a, b| a.0 == b.0) {
            let variable = entries[0].0;
            let hidden = if matches!(variable, Variable::Stack(_)) { entries.len().saturating_sub(kept) } else { 0 };
            below.0.extend_from_slice(&entries[..hidden]);
            above.0.extend((hidden > 0).then_some((variable, marker)));
            above.0.extend_from_slice(&entries[hidden..]);
        }
        *self = above;
        below
    }

    /// Undoes [`State::split_stacks`].
    pub fn join_stacks(&self, below: &Self, marker: u32) -> Self {
        let is_marker = |&(variable, entry): &(Variable, u32)| entry == marker && below.top(variable).is_some();
        below.under(&Self(self.0.iter().copied().filter(|entry| !is_marker(entry)).collect()))
    }
}

/// What one pass over the module finds.
#[derive(Default)]
pub(super) struct Survey {
    /// The number of nodes.
    pub size: usize,
    pub loaded: HashSet<Slot>,
    /// The slots whose bindings end with the turn of a loop.
    pub locals: HashSet<Slot>,
    pub popped: HashSet<u32>,
    pub longest_list: usize,
    /// What each function can touch, its callees included.
    functions: Vec<Mask>,
    tails: HashMap<*const Node, Rc<[Mask]>>,
}

impl Survey {
    pub fn of(module: &Module) -> Self {
        let mut survey = Self { functions: vec![0; module.functions.len()], ..Self::default() };
        for group in module.call_groups() {
            let mut mask = 0;
            for function in group.iter().map(|&id| module.function(id)) {
                function.body.walk(&mut |node| survey.note(node));
                let counter = function.counter.filter(|&counter| module.counters[counter as usize] != Reentry::Free);
                mask |= survey.mask(&function.body) | counter.map_or(0, |counter| Variable::Counter(counter).bit());
            }
            group.iter().for_each(|&id| survey.functions[id as usize] = mask);
        }
        survey
    }

    fn note(&mut self, node: &Node) {
        self.size += 1;
        match *node {
            Node::Load(slot) => _ = self.loaded.insert(slot),
            Node::Store { local, .. } => self.locals.extend(local),
            Node::Stacked { op: StackOp::Pop(stack), .. } => _ = self.popped.insert(stack.number),
            Node::Stacked { op: StackOp::Push(_), ref parts, .. } => {
                self.longest_list = self.longest_list.max(parts.len())
            }
            _ => {}
        }
    }

    pub fn function(&self, id: FunctionId) -> Mask {
        self.functions[id as usize]
    }

    /// What `node` can touch.
    pub fn mask(&self, node: &Node) -> Mask {
        let own = match *node {
            Node::Call { function, .. } => self.function(function),
            Node::Load(slot) | Node::IfSet { slot, .. } | Node::Choice { selector: Selector::Index(slot), .. } => {
                Variable::Slot(slot).bit()
            }
            Node::Store { slot, local, .. } => {
                Variable::Slot(slot).bit()
                    | local.map_or(0, |local| Variable::Slot(local).bit() | Variable::InLoop.bit())
            }
            Node::Choice { selector: Selector::Unique { pool, .. }, .. } => Variable::Pool(pool).bit(),
            Node::Stacked {
                op: StackOp::Push(id) | StackOp::Pop(id) | StackOp::Top(id) | StackOp::IfHeld(id), ..
            } => Variable::Stack(id.number).bit(),
            _ => 0,
        };
        node.children().iter().fold(own, |mask, child| mask | self.mask(child))
    }

    /// For each of `parts`, what those after it can touch.
    pub fn tails(&mut self, parts: &[Node]) -> Rc<[Mask]> {
        if let Some(tails) = self.tails.get(&parts.as_ptr()) {
            return tails.clone();
        }
        let mut tails = vec![0; parts.len()];
        for index in (1..parts.len()).rev() {
            tails[index - 1] = tails[index] | self.mask(&parts[index]);
        }
        self.tails.entry(parts.as_ptr()).or_insert(tails.into()).clone()
    }
}
