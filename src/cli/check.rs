//! `lacevm check`.

use crate::failure::Failure;
use crate::output;
use crate::source::SourceArgs;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    args.source.compile()?;
    output::print("OK\n")
}
