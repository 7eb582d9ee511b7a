//! Stacks of pushed lists of text, and the expansion of such text as source.

use std::sync::Arc;

use super::steer::Description;
use super::{Fault, State};
use crate::bytecode::{Bytecode, StackId};

/// Bytes of a list that cost one step to copy.
const BYTES_PER_STEP: usize = 64;
/// What a list, and each entry, counts against the memory limit beyond its text.
const OVERHEAD: usize = size_of::<u32>();
/// The capacity that a stack may keep without using it.
const SPARE: usize = 4096;

#[derive(Clone, Debug, Default)]
struct Stack {
    /// The entries of all its lists, joined.
    text: String,
    /// Where each entry starts in `text`.
    entries: Vec<u32>,
    /// Where each list starts in `entries`.
    lists: Vec<u32>,
    /// Whether [`Stacks::used`] has it.
    used: bool,
}

impl Stack {
    fn size(&self) -> usize {
        self.text.len() + OVERHEAD * (self.entries.len() + self.lists.len())
    }

    /// Where each entry of the top list starts.
    #[inline]
    fn top(&self) -> &[u32] {
        &self.entries[*self.lists.last().expect("code tests a stack before it reads it") as usize..]
    }

    /// Keeps only the first `lists` lists, and frees what the memory limit no longer counts.
    fn truncate(&mut self, lists: usize) {
        let Some(&first) = self.lists.get(lists) else { return };
        self.text.truncate(self.entries[first as usize] as usize);
        self.entries.truncate(first as usize);
        self.lists.truncate(lists);
        if self.text.capacity() + self.entries.capacity() > SPARE + 4 * self.size() {
            self.text.shrink_to_fit();
            self.entries.shrink_to_fit();
            self.lists.shrink_to_fit();
        }
    }
}

/// All stacks. One exists from its first push, since expanded text can name new ones.
#[derive(Debug, Default)]
pub(super) struct Stacks {
    stacks: Vec<Stack>,
    /// Those that this item has pushed to.
    used: Vec<u32>,
}

impl Stacks {
    #[inline]
    pub(super) fn next_item(&mut self) {
        if !self.used.is_empty() {
            self.clear();
        }
    }

    fn clear(&mut self) {
        for number in self.used.drain(..) {
            let stack = &mut self.stacks[number as usize];
            stack.truncate(0);
            stack.used = false;
        }
    }

    #[inline]
    pub(super) fn is_empty(&self, id: StackId) -> bool {
        self.stacks.get(id.number as usize).is_none_or(|stack| stack.lists.is_empty())
    }

    #[inline]
    pub(super) fn top_len(&self, id: StackId) -> usize {
        self.stacks[id.number as usize].top().len()
    }

    pub(super) fn describe(&self, out: &mut Description<'_>) {
        for (stack, number) in self.stacks.iter().zip(0..).filter(|(stack, _)| !stack.lists.is_empty()) {
            out.numbers(stack.lists.iter().copied().chain([number]));
            out.numbers(stack.entries.iter().copied());
            out.text(&stack.text);
        }
    }

    fn for_push(&mut self, id: StackId) -> &mut Stack {
        let number = id.number as usize;
        if self.stacks.len() <= number {
            self.stacks.resize(number + 1, Stack::default());
        }
        let stack = &mut self.stacks[number];
        if !std::mem::replace(&mut stack.used, true) {
            self.used.push(id.number);
        }
        stack
    }
}

// These stay out of line, so that the interpreter's loop is no larger for the languages that have no stacks.
impl State {
    /// Moves the texts between the last `count` marks onto the stack. The list lowers the buffer's ceiling while held.
    #[inline(never)]
    pub(super) fn push_list(&mut self, id: StackId, count: u32) -> Result<(), Fault> {
        let first = self.marks.len() - count as usize;
        let start = self.marks[first];
        let size = self.out.len() - start + OVERHEAD * (count as usize + 1);
        if start + size > self.out.ceiling {
            return Err(Fault::Memory);
        }
        self.charge((size / BYTES_PER_STEP) as u64)?;
        let stack = self.stacks.for_push(id);
        let base = stack.text.len();
        stack.lists.push(stack.entries.len() as u32);
        stack.entries.extend(self.marks.drain(first..).map(|mark| (base + mark - start) as u32));
        stack.text.push_str(self.out.since(start));
        self.out.truncate(start);
        self.out.ceiling -= size;
        Ok(())
    }

    #[inline(never)]
    pub(super) fn pop_list(&mut self, id: StackId) {
        let stack = &mut self.stacks.stacks[id.number as usize];
        let before = stack.size();
        stack.truncate(stack.lists.len() - 1);
        self.out.ceiling += before - stack.size();
    }

    /// Writes an entry of the top list. Only a list of several takes a draw; a steered machine then gives `false`.
    #[inline(never)]
    pub(super) fn write_top(&mut self, id: StackId) -> Result<bool, Fault> {
        let index = match self.stacks.top_len(id) {
            1 => 0,
            _ if self.is_steered => return Ok(false),
            count => self.draws.below(count as u64) as usize,
        };
        self.write_entry(id, index).map(|()| true)
    }

    #[inline]
    pub(super) fn write_entry(&mut self, id: StackId, index: usize) -> Result<(), Fault> {
        let stack = &self.stacks.stacks[id.number as usize];
        let list = stack.top();
        let end = list.get(index + 1).map_or(stack.text.len(), |&next| next as usize);
        Ok(self.out.push_str(&stack.text[list[index] as usize..end])?)
    }

    /// Replaces the text since the mark with what it stands for, or goes on in the unit that will write that.
    #[inline(never)]
    pub(super) fn expand(
        &mut self,
        root: &Bytecode,
        current: &mut Option<Arc<Bytecode>>,
        pc: &mut usize,
    ) -> Result<(), Fault> {
        let mark = self.pop_mark();
        self.out.check()?;
        let prototype = root.expander.as_deref().expect("code that expands text comes with an expander");
        let text = self.out.since(mark);
        let steps = prototype.steps(text);
        self.charge(steps.unwrap_or((text.len() / BYTES_PER_STEP) as u64))?;
        if steps.is_none() {
            return Ok(());
        }
        self.scratch.clear();
        let expander = self.expander.get_or_insert_with(|| prototype.fork());
        let unit = expander.expand(self.out.since(mark), self.item, &mut self.scratch)?;
        self.out.truncate(mark);
        self.out.push_str(&self.scratch)?;
        if let Some(unit) = unit
            && let Some(address) = self.enter_unit(&unit, 0, current.clone(), *pc)?
        {
            (*current, *pc) = (Some(unit), address);
        }
        Ok(())
    }
}
