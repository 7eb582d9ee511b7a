//! Splits one record off the front of a text.
//!
//! The `csv` crate mends bad quoting without a word, and so can swallow the rest of a file. This refuses it.

use super::text::line_breaks;

/// Texts, back to back.
#[derive(Debug, Default)]
pub(super) struct Cells {
    text: String,
    ends: Vec<usize>,
}

impl Cells {
    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn bytes(&self) -> usize {
        self.text.len() + self.ends.len()
    }

    pub(super) fn get(&self, index: usize) -> &str {
        &self.text[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    /// The cells from `first` on.
    pub(super) fn since(&self, first: usize) -> impl Iterator<Item = &str> {
        (first..self.len()).map(|index| self.get(index))
    }

    /// Drops cells, or adds empty ones.
    pub(super) fn resize(&mut self, len: usize) {
        self.ends.truncate(len);
        self.text.truncate(self.ends.last().copied().unwrap_or(0));
        self.ends.resize(len, self.text.len());
    }

    fn push(&mut self, text: &str) {
        self.text.push_str(text);
        self.ends.push(self.text.len());
    }
}

/// How much of the text a record took.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    pub(super) bytes: usize,
    pub(super) lines: u64,
    /// Whether it holds nothing. A lone `""` is how an empty cell is written on purpose, and so is not blank.
    pub(super) is_blank: bool,
}

/// Why there is no record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    /// The text has ended, or may go on.
    NeedsMore,
    UnclosedQuote,
    TextAfterQuote,
}

/// Adds the cells of the first record of `text` to `cells`; with no `separator`, the line is one cell. `is_complete` says
/// that nothing follows the text.
pub(super) fn split(text: &str, is_complete: bool, separator: Option<u8>, cells: &mut Cells) -> Result<Extent, Stop> {
    if text.is_empty() {
        return Err(Stop::NeedsMore);
    }
    let first = cells.len();
    let ends = match separator {
        Some(separator) => split_cells(text, is_complete, separator, cells),
        None => {
            let end = memchr::memchr2(b'\n', b'\r', text.as_bytes()).unwrap_or(text.len());
            cells.push(&text[..end]);
            Ok((end, 0))
        }
    };
    let extent = ends.and_then(|(end, inner_lines)| {
        let newline = match &text.as_bytes()[end..] {
            [] | [b'\r'] if !is_complete => return Err(Stop::NeedsMore),
            [] => 0,
            [b'\r', b'\n', ..] => 2,
            _ => 1,
        };
        let is_written = cells.len() == first + 1 && text.starts_with('"');
        let is_blank = !is_written && cells.since(first).all(is_blank);
        Ok(Extent { bytes: end + newline, lines: inner_lines + 1, is_blank })
    });
    extent.inspect_err(|_| cells.resize(first))
}

/// Whitespace, or the mark with which DOS ends a file.
pub(super) fn is_blank(cell: &str) -> bool {
    cell.chars().all(|character| character.is_whitespace() || character == '\u{1A}')
}

/// Gives the end of the record, before its newline, and the number of line breaks inside it.
fn split_cells(text: &str, is_complete: bool, separator: u8, cells: &mut Cells) -> Result<(usize, u64), Stop> {
    let bytes = text.as_bytes();
    let ends_cell = |byte: &u8| matches!(*byte, b'\n' | b'\r') || *byte == separator;
    let plain_end = |from: usize| from + bytes[from..].iter().position(ends_cell).unwrap_or(bytes.len() - from);
    let (mut at, mut lines) = (0, 0);
    loop {
        let mut end = plain_end(at);
        if bytes.get(at) == Some(&b'"') {
            let closed = unquote(&text[at..], is_complete, cells).map(|length| at + length);
            match closed.map(|closed| (closed, plain_end(closed))) {
                Ok((closed, after)) if text[closed..after].bytes().all(|byte| byte == b' ') => {
                    lines += line_breaks(&text[at..closed]);
                    end = after;
                    cells.push("");
                }
                // Much TSV has no quoting at all, and there a cell may well start with a quote.
                Ok((closed, _)) if separator == b'\t' && closed <= end => {
                    cells.resize(cells.len());
                    cells.push(&text[at..end]);
                }
                Ok(_) => return Err(Stop::TextAfterQuote),
                Err(stop) => return Err(stop),
            }
        } else {
            cells.push(&text[at..end]);
        }
        if bytes.get(end) != Some(&separator) {
            return Ok((end, lines));
        }
        at = end + 1;
    }
}

/// Writes the inside of the quoted text at the start of `text` to an open cell, and gives its length with the quotes.
fn unquote(text: &str, is_complete: bool, cells: &mut Cells) -> Result<usize, Stop> {
    let mut at = 1;
    loop {
        let Some(length) = memchr::memchr(b'"', &text.as_bytes()[at..]) else {
            return Err(if is_complete { Stop::UnclosedQuote } else { Stop::NeedsMore });
        };
        cells.text.push_str(&text[at..at + length]);
        at += length + 1;
        if !text[at..].starts_with('"') {
            return Ok(at);
        }
        cells.text.push('"');
        at += 1;
    }
}
