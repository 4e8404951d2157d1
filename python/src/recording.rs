//! Recordings: how they are made, and what Python may see of them.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use numpy::{PyArray1, PyArray3, PyReadonlyArray1};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use spikecast::analysis::{epochs, split};
use spikecast::io::{ActivityArray, Arrays, ReadOptions, UnitArray, recording_from_arrays};
use spikecast::jobs::Session;
use spikecast::synth::{Design, Rule};
use spikecast::{Binned, Signal, Time, Window};

use crate::call::Call;
use crate::convert::{Columns, from_frame, settings, to_frame, to_json};
use crate::failure::{bad_setting, exception};
use crate::trials::{self, Selection, Wanted};

const SYNTHETIC: &str = "a synthetic recording";

#[pyclass(frozen, module = "spikecast._native")]
pub(crate) struct Recording(pub(crate) Arc<Session>);

impl From<Session> for Recording {
    fn from(session: Session) -> Self {
        Self(Arc::new(session))
    }
}

#[pymethods]
impl Recording {
    fn name(&self) -> &str {
        self.0.name()
    }

    /// The name, number of spikes and metadata of each unit.
    fn units(&self) -> Vec<(&str, usize, &BTreeMap<String, String>)> {
        let units = self.0.recording().units().iter();
        units
            .map(|unit| (unit.name(), unit.n_spikes(), unit.metadata()))
            .collect()
    }

    fn spikes<'py>(&self, py: Python<'py>, unit: usize) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let unit = self.0.recording().units().get(unit);
        let spikes = unit
            .ok_or_else(|| PyIndexError::new_err("no such unit"))?
            .copy_spikes();
        Ok(PyArray1::from_iter(
            py,
            spikes.iter().map(|time| time.seconds()),
        ))
    }

    /// The onset, offset and stimulus of each event, and whether it is analysed.
    fn presented(&self) -> Vec<(f64, Option<f64>, &str, bool)> {
        let recording = self.0.recording();
        let events = recording.presented().iter().zip(recording.is_analysed());
        events
            .map(|(event, &is_analysed)| {
                let offset = event.offset.map(Time::seconds);
                (
                    event.onset.seconds(),
                    offset,
                    event.stimulus.as_str(),
                    is_analysed,
                )
            })
            .collect()
    }

    /// Their other columns.
    fn columns<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        from_frame(py, &self.0.recording().presented_columns().to_frame())
    }

    fn signal(&self) -> Option<&str> {
        Some(match self.0.recording().binned()?.signal() {
            Signal::Counts => "counts",
            Signal::Continuous => "continuous",
        })
    }

    fn bins(&self) -> Vec<(f64, f64)> {
        let bins = self
            .0
            .recording()
            .binned()
            .into_iter()
            .flat_map(Binned::bins);
        bins.map(|bin| (bin.start.millis(), bin.end.millis()))
            .collect()
    }

    fn activity<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyArray3<f32>>>> {
        let values = py.detach(|| trials::activity(self.0.recording()));
        values
            .map(|values| trials::to_numpy(py, values))
            .transpose()
    }

    fn counts<'py>(
        &self,
        py: Python<'py>,
        call: &Call,
        window: [f64; 2],
        bin: f64,
    ) -> PyResult<Bound<'py, PyArray3<f32>>> {
        let (window, bin) = (trials::window(window)?, trials::time(bin)?);
        let counts = call.run(py, |_| epochs::counts(self.0.recording(), window, bin))?;
        trials::to_numpy(py, counts)
    }

    fn select(
        &self,
        py: Python<'_>,
        call: &Call,
        trials: Option<Selection>,
        units: Option<Selection>,
        time: Option<Vec<[f64; 2]>>,
    ) -> PyResult<Self> {
        let time = time.map(|spans| spans.into_iter().map(trials::window).collect());
        let wanted = Wanted {
            trials,
            units,
            time: time.transpose()?,
        };
        let part = call.run(py, |_| wanted.of(self.0.recording()))?;
        Ok(Session::new(format!("a part of {}", self.0.name()), part).into())
    }

    fn observed(&self) -> Vec<(f64, f64)> {
        let ends = |window: &Window| (window.start.seconds(), window.end.seconds());
        self.0
            .recording()
            .observed()
            .windows()
            .iter()
            .map(ends)
            .collect()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.recording().warnings().into()
    }

    fn assumptions(&self) -> Vec<String> {
        self.0.recording().assumptions().into()
    }

    fn summary(&self, py: Python<'_>, call: &Call) -> PyResult<String> {
        call.run(py, |_| Ok(to_json(self.0.summary())))
    }

    fn convert(&self, py: Python<'_>, call: &Call, folder: PathBuf) -> PyResult<()> {
        call.run(py, |_| self.0.convert(folder))
    }

    /// A recording for each value of a column of the units' metadata, and one for the units without a value.
    fn split(
        &self,
        py: Python<'_>,
        call: &Call,
        column: &str,
    ) -> PyResult<Vec<(Option<String>, Self)>> {
        let whole = self.0.recording();
        let column = self.0.unit_column(column);
        let part = |group: split::UnitGroup| {
            let value = group.name.as_deref().unwrap_or("none");
            let name = format!("{}, {column} {value}", self.0.name());
            let session = Session::new(name, group.recording(whole));
            (group.name, session.into())
        };
        call.run(py, |_| {
            Ok(split::by(whole, column)?.into_iter().map(part).collect())
        })
    }

    fn pack<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let bytes = py.detach(|| self.0.to_bytes());
        Ok(PyBytes::new(
            py,
            &bytes.map_err(|error| exception(py, &error))?,
        ))
    }
}

