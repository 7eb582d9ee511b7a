//! Compiling, and Python's callables as processors.

use std::path::PathBuf;
use std::sync::Arc;

use lacevm_bindings::Compiler;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};

use crate::error::{Fault, Result, keep_cause};
use crate::options::{each_keyword, text, to_dict, unexpected};
use crate::program::Program;

/// Compiles a string. With no language it follows the extension of the option `name`, and with neither it is Copperlace.
///
/// Options: processors, pure_processors, grammar, files, name, encoding, optimize, words, english, trim, delimiters,
/// escape, sandbox, allow_env, allow_read, max_source, max_memory, max_frames, max_steps.
#[pyfunction]
#[pyo3(signature = (source, language = None, **options))]
pub(crate) fn compile(
    py: Python<'_>,
    source: &str,
    language: Option<&str>,
    options: Option<&Bound<'_, PyDict>>,
) -> Result<Program> {
    Setup::new(py, language, options)?.finish(|compiler| compiler.compile(source))
}

/// Compiles a file, with the options of `compile`. With no language it follows the file's extension.
#[pyfunction]
#[pyo3(signature = (path, language = None, **options))]
pub(crate) fn compile_file(
    py: Python<'_>,
    path: PathBuf,
    language: Option<&str>,
    options: Option<&Bound<'_, PyDict>>,
) -> Result<Program> {
    Setup::new(py, language, options)?.finish(|compiler| compiler.compile_file(&path))
}

/// A compiler, and what its program has to keep.
struct Setup<'py> {
    compiler: Compiler,
    options: Bound<'py, PyDict>,
    callables: Vec<Arc<Py<PyAny>>>,
}

impl<'py> Setup<'py> {
    fn new(py: Python<'py>, language: Option<&str>, keywords: Option<&Bound<'py, PyDict>>) -> Result<Self> {
        let mut setup = Self { compiler: Compiler::default(), options: PyDict::new(py), callables: Vec::new() };
        language.map_or(Ok(()), |language| setup.compiler.set("language", language))?;
        each_keyword(keywords, |name, value| {
            let copy = setup.apply(name, value)?;
            setup.options.set_item(name, copy)
        })?;
        Ok(setup)
    }

    /// Sets an option, and gives its value in a form that the caller cannot change afterwards.
    fn apply(&mut self, name: &str, value: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        match name {
            "name" | "encoding" | "words" | "trim" | "delimiters" | "escape" => self.set(name, text(value)?)?,
            "optimize" | "english" | "sandbox" | "allow_env" => {
                self.set(name, &value.extract::<bool>()?.to_string())?
            }
            "max_source" | "max_memory" | "max_frames" | "max_steps" => {
                self.set(name, &value.extract::<u64>()?.to_string())?;
            }
            "grammar" => self.compiler.grammar(&value.cast::<Program>()?.get().program),
            "allow_read" => {
                let folders = PyList::new(value.py(), value.extract::<Vec<PathBuf>>()?)?;
                folders.iter().try_for_each(|folder| self.set(name, folder.str()?.to_str()?))?;
                return Ok(folders.into_any());
            }
            "files" | "processors" | "pure_processors" => {
                let dict = to_dict(value)?;
                for (key, value) in &dict {
                    match name {
                        "files" => self.compiler.file(text(&key)?, text(&value)?),
                        _ => self.processor(text(&key)?, name == "pure_processors", value)?,
                    }
                }
                return Ok(dict.into_any());
            }
            _ => return Err(unexpected()),
        }
        Ok(value.clone())
    }

    fn set(&mut self, name: &str, value: &str) -> PyResult<()> {
        Ok(self.compiler.set(name, value).map_err(Fault::from)?)
    }

    fn processor(&mut self, name: &str, is_pure: bool, callable: Bound<'py, PyAny>) -> PyResult<()> {
        if !callable.is_callable() {
            return Err(PyTypeError::new_err(format!("'{name}' is not callable")));
        }
        let callable = Arc::new(callable.unbind());
        self.callables.push(callable.clone());
        self.compiler.processor(name, is_pure, move |input| {
            Python::attach(|py| {
                let result = callable.bind(py).call1((input,));
                result.and_then(|result| result.extract()).map_err(|raised| keep_cause(py, raised))
            })
        });
        Ok(())
    }

    fn finish(
        self,
        compile: impl FnOnce(&Compiler) -> lacevm_bindings::Result<lacevm_bindings::Program> + Send,
    ) -> Result<Program> {
        let Self { compiler, options, callables } = self;
        let program = options.py().detach(|| compile(&compiler))?;
        Ok(Program { program, options: options.unbind(), callables })
    }
}
