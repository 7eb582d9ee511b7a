//! Distinct items, exactly as `docs/counting.md` gives them. A change to their order breaks stored seeds.

mod search;
mod seen;
mod sieve;

use std::ops::ControlFlow;

use lacevm_compiler::Request;
use lacevm_compiler::ir::Shape;
use lacevm_vm::Diagnostic;

pub(crate) use self::search::Search;
use self::seen::Fingerprint;
pub(crate) use self::sieve::{End, Sieve};
use crate::batch::{Chunk, Layout, Selection};
use crate::{Batch, Entry, Error, ErrorKind, Language};

/// Sampling ends at this many repeats in a row.
const STALL: u64 = 1000;
/// A template cannot be searched, so its sampling goes on for this many more, for each item found.
const TEMPLATE_STALL_PER_ITEM: u64 = 32;
/// How many look-ups in the set of items are begun together.
const WARMED: usize = 64;
/// Up to this many distinct items are found in a moment, so a request that cannot be met is not refused beforehand.
const QUICKLY_FOUND: u64 = 1_000_000;

impl Batch<'_> {
    /// Makes the batch count distinct items only: `0..n` is the first `n` of them, and `n..m` those that follow.
    ///
    /// They depend on the seed, and not on the threads, the format or the range. A grammar that has enough gives them,
    /// however unlikely some are. With too few, those are written, and the batch fails with
    /// [`ErrorKind::Exhausted`]. It keeps at most 40 bytes for each item up to the end of the range.
    ///
    /// ```
    /// use lacevm::{Compiler, Language};
    ///
    /// let source = "origin = [{ value = pebble, weight = 1e9 }, { value = ruby, weight = 1 }]";
    /// let entry = Compiler::new().compile(source, Language::Copperlace)?.entry("origin").prepare()?;
    /// let mut out = Vec::new();
    /// entry.batch(0..2).seed(7).unique(true).write_to(&mut out)?;
    /// assert_eq!(out, b"pebble\nruby\n");
    /// # Ok::<(), lacevm::Error>(())
    /// ```
    pub fn unique(mut self, unique: bool) -> Self {
        if self.selection != Selection::List {
            self.selection = if unique { Selection::Unique } else { Selection::Range };
        }
        self
    }
}

pub(crate) fn fill<B>(batch: &mut Batch<'_>, sieve: &mut Sieve<'_, B>) -> Result<(), End<B>> {
    let (entry, mut next) = (batch.entry.clone(), 0);
    if entry.0.shape == Shape::Document {
        sample(batch, sieve, &mut next, TEMPLATE_STALL_PER_ITEM)??;
        let message = format!("the template gave only {} in {next} tries", distinct_items(sieve.found()));
        return Err(too_few(message, sieve.wanted).into());
    }
    refuse_hopeless(batch, sieve.wanted)?;
    sample(batch, sieve, &mut next, 0)??;

    batch.entry = Entry::new(entry.0.parsed.clone(), Request { even_odds: true, ..entry.0.request.clone() })?;
    // An item that fails at these odds is none that the seed gives, so it only ends the stage.
    _ = sample(batch, sieve, &mut next, 0)?;

    // Tracery's recursion need not end, so shallow derivations come first.
    let mut max_frames = if entry.0.parsed.language == Language::Tracery { 1 } else { usize::MAX };
    let mut search = Search::new(batch)?;
    while search.pass(max_frames, sieve)? {
        max_frames = max_frames.saturating_mul(2);
    }
    Err(too_few(format!("the grammar has only {}", distinct_items(sieve.found())), sieve.wanted).into())
}

/// Offers the items from index `next` on, until they stall or, which is the inner error, one fails.
fn sample<B>(
    batch: &mut Batch<'_>,
    sieve: &mut Sieve<'_, B>,
    next: &mut u64,
    stall_per_item: u64,
) -> Result<Result<(), Error>, End<B>> {
    (batch.start, batch.count) = (*next, u64::MAX - *next);
    let (mut repeats, mut fingerprints) = (0, Vec::new());
    let mut offer = |chunk: &Chunk| {
        fingerprints.clear();
        fingerprints.extend(chunk.items().map(|item| Fingerprint::of(item.as_bytes())));
        for (position, (item, &fingerprint)) in chunk.items().zip(&fingerprints).enumerate() {
            if position % WARMED == 0 {
                sieve.seen.warm(&fingerprints[position..fingerprints.len().min(position + WARMED)]);
            }
            *next += 1;
            repeats = if sieve.offer(item, fingerprint)? { 0 } else { repeats + 1 };
            if repeats >= STALL + stall_per_item * sieve.found() {
                return Ok(ControlFlow::Break(Ok(())));
            }
        }
        sieve.flush().map(ControlFlow::Continue)
    };
    let layout = Layout { newline: false, ends: true };
    match batch.chunks(layout, &mut |chunk| offer(chunk).unwrap_or_else(|end| ControlFlow::Break(Err(end)))) {
        Ok(flow) => flow.break_value().unwrap_or(Ok(())).map(Ok),
        Err(error) => Ok(Err(error)),
    }
}

/// Fails if the grammar has fewer derivations than `wanted`, and finding its items to count them would take long.
fn refuse_hopeless(batch: &Batch<'_>, wanted: u64) -> Result<(), Error> {
    if wanted <= QUICKLY_FOUND || batch.count == u64::MAX - batch.start {
        return Ok(());
    }
    let inputs = batch.inputs()?;
    let Some(analysis) = batch.entry.analyse(&inputs)?.filter(|analysis| !analysis.rescans) else { return Ok(()) };
    let Some(most) = analysis.derivations.value.small() else { return Ok(()) };
    if most >= wanted.into() || most <= QUICKLY_FOUND.into() {
        return Ok(());
    }
    if analysis.are_distinct {
        return Err(too_few(format!("the grammar has only {most} distinct items"), wanted).into());
    }
    // Many derivations may still give few items.
    let named = batch.entry.0.request.inputs.iter().zip(&inputs);
    let mut probe = named.fold(batch.entry.list(), |probe, (name, text)| probe.set(name, text));
    (probe.start, probe.count) = (QUICKLY_FOUND, 1);
    match probe.write_to(std::io::sink()) {
        Ok(1) => Err(too_few(format!("the grammar has at most {most} distinct items"), wanted).into()),
        _ => Ok(()),
    }
}

fn distinct_items(count: u64) -> String {
    format!("{count} distinct {}", if count == 1 { "item" } else { "items" })
}

fn too_few(message: String, wanted: u64) -> Diagnostic {
    Diagnostic::error(ErrorKind::Exhausted, format!("{message}, and {wanted} are needed"))
}
