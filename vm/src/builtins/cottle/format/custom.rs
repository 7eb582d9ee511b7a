//! Number formats that draw their result, such as `#,##0.00;(0);nil`.
//!
//! A double is first cut to 15 significant digits, and then rounded half away from zero.

use super::culture::Culture;
use super::{Decimal, Number, Piece, next_piece};
use crate::builtins::{Call, Result};

enum Part<'f> {
    Literal(&'f str),
    Character(char),
    /// `0`, which always shows a digit, or `#`.
    Digit {
        always: bool,
    },
    Point,
    Comma,
    Exponent {
        letter: char,
        plus: bool,
        width: usize,
    },
}

/// Takes the first part off `format`.
fn next_part<'f>(format: &mut &'f str) -> Option<Part<'f>> {
    Some(match next_piece(format)? {
        Piece::Literal(text) => Part::Literal(text),
        Piece::Character(digit @ ('0' | '#')) => Part::Digit { always: digit == '0' },
        Piece::Character('.') => Part::Point,
        Piece::Character(',') => Part::Comma,
        Piece::Character(letter @ ('e' | 'E'))
            if let zeros = format.strip_prefix(['+', '-']).unwrap_or(format)
                && zeros.starts_with('0') =>
        {
            let plus = format.starts_with('+');
            *format = zeros.trim_start_matches('0');
            Part::Exponent { letter, plus, width: (zeros.len() - format.len()).min(10) }
        }
        Piece::Character(other) => Part::Character(other),
    })
}

/// The parts of the section that `format` starts with.
fn parts(mut format: &str) -> impl Iterator<Item = Part<'_>> {
    std::iter::from_fn(move || next_part(&mut format)).take_while(|part| !matches!(part, Part::Character(';')))
}

/// The format from its section number `index` on, unless that section is missing or empty.
fn section(mut format: &str, index: usize) -> Option<&str> {
    for _ in 0..index {
        while !matches!(next_piece(&mut format)?, Piece::Character(';')) {}
    }
    parts(format).next().map(|_| format)
}

/// What a section asks of the digits.
#[derive(Default)]
struct Layout {
    /// The places before the point, and how many of them always show.
    whole: i64,
    least_whole: i64,
    /// The same after it.
    fraction: i64,
    least_fraction: i64,
    grouped: bool,
    scientific: bool,
    /// The power of ten that the number is multiplied by.
    shift: i64,
}

impl Layout {
    fn of(section: &str) -> Self {
        let (mut layout, mut after_point, mut commas) = (Self::default(), false, 0);
        for part in parts(section) {
            match part {
                Part::Digit { always } if after_point => {
                    layout.fraction += 1;
                    layout.least_fraction = if always { layout.fraction } else { layout.least_fraction };
                }
                Part::Digit { always } => {
                    layout.whole += 1;
                    layout.least_whole += i64::from(always || layout.least_whole > 0);
                    layout.grouped |= std::mem::take(&mut commas) > 0;
                }
                Part::Comma if layout.whole > 0 && !after_point => commas += 1,
                Part::Point => after_point = true,
                Part::Character('%') => layout.shift += 2,
                Part::Character('‰') => layout.shift += 3,
                Part::Exponent { .. } => layout.scientific = true,
                _ => {}
            }
        }
        layout.shift -= 3 * commas;
        layout
    }

    fn round(&self, mut decimal: Decimal) -> Decimal {
        decimal.scale += self.shift;
        let whole = if self.scientific { self.whole } else { decimal.scale };
        decimal.rounded(whole + self.fraction)
    }
}

pub(super) fn write(call: &mut Call, number: Number, format: &str, culture: &Culture) -> Result<()> {
    let decimal = Decimal::new(number, 15);
    let negative = section(format, 1).filter(|_| number.is_negative());
    let mut chosen = negative.unwrap_or(format);
    let mut signed = number.is_negative() && negative.is_none();
    let mut decimal = Layout::of(chosen).round(decimal);
    if decimal.digits.is_empty() {
        let zero = section(format, 2);
        (chosen, signed) = (zero.unwrap_or(format), signed && zero.is_none());
    }
    let layout = Layout::of(chosen);
    let mut exponent = 0;
    if layout.scientific && !decimal.digits.is_empty() {
        exponent = std::mem::replace(&mut decimal.scale, layout.whole) - layout.whole;
    }
    call.charge(decimal.scale.max(0) as usize)?;
    if signed {
        call.write("-")?;
    }
    draw(call, chosen, &layout, &decimal, exponent, culture)
}

fn draw(
    call: &mut Call,
    section: &str,
    layout: &Layout,
    decimal: &Decimal,
    exponent: i64,
    culture: &Culture,
) -> Result<()> {
    // Places count down: 0 is that of the units, and -1 that of the tenths.
    let shown_whole = decimal.scale.max(layout.least_whole);
    let shown_fraction = (decimal.digits.len() as i64 - decimal.scale).max(layout.least_fraction);
    let mut next = shown_whole - 1;
    let mut digits_down_to = |call: &mut Call, place: i64| {
        while next >= place.max(-shown_fraction) {
            call.write_char(decimal.digit(decimal.scale - 1 - next))?;
            if layout.grouped && next > 0 && next % 3 == 0 {
                call.write(culture.group)?;
            }
            next -= 1;
        }
        Ok(())
    };
    let (mut place, mut pointed) = (layout.whole, false);
    parts(section).try_for_each(|part| match part {
        Part::Literal(text) => call.write(text),
        Part::Character(character) => call.write_char(character),
        Part::Digit { .. } => {
            place -= 1;
            digits_down_to(call, place)
        }
        Part::Point if !std::mem::replace(&mut pointed, true) => {
            digits_down_to(call, 0)?;
            call.write(if shown_fraction > 0 { culture.point } else { "" })
        }
        Part::Point | Part::Comma => Ok(()),
        Part::Exponent { letter, plus, width } => {
            let sign = if exponent < 0 {
                "-"
            } else if plus {
                "+"
            } else {
                ""
            };
            write!(call, "{letter}{sign}{:0width$}", exponent.abs())
        }
    })
}
