//! Where results go, and in which format.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use lacevm::{Batch, Format};

use crate::destination::Destination;
use crate::failure::Failure;
use crate::source::is_dash;

pub const OUTPUT: &str = "Output";

#[derive(Debug, clap::Args)]
pub struct OutputArgs {
    /// Write to FILE, which is replaced only if every item succeeds
    #[arg(short, long, value_name = "FILE", help_heading = OUTPUT)]
    output: Option<PathBuf>,
    /// How to write the items [default: by the extension of --output, or text]
    #[arg(long, ignore_case = true, help_heading = OUTPUT)]
    format: Option<FormatName>,
    /// CSV: put no ' before text that a spreadsheet would run as a formula
    #[arg(long, help_heading = OUTPUT)]
    pub raw_cells: bool,
    /// CSV: leave out the header, as for the later parts of a split job
    #[arg(long, help_heading = OUTPUT)]
    pub no_header: bool,
    /// Write a structured rule's JSON on one line
    #[arg(long, help_heading = OUTPUT)]
    pub compact_json: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum FormatName {
    Text,
    #[value(alias = "ndjson")]
    Jsonl,
    Csv,
}

impl OutputArgs {
    pub fn format(&self) -> Format {
        let by_extension = || FormatName::from_str(self.output.as_ref()?.extension()?.to_str()?, true).ok();
        match self.format.or_else(by_extension) {
            Some(FormatName::Text) | None => Format::Text,
            Some(FormatName::Jsonl) => Format::Jsonl,
            Some(FormatName::Csv) => Format::Csv,
        }
    }

    pub fn configure<'a>(&self, batch: Batch<'a>) -> Batch<'a> {
        batch.format(self.format()).raw_cells(self.raw_cells).header(!self.no_header)
    }

    /// Refuses to replace `source`, the file that the items come from.
    pub fn open(&self, source: Option<&Path>) -> Result<Output<'_>, Failure> {
        if self.format() != Format::Csv && (self.raw_cells || self.no_header) {
            let flag = if self.raw_cells { "--raw-cells" } else { "--no-header" };
            return Err(format!("{flag} can only be used with --format csv").into());
        }
        let path = self.output.as_deref().filter(|path| !is_dash(path));
        if let Some((path, source)) = path.zip(source)
            && fs::canonicalize(path).is_ok_and(|path| path.is_file() && fs::canonicalize(source).ok() == Some(path))
        {
            return Err(format!("--output would replace the source, {}", source.display()).into());
        }
        Output::open(path)
    }
}

/// An open output, with no buffer. It remembers why writing failed, since a closed pipe is not an error.
pub struct Output<'a> {
    /// `None` is standard output.
    path: Option<&'a Path>,
    destination: Destination,
    failure: Option<Failure>,
}

impl<'a> Output<'a> {
    fn open(path: Option<&'a Path>) -> Result<Self, Failure> {
        let destination = path.map_or_else(Destination::stdout, Destination::open);
        Ok(Self { path, destination: destination.map_err(|error| explain(path, &error))?, failure: None })
    }

    pub fn is_terminal(&self) -> bool {
        self.destination.is_terminal()
    }

    /// Keeps what was written, if `outcome` is a success.
    pub fn close<T>(self, outcome: Result<T, impl Into<Failure>>) -> Result<T, Failure> {
        let value = outcome.map_err(|error| self.failure.unwrap_or_else(|| error.into()))?;
        self.destination.commit().map_err(|error| explain(self.path, &error))?;
        Ok(value)
    }
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.destination.write_all(bytes) {
            Ok(()) => Ok(bytes.len()),
            Err(error) => {
                self.failure = Some(explain(self.path, &error));
                Err(error)
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn explain(path: Option<&Path>, error: &io::Error) -> Failure {
    match path {
        _ if error.kind() == ErrorKind::BrokenPipe => Failure::ClosedPipe,
        Some(path) => format!("cannot write {}: {error}", path.display()).into(),
        None => format!("cannot write to standard output: {error}").into(),
    }
}

/// Writes `text` to standard output.
pub fn print(text: impl AsRef<[u8]>) -> Result<(), Failure> {
    Output::open(None)?.destination.write_all(text.as_ref()).map_err(|error| explain(None, &error))
}
