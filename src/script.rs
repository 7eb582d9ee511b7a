//! Scripts, which a Capy library transpiles.

use std::any::Any;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use lacevm_compiler::lang::capy::{Capy, Invocation};
use lacevm_compiler::load::Loader;
use lacevm_vm::{Diagnostic, ErrorKind, Source};

use crate::{Data, Error, Program, Value};

impl Program {
    /// Transpiles a script with a Capy library.
    ///
    /// ```
    /// use lacevm::{Compiler, Language};
    ///
    /// let library = "
    /// function greet
    ///     arg capture who ident
    ///     write `Hello, ${pascalCase who}!\\n`
    /// end";
    /// let program = Compiler::new().compile(library, Language::Capy)?;
    /// assert_eq!(program.transpile("greet mia\ngreet tom")?, "Hello, Mia!\nHello, Tom!\n");
    /// # Ok::<(), lacevm::Error>(())
    /// ```
    pub fn transpile(&self, script: &str) -> Result<String, Error> {
        self.render_data(&self.script().parse(script)?)
    }

    /// Starts to describe a script for a Capy library: its name, its arguments and the context that it starts with.
    pub fn script(&self) -> ScriptBuilder<'_> {
        ScriptBuilder { program: self, name: None, args: Vec::new(), data: Data::new() }
    }
}

/// Matches scripts against a Capy library, from [`Program::script`].
///
/// A matched script is [`Data`], which that library renders as a template does any other. A statement that no function
/// matches is an error here, before anything has run.
///
/// ```
/// use lacevm::{Compiler, Data, Language};
///
/// let library = "
/// context
///     port 80
/// end
/// function serve
///     arg capture path word
///     write `${arg 0}:${port}${path}`
/// end";
/// let program = Compiler::new().compile(library, Language::Capy)?;
/// let scripts = program.script().arg("example.org").data(&Data::new().with("port", 8080));
///
/// let mut renderer = program.entry("").prepare()?.renderer();
/// assert_eq!(renderer.data(&scripts.parse("serve /a")?).item(0)?, "example.org:8080/a");
/// assert_eq!(renderer.data(&scripts.parse("serve /b")?).item(0)?, "example.org:8080/b");
/// # Ok::<(), lacevm::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ScriptBuilder<'a> {
    program: &'a Program,
    name: Option<String>,
    args: Vec<String>,
    data: Data,
}

impl ScriptBuilder<'_> {
    /// Names a script that is not a file, for messages.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    /// Adds one of the strings that the library's `arg` and `args` give.
    pub fn arg(mut self, value: impl Into<String>) -> Self {
        self.args.push(value.into());
        self
    }

    /// Overrides keys of the initial context. The inputs of an entry override these in turn.
    ///
    /// Data that cannot list its variables, such as that of [`Data::from_fn`], is asked for each key the library names.
    pub fn data(mut self, data: &Data) -> Self {
        self.data = data.clone();
        self
    }

    /// Matches a string. The library's `read_file` takes paths from the working folder.
    pub fn parse(&self, script: &str) -> Result<Data, Error> {
        self.read(None, |loader| loader.main_text(self.name.as_deref().unwrap_or("<script>"), script))
    }

    /// Matches a file. The library's `read_file` takes paths from its folder.
    pub fn parse_file(&self, path: impl AsRef<Path>) -> Result<Data, Error> {
        self.read(path.as_ref().parent(), |loader| loader.host_file(path.as_ref()))
    }

    /// Matches a stream of bytes, which is decoded as a file is.
    pub fn parse_reader(&self, mut reader: impl Read) -> Result<Data, Error> {
        self.read(None, |loader| loader.main_reader(self.name.as_deref().unwrap_or("<script>"), &mut reader))
    }

    fn read(
        &self,
        folder: Option<&Path>,
        read: impl FnOnce(&mut Loader) -> Result<Arc<Source>, Diagnostic>,
    ) -> Result<Data, Error> {
        let parsed = &self.program.parsed;
        let Some(library) = (&*parsed.frontend as &dyn Any).downcast_ref::<Capy>() else {
            let message = format!("only a Capy library takes a script, and this source is {}", parsed.language.name());
            return Err(Diagnostic::error(ErrorKind::Usage, message).into());
        };
        let mut loader = Loader::new(parsed.loader.options().clone());
        let source = read(&mut loader)?;
        let (sources, folder) = (&loader.sources, folder.map(Path::to_owned).unwrap_or_default());
        let invocation = Invocation { source, sources, folder, args: &self.args, overrides: &self.data.0.data };
        let mut data = Data::try_from(Value(library.read_script(invocation)?))?;
        data.1.extend(loader.warnings.into_iter().map(crate::Diagnostic));
        Ok(data)
    }
}
