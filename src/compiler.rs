//! The options of compilation, and the ways to hand over a source.

use std::fmt::Display;
use std::io::Read;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lacevm_compiler::load::{LoadOptions, Loader};
use lacevm_compiler::{Options, lang, words};
use lacevm_vm::pipe::{Law, Processor};
use lacevm_vm::{Diagnostic, Source};

use crate::program::Parsed;
use crate::{Error, Language, Program};

/// Compiles sources into [`Program`]s.
///
/// By default a source may read no environment variable, and no file but those below its own folder.
///
/// ```
/// use lacevm::{Compiler, Language};
///
/// let program = Compiler::new()
///     .pure_processor("shout", |text| Ok::<_, String>(format!("{}!", text.to_uppercase())))
///     .max_steps(10_000)
///     .compile(r#"word = hey, origin = "{word | shout}""#, Language::Copperlace)?;
/// assert_eq!(program.render("origin")?, "HEY!");
/// # Ok::<(), lacevm::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Compiler {
    pub(crate) options: Options,
    pub(crate) load: LoadOptions,
    name: Option<String>,
    /// What was odd about the file of words.
    warnings: Vec<Diagnostic>,
}

impl Compiler {
    /// A compiler with the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a processor, in place of any of that name, builtin or not. It runs each time a pipe reaches it.
    ///
    /// An error from it, or a panic, fails that item with [`ErrorKind::Processor`](crate::ErrorKind::Processor).
    pub fn processor<E: Display>(
        self,
        name: &str,
        processor: impl Fn(&str) -> Result<String, E> + Send + Sync + 'static,
    ) -> Self {
        self.add_processor(name, Law::Impure, processor)
    }

    /// Adds a processor whose result depends on its input alone. It may run at compile time, also on text that is never
    /// drawn, and then costs nothing when rendering.
    pub fn pure_processor<E: Display>(
        self,
        name: &str,
        processor: impl Fn(&str) -> Result<String, E> + Send + Sync + 'static,
    ) -> Self {
        self.add_processor(name, Law::Pure, processor)
    }

    fn add_processor<E: Display>(
        mut self,
        name: &str,
        law: Law,
        processor: impl Fn(&str) -> Result<String, E> + Send + Sync + 'static,
    ) -> Self {
        self.options.processors.add(Processor::new(name, law, move |input, out| {
            let result = catch_unwind(AssertUnwindSafe(|| processor(input))).map_err(|_| "it panicked")?;
            out.push_str(&result.map_err(|error| error.to_string())?);
            Ok(())
        }));
        self
    }

    /// Gives the English processors your own word forms, as TOML with a table for each processor. They take the place
    /// of any given before.
    ///
    /// ```
    /// use lacevm::{Compiler, Language};
    ///
    /// let program = Compiler::new()
    ///     .words("[pluralize]\noctopus = 'octopodes'")?
    ///     .compile(r#"pet = Octopus, origin = "{pet | pluralize}""#, Language::Copperlace)?;
    /// assert_eq!(program.render("origin")?, "Octopodes");
    /// # Ok::<(), lacevm::Error>(())
    /// ```
    pub fn words(self, toml: &str) -> Result<Self, Error> {
        self.read_words(&mut |loader| loader.main_text("<words>", toml))
    }

    /// Like [`words`](Self::words), from a file.
    pub fn words_file(self, path: impl AsRef<Path>) -> Result<Self, Error> {
        self.read_words(&mut |loader| loader.host_file(path.as_ref()))
    }

    fn read_words(mut self, read: &mut ReadMain<'_>) -> Result<Self, Error> {
        let mut loader = self.loader();
        let source = read(&mut loader)?;
        let words = words::read(&source)
            .map_err(|errors| Error::new(errors.into_iter().map(|error| error.locate(&loader.sources))))?;
        self.options.processors.set_words(words);
        self.warnings = loader.warnings;
        Ok(self)
    }

    /// Makes a Tracery grammar's `.s`, `.ed`, `.a`, `.firstS` and `.capitalizeAll` give correct English, and lets it use
    /// the builtin processors as modifiers. By default they give what Tracery does, such as "wolfs".
    pub fn english(mut self, english: bool) -> Self {
        self.options.english = english;
        self
    }

