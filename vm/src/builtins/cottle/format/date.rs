//! Date formats. Every time is in UTC.

use super::culture::{Culture, INVARIANT};
use super::{Piece, next_piece};
use crate::builtins::{Call, Result, failure};

const DAY: i64 = 86_400_000;

/// The milliseconds from 1970 to the start of year 1, and of year 10000.
const YEARS: std::ops::Range<f64> = -62_135_596_800_000.0..253_402_300_800_000.0;

struct Date {
    year: i64,
    /// From 1, as is the day.
    month: i64,
    day: i64,
    /// From Sunday.
    weekday: usize,
    /// Milliseconds since midnight.
    time: i64,
}

impl Date {
    fn at(milliseconds: i64) -> Self {
        let days = milliseconds.div_euclid(DAY);
        // Years that start in March put each leap day last, in cycles of 400, 100, 4 and 1.
        let (mut year, mut day) = (0, days + 719_468);
        for (years, length, most) in [(400, 146_097, i64::MAX), (100, 36_524, 3), (4, 1_461, 24), (1, 365, 3)] {
            let cycles = (day / length).min(most);
            year += cycles * years;
            day -= cycles * length;
        }
        let month = (5 * day + 2) / 153;
        Self {
            year: year + month / 10,
            month: (month + 2) % 12 + 1,
            day: day - (153 * month + 2) / 5 + 1,
            weekday: (days + 4).rem_euclid(7) as usize,
            time: milliseconds.rem_euclid(DAY),
        }
    }

    fn write(&self, call: &mut Call, mut format: &str, culture: &Culture) -> Result<()> {
        while let Some(piece) = next_piece(&mut format) {
            match piece {
                Piece::Literal(text) => call.write(text)?,
                Piece::Character('/') => call.write(culture.date_separator)?,
                Piece::Character('K') => call.write("Z")?,
                Piece::Character('%') => {}
                Piece::Character(letter) if "yMdhHmsfFtzg".contains(letter) => {
                    let rest = format.trim_start_matches(letter);
                    self.field(call, letter, 1 + format.len() - rest.len(), culture)?;
                    format = rest;
                }
                Piece::Character(other) => call.write_char(other)?,
            }
        }
        Ok(())
    }

    /// Writes what `count` of `letter` stand for.
    fn field(&self, call: &mut Call, letter: char, count: usize, culture: &Culture) -> Result<()> {
        let (month, hour) = (self.month as usize - 1, self.time / 3_600_000);
        let number = match (letter, count) {
            ('y', 3..) => return write!(call, "{:01$}", self.year, count.min(32)),
            ('M', 3) => return call.write(&INVARIANT.months[month][..3]),
            ('M', 4..) => return call.write(culture.months[month]),
            ('d', 3) => return call.write(&INVARIANT.days[self.weekday][..3]),
            ('d', 4..) => return call.write(culture.days[self.weekday]),
            ('f' | 'F', 8..) => return Err(failure("a date format takes at most 7 digits of a second")),
            ('f' | 'F', _) => {
                let digits = &format!("{:03}0000", self.time % 1000)[..count];
                return call.write(if letter == 'F' { digits.trim_end_matches('0') } else { digits });
            }
            ('t', _) => return call.write(&if hour < 12 { "AM" } else { "PM" }[..count.min(2)]),
            ('z', _) => return call.write(["+0", "+00", "+00:00"][count.min(3) - 1]),
            ('g', _) => return call.write("A.D."),
            ('y', _) => self.year % 100,
            ('M', _) => self.month,
            ('d', _) => self.day,
            ('h', _) => (hour + 11) % 12 + 1,
            ('H', _) => hour,
            ('m', _) => self.time / 60_000 % 60,
            _ => self.time / 1000 % 60,
        };
        if count > 1 && number < 10 {
            call.write("0")?;
        }
        call.write_int(number)
    }
}

pub(super) fn write(call: &mut Call, seconds: f64, format: &str, culture: &Culture) -> Result<()> {
    let milliseconds = (seconds * 1000.0).round();
    if !YEARS.contains(&milliseconds) {
        return Err(failure("the date is outside the years 1 to 9999"));
    }
    let date = Date::at(milliseconds as i64);
    let (culture, parts) = match format {
        "d" => (culture, [culture.short_date, ""]),
        "D" => (culture, [culture.long_date, ""]),
        "t" => (culture, ["HH:mm", ""]),
        "T" => (culture, ["HH:mm:ss", ""]),
        "g" => (culture, [culture.short_date, " HH:mm"]),
        "G" | "" => (culture, [culture.short_date, " HH:mm:ss"]),
        "f" => (culture, [culture.long_date, " HH:mm"]),
        "F" | "U" => (culture, [culture.long_date, " HH:mm:ss"]),
        "m" | "M" => (culture, [culture.month_and_day, ""]),
        "y" | "Y" => (culture, [culture.year_and_month, ""]),
        "s" => (&INVARIANT, ["yyyy-MM-ddTHH:mm:ss", ""]),
        "o" | "O" => (&INVARIANT, ["yyyy-MM-ddTHH:mm:ss.fffffffK", ""]),
        "u" => (&INVARIANT, ["yyyy-MM-dd HH:mm:ssK", ""]),
        "r" | "R" => (&INVARIANT, ["ddd, dd MMM yyyy HH:mm:ss 'GMT'", ""]),
        _ if format.chars().nth(1).is_none() => return Err(failure(format!("unknown date format `{format}`"))),
        _ => (culture, [format, ""]),
    };
    parts.into_iter().try_for_each(|part| date.write(call, part, culture))
}
