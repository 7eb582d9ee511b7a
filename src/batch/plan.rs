//! Cuts a batch into jobs.

/// Consecutive items for one worker.
#[derive(Debug)]
pub(super) struct Job {
    pub(super) start: u64,
    pub(super) count: u64,
}

pub(super) struct Planner {
    rest: Job,
}

impl Planner {
    pub(super) fn new(start: u64, count: u64) -> Self {
        Self { rest: Job { start, count } }
    }

    pub(super) fn next(&mut self, most: u64) -> Option<Job> {
        let job = Job { start: self.rest.start, count: most.min(self.rest.count) };
        self.rest = Job { start: job.start.wrapping_add(job.count), count: self.rest.count - job.count };
        (job.count > 0).then_some(job)
    }
}
