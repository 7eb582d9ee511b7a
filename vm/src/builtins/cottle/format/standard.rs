//! Number formats of one letter and a count of digits, such as `n2`. Doubles round on their exact value.

use std::fmt::Write;

use super::culture::{Around, Culture};
use super::{Decimal, Number};
use crate::builtins::{Call, Result, failure};

/// More digits than any double has.
const MOST_DIGITS: usize = 2000;

pub(super) fn write(call: &mut Call, number: Number, letter: u8, digits: &str, culture: &Culture) -> Result<()> {
    let digits = match digits.parse() {
        _ if digits.is_empty() => None,
        Ok(count @ ..=MOST_DIGITS) => Some(count),
        _ => return Err(failure(format!("a number format takes at most {MOST_DIGITS} digits"))),
    };
    // Exact digits take long arithmetic, the more so the further the number is from 1.
    let size = match number {
        Number::Double(double) if double != 0.0 => double.abs().log10().abs(),
        _ => 0.0,
    };
    call.charge((digits.unwrap_or(2) + 1) * (2 + size as usize / 16) + 2 * size as usize)?;
    let sign = if number.is_negative() { "-" } else { "" };
    let fixed = Fixed { decimals: digits.unwrap_or(2), shift: 0, group: culture.group, point: culture.point };
    let e = if letter.is_ascii_lowercase() && letter != b'r' { 'e' } else { 'E' };
    match (letter.to_ascii_lowercase(), number) {
        (b'f', _) => Fixed { group: "", ..fixed }.write(call, number, (sign, "")),
        (b'n', _) => fixed.write(call, number, (sign, "")),
        (b'c', _) => fixed.write(call, number, culture.currency[usize::from(number.is_negative())]),
        (b'p', _) => Fixed { shift: 2, ..fixed }.write(call, number, (sign, culture.percent)),
        (b'e', _) => {
            let count = digits.unwrap_or(6) + 1;
            call.write(sign)?;
            scientific(call, &Decimal::new(number, count).rounded(count as i64), count, e, 3, culture)
        }
        (b'g' | b'r', _) => {
            call.write(sign)?;
            general(call, number, digits.filter(|&count| count > 0), e, culture)
        }
        (b'd', Number::Integer(integer)) => write!(call, "{sign}{:01$}", integer.unsigned_abs(), digits.unwrap_or(0)),
        (b'x', Number::Integer(integer)) if letter == b'x' => write!(call, "{integer:00$x}", digits.unwrap_or(0)),
        (b'x', Number::Integer(integer)) => write!(call, "{integer:00$X}", digits.unwrap_or(0)),
        (b'd' | b'x', _) => {
            Err(failure(format!("the number format `{}` needs an integer", char::from(letter)))
                .help("put `i:` before it"))
        }
        _ => Err(failure(format!("unknown number format `{}`", char::from(letter)))),
    }
}

/// Notation with a set number of decimals.
struct Fixed {
    decimals: usize,
    /// How many places the point moves to the right.
    shift: usize,
    group: &'static str,
    point: &'static str,
}

impl Fixed {
    fn write(&self, call: &mut Call, number: Number, (before, after): Around) -> Result<()> {
        call.with_scratch(|call, digits| {
            let places = self.decimals + self.shift;
            _ = match number {
                Number::Integer(integer) => write!(digits, "{}{:0<places$}", integer.unsigned_abs(), ""),
                Number::Double(double) => write!(digits, "{:.places$}", double.abs()),
            };
            digits.retain(|digit| digit != '.');
            let (whole, fraction) = digits.split_at(digits.len() - self.decimals);
            let mut whole = &whole[whole.find(|digit| digit != '0').unwrap_or(whole.len() - 1)..];
            call.write(before)?;
            while whole.len() > 3 {
                let (group, rest) = whole.split_at((whole.len() - 1) % 3 + 1);
                call.write(group)?;
                call.write(self.group)?;
                whole = rest;
            }
            let point = if fraction.is_empty() { "" } else { self.point };
            [whole, point, fraction, after].into_iter().try_for_each(|part| call.write(part))
        })
    }
}

fn general(call: &mut Call, number: Number, digits: Option<usize>, e: char, culture: &Culture) -> Result<()> {
    let (decimal, plain_below) = match (digits, number) {
        (Some(count), _) => (Decimal::new(number, count).rounded(count as i64), count as i64),
        (None, Number::Double(double)) => (Decimal::parse(&format!("{:e}", double.abs())), 17),
        (None, Number::Integer(_)) => (Decimal::new(number, 0), i64::MAX),
    };
    if !(-4..plain_below).contains(&(decimal.scale - 1)) {
        return scientific(call, &decimal, decimal.digits.len(), e, 2, culture);
    }
    for position in (decimal.scale - 1).min(0)..decimal.scale.max(decimal.digits.len() as i64) {
        if position == decimal.scale {
            call.write(culture.point)?;
        }
        call.write_char(decimal.digit(position))?;
    }
    Ok(())
}

/// Writes `count` digits, and an exponent of at least `width`.
fn scientific(
    call: &mut Call,
    decimal: &Decimal,
    count: usize,
    e: char,
    width: usize,
    culture: &Culture,
) -> Result<()> {
    for position in 0..count as i64 {
        if position == 1 {
            call.write(culture.point)?;
        }
        call.write_char(decimal.digit(position))?;
    }
    let exponent = if decimal.digits.is_empty() { 0 } else { decimal.scale - 1 };
    write!(call, "{e}{exponent:+00$}", width + 1)
}
