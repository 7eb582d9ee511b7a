//! CSV as pipes: minimal quoting by RFC 4180, and a guard against cells that a spreadsheet would run.
//!
//! Each rule is a processor of its own with the strongest law that holds for it, so that most fold away.

use std::sync::{Arc, LazyLock};

use lacevm_vm::alphabet::Alphabet;
use lacevm_vm::pipe::{Law, Processor, Rest};

use crate::ir::{CALLER, Node};

const FORMULA_MARKS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// What writes a cell's text.
#[derive(Debug)]
pub enum Cell {
    /// Any text.
    Text(Node),
    /// JSON, which is never a formula.
    Json(Node),
}

/// A row of `cells`. With `guard`, none can pass for a formula.
pub fn row(cells: Vec<Cell>, guard: bool) -> Node {
    let quote = if cells.len() == 1 { &QUOTE_ALONE } else { &QUOTE };
    let mut parts = Vec::new();
    for (column, cell) in cells.into_iter().enumerate() {
        parts.push(Node::text(if column == 0 { "" } else { "," }));
        let (cell, is_quoted) = match cell {
            Cell::Text(text) if guard => (text.pipe(GUARD.clone(), CALLER), false),
            Cell::Text(text) => (text, false),
            Cell::Json(json) => {
                let is_quoted = holds_a_string(&json);
                (json, is_quoted)
            }
        };
        parts.push(if is_quoted { quoted(cell) } else { cell.pipe(Arc::clone(quote), CALLER) });
    }
    Node::seq(parts)
}

fn quoted(cell: Node) -> Node {
    Node::seq([Node::text("\""), cell.pipe(DOUBLE_QUOTES.clone(), CALLER), Node::text("\"")])
}

/// Appends `row`, which has no guard, as it would be with one. No cell of JSON can pass for a formula.
pub fn guard_row(row: &str, out: &mut String) {
    let mut in_quotes = false;
    let ends_cell = move |character| {
        in_quotes ^= character == '"';
        character == ',' && !in_quotes
    };
    for cell in row.split_inclusive(ends_cell) {
        let (quote, text) = cell.split_at(usize::from(cell.starts_with('"')));
        out.extend([quote, if is_formula(text.strip_suffix(',').unwrap_or(text)) { "'" } else { "" }, text]);
    }
}

/// The line that names the columns.
pub fn header<'a>(names: impl ExactSizeIterator<Item = &'a str>, guard: bool) -> String {
    let (mut line, is_alone) = (String::new(), names.len() == 1);
    for (column, name) in names.enumerate() {
        line.push_str(if column == 0 { "" } else { "," });
        let name = if guard && is_formula(name) { &format!("'{name}") } else { name };
        quote(name, is_alone, &mut line);
    }
    line + "\n"
}

/// Whether the JSON has a string, and so a quote, in every item.
fn holds_a_string(json: &Node) -> bool {
    match json {
        Node::Text(text) => text.contains('"'),
        Node::Seq(_) | Node::Pipe { .. } | Node::Each { .. } => json.children().iter().any(holds_a_string),
        _ => false,
    }
}

static GUARD: LazyLock<Arc<Processor>> = LazyLock::new(|| {
    let law = Law::Head(|head| match head.strip_prefix(['+', '-']) {
        _ if head.is_empty() => Some(Rest::Same),
        Some(digits) if digits.bytes().all(|byte| byte.is_ascii_digit() || b".eE+-".contains(&byte)) => None,
        _ => Some(Rest::Unchanged),
    });
    processor("<csv guard>", law, Some(Alphabet::of(&String::from_iter(FORMULA_MARKS))), "'", |cell, out| {
        out.extend([if is_formula(cell) { "'" } else { "" }, cell]);
    })
});

static QUOTE: LazyLock<Arc<Processor>> = LazyLock::new(|| {
    let alters = Alphabet::matching(|&byte| needs_quotes(byte));
    processor("<csv quote>", Law::Pure, Some(alters), "\"", |cell, out| quote(cell, false, out))
});

static QUOTE_ALONE: LazyLock<Arc<Processor>> =
    LazyLock::new(|| processor("<csv quote alone>", Law::Pure, None, "\"", |cell, out| quote(cell, true, out)));

static DOUBLE_QUOTES: LazyLock<Arc<Processor>> =
    LazyLock::new(|| processor("<csv double>", Law::PerChar, Some(Alphabet::of("\"")), "", double_quotes));

fn processor(
    name: &str,
    law: Law,
    alters: Option<Alphabet>,
    adds: &str,
    transform: impl Fn(&str, &mut String) + Send + Sync + 'static,
) -> Arc<Processor> {
    let mut processor = Processor::new(name, law, move |cell, out| {
        transform(cell, out);
        Ok(())
    });
    (processor.alters, processor.adds) = (alters, Alphabet::of(adds));
    Arc::new(processor)
}

fn needs_quotes(byte: u8) -> bool {
    matches!(byte, b',' | b'"' | b'\n' | b'\r')
}

/// An empty cell that `is_alone` in its row is quoted too, since readers skip an empty line.
fn quote(cell: &str, is_alone: bool, out: &mut String) {
    // A scan with no early exit vectorises.
    if cell.bytes().fold(is_alone && cell.is_empty(), |found, byte| found | needs_quotes(byte)) {
        out.push('"');
        double_quotes(cell, out);
        out.push('"');
    } else {
        out.push_str(cell);
    }
}

fn double_quotes(text: &str, out: &mut String) {
    for piece in text.split_inclusive('"') {
        out.push_str(piece);
        if piece.ends_with('"') {
            out.push('"');
        }
    }
}

fn is_formula(cell: &str) -> bool {
    cell.starts_with(FORMULA_MARKS) && !cell.strip_prefix(['+', '-']).is_some_and(is_unsigned_number)
}

/// Digits with an optional decimal point and exponent.
fn is_unsigned_number(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_digit() || first == '.') && text.parse::<f64>().is_ok()
}
