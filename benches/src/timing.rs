//! Times rivals side by side.
//!
//! Noise only ever adds time, and comes in bursts. So the sides take turns in many short rounds, and each keeps its best.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// Long enough to average over many different items, and short enough to fit between interruptions.
const ROUND: Duration = Duration::from_millis(2);
const FEWEST_ROUNDS: usize = 3;
/// On a busy machine most rounds are interrupted, so short ones go on to this number even past the budget.
const FEWEST_SHORT_ROUNDS: usize = 40;

/// One side of a comparison: does its work the given number of times.
pub type Side<'a> = Box<dyn FnMut(u64) + 'a>;

/// The side that calls `work` with 0, 1, 2 and so on, never twice with one number.
pub fn side<'a, T>(mut work: impl FnMut(u64) -> T + 'a) -> Side<'a> {
    let mut next = 0;
    Box::new(move |count| {
        for index in next..next + count {
            black_box(work(index));
        }
        next += count;
    })
}

/// Runs the sides in turn for about `budget`, and returns the nanoseconds that each one's work took in its best round.
pub fn race<const N: usize>(budget: Duration, mut sides: [Side<'_>; N]) -> [f64; N] {
    let counts = sides.each_mut().map(calibrate);
    let mut best = [f64::INFINITY; N];
    let (start, mut rounds) = (Instant::now(), 0);
    let fewest = if counts.contains(&1) { FEWEST_ROUNDS } else { FEWEST_SHORT_ROUNDS };
    while rounds < fewest || start.elapsed() < budget {
        for ((side, count), best) in sides.iter_mut().zip(counts).zip(&mut best) {
            *best = best.min(time(|| side(count)).as_nanos() as f64 / count as f64);
        }
        rounds += 1;
    }
    best
}

/// How much work fills a round. Finding out warms the side up.
fn calibrate(side: &mut Side<'_>) -> u64 {
    let mut count = 1;
    loop {
        let elapsed = (0..FEWEST_ROUNDS).map(|_| time(|| side(count))).min().unwrap_or_default();
        if elapsed * 4 >= ROUND {
            return (count as f64 * ROUND.div_duration_f64(elapsed)).ceil() as u64;
        }
        count *= 2;
    }
}

/// How long `work` takes, not counting the drop of its result.
pub fn time<T>(work: impl FnOnce() -> T) -> Duration {
    let start = Instant::now();
    let _result = black_box(work());
    start.elapsed()
}

/// The geometric mean.
pub fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}
