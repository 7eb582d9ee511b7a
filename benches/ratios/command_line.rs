//! The `lacevm` command as a whole process, writing to the null device: its rate, its threads and its memory.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use lacevm_benches::table::{self, duration, ratio};
use lacevm_benches::timing::{race, time};

use crate::workload::{SEED, Workload};
use crate::{Options, memory};

const ROUNDS: usize = 5;
const MANY_ITEMS: u64 = 100_000_000;

/// Builds the command as its users do, and gives its path.
fn build() -> PathBuf {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--release", "--package", "lacevm", "--bin", "lacevm", "--message-format", "json"]);
    let output = cargo.current_dir(env!("CARGO_MANIFEST_DIR")).stderr(Stdio::inherit()).output().unwrap();
    let executable = |line| Some(serde_json::from_str::<serde_json::Value>(line).ok()?["executable"].as_str()?.into());
    str::from_utf8(&output.stdout).unwrap().lines().find_map(executable).expect("the command builds")
}

fn render(lacevm: &Path, folder: &Path, workload: &Workload, items: u64) -> impl Fn(usize) -> Command + use<> {
    let (lacevm, file) = (lacevm.to_owned(), folder.join(workload.name).with_extension("conf"));
    std::fs::write(&file, workload.source()).unwrap();
    let (depth, is_structured) = (workload.depth, workload.entry().is_structured());
    move |threads| {
        let mut command = Command::new(&lacevm);
        let options = format!("-n {items} --seed {SEED} --threads {threads} --max-recursion-depth {depth}");
        command.arg("render").arg(&file).args(options.split(' ')).args(is_structured.then_some("--compact-json"));
        command.stdout(Stdio::null()).stderr(Stdio::null());
        command
    }
}

/// The library renders the same items for as long as the command does, so that both meet the same noise.
fn rates(lacevm: &Path, folder: &Path, workload: &Workload, budget: Duration) -> Vec<String> {
    let items = (budget.as_nanos() as f64 / race(budget / 20, [workload.ours()])[0]).ceil() as u64;
    let command = render(lacevm, folder, workload, items);
    let mut best = [Duration::MAX; 3];
    for _ in 0..ROUNDS {
        let mut library = workload.ours();
        let process =
            |threads| time(|| assert!(command(threads).status().unwrap().success(), "{:?}", command(threads)));
        for (best, elapsed) in best.iter_mut().zip([time(|| library(items)), process(1), process(2)]) {
            *best = elapsed.min(*best);
        }
    }
    let [library, one, two] = best.map(|elapsed| elapsed.as_nanos() as f64 / items as f64);
    let share = format!("{:.0}%", 100.0 * library / one);
    vec![workload.name.into(), duration(library), duration(one), share, duration(two), ratio(one / two)]
}

fn peak_memory(mut command: Command) -> Option<u64> {
    let (mut child, mut peak) = (command.spawn().unwrap(), None);
    while child.try_wait().unwrap().is_none() {
        peak = peak.max(memory::peak(child.id()));
        std::thread::sleep(Duration::from_millis(5));
    }
    assert!(child.wait().unwrap().success(), "{command:?}");
    peak
}

pub fn run(options: &Options) {
    let (lacevm, folder, workloads) = (build(), tempfile::tempdir().unwrap(), options.workloads());
    let rows: Vec<_> =
        workloads.iter().map(|workload| rates(&lacevm, folder.path(), workload, options.budget)).collect();
    table::print(
        "The command line, an item (target: 85% of the library's rate; two threads 1.7× one)",
        &["workload", "library", "one thread", "of its rate", "two threads", "faster by"],
        &rows,
    );

    let peak = peak_memory(render(&lacevm, folder.path(), workloads[0], MANY_ITEMS)(2));
    table::print(
        "The command line, 100 million items on two threads (target: under 32 MiB)",
        &["workload", "peak memory"],
        &[vec![workloads[0].name.into(), memory::show(peak)]],
    );
}
