//! `lacevm.Error`, and the way of a processor's exception to the caller.

use std::cell::Cell;

use lacevm_bindings::lacevm;
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

pyo3::create_exception!(
    lacevm,
    Error,
    PyException,
    "Why a source did not compile, or an item did not render.\n\n\
     It has a kind and a message, a file, line and column if it has a place, and a seed and index if an item failed."
);

/// A failure on either side of the boundary.
pub(crate) enum Fault {
    Lacevm(lacevm_bindings::Error),
    Python(PyErr),
}

pub(crate) type Result<T> = std::result::Result<T, Fault>;

impl From<lacevm_bindings::Error> for Fault {
    fn from(error: lacevm_bindings::Error) -> Self {
        Self::Lacevm(error)
    }
}

impl From<lacevm::Error> for Fault {
    fn from(error: lacevm::Error) -> Self {
        Self::Lacevm(error.into())
    }
}

impl From<PyErr> for Fault {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl From<Fault> for PyErr {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Lacevm(error) => Python::attach(|py| exception(py, &error).unwrap_or_else(|error| error)),
            Fault::Python(error) => error,
        }
    }
}

thread_local! {
    /// The last exception from a processor on this thread, and the message that lacevm was given for it.
    static RAISED: Cell<Option<(PyErr, String)>> = const { Cell::new(None) };
}

/// Keeps a processor's exception to be the cause of the error that follows, and gives its message.
pub(crate) fn keep_cause(py: Python<'_>, raised: PyErr) -> String {
    let message = raised.to_string().lines().next().unwrap_or_default().to_owned();
    RAISED.set(Some((raised.clone_ref(py), message.clone())));
    message
}

fn exception(py: Python<'_>, error: &lacevm_bindings::Failure) -> PyResult<PyErr> {
    // One that the message does not quote is left from a pure processor, on text that was never drawn.
    let cause = RAISED.take().filter(|(_, message)| error.message.contains(message)).map(|(cause, _)| cause);
    // KeyboardInterrupt and SystemExit have to pass an `except lacevm.Error`.
    if let Some(cause) = cause.as_ref().filter(|cause| !cause.is_instance_of::<PyException>(py)) {
        return Ok(cause.clone_ref(py));
    }
    let exception = Error::new_err(error.display.clone());
    let (value, place) = (exception.value(py), error.place.as_ref());
    value.setattr("kind", &error.kind)?;
    value.setattr("message", &error.message)?;
    value.setattr("file", place.map(|place| &place.file))?;
    value.setattr("line", place.map(|place| place.line))?;
    value.setattr("column", place.map(|place| place.column))?;
    value.setattr("seed", error.seed)?;
    value.setattr("index", error.index)?;
    if cause.is_some() {
        exception.set_cause(py, cause);
    }
    Ok(exception)
}
