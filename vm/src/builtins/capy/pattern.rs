//! Regular expressions in RE2's syntax, respelt for the `regex` crate.
//!
//! The two differ in that RE2's `\d`, `\s`, `\w` and `\b` are ASCII, that it has `\Q...\E` and octal escapes, and that it
//! reads as plain characters some that the crate gives a meaning.

use super::convert::string;
use crate::builtins::{Builtin, Call, Result};

/// Whether the second argument, a pattern, is found in the first.
pub static REGEX_MATCH: Builtin = Builtin::test("regex_match", 2..=2, |call, args| {
    let (subject, pattern) = (string(call, &args[0])?, string(call, &args[1])?);
    Ok(is_found(call, &pattern, &subject)?.into())
});

pub(super) fn is_found(call: &mut Call, pattern: &str, subject: &str) -> Result<bool> {
    Ok(call.regex_in(respell, pattern, subject)?.is_match(subject))
}

fn respell(pattern: &str) -> String {
    let (mut out, mut rest, mut in_class) = (String::new(), pattern, false);
    while let Some(first) = rest.chars().next() {
        let after = &rest[first.len_utf8()..];
        let copied = match first {
            '\\' => {
                rest = escape(after, &mut out);
                continue;
            }
            // A `]` that comes first is a member.
            '[' if !in_class => {
                in_class = true;
                ["[^]", "[^", "[]"].iter().find(|start| rest.starts_with(**start)).map_or(1, |start| start.len())
            }
            '[' if let Some(length) = enclosed(rest, "[:", ":]", |name| name.is_ascii_lowercase() || name == '^') => {
                length
            }
            ']' => {
                in_class = false;
                1
            }
            '[' | '&' | '~' | '-' if in_class && (first != '-' || out.ends_with('-') && !out.ends_with("\\-")) => {
                out.push('\\');
                1
            }
            '{' if rest.starts_with("{,") || enclosed(rest, "{", "}", |c| c.is_ascii_digit() || c == ',').is_none() => {
                out.push('\\');
                1
            }
            _ => first.len_utf8(),
        };
        out.push_str(&rest[..copied]);
        rest = &rest[copied..];
    }
    out
}

/// The length of `open`, one or more characters that are `allowed`, and `close`, if `text` starts so.
fn enclosed(text: &str, open: &str, close: &str, allowed: impl Fn(char) -> bool) -> Option<usize> {
    let inner = text.strip_prefix(open)?;
    let after = inner.trim_start_matches(allowed);
    (after.len() < inner.len()).then_some(text.len() - after.strip_prefix(close)?.len())
}

/// Respells the escape that `text`, which follows a backslash, starts with. Gives what is left.
fn escape<'t>(text: &'t str, out: &mut String) -> &'t str {
    let letter = &text[..text.ceil_char_boundary(1)];
    let rest = &text[letter.len()..];
    let octal = text.bytes().take(3).take_while(|digit| matches!(digit, b'0'..=b'7')).count();
    let respelt = match letter {
        "d" => "[0-9]",
        "D" => "[^0-9]",
        "w" => "[0-9A-Za-z_]",
        "W" => "[^0-9A-Za-z_]",
        "s" => r"[\t\n\f\r ]",
        "S" => r"[^\t\n\f\r ]",
        "b" => r"(?-u:\b)",
        "B" => r"(?-u:\B)",
        "<" | ">" => letter,
        "Q" => {
            let (literal, rest) = rest.split_once(r"\E").unwrap_or((rest, ""));
            out.push_str(&regex::escape(literal));
            return rest;
        }
        "p" | "P" | "x"
            if let Some(length) = enclosed(rest, "{", "}", |c| c.is_ascii_alphanumeric() || "^_".contains(c)) =>
        {
            match rest[..length].strip_prefix("{^") {
                Some(name) => out.extend([if letter == "p" { r"\P{" } else { r"\p{" }, name]),
                None => out.extend(["\\", letter, &rest[..length]]),
            }
            return &rest[length..];
        }
        _ if letter == "0" || octal > 1 => {
            out.push_str(&format!(r"\x{{{:x}}}", u32::from_str_radix(&text[..octal], 8).unwrap_or_default()));
            return &text[octal..];
        }
        _ => {
            out.push('\\');
            letter
        }
    };
    out.push_str(respelt);
    rest
}
