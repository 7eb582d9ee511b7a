//! The options of compilation, by name.

use std::cell::Cell;
use std::path::Path;

use lacevm::Language;

use crate::setting::Setting;
use crate::{Error, Program, Result, guard};

/// How many processors may be running on one thread. One that renders can reach itself, and each turn takes native stack.
const NESTED_PROCESSORS: u32 = 16;

/// Collects options, and compiles sources with them.
#[derive(Clone, Debug, Default)]
pub struct Compiler {
    inner: lacevm::Compiler,
    language: Option<Language>,
    is_named: bool,
    calls_host: bool,
}

impl Compiler {
    /// Sets the option that [`lacevm::Compiler`] has a method for, or `language`. `allow_read` adds a folder each time.
    /// An error leaves the compiler as it was.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let (setting, inner) = (Setting(name, value), self.inner.clone());
        self.inner = match name {
            "language" => {
                self.language = Some(setting.language()?);
                inner
            }
            "name" => {
                self.is_named = true;
                inner.name(value)
            }
            "encoding" => inner.encoding(value),
            "optimize" => inner.optimize(setting.flag()?),
            "words" => guard(|| inner.words(value).map_err(Error::from))?,
            "english" => inner.english(setting.flag()?),
            "trim" => inner.trim(setting.trim()?),
            "delimiters" => {
                setting.delimiters().map(|[begin, separator, end]| inner.delimiters(begin, separator, end))?
            }
            "escape" => inner.escape(setting.character()?),
            "sandbox" => inner.sandbox(setting.flag()?),
            "allow_env" => inner.allow_env(setting.flag()?),
            "allow_read" => inner.allow_read(value),
            "max_source" => inner.max_source(setting.size()?),
            "max_memory" => inner.max_memory(setting.size()?),
            "max_frames" => inner.max_frames(setting.size()?),
            "max_steps" => inner.max_steps(setting.number()?),
            _ => return Err(Error::usage(format!("there is no compile option `{name}`"))),
        };
        Ok(())
    }

    /// Supplies a file that sources can include.
    pub fn file(&mut self, path: &str, text: &str) {
        self.change(|inner| inner.file(path, text));
    }

    /// Lets templates call the rules and processors of `grammar`.
    pub fn grammar(&mut self, grammar: &Program) {
        self.calls_host |= grammar.calls_host;
        self.change(|inner| inner.grammar(grammar.inner()));
    }

    /// Adds a processor, in place of any of that name. A pure one may run at compile time.
    pub fn processor(
        &mut self,
        name: &str,
        is_pure: bool,
        processor: impl Fn(&str) -> std::result::Result<String, String> + Send + Sync + 'static,
    ) {
        let call = move |text: &str| Running::start().and_then(|_running| processor(text));
        self.calls_host = true;
        self.change(|inner| if is_pure { inner.pure_processor(name, call) } else { inner.processor(name, call) });
    }

    /// Compiles a string. With no `language` it follows the extension of `name`, and with neither it is Copperlace.
    pub fn compile(&self, source: &str) -> Result<Program> {
        let language = self.language.or((!self.is_named).then_some(Language::Copperlace));
        guard(|| Ok(Program::new(self.inner.compile(source, language)?, self.calls_host)))
    }

    /// Compiles a file. With no `language` it follows the file's extension.
    pub fn compile_file(&self, path: &Path) -> Result<Program> {
        guard(|| Ok(Program::new(self.inner.compile_file(path, self.language)?, self.calls_host)))
    }

    fn change(&mut self, change: impl FnOnce(lacevm::Compiler) -> lacevm::Compiler) {
        self.inner = change(std::mem::take(&mut self.inner));
    }
}

/// Counts a processor as running on this thread, until it is dropped.
struct Running;

thread_local! {
    static RUNNING: Cell<u32> = const { Cell::new(0) };
}

impl Running {
    fn start() -> std::result::Result<Self, String> {
        if RUNNING.get() == NESTED_PROCESSORS {
            return Err(format!("processors that render are nested more than {NESTED_PROCESSORS} deep"));
        }
        RUNNING.set(RUNNING.get() + 1);
        Ok(Self)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        RUNNING.set(RUNNING.get() - 1);
    }
}
