//! One item of each workload on one thread: against the tree-walker, and against Rust written by hand.

use lacevm_benches::table::{self, duration, ratio};
use lacevm_benches::timing::{geometric_mean, race};

use crate::workload::{SEED, Workload};
use crate::{Options, by_hand, chart};

fn mean_bytes(workload: &Workload) -> usize {
    let mut renderer = workload.entry().renderer();
    (0..1000).map(|index| renderer.seed(SEED).item(index).unwrap().len()).sum::<usize>() / 1000
}

pub fn against_copperlace(options: &Options) {
    let (mut rows, mut bars) = (Vec::new(), Vec::new());
    for workload in options.workloads() {
        let [ours, theirs] = race(options.budget, [workload.ours(), workload.theirs()]);
        let bytes = mean_bytes(workload).to_string();
        rows.push(vec![workload.name.into(), bytes, duration(theirs), duration(ours), ratio(theirs / ours)]);
        bars.push(chart::Bar { name: workload.name, ours, theirs });
    }
    let mean = geometric_mean(&bars.iter().map(chart::Bar::speedup).collect::<Vec<_>>());
    rows.push(vec!["geometric mean".into(), String::new(), String::new(), String::new(), ratio(mean)]);
    table::print(
        "One item on one thread (target: a mean of 35×, and none under 15×)",
        &["workload", "bytes", "copperlace", "lacevm", "faster by"],
        &rows,
    );
    if options.chart {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/speed.svg");
        std::fs::write(path, chart::svg(bars, mean)).expect(path);
    }
}

pub fn against_hand_written(options: &Options) {
    let rows = options.workloads().into_iter().filter_map(|workload| {
        let by_hand = by_hand::checked(by_hand::find(workload.name)?, workload);
        let [ours, by_hand] = race(options.budget, [workload.ours(), by_hand]);
        Some(vec![workload.name.into(), duration(by_hand), duration(ours), ratio(ours / by_hand)])
    });
    table::print(
        "Against Rust written by hand, with the same draws and bytes (target: at most 1.5× its time)",
        &["workload", "by hand", "lacevm", "time taken"],
        &rows.collect::<Vec<_>>(),
    );
}
