//! Counts the bytes that values hold.
//!
//! Each thread keeps a running total, which a value adds to as it grows and takes from when it is dropped. A render is
//! held to how far the total has risen since it began, so garbage costs nothing and data made beforehand is free.

use std::cell::Cell;

/// What the allocator, the reference counts and the header add to each value on the heap, roughly.
const OVERHEAD: usize = 96;

thread_local! {
    static HELD: Cell<isize> = const { Cell::new(0) };
}

/// This thread's running total. Only differences mean anything, since values move between threads.
#[inline]
pub fn held() -> isize {
    HELD.get()
}

/// One value's share of the total.
#[derive(Debug)]
pub(crate) struct Footprint(usize);

impl Footprint {
    #[inline]
    pub fn new(bytes: usize) -> Self {
        let mut footprint = Self(0);
        footprint.set(bytes);
        footprint
    }

    #[inline]
    pub fn set(&mut self, bytes: usize) {
        let bytes = bytes + OVERHEAD;
        HELD.set(HELD.get().wrapping_add(bytes as isize - self.0 as isize));
        self.0 = bytes;
    }
}

impl Default for Footprint {
    fn default() -> Self {
        Self::new(0)
    }
}

impl Clone for Footprint {
    fn clone(&self) -> Self {
        Self::new(self.0 - OVERHEAD)
    }
}

impl Drop for Footprint {
    #[inline]
    fn drop(&mut self) {
        HELD.set(HELD.get().wrapping_sub(self.0 as isize));
    }
}
