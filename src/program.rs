//! A compiled source, and its cache of entries.

use std::collections::HashMap;
use std::fmt;
use std::path::Path;
use std::sync::{Arc, PoisonError, RwLock};

use lacevm_compiler::ir::Module;
use lacevm_compiler::lang::Frontend;
use lacevm_compiler::load::Loader;
use lacevm_compiler::{Options, Request};

use crate::{Compiler, Data, Diagnostic, Entry, EntryBuilder, Error, Language};

/// How many entries a program remembers. Input names can come from requests, so there has to be a bound.
const CACHED_ENTRIES: usize = 64;

/// A compiled source. It is `Send` and `Sync`, and cheap to clone.
///
/// ```
/// let program = lacevm::Program::from_file("examples/story.conf")?;
/// println!("{}", program.render("origin")?);
/// # Ok::<(), lacevm::Error>(())
/// ```
#[derive(Clone)]
pub struct Program {
    pub(crate) parsed: Arc<Parsed>,
    entries: Arc<RwLock<HashMap<Request, Entry>>>,
}

/// What a program and its entries share.
pub(crate) struct Parsed {
    pub(crate) language: Language,
    pub(crate) frontend: Box<dyn Frontend>,
    pub(crate) options: Options,
    /// The files that were read, and the warnings about them.
    pub(crate) loader: Loader,
}

impl Parsed {
    /// The IR for `request`, after the passes.
    pub(crate) fn module(&self, request: &Request) -> Result<Module, Error> {
        lacevm_compiler::prepare(&*self.frontend, request, &self.options)
            .map_err(|error| error.locate(&self.loader.sources).into())
    }
}

impl Program {
    pub(crate) fn new(parsed: Parsed) -> Self {
        Self { parsed: Arc::new(parsed), entries: Arc::default() }
    }

    /// Compiles a file with the default options, in the language that its extension tells.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        Compiler::new().compile_file(path, None)
    }

    /// The language of the source.
    pub fn language(&self) -> Language {
        self.parsed.language
    }

    /// The main file's path, or the name of a source that is no file.
    pub fn name(&self) -> &str {
        &self.parsed.loader.sources.files()[0].name
    }

    /// The text of the main source, decoded.
    pub fn source(&self) -> &str {
        &self.parsed.loader.sources.files()[0].text
    }

    /// All else that the source read while it compiled, as paths and texts: its includes, and the environment variables
    /// it substituted. With them the program can be rebuilt where there are no files and no grants.
    ///
    /// It leaves out what the host gave the compiler: a [grammar](Compiler::grammar) is a program with files of its own,
    /// and has to be rebuilt and given again, as do [words](Compiler::words). Nor does it have the files that are read
    /// while rendering, by Copper's `t` or Capy's `read_file`.
    ///
    /// ```
    /// use lacevm::{Compiler, Program};
    ///
    /// let program = Program::from_file("examples/story.conf")?;
    /// let compiler = program.files().into_iter().fold(Compiler::new(), |compiler, (path, text)| compiler.file(path, text));
    /// let rebuilt = compiler.name(program.name()).compile(program.source(), program.language())?;
    ///
    /// let item = |program: &Program| program.entry("origin").prepare()?.renderer().seed(7).item(0).map(str::to_owned);
    /// assert_eq!(item(&rebuilt)?, item(&program)?);
    /// # Ok::<(), lacevm::Error>(())
    /// ```
    pub fn files(&self) -> Vec<(String, String)> {
        self.parsed.loader.files_read()
    }

    /// What was odd about the files, such as an encoding that had to be guessed. [`EntryBuilder::check`] finds more.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.parsed.loader.warnings.iter().cloned().map(Diagnostic).collect()
    }

    /// Renders `rule` once, with a random seed and no inputs. An object gives pretty JSON. The entry is
    /// [lazy](EntryBuilder::lazy).
    pub fn render(&self, rule: &str) -> Result<String, Error> {
        self.entry(rule).lazy(true).prepare()?.renderer().item(0).map(str::to_owned)
    }

    /// Renders a template once with `data`, and a random seed.
    pub fn render_data(&self, data: &Data) -> Result<String, Error> {
        self.entry("").prepare()?.renderer().data(data).item(0).map(str::to_owned)
    }

    /// Starts to describe an entry that renders `rule`. A template has no rules, and ignores the name.
    pub fn entry(&self, rule: &str) -> EntryBuilder<'_> {
        EntryBuilder::new(self, rule)
    }

    pub(crate) fn prepare(&self, request: Request) -> Result<Entry, Error> {
        if let Some(entry) = self.entries.read().unwrap_or_else(PoisonError::into_inner).get(&request) {
            return Ok(entry.clone());
        }
        // Compiling holds no lock, so a new entry never delays renders of the others.
        let entry = Entry::new(self.parsed.clone(), request.clone())?;
        let mut entries = self.entries.write().unwrap_or_else(PoisonError::into_inner);
        if entries.len() >= CACHED_ENTRIES
            && let Some(any) = entries.keys().next().cloned()
        {
            entries.remove(&any);
        }
        entries.insert(request, entry.clone());
        Ok(entry)
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program").field("language", &self.language()).finish_non_exhaustive()
    }
}
