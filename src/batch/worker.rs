//! Renders a job into a chunk, which is the machine's own buffer.

use std::mem;
use std::sync::Arc;

use lacevm_vm::buffer::Buffer;
use lacevm_vm::machine::Scope;
use lacevm_vm::{Diagnostic, Limits};

use super::plan::Job;
use crate::rows::Feed;
use crate::{Error, Renderer};

/// A chunk ends with the item that takes it to this size, which is small enough to stay in a core's own cache.
pub(super) const CHUNK_BYTES: usize = 128 << 10;

/// What a chunk holds besides the items.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    /// A newline after each item.
    pub(crate) newline: bool,
    /// Where each item ends, for [`Chunk::items`].
    pub(crate) ends: bool,
}

/// Consecutive items, back to back.
#[derive(Debug, Default)]
pub(crate) struct Chunk {
    text: Buffer,
    ends: Vec<usize>,
    count: u64,
}

impl Chunk {
    pub(crate) fn text(&self) -> &str {
        self.text.as_str()
    }

    pub(crate) fn count(&self) -> u64 {
        self.count
    }

    pub(crate) fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
        self.count = 0;
    }

    /// Adds an item.
    pub(crate) fn push(&mut self, item: &str, layout: Layout) -> Result<(), Diagnostic> {
        let pushed = self.text.push_str(item).and_then(|()| self.text.push_str(if layout.newline { "\n" } else { "" }));
        self.ends.extend(layout.ends.then_some(self.text.len()));
        self.count += 1;
        pushed.map_err(|_| Limits::default().memory_exceeded())
    }

    /// Each item, with its newline if it has one. It takes [`Layout::ends`].
    pub(crate) fn items(&self) -> impl Iterator<Item = &str> {
        self.ends.iter().scan(0, |start, &end| Some(&self.text()[mem::replace(start, end)..end]))
    }
}

/// One thread's share of a batch.
pub(super) struct Worker {
    renderer: Renderer,
    layout: Layout,
    /// The way from a row to the renderer, and the data that each row is laid over.
    feed: Option<(Arc<Feed>, Scope)>,
}

impl Worker {
    pub(super) fn new(renderer: Renderer, layout: Layout, feed: Option<Arc<Feed>>) -> Self {
        let feed = feed.map(|feed| (feed, renderer.machine.scope().clone()));
        Self { renderer, layout, feed }
    }

    /// Moves items from the front of `job` to `chunk`, until the one is empty, the other is full, or an item fails.
    pub(super) fn render(&mut self, job: &mut Job, chunk: &mut Chunk) -> Result<(), Error> {
        chunk.clear();
        mem::swap(self.renderer.machine.output_mut(), &mut chunk.text);
        let Self { renderer, layout, feed } = self;
        let outcome = match (feed, &job.rows) {
            (Some((feed, base)), Some(rows)) => {
                fill(renderer, *layout, job, chunk, |renderer, index| feed.append(renderer, base, rows, index))
            }
            _ => fill(renderer, *layout, job, chunk, Renderer::append),
        };
        mem::swap(self.renderer.machine.output_mut(), &mut chunk.text);
        job.start = job.start.wrapping_add(chunk.count);
        job.count -= chunk.count;
        outcome
    }
}

fn fill(
    renderer: &mut Renderer,
    layout: Layout,
    job: &Job,
    chunk: &mut Chunk,
    append: impl Fn(&mut Renderer, u64) -> Result<(), Error>,
) -> Result<(), Error> {
    while chunk.count < job.count && renderer.machine.output().len() < CHUNK_BYTES {
        append(renderer, job.start + chunk.count)?;
        let out = renderer.machine.output_mut();
        if layout.newline && out.push_str("\n").is_err() {
            return Err(renderer.entry.0.parsed.options.limits.memory_exceeded().into());
        }
        if layout.ends {
            chunk.ends.push(out.len());
        }
        chunk.count += 1;
    }
    Ok(())
}
