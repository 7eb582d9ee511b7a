//! Slots: the inputs, bindings and loop cursors of one item.

use crate::buffer::{Buffer, Cell, Full};
use crate::bytecode::Each;

/// Bytes of a long binding that cost one step to copy.
const BYTES_PER_STEP: usize = 64;

#[derive(Clone, Debug, Default)]
struct Slot {
    /// The text, or a long cell when `long` holds it.
    cell: Cell,
    long: String,
    /// An index into tables; for a loop's local binding, the depth of that loop.
    index: u32,
    /// The slot is set while this is the current epoch, so a new item clears nothing.
    epoch: u32,
}

impl Slot {
    fn store(&mut self, text: &str) {
        self.long.clear();
        self.cell = Cell::short(text).unwrap_or_else(|| {
            self.long.push_str(text);
            Cell::long(0)
        });
    }
}

/// An open loop.
#[derive(Debug)]
struct Turn {
    remaining: u32,
    /// The index and epoch that each cursor had before the loop.
    outer: [(u32, u32); 2],
    /// How much of the trail belongs to outer loops.
    trail: usize,
}

#[derive(Debug, Default)]
pub(super) struct Slots {
    slots: Vec<Slot>,
    epoch: u32,
    turns: Vec<Turn>,
    /// What local bindings hide. Entries past `trail_len` are kept for their capacity.
    trail: Vec<(u32, Slot)>,
    trail_len: usize,
    /// Bytes that long bindings have allocated since they were last shrunk.
    retained: usize,
}

impl Slots {
    pub(super) fn fit(&mut self, count: usize) {
        if self.slots.len() < count {
            self.slots.resize(count, Slot::default());
        }
    }

    /// Unsets every slot. Inputs keep their text: code never asks whether they are set.
    #[inline]
    pub(super) fn next_item(&mut self) {
        self.epoch = self.epoch.checked_add(1).unwrap_or_else(|| {
            self.slots.iter_mut().for_each(|slot| slot.epoch = 0);
            1
        });
    }

    /// Forgets the loops that a failed item left open.
    pub(super) fn recover(&mut self) {
        self.turns.clear();
        self.trail_len = 0;
    }

    pub(super) fn set_input(&mut self, slot: usize, text: &str) {
        self.slots[slot].store(text);
    }

    #[inline]
    pub(super) fn is_set(&self, slot: u32) -> bool {
        self.slots[slot as usize].epoch == self.epoch
    }

    #[inline]
    pub(super) fn index(&self, slot: u32) -> u32 {
        self.slots[slot as usize].index
    }

    #[inline]
    pub(super) fn set_index(&mut self, slot: u32, index: u32) {
        let slot = &mut self.slots[slot as usize];
        (slot.index, slot.epoch) = (index, self.epoch);
    }

    /// Writes the slot's text.
    #[inline]
    pub(super) fn load(&self, slot: u32, out: &mut Buffer) -> Result<(), Full> {
        let slot = &self.slots[slot as usize];
        if slot.cell.long_id().is_some() { out.push_str(&slot.long) } else { out.push_cell(&slot.cell) }
    }

    /// Moves the text since `mark` into the slot, and gives the steps that took. A long text lowers the buffer's
    /// ceiling for as long as it is held.
    #[inline]
    pub(super) fn store(&mut self, slot: u32, out: &mut Buffer, mark: usize) -> Result<u64, Full> {
        out.check()?;
        let held = &mut self.slots[slot as usize];
        let steps = match out.cell_since(mark) {
            Some(cell) if held.long.is_empty() => {
                (held.cell, held.epoch) = (cell, self.epoch);
                0
            }
            _ => self.store_long(slot, out, mark),
        };
        out.truncate(mark);
        Ok(steps)
    }

    fn store_long(&mut self, slot: u32, out: &mut Buffer, mark: usize) -> u64 {
        let slot = &mut self.slots[slot as usize];
        if std::mem::replace(&mut slot.epoch, self.epoch) == self.epoch {
            out.ceiling += slot.long.len();
        }
        let capacity = slot.long.capacity();
        // Room to spare, so that a warm slot seldom meets a text that it has to grow for.
        slot.long.reserve(256usize.saturating_sub(slot.long.len()));
        slot.store(out.since(mark));
        out.ceiling -= slot.long.len();
        self.retained += slot.long.capacity() - capacity;
        let steps = (slot.long.len() / BYTES_PER_STEP) as u64;
        if self.retained > 64 << 20 {
            self.shrink();
        }
        steps
    }

    /// Frees what dead bindings hold, which the memory limit does not count.
    #[cold]
    fn shrink(&mut self) {
        self.trail.truncate(self.trail_len);
        for slot in self.slots.iter_mut().chain(self.trail.iter_mut().map(|(_, slot)| slot)) {
            // Epoch 0 is an input's.
            if slot.epoch != self.epoch && slot.epoch != 0 {
                slot.long.clear();
            }
            slot.long.shrink_to_fit();
        }
        self.retained = 0;
    }

    /// The slot that a scoped binding goes to: inside a loop `local`, whose value is put back when the turn ends.
    pub(super) fn scope(&mut self, global: u32, local: u32) -> u32 {
        let depth = self.turns.len() as u32;
        if depth == 0 {
            return global;
        }
        if !self.is_set(local) || self.index(local) != depth {
            if self.trail.len() == self.trail_len {
                self.trail.push(Default::default());
            }
            let (owner, hidden) = &mut self.trail[self.trail_len];
            (*owner, hidden.index, hidden.epoch) = (local, depth, 0);
            std::mem::swap(hidden, &mut self.slots[local as usize]);
            self.trail_len += 1;
        }
        local
    }

    pub(super) fn start_loop(&mut self, each: &Each) {
        let outer = each.cursors.map(|(slot, first)| {
            let outer = (self.index(slot), self.slots[slot as usize].epoch);
            self.set_index(slot, first);
            outer
        });
        self.turns.push(Turn { remaining: each.count - 1, outer, trail: self.trail_len });
    }

    /// Ends a turn of the innermost loop, and says whether another has begun.
    pub(super) fn next_turn(&mut self, each: &Each, out: &mut Buffer) -> bool {
        let turn = self.turns.last_mut().expect("a loop is open");
        for (owner, hidden) in self.trail[turn.trail..self.trail_len].iter_mut().rev() {
            std::mem::swap(hidden, &mut self.slots[*owner as usize]);
            out.ceiling += hidden.long.len();
        }
        self.trail_len = turn.trail;
        let more = turn.remaining > 0;
        for ((slot, _), outer) in each.cursors.into_iter().zip(turn.outer) {
            let slot = &mut self.slots[slot as usize];
            (slot.index, slot.epoch) = if more { (slot.index + 1, slot.epoch) } else { outer };
        }
        if more {
            turn.remaining -= 1;
        } else {
            self.turns.pop();
        }
        more
    }
}
