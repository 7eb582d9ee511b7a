//! Cuts a file into blocks of rows, and refuses those that do not fit the header.

use std::fmt;

use lacevm_vm::Diagnostic;

use super::malformed;
use super::record::{self, Cells, Stop, is_blank};
use super::text::Text;

/// A block ends with the row that takes it to this size.
const BLOCK_BYTES: usize = 64 << 10;

/// The layout of a file with a header.
#[derive(Clone, Copy, Debug)]
pub(super) struct Table {
    pub(super) separator: u8,
    /// The cells of the header.
    pub(super) width: usize,
    /// The same, less the empty ones at its end.
    pub(super) named: usize,
    /// The most cells in a row. Those past `width` have to be empty.
    pub(super) padded: usize,
}

/// Where a row stands in its file.
#[derive(Clone, Copy, Debug)]
pub(super) struct Position {
    /// As a spreadsheet counts: from 1, with the header and empty rows.
    pub(super) row: u64,
    pub(super) line: u64,
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { row, line } = self;
        if row == line { write!(f, "row {row}") } else { write!(f, "row {row} (line {line})") }
    }
}

/// Consecutive rows, each with as many cells as the header; a line of JSON is one cell.
#[derive(Debug, Default)]
pub(crate) struct Block {
    /// The index of the first row's item.
    pub(super) start: u64,
    pub(super) cells: Cells,
    pub(super) positions: Vec<Position>,
}

impl Block {
    pub(crate) fn bytes(&self) -> usize {
        self.cells.bytes()
    }

    pub(crate) fn count(&self) -> u64 {
        self.positions.len() as u64
    }
}

pub(crate) struct Reader<'a> {
    text: Text<'a>,
    table: Option<Table>,
    /// How many rows of the file have been passed.
    rows: u64,
    /// The index of the next row's item.
    index: u64,
    /// The latest row, if it looks like the sums under a table.
    totals: Option<Position>,
    is_done: bool,
    /// An error that waits for the rows before it to be rendered.
    error: Option<Diagnostic>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(text: Text<'a>, table: Option<Table>, rows: u64) -> Self {
        Self { text, table, rows, index: 0, totals: None, is_done: false, error: None }
    }

    /// Up to `most` rows, from that of item `start` on. The block is empty at the end of the file.
    pub(crate) fn block(&mut self, start: u64, most: u64) -> Result<Block, Diagnostic> {
        let mut block = Block { start, ..Block::default() };
        while !self.is_done && block.count() < most && block.cells.bytes() < BLOCK_BYTES {
            match self.row(&mut block.cells) {
                Ok(Some(_)) if self.index <= start => block.cells.resize(0),
                Ok(Some(position)) => block.positions.push(position),
                Ok(None) => self.finish(),
                Err(error) => (self.is_done, self.error) = (true, Some(error)),
            }
        }
        self.error.take_if(|_| block.count() == 0).map_or(Ok(block), Err)
    }

    fn finish(&mut self) {
        self.is_done = true;
        let name = &self.text.name;
        match self.totals {
            Some(row) => {
                self.text.warn(format!("{row} of {name} looks like a row of totals, and is rendered like any other"))
            }
            None if self.index == 0 => self.text.warn(format!("{name} has no rows")),
            None => {}
        }
    }

    /// Adds the next row that is not blank to `cells`.
    fn row(&mut self, cells: &mut Cells) -> Result<Option<Position>, Diagnostic> {
        let (first, separator) = (cells.len(), self.table.map(|table| table.separator));
        loop {
            let text = &mut self.text;
            let position = Position { row: self.rows + 1, line: text.line };
            let extent = match record::split(text.rest(), text.is_complete(), separator, cells) {
                Ok(extent) if extent.bytes <= text.limits.max_source => extent,
                Err(Stop::NeedsMore) if text.is_complete() => return Ok(None),
                Err(Stop::NeedsMore) if text.rest().len() <= text.limits.max_source => {
                    text.read_more()?;
                    continue;
                }
                Ok(_) | Err(Stop::NeedsMore) => return Err(text.too_long()),
                Err(stop) => return Err(misquoted(stop, position, &text.name)),
            };
            text.advance(extent.bytes, extent.lines);
            self.rows += 1;
            if extent.is_blank {
                cells.resize(first);
                continue;
            }
            if let Some(table) = self.table
                && cells.len() != first + table.width
            {
                table.check(cells, first, position, &text.name)?;
                cells.resize(first + table.width);
            }
            self.index += 1;
            self.totals = is_totals(cells, first).then_some(position);
            return Ok(Some(position));
        }
    }
}

fn is_totals(cells: &Cells, first: usize) -> bool {
    let label = cells.since(first).find(|cell| !cell.is_empty()).unwrap_or_default();
    let label = label.strip_suffix(':').unwrap_or(label);
    ["total", "totals", "grand total", "sum"].iter().any(|word| label.eq_ignore_ascii_case(word))
}

impl Table {
    /// Accepts a row that differs from the header only in empty cells at the end of either.
    fn check(&self, cells: &Cells, first: usize, position: Position, name: &str) -> Result<(), Diagnostic> {
        let count = cells.len() - first;
        if (self.named..=self.padded).contains(&count) && cells.since(first + self.width).all(is_blank) {
            return Ok(());
        }
        let (cells, separator) = (if count == 1 { "cell" } else { "cells" }, char::from(self.separator));
        let error = malformed(format!("{position} of {name} has {count} {cells}, and the header has {}", self.named));
        Err(error.help(match count > self.width {
            true => format!("put double quotes around a cell that holds {separator:?}"),
            false => format!("write a {separator:?} for each empty cell, and quote a cell that holds a line break"),
        }))
    }
}

pub(super) fn misquoted(stop: Stop, position: Position, name: &str) -> Diagnostic {
    let fault = if stop == Stop::UnclosedQuote { "a quote that is never closed" } else { "text after a closing quote" };
    malformed(format!("{position} of {name} has {fault}"))
        .help("a cell that starts with a double quote has to end with one, and those inside it are written twice")
}
