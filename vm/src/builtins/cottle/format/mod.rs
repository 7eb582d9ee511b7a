//! `format(value, format[, culture])`, with the number and date formats of .NET.

mod culture;
mod custom;
mod date;
mod standard;

use self::culture::Culture;
use super::convert::{number, string, truth, write};
use super::order::Type;
use crate::builtins::{Builtin, Call, Result};
use crate::value::{Owned, Value};

pub(super) static FORMAT: Builtin = Builtin::value("format", 2..=3, format).lenient();

/// What a number format is applied to.
#[derive(Clone, Copy)]
enum Number {
    Integer(i64),
    Double(f64),
}

fn format(call: &mut Call, args: &mut [Value]) -> Result<Owned> {
    let culture = match args.get(2) {
        Some(name) => Culture::named(&string(call, name)?),
        None => Some(&culture::INVARIANT),
    };
    let Some(culture) = culture else { return Ok(Value::Undefined) };
    let (value, format) = (&args[0], string(call, &args[1])?);
    call.charge(16 + 2 * format.len())?;
    let mark = call.mark();
    let (kind, format) = format.split_once(':').unwrap_or(("a", &format));
    match (kind, Type::of(value)) {
        ("b", _) | ("a", Type::Boolean) => call.write(if truth(value) { "True" } else { "False" })?,
        ("s", _) | ("a", Type::String) => write(call, value)?,
        ("n", _) | ("a", Type::Number) => {
            let double = number(call, value)?;
            write_number(call, Number::Double(double), format, culture)?;
        }
        ("a", _) => {}
        ("i", _) => {
            let integer = number(call, value)? as i64;
            write_number(call, Number::Integer(integer), format, culture)?;
        }
        ("d" | "du" | "dl", _) => {
            let seconds = number(call, value)?;
            date::write(call, seconds, format, culture)?;
        }
        _ => return Ok(Value::Undefined),
    }
    call.cut(mark, false)
}

fn write_number(call: &mut Call, number: Number, format: &str, culture: &Culture) -> Result<()> {
    if let Number::Double(double) = number
        && !double.is_finite()
    {
        return super::convert::write_number(call, double);
    }
    match *format.as_bytes() {
        [] => standard::write(call, number, b'G', "", culture),
        [letter, ref digits @ ..] if letter.is_ascii_alphabetic() && digits.iter().all(u8::is_ascii_digit) => {
            standard::write(call, number, letter, &format[1..], culture)
        }
        _ => custom::write(call, number, format, culture),
    }
}

/// A piece of a custom format.
enum Piece<'f> {
    /// Text that was quoted or escaped.
    Literal(&'f str),
    Character(char),
}

/// Takes the first piece off `format`.
fn next_piece<'f>(format: &mut &'f str) -> Option<Piece<'f>> {
    let first = format.chars().next()?;
    let rest = &format[first.len_utf8()..];
    let (literal, rest) = match first {
        '\'' | '"' => rest.split_once(first).unwrap_or((rest, "")),
        '\\' => rest.split_at(rest.ceil_char_boundary(1)),
        _ => {
            *format = rest;
            return Some(Piece::Character(first));
        }
    };
    *format = rest;
    Some(Piece::Literal(literal))
}

/// The size of a number in decimal: `0.digits` times ten to the `scale`. The digits end in no zero, so zero has none.
#[derive(Clone)]
struct Decimal {
    digits: Vec<u8>,
    scale: i64,
}

impl Decimal {
    /// All the digits of an integer, or a double correctly rounded to `significant` digits.
    fn new(number: Number, significant: usize) -> Self {
        Self::parse(&match number {
            Number::Integer(integer) => format!("{:e}", integer.unsigned_abs()),
            Number::Double(double) => format!("{:.*e}", significant - 1, double.abs()),
        })
    }

    fn parse(scientific: &str) -> Self {
        let (digits, exponent) = scientific.split_once('e').unwrap_or_default();
        let digits = digits.bytes().filter(u8::is_ascii_digit).collect();
        Self { digits, scale: exponent.parse().unwrap_or(0) + 1 }.trimmed()
    }

    /// Keeps `count` digits, rounding half away from zero.
    fn rounded(mut self, count: i64) -> Self {
        let up = usize::try_from(count).ok().and_then(|count| self.digits.get(count)).is_some_and(|&next| next >= b'5');
        self.digits.truncate(count.max(0) as usize);
        if up {
            while self.digits.pop_if(|last| *last == b'9').is_some() {}
            match self.digits.last_mut() {
                Some(last) => *last += 1,
                None => (self.digits, self.scale) = (vec![b'1'], self.scale + 1),
            }
        }
        self.trimmed()
    }

    fn trimmed(mut self) -> Self {
        while self.digits.pop_if(|last| *last == b'0').is_some() {}
        if self.digits.is_empty() {
            self.scale = 0;
        }
        self
    }

    /// The digit at `position`, counted from the first that is significant.
    fn digit(&self, position: i64) -> char {
        usize::try_from(position).ok().and_then(|position| self.digits.get(position)).map_or('0', |&digit| digit.into())
    }
}

impl Number {
    fn is_negative(self) -> bool {
        match self {
            Self::Integer(integer) => integer < 0,
            Self::Double(double) => double.is_sign_negative(),
        }
    }
}
