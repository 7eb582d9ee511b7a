//! The hook by which text that a program made is read as source. The reading is the compiler's job.

use std::fmt::Debug;
use std::sync::Arc;

use crate::bytecode::Bytecode;
use crate::diagnostic::Diagnostic;

/// Gives meaning to the operand of [`Instr::Expand`](crate::Instr::Expand).
pub trait Expander: Debug + Send + Sync {
    /// A copy for one machine, which can then keep a cache without locks.
    fn fork(&self) -> Box<dyn Expander>;

    /// The steps that expanding `text` costs, cached or not; `None` if it stands for itself.
    fn steps(&self, text: &str) -> Option<u64>;

    /// Either appends what `text` stands for to `out`, or gives a unit whose first function writes it.
    /// `item` changes with each item. The unit shares the machine's stacks, and must use no slot.
    fn expand(&mut self, text: &str, item: u64, out: &mut String) -> Result<Option<Arc<Bytecode>>, Diagnostic>;
}
