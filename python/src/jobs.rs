//! What the commands do. Each job writes its folder, which Python then holds as a snapshot.

use std::collections::BTreeMap;
use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use spikecast::io::ReadOptions;
use spikecast::jobs::{self, BatchSettings, Snapshot};
use spikecast::simulate::{Checkpoint, Options, Request};
use spikecast::synth::Design;
use spikecast::{analysis, report};

use crate::call::Call;
use crate::convert::{settings, to_json};
use crate::failure::exception;
use crate::recording::Recording;
use crate::rule::Function;

/// Every setting with its default, by the section of a config file.
#[pyfunction]
pub(crate) fn defaults() -> String {
    to_json(serde_json::json!({
        "reading": ReadOptions::default(),
        "analysis": analysis::Settings::default(),
        "compare": spikecast::compare::Settings::default(),
        "plan": spikecast::plan::Settings::default(),
        "synth": Design::default(),
    }))
}

/// The findings of a `summary.json` from before that file listed them.
#[pyfunction]
pub(crate) fn findings(summary: &str) -> PyResult<String> {
    let summary: analysis::Summary = serde_json::from_str(summary)
        .map_err(|cause| PyValueError::new_err(format!("summary.json is damaged: {cause}")))?;
    Ok(to_json(summary.findings()))
}

/// The command that wrote `folder`, and its files.
#[pyfunction]
pub(crate) fn read_folder(
    py: Python<'_>,
    folder: PathBuf,
) -> PyResult<(String, Bound<'_, PyDict>)> {
    let snapshot = py.detach(|| Snapshot::read(folder));
    let snapshot = snapshot.map_err(|error| exception(py, &error))?;
    let files = PyDict::new(py);
    for (name, content) in &snapshot.files {
        files.set_item(name, PyBytes::new(py, content))?;
    }
    Ok((snapshot.command, files))
}

#[pyfunction]
pub(crate) fn save_folder(
    py: Python<'_>,
    folder: PathBuf,
    command: String,
    files: BTreeMap<String, Vec<u8>>,
) -> PyResult<()> {
    let saved = py.detach(|| Snapshot::new(command, files).save(folder));
    saved.map_err(|error| exception(py, &error))
}

/// The text and the JSON of `spikecast inspect`.
#[pyfunction]
pub(crate) fn inspect(
    py: Python<'_>,
    call: &Call,
    path: PathBuf,
    options: &str,
) -> PyResult<(String, String)> {
    let options: ReadOptions = settings(py, options)?;
    let inspected = call.run(py, |progress| jobs::inspect(path, &options, progress))?;
    Ok((inspected.text, inspected.json))
}

/// The items of the dict that says what an analysis takes besides its settings.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Extras {
    seed: u64,
    groups: Option<Vec<usize>>,
    split_by: Option<String>,
}

#[pyfunction]
pub(crate) fn analyze(
    py: Python<'_>,
    call: &Call,
    recording: &Recording,
    options: &str,
    extras: Extras,
    folder: PathBuf,
) -> PyResult<()> {
    let mut options: analysis::Settings = settings(py, options)?;
    options.given_groups = extras.groups;
    let session = &recording.0;
    call.run(py, |progress| match &extras.split_by {
        Some(column) => session.analyze_split(column, &options, extras.seed, folder, progress),
        None => session.analyze(&options, extras.seed, folder, progress),
    })
}

/// Adds the comparison to the result in `folder`. `rule` is the name and the function of the user's own, if any.
#[pyfunction]
pub(crate) fn compare(
    py: Python<'_>,
    call: &Call,
    folder: PathBuf,
    options: &str,
    seed: u64,
    rule: Option<(String, Py<PyAny>)>,
) -> PyResult<()> {
    let options: spikecast::compare::Settings = settings(py, options)?;
    let Some((name, function)) = rule else {
        return call.run(py, |progress| {
            jobs::add_comparison(folder, &options, seed, progress).map(drop)
        });
    };
    let rule = Function::new(name, function);
    call.run(py, |progress| {
        jobs::add_comparison_with(folder, &rule, &options, seed, progress).map(drop)
    })
    .map_err(|error| rule.explain(py, error))
}

/// The settings of a plan for units like those of the result in `pilot`.
#[pyfunction]
pub(crate) fn plan_settings(py: Python<'_>, pilot: PathBuf) -> PyResult<String> {
    let options = spikecast::plan::Settings::from_result(pilot);
    options.map(to_json).map_err(|error| exception(py, &error))
}

#[pyfunction]
pub(crate) fn plan(
    py: Python<'_>,
    call: &Call,
    options: &str,
    seed: u64,
    folder: PathBuf,
) -> PyResult<()> {
    let options: spikecast::plan::Settings = settings(py, options)?;
    call.run(py, |progress| {
        report::write_plan(&spikecast::plan::plan(&options, seed, progress)?, folder)
    })
}

/// Returns the run's counts, failures and warnings.
#[pyfunction]
pub(crate) fn batch(
    py: Python<'_>,
    call: &Call,
    manifest: PathBuf,
    folder: PathBuf,
    options: &str,
) -> PyResult<String> {
    let options: BatchSettings = settings(py, options)?;
    let mut done = call.run(py, |progress| {
        jobs::batch(manifest, folder, &options, progress)
    })?;
    done.merged = None;
    Ok(to_json(done))
}

#[pyfunction]
pub(crate) fn merge(
    py: Python<'_>,
    call: &Call,
    manifest: PathBuf,
    folder: PathBuf,
) -> PyResult<()> {
    call.run(py, |progress| {
        jobs::merge(manifest, folder, progress).map(drop)
    })
}

#[pyfunction]
pub(crate) fn draft_manifest(
    py: Python<'_>,
    call: &Call,
    folder: PathBuf,
    manifest: PathBuf,
) -> PyResult<usize> {
    call.run(py, |_| jobs::draft_manifest(folder, manifest))
}

#[pyfunction]
pub(crate) fn experiments() -> String {
    to_json(spikecast::simulate::experiments())
}

/// The items of the dict that says what a simulation runs on.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Inputs {
    seed: u64,
    data: Option<PathBuf>,
    checkpoint: Option<PathBuf>,
    recording: Option<Py<Recording>>,
}

#[pyfunction]
pub(crate) fn simulate(
    py: Python<'_>,
    call: &Call,
    request: &str,
    inputs: Inputs,
    folder: PathBuf,
) -> PyResult<()> {
    let request: Request = settings(py, request)?;
    let mut options = Options::default();
    options.seed = inputs.seed;
    options.data = inputs.data;
    options.checkpoint = inputs.checkpoint.map(Checkpoint::new);
    options.recording = inputs
        .recording
        .as_ref()
        .map(|held| held.get().0.recording());
    call.run(py, |progress| request.run(&options, progress)?.save(folder))
}
