//! The output buffer, and the fixed-size cells that are copied into it.
//!
//! This is the only module with `unsafe`. All of it rests on one invariant: the text of a [`Cell`] and the first
//! `len` bytes of a [`Buffer`] are valid UTF-8.

#![allow(unsafe_code)]

/// The size of a cell, and so the slack that a copy needs past the text it adds.
const CELL: usize = 32;

/// Up to 31 bytes of text and their count, copied as one 32-byte move; or the number of a longer text kept elsewhere.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub struct Cell([u8; CELL]);

impl Cell {
    /// The longest text that a cell holds itself.
    pub const CAPACITY: usize = CELL - 1;
    const LONG: u8 = u8::MAX;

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
        self.0.get(..self.len()).and_then(|text| str::from_utf8(text).ok()).unwrap_or_default()
    }

    #[inline]
    fn len(&self) -> usize {
        self.0[Self::CAPACITY].into()
    }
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
        if end > self.bytes.len() {
            self.grow(end, 0)?;
        }
        self.bytes[self.len..end].copy_from_slice(text.as_bytes());
        self.len = end;
        Ok(())
    }

    /// Appends the text of `cell`, which must not be long.
    #[inline]
    pub fn push_cell(&mut self, cell: &Cell) -> Result<(), Full> {
        self.push_cells(1, |_| cell)
    }

    /// Appends the text of `cell(0)` to `cell(count - 1)`, none of which may be long.
    #[inline]
    pub fn push_cells<'a>(&mut self, count: usize, mut cell: impl FnMut(usize) -> &'a Cell) -> Result<(), Full> {
        if self.len + count * CELL > self.bytes.len() {
            self.grow(self.len, count * CELL)?;
        }
        let mut len = self.len;
        for index in 0..count {
            let cell = cell(index);
            assert!(cell.len() < CELL);
            self.bytes[len..len + CELL].copy_from_slice(&cell.0);
            len += cell.len();
        }
        self.len = len;
        Ok(())
    }

    /// The text from `mark` onward as a cell, if it fits one.
    #[inline]
    pub fn cell_since(&self, mark: usize) -> Option<Cell> {
        let text = self.since(mark);
        if text.len() > Cell::CAPACITY {
            return None;
        }
        let Some(&(mut bytes)) = self.bytes[mark..].first_chunk::<CELL>() else { return Cell::short(text) };
        bytes[Cell::CAPACITY] = text.len() as u8;
        Some(Cell(bytes))
    }

    #[cold]
    fn grow(&mut self, len: usize, slack: usize) -> Result<(), Full> {
        if len > self.ceiling {
            return Err(Full);
        }
        let size = (len * 2).min(self.ceiling) + slack + CELL;
        self.bytes.try_reserve_exact(size.saturating_sub(self.bytes.len())).map_err(|_| Full)?;
        self.bytes.resize(size.max(self.bytes.len()), 0);
        Ok(())
    }
}
