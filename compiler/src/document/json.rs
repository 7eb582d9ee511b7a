//! Reads strict JSON, keeping every place.

use foldhash::{HashMap, HashMapExt};
use lacevm_vm::limits::{MAX_NESTING, nesting_exceeded};
use lacevm_vm::{Diagnostic, Source, Span};

use super::strings::{Escapes, quoted_length, unescape};
use super::{Field, Node, Text, Value, hints, is_number};

/// Reads a JSON value of any type. Of two equal keys, the last gives the value.
pub fn read_json(source: &Source) -> Result<Node, Diagnostic> {
    hints::refuse_empty(source)?;
    let mut parser = Parser { source, at: 0 };
    let root = parser.value(0).and_then(|root| match parser.peek() {
        None => Ok(root),
        Some(_) => Err(parser.expected("the end of the file")),
    });
    root.map_err(|error| hints::blame_curly_quotes(error, source))
}

struct Parser<'a> {
    source: &'a Source,
    at: usize,
}

impl Parser<'_> {
    fn value(&mut self, depth: usize) -> Result<Node, Diagnostic> {
        let first = self.peek();
        let start = self.at;
        let value = match first {
            Some(b'[' | b'{') if depth >= MAX_NESTING => {
                return Err(nesting_exceeded("brackets").at(self.source.span(start..start + 1)));
            }
            Some(b'[') => Value::Array(self.list(b']', |parser| parser.value(depth + 1))?),
            Some(b'{') => Value::Object(keep_last(self.list(b'}', |parser| parser.field(depth + 1))?)),
            Some(b'"') => Value::String(self.string()?),
            _ => self.word()?,
        };
        Ok(Node { value, span: self.since(start) })
    }

    fn list<T>(&mut self, close: u8, entry: impl Fn(&mut Self) -> Result<T, Diagnostic>) -> Result<Vec<T>, Diagnostic> {
        let open = self.source.span(self.at..self.at + 1);
        self.at += 1;
        let mut entries = Vec::new();
        while !self.eat(close) {
            if !entries.is_empty() && !self.eat(b',') {
                return Err(self.expected(&format!("`,` or `{}`", close as char)).note("opened here", Some(open)));
            }
            entries.push(entry(self)?);
        }
        Ok(entries)
    }

    fn field(&mut self, depth: usize) -> Result<Field, Diagnostic> {
        if self.peek() != Some(b'"') {
            return Err(self.expected("a key in double quotes"));
        }
        let start = self.at;
        let key = self.string()?.as_str().into();
        let key_span = self.since(start);
        if !self.eat(b':') {
            return Err(self.expected("`:`"));
        }
        Ok(Field { key, key_span, node: self.value(depth)? })
    }

    fn string(&mut self) -> Result<Text, Diagnostic> {
        let start = self.at + 1;
        let length = quoted_length(&self.source.text[start..])
            .ok_or_else(|| Diagnostic::syntax("unclosed string", self.source.span(self.at..start)))?;
        self.at = start + length;
        let content = start..self.at - 1;
        if let Some(offset) = self.source.text[content.clone()].bytes().position(|byte| byte < b' ') {
            let span = self.source.span(start + offset..start + offset + 1);
            return Err(Diagnostic::syntax("a control character in a string must be escaped", span));
        }
        unescape(self.source, content, Escapes::Json)
    }

    fn word(&mut self) -> Result<Value, Diagnostic> {
        let word = self.next_word();
        let length = word.len();
        let value = match word {
            "null" => Value::Null,
            "true" => Value::Bool(true),
            "false" => Value::Bool(false),
            _ if is_number(word) => Value::Number(word.into()),
            _ if word.starts_with(|c: char| c == '-' || c.is_ascii_digit()) => {
                return Err(self.expected("a finite number"));
            }
            _ => return Err(self.expected("a value")),
        };
        self.at += length;
        Ok(value)
    }

    fn next_word(&self) -> &str {
        let rest = &self.source.text[self.at..];
        let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.' | b'_');
        &rest[..rest.bytes().take_while(is_part).count()]
    }

    /// Skips whitespace, and gives the next byte.
    fn peek(&mut self) -> Option<u8> {
        let bytes = self.source.text.as_bytes();
        while let Some(b' ' | b'\t' | b'\n' | b'\r') = bytes.get(self.at) {
            self.at += 1;
        }
        bytes.get(self.at).copied()
    }

    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    fn since(&self, start: usize) -> Span {
        self.source.span(start..self.at)
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let (before, rest) = self.source.text.split_at(self.at);
        let found = &rest[..rest.ceil_char_boundary(self.next_word().len().clamp(1, 40))];
        let message = match found {
            "" => format!("expected {what}, found the end of the file"),
            "\"" => format!("expected {what}, found a string"),
            "'" => format!("expected {what}, found a single quote"),
            "]" | "}" if before.trim_end().ends_with(',') => format!("JSON allows no trailing comma before `{found}`"),
            "/" | "#" => format!("expected {what}, found `{found}`: JSON has no comments"),
            _ => format!("expected {what}, found `{}`", found.escape_debug()),
        };
        Diagnostic::syntax(message, self.source.span(self.at..self.at + found.len()))
    }
}

/// Leaves one field for each key: at the place of the first, with the value of the last.
fn keep_last(fields: Vec<Field>) -> Vec<Field> {
    let repeats = |(index, field): (usize, &Field)| fields[..index].iter().any(|other| other.key == field.key);
    if fields.len() <= 16 && !fields.iter().enumerate().any(repeats) {
        return fields;
    }
    let mut positions = HashMap::with_capacity(fields.len());
    let mut position_of = |key| {
        let next = positions.len();
        *positions.entry(key).or_insert(next)
    };
    let targets: Vec<usize> = fields.iter().map(|field| position_of(&*field.key)).collect();
    let mut kept = Vec::with_capacity(positions.len());
    for (field, target) in fields.into_iter().zip(targets) {
        match kept.get_mut(target) {
            Some(earlier) => *earlier = field,
            None => kept.push(field),
        }
    }
    kept
}
