//! Capy's operators, statements and helpers, and the matched script that a compiled library reads.
//!
//! Capy has no undefined value: one that arrives in data counts as null.

mod convert;
mod host;
mod json;
mod lists;
mod numbers;
mod operators;
mod pattern;
pub mod quoting;
pub mod script;
mod strings;
mod targets;
pub mod types;

pub use self::convert::{PRINT, TRUTH, float_form};
pub use self::host::Host;
pub use self::operators::{EQ, GE, GT, ITERABLE, LE, LENIENT, LT, MAP, NE, NOT, RAISE, Reading, STRICT};
pub use self::pattern::REGEX_MATCH;
pub use self::targets::{APPEND, DELETE, EXTEND, MERGE, PREPEND, SET};
use super::Builtin;

/// The helpers that a body can call.
#[rustfmt::skip]
pub static HELPERS: [&Builtin; 33] = {
    use self::{host::*, json::*, lists::*, numbers::*, strings::*};
    [
        &INDENT, &LOWER, &UPPER, &PASCAL_CASE, &CAMEL_CASE, &SNAKE_CASE, &DASHERIZE, &TRIM_PREFIX, &TRIM_SUFFIX,
        &UNQUOTE, &UNESCAPE, &DECODED, &ESCAPE_HTML, &TO_QUOTED, &AS_STRING, &TO_JSON, &TO_JSON_INDENT, &TO_PY_LIT,
        &SPLIT, &JOIN, &NON_EMPTY, &LEN, &ADD, &SUB, &MUL, &DIV, &MOD, &ALIGN, &PERCENT, &STARS,
        &REGEX_MATCH, &OS, &ARCH,
    ]
};

/// The calls that ask the host. Each takes the script before the arguments that a body gives.
pub static HOST_CALLS: [&Builtin; 7] = {
    use self::host::{ARG, ARG_COUNT, ARGS, CWD, ENV, HOME_DIR, READ_FILE};
    [&ARG, &ARG_COUNT, &ARGS, &ENV, &CWD, &HOME_DIR, &READ_FILE]
};
