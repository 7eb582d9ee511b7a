//! Runs jobs, and hands their chunks on in order.

use std::ops::ControlFlow;

use super::plan::Planner;
use super::worker::{Chunk, Worker};
use crate::Error;

pub(super) fn run<B>(
    mut planner: Planner,
    _threads: usize,
    hire: &(dyn Fn() -> Worker + Sync),
    take: &mut dyn FnMut(&Chunk) -> ControlFlow<B>,
) -> Result<ControlFlow<B>, Error> {
    let (mut worker, mut chunk) = (hire(), Chunk::default());
    while let Some(mut job) = planner.next(u64::MAX) {
        while job.count > 0 {
            let outcome = worker.render(&mut job, &mut chunk);
            if let stop @ ControlFlow::Break(_) = take(&chunk) {
                return Ok(stop);
            }
            outcome?;
        }
    }
    Ok(ControlFlow::Continue(()))
}
