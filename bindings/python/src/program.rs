//! `lacevm.Program`.

use std::sync::Arc;

use lacevm_bindings::RenderOptions;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict, PyList, PyString, PyTuple};
use pyo3::{PyTraverseError, PyVisit};

use crate::batch;
use crate::error::Result;
use crate::options::render_options;

/// A compiled source, from `compile` or `compile_file`. Threads may share it, and it pickles by its sources.
#[pyclass(frozen, weakref, module = "lacevm")]
pub(crate) struct Program {
    pub(crate) program: lacevm_bindings::Program,
    /// What it was compiled with, for pickling.
    pub(crate) options: Py<PyDict>,
    /// The references that its processors hold, for the garbage collector.
    pub(crate) callables: Vec<Arc<Py<PyAny>>>,
}

#[pymethods]
impl Program {
    /// Renders item `index` of a rule as text. A structured rule gives JSON, and a template ignores the rule.
    ///
    /// Options: seed, inputs, data, script, args, max_recursion_depth, compact_json.
    #[pyo3(signature = (rule = "origin", *, index = 0, **options))]
    fn render<'py>(
        &self,
        py: Python<'py>,
        rule: &str,
        index: u64,
        options: Option<&Bound<'py, PyDict>>,
    ) -> Result<Bound<'py, PyString>> {
        Ok(self.program.render(rule, index, &render_options(options, false)?, |item| PyString::new(py, item))?)
    }

    /// Like `render`, but a structured rule gives a dict.
    #[pyo3(signature = (rule = "origin", *, index = 0, **options))]
    fn value<'py>(
        &self,
        py: Python<'py>,
        rule: &str,
        index: u64,
        options: Option<&Bound<'py, PyDict>>,
    ) -> Result<Bound<'py, PyAny>> {
        let options = RenderOptions { compact_json: true, ..render_options(options, false)? };
        let item = self.program.render(rule, index, &options, |item| PyString::new(py, item))?;
        if self.program.entry(rule, &options)?.is_structured() {
            return Ok(py.import("json")?.call_method1("loads", (item,))?);
        }
        Ok(item.into_any())
    }

    /// Renders `count` items from index `start` on, as a list of what `render` gives. Other threads run meanwhile.
    ///
    /// Options: those of `render`, unique and threads.
    #[pyo3(signature = (rule = "origin", *, count, start = 0, **options))]
    fn batch<'py>(
        &self,
        py: Python<'py>,
        rule: &str,
        count: u64,
        start: u64,
        options: Option<&Bound<'py, PyDict>>,
    ) -> Result<Bound<'py, PyList>> {
        let options = render_options(options, true)?;
        batch::list(py, self.program.batch(rule, start, count, &options)?)
    }

    /// Like `batch`, as a `pyarrow.Table`, with no Python object for each item. A structured rule gives a column for
    /// each of its values. This needs the extra `lacevm[arrow]`.
    #[pyo3(signature = (rule = "origin", *, count, start = 0, **options))]
    fn batch_arrow<'py>(
        &self,
        py: Python<'py>,
        rule: &str,
        count: u64,
        start: u64,
        options: Option<&Bound<'py, PyDict>>,
    ) -> Result<Bound<'py, PyAny>> {
        let options = render_options(options, true)?;
        batch::table(py, &self.program.entry(rule, &options)?, self.program.batch(rule, start, count, &options)?)
    }

    /// Whether the rule is an object, so that each of its items is JSON.
    #[pyo3(signature = (rule = "origin"))]
    fn is_structured(&self, rule: &str) -> Result<bool> {
        Ok(self.program.entry(rule, &RenderOptions::default())?.is_structured())
    }

    /// The language of the source.
    #[getter]
    fn language(&self) -> &'static str {
        self.program.inner().language().name()
    }

    /// What was odd about the files, such as an encoding that had to be guessed.
    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.program.warnings()
    }

    fn __repr__(&self) -> String {
        format!("<lacevm.Program {} ({})>", self.program.inner().name(), self.language())
    }

    /// A call of `lacevm.compile` with all that was read, so that a pickle depends on the public API alone.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let (program, options) = (self.program.inner(), self.options.bind(py).copy()?);
        let files = program.files().into_py_dict(py)?;
        if let Some(supplied) = options.get_item("files")? {
            files.update_if_missing(supplied.cast()?)?;
        }
        options.set_item("files", files)?;
        options.set_item("name", program.name())?;
        let compile = py.import("lacevm")?.getattr("compile")?;
        let rebuild = py.import("functools")?.call_method("partial", (compile,), Some(&options))?;
        (rebuild, (program.source(), self.language())).into_pyobject(py)
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> std::result::Result<(), PyTraverseError> {
        visit.call(&self.options)?;
        self.callables.iter().try_for_each(|callable| visit.call(&**callable))
    }
}
