//! Numbers, for the languages that keep 64-bit integers apart from doubles.

use super::{Call, Result};

/// 2^63, the first double above every integer.
pub const PAST_INTEGERS: f64 = -(i64::MIN as f64);

/// The integer that equals `float`, if there is one.
#[inline]
pub fn whole(float: f64) -> Option<i64> {
    (float < PAST_INTEGERS && float as i64 as f64 == float).then_some(float as i64)
}

/// Writes the shortest decimal that reads back the same, with no exponent; a whole number has no fraction.
pub fn write_float(call: &mut Call, float: f64) -> Result<()> {
    match whole(float) {
        Some(int) => call.write_int(int),
        None => write!(call, "{float}"),
    }
}
