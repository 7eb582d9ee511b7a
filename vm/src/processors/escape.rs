//! Processors that keep text as text inside another language.

pub(super) fn quote(input: &str, out: &mut String) {
    out.push('"');
    escape(input, out, |byte| matches!(byte, b'"' | b'\\'), |byte, out| out.extend(['\\', char::from(byte)]));
    out.push('"');
}

pub(super) fn html(input: &str, out: &mut String) {
    let special = |byte| matches!(byte, b'&' | b'<' | b'>' | b'"' | b'\'');
    escape(input, out, special, |byte, out| {
        out.push_str(match byte {
            b'&' => "&amp;",
            b'<' => "&lt;",
            b'>' => "&gt;",
            b'"' => "&quot;",
            _ => "&#39;",
        });
    });
}

pub(super) fn json(input: &str, out: &mut String) {
    let special = |byte| matches!(byte, ..0x20 | b'"' | b'\\');
    escape(input, out, special, |byte, out| match byte {
        b'"' => out.push_str("\\\""),
        b'\\' => out.push_str("\\\\"),
        0x08 => out.push_str("\\b"),
        0x0c => out.push_str("\\f"),
        b'\n' => out.push_str("\\n"),
        b'\r' => out.push_str("\\r"),
        b'\t' => out.push_str("\\t"),
        _ => push_hex("\\u00", byte, b"0123456789abcdef", out),
    });
}

/// Keeps only the characters that RFC 3986 calls unreserved.
pub(super) fn url(input: &str, out: &mut String) {
    for byte in input.bytes() {
        if byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'.' | b'_' | b'~') {
            out.push(char::from(byte));
        } else {
            push_hex("%", byte, b"0123456789ABCDEF", out);
        }
    }
}

pub(super) fn sql(input: &str, out: &mut String) -> Result<(), &'static str> {
    single_quoted(input, "''", out)
}

pub(super) fn shell(input: &str, out: &mut String) -> Result<(), &'static str> {
    single_quoted(input, r"'\''", out)
}

fn single_quoted(input: &str, apostrophe: &str, out: &mut String) -> Result<(), &'static str> {
    // Neither language can spell NUL, and their readers would drop it or stop at it.
    if input.contains('\0') {
        return Err("input must not contain a NUL character");
    }
    out.push('\'');
    escape(input, out, |byte| byte == b'\'', |_, out| out.push_str(apostrophe));
    out.push('\'');
    Ok(())
}

/// Copies `input`, with what `replace` writes for each `special` byte. Those are ASCII.
#[inline]
fn escape(input: &str, out: &mut String, special: impl Fn(u8) -> bool, replace: impl Fn(u8, &mut String)) {
    // Most text has nothing to escape, and a scan with no early exit vectorises.
    if !input.bytes().fold(false, |found, byte| found | special(byte)) {
        return out.push_str(input);
    }
    let mut copied = 0;
    for (at, byte) in input.bytes().enumerate().filter(|&(_, byte)| special(byte)) {
        out.push_str(&input[copied..at]);
        replace(byte, out);
        copied = at + 1;
    }
    out.push_str(&input[copied..]);
}

fn push_hex(prefix: &str, byte: u8, digits: &[u8; 16], out: &mut String) {
    out.push_str(prefix);
    out.extend([byte >> 4, byte & 15].map(|digit| char::from(digits[usize::from(digit)])));
}
