//! Lazy entries: each renderer compiles just the rules that its items reach, until compiling them all would pay.

use std::mem::swap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use lacevm_compiler::Request;
use lacevm_compiler::emit::Linker;
use lacevm_compiler::ir::Shape;
use lacevm_vm::{Limits, Machine};

use crate::program::Parsed;
use crate::{Entry, Error, Renderer};

/// A smaller source compiles as a whole in a millisecond or two.
const SMALLEST_SOURCE: u64 = 16 << 10;
/// Compiling this much of a source as a whole takes longer than one unit of a [`Linker`]'s work.
const BYTES_PER_WORK: u64 = 16;

/// The work that the renderers of an entry may do lazily. It bounds what is lost if they compile it all in the end.
#[derive(Default)]
pub(crate) struct Allowance {
    total: u64,
    spent: AtomicU64,
}

impl Allowance {
    /// The allowance of an entry and the shape of its items, if it can be lazy.
    pub(crate) fn of(parsed: &Parsed, request: &Request) -> Option<(Self, Shape)> {
        let bytes: u64 = parsed.loader.sources.files().iter().map(|file| file.text.len() as u64).sum();
        if !request.lazy || bytes < SMALLEST_SOURCE {
            return None;
        }
        let (linker, _) = Linker::new(&*parsed.frontend, request)?;
        Some((Self { total: bytes / BYTES_PER_WORK, spent: AtomicU64::new(0) }, linker.shape()))
    }
}

impl Entry {
    /// A machine for this entry, with the linker that it needs unless the entry has been compiled.
    pub(crate) fn machine(&self) -> (Machine, Option<Box<Linker>>) {
        let (entry, limits) = (&self.0, self.0.parsed.options.limits);
        if let Some(Ok(bytecode)) = entry.bytecode.get() {
            return (Machine::new(bytecode.clone(), limits), None);
        }
        let (linker, unit) = Linker::new(&*entry.parsed.frontend, &entry.request).expect("`Allowance::of` made one");
        let limits = Limits { max_steps: limits.max_steps.min(entry.allowance.total), ..limits };
        (Machine::new(Arc::new(unit), limits), Some(Box::new(linker)))
    }
}

impl Renderer {
    /// Appends item `index` lazily, and says whether it has. If not, the machine now has the ordinary bytecode.
    pub(crate) fn append_lazily(&mut self, index: u64) -> Result<bool, Error> {
        let Some(linker) = &mut self.linker else { return Ok(false) };
        let entry = &self.entry.0;
        let Allowance { total, spent } = &entry.allowance;
        if entry.bytecode.get().is_none()
            && spent.load(Ordering::Relaxed) < *total
            && let Some(work) = linker.render(&mut self.machine, &self.seed, index)
        {
            spent.fetch_add(work, Ordering::Relaxed);
            return Ok(true);
        }

        let mut machine = Machine::new(self.entry.bytecode()?.clone(), entry.parsed.options.limits);
        (0..entry.request.inputs.len()).for_each(|input| machine.set_input(input, self.machine.input(input)));
        swap(machine.output_mut(), self.machine.output_mut());
        (self.machine, self.linker) = (machine, None);
        Ok(false)
    }
}
