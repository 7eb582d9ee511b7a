//! The native module of the Python package. The doc comments on what it exports are their docstrings.

mod batch;
mod compile;
mod error;
mod options;
mod program;

use pyo3::prelude::*;

#[pymodule]
fn _lacevm(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("Error", module.py().get_type::<error::Error>())?;
    module.add_class::<program::Program>()?;
    module.add_function(wrap_pyfunction!(compile::compile, module)?)?;
    module.add_function(wrap_pyfunction!(compile::compile_file, module)?)
}
