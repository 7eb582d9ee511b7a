//! The progress bar of a long run.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A run that is over by now shows nothing.
const DELAY: Duration = Duration::from_millis(500);

/// A function to call with the number of items done, out of `total` if that is known. Dropping it wipes the bar.
pub fn reporter(total: Option<u64>) -> impl FnMut(u64) + Send {
    let started = Instant::now();
    let mut bar = None;
    move |done| {
        if started.elapsed() >= DELAY {
            bar.get_or_insert_with(|| new_bar(total, done)).set_position(done);
        }
    }
}

fn new_bar(total: Option<u64>, done: u64) -> ProgressBar {
    let (bar, template) = match total {
        Some(total) => (ProgressBar::new(total), "{wide_bar} {human_pos} of {human_len} items, {eta} left"),
        None => (ProgressBar::no_length(), "{spinner} {human_pos} items"),
    };
    let style = ProgressStyle::with_template(template).expect("the template is well-formed");
    let bar = bar.with_style(style).with_position(done).with_finish(ProgressFinish::AndClear);
    bar.reset_eta();
    bar
}
