//! The helpers that make one string of another.

use super::convert::{integer, string};
use super::quoting;
use crate::builtins::{Builtin, Call, Result, failure, html};
use crate::value::Value;

const SPACES: &str = "                                                                ";

pub(super) static INDENT: Builtin = Builtin::text("indent", 2..=2, |call, args| {
    let width = integer(call, &args[0])?.unwrap_or(0);
    let width = usize::try_from(width).map_err(|_| failure(format!("cannot indent by {width}")))?;
    for line in string(call, &args[1])?.split_inclusive('\n') {
        if line != "\n" {
            (0..width)
                .step_by(SPACES.len())
                .try_for_each(|done| call.write(&SPACES[..SPACES.len().min(width - done)]))?;
        }
        call.write(line)?;
    }
    Ok(())
});

pub(super) static LOWER: Builtin =
    Builtin::text("lower", 1..=1, |call, args| recase(call, &args[0], char::to_lowercase));

pub(super) static UPPER: Builtin =
    Builtin::text("upper", 1..=1, |call, args| recase(call, &args[0], char::to_uppercase));

/// Maps each character that `mapping` gives just one other for.
fn recase<M>(call: &mut Call, value: &Value, mapping: impl Fn(char) -> M) -> Result<()>
where
    M: ExactSizeIterator<Item = char>,
{
    let text = string(call, value)?;
    // The tables are far slower than the rest.
    call.charge(if text.is_ascii() { 0 } else { text.len() })?;
    text.chars().try_for_each(|character| {
        let mut mapped = mapping(character);
        call.write_char(mapped.next().filter(|_| mapped.len() == 0).unwrap_or(character))
    })
}

pub(super) static PASCAL_CASE: Builtin =
    Builtin::text("pascalCase", 1..=1, |call, args| join_words(call, &args[0], false));

pub(super) static CAMEL_CASE: Builtin =
    Builtin::text("camelCase", 1..=1, |call, args| join_words(call, &args[0], true));

fn join_words(call: &mut Call, value: &Value, mut lower_next: bool) -> Result<()> {
    let mut raise_next = !lower_next;
    for character in quoting::unquote(&string(call, value)?).chars() {
        match character {
            ' ' | '_' | '-' | '.' => raise_next = true,
            _ if std::mem::take(&mut lower_next) => call.write_char(character.to_ascii_lowercase())?,
            _ if std::mem::take(&mut raise_next) => call.write_char(character.to_ascii_uppercase())?,
            _ => call.write_char(character)?,
        }
    }
    Ok(())
}

pub(super) static SNAKE_CASE: Builtin = Builtin::text("snakeCase", 1..=1, |call, args| {
    for (at, character) in quoting::unquote(&string(call, &args[0])?).char_indices() {
        if character.is_ascii_uppercase() && at > 0 {
            call.write("_")?;
        }
        call.write_char(if matches!(character, ' ' | '-' | '.') { '_' } else { character.to_ascii_lowercase() })?;
    }
    Ok(())
});

pub(super) static DASHERIZE: Builtin = Builtin::text("dasherize", 1..=1, |call, args| {
    string(call, &args[0])?
        .chars()
        .try_for_each(|character| call.write_char(if character == '_' { '-' } else { character }))
});

pub(super) static TRIM_PREFIX: Builtin = Builtin::text("trimPrefix", 2..=2, |call, args| {
    let (prefix, text) = (string(call, &args[0])?, string(call, &args[1])?);
    call.write(text.strip_prefix(&*prefix).unwrap_or(&text))
});

pub(super) static TRIM_SUFFIX: Builtin = Builtin::text("trimSuffix", 2..=2, |call, args| {
    let (suffix, text) = (string(call, &args[0])?, string(call, &args[1])?);
    call.write(text.strip_suffix(&*suffix).unwrap_or(&text))
});

pub(super) static UNQUOTE: Builtin = Builtin::text("unquote", 1..=1, |call, args| {
    string(call, &args[0]).and_then(|text| call.write(quoting::unquote(&text)))
});

pub(super) static UNESCAPE: Builtin = Builtin::text("unescape", 1..=1, |call, args| {
    string(call, &args[0]).and_then(|text| call.write(&quoting::unescape(&text)))
});

pub(super) static DECODED: Builtin = Builtin::text("decoded", 1..=1, |call, args| {
    string(call, &args[0]).and_then(|text| call.write(&quoting::decoded(&text)))
});

pub(super) static ESCAPE_HTML: Builtin = Builtin::text("escapeHtml", 1..=1, |call, args| {
    string(call, &args[0]).and_then(|text| html::NAMED.write(call, &text))
});
