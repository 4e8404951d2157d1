//! Settings as JSON, and tables as columns.

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};
use spikecast::polars::prelude::{Column, DataFrame, DataType, PolarsError};

use crate::failure::bad_setting;

/// Settings from a JSON object that holds those that differ from the defaults.
pub(crate) fn settings<T: DeserializeOwned>(py: Python<'_>, json: &str) -> PyResult<T> {
    let object: Map<String, Value> = serde_json::from_str(json).map_err(invalid)?;
    T::deserialize(&object).map_err(|cause| {
        let key = faulty_key::<T>(&object).unwrap_or("these settings");
        bad_setting(py, key, &cause.to_string())
    })
}

/// The first key that fails on its own, since serde_json does not say where it failed.
fn faulty_key<T: DeserializeOwned>(object: &Map<String, Value>) -> Option<&str> {
    T::deserialize(Map::new()).ok()?;
    let fails = |key: &&String| {
        let alone = Map::from_iter([((*key).clone(), object[*key].clone())]);
        T::deserialize(alone).is_err()
    };
    object.keys().find(fails).map(String::as_str)
}

pub(crate) fn to_json(value: impl serde::Serialize) -> String {
    serde_json::json!(value).to_string()
}

/// A column on its way in. Text comes as an index for each row into a list of labels, with -1 where it is missing.
#[derive(FromPyObject)]
pub(crate) enum Values<'py> {
    Numbers(PyReadonlyArray1<'py, f64>),
    Labels(PyReadonlyArray1<'py, i64>, Vec<String>),
}

pub(crate) type Columns<'py> = Vec<(String, Values<'py>)>;

pub(crate) fn to_frame(columns: &Columns<'_>) -> PyResult<DataFrame> {
    let mut built = Vec::new();
    for (name, values) in columns {
        built.push(match values {
            Values::Numbers(numbers) => Column::new(name.into(), numbers.as_slice()?),
            Values::Labels(codes, labels) => {
                let label = |&code| Some(labels.get(usize::try_from(code).ok()?)?.as_str());
                let texts: Vec<Option<&str>> = codes.as_slice()?.iter().map(label).collect();
                Column::new(name.into(), texts)
            }
        });
    }
    DataFrame::new(built.first().map_or(0, Column::len), built).map_err(invalid)
}

/// Each column by name. Numbers are arrays with NaN where one is missing, and the rest are lists with `None`.
pub(crate) fn from_frame<'py>(py: Python<'py>, frame: &DataFrame) -> PyResult<Bound<'py, PyDict>> {
    let columns = PyDict::new(py);
    for column in frame.columns() {
        columns.set_item(
            column.name().as_str(),
            values(py, column).map_err(invalid)??,
        )?;
    }
    Ok(columns)
}

fn values<'py>(
    py: Python<'py>,
    column: &Column,
) -> Result<PyResult<Bound<'py, PyAny>>, PolarsError> {
    Ok(match column.dtype() {
        DataType::Float64 => {
            let numbers = column.f64()?.iter().map(|x| x.unwrap_or(f64::NAN));
            Ok(PyArray1::from_iter(py, numbers).into_any())
        }
        DataType::Int64 => Vec::from_iter(column.i64()?.iter()).into_pyobject(py),
        DataType::Boolean => Vec::from_iter(column.bool()?.iter()).into_pyobject(py),
        _ => Vec::from_iter(column.str()?.iter()).into_pyobject(py),
    })
}

pub(crate) fn invalid(cause: impl ToString) -> PyErr {
    PyValueError::new_err(cause.to_string())
}
