//! From a large file to its first item. Each run is a new process, so that its heap is cold and its peak its own.

use std::path::Path;
use std::process::Command;

use copperlace::Copperlace;
use fastrand::Rng;
use lacevm::Program;
use lacevm_benches::table::{self, duration, ratio};
use lacevm_benches::timing::time;

use crate::{Options, memory, words};

pub const CHILD_FLAG: &str = "--first-item";
const ROUNDS: usize = 3;

/// A grammar of about 250 bytes a rule, every rule of which `origin` can reach. The first quarter are phrases, each of
/// which leads to four later rules and draws on word lists from all over the file; the rest are those lists.
fn grammar(rules: usize) -> String {
    const PIPES: [&str; 8] = ["", "", "", "", "", " | capitalize", " | article", " | uppercase"];
    let (mut rng, phrases) = (Rng::with_seed(2), rules / 4);
    let mut source = "origin = \"{rule0}\"\n".to_owned();
    for rule in 0..rules {
        let alternatives: Vec<_> = if rule < phrases {
            let phrase = |turn: usize| {
                let (next, list) = ((4 * rule + 1 + turn % 4).min(rules - 1), rng.usize(phrases..rules));
                let (first, second, pipe) = (words::word(&mut rng), words::word(&mut rng), PIPES[rng.usize(..8)]);
                format!("{first} {{rule{list}{pipe}}} {second} {{rule{next}}}")
            };
            (0..6).map(phrase).collect()
        } else {
            (0..17).map(|_| words::word(&mut rng)).collect()
        };
        source += &format!("rule{rule} = {alternatives:?}\n");
    }
    source
}

/// Prints the nanoseconds to the first item, and then the peak memory if it is known.
pub fn child(engine: &str, file: &str) {
    let elapsed = match engine {
        "lacevm" => {
            time(|| Program::from_file(file).map(|program| (program.render("origin").unwrap(), program)).unwrap())
        }
        _ => time(|| Copperlace::from_file(file).map(|grammar| (grammar.render("origin").unwrap(), grammar)).unwrap()),
    };
    println!("{}", elapsed.as_nanos());
    memory::peak(std::process::id()).inspect(|peak| println!("{peak}"));
}

/// Nanoseconds, and peak KiB.
type Cost = (u64, Option<u64>);

fn first_item(engine: &str, file: &Path) -> Cost {
    let output = Command::new(std::env::current_exe().unwrap()).args([CHILD_FLAG, engine]).arg(file).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let mut numbers = str::from_utf8(&output.stdout).unwrap().lines().map(|line| line.parse().unwrap());
    (numbers.next().unwrap(), numbers.next())
}

pub fn run(_: &Options) {
    let folder = tempfile::tempdir().unwrap();
    let (mut rows, mut smaller) = (Vec::new(), None);
    for (rules, with_rival) in [(2_000, true), (20_000, true), (200_000, false)] {
        let (file, source) = (folder.path().join("large.conf"), grammar(rules));
        std::fs::write(&file, &source).unwrap();
        let round = |_| (first_item("lacevm", &file), with_rival.then(|| first_item("copperlace", &file)));
        let (ours, theirs): (Vec<_>, Vec<_>) = (0..ROUNDS).map(round).unzip();
        let (ours, theirs) = (ours.into_iter().min().unwrap(), theirs.into_iter().flatten().min());

        let of_rival = |cell: &dyn Fn(Cost) -> String| theirs.map(cell).unwrap_or_default();
        rows.push(vec![
            format!("{rules} rules, {:.1} MB", source.len() as f64 / 1e6),
            of_rival(&|theirs| duration(theirs.0 as f64)),
            duration(ours.0 as f64),
            of_rival(&|theirs| ratio(theirs.0 as f64 / ours.0 as f64)),
            of_rival(&|theirs| memory::show(theirs.1)),
            memory::show(ours.1),
            smaller.replace(ours.0).map(|smaller| ratio(ours.0 as f64 / smaller as f64)).unwrap_or_default(),
        ]);
    }
    table::print(
        "Load, compile and render one item (target: 3× at 5 MB, in less memory; at most 13× the row above)",
        &["grammar", "copperlace", "lacevm", "faster by", "its peak", "our peak", "of the row above"],
        &rows,
    );
}
