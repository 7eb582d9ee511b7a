//! Criterion benchmarks: one item of each workload, on lacevm, on the `copperlace` crate, and written by hand.

mod by_hand;
mod words;
mod workload;

use std::time::{Duration, Instant};

use criterion::{Criterion, Throughput};
use lacevm_benches::timing::Side;

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    for workload in &workload::ALL {
        let mut group = criterion.benchmark_group(workload.name);
        group.throughput(Throughput::Elements(1));
        let mut bench = |name: &str, make: &dyn Fn() -> Side<'static>| {
            // Made on first use, so that a filter also skips the compiling.
            let mut side = None;
            group.bench_function(name, |bencher| {
                let side = side.get_or_insert_with(make);
                bencher.iter_custom(|count| {
                    let start = Instant::now();
                    side(count);
                    start.elapsed()
                });
            });
        };
        bench("lacevm", &|| workload.ours());
        bench("copperlace", &|| workload.theirs());
        if let Some(generator) = by_hand::find(workload.name) {
            bench("by hand", &|| by_hand::checked(generator, workload));
        }
    }
    criterion.final_summary();
}
