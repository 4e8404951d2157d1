//! A recording's trials: their columns, selections of them, and their activity as an array.

use numpy::{PyArray1, PyArray3, PyArrayMethods};
use pyo3::prelude::*;
use spikecast::ndarray::Array3;
use spikecast::{Recording, Time, Window};

use crate::convert::invalid;

/// Conditions that must all be met, or a mark for each trial or unit.
#[derive(FromPyObject)]
pub(crate) enum Selection {
    Marks(Vec<bool>),
    Conditions(Vec<String>),
}

/// What `Recording.select` keeps.
pub(crate) struct Wanted {
    pub(crate) trials: Option<Selection>,
    pub(crate) units: Option<Selection>,
    pub(crate) time: Option<Vec<Window>>,
}

impl Wanted {
    pub(crate) fn of(&self, whole: &Recording) -> spikecast::Result<Recording> {
        let mut part = whole.clone();
        match &self.trials {
            Some(Selection::Marks(marks)) => part = part.mask_trials(marks)?,
            Some(Selection::Conditions(conditions)) => {
                for condition in conditions {
                    part = part.select_trials(condition)?;
                }
            }
            None => {}
        }
        match &self.units {
            Some(Selection::Marks(marks)) => part = part.mask_units(marks)?,
            Some(Selection::Conditions(conditions)) => {
                for condition in conditions {
                    part = part.select_units(condition)?;
                }
            }
            None => {}
        }
        match &self.time {
            Some(windows) => part.select_time(&windows.iter().copied().collect()),
            None => Ok(part),
        }
    }
}

pub(crate) fn time(seconds: f64) -> PyResult<Time> {
    Time::from_seconds(seconds).ok_or_else(|| invalid(format!("{seconds} is no time")))
}

pub(crate) fn window([start, end]: [f64; 2]) -> PyResult<Window> {
    Ok(Window::new(time(start)?, time(end)?))
}

/// The binned values of the trials that are analysed, with NaN wherever nothing was observed.
pub(crate) fn activity(recording: &Recording) -> Option<Array3<f32>> {
    let binned = recording.binned()?;
    let (_, n_units, n_bins) = binned.dim();
    let mut values = Array3::from_elem((recording.events().len(), n_units, n_bins), f32::NAN);
    for (mut row, event) in values.outer_iter_mut().zip(recording.events()) {
        let trial = binned.trial_at(event.onset)?;
        let are_observed = recording.observed_bins(event.onset);
        for ((unit, bin), value) in row.indexed_iter_mut() {
            if are_observed[bin] {
                *value = binned.series(trial, unit)[bin];
            }
        }
    }
    Some(values)
}

/// Hands the values over to NumPy without a copy. They are in standard order.
pub(crate) fn to_numpy(py: Python<'_>, values: Array3<f32>) -> PyResult<Bound<'_, PyArray3<f32>>> {
    let shape = <[usize; 3]>::from(values.dim());
    let flat = if values.is_standard_layout() {
        values.into_raw_vec_and_offset().0
    } else {
        values.iter().copied().collect()
    };
    PyArray1::from_vec(py, flat).reshape(shape)
}
