//! Where results go, and in which format.

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;

use clap::ValueEnum;
use lacevm::Format;

use crate::failure::Failure;

pub const OUTPUT: &str = "Output";

#[derive(Debug, clap::Args)]
pub struct OutputArgs {
    /// Write to FILE, which is replaced only if every item succeeds
    #[arg(short, long, value_name = "FILE", help_heading = OUTPUT)]
    output: Option<PathBuf>,
    /// How to write the items [default: by the extension of --output, or text]
    #[arg(long, ignore_case = true, help_heading = OUTPUT)]
    format: Option<FormatName>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum FormatName {
    Text,
    Jsonl,
}

impl OutputArgs {
    pub fn format(&self) -> Format {
        let by_extension = || FormatName::from_str(self.output.as_ref()?.extension()?.to_str()?, true).ok();
        match self.format.or_else(by_extension) {
            Some(FormatName::Text) | None => Format::Text,
            Some(FormatName::Jsonl) => Format::Jsonl,
        }
    }

    /// Opens the output for `write`. It has no buffer.
    pub fn write<T>(&self, write: impl FnOnce(&mut dyn Write) -> Result<T, lacevm::Error>) -> Result<T, Failure> {
        match &self.output {
            Some(path) => Ok(write(&mut File::create(path).map_err(|error| error.to_string())?)?),
            None => Ok(write(&mut io::stdout().lock())?),
        }
    }
}

/// Writes `text` to standard output.
pub fn print(text: impl AsRef<[u8]>) -> Result<(), Failure> {
    io::stdout().write_all(text.as_ref()).map_err(|error| match error.kind() {
        ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => format!("cannot write to standard output: {error}").into(),
    })
}
