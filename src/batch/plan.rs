//! Cuts a batch into jobs, whose size follows the cost of the items so far.

use std::time::Duration;

use super::worker::{CHUNK_BYTES, Chunk};
use crate::Error;
use crate::rows::{Block, Reader};

/// Half a chunk, so that a job whose items run long still fits one.
const JOB_BYTES: u64 = CHUNK_BYTES as u64 / 2;
/// Slow items that write little are shared out by time.
const JOB_TIME: Duration = Duration::from_millis(2);
const JOB_ITEMS: u64 = 1 << 14;
/// Huge items get fewer threads, so that the chunks in hand stay below this.
pub(super) const WINDOW_BYTES: usize = 64 << 20;

/// Consecutive items for one worker.
#[derive(Debug, Default)]
pub(super) struct Job {
    pub(super) start: u64,
    pub(super) count: u64,
    pub(super) rows: Option<Block>,
}

/// Gives out the items of a batch, in order.
pub(super) struct Planner<'a> {
    start: u64,
    count: u64,
    reader: Option<Reader<'a>>,
}

impl<'a> Planner<'a> {
    pub(super) fn new(start: u64, count: u64, reader: Option<Reader<'a>>) -> Self {
        Self { start, count, reader }
    }

    /// The next `most` items or fewer. There are none after an error.
    pub(super) fn next(&mut self, most: u64) -> Option<Result<Job, Error>> {
        let mut job = Job { start: self.start, count: most.min(self.count), rows: None };
        if let Some(reader) = self.reader.as_mut().filter(|_| job.count > 0) {
            match reader.block(job.start, job.count) {
                Ok(block) => (job.count, job.rows) = (block.count(), Some(block)),
                Err(error) => {
                    self.count = 0;
                    return Some(Err(error.into()));
                }
            }
        }
        self.start = self.start.wrapping_add(job.count);
        self.count -= job.count;
        (job.count > 0).then_some(Ok(job))
    }
}

/// What the chunks so far say about those to come.
pub(super) struct Pace {
    /// How many items make a job.
    pub(super) items: u64,
    /// The time spent rendering.
    pub(super) busy: Duration,
    /// The size of the largest recent chunk, with its rows.
    bytes: usize,
}

impl Pace {
    pub(super) fn new() -> Self {
        Self { items: 1, busy: Duration::ZERO, bytes: 0 }
    }

    pub(super) fn observe(&mut self, chunk: &Chunk, job: &Job, time: Duration) {
        let bytes = chunk.text().len();
        let by_size = chunk.count() * JOB_BYTES / (bytes as u64).max(1);
        let by_time = chunk.count() * JOB_TIME.as_nanos() as u64 / (time.as_nanos() as u64).max(1);
        // Growing by steps keeps a few cheap items at the start from passing for the whole.
        self.items = by_size.min(by_time).min(self.items * 4).clamp(1, JOB_ITEMS);
        self.bytes = (bytes + job.rows.as_ref().map_or(0, Block::bytes)).max(self.bytes - self.bytes / 8);
        self.busy += time;
    }

    /// How many jobs may be under way or waiting to be written: one a thread, and some more so that none stands idle.
    pub(super) fn window(&self, threads: usize) -> usize {
        let wanted = threads + ((threads - 1) * 8).min(32);
        wanted.min(WINDOW_BYTES / self.bytes.max(1)).max(1)
    }
}
