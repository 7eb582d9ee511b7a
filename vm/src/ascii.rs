//! In-place shortcuts for the built-in processors. Each handles the common ASCII case a block at a time, or declines.

use crate::buffer::{Buffer, DECLINE, START};
use crate::processors::Builtin;

/// Processes the buffer's text since the mark in place, and says whether it did. When it declines it may have changed
/// the text, but only in ways that leave the processor's result the same.
pub type Shortcut = fn(&mut Buffer, usize) -> bool;

/// The shortcut of a builtin, if it has one.
#[inline(never)]
pub fn shortcut(builtin: Builtin) -> Option<Shortcut> {
    Some(match builtin {
        Builtin::Uppercase => |out, mark| out.map_ascii(mark, |_, byte| byte.to_ascii_uppercase()),
        Builtin::Lowercase => |out, mark| out.map_ascii(mark, |_, byte| byte.to_ascii_lowercase()),
        Builtin::Capitalize => |out, mark| out.map_ascii(mark, |before, byte| recase(byte, before == START)),
        Builtin::Titlecase => |out, mark| {
            out.map_ascii(mark, |before, byte| {
                recase(byte, (before == START) | (before == b' ') | (before.wrapping_sub(9) < 5))
            })
        },
        Builtin::Slug => {
            |out, mark| out.since(mark).bytes().last().is_none_or(is_alphanumeric) && out.map_ascii(mark, slug)
        }
        Builtin::EscapeJson => |out, mark| !out.any_byte(mark, |byte| (byte < b' ') | (byte == b'"') | (byte == b'\\')),
        Builtin::EscapeHtml => {
            |out, mark| !out.any_byte(mark, |byte| (byte | 2 == b'>') | (byte | 1 == b'\'') | (byte == b'"'))
        }
        _ => return None,
    })
}

// What follows uses `|` and `&`, not `||` and `&&`: a branch would keep it from being vectorised.

#[inline]
fn is_letter(byte: u8) -> bool {
    (byte | 0x20).wrapping_sub(b'a') < 26
}

#[inline]
fn is_alphanumeric(byte: u8) -> bool {
    is_letter(byte) | (byte.wrapping_sub(b'0') < 10)
}

#[inline]
fn recase(byte: u8, upper: bool) -> u8 {
    let case_bit = u8::from(is_letter(byte)) << 5;
    (byte | case_bit) ^ (case_bit & u8::from(upper).wrapping_neg())
}

/// Declines whatever would make the text shorter.
#[inline]
fn slug(before: u8, byte: u8) -> u8 {
    let gap = if is_alphanumeric(before) & (byte != b'\'') { b'-' } else { DECLINE };
    if is_alphanumeric(byte) { byte | 0x20 } else { gap }
}
