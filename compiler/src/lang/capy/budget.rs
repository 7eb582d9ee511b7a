//! Holds what parsing builds to the memory limit. A token is far larger than its text, and a tree larger still.

use std::cell::Cell;

use lacevm_vm::{Diagnostic, Limits};

/// What a token comes to once it is part of a tree, roughly.
pub(super) const NODE_BYTES: usize = 128;

pub(super) struct Budget {
    pub limits: Limits,
    used: Cell<usize>,
}

impl Budget {
    pub fn new(limits: Limits) -> Self {
        Self { limits, used: Cell::new(0) }
    }

    /// Fails unless `bytes` more would fit.
    #[inline]
    pub fn afford(&self, bytes: usize) -> Result<(), Diagnostic> {
        let fits = self.used.get().saturating_add(bytes) <= self.limits.memory();
        if fits { Ok(()) } else { Err(self.limits.memory_exceeded()) }
    }

    /// The same, for bytes that are kept.
    #[inline]
    pub fn spend(&self, bytes: usize) -> Result<(), Diagnostic> {
        self.afford(bytes).map(|()| self.used.set(self.used.get() + bytes))
    }
}
