//! Puts off the copying of cells until the text is needed.

use std::mem::MaybeUninit;

use super::{Buffer, CELL, Cell, Full, Measured};

/// How many of a queue's cells are copied in one turn of the loop.
const GROUP: usize = 4;
/// The most cells that wait in a queue.
pub const QUEUED: usize = 96;

/// The storage of a [`Queue`]. It lies apart, so that the queue's own fields can stay in registers.
pub struct Entries<'a> {
    cells: [MaybeUninit<&'a Cell>; QUEUED + GROUP],
    /// Where the text of each starts, past the buffer's end.
    offsets: [MaybeUninit<usize>; QUEUED + GROUP],
}

impl Default for Entries<'_> {
    #[inline]
    fn default() -> Self {
        Self { cells: [const { MaybeUninit::uninit() }; _], offsets: [const { MaybeUninit::uninit() }; _] }
    }
}

/// Cells that are waiting to be copied to a buffer.
///
/// A copy's address depends on every cell before it, and many servers are set up so that no read passes a write whose
/// address is unknown. Putting the copies off lets draws, branches and cache misses all overlap.
pub struct Queue<'a, 's> {
    /// The first `count` are written.
    entries: &'s mut Entries<'a>,
    count: usize,
    /// The length of their text.
    len: usize,
}

impl<'a, 's> Queue<'a, 's> {
    /// An empty queue.
    #[inline]
    pub fn new(entries: &'s mut Entries<'a>) -> Self {
        Self { entries, count: 0, len: 0 }
    }

    /// The length of the text that is waiting.
    #[inline]
    pub fn text_len(&self) -> usize {
        self.len
    }

    /// Whether there is room for that many more cells.
    #[inline(always)]
    pub fn fits(&self, count: usize) -> bool {
        self.count + count <= QUEUED
    }

    /// Adds `cell` if it is short and fits, and says whether it did.
    #[inline(always)]
    pub fn push(&mut self, cell: &'a Cell) -> bool {
        let fits = self.fits(1) && cell.long_id().is_none();
        if fits {
            self.extend(std::slice::from_ref(cell), Measured::from);
        }
        fits
    }

    /// Adds the short cell that `find` gives for each of `items`, which fit.
    #[inline(always)]
    pub fn extend<T>(&mut self, items: &'a [T], mut find: impl FnMut(&'a T) -> Measured<'a>) {
        assert!(self.fits(items.len()));
        for item in items {
            let Measured(cell, len) = find(item);
            // SAFETY: `count` has stayed below what was asserted to fit.
            unsafe { std::hint::assert_unchecked(self.count < QUEUED) };
            self.entries.cells[self.count].write(cell);
            self.entries.offsets[self.count].write(self.len);
            self.count += 1;
            self.len += len;
        }
    }

    /// Appends the text that is waiting to `out`.
    #[inline(always)]
    pub fn drain(self, out: &mut Buffer) -> Result<(), Full> {
        let Self { entries: Entries { cells, offsets }, count, len } = self;
        let base = out.room_for(len)?;
        // Whole groups make the loop's end easier to predict, and let a group's reads go ahead of its writes.
        cells[count..][..GROUP].fill(MaybeUninit::new(&Cell::EMPTY));
        offsets[count..][..GROUP].fill(MaybeUninit::new(len));
        for (cells, offsets) in
            cells.as_chunks::<GROUP>().0.iter().zip(offsets.as_chunks::<GROUP>().0).take(count.div_ceil(GROUP))
        {
            // SAFETY: `extend` wrote the first `count` entries, and `fill` the rest of the last group.
            let group = unsafe {
                std::array::from_fn::<_, GROUP, _>(|at| (cells[at].assume_init(), offsets[at].assume_init()))
            };
            for (cell, offset) in group {
                // SAFETY: no offset is past `len`, after which there is room for a whole cell. Each is where the text of
                // the cell before ends, so the copies leave whole texts side by side.
                unsafe { base.add(offset).copy_from_nonoverlapping(cell.0.as_ptr(), CELL) };
            }
        }
        out.len += len;
        Ok(())
    }
}
