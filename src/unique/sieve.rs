//! Passes on the items that are new.

use std::ops::ControlFlow;

use lacevm_compiler::form::csv;
use lacevm_vm::Diagnostic;

use super::seen::{Fingerprint, Seen};
use crate::batch::{Chunk, Layout};
use crate::{Batch, Error, ErrorKind, Format};

/// A chunk is passed on once it has this many bytes.
const CHUNK_BYTES: usize = 64 << 10;

/// Why a batch of distinct items ends before its source does.
pub(crate) enum End<B> {
    /// It has as many as it wants.
    Complete,
    /// Whoever takes the chunks has broken off.
    Broken(B),
    Failed(Error),
}

impl<B, E: Into<Error>> From<E> for End<B> {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

pub(crate) struct Sieve<'a, B> {
    pub(super) seen: Seen,
    /// How many distinct items to pass over, and how many to find in all.
    skipped: u64,
    pub(crate) wanted: u64,
    layout: Layout,
    /// The guard makes `=a` and `'=a` one cell. So that no format changes which items repeat, it goes on afterwards.
    guards_cells: bool,
    row: String,
    chunk: Chunk,
    take: &'a mut dyn FnMut(&Chunk) -> ControlFlow<B>,
}

impl<'a, B> Sieve<'a, B> {
    /// Runs `fill`, which offers items from `batch` without newlines, and hands the new ones to `take`.
    pub(crate) fn run(
        batch: &mut Batch<'_>,
        layout: Layout,
        take: &'a mut dyn FnMut(&Chunk) -> ControlFlow<B>,
        fill: fn(&mut Batch<'_>, &mut Self) -> Result<(), End<B>>,
    ) -> Result<ControlFlow<B>, Error> {
        if batch.rows.is_some() {
            return Err(
                Diagnostic::error(ErrorKind::Usage, "a batch with a row for each item cannot drop repeats").into()
            );
        }
        let guards_cells = !std::mem::replace(&mut batch.raw_cells, true) && batch.format == Format::Csv;
        let (skipped, wanted) = (batch.start, batch.start.saturating_add(batch.count));
        let (seen, row, chunk) = (Seen::new(), String::new(), Chunk::default());
        let mut sieve = Self { seen, skipped, wanted, layout, guards_cells, row, chunk, take };
        let filled = if batch.count == 0 { Ok(()) } else { fill(batch, &mut sieve) };
        match sieve.flush().and(filled) {
            Ok(()) | Err(End::Complete) => Ok(ControlFlow::Continue(())),
            Err(End::Broken(reason)) => Ok(ControlFlow::Break(reason)),
            Err(End::Failed(error)) => Err(error),
        }
    }

    /// How many distinct items it has been offered.
    pub(crate) fn found(&self) -> u64 {
        self.seen.count()
    }

    /// Says whether the item is new.
    #[inline]
    pub(crate) fn offer(&mut self, item: &str, fingerprint: Fingerprint) -> Result<bool, End<B>> {
        if !self.seen.insert(fingerprint) {
            return Ok(false);
        }
        if self.found() > self.skipped {
            self.pass(item)?;
        }
        if self.found() == self.wanted { Err(End::Complete) } else { Ok(true) }
    }

    fn pass(&mut self, item: &str) -> Result<(), End<B>> {
        if self.guards_cells {
            self.row.clear();
            csv::guard_row(item, &mut self.row);
        }
        self.chunk.push(if self.guards_cells { &self.row } else { item }, self.layout)?;
        if self.chunk.text().len() >= CHUNK_BYTES { self.flush() } else { Ok(()) }
    }

    pub(crate) fn flush(&mut self) -> Result<(), End<B>> {
        let flow = if self.chunk.count() > 0 { (self.take)(&self.chunk) } else { ControlFlow::Continue(()) };
        self.chunk.clear();
        flow.break_value().map_or(Ok(()), |reason| Err(End::Broken(reason)))
    }
}
