//! `lacevm render`.

use std::io::{self, IsTerminal};
use std::mem::ManuallyDrop;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use lacevm::{Program, Rows};

use crate::failure::{Failure, remark, warn};
use crate::languages::DataArgs;
use crate::output::OutputArgs;
use crate::progress;
use crate::source::{EntryArgs, INPUTS, SourceArgs, is_dash, number};

const ITEMS: &str = "Items";

const EXAMPLES: &str = "\
Examples:
  lacevm render story.conf --set hero=Mia
  lacevm render story.conf -n 1M --seed 7 -o stories.jsonl
  lacevm render story.conf --seed 7 --start 41
  lacevm render customer.conf -n 1M -o customers.csv
  lacevm render letter.cottle --each guests.csv --data event.json";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// How many items to render, such as 20, 5k or 1M [default: 1, or one for each row]
    #[arg(short = 'n', long, value_name = "N", value_parser = count, allow_hyphen_values = true, help_heading = ITEMS)]
    count: Option<u64>,
    /// The seed, which gives the same items each time [default: random]
    #[arg(long, allow_negative_numbers = true, help_heading = ITEMS)]
    seed: Option<u64>,
    /// The index of the first item
    #[arg(long, value_name = "I", default_value = "0", value_parser = number, allow_negative_numbers = true)]
    #[arg(help_heading = ITEMS)]
    start: u64,
    /// Give no item twice; --count and --start then count distinct items
    #[arg(long, conflicts_with = "each", help_heading = ITEMS)]
    unique: bool,
    /// The most threads to render on; the items stay the same [default: all cores]
    #[arg(long, value_name = "N", help_heading = ITEMS)]
    threads: Option<usize>,

    #[command(flatten)]
    entry: EntryArgs,
    #[command(flatten)]
    data: DataArgs,
    /// Render an item for each row of a CSV, TSV or JSON Lines file, or - for standard input
    #[arg(long, value_name = "FILE", help_heading = INPUTS)]
    each: Option<PathBuf>,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let items = args.items()?;
    // The process ends next, which frees a large grammar sooner than dropping it would.
    let program = ManuallyDrop::new(args.source.compile()?);
    // Lazy, since the batch knows its format and its length, and so what is worth compiling.
    let entry = args.entry.prepare(&program, args.output.compact_json, true)?;
    let mut batch = args.output.configure(entry.batch(items)).unique(args.unique).threads(args.threads.unwrap_or(0));
    if let Some(seed) = args.seed {
        batch = batch.seed(seed);
    }
    batch = args.data.bind(&program, batch)?;
    for (name, value) in &args.entry.set {
        batch = batch.set(name, value);
    }
    if let Some(path) = &args.each {
        batch = batch.each(args.rows(&program, path)?.warnings(|warning| warn(&[warning])));
    }
    let mut output = args.output.open(args.source.path())?;
    if io::stderr().is_terminal() && !output.is_terminal() {
        batch = batch.progress(progress::reporter(args.count));
    }
    let outcome = batch.write_to(&mut output);
    let written = output.close(outcome)?;
    if let Some(count) = args.count.filter(|&count| written < count) {
        remark(&format!("warning: the rows ran out after {written} of {count} items"));
    }
    Ok(())
}

impl Args {
    fn items(&self) -> Result<RangeInclusive<u64>, Failure> {
        if self.each.is_some() && self.count.is_none() {
            return Ok(self.start..=u64::MAX);
        }
        let last = self.start.checked_add(self.count.unwrap_or(1) - 1);
        Ok(self.start..=last.ok_or("--start and --count reach past the last index, 2^64 - 1")?)
    }

    fn rows<'a>(&self, program: &Program, path: &Path) -> Result<Rows<'a>, Failure> {
        if !is_dash(path) {
            return Ok(program.rows_file(path)?);
        }
        if self.source.reads_stdin() {
            return Err("the source and --each cannot both be read from standard input".into());
        }
        Ok(program.rows_reader("<stdin>", io::stdin()))
    }
}

fn count(text: &str) -> Result<u64, &'static str> {
    match number(text.strip_prefix('-').unwrap_or(text))? {
        count if count == 0 || text.starts_with('-') => Err("--count must be greater than zero"),
        count => Ok(count),
    }
}
