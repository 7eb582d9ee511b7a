//! Tracery grammars on lacevm, the npm package `tracery-grammar` and the `tracery` crate, on one thread each.
//!
//! ```text
//! npm install --prefix benches/tracery
//! cargo bench --bench tracery -- /path/to/grammar.json...
//! ```
//!
//! They take turns in short rounds, and each is given its best round. Loading is not timed, and Node times
//! itself, so that the pipe to it costs it nothing.

use std::error::Error;
use std::hint::black_box;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use lacevm::{Compiler, Language};
use lacevm_benches::table;
use rand::SeedableRng;
use rand::rngs::SmallRng;

const FEWEST_ROUNDS: usize = 3;
const MOST_ROUNDS: usize = 100;
const BUDGET: Duration = Duration::from_secs(6);
/// A round is long enough to even out the sizes of items, and short enough that some go undisturbed.
const ROUND: Duration = Duration::from_millis(10);

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Renders so many items, and gives the time taken and the bytes made.
type Engine = Box<dyn FnMut(u64) -> Result<(Duration, usize)>>;

fn lacevm(path: &Path) -> Result<Engine> {
    let program = Compiler::new().compile_file(path, Language::Tracery)?;
    let mut renderer = program.entry("origin").prepare()?.renderer();
    let mut index = 0;
    Ok(timed(move || {
        index += 1;
        Ok(black_box(renderer.item(index)?).len())
    }))
}

fn tracery_crate(path: &Path) -> Result<Engine> {
    let mut grammar = tracery::Grammar::from_json(std::fs::read_to_string(path)?)?;
    let (origin, mut random) = ("origin".to_owned(), SmallRng::seed_from_u64(1));
    // `execute` is the crate's quicker way: `flatten` copies the grammar for each item.
    Ok(timed(move || Ok(black_box(grammar.execute(&origin, &mut random)?).len())))
}

fn timed(mut item: impl FnMut() -> Result<usize> + 'static) -> Engine {
    Box::new(move |count| {
        let start = Instant::now();
        let bytes = (0..count).map(|_| item()).sum::<Result<usize>>()?;
        Ok((start.elapsed(), bytes))
    })
}

/// `rival.js` describes the modes.
fn npm_package(path: &Path, mode: &str) -> Result<Engine> {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tracery/rival.js");
    let mut node =
        Command::new("node").arg(script).arg(path).arg(mode).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let mut answers = BufReader::new(node.stdout.take().ok_or("no pipe from node")?).lines();
    // Node ends when the engine is dropped, which closes its standard input.
    Ok(Box::new(move |count| {
        writeln!(node.stdin.as_mut().ok_or("no pipe to node")?, "{count}")?;
        let answer = answers.next().ok_or("node ended; run `npm install --prefix benches/tracery`")??;
        let (nanoseconds, bytes) = answer.split_once(' ').ok_or("node's answer is malformed")?;
        Ok((Duration::from_nanos(nanoseconds.parse()?), bytes.parse()?))
    }))
}

struct Contender {
    engine: Engine,
    items_per_round: u64,
    /// Nanoseconds an item, in the best round.
    best: f64,
    items: u64,
    bytes: usize,
}

impl Contender {
    fn new(engine: Engine) -> Self {
        Self { engine, items_per_round: 1, best: f64::INFINITY, items: 0, bytes: 0 }
    }

    fn round(&mut self) -> Result<()> {
        let (elapsed, bytes) = (self.engine)(self.items_per_round)?;
        (self.items, self.bytes) = (self.items + self.items_per_round, self.bytes + bytes);
        let nanoseconds = elapsed.as_nanos().max(1) as f64 / self.items_per_round as f64;
        // A much shorter round only finds the right length: it may have drawn small items.
        if elapsed * 4 >= ROUND {
            self.best = self.best.min(nanoseconds);
        }
        self.items_per_round = (ROUND.as_nanos() as f64 / nanoseconds.min(self.best)).ceil() as u64;
        Ok(())
    }
}

fn compare(path: &Path) -> Result<Vec<String>> {
    let name = path.file_name().unwrap_or_default().display().to_string();
    let mut contenders =
        Vec::from([lacevm(path)?, npm_package(path, "plain")?, npm_package(path, "cleared")?].map(Contender::new));
    match tracery_crate(path).and_then(|mut engine| engine(1).map(|_| engine)) {
        Ok(engine) => contenders.push(Contender::new(engine)),
        Err(error) => eprintln!("the tracery crate cannot run {name}: {error}"),
    }
    let start = Instant::now();
    for round in 0..MOST_ROUNDS {
        if round >= FEWEST_ROUNDS && start.elapsed() > BUDGET {
            break;
        }
        contenders.iter_mut().try_for_each(Contender::round)?;
    }

    // The mean size of an item shows that all do the same work.
    let sizes: Vec<_> = contenders.iter().map(|each| (each.bytes as u64 / each.items).to_string()).collect();
    let ours = contenders[0].best;
    let rivals =
        contenders[1..].iter().flat_map(|rival| [table::duration(rival.best), table::ratio(rival.best / ours)]);
    Ok([name, sizes.join(", "), table::duration(ours)].into_iter().chain(rivals).collect())
}

fn main() -> Result<()> {
    // Cargo runs a benchmark in its package's folder, and adds `--bench`.
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let arguments = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let paths: Vec<PathBuf> =
        arguments.filter(|argument| argument.ends_with(".json")).map(|path| root.join(path)).collect();
    if paths.is_empty() {
        eprintln!("to compare Tracery engines, name grammars: cargo bench --bench tracery -- examples/tavern.json");
        return Ok(());
    }
    let rows = paths.iter().map(|path| compare(path)).collect::<Result<Vec<_>>>()?;
    let header = ["grammar", "bytes", "lacevm", "npm", "ratio", "npm, cleared", "ratio", "crate", "ratio"];
    table::print("Tracery: the time and size of an item", &header, &rows);
    Ok(())
}
