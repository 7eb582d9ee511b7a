//! Bounds on what a source may cost, and the errors that name them.

use crate::diagnostic::{Diagnostic, ErrorKind};

/// How deeply syntax, data and includes may nest.
pub const MAX_NESTING: usize = 256;

/// The most that [`Limits::max_memory`] can mean: offsets into an item are 32 bits.
const ADDRESSABLE_BYTES: usize = 1 << 31;

/// Bounds on what a source may cost. All are on by default.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Bytes in one source or data file.
    pub max_source: usize,
    /// Calls open at once, of recursive rules and of functions.
    pub max_frames: usize,
    /// Steps in one item: calls, loop turns, and the size of each builtin's work.
    pub max_steps: u64,
    /// Bytes in one item, with its bindings and values.
    pub max_memory: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { max_source: 256 << 20, max_frames: 10_000, max_steps: 100_000_000, max_memory: 256 << 20 }
    }
}

impl Limits {
    /// The memory limit in force.
    pub fn memory(&self) -> usize {
        self.max_memory.min(ADDRESSABLE_BYTES)
    }

    /// The error for a file, called `name`, that is too long.
    pub fn source_exceeded(&self, name: &str) -> Diagnostic {
        exceeded(format!("source limit exceeded: {name} is over {} bytes", self.max_source), "--max-source")
    }

    /// The error for one call too many.
    pub fn frames_exceeded(&self) -> Diagnostic {
        exceeded(format!("frame limit exceeded: more than {} open calls", self.max_frames), "--max-frames")
    }

    /// The error for one step too many.
    pub fn steps_exceeded(&self) -> Diagnostic {
        exceeded(format!("step limit exceeded: more than {} steps", self.max_steps), "--max-steps")
    }

    /// The error for one byte too many.
    pub fn memory_exceeded(&self) -> Diagnostic {
        exceeded(format!("memory limit exceeded: more than {} bytes", self.memory()), "--max-memory")
    }
}

/// The error for `what` (`brackets`, `includes`) nested past [`MAX_NESTING`].
pub fn nesting_exceeded(what: &str) -> Diagnostic {
    Diagnostic::error(ErrorKind::Limit, format!("nesting limit exceeded: {what} more than {MAX_NESTING} deep"))
}

#[cold]
fn exceeded(message: String, flag: &str) -> Diagnostic {
    Diagnostic::error(ErrorKind::Limit, format!("{message} (raise it with {flag})"))
}
