//! The helpers that write a value as JSON or as Python.

use super::convert::{self, kind, scientific, sorted, string};
use super::quoting;
use crate::builtins::{Builtin, Call, Result, type_error};
use crate::value::{Value, View};

pub(super) static TO_QUOTED: Builtin =
    Builtin::text("toQuoted", 1..=1, |call, args| string(call, &args[0]).and_then(|text| quote(call, &text)));

pub(super) static AS_STRING: Builtin = Builtin::text("asString", 1..=1, |call, args| {
    string(call, &args[0]).and_then(|text| quote(call, &quoting::decoded(&text)))
});

pub(super) static TO_JSON: Builtin = Builtin::text("toJSON", 1..=1, |call, args| Style::Json.write(call, &args[0], 0));

pub(super) static TO_JSON_INDENT: Builtin =
    Builtin::text("toJSONIndent", 1..=1, |call, args| Style::IndentedJson.write(call, &args[0], 0));

pub(super) static TO_PY_LIT: Builtin =
    Builtin::text("toPyLit", 1..=1, |call, args| Style::Python.write(call, &args[0], 0));

/// Writes a JSON string that is safe inside HTML too.
fn quote(call: &mut Call, text: &str) -> Result<()> {
    let special = |character| matches!(character, ..' ' | '"' | '\\' | '<' | '>' | '&' | '\u{2028}' | '\u{2029}');
    let mut written = 0;
    call.write("\"")?;
    for (at, character) in text.char_indices().filter(|&(_, character)| special(character)) {
        call.write(&text[written..at])?;
        written = at + character.len_utf8();
        match character {
            '"' => call.write("\\\""),
            '\\' => call.write("\\\\"),
            '\n' => call.write("\\n"),
            '\r' => call.write("\\r"),
            '\t' => call.write("\\t"),
            _ => write!(call, "\\u{:04x}", u32::from(character)),
        }?;
    }
    call.write(&text[written..])?;
    call.write("\"")
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Json,
    IndentedJson,
    Python,
}

impl Style {
    fn write(self, call: &mut Call, value: &Value, depth: usize) -> Result<()> {
        call.descend(depth)?;
        match (value.view(), self) {
            (View::Undefined | View::Null, Style::Python) => call.write("None"),
            (View::Undefined | View::Null, _) => call.write("null"),
            (View::Bool(truth), Style::Python) => call.write(if truth { "True" } else { "False" }),
            (View::Bool(_) | View::Int(_), _) | (View::Float(_), Style::Python) => convert::write(call, value),
            (View::Float(float), _) => write_float(call, float),
            (View::Str(_), _) => string(call, value).and_then(|text| quote(call, &text)),
            (View::List(_), _) => {
                self.sequence(call, ["[", "]"], value.items(), depth, |call, item| self.write(call, &item, depth + 1))
            }
            (View::Map(map), _) => {
                let pairs = sorted(call, map)?.into_iter();
                self.sequence(call, ["{", "}"], pairs, depth, |call, (key, item)| {
                    self.write_key(call, &key)?;
                    self.write(call, item, depth + 1)
                })
            }
            (View::Function | View::Object(_), _) => Err(type_error(format!("{} has no literal", kind(value)))),
        }
    }

    fn write_key(self, call: &mut Call, key: &str) -> Result<()> {
        if self == Style::Python {
            let mut quoted = String::new();
            quoting::reprint(key, &mut quoted);
            call.write(&quoted)?;
        } else {
            quote(call, key)?;
        }
        call.write(if self == Style::Json { ":" } else { ": " })
    }

    fn sequence<T>(
        self,
        call: &mut Call,
        [open, close]: [&str; 2],
        items: impl ExactSizeIterator<Item = T>,
        depth: usize,
        write: impl Fn(&mut Call, T) -> Result<()>,
    ) -> Result<()> {
        let is_empty = items.len() == 0;
        call.write(open)?;
        for (position, item) in items.enumerate() {
            if position > 0 {
                call.write(if self == Style::Python { ", " } else { "," })?;
            }
            self.start_line(call, depth + 1)?;
            write(call, item)?;
        }
        if !is_empty {
            self.start_line(call, depth)?;
        }
        call.write(close)
    }

    fn start_line(self, call: &mut Call, depth: usize) -> Result<()> {
        if self != Style::IndentedJson {
            return Ok(());
        }
        call.charge(depth / 2)?;
        call.write("\n")?;
        (0..depth).try_for_each(|_| call.write("  "))
    }
}

/// Writes a float as JavaScript does.
fn write_float(call: &mut Call, float: f64) -> Result<()> {
    call.charge(8)?;
    match float.abs() {
        0.0 => call.write("0"),
        1e-6..1e21 => write!(call, "{float}"),
        size if size.is_finite() => write!(call, "{}", scientific(float, 1)),
        _ => call.write("null"),
    }
}
