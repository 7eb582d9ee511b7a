//! Slots: the inputs, bindings and loop cursors of one item.

use super::steer::Description;
use crate::buffer::{Buffer, Cell, Full};
use crate::bytecode::Each;

/// Bytes of a long binding that cost one step to copy.
const BYTES_PER_STEP: usize = 64;

/// The part of a slot that draws and tests use.
#[derive(Clone, Copy, Debug, Default)]
struct Head {
    /// An index into tables; for a loop's local binding, the depth of that loop.
    index: u32,
    /// The slot is set while this is the current epoch, so a new item clears nothing.
    epoch: u32,
}

/// The heads of all slots.
#[derive(Debug, Default)]
pub(super) struct Heads {
    all: Vec<Head>,
    epoch: u32,
}

impl Heads {
    #[inline]
    pub(super) fn is_set(&self, slot: u32) -> bool {
        self.all[slot as usize].epoch == self.epoch
    }

    #[inline]
    pub(super) fn index(&self, slot: u32) -> u32 {
        self.all[slot as usize].index
    }

    #[inline]
    pub(super) fn set_index(&mut self, slot: u32, index: u32) {
        self.all[slot as usize] = Head { index, epoch: self.epoch };
    }
}

/// The text of a slot.
#[derive(Clone, Debug, Default)]
pub(super) struct Text {
    /// The text itself, or a long cell when `long` holds it.
    pub(super) cell: Cell,
    long: String,
}

impl Text {
    fn as_str(&self) -> &str {
        if self.cell.long_id().is_some() { &self.long } else { self.cell.as_str() }
    }

    fn set(&mut self, text: &str) {
        self.long.clear();
        self.cell = Cell::short(text).unwrap_or_else(|| {
            // Room to spare, so that a warm slot seldom meets a text that it has to grow for.
            self.long.reserve(text.len().max(256));
            self.long.push_str(text);
            Cell::long(0)
        });
    }
}

/// An open loop.
#[derive(Debug)]
struct Turn {
    remaining: u32,
    /// What each cursor was before the loop.
    outer: [Head; 2],
    /// How much of the trail belongs to outer loops.
    trail: usize,
}

/// What a loop's local binding hides.
#[derive(Debug, Default)]
struct Hidden {
    slot: u32,
    head: Head,
    text: Text,
}

#[derive(Debug, Default)]
pub(super) struct Slots {
    pub(super) heads: Heads,
    texts: Vec<Text>,
    turns: Vec<Turn>,
    /// Entries past `trail_len` are kept for their capacity.
    trail: Vec<Hidden>,
    trail_len: usize,
    /// Bytes that long bindings have allocated since they were last shrunk.
    retained: usize,
}

impl Slots {
    pub(super) fn fit(&mut self, count: usize) {
        if self.heads.all.len() < count {
            self.heads.all.resize(count, Head::default());
            self.texts.resize(count, Text::default());
        }
    }

    /// Unsets every slot. Inputs keep their text: code never asks whether they are set.
    #[inline]
    pub(super) fn next_item(&mut self) {
        self.heads.epoch = self.heads.epoch.checked_add(1).unwrap_or_else(|| {
            // Epoch 0 is left for inputs.
            self.heads.all.iter_mut().for_each(|head| head.epoch = head.epoch.min(1));
            2
        });
    }

    /// Forgets the loops that a failed item left open.
    pub(super) fn recover(&mut self) {
        self.turns.clear();
        self.trail_len = 0;
    }

    pub(super) fn set_input(&mut self, slot: usize, text: &str) {
        self.texts[slot].set(text);
    }

    pub(super) fn input(&self, slot: usize) -> &str {
        self.texts[slot].as_str()
    }

    /// The open loops, and what those of the `read` slots that are set hold and hide.
    pub(super) fn describe(&self, read: &[u32], out: &mut Description<'_>) {
        for turn in &self.turns {
            let outer = turn.outer.map(|head| if head.epoch == self.heads.epoch { head.index + 1 } else { 0 });
            out.numbers([turn.remaining, turn.trail as u32, outer[0], outer[1]]);
        }
        out.numbers([]);
        let hidden = self.trail[..self.trail_len].iter().map(|hidden| (hidden.slot, hidden.head, &hidden.text));
        let held = read.iter().map(|&slot| (slot, self.heads.all[slot as usize], &self.texts[slot as usize]));
        for (slot, head, text) in hidden.chain(held) {
            let is_set = head.epoch == self.heads.epoch;
            out.numbers([slot, if is_set { head.index + 1 } else { 0 }]);
            out.text(if is_set { text.as_str() } else { "" });
        }
    }

