//! The output buffer, and the fixed-size cells that are copied into it.
//!
//! This is the only module with `unsafe`. All of it rests on one invariant: the text of a [`Cell`] and the first
//! `len` bytes of a [`Buffer`] are valid UTF-8.

#![allow(unsafe_code)]

use std::mem::MaybeUninit;

/// The size of a cell, and so the slack that a copy needs past the text it adds.
const CELL: usize = 32;

/// Up to 31 bytes of text and their count, copied as one 32-byte move; or the number of a longer text kept elsewhere.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub struct Cell([u8; CELL]);

impl Cell {
    /// The longest text that a cell holds itself.
    pub const CAPACITY: usize = CELL - 1;
    const EMPTY: Self = Self([0; CELL]);
    /// In place of the length. Its low bits are 0, so that a copy which does not ask takes it for no text.
    const LONG: u8 = 0x80;

    /// A cell that holds `text`, if it fits.
    pub fn short(text: &str) -> Option<Self> {
        let mut bytes = [0; CELL];
        bytes[..Self::CAPACITY].get_mut(..text.len())?.copy_from_slice(text.as_bytes());
        bytes[Self::CAPACITY] = text.len() as u8;
        Some(Self(bytes))
    }

    /// A cell that holds `text`, for constants that are known to fit.
    pub const fn of(text: &str) -> Self {
        let mut bytes = [0; CELL];
        assert!(text.len() <= Self::CAPACITY);
        bytes.split_at_mut(text.len()).0.copy_from_slice(text.as_bytes());
        bytes[Self::CAPACITY] = text.len() as u8;
        Self(bytes)
    }

    /// A cell that stands for long text number `id`.
    pub fn long(id: u32) -> Self {
        let mut bytes = [Self::LONG; CELL];
        bytes[..4].copy_from_slice(&id.to_le_bytes());
        Self(bytes)
    }

    /// The number given to [`Cell::long`], if that made this cell.
    #[inline]
    pub fn long_id(&self) -> Option<u32> {
        let [a, b, c, d, .., len] = self.0;
        (len == Self::LONG).then(|| u32::from_le_bytes([a, b, c, d]))
    }

    /// The text that the cell holds itself: none, if it is long.
    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.0[..self.len()]).unwrap_or_default()
    }

    #[inline]
    fn len(&self) -> usize {
        usize::from(self.0[Self::CAPACITY]) % CELL
    }
}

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
            self.extend(std::slice::from_ref(cell), |cell| cell);
        }
        fits
    }

    /// Adds the short cell that `find` gives for each of `items`, which fit.
    #[inline(always)]
    pub fn extend<T>(&mut self, items: &'a [T], mut find: impl FnMut(&'a T) -> &'a Cell) {
        assert!(self.fits(items.len()));
        for item in items {
            let cell = find(item);
            // SAFETY: `count` has stayed below what was asserted to fit.
            unsafe { std::hint::assert_unchecked(self.count < QUEUED) };
            self.entries.cells[self.count].write(cell);
            self.entries.offsets[self.count].write(self.len);
            self.count += 1;
            self.len += cell.len();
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

/// Runs `work`, compiled for wider moves and cheaper rotations where the processor has them.
#[inline(always)]
pub fn with_best_instructions<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx2,bmi2")]
        fn wide<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi2") {
            // SAFETY: the processor has both features.
            return unsafe { wide(work) };
        }
    }
    #[inline(never)]
    fn plain<R>(work: impl FnOnce() -> R) -> R {
        work()
    }
    plain(work)
}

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
