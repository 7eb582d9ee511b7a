//! Capy's layers of quotes and escapes, which its front end and its helpers both put on and take off.

use std::borrow::Cow;

/// Appends `text` in `"`, as a capture's text shows a string.
pub fn reprint(text: &str, out: &mut String) {
    out.push('"');
    for character in text.chars() {
        match character {
            '\\' | '"' => out.extend(['\\', character]),
            '\t' => out.push_str("\\t"),
            '\n' => out.push_str("\\n"),
            _ => out.push(character),
        }
    }
    out.push('"');
}

/// What `\` and `character` stand for in a library or a script.
pub fn escaped(character: char) -> char {
    match character {
        'n' => '\n',
        't' => '\t',
        'r' => '\r',
        other => other,
    }
}

/// `text` with each escape of a library or a script replaced. A backslash at its end stays.
pub fn decode(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return text.into();
    }
    let mut characters = text.chars();
    let next =
        || characters.next().map(|first| if first == '\\' { characters.next().map_or(first, escaped) } else { first });
    std::iter::from_fn(next).collect()
}

fn within(text: &str, quote: char) -> Option<&str> {
    text.strip_prefix(quote)?.strip_suffix(quote)
}

/// `text` without one pair of outer quotes of any kind.
pub(super) fn unquote(text: &str) -> &str {
    ['"', '\'', '`'].into_iter().find_map(|quote| within(text, quote)).unwrap_or(text)
}

/// `text` with the quoting of [`reprint`] undone, if it is in `"`.
pub(super) fn unprint(text: &str) -> Cow<'_, str> {
    if within(text, '"').is_some() { unescape(text) } else { text.into() }
}

/// The helper `unescape`: all escapes are decoded, or none.
pub(super) fn unescape(text: &str) -> Cow<'_, str> {
    let inner = within(text, '"').unwrap_or(text);
    if !inner.contains(['\\', '"', '\n']) {
        return inner.into();
    }
    strictly(inner.as_bytes()).map_or(text.into(), |bytes| into_text(bytes).into())
}

fn strictly(mut rest: &[u8]) -> Option<Vec<u8>> {
    let mut bytes = Vec::with_capacity(rest.len());
    loop {
        rest = match rest {
            [] => return Some(bytes),
            [b'"' | b'\n', ..] | [b'\\'] => return None,
            [b'\\', b'x' | b'u' | b'U', ..] => numbered(&rest[1..], &mut bytes)?,
            [b'\\', b'0'..=b'7', ..] => {
                bytes.push(u8::try_from(digits(rest.get(1..4)?, 8)?).ok()?);
                &rest[4..]
            }
            [b'\\', letter, after @ ..] => {
                bytes.push(b"\x07\x08\x0c\n\r\t\x0b\\\""[b"abfnrtv\\\"".iter().position(|known| known == letter)?]);
                after
            }
            [byte, after @ ..] => {
                bytes.push(*byte);
                after
            }
        };
    }
}

/// The helper `decoded`: it takes off every layer that a captured string has.
pub(super) fn decoded(text: &str) -> String {
    let unprinted = unprint(text);
    let mut rest = unquote(&unprinted).as_bytes();
    let mut bytes = Vec::with_capacity(rest.len());
    loop {
        rest = match rest {
            [] => return into_text(bytes),
            [b'\\', letter, after @ ..] => numbered(&rest[1..], &mut bytes).unwrap_or_else(|| {
                bytes.push(escaped(char::from(*letter)) as u8);
                after
            }),
            [byte, after @ ..] => {
                bytes.push(*byte);
                after
            }
        };
    }
}

/// Decodes the `xHH`, `uHHHH` or `UHHHHHHHH` that `text` starts with, and gives what follows it.
fn numbered<'t>(text: &'t [u8], bytes: &mut Vec<u8>) -> Option<&'t [u8]> {
    let (written, rest) = match text {
        [b'x', rest @ ..] => rest.split_at_checked(2),
        [b'u', rest @ ..] => rest.split_at_checked(4),
        [b'U', rest @ ..] => rest.split_at_checked(8),
        _ => None,
    }?;
    match digits(written, 16)? {
        byte if written.len() == 2 => bytes.push(byte as u8),
        code => bytes.extend(char::from_u32(code)?.encode_utf8(&mut [0; 4]).bytes()),
    }
    Some(rest)
}

fn digits(written: &[u8], radix: u32) -> Option<u32> {
    written.iter().try_fold(0, |number, &digit| Some(number * radix + char::from(digit).to_digit(radix)?))
}

/// Escapes can spell bytes that are no UTF-8. Each of those is taken as the character of that number.
fn into_text(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|error| {
        let chunks = error.as_bytes().utf8_chunks();
        chunks
            .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(|&byte| char::from(byte))))
            .collect()
    })
}
