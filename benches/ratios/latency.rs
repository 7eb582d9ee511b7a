//! Single renders with inputs, each timed alone, as a server would make them. The times include reading the clock.

use std::time::{Duration, Instant};

use copperlace::{Copperlace, RenderContext};
use lacevm::{Compiler, Language};
use lacevm_benches::table::{self, duration, ratio};
use lacevm_benches::timing::time;

use crate::{Options, words};

const GRAMMAR: &str = include_str!("../workloads/story.conf");
const SAMPLES: usize = 20_000;
const PERCENTILES: [(&str, usize); 3] = [("median", 500), ("p99", 990), ("p99.9", 999)];

/// Takes one round of samples, and lowers each percentile in `best` that the round beats.
fn round(best: &mut [Duration; 3], sample: impl FnMut(usize) -> Duration) {
    let mut samples: Vec<_> = (0..SAMPLES).map(sample).collect();
    samples.sort_unstable();
    for (best, (_, thousandths)) in best.iter_mut().zip(PERCENTILES) {
        *best = samples[SAMPLES * thousandths / 1000].min(*best);
    }
}

pub fn run(options: &Options) {
    let names = words::distinct(256);
    let inputs = |request: usize| [("hero", &*names[request % 256]), ("home", &*names[request / 7 % 256])];
    let program = Compiler::new().compile(GRAMMAR, Language::Copperlace).unwrap();
    let mut renderer = program.entry("origin").inputs(["hero", "home"]).prepare().unwrap().renderer();
    let rival: Copperlace = GRAMMAR.parse().unwrap();

    let ([mut ours, mut theirs], start) = ([[Duration::MAX; 3]; 2], Instant::now());
    while ours[0] == Duration::MAX || start.elapsed() < options.budget * 2 {
        round(&mut ours, |request| {
            let [hero, home] = inputs(request);
            time(|| renderer.set(hero.0, hero.1).set(home.0, home.1).seed(request as u64).item(0).unwrap().len())
        });
        round(&mut theirs, |request| {
            // The rival's map of inputs is built before its clock starts.
            let context = RenderContext::from(inputs(request).map(|(name, value)| (name.into(), value.into())));
            time(|| rival.render_with_context("origin", context).unwrap())
        });
    }
    let row = |index: usize| {
        let [ours, theirs] = [ours, theirs].map(|side| side[index].as_nanos() as f64);
        vec![PERCENTILES[index].0.into(), duration(theirs), duration(ours), ratio(theirs / ours)]
    };
    table::print(
        "One story with two inputs and a new seed (target: p99.9 lower by 10×)",
        &["latency", "copperlace", "lacevm", "lower by"],
        &[0, 1, 2].map(row),
    );
}
