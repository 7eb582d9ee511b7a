//! The example server with the `copperlace` crate in place of lacevm, for `benches/server/load.py` to compare.

mod http;

use std::cell::RefCell;
use std::error::Error;
use std::path::Path;
use std::process::ExitCode;

use copperlace::Copperlace;

use crate::http::{Engine, Inputs};

/// A `Copperlace` cannot be shared between threads. So they share its source, and each parses a version once.
struct Grammar {
    source: String,
    version: u64,
}

thread_local! {
    static PARSED: RefCell<Option<(u64, Copperlace)>> = const { RefCell::new(None) };
}

impl Grammar {
    fn parse(&self) -> Result<Copperlace, String> {
        self.source.parse::<Copperlace>().map_err(|error| error.to_string())
    }
}

impl Engine for Grammar {
    fn load(path: &Path, old: Option<&Self>) -> Result<Self, Box<dyn Error>> {
        let grammar = Self { source: std::fs::read_to_string(path)?, version: old.map_or(0, |old| old.version + 1) };
        grammar.parse()?;
        Ok(grammar)
    }

    /// It takes no seed.
    fn render(&self, inputs: Inputs, _seed: Option<u64>) -> Result<String, String> {
        PARSED.with_borrow_mut(|parsed| {
            let (_, rules) = match parsed {
                Some(current) if current.0 == self.version => current,
                _ => parsed.insert((self.version, self.parse()?)),
            };
            rules.render_with_context("origin", inputs.into_iter().collect()).map_err(|error| error.to_string())
        })
    }
}

fn main() -> ExitCode {
    http::main::<Grammar>()
}