    /// Turns the optimiser on or off. It is on by default, and never changes an item or an error.
    pub fn optimize(mut self, optimize: bool) -> Self {
        self.options.optimize = optimize;
        self
    }

    /// Limits the bytes of one source or data file. The default is 256 MiB.
    pub fn max_source(mut self, bytes: usize) -> Self {
        self.options.limits.max_source = bytes;
        self
    }

    /// Limits the calls open at once, of rules that can reach themselves and of functions. The default is 10,000.
    pub fn max_frames(mut self, frames: usize) -> Self {
        self.options.limits.max_frames = frames;
        self
    }

    /// Limits the steps of one item: calls, loop turns, and the size of each builtin's work. The default is 100 million.
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.options.limits.max_steps = steps;
        self
    }

    /// Limits the bytes of one item, with its bindings and values. The default is 256 MiB, and the most is 2 GiB.
    pub fn max_memory(mut self, bytes: usize) -> Self {
        self.options.limits.max_memory = bytes;
        self
    }

    /// Lets sources read environment variables.
    pub fn allow_env(mut self, allow: bool) -> Self {
        self.load.allow_env = allow;
        self
    }

    /// Lets sources read the files below `folder`, too.
    pub fn allow_read(mut self, folder: impl Into<PathBuf>) -> Self {
        self.load.allow_read.push(folder.into());
        self
    }

    /// Turns the sandbox for HOCON on or off. It is on by default. Without it a Copperlace grammar may include any file
    /// and read the environment, as it may in Copperlace; other languages gain nothing.
    pub fn sandbox(mut self, sandbox: bool) -> Self {
        self.load.trust_includes = !sandbox;
        self
    }

    /// Sets the encoding of files that have no byte-order mark, by a label such as `shift_jis`.
    pub fn encoding(mut self, label: impl Into<String>) -> Self {
        self.load.encoding = Some(label.into());
        self
    }

    /// Supplies a file that sources can include, by its path from the main source's folder. It hides one on disk.
    pub fn file(mut self, path: impl Into<String>, text: impl Into<String>) -> Self {
        self.load.files.push((path.into(), text.into()));
        self
    }

    /// Names a source that is not a file, for messages. The name's extension tells a Copperlace grammar's format.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    /// Compiles a string. With `None` for the language, it follows the extension of [`name`](Self::name).
    pub fn compile(&self, source: &str, language: impl Into<Option<Language>>) -> Result<Program, Error> {
        self.build(language.into(), &mut |loader| loader.main_text(self.name.as_deref().unwrap_or("<string>"), source))
    }

    /// Compiles a file. With `None` for the language, it follows the file's extension.
    pub fn compile_file(
        &self,
        path: impl AsRef<Path>,
        language: impl Into<Option<Language>>,
    ) -> Result<Program, Error> {
        self.build(language.into(), &mut |loader| loader.main_file(path.as_ref()))
    }

    /// Compiles a stream of bytes, which is decoded as a file is.
    pub fn compile_reader(
        &self,
        mut reader: impl Read,
        language: impl Into<Option<Language>>,
    ) -> Result<Program, Error> {
        let name = self.name.as_deref().unwrap_or("<stream>");
        self.build(language.into(), &mut |loader| loader.main_reader(name, &mut reader))
    }

    pub(crate) fn loader(&self) -> Loader {
        Loader::new(LoadOptions { limits: self.options.limits, ..self.load.clone() })
    }

    fn build(&self, language: Option<Language>, read: &mut ReadMain<'_>) -> Result<Program, Error> {
        let mut loader = self.loader();
        loader.warnings.clone_from(&self.warnings);
        let main = read(&mut loader)?;
        let language =
            language.map_or_else(|| lang::detect(&main), Ok).map_err(|error| error.locate(&loader.sources))?;
        match lang::parse(language, &main, &mut loader, &self.options) {
            Ok(frontend) => Ok(Program::new(Parsed { language, frontend, options: self.options.clone(), loader })),
            Err(errors) => Err(Error::new(errors.into_iter().map(|error| error.locate(&loader.sources)))),
        }
    }
}

type ReadMain<'a> = dyn FnMut(&mut Loader) -> Result<Arc<Source>, Diagnostic> + 'a;
