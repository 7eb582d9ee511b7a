//! Goes through a grammar's derivations for items that are new.
//!
//! Sixty optional letters have 2^60 derivations and 61 results. So once most runs find nothing, the search remembers
//! the machine's states, and goes on from each only once. That never changes which items are found, nor their order.

use lacevm_compiler::count::drop_unread;
use lacevm_compiler::emit::emit;
use lacevm_vm::machine::{Derivation, Derivations};
use lacevm_vm::{Diagnostic, Limits};

use super::seen::{Fingerprint, Seen};
use super::sieve::{End, Sieve};
use crate::{Batch, Error, ErrorKind};

/// The runs that may find nothing, for each item found, before states are remembered.
const WASTE_PER_ITEM: u64 = 8;
/// How many states are remembered at first, and at most.
const FIRST_ROOM: u64 = 1 << 15;
const MOST_ROOM: u64 = 1 << 23;
/// The steps after which the items found so far are passed on, however few.
const STEPS_PER_FLUSH: u64 = 1 << 20;

pub(crate) struct Search {
    derivations: Derivations,
    limits: Limits,
    /// The first derivation that failed, and not at a limit.
    pub(crate) failure: Option<Diagnostic>,
    states: Seen,
    room: u64,
    /// The runs that found nothing: in all, and since an item was found or the room grew.
    waste: u64,
    drought: u64,
    /// The work that had been done when the search last got anywhere.
    progressed: u64,
}

impl Search {
    /// For items in the batch's format.
    pub(crate) fn new(batch: &Batch<'_>) -> Result<Self, Error> {
        let entry = batch.entry.formatted(batch.format, batch.raw_cells)?;
        let (mut module, limits) = (entry.plain_module()?, entry.0.parsed.options.limits);
        drop_unread(&mut module);
        let derivations = Derivations::new(emit(module), &batch.inputs()?, limits);
        let states = Seen::new();
        Ok(Self { derivations, limits, failure: None, states, room: FIRST_ROOM, waste: 0, drought: 0, progressed: 0 })
    }

    /// Offers every item that takes at most `max_frames` open frames. If some take more, says so by `true`; or fails, if
    /// that is the limit.
    pub(crate) fn pass<B>(&mut self, max_frames: usize, sieve: &mut Sieve<'_, B>) -> Result<bool, End<B>> {
        self.derivations.restart(max_frames.min(self.limits.max_frames));
        self.states = Seen::new();
        let (mut was_cut, mut flushed) = (false, 0);
        loop {
            let is_stuck = self.waste > WASTE_PER_ITEM * sieve.found();
            let is_new = &mut |state: &[u8]| self.states.insert(Fingerprint::of(state));
            let mut found = false;
            match self.derivations.next(if is_stuck { Some(is_new) } else { None }) {
                None => return Ok(was_cut),
                Some(Derivation::Item(item)) => found = sieve.offer(item, Fingerprint::of(item.as_bytes()))?,
                Some(Derivation::Skipped) => {}
                Some(Derivation::TooDeep) if max_frames < self.limits.max_frames => was_cut = true,
                Some(Derivation::TooDeep) => return Err(self.limits.frames_exceeded().into()),
                Some(Derivation::Failed(error)) if error.kind == ErrorKind::Limit => return Err(error.into()),
                Some(Derivation::Failed(error)) => _ = self.failure.get_or_insert(error),
            }
            let work = self.derivations.work();
            (self.waste, self.drought) = if found { (self.waste, 0) } else { (self.waste + 1, self.drought + 1) };
            if found || !is_stuck {
                self.progressed = work;
            } else if work - self.progressed > self.limits.max_steps {
                return Err(self.given_up(sieve.found()).into());
            }
            self.make_room();
            if work - flushed > STEPS_PER_FLUSH {
                flushed = work;
                sieve.flush()?;
            }
        }
    }

    /// When the states fill their room, forgets them; unless so little is being found that they must be needed.
    fn make_room(&mut self) {
        if self.states.count() < self.room {
            return;
        }
        if self.drought > self.room / 64 && self.room < MOST_ROOM {
            (self.room, self.drought) = (2 * self.room, 0);
        } else {
            self.states = Seen::new();
        }
    }

    fn given_up(&self, found: u64) -> Diagnostic {
        let (items, steps) = (super::distinct_items(found), self.limits.max_steps);
        let message = format!("found {items}, and no other in {steps} steps of searching (raise it with --max-steps)");
        Diagnostic::error(ErrorKind::Limit, message)
    }
}
