//! Unescapes the strings of every format, and reads their line ends as LF.

use std::ops::Range;

use lacevm_vm::{Diagnostic, Source};

use super::text::{Text, TextBuilder};

/// What a backslash means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Escapes {
    /// Nothing.
    Raw,
    /// JSON's escapes, which are HOCON's too.
    Json,
    /// TOML's.
    Toml,
    /// Those of Java properties.
    Properties,
}

/// The length of a quoted string's content and closing quote, at the start of `rest`; `None` if the line ends first.
pub fn quoted_length(rest: &str) -> Option<usize> {
    let bytes = rest.as_bytes();
    let mut at = 0;
    loop {
        at += bytes.get(at..)?.iter().position(|byte| matches!(byte, b'"' | b'\\' | b'\n' | b'\r'))?;
        match bytes[at..] {
            [b'"', ..] => return Some(at + 1),
            [b'\\', next, ..] if next != b'\n' && next != b'\r' => at += 2,
            _ => return None,
        }
    }
}

/// The string whose content, without the quotes, is at `range`.
pub fn unescape(source: &Source, range: Range<usize>, escapes: Escapes) -> Result<Text, Diagnostic> {
    let text = &source.text[..range.end];
    let backslash = if escapes == Escapes::Raw { b'\r' } else { b'\\' };
    let mut built = TextBuilder::default();
    let mut done = range.start;
    while let Some(offset) = memchr::memchr2(backslash, b'\r', &text.as_bytes()[done..]) {
        let at = done + offset;
        built.push(&text[done..at], source.span(done..at));
        let (character, length) = match text.as_bytes()[at] {
            b'\r' => (Some('\n'), line_end_length(&text[at..])),
            _ => escape(&text[at..], escapes).ok_or_else(|| invalid_escape(source, at..range.end))?,
        };
        done = at + length;
        if let Some(character) = character {
            built.push_char(character, source.span(at..done));
        }
    }
    if done == range.start {
        return Ok(Text::verbatim(&text[done..], source.span(range)));
    }
    built.push(&text[done..], source.span(done..range.end));
    Ok(built.finish(source.span(range)))
}

/// The length of the line end at the start of `text`, or 0.
pub fn line_end_length(text: &str) -> usize {
    if text.starts_with("\r\n") { 2 } else { usize::from(text.starts_with(['\r', '\n'])) }
}

/// What the escape at the start of `text` gives, and its length.
fn escape(text: &str, escapes: Escapes) -> Option<(Option<char>, usize)> {
    let Some(letter) = text[1..].chars().next() else { return Some((None, 1)) };
    let skip_to = |rest: &str| Some((None, text.len() - rest.len()));
    let character = match (letter, escapes) {
        ('u', _) => return utf16_escape(text).map(|(character, length)| (Some(character), length)),
        ('U', Escapes::Toml) => return Some((Some(char::from_u32(hex(text, 2..10)?)?), 10)),
        ('x', Escapes::Toml) => return Some((Some(char::from_u32(hex(text, 2..4)?)?), 4)),
        (' ' | '\t' | '\r' | '\n', Escapes::Toml) => return skip_to(text[1..].trim_ascii_start()),
        ('\r' | '\n', Escapes::Properties) => {
            return skip_to(text[1 + line_end_length(&text[1..])..].trim_start_matches([' ', '\t', '\x0C']));
        }
        ('n', _) => '\n',
        ('r', _) => '\r',
        ('t', _) => '\t',
        ('f', _) => '\x0C',
        ('"' | '\\' | '/', _) | (_, Escapes::Properties) => letter,
        ('b', _) => '\x08',
        ('e', Escapes::Toml) => '\x1B',
        _ => return None,
    };
    Some((Some(character), 1 + letter.len_utf8()))
}

fn utf16_escape(text: &str) -> Option<(char, usize)> {
    let first = hex(text, 2..6)?;
    if let Some(character) = char::from_u32(first) {
        return Some((character, 6));
    }
    let second = hex(text[6..].strip_prefix("\\u")?, 0..4)?;
    Some((char::decode_utf16([first as u16, second as u16]).next()?.ok()?, 12))
}

fn hex(text: &str, digits: Range<usize>) -> Option<u32> {
    text.get(digits)?.chars().try_fold(0, |value, digit| Some(value << 4 | digit.to_digit(16)?))
}

fn invalid_escape(source: &Source, rest: Range<usize>) -> Diagnostic {
    let text = &source.text[rest.clone()];
    let (length, help) = match text.starts_with("\\u") {
        true => (6, "`\\u` takes four hexadecimal digits, and a surrogate needs its other half"),
        false => (2, "write `\\\\` for a backslash"),
    };
    let written: String = text.chars().take(length).collect();
    let span = source.span(rest.start..rest.start + written.len());
    Diagnostic::syntax(format!("invalid escape `{written}`"), span).help(help)
}
