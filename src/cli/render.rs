//! `lacevm render`.

use std::io::{self, IsTerminal};
use std::ops::RangeInclusive;

use crate::failure::{Failure, warn};
use crate::languages::DataArgs;
use crate::output::{OUTPUT, OutputArgs};
use crate::progress;
use crate::source::{EntryArgs, SourceArgs, number};

const ITEMS: &str = "Items";

const EXAMPLES: &str = "\
Examples:
  lacevm render story.conf --set hero=Mia
  lacevm render story.conf -n 1M --seed 7 -o stories.jsonl
  lacevm render story.conf --seed 7 --start 41";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// How many items to render, such as 20, 5k or 1M [default: 1]
    #[arg(short = 'n', long, value_name = "N", value_parser = count, allow_hyphen_values = true, help_heading = ITEMS)]
    count: Option<u64>,
    /// The seed, which gives the same items each time [default: random]
    #[arg(long, allow_negative_numbers = true, help_heading = ITEMS)]
    seed: Option<u64>,
    /// The index of the first item
    #[arg(long, value_name = "I", default_value = "0", value_parser = number, allow_negative_numbers = true)]
    #[arg(help_heading = ITEMS)]
    start: u64,
    /// The most threads to render on; the items stay the same [default: all cores]
    #[arg(long, value_name = "N", help_heading = ITEMS)]
    threads: Option<usize>,

    #[command(flatten)]
    entry: EntryArgs,
    #[command(flatten)]
    data: DataArgs,

    #[command(flatten)]
    output: OutputArgs,
    /// Write a structured rule's JSON on one line
    #[arg(long, help_heading = OUTPUT)]
    compact_json: bool,

    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let items = args.items()?;
    let program = args.source.compile()?;
    warn(&program.warnings());
    let entry = args.entry.builder(&program).compact_json(args.compact_json).prepare()?;
    if args.compact_json && !entry.is_structured() {
        return Err("--compact-json can only be used with object-valued structured rules".into());
    }
    let mut batch = args.output.configure(entry.batch(items)).threads(args.threads.unwrap_or(0));
    if let Some(seed) = args.seed {
        batch = batch.seed(seed);
    }
    batch = args.data.bind(&program, batch)?;
    for (name, value) in &args.entry.set {
        batch = batch.set(name, value);
    }
    let mut output = args.output.open()?;
    if io::stderr().is_terminal() && !output.is_terminal() {
        batch = batch.progress(progress::reporter(args.count));
    }
    let outcome = batch.write_to(&mut output);
    output.close(outcome).map(drop)
}

impl Args {
    fn items(&self) -> Result<RangeInclusive<u64>, Failure> {
        let last = self.start.checked_add(self.count.unwrap_or(1) - 1);
        Ok(self.start..=last.ok_or("--start and --count reach past the last index, 2^64 - 1")?)
    }
}

fn count(text: &str) -> Result<u64, &'static str> {
    match number(text.strip_prefix('-').unwrap_or(text))? {
        count if count == 0 || text.starts_with('-') => Err("--count must be greater than zero"),
        count => Ok(count),
    }
}
