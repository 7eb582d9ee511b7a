//! Reads TOML with the `toml` crate. Strings are unescaped again here, since the crate keeps no places inside them.

use std::borrow::Cow;
use std::ops::Range;

use lacevm_vm::limits::{MAX_NESTING, nesting_exceeded};
use lacevm_vm::{Diagnostic, ErrorKind, Source};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::strings::{Escapes, line_end_length, unescape};
use super::{Field, Node, Text, Value, hints, is_number};

/// Reads a TOML document. Dates, times, `inf` and `nan` become strings, as written.
pub fn read_toml(source: &Source) -> Result<Node, Diagnostic> {
    hints::refuse_empty(source)?;
    let text = without_lone_returns(&source.text);
    let table = DeTable::parse(&text).map_err(|error| explain(&error, source))?;
    Ok(Node { value: object(source, table.get_ref(), 0)?, span: source.span(0..text.len()) })
}

/// Puts LF for a CR that ends a line by itself. Every offset stays as it is.
fn without_lone_returns(text: &str) -> Cow<'_, str> {
    if text.split('\r').skip(1).all(|rest| rest.starts_with('\n')) {
        return text.into();
    }
    text.split("\r\n").map(|part| part.replace('\r', "\n")).collect::<Vec<_>>().join("\r\n").into()
}

fn explain(error: &toml::de::Error, source: &Source) -> Diagnostic {
    let span = source.span(error.span().unwrap_or(0..0));
    if error.message().contains("recurs") {
        return Diagnostic::error(ErrorKind::Limit, "nesting limit exceeded: TOML more than 80 deep").at(span);
    }
    hints::blame_curly_quotes(Diagnostic::syntax(error.message(), span), source)
}

fn object(source: &Source, table: &DeTable<'_>, depth: usize) -> Result<Value, Diagnostic> {
    let mut fields = Vec::with_capacity(table.len());
    for (key, value) in table {
        let node = node(source, value, depth + 1)?;
        fields.push(Field { key: key.get_ref().as_ref().into(), key_span: source.span(key.span()), node });
    }
    Ok(Value::Object(fields))
}

fn node(source: &Source, value: &Spanned<DeValue<'_>>, depth: usize) -> Result<Node, Diagnostic> {
    let span = source.span(value.span());
    let as_written = || Value::String(Text::verbatim(&source.text[value.span()], span));
    let value = match value.get_ref() {
        DeValue::Array(_) | DeValue::Table(_) if depth >= MAX_NESTING => {
            return Err(nesting_exceeded("values").at(span));
        }
        DeValue::Array(entries) => {
            Value::Array(entries.iter().map(|entry| node(source, entry, depth + 1)).collect::<Result<_, _>>()?)
        }
        DeValue::Table(table) => object(source, table, depth)?,
        DeValue::String(_) => Value::String(string(source, value.span())?),
        DeValue::Boolean(truth) => Value::Bool(*truth),
        DeValue::Integer(integer) => match i128::from_str_radix(integer.as_str(), integer.radix()) {
            Ok(integer) => Value::Number(integer.to_string().into()),
            Err(_) => return Err(Diagnostic::syntax("the integer is too large", span)),
        },
        DeValue::Float(float) => match float.as_str().trim_start_matches('+') {
            number if is_number(number) => Value::Number(number.into()),
            _ => as_written(),
        },
        DeValue::Datetime(_) => as_written(),
    };
    Ok(Node { value, span })
}

fn string(source: &Source, range: Range<usize>) -> Result<Text, Diagnostic> {
    let written = &source.text[range.clone()];
    let escapes = if written.starts_with('"') { Escapes::Toml } else { Escapes::Raw };
    let is_multi_line = written.starts_with("\"\"\"") || written.starts_with("'''");
    let (open, close) = if is_multi_line { (3 + line_end_length(&written[3..]), 3) } else { (1, 1) };
    unescape(source, range.start + open..range.end - close, escapes)
}
