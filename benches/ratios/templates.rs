//! Templates beside minijinja and upon, which interpret them too, and askama, which compiles them to Rust.

use lacevm_benches::table::{self, duration, ratio};
use lacevm_benches::timing::race;

use crate::engines::{Engines, NAMES};
use crate::{Options, cases};

pub fn run(options: &Options) {
    let [mut rendering, mut converting, mut compiling] = [const { Vec::new() }; 3];
    for case in cases::ALL {
        let engines = Engines::new(case);
        let row = |times: &[f64]| -> Vec<String> {
            let faster = ratio(times[1].min(times[2]) / times[0]);
            [case.name.to_owned()].into_iter().chain(times.iter().copied().map(duration)).chain([faster]).collect()
        };
        let times = race(options.budget, engines.rendering());
        rendering.push([row(&times), vec![ratio(times[0] / times[3])]].concat());
        converting.push(row(&race(options.budget / 2, engines.converting())));
        compiling.push(row(&race(options.budget / 4, engines.compiling())));
    }
    let header = [&["template"], &NAMES[..3], &["faster by"]].concat();
    table::print(
        "Rendering data converted beforehand (targets: faster than the better interpreter by 2×, the table by 4×)",
        &[&["template"], &NAMES[..], &["faster by", "behind askama"]].concat(),
        &rendering,
    );
    table::print("Converting the data too", &header, &converting);
    table::print("Compiling, with a new engine", &header, &compiling);
}
