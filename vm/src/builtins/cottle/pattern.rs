//! `match`, whose patterns are written as .NET has them.
//!
//! Searching takes linear time, so look-around and back-references are refused with an error.

use super::convert::string;
use crate::builtins::{Builtin, Call, Result};
use crate::value::{List, Owned, Value};

pub(super) static MATCH: Builtin = Builtin::value("match", 2..=2, first_match).lenient();

fn first_match(call: &mut Call, args: &mut [Value]) -> Result<Owned> {
    let (subject, pattern) = (string(call, &args[0])?, string(call, &args[1])?);
    call.charge(pattern.len())?;
    let regex = call.regex(&translate(&pattern), &subject)?;
    // `$` and `\Z` also match before a line feed that ends the subject.
    let lenient_end = (pattern.contains('$') || pattern.contains("\\Z")) && !pattern.contains("\\z");
    let shorter = subject.strip_suffix('\n').filter(|_| lenient_end);
    let found = [Some(&**subject), shorter].into_iter().filter_map(|subject| regex.captures(subject?));
    let Some(groups) = found.min_by_key(|groups| groups.get_match().start()) else { return Ok(Value::Undefined) };

    let mut texts = List::default();
    for named in [false, true] {
        for (group, _) in groups.iter().zip(regex.capture_names()).filter(|(_, name)| name.is_some() == named) {
            let text = group.map_or("", |group| group.as_str());
            call.reserve(text.len())?;
            call.charge(8)?;
            texts.push(call.string(text)?);
        }
    }
    Ok(texts.into())
}

/// Respells what the `regex` crate would refuse or read otherwise.
fn translate(pattern: &str) -> String {
    let mut out = String::with_capacity(pattern.len());
    let (mut rest, mut open_classes) = (pattern, 0);
    while let Some(first) = rest.chars().next() {
        let through = |end: char| rest.find(end).map_or(rest.len(), |at| at + 1);
        let (taken, respelled) = match (first, open_classes) {
            ('\\', _) => match rest[1..].chars().next() {
                Some('<') => (2, Some("<")),
                Some('>') => (2, Some(">")),
                Some('e') => (2, Some("\\x1b")),
                Some('Z') => (2, Some("\\z")),
                Some('b') if open_classes > 0 => (2, Some("\\x08")),
                Some('p' | 'P') => (through('}'), None),
                escaped => (1 + escaped.map_or(0, char::len_utf8), None),
            },
            ('[', 0) => {
                open_classes = 1;
                (["[^]", "[]"].iter().find(|start| rest.starts_with(**start)).map_or(1, |start| start.len()), None)
            }
            ('-', 1..) if rest.starts_with("-[") => {
                open_classes += 1;
                (2, Some("--["))
            }
            (']', 1..) => {
                open_classes -= 1;
                (1, None)
            }
            ('[', _) => (1, Some("\\[")),
            ('&', 1..) => (1, Some("\\&")),
            ('~', 1..) => (1, Some("\\~")),
            ('{', 0) if !starts_with_count(&rest[1..]) => (1, Some("\\{")),
            ('(', 0) if rest.starts_with("(?#") && rest.contains(')') => (through(')'), Some("")),
            ('(', 0) if let Some((name, _)) = rest.strip_prefix("(?'").and_then(|rest| rest.split_once('\'')) => {
                out.extend(["(?<", name]);
                (name.len() + 4, Some(">"))
            }
            ('(', 0) if rest.starts_with("(?#") => (rest.len(), None),
            _ => (first.len_utf8(), None),
        };
        out.push_str(respelled.unwrap_or(&rest[..taken]));
        rest = &rest[taken..];
    }
    out
}

/// Whether `text` starts with `2}`, `2,}` or `2,5}`.
fn starts_with_count(text: &str) -> bool {
    let digit = |character: char| character.is_ascii_digit();
    let after = text.trim_start_matches(digit);
    after.len() < text.len() && after.strip_prefix(',').unwrap_or(after).trim_start_matches(digit).starts_with('}')
}
