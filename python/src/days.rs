//! Several sessions of the same neurons.

use std::path::PathBuf;

use pyo3::prelude::*;
use spikecast::days::{self, Day};
use spikecast::jobs::{JoinSettings, Session};

use crate::call::Call;
use crate::recording::Recording;

/// A neuron's name in the joined recording, and in each session.
type Neuron = (Option<String>, Vec<Option<String>>);

#[pyfunction]
pub(crate) fn join(
    py: Python<'_>,
    call: &Call,
    sessions: Vec<(String, Py<Recording>)>,
    tracking: Option<PathBuf>,
    by_position: bool,
    same_names: bool,
) -> PyResult<(Recording, Vec<Neuron>)> {
    let mut settings = JoinSettings::default();
    settings.tracking = tracking;
    settings.by_position = by_position;
    settings.same_names = same_names;
    let mut days = Vec::new();
    for (name, recording) in &sessions {
        days.push(Day::new(name, recording.get().0.recording()));
    }
    let joined = call.run(py, |_| days::join(&days, &settings.tracking()?))?;
    let name = format!("the sessions {}", joined.sessions.join(", "));
    let neurons = joined.neurons.into_iter();
    let neurons = neurons.map(|neuron| (neuron.name, neuron.units)).collect();
    Ok((Session::new(name, joined.recording).into(), neurons))
}
