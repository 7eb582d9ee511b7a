//! Criterion benchmarks: the same pages from the same data on lacevm, minijinja, upon and askama.
//!
//! `cargo bench --bench ratios -- templates` prints the same comparisons as tables of ratios.

mod cases;
mod engines;
mod pages;

use std::time::Duration;

use criterion::Criterion;
use lacevm_benches::timing::{Side, time};

use crate::engines::{Engines, NAMES};

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    for case in cases::ALL {
        let engines = Engines::new(case);
        let mut measure = |task: &str, sides: &mut [Side<'_>]| {
            let mut group = criterion.benchmark_group(format!("{}/{task}", case.name));
            for (engine, side) in NAMES.into_iter().zip(sides) {
                group.bench_function(engine, |bencher| bencher.iter_custom(|count| time(|| side(count))));
            }
        };
        measure("render", &mut engines.rendering());
        measure("convert and render", &mut engines.converting());
        measure("compile", &mut engines.compiling());
    }
    criterion.final_summary();
}
