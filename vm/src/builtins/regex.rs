//! Regular expressions, compiled once for each machine.

use std::sync::Arc;

use regex::{Regex, RegexBuilder};

use super::{Call, Result, failure};

/// The bytes of compiled patterns that are kept.
const KEPT_BYTES: usize = 16 * SIZE_LIMIT;

/// What a search may add to a compiled pattern, typically.
const SEARCH_BYTES: usize = 256 << 10;

/// The bytes that one compiled pattern may take.
const SIZE_LIMIT: usize = 4 << 20;

/// Compiling is charged by the least of these sizes that the pattern fits, since a short pattern can be large.
const SIZES: [usize; 4] = [16 << 10, 128 << 10, 1 << 20, SIZE_LIMIT];

#[derive(Debug)]
struct Compiled {
    regex: Arc<Regex>,
    size: usize,
}

/// The patterns that were compiled last.
#[derive(Debug, Default)]
pub(crate) struct Regexes {
    compiled: foldhash::HashMap<Box<str>, Compiled>,
    bytes: usize,
}

impl Call<'_> {
    /// The compiled `pattern`, having charged for one search of `subject`.
    pub fn regex(&mut self, pattern: &str, subject: &str) -> Result<Arc<Regex>> {
        self.regex_in(str::to_owned, pattern, subject)
    }

    /// The same for a pattern in the syntax of the program's language, which `respell` turns into the crate's.
    pub fn regex_in(&mut self, respell: fn(&str) -> String, pattern: &str, subject: &str) -> Result<Arc<Regex>> {
        if !self.regexes().compiled.contains_key(pattern) {
            let compiled = self.compile_regex(respell, pattern)?;
            let kept = self.regexes();
            if kept.bytes >= KEPT_BYTES {
                *kept = Regexes::default();
            }
            kept.bytes += compiled.size + SEARCH_BYTES;
            kept.compiled.insert(pattern.into(), compiled);
        }
        let Compiled { regex, size } = &self.regexes().compiled[pattern];
        let (regex, size) = (Arc::clone(regex), *size);
        // At worst a search follows each state of the pattern at each byte.
        self.charge(8 + pattern.len() / 8 + subject.len().saturating_mul(1 + size / SIZES[1]))?;
        Ok(regex)
    }

    fn compile_regex(&mut self, respell: fn(&str) -> String, pattern: &str) -> Result<Compiled> {
        for size in SIZES {
            self.charge(size / 4 + pattern.len().saturating_mul(64))?;
            match RegexBuilder::new(&respell(pattern)).size_limit(size).build() {
                Ok(regex) => return Ok(Compiled { regex: Arc::new(regex), size }),
                Err(regex::Error::CompiledTooBig(_)) => {}
                Err(error) => {
                    // The crate's message draws the pattern over several lines, and ends with the reason.
                    let message = error.to_string();
                    let reason = message.rsplit("error: ").next().unwrap_or_default().trim_end();
                    return Err(failure(format!("invalid regular expression {pattern:?}: {reason}")));
                }
            }
        }
        Err(failure(format!("the regular expression is too large: it compiles to over {SIZE_LIMIT} bytes")))
    }
}
