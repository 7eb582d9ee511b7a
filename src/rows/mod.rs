//! Rows of inputs for a batch, streamed from CSV, TSV or JSON Lines.
//!
//! The calling thread decodes the file (`text`), finds its header (`header`), matches that to the source's names
//! (`names`), and cuts it into blocks of rows (`reader`, `record`). Each worker gives rows to its renderer (`feed`).

mod feed;
mod header;
mod names;
mod reader;
mod record;
mod text;

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use lacevm_compiler::Request;
use lacevm_compiler::ir::Shape;
use lacevm_vm::Diagnostic;

pub(crate) use self::feed::Feed;
use self::feed::Kind;
use self::names::Names;
pub(crate) use self::reader::{Block, Reader};
use self::text::Text;
use crate::{Batch, Error, ErrorKind, Program, Renderer};

/// A CSV, TSV or JSON Lines file that is yet to be read, for [`Batch::each`].
///
/// ```
/// use lacevm::{Compiler, Language};
///
/// let program = Compiler::new().compile(r#"origin = "Dear {name} of {city}""#, Language::Copperlace)?;
/// let rows = program.rows_reader("guests.csv", "Name;City\r\nMia;Oslo\r\nRavi;Pune\r\n".as_bytes());
/// let mut out = Vec::new();
/// program.entry("origin").prepare()?.batch(..).each(rows).write_to(&mut out)?;
/// assert_eq!(out, b"Dear Mia of Oslo\nDear Ravi of Pune\n");
/// # Ok::<(), lacevm::Error>(())
/// ```
#[must_use]
pub struct Rows<'a>(Text<'a>);

impl Program {
    /// Opens a file of rows, to be read with the encoding and the limits that this program was compiled with.
    pub fn rows_file<'a>(&self, path: impl AsRef<Path>) -> Result<Rows<'a>, Error> {
        let name = path.as_ref().display().to_string();
        let file = File::open(path).map_err(|error| text::unreadable(&name, &error))?;
        Ok(self.rows_reader(&name, file))
    }

    /// The same from a stream of bytes, which messages call `name`.
    pub fn rows_reader<'a>(&self, name: &str, reader: impl Read + Send + 'a) -> Rows<'a> {
        let label = self.parsed.loader.options().encoding.clone();
        Rows(Text::new(name, Box::new(reader), label, self.parsed.options.limits))
    }
}

impl<'a> Batch<'a> {
    /// Renders item `i` with row `i` as its inputs, and ends when the rows or the range do. The entry need not declare
    /// them. A row's value wins over one from [`set`](Self::set) or [`data`](Self::data).
    ///
    /// Cells are text, and a header names an input in any letter case. For a template, a row of JSON Lines is data.
    pub fn each(mut self, rows: Rows<'a>) -> Self {
        self.rows = Some(rows);
        self
    }
}

impl<'a> Rows<'a> {
    /// Calls `report` with each thing that is odd about the file, such as an encoding that had to be guessed.
    pub fn warnings(mut self, report: impl FnMut(crate::Diagnostic) + Send + 'a) -> Self {
        self.0.report = Box::new(report);
        self
    }

    /// Reads as far as the header, and adds the columns to the inputs of `request`. `renderer` has what all rows share.
    pub(crate) fn open(self, renderer: &Renderer, request: &mut Request) -> Result<(Reader<'a>, Feed), Error> {
        let mut text = self.0;
        text.read_sample()?;
        if is_json(&text)? {
            let feed = match renderer.entry.0.shape {
                Shape::Document => Feed::new(&text.name, Kind::Data),
                _ => Feed::for_objects(Names::of(renderer)?, &mut text, request)?,
            };
            return Ok((Reader::new(text, None, 0), feed));
        }
        let names = Names::of(renderer)?;
        let header = header::find(&mut text, &names)?;
        let columns = names.connect(&header.names, &mut text, request)?;
        let feed = Feed::new(&text.name, Kind::Cells { width: header.names.len(), columns });
        Ok((Reader::new(text, Some(header.table), header.rows), feed))
    }
}

/// Whether the file is JSON Lines. Its start decides, unless the name says that it is a table.
fn is_json(text: &Text<'_>) -> Result<bool, Diagnostic> {
    let start = text.rest().trim_start();
    let after = |mark| start.strip_prefix(mark).map(str::trim_start);
    if after('[').is_some_and(|inside| inside.starts_with(['{', ']'])) {
        let error = malformed(format!("{} is a JSON array, and rows are read one a line", text.name));
        return Err(error.help("write one object a line, as `jq -c '.[]'` does"));
    }
    let is_object = after('{').is_some_and(|inside| inside.starts_with(['"', '}']));
    Ok(is_object || text.has_extension(&["jsonl", "ndjson", "json"]))
}

fn malformed(message: String) -> Diagnostic {
    Diagnostic::error(ErrorKind::Data, message)
}

impl fmt::Debug for Rows<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Rows").field(&self.0.name).finish()
    }
}
