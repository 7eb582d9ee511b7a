//! Runs jobs on several threads, and hands their chunks on in order.
//!
//! The calling thread leads. It posts jobs on a board, takes finished chunks from the front, and renders when it has
//! nothing else to do; so what it reads from and writes to need not be `Send`. Helpers only render.

use std::collections::VecDeque;
use std::mem;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::plan::{Job, Pace, Planner, WINDOW_BYTES};
use super::worker::{Chunk, Worker};
use crate::Error;

/// A batch that is over by now would gain nothing from a thread.
const WORK_ALONE: Duration = Duration::from_millis(1);
const MAX_THREADS: usize = 1024;

/// Renders all that `planner` has, with a worker from `hire` for each of up to `threads` threads (0 for one a core).
pub(super) fn run<B>(
    planner: Planner<'_>,
    threads: usize,
    hire: &(dyn Fn() -> Worker + Sync),
    take: &mut dyn FnMut(&Chunk) -> ControlFlow<B>,
) -> Result<ControlFlow<B>, Error> {
    let office = Office::default();
    thread::scope(|scope| {
        let _closing = Closing(&office);
        let mut spawn = || thread::Builder::new().spawn_scoped(scope, || office.help(hire)).is_ok();
        office.lead(planner, Team { wanted: threads, allowed: None, size: 1, spawn: &mut spawn }, hire(), take)
    })
}

/// The threads of a batch, the leader included.
struct Team<'a> {
    wanted: usize,
    /// Found only when it matters, since counting cores takes longer than a small batch.
    allowed: Option<usize>,
    size: usize,
    spawn: &'a mut dyn FnMut() -> bool,
}

impl Team<'_> {
    fn allowed(&mut self, pace: &Pace) -> usize {
        if pace.busy < WORK_ALONE {
            return 1;
        }
        *self.allowed.get_or_insert_with(|| match self.wanted {
            0 => thread::available_parallelism().map_or(1, usize::from),
            wanted => wanted.min(MAX_THREADS),
        })
    }

    fn grow(&mut self, jobs: usize) {
        while self.size < jobs.min(self.allowed.unwrap_or(1)) {
            if (self.spawn)() {
                self.size += 1;
            } else {
                self.allowed = Some(self.size);
            }
        }
    }
}

enum Slot {
    Waiting(Job),
    Running,
    Done(Done),
}

#[derive(Default)]
struct Done {
    chunk: Chunk,
    /// Why the item after the chunk failed.
    error: Option<Error>,
    /// What did not fit the chunk.
    rest: Job,
    time: Duration,
}

#[derive(Default)]
struct Board {
    /// In item order.
    slots: VecDeque<Slot>,
    /// How many slots have left the front. It turns a position into a number that stays the same.
    passed: usize,
    done_bytes: usize,
    /// Chunks to fill again, the warmest last.
    spare: Vec<Chunk>,
    idle_helpers: usize,
    leader_waits: bool,
    closed: bool,
}

impl Board {
    /// Takes the first job that waits. While too much text waits to be written, only the one at the front will do.
    fn claim(&mut self) -> Option<(usize, Job)> {
        let reach = if self.done_bytes > WINDOW_BYTES { 1 } else { usize::MAX };
        let mut slots = self.slots.iter_mut().take(reach).enumerate();
        let (position, job) = slots.find_map(|(position, slot)| match slot {
            Slot::Waiting(job) => Some((position, mem::take(job))),
            _ => None,
        })?;
        self.slots[position] = Slot::Running;
        Some((self.passed.wrapping_add(position), job))
    }

    /// Takes the chunk at the front, if it is done. What did not fit it becomes the job at the front.
    fn collect(&mut self) -> Option<Done> {
        let Slot::Done(mut done) = self.slots.pop_front_if(|slot| matches!(slot, Slot::Done(_)))? else { return None };
        if done.rest.count > 0 && done.error.is_none() {
            self.slots.push_front(Slot::Waiting(mem::take(&mut done.rest)));
        } else {
            self.passed = self.passed.wrapping_add(1);
        }
        self.done_bytes -= done.chunk.text().len();
        Some(done)
    }
}

#[derive(Default)]
struct Office {
    board: Mutex<Board>,
    job_posted: Condvar,
    job_done: Condvar,
}

type Guard<'a> = MutexGuard<'a, Board>;

impl Office {
    fn lock(&self) -> Guard<'_> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn lead<B>(
        &self,
        mut planner: Planner<'_>,
        mut team: Team<'_>,
        mut worker: Worker,
        take: &mut dyn FnMut(&Chunk) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, Error> {
        let mut pace = Pace::new();
        let mut board = self.lock();
        // Until the work runs out, only a helper's panic closes the board, and the scope passes that on.
        while !board.closed {
            let window = pace.window(team.allowed(&pace));
            board.spare.truncate(window);
            while board.slots.len() < window {
                drop(board);
                let job = planner.next(pace.items);
                board = self.lock();
                board.slots.push_back(match job {
                    Some(Ok(job)) => Slot::Waiting(job),
                    Some(Err(error)) => Slot::Done(Done { error: Some(error), ..Done::default() }),
                    None => break,
                });
                if board.idle_helpers > 0 && window > 1 {
                    self.job_posted.notify_one();
                }
            }
            team.grow(board.slots.len());

            if let Some(Done { chunk, error, rest, time }) = board.collect() {
                drop(board);
                if chunk.count() > 0
                    && let stop @ ControlFlow::Break(_) = take(&chunk)
                {
                    return Ok(stop);
                }
                error.map_or(Ok(()), Err)?;
                pace.observe(&chunk, &rest, time);
                board = self.lock();
                board.spare.push(chunk);
            } else if let Some((number, job)) = board.claim() {
                board = self.work(board, number, job, &mut worker);
            } else if board.slots.is_empty() {
                break;
            } else if !board.closed {
                board.leader_waits = true;
                board = self.job_done.wait(board).unwrap_or_else(PoisonError::into_inner);
                board.leader_waits = false;
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn help(&self, hire: &dyn Fn() -> Worker) {
        let _closing = Closing(self);
        let mut worker = hire();
        let mut board = self.lock();
        while !board.closed {
            if let Some((number, job)) = board.claim() {
                board = self.work(board, number, job, &mut worker);
            } else {
                board.idle_helpers += 1;
                board = self.job_posted.wait(board).unwrap_or_else(PoisonError::into_inner);
                board.idle_helpers -= 1;
            }
        }
    }

    /// Renders a claimed job, with the board unlocked meanwhile.
    fn work<'a>(&'a self, mut board: Guard<'a>, number: usize, mut job: Job, worker: &mut Worker) -> Guard<'a> {
        let mut chunk = board.spare.pop().unwrap_or_default();
        drop(board);
        // WebAssembly has no clock, so there a batch never seems long enough for a thread.
        let started = cfg!(not(target_family = "wasm")).then(Instant::now);
        let error = worker.render(&mut job, &mut chunk).err();
        let time = started.map_or(Duration::ZERO, |started| started.elapsed());

        let mut board = self.lock();
        let position = number.wrapping_sub(board.passed);
        board.done_bytes += chunk.text().len();
        board.slots[position] = Slot::Done(Done { chunk, error, rest: job, time });
        if position == 0 && board.leader_waits {
            self.job_done.notify_one();
        }
        board
    }
}

/// Ends the batch for all threads when one leaves it, also by a panic.
struct Closing<'a>(&'a Office);

impl Drop for Closing<'_> {
    fn drop(&mut self) {
        self.0.lock().closed = true;
        self.0.job_posted.notify_all();
        self.0.job_done.notify_all();
    }
}