#[pyfunction]
pub(crate) fn unpack(py: Python<'_>, packed: &[u8]) -> PyResult<Recording> {
    let session = py.detach(|| Session::from_bytes(packed));
    Ok(session.map_err(|error| exception(py, &error))?.into())
}

#[pyfunction]
pub(crate) fn read(
    py: Python<'_>,
    call: &Call,
    path: PathBuf,
    options: &str,
) -> PyResult<Recording> {
    let options: ReadOptions = settings(py, options)?;
    call.run(py, |progress| {
        Ok(Session::read(path, &options, progress)?.into())
    })
}

/// The attributes of `spikecast._inputs.parts.Unit`.
#[derive(FromPyObject)]
struct Unit<'py> {
    name: String,
    times: PyReadonlyArray1<'py, f64>,
    metadata: BTreeMap<String, String>,
    observed: Option<Vec<[f64; 2]>>,
}

/// The attributes of `spikecast._inputs.parts.Activity`.
#[derive(FromPyObject)]
struct Activity<'py> {
    values: PyReadonlyArray1<'py, f32>,
    shape: Vec<usize>,
    is_column_major: bool,
    bins_ms: Option<Vec<[f64; 2]>>,
    frame_times: Option<Vec<f64>>,
}

/// The attributes of `spikecast._inputs.parts.InSeconds`.
#[derive(FromPyObject)]
struct InSeconds {
    units: bool,
    events: bool,
    observed: bool,
    tables: Vec<String>,
}

/// The attributes of `spikecast._inputs.parts.Parts`.
#[derive(FromPyObject)]
pub(crate) struct Parts<'py> {
    units: Vec<Unit<'py>>,
    onsets: Option<Vec<f64>>,
    offsets: Option<Vec<f64>>,
    stimuli: Option<Vec<String>>,
    observed: Option<Vec<[f64; 2]>>,
    sample_rate: Option<f64>,
    spike_table: Option<Columns<'py>>,
    activity: Option<Activity<'py>>,
    unit_table: Option<Columns<'py>>,
    tables: BTreeMap<String, Columns<'py>>,
    nwb: Option<PathBuf>,
    nwb_events: Option<PathBuf>,
    first_sample_s: Option<f64>,
    has_time_stamps: bool,
    in_seconds: InSeconds,
    warnings: Vec<String>,
    assumptions: Vec<String>,
}

