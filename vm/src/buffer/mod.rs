//! The output buffer, and the fixed-size cells that are copied into it.
//!
//! This is the only module with `unsafe`. It keeps one invariant: the text of a [`Cell`] and the first `len` bytes of a
//! [`Buffer`] are valid UTF-8. What each use gains is measured in `docs/benchmarks.md`.

#![allow(unsafe_code)]

mod cell;
mod cpu;
mod queue;

pub use self::cell::{Cell, Cells, ManyCells, Measured};
pub use self::cpu::with_best_instructions;
pub use self::queue::{Entries, QUEUED, Queue};

/// The size of a cell, and so the slack that a copy needs past the text it adds.
const CELL: usize = 32;

/// What [`Buffer::map_ascii`] gives as the byte before the first.
pub const START: u8 = 0x80;
/// What a map gives [`Buffer::map_ascii`] for text that it cannot handle.
pub const DECLINE: u8 = 0xff;

/// A mask of the first `count` bytes of a block.
#[inline]
fn first_lanes(count: usize) -> &'static [u8; CELL] {
    static MASKS: [[u8; CELL]; 2] = [[0xff; CELL], [0; CELL]];
    MASKS.as_flattened()[CELL.saturating_sub(count)..].first_chunk().expect("the second mask is long enough")
}

/// The buffer would pass its ceiling.
#[derive(Debug)]
pub struct Full;

/// Growing text with slack at its end.
#[derive(Debug)]
pub struct Buffer {
    /// Initialised throughout, so that the slack can be written without `unsafe`.
    bytes: Vec<u8>,
    len: usize,
    /// The length past which the buffer refuses to grow. Cells that fit the slack may overshoot it: see `check`.
    pub ceiling: usize,
}

impl Default for Buffer {
    fn default() -> Self {
        Self { bytes: vec![0; 1024], len: 0, ceiling: usize::MAX }
    }
}

impl Buffer {
    /// The length of the text in bytes.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no text.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The text.
    #[inline]
    pub fn as_str(&self) -> &str {
        // SAFETY: the module's invariant.
        unsafe { str::from_utf8_unchecked(&self.bytes[..self.len]) }
    }

    /// The text from `mark`, an earlier length, onward.
    #[inline]
    pub fn since(&self, mark: usize) -> &str {
        &self.as_str()[mark..]
    }

    /// Drops the text from `mark`, an earlier length, onward.
    #[inline]
    pub fn truncate(&mut self, mark: usize) {
        assert!(self.as_str().is_char_boundary(mark));
        self.len = mark;
    }

    /// Drops all the text.
    #[inline]
    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// Fails if the text is past the ceiling. Whatever shortens the text or ends an item asks first, so that the
    /// outcome never depends on how much slack earlier items left.
    #[inline]
    pub fn check(&self) -> Result<(), Full> {
        if self.len > self.ceiling { Err(Full) } else { Ok(()) }
    }

    /// Appends `text`.
    #[inline]
    pub fn push_str(&mut self, text: &str) -> Result<(), Full> {
        let end = self.len + text.len();
        if end + CELL > self.bytes.len() {
            self.grow(end)?;
        }
        self.bytes[self.len..end].copy_from_slice(text.as_bytes());
        self.len = end;
        Ok(())
    }

    /// Appends the text that `cell` holds itself.
    #[inline]
    pub fn push_cell(&mut self, cell: &Cell) -> Result<(), Full> {
        let end = self.room_for(0)?;
        // SAFETY: there is room for a whole cell.
        unsafe { end.copy_from_nonoverlapping(cell.0.as_ptr(), CELL) };
        self.len += cell.len();
        Ok(())
    }

    /// The end of the text, with room after it for `added` bytes and then a whole cell.
    #[inline(always)]
    fn room_for(&mut self, added: usize) -> Result<*mut u8, Full> {
        if self.len + added + CELL > self.bytes.len() {
            self.grow(self.len + added)?;
        }
        Ok(self.bytes.as_mut_ptr().wrapping_add(self.len))
    }

    /// Replaces each byte from `mark` onward with `map(the byte before, the byte)`, and says whether it did. It stops,
    /// perhaps part of the way, if the text is not ASCII or `map` gives [`DECLINE`].
    #[inline(always)]
    pub fn map_ascii(&mut self, mark: usize, map: impl Fn(u8, u8) -> u8) -> bool {
        let mut carry = START;
        for start in (mark..self.len).step_by(CELL) {
            let wanted = first_lanes(self.len - start);
            let Some(block) = self.bytes[start..].first_chunk_mut::<CELL>() else { return false };
            let mut before = [carry; CELL];
            before[1..].copy_from_slice(&block[..CELL - 1]);
            let mapped: [u8; CELL] = std::array::from_fn(|lane| map(before[lane], block[lane]));
            // Only ASCII may replace ASCII, which keeps the text valid.
            if (0..CELL).fold(0, |high, lane| high | (block[lane] | mapped[lane]) & wanted[lane]) > 0x7f {
                return false;
            }
            carry = block[CELL - 1];
            *block = mapped;
        }
        true
    }

    /// Whether any byte from `mark` onward passes `test`.
    #[inline(always)]
    pub fn any_byte(&self, mark: usize, test: impl Fn(u8) -> bool) -> bool {
        (mark..self.len).step_by(CELL).any(|start| {
            let Some(block) = self.bytes[start..].first_chunk::<CELL>() else {
                return self.bytes[start..self.len].iter().any(|&byte| test(byte));
            };
            let wanted = first_lanes(self.len - start);
            (0..CELL).fold(0, |found, lane| found | u8::from(test(block[lane])).wrapping_neg() & wanted[lane]) > 0x7f
        })
    }

    /// Puts the ASCII `quote` on both sides of the text from `mark` onward, if there is room, and says whether it did.
    #[inline]
    pub fn enclose(&mut self, mark: usize, quote: u8) -> bool {
        assert!(quote.is_ascii() && self.as_str().is_char_boundary(mark));
        let Some(text) = self.bytes.get_mut(mark..self.len + 2) else { return false };
        let last = text.len() - 1;
        text.copy_within(..last - 1, 1);
        (text[0], text[last]) = (quote, quote);
        self.len += 2;
        true
    }

    /// Moves the text from `mark` onward into `cell`, if it fits, and says whether it did.
    #[inline]
    pub fn cut_into(&mut self, mark: usize, cell: &mut Cell) -> bool {
        let (len @ ..CELL, Some(bytes)) = (self.len - mark, self.bytes[mark..].first_chunk()) else { return false };
        let bytes = *bytes;
        self.truncate(mark);
        cell.0 = bytes;
        cell.0[Cell::CAPACITY] = len as u8;
        true
    }

    #[cold]
    fn grow(&mut self, len: usize) -> Result<(), Full> {
        if len > self.ceiling {
            return Err(Full);
        }
        let size = (len * 2).min(self.ceiling).saturating_add(CELL);
        self.bytes.try_reserve_exact(size.saturating_sub(self.bytes.len())).map_err(|_| Full)?;
        self.bytes.resize(size.max(self.bytes.len()), 0);
        Ok(())
    }
}
