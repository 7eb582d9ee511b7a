//! Keyword arguments as options.

use lacevm_bindings::RenderOptions;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

/// Calls `read` with each keyword that is not `None`. An exception from it gains the keyword's name.
pub(crate) fn each_keyword<'py>(
    keywords: Option<&Bound<'py, PyDict>>,
    mut read: impl FnMut(&str, &Bound<'py, PyAny>) -> PyResult<()>,
) -> PyResult<()> {
    for (name, value) in keywords.into_iter().flatten().filter(|(_, value)| !value.is_none()) {
        read(text(&name)?, &value).map_err(|error| match error.is_instance_of::<PyTypeError>(name.py()) {
            true => PyTypeError::new_err(format!("argument '{name}': {}", error.value(name.py()))),
            false => error,
        })?;
    }
    Ok(())
}

pub(crate) fn unexpected() -> PyErr {
    PyTypeError::new_err("there is no such option")
}

pub(crate) fn text<'a>(value: &'a Bound<'_, PyAny>) -> PyResult<&'a str> {
    value.cast::<PyString>()?.to_str()
}

/// A new dict with the items of any mapping.
pub(crate) fn to_dict<'py>(mapping: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyDict>> {
    let dict = PyDict::new(mapping.py());
    dict.update(mapping.cast()?)?;
    Ok(dict)
}

pub(crate) fn render_options(keywords: Option<&Bound<'_, PyDict>>, is_batch: bool) -> PyResult<RenderOptions> {
    let mut options = RenderOptions::default();
    each_keyword(keywords, |name, value| {
        match name {
            "seed" => options.seed = Some(value.extract()?),
            "inputs" => options.inputs = inputs(value)?,
            "data" => options.data = Some(json(value)?),
            "script" => options.script = Some(value.extract()?),
            "args" => options.args = value.extract()?,
            "max_recursion_depth" => options.max_recursion_depth = value.extract()?,
            "compact_json" => options.compact_json = value.extract()?,
            "unique" if is_batch => options.unique = value.extract()?,
            "threads" if is_batch => options.threads = Some(value.extract()?),
            _ => return Err(unexpected()),
        }
        Ok(())
    })?;
    Ok(options)
}

fn inputs(mapping: &Bound<'_, PyAny>) -> PyResult<Vec<(String, String)>> {
    let dict = mapping.cast::<PyDict>().cloned().or_else(|_| to_dict(mapping))?;
    dict.iter().map(|(name, value)| Ok((name.extract()?, value.extract()?))).collect()
}

/// A string is JSON already.
fn json(data: &Bound<'_, PyAny>) -> PyResult<String> {
    if data.is_instance_of::<PyString>() {
        return data.extract();
    }
    data.py().import("json")?.call_method1("dumps", (to_dict(data)?,))?.extract()
}
