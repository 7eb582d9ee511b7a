//! Finds a table's separator and its header, which may stand below a title.
//!
//! The header is the early row that names most of what the source reads. Where none does, it is the first with
//! several cells.

use std::cmp::Reverse;

use lacevm_vm::Diagnostic;

use super::malformed;
use super::names::{Names, Score};
use super::reader::{Position, Table, misquoted};
use super::record::{self, Cells, Stop, is_blank};
use super::text::{SAMPLE_LINES, Text};

/// In the order of preference.
const SEPARATORS: &[u8] = b",;\t|";

pub(super) struct Header {
    pub(super) names: Vec<String>,
    pub(super) table: Table,
    /// How many rows of the file it and those above it are.
    pub(super) rows: u64,
}

/// A row of the sample that is not blank.
struct Row {
    cells: Vec<String>,
    position: Position,
    /// The bytes and lines of the sample up to its end.
    end: (usize, u64),
}

/// The sample as one separator splits it.
struct Reading {
    separator: u8,
    rows: Vec<Row>,
    header: usize,
    score: Score,
    /// The bad quoting that ended the sample.
    fault: Option<Diagnostic>,
}

/// Finds the header, and moves `text` past it.
pub(super) fn find(text: &mut Text<'_>, names: &Names) -> Result<Header, Diagnostic> {
    let declared = declared_separator(text);
    let separators = declared.as_ref().map_or(SEPARATORS, std::slice::from_ref);
    let mut readings: Vec<_> = separators.iter().map(|&separator| Reading::new(text, separator, names)).collect();
    let is_tsv = text.has_extension(&["tsv", "tab"]);
    let merit = |reading: &Reading| (reading.score, is_tsv && reading.separator == b'\t', reading.steady_width());
    readings.sort_by_key(|reading| Reverse(merit(reading)));
    if let [best, next, ..] = &readings[..]
        && merit(best) == merit(next)
        && best.steady_width() > 0
    {
        let [one, other] = [best, next].map(|reading| char::from(reading.separator));
        let error = malformed(format!("the cells of {} could be separated by {one:?} or by {other:?}", text.name));
        return Err(error.help(format!("add a first line that says which, such as sep={one}")));
    }
    readings.swap_remove(0).settle(text)
}

/// Takes off a first line such as `sep=;`, which Excel reads. Saved again, it may be in quotes or padded with separators.
fn declared_separator(text: &mut Text<'_>) -> Option<u8> {
    let mut line = Cells::default();
    let extent = record::split(text.rest(), text.is_complete(), None, &mut line).ok()?;
    let (key, value) = line.get(0).trim_matches(['"', ' ']).split_once('=')?;
    let separator =
        value.bytes().next().filter(|first| first.is_ascii() && value.bytes().all(|byte| byte == *first))?;
    key.eq_ignore_ascii_case("sep").then(|| text.advance(extent.bytes, extent.lines))?;
    Some(separator)
}

impl Row {
    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !is_blank(cell)).count()
    }

    fn names(&self) -> Vec<String> {
        let is_padding = |character: char| character.is_whitespace() || character == '\u{FEFF}';
        let name = |cell: &String| {
            // Quotes after a space are no quoting, but nor are they part of a name.
            let cell = cell.trim_matches(is_padding);
            cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell).to_owned()
        };
        self.cells.iter().map(name).collect()
    }
}

impl Reading {
    fn new(text: &Text<'_>, separator: u8, names: &Names) -> Self {
        let (rows, fault) = sample(text, separator);
        let scores: Vec<_> = rows.iter().map(|row| names.score(&row.names())).collect();
        let score = scores.iter().copied().max().unwrap_or_default();
        let first = scores.iter().position(|&own| own == score).unwrap_or(0);
        // A title fills one cell, and may use the same words as the first row that fills several.
        let wide = rows.iter().position(|row| row.filled() > 1);
        let header = wide.filter(|&wide| scores[wide] == score).unwrap_or(first);
        Self { separator, rows, header, score, fault }
    }

    /// The cells of the header if it has several and the next row agrees, or else 0.
    fn steady_width(&self) -> usize {
        let Some((header, below)) = self.rows[self.header..].split_first() else { return 0 };
        let is_steady = below.first().is_none_or(|next| next.cells.len() >= header.filled());
        if is_steady && header.filled() > 1 { header.filled() } else { 0 }
    }

    fn settle(self, text: &mut Text<'_>) -> Result<Header, Diagnostic> {
        let (above, rows) = self.rows.split_at(self.header);
        let Some((header, below)) = rows.split_first() else {
            return Err(self.fault.unwrap_or_else(|| malformed(format!("{} has no header: it is empty", text.name))));
        };
        if header.end.0 > text.limits.max_source && above.is_empty() {
            return Err(text.too_long());
        }
        for remark in remarks(above, header, below, &text.name) {
            text.warn(remark);
        }

        let names = header.names();
        let (width, named) = (names.len(), names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1));
        // A surplus in every row is a habit of the writer. In just some, it is a separator that should have been quoted.
        let padded = below.iter().map(|row| row.cells.len()).min().unwrap_or(0).max(width);
        text.advance(header.end.0, header.end.1);
        Ok(Header {
            names,
            table: Table { separator: self.separator, width, named, padded },
            rows: header.position.row,
        })
    }
}

/// What in the sample may not be meant as it is read.
fn remarks(above: &[Row], header: &Row, below: &[Row], file: &str) -> Vec<String> {
    let mut remarks = Vec::new();
    if above.iter().any(|row| row.filled() >= header.filled().max(2)) {
        remarks.push(format!(
            "the header of {file} is taken to be {}, and the rows above it are left out",
            header.position
        ));
    }
    let is_spaced = |row: &Row| row.cells.len() > 1 && row.cells[1..].iter().all(|cell| cell.starts_with(' '));
    if is_spaced(header) && below.iter().any(is_spaced) {
        remarks.push(format!("{file} has a space after each separator, which is kept as part of the cell"));
    }
    if let [first, others @ ..] = below
        && others.len() > 1
        && others.iter().all(|row| row.filled() > 2 * first.filled())
    {
        let row = first.position;
        remarks.push(format!("{row} of {file} is mostly empty, like a row of units, and is rendered like any other"));
    }
    remarks
}

fn sample(text: &Text<'_>, separator: u8) -> (Vec<Row>, Option<Diagnostic>) {
    let (mut rows, mut cells, mut end) = (Vec::new(), Cells::default(), (0, 0));
    for row in 1.. {
        let position = Position { row, line: text.line + end.1 };
        cells.resize(0);
        match record::split(&text.rest()[end.0..], text.is_complete(), Some(separator), &mut cells) {
            Ok(extent) if rows.len() < SAMPLE_LINES => {
                end = (end.0 + extent.bytes, end.1 + extent.lines);
                if !extent.is_blank {
                    rows.push(Row { cells: cells.since(0).map(str::to_owned).collect(), position, end });
                }
            }
            Err(stop) if stop != Stop::NeedsMore || rows.is_empty() && !text.is_complete() => {
                let stop = if stop == Stop::NeedsMore { Stop::UnclosedQuote } else { stop };
                return (rows, Some(misquoted(stop, position, &text.name)));
            }
            _ => break,
        }
    }
    (rows, None)
}
