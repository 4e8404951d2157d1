//! A Python function as a learning rule.

use std::sync::OnceLock;

use numpy::{PyArray2, PyReadonlyArray2};
use pyo3::prelude::*;
use spikecast::compare::{OwnRule, Rates, RuleError};

/// The function takes the early and the late rates, and returns the change of each as an array of floats.
pub(crate) struct Function {
    name: String,
    function: Py<PyAny>,
    /// The first exception that it raised.
    raised: OnceLock<PyErr>,
}

impl Function {
    pub(crate) fn new(name: String, function: Py<PyAny>) -> Self {
        Self {
            name,
            function,
            raised: OnceLock::new(),
        }
    }

    /// Gives `error` the function's own exception as its cause, so that the traceback shows the user's line.
    pub(crate) fn explain(&self, py: Python<'_>, error: PyErr) -> PyErr {
        if let Some(raised) = self.raised.get() {
            error.set_cause(py, Some(raised.clone_ref(py)));
        }
        error
    }

    fn call(&self, py: Python<'_>, responses: &Rates) -> PyResult<Rates> {
        let early = PyArray2::from_array(py, &responses.early);
        let late = PyArray2::from_array(py, &responses.late);
        let returned = self.function.bind(py).call1((early, late))?;
        let (early, late): (PyReadonlyArray2<f64>, PyReadonlyArray2<f64>) = returned.extract()?;
        Ok(Rates::new(
            early.as_array().to_owned(),
            late.as_array().to_owned(),
        ))
    }
}

impl OwnRule for Function {
    fn name(&self) -> &str {
        &self.name
    }

    fn change(&self, responses: &Rates) -> Result<Rates, RuleError> {
        Python::attach(|py| {
            self.call(py, responses).map_err(|raised| {
                let message = raised.to_string();
                let _ = self.raised.set(raised);
                message.into()
            })
        })
    }
}
