//! Functions on strings. Lengths and positions count UTF-16 code units.

use super::convert::{integer, string, write};
use crate::builtins::{Builtin, Call, Result, Verbatim, failure, html};
use crate::value::{List, Owned, Text, Value};

/// A string of more bytes than this that is appended to is expected to grow again.
const GROWING: usize = 128;

pub(super) static HTML: Builtin = Builtin::text("html", 1..=1, |call, args| match args[0].as_str() {
    Some(text) => html::NAMED.write(call, text),
    None => write(call, &args[0]),
})
.lenient()
.verbatim(Verbatim { integers: true, ..Verbatim::NOTHING });

pub(super) static CHAR: Builtin = Builtin::text("char", 1..=1, |call, args| {
    let code = u32::try_from(integer(call, &args[0])?).ok();
    call.write_char(code.and_then(char::from_u32).unwrap_or('?'))
})
.lenient();

pub(super) static ORD: Builtin = Builtin::value("ord", 1..=1, |call, args| {
    Ok(Value::Int(string(call, &args[0])?.chars().next().map_or(0, u32::from).into()))
})
.lenient();

pub(super) static LCASE: Builtin =
    Builtin::text("lcase", 1..=1, |call, args| recase(call, &args[0], char::to_lowercase)).lenient();
pub(super) static UCASE: Builtin =
    Builtin::text("ucase", 1..=1, |call, args| recase(call, &args[0], char::to_uppercase)).lenient();
pub(super) static SPLIT: Builtin = Builtin::value("split", 2..=2, split).lenient();
pub(super) static TOKEN: Builtin = Builtin::text("token", 3..=4, token).lenient();

/// Changes each character that has exactly one counterpart. The dotless i has none outside Turkish.
fn recase<I: ExactSizeIterator<Item = char>>(call: &mut Call, value: &Value, change: impl Fn(char) -> I) -> Result<()> {
    let text = string(call, value)?;
    call.charge(text.len() / 2)?;
    text.chars().try_for_each(|letter| {
        let mut changed = change(letter);
        call.write_char(if changed.len() == 1 && letter != 'ı' { changed.next().unwrap_or(letter) } else { letter })
    })
}

fn split(call: &mut Call, args: &mut [Value]) -> Result<Owned> {
    let (text, separator) = (string(call, &args[0])?, string(call, &args[1])?);
    call.charge(4 + (text.len() + separator.len()) / 8)?;
    let mut pieces = List::default();
    for piece in text.splitn(if separator.is_empty() { 1 } else { usize::MAX }, &**separator) {
        call.reserve(piece.len())?;
        call.charge(8)?;
        pieces.push(piece.into());
    }
    Ok(pieces.into())
}

fn token(call: &mut Call, args: &[Value]) -> Result<()> {
    let (text, separator) = (string(call, &args[0])?, string(call, &args[1])?);
    let (text, separator): (&str, &str) = (&text, &separator);
    let index = integer(call, &args[2])?.max(0) as usize;
    call.charge(index.min(text.len()) + (text.len() + separator.len()) / 8)?;
    let piece = if separator.is_empty() { Some(&text[..0]) } else { text.split(separator).nth(index) };
    let Some(replacement) = args.get(3) else { return call.write(piece.unwrap_or_default()) };
    let Some(piece) = piece else {
        call.write(text)?;
        call.write(separator)?;
        return write(call, replacement);
    };
    let start = piece.as_ptr().addr() - text.as_ptr().addr();
    call.write(&text[..start])?;
    write(call, replacement)?;
    call.write(&text[start + piece.len()..])
}

/// Joins the strings of all the arguments, in the first one's own memory if nothing else holds that.
pub(super) fn concatenate<'a>(call: &mut Call, args: &mut [Value<'a>]) -> Result<Value<'a>> {
    let len = args[0].as_str().map_or(0, str::len);
    if len <= GROWING {
        return call.capture(|call| args.iter().try_for_each(|arg| write(call, arg)));
    }
    let mut result = args[0].take();
    if !result.is_unshared() {
        call.reserve(len)?;
        call.charge(4 + len / 16)?;
    }
    for arg in &args[1..] {
        let mark = call.mark();
        if arg.as_str().is_none() {
            write(call, arg)?;
        }
        let added = arg.as_str().map_or(0, str::len);
        call.reserve(added)?;
        call.charge(1 + added / 16)?;
        if let Some(text) = result.text_mut() {
            text.push(arg.as_str().unwrap_or(call.since(mark)));
        }
        call.rewind(mark)?;
    }
    Ok(result)
}

/// The first whole character at or after `position`, as a byte offset, and whether half of one lies before it.
fn locate(call: &mut Call, text: &Text, position: usize) -> Result<(usize, bool)> {
    if text.is_ascii() || position >= text.utf16_len() {
        return Ok((if position < text.utf16_len() { position } else { text.len() }, false));
    }
    call.charge(position / 8)?;
    let (mut bytes, mut units) = (0, 0);
    for character in text.chars() {
        if units >= position {
            break;
        }
        bytes += character.len_utf8();
        units += character.len_utf16();
    }
    Ok((bytes, units > position))
}

pub(super) fn slice(call: &mut Call, value: &Value, start: usize, count: usize) -> Result<Owned> {
    let text = string(call, value)?;
    let ((from, split_start), (to, split_end)) = (locate(call, &text, start)?, locate(call, &text, start + count)?);
    if count == 0 || !(split_start || split_end) {
        return call.string(&text[from..to]);
    }
    let half = |split: bool| if split { "\u{fffd}" } else { "" };
    let whole = &text[from..if split_end { to - 4 } else { to }];
    call.capture(|call| write!(call, "{}{whole}{}", half(split_start), half(split_end)))
}

pub(super) fn find(call: &mut Call, subject: &Value, search: &Value, start: i32) -> Result<Owned> {
    let (text, search) = (string(call, subject)?, string(call, search)?);
    let Some(start) = usize::try_from(start).ok().filter(|&start| start <= text.utf16_len()) else {
        return Err(failure(format!("find cannot start at {start} in a string of length {}", text.utf16_len())));
    };
    if search.is_empty() {
        return Ok(start.into());
    }
    let (from, split) = locate(call, &text, start)?;
    let found = text[from..].find(&**search);
    call.charge((found.unwrap_or(text.len() - from) + search.len()) / 8)?;
    let position = |offset: usize| start + usize::from(split) + text[from..from + offset].encode_utf16().count();
    Ok(found.map_or(Value::Int(-1), |offset| position(offset).into()))
}
