//! Serves a grammar over HTTP, and reloads it when its file changes.
//!
//! ```sh
//! cargo run --example server examples/story.conf 8080
//! curl 'http://127.0.0.1:8080/?hero=Mia&seed=7'
//! ```
//!
//! This file has all that concerns lacevm. `server/http.rs` has the requests and the watching.

#[path = "server/http.rs"]
mod http;
#[cfg(test)]
#[path = "server/tests.rs"]
mod tests;

use std::cell::RefCell;
use std::collections::VecDeque;
use std::error::Error;
use std::hash::{BuildHasher, RandomState};
use std::path::Path;
use std::process::ExitCode;
use std::sync::Mutex;

use lacevm::{Compiler, Entry, Program, Renderer};

use crate::http::{Engine, Inputs};

/// How many sets of input names are kept ready. Clients choose the names, so there has to be a bound.
const KEPT: usize = 16;

/// How many items an edit has to render before it is served.
const TRIAL_ITEMS: u64 = 100;

/// One version of the file, shared by all threads.
struct Grammar {
    program: Program,
    version: u64,
    /// The names that the first version read and did not define, which clients therefore send.
    required: Vec<String>,
    /// The sets of input names that requests have brought lately.
    recent: Mutex<VecDeque<Vec<String>>>,
}

/// A renderer, and what it was prepared for.
struct Warm {
    version: u64,
    names: Vec<String>,
    renderer: Renderer,
}

thread_local! {
    static WARM: RefCell<VecDeque<Warm>> = RefCell::default();
}

fn remember<T>(kept: &mut VecDeque<T>, newest: T) {
    kept.truncate(KEPT - 1);
    kept.push_front(newest);
}

impl Grammar {
    fn entry(&self, names: &[String]) -> Result<Entry, lacevm::Error> {
        self.program.entry("origin").inputs(names).prepare()
    }

    fn warm_up(&self, inputs: &Inputs) -> Result<Warm, lacevm::Error> {
        let names: Vec<_> = inputs.keys().cloned().collect();
        let renderer = self.entry(&names)?.renderer();
        remember(&mut self.recent.lock().unwrap(), names.clone());
        Ok(Warm { version: self.version, names, renderer })
    }

    fn try_out(&self) -> Result<(), lacevm::Error> {
        let mut renderer = self.entry(&self.required)?.renderer();
        for name in &self.required {
            // A digit suits the processors of words and of numbers alike.
            renderer.set(name, "1");
        }
        (0..TRIAL_ITEMS).try_for_each(|index| renderer.seed(0).item(index).map(drop))
    }
}

impl Engine for Grammar {
    fn load(path: &Path, old: Option<&Self>) -> Result<Self, Box<dyn Error>> {
        // With these limits a render is short enough to run on the thread that serves the connection.
        let compiler = Compiler::new().max_source(4 << 20).max_steps(100_000).max_memory(64 << 10).max_frames(100);
        let program = compiler.compile_file(path, None)?;

        // A misspelt rule compiles, since it could be an input. But no client sends that one.
        let undefined = program.entry("origin").check()?.inputs().to_vec();
        let required = old.map_or(&undefined, |old| &old.required).clone();
        if let Some(name) = undefined.iter().find(|name| !required.contains(name)) {
            return Err(format!("`{name}` is no rule, and was no input when the server started").into());
        }

        let version = old.map_or(0, |old| old.version + 1);
        let grammar = Self { program, version, required, recent: Mutex::default() };
        grammar.try_out()?;
        // The program remembers these entries, so no request waits for them after the swap.
        for names in old.map(|old| old.recent.lock().unwrap().clone()).unwrap_or_default() {
            grammar.entry(&names)?;
        }
        Ok(grammar)
    }

    fn render(&self, inputs: Inputs, seed: Option<u64>) -> Result<String, String> {
        // The message alone, since the whole error would show the client the source.
        let message = |error: lacevm::Error| error.message().to_owned();
        WARM.with_borrow_mut(|kept| {
            kept.retain(|warm| warm.version == self.version);
            let position = kept.iter().position(|warm| warm.names.iter().eq(inputs.keys()));
            if position.is_none() {
                remember(kept, self.warm_up(&inputs).map_err(message)?);
            }
            let renderer = &mut kept[position.unwrap_or(0)].renderer;
            for (name, value) in &inputs {
                renderer.set(name, value);
            }
            let seed = seed.unwrap_or_else(|| RandomState::new().hash_one(()));
            renderer.seed(seed).item(0).map(str::to_owned).map_err(message)
        })
    }
}

fn main() -> ExitCode {
    http::main::<Grammar>()
}
