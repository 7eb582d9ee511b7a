//! `lacevm list`.

use crate::failure::{Failure, warn};
use crate::output::{OUTPUT, OutputArgs};
use crate::source::{EntryArgs, SourceArgs};

const EXAMPLES: &str = "\
Examples:
  lacevm list names.conf | head
  lacevm list orders.conf -r order -o orders.csv";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    entry: EntryArgs,
    #[command(flatten)]
    output: OutputArgs,
    /// Write a structured rule's JSON on one line
    #[arg(long, help_heading = OUTPUT)]
    compact_json: bool,
    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let program = args.source.compile()?;
    warn(&program.warnings());
    let entry = args.entry.builder(&program).compact_json(args.compact_json).prepare()?;
    let list = args.entry.set.iter().fold(entry.list(), |list, (name, value)| list.set(name, value));
    args.output.write(|out| args.output.configure(list).write_to(out)).map(drop)
}
