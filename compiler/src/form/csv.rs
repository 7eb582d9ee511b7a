//! CSV as pipes: minimal quoting by RFC 4180, and a guard against cells that a spreadsheet would run.
//!
//! Each rule is a processor of its own with the strongest law that holds for it, so that most fold away.

use std::sync::{Arc, LazyLock};

use foldhash::HashMap;
use lacevm_vm::alphabet::Alphabet;
use lacevm_vm::ascii::Shortcut;
use lacevm_vm::pipe::{Law, Processor, Rest};
use memchr::{memchr, memchr3};

use crate::ir::{CALLER, FunctionId, Module, Node};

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
pub fn row(cells: Vec<Cell>, guard: bool, module: &Module) -> Node {
    let is_alone = cells.len() == 1;
    let mut parts = Vec::new();
    for (column, cell) in cells.into_iter().enumerate() {
        parts.push(Node::text(if column == 0 { "" } else { "," }));
        let (cell, is_quoted) = match cell {
            Cell::Text(text) if guard => (text.pipe(GUARD.clone(), CALLER), false),
            Cell::Text(text) => (text, false),
            Cell::Json(json) => {
                let is_quoted = holds_a_string(&json, module, &mut HashMap::default());
                (json, is_quoted)
            }
        };
        parts.push(if is_quoted { quoted(cell) } else { cell.pipe(QUOTE.clone(), CALLER) });
    }
    if is_alone { Node::seq(parts).pipe(FILL_ROW.clone(), CALLER) } else { Node::seq(parts) }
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
pub fn header<'a>(names: impl Iterator<Item = &'a str>, guard: bool) -> String {
    let mut line = String::new();
    for (column, name) in names.enumerate() {
        line.push_str(if column == 0 { "" } else { "," });
        let name = if guard && is_formula(name) { &format!("'{name}") } else { name };
        quote(name, &mut line);
    }
    [filled(&line), "\n"].concat()
}

/// Whether the JSON has a string, and so a quote, in every item. `known` has the answers for the functions of its loops.
fn holds_a_string(json: &Node, module: &Module, known: &mut HashMap<FunctionId, bool>) -> bool {
    let mut children = json.children().iter();
    match *json {
        Node::Text(ref text) => text.contains('"'),
        Node::Seq(_) | Node::Pipe { .. } | Node::Each { .. } => {
            children.any(|part| holds_a_string(part, module, known))
        }
        Node::Choice { .. } | Node::IfSet { .. } => children.all(|arm| holds_a_string(arm, module, known)),
        Node::Call { function, .. } if module.function(function).counter.is_none() => {
            let answer = known.get(&function).copied();
            let answer = answer.unwrap_or_else(|| holds_a_string(&module.function(function).body, module, known));
            *known.entry(function).or_insert(answer)
        }
        Node::Fail { .. } => true,
        _ => false,
    }
}

static GUARD: LazyLock<Arc<Processor>> = LazyLock::new(|| {
    let law = Law::Head(|head| match head.strip_prefix(['+', '-']) {
        _ if head.is_empty() => Some(Rest::Same),
        Some(digits) if digits.bytes().all(|byte| byte.is_ascii_digit() || b".eE+-".contains(&byte)) => None,
        _ => Some(Rest::Unchanged),
    });
    let alters = Alphabet::of(&String::from_iter(FORMULA_MARKS));
    let shortcut: Shortcut = |out, mark| !is_formula(out.since(mark));
    processor("<csv guard>", law, Some(alters), "'", shortcut, |cell, out| {
        out.extend([if is_formula(cell) { "'" } else { "" }, cell]);
    })
});

static QUOTE: LazyLock<Arc<Processor>> = LazyLock::new(|| {
    let alters = Alphabet::matching(|&byte| needs_quotes(byte));
    let shortcut: Shortcut = |out, mark| {
        let cell = out.since(mark).as_bytes();
        memchr(b'"', cell).is_none() && (memchr3(b',', b'\n', b'\r', cell).is_none() || out.enclose(mark, b'"'))
    };
    processor("<csv quote>", Law::Pure, Some(alters), "\"", shortcut, quote)
});

static FILL_ROW: LazyLock<Arc<Processor>> = LazyLock::new(|| {
    let law = Law::Head(|head| (!head.is_empty()).then_some(Rest::Unchanged));
    processor("<csv fill row>", law, None, "\"", |out, mark| out.len() > mark, |row, out| out.push_str(filled(row)))
});

static DOUBLE_QUOTES: LazyLock<Arc<Processor>> = LazyLock::new(|| {
    let shortcut: Shortcut = |out, mark| !out.any_byte(mark, |byte| byte == b'"');
    processor("<csv double>", Law::PerChar, Some(Alphabet::of("\"")), "", shortcut, double_quotes)
});

fn processor(
    name: &str,
    law: Law,
    alters: Option<Alphabet>,
    adds: &str,
    shortcut: Shortcut,
    transform: impl Fn(&str, &mut String) + Send + Sync + 'static,
) -> Arc<Processor> {
    let mut processor = Processor::new(name, law, move |cell, out| {
        transform(cell, out);
        Ok(())
    });
    (processor.alters, processor.adds, processor.shortcut) = (alters, Alphabet::of(adds), Some(shortcut));
    Arc::new(processor)
}

fn needs_quotes(byte: u8) -> bool {
    matches!(byte, b',' | b'"' | b'\n' | b'\r')
}

/// Readers skip an empty line, so a row of one empty cell is written with quotes.
fn filled(row: &str) -> &str {
    if row.is_empty() { "\"\"" } else { row }
}

fn quote(cell: &str, out: &mut String) {
    if cell.bytes().any(needs_quotes) {
        out.push('"');
        double_quotes(cell, out);
        out.push('"');
    } else {
        out.push_str(cell);
    }
}

fn double_quotes(text: &str, out: &mut String) {
    // Each quote ends one piece and starts the next.
    let mut start = 0;
    for (quote, _) in text.bytes().enumerate().filter(|&(_, byte)| byte == b'"') {
        out.push_str(&text[start..=quote]);
        start = quote;
    }
    out.push_str(&text[start..]);
}

fn is_formula(cell: &str) -> bool {
    cell.starts_with(FORMULA_MARKS) && !cell.strip_prefix(['+', '-']).is_some_and(is_unsigned_number)
}

/// Digits with an optional decimal point and exponent.
fn is_unsigned_number(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_digit() || first == '.') && text.parse::<f64>().is_ok()
}
