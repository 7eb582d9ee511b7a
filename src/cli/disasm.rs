//! `lacevm disasm`.

use crate::failure::Failure;
use crate::output;
use crate::source::{EntryArgs, SourceArgs};

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    entry: EntryArgs,
    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    output::print(args.entry.prepare(&args.source.compile()?, false, false)?.disassemble())
}
