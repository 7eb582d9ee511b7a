//! Regular expressions, compiled once for each machine.

use std::sync::Arc;

use regex::{Regex, RegexBuilder};

use super::{Call, Result, failure};

/// How many patterns are kept.
const KEPT: usize = 32;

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
pub(crate) struct Regexes(foldhash::HashMap<Box<str>, Compiled>);

impl Call<'_> {
    /// The compiled `pattern`, having charged for one search of `subject`.
    pub fn regex(&mut self, pattern: &str, subject: &str) -> Result<Arc<Regex>> {
        if !self.regexes().0.contains_key(pattern) {
            let compiled = self.compile_regex(pattern)?;
            let kept = &mut self.regexes().0;
            if kept.len() == KEPT {
                kept.clear();
            }
            kept.insert(pattern.into(), compiled);
        }
        let Compiled { regex, size } = &self.regexes().0[pattern];
        let (regex, size) = (Arc::clone(regex), *size);
        // At worst a search follows each state of the pattern at each byte.
        self.charge(8 + pattern.len() / 8 + subject.len().saturating_mul(1 + size / SIZES[1]))?;
        Ok(regex)
    }

    fn compile_regex(&mut self, pattern: &str) -> Result<Compiled> {
        for size in SIZES {
            self.charge(size / 4 + pattern.len().saturating_mul(64))?;
            match RegexBuilder::new(pattern).size_limit(size).build() {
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
