//! The library's errors as Python's exceptions.

use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError};
use pyo3::prelude::*;
use spikecast::{Error, ErrorKind};

/// The exception of the error's kind, with its text.
pub(crate) fn exception(py: Python<'_>, error: &Error) -> PyErr {
    let kind = match error.kind() {
        ErrorKind::Cancelled => return PyKeyboardInterrupt::new_err(error.to_string()),
        ErrorKind::Settings => "settings",
        ErrorKind::NotFound => "not_found",
        ErrorKind::Io => "io",
        ErrorKind::NotApplicable => "not_applicable",
        _ => "input",
    };
    build(py, kind, &error.to_string(), error.cause(), error.advice())
}

/// A value that the setting `key` cannot take.
pub(crate) fn bad_setting(py: Python<'_>, key: &str, cause: &str) -> PyErr {
    let message = format!("cannot use {key}\n  {cause}");
    build(py, "settings", &message, cause, None)
}

/// A panic, as an ordinary exception. pyo3's own would pass through `except Exception`.
pub(crate) fn bug(panic: &(dyn std::any::Any + Send)) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied());
    let text = text.unwrap_or("it gave no reason");
    PyRuntimeError::new_err(format!("spikecast has a bug; please report it: {text}"))
}

fn build(py: Python<'_>, kind: &str, message: &str, cause: &str, remedy: Option<&str>) -> PyErr {
    py.import("spikecast._errors")
        .and_then(|module| module.call_method1("from_library", (kind, message, cause, remedy)))
        .map_or_else(|failure| failure, PyErr::from_value)
}
