//! Cottle's operators and library.
//!
//! Cottle has one type of number, the double, and one collection, the map. Here a whole number is kept as an integer
//! and a map keyed 0, 1, 2... as a list, and neither shows.

mod callbacks;
mod collections;
mod convert;
mod dump;
mod format;
mod order;
mod pattern;
mod scalars;
mod strings;

pub use self::collections::{INDEX, LIST_LITERAL, MAP_LITERAL};
pub use self::convert::{ECHO, TRUTH};
pub use self::dump::DUMP;
pub use self::scalars::{ADD, AND, DIV, EQ, GE, GT, LE, LT, MOD, MUL, NE, NEGATE, NOT, OR, SUB};
use super::Builtin;

/// The functions that a template can name.
#[rustfmt::skip]
pub static LIBRARY: [&Builtin; 56] = {
    use self::{callbacks::*, collections::*, format::FORMAT, pattern::MATCH, scalars::*, strings::*};
    [
        &AND, &CMP, &DEFAULT, &DEFINED, &EQ, &GE, &GT, &HAS, &LE, &LT, &NE, &NOT, &OR, &XOR, &WHEN,
        &ABS, &ADD, &CEIL, &COS, &DIV, &FLOOR, &MAX, &MIN, &MOD, &MUL, &POW, &RAND, &ROUND, &SIN, &SUB,
        &CAT, &CROSS, &EXCEPT, &FIND, &FILTER, &FLIP, &JOIN, &LEN, &MAP, &RANGE, &SLICE, &SORT, &UNION, &ZIP,
        &CHAR, &FORMAT, &LCASE, &MATCH, &ORD, &SPLIT, &TOKEN, &UCASE,
        &CAST, &TYPE, &CALL, &HTML,
    ]
};