    /// The part that draws change, and the texts, which they leave alone.
    #[inline]
    pub(super) fn split(&mut self) -> (&mut Heads, &[Text]) {
        (&mut self.heads, &self.texts)
    }

    /// Writes the slot's text.
    #[inline]
    pub(super) fn load(&self, slot: u32, out: &mut Buffer) -> Result<(), Full> {
        let text = &self.texts[slot as usize];
        if text.cell.long_id().is_some() { out.push_str(&text.long) } else { out.push_cell(&text.cell) }
    }

    /// Moves the text since `mark` into the slot, and gives the steps that took. A long text lowers the buffer's
    /// ceiling for as long as it is held.
    #[inline(always)]
    pub(super) fn store(&mut self, slot: u32, out: &mut Buffer, mark: usize) -> Result<u64, Full> {
        out.check()?;
        let text = &mut self.texts[slot as usize];
        let steps = if text.long.is_empty() && out.cut_into(mark, &mut text.cell) {
            0
        } else {
            self.store_long(slot, out, mark)
        };
        self.heads.all[slot as usize].epoch = self.heads.epoch;
        Ok(steps)
    }

    #[inline(never)]
    fn store_long(&mut self, slot: u32, out: &mut Buffer, mark: usize) -> u64 {
        if self.retained > 64 << 20 {
            self.shrink();
        }
        if self.heads.is_set(slot) {
            out.ceiling += self.texts[slot as usize].long.len();
        }
        let text = &mut self.texts[slot as usize];
        let capacity = text.long.capacity();
        text.set(out.since(mark));
        out.truncate(mark);
        out.ceiling -= text.long.len();
        self.retained += text.long.capacity() - capacity;
        (text.long.len() / BYTES_PER_STEP) as u64
    }

    /// Frees what dead bindings hold, which the memory limit does not count.
    #[cold]
    fn shrink(&mut self) {
        self.trail.truncate(self.trail_len);
        let hidden = self.trail.iter_mut().map(|hidden| (&hidden.head, &mut hidden.text));
        for (head, text) in self.heads.all.iter().zip(&mut self.texts).chain(hidden) {
            if head.epoch != self.heads.epoch && head.epoch != 0 {
                text.long.clear();
            }
            text.long.shrink_to_fit();
        }
        self.retained = 0;
    }

    /// The slot that a scoped binding goes to: inside a loop `local`, whose value is put back when the turn ends.
    pub(super) fn scope(&mut self, global: u32, local: u32) -> u32 {
        let depth = self.turns.len() as u32;
        if depth == 0 {
            return global;
        }
        if !self.heads.is_set(local) || self.heads.index(local) != depth {
            if self.trail.len() == self.trail_len {
                self.trail.push(Hidden::default());
            }
            let hidden = &mut self.trail[self.trail_len];
            (hidden.slot, hidden.head) = (local, Head { index: depth, epoch: 0 });
            self.swap_hidden(self.trail_len);
            self.trail_len += 1;
        }
        local
    }

    fn swap_hidden(&mut self, position: usize) {
        let Hidden { slot, head, text } = &mut self.trail[position];
        std::mem::swap(head, &mut self.heads.all[*slot as usize]);
        std::mem::swap(text, &mut self.texts[*slot as usize]);
    }

    pub(super) fn start_loop(&mut self, each: &Each) {
        let epoch = self.heads.epoch;
        let outer = each
            .cursors
            .map(|(slot, index)| std::mem::replace(&mut self.heads.all[slot as usize], Head { index, epoch }));
        self.turns.push(Turn { remaining: each.count - 1, outer, trail: self.trail_len });
    }

    /// Ends a turn of the innermost loop, and says whether another has begun.
    pub(super) fn next_turn(&mut self, each: &Each, out: &mut Buffer) -> bool {
        let turn = self.turns.pop().expect("a loop is open");
        while self.trail_len > turn.trail {
            self.trail_len -= 1;
            self.swap_hidden(self.trail_len);
            out.ceiling += self.trail[self.trail_len].text.long.len();
        }
        let more = turn.remaining > 0;
        for ((slot, _), outer) in each.cursors.into_iter().zip(turn.outer) {
            let head = &mut self.heads.all[slot as usize];
            *head = if more { Head { index: head.index + 1, ..*head } } else { outer };
        }
        if more {
            self.turns.push(Turn { remaining: turn.remaining - 1, ..turn });
        }
        more
    }
}
