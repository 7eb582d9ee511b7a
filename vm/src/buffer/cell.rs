//! Short texts of a fixed size, and tables of them.

use std::ops::Deref;
use std::sync::Arc;

use super::CELL;
use crate::draw::scale;

/// Up to 31 bytes of text and their count, copied as one 32-byte move; or the number of a longer text kept elsewhere.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub struct Cell(pub(super) [u8; CELL]);

impl Cell {
    /// The longest text that a cell holds itself.
    pub const CAPACITY: usize = CELL - 1;
    pub(super) const EMPTY: Self = Self([0; CELL]);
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
    pub(super) fn len(&self) -> usize {
        usize::from(self.0[Self::CAPACITY]) % CELL
    }
}

/// A cell with the length of its text.
#[derive(Clone, Copy)]
pub struct Measured<'a>(pub(super) &'a Cell, pub(super) usize);

impl<'a> From<&'a Cell> for Measured<'a> {
    #[inline(always)]
    fn from(cell: &'a Cell) -> Self {
        Self(cell, cell.len())
    }
}

/// The short literals of a choice. There is at least one.
#[derive(Clone, Debug)]
pub struct Cells(Arc<[Cell]>);

impl Cells {
    /// The one that a uniform `draw` selects.
    #[inline(always)]
    pub fn drawn(&self, draw: u64) -> &Cell {
        // SAFETY: `scale` gives less than a count that is not 0.
        unsafe { self.0.get_unchecked(scale(draw, self.0.len() as u64) as usize) }
    }
}

impl FromIterator<Cell> for Cells {
    fn from_iter<I: IntoIterator<Item = Cell>>(cells: I) -> Self {
        let cells: Arc<[Cell]> = cells.into_iter().collect();
        assert!(!cells.is_empty());
        Self(cells)
    }
}

impl Deref for Cells {
    type Target = [Cell];

    #[inline(always)]
    fn deref(&self) -> &[Cell] {
        &self.0
    }
}

/// Cells too many for the cache, with their lengths kept apart, so that a pick need not wait for its cell to arrive.
#[derive(Debug)]
pub struct ManyCells {
    cells: Cells,
    lengths: Box<[u8]>,
}

impl ManyCells {
    /// Measures `cells`.
    pub fn new(cells: Cells) -> Self {
        Self { lengths: cells.iter().map(|cell| cell.len() as u8).collect(), cells }
    }

    /// The cells.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The one at `index`, which starts on its way to the cache.
    #[inline(always)]
    pub fn fetch(&self, index: usize) -> Measured<'_> {
        let cell = &self.cells[index];
        #[cfg(target_arch = "x86_64")]
        // SAFETY: every x86-64 processor has the instruction, and it changes nothing.
        unsafe {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(cell.0.as_ptr().cast());
        }
        Measured(cell, self.lengths[index].into())
    }
}
