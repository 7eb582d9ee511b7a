//! `lacevm list`.

use crate::failure::Failure;
use crate::output::OutputArgs;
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
    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let entry = args.entry.prepare(&args.source.compile()?, args.output.compact_json, false)?;
    let list = args.entry.set.iter().fold(entry.list(), |list, (name, value)| list.set(name, value));
    let mut output = args.output.open(args.source.path())?;
    let outcome = args.output.configure(list).write_to(&mut output);
    output.close(outcome).map(drop)
}
