//! The call stack, with the counters that detect cycles and bound recursion.

use super::Fault;
use crate::bytecode::Reentry;

/// The return address of a call from another unit: that of `Instr::Exit`.
pub(super) const EXIT: u32 = 0;

#[derive(Debug)]
struct Counter {
    /// How many more frames may open.
    room: u64,
    reentry: Reentry,
}

impl Counter {
    fn new(reentry: Reentry) -> Self {
        let room = match reentry {
            Reentry::Free => u64::MAX,
            Reentry::Cycle => 1,
            Reentry::Depth(depth) => u64::from(depth) + 1,
        };
        Self { room, reentry }
    }
}

#[derive(Debug)]
pub(super) struct Frames {
    /// Return addresses, outermost first.
    returns: Vec<u32>,
    counters: Vec<Counter>,
    /// How many more counted frames may open. Other frames are bounded by the number of functions, and inlining
    /// removes them, so counting them would let the optimiser show.
    room: usize,
    max_frames: usize,
}

impl Frames {
    pub(super) fn new(max_frames: usize) -> Self {
        Self { returns: Vec::with_capacity(256), counters: Vec::new(), room: max_frames, max_frames }
    }

    pub(super) fn fit(&mut self, counters: &[Reentry]) {
        let known = self.counters.len();
        self.counters.extend(counters.iter().skip(known).map(|&reentry| Counter::new(reentry)));
    }

    /// Forgets the frames that a failed item left open.
    pub(super) fn recover(&mut self) {
        self.returns.clear();
        self.room = self.max_frames;
        self.counters.iter_mut().for_each(|counter| *counter = Counter::new(counter.reentry));
    }

    pub(super) fn returns(&self) -> &[u32] {
        &self.returns
    }

    /// Whether `push` can do without allocating.
    #[inline]
    pub(super) fn has_room(&self) -> bool {
        self.returns.len() < self.returns.capacity()
    }

    #[inline]
    pub(super) fn make_room(&mut self) {
        self.returns.reserve(1);
    }

    #[inline]
    pub(super) fn push(&mut self, resume: usize) {
        assert!(self.has_room());
        self.returns.push(resume as u32);
    }

    /// The address to return to, unless the item is complete.
    #[inline]
    pub(super) fn pop(&mut self) -> Option<usize> {
        self.returns.pop().map(|resume| resume as usize)
    }

    /// Counts a frame of a function that can reach itself, or says that the call is to be skipped.
    #[inline]
    pub(super) fn open(&mut self, counter: u32) -> Result<bool, Fault> {
        let counter = &mut self.counters[counter as usize];
        if counter.room == 0 {
            return if counter.reentry == Reentry::Cycle { Err(Fault::Cycle) } else { Ok(false) };
        }
        self.room = self.room.checked_sub(1).ok_or(Fault::Frames)?;
        counter.room -= 1;
        Ok(true)
    }

    #[inline]
    pub(super) fn close(&mut self, counter: u32) {
        self.counters[counter as usize].room += 1;
        self.room += 1;
    }

    /// Opens the frame of a call from another unit. It is always counted: no analysis sees across units.
    pub(super) fn enter_unit(&mut self, counter: Option<u32>) -> Result<bool, Fault> {
        if let Some(counter) = counter
            && !self.open(counter)?
        {
            return Ok(false);
        }
        self.room = self.room.checked_sub(1).ok_or(Fault::Frames)?;
        self.returns.push(EXIT);
        Ok(true)
    }

    pub(super) fn leave_unit(&mut self) {
        self.room += 1;
    }
}
