//! Reads Java properties as HOCON maps them: keys split at dots, every value a string, and an object before a string.

use std::ops::Range;

use foldhash::{HashMap, HashMapExt};
use lacevm_vm::limits::{MAX_NESTING, nesting_exceeded};
use lacevm_vm::{Diagnostic, Source};

use super::strings::{Escapes, line_end_length, unescape};
use super::{Field, Node, Value};

const BLANKS: [char; 3] = [' ', '\t', '\x0C'];

/// Reads a properties file into an object.
pub fn read(source: &Source) -> Result<Node, Diagnostic> {
    let text = &source.text;
    let mut root = Vec::new();
    // Where each key is among its siblings, by the number of its parent; and its own number.
    let mut index: HashMap<(usize, Box<str>), (usize, usize)> = HashMap::new();
    let mut at = 0;
    while let Some((key, value)) = next_property(text, at) {
        at = value.end;
        let (key_span, span) = (source.span(key.clone()), source.span(value.clone()));
        let key = unescape(source, key, Escapes::Properties)?;
        let leaf = Node { value: Value::String(unescape(source, value, Escapes::Properties)?), span };
        let depth = key.as_str().split('.').count();
        if depth > MAX_NESTING {
            return Err(nesting_exceeded("keys").at(key_span));
        }
        let (mut fields, mut parent) = (&mut root, 0);
        for (level, part) in key.as_str().split('.').enumerate() {
            let fresh = (fields.len(), index.len() + 1);
            let (position, number) = *index.entry((parent, part.into())).or_insert(fresh);
            if position == fields.len() {
                fields.push(Field { key: part.into(), key_span, node: Node { value: Value::Null, span } });
            }
            let node = &mut fields[position].node;
            if !matches!(node.value, Value::Object(_)) {
                *node = if level + 1 == depth { leaf.clone() } else { Node { value: Value::Object(Vec::new()), span } };
            }
            let Value::Object(inner) = &mut node.value else { break };
            (fields, parent) = (inner, number);
        }
    }
    Ok(Node { value: Value::Object(root), span: source.span(0..text.len()) })
}

/// The places of the first key and value from `at` on.
fn next_property(text: &str, mut at: usize) -> Option<(Range<usize>, Range<usize>)> {
    loop {
        at = text.len() - text[at..].trim_ascii_start().len();
        match text[at..].chars().next()? {
            '#' | '!' => at += text[at..].find(['\n', '\r'])?,
            _ => break,
        }
    }
    let key_end = scan(text, at, |character| BLANKS.contains(&character) || matches!(character, '=' | ':'));
    let mut start = skip_blanks(text, key_end);
    if text[start..].starts_with(['=', ':']) {
        start = skip_blanks(text, start + 1);
    }
    Some((at..key_end, start..scan(text, start, |_| false)))
}

/// The offset of the first line end or `stop` from `at` on that no backslash escapes.
fn scan(text: &str, mut at: usize, stop: impl Fn(char) -> bool) -> usize {
    while let Some(character) = text[at..].chars().next() {
        at = match character {
            '\\' if line_end_length(&text[at + 1..]) > 0 => skip_blanks(text, at),
            '\\' => text.ceil_char_boundary(at + 2),
            _ if matches!(character, '\n' | '\r') || stop(character) => break,
            _ => at + character.len_utf8(),
        };
    }
    at
}

/// Skips blanks, and line ends that a backslash joins to the next line.
fn skip_blanks(text: &str, at: usize) -> usize {
    let mut rest = text[at..].trim_start_matches(BLANKS);
    while let Some(next) = rest.strip_prefix('\\').filter(|next| line_end_length(next) > 0) {
        rest = next[line_end_length(next)..].trim_start_matches(BLANKS);
    }
    text.len() - rest.len()
}