impl Parts<'_> {
    /// The spike times are borrowed from NumPy, so the recording holds their only copy.
    fn arrays(&self) -> PyResult<Arrays<'_>> {
        let mut arrays = Arrays::default();
        for unit in &self.units {
            let mut array = UnitArray::new(&unit.name, unit.times.as_slice()?);
            array.metadata.clone_from(&unit.metadata);
            array.observed.clone_from(&unit.observed);
            arrays.units.push(array);
        }
        if let Some(activity) = &self.activity {
            let array = arrays.activity.insert(ActivityArray::default());
            array.values = activity.values.as_slice()?;
            array.shape.clone_from(&activity.shape);
            array.is_column_major = activity.is_column_major;
            array.bins_ms.clone_from(&activity.bins_ms);
            array.frame_times.clone_from(&activity.frame_times);
        }
        for (name, columns) in &self.tables {
            arrays.tables.push((name.clone(), to_frame(columns)?));
        }
        arrays.spike_table = self.spike_table.as_ref().map(to_frame).transpose()?;
        arrays.unit_table = self.unit_table.as_ref().map(to_frame).transpose()?;
        arrays.onsets.clone_from(&self.onsets);
        arrays.offsets.clone_from(&self.offsets);
        arrays.stimuli.clone_from(&self.stimuli);
        arrays.observed.clone_from(&self.observed);
        arrays.nwb.clone_from(&self.nwb);
        arrays.nwb_events.clone_from(&self.nwb_events);
        arrays.first_sample_s = self.first_sample_s;
        arrays.has_time_stamps = self.has_time_stamps;
        arrays.in_seconds.units = self.in_seconds.units;
        arrays.in_seconds.events = self.in_seconds.events;
        arrays.in_seconds.observed = self.in_seconds.observed;
        arrays.in_seconds.tables.clone_from(&self.in_seconds.tables);
        arrays.sample_rate = self.sample_rate;
        arrays.warnings.clone_from(&self.warnings);
        arrays.assumptions.clone_from(&self.assumptions);
        Ok(arrays)
    }
}

#[pyfunction]
pub(crate) fn from_arrays(
    py: Python<'_>,
    call: &Call,
    name: &str,
    parts: Parts<'_>,
    options: &str,
) -> PyResult<Recording> {
    let options: ReadOptions = settings(py, options)?;
    let arrays = parts.arrays()?;
    call.run(py, |progress| {
        let recording = recording_from_arrays(&arrays, &options, progress)?;
        Ok(Session::new(name, recording).into())
    })
}

/// The recording, each of its days, and what was planted in it as JSON.
#[pyfunction]
pub(crate) fn synthesize(
    py: Python<'_>,
    call: &Call,
    design: &str,
    seed: u64,
) -> PyResult<(Recording, Vec<Recording>, String)> {
    let design: Design = settings(py, design)?;
    let synthetic = call.run(py, |_| spikecast::synth::synthesize(&design, seed))?;
    let packets = synthetic.packets.iter();
    let packets = packets.map(|packet| (packet.onset.seconds(), packet.group));
    let planted = to_json(serde_json::json!({
        "packets": Vec::from_iter(packets),
        "truth": synthetic.truth,
        "tracking": synthetic.tracking,
    }));
    let held = |recording| Recording::from(Session::new(SYNTHETIC, recording));
    let days = synthetic.days.into_iter().map(held).collect();
    Ok((held(synthetic.recording), days, planted))
}

#[pyfunction]
pub(crate) fn virtual_recording(
    py: Python<'_>,
    call: &Call,
    like: PathBuf,
    rule: &str,
    seed: u64,
) -> PyResult<Recording> {
    let rule: Rule = serde_json::from_value(rule.into())
        .map_err(|cause| bad_setting(py, "rule", &cause.to_string()))?;
    let recording = call.run(py, |_| spikecast::jobs::virtual_recording(like, rule, seed))?;
    Ok(Session::new(SYNTHETIC, recording).into())
}
