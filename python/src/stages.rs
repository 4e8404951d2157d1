//! The library's stages, one at a time.

use std::collections::BTreeMap;
use std::sync::Arc;

use numpy::{PyArrayDyn, ToPyArray};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde::{Deserialize, Serialize};
use serde_json::json;
use spikecast::analysis::groups::{self, Groups};
use spikecast::analysis::packets::{self, Packets};
use spikecast::analysis::prediction::{self, Predictions};
use spikecast::analysis::predictor::Predictor;
use spikecast::analysis::responses::{self, Responses};
use spikecast::analysis::single_trial::{self, SingleTrials};
use spikecast::analysis::{
    Latency, Settings, UnitTest, auto, between, change, contrast, forecast, learning, plasticity,
    timing, transfer, tuning,
};
use spikecast::ndarray::{Array, ArrayD, Dimension};
use spikecast::polars::prelude::{Column, DataFrame};
use spikecast::{ErrorKind, Progress, Result, Time, Unit};

use crate::call::Call;
use crate::convert::{from_frame, invalid, settings, to_json};
use crate::failure::bad_setting;
use crate::recording::Recording;

/// What a stage found: for Python to show, and for later stages to use.
#[pyclass(frozen, module = "spikecast._native")]
#[derive(Default)]
pub(crate) struct Stage {
    /// As JSON.
    #[pyo3(get)]
    summary: String,
    tables: BTreeMap<&'static str, DataFrame>,
    arrays: BTreeMap<&'static str, ArrayD<f64>>,
    kept: Kept,
}

/// The results on which other stages build.
#[derive(Clone, Default)]
struct Kept {
    responses: Option<Arc<Responses>>,
    packets: Option<Arc<Packets>>,
    groups: Option<Arc<Groups>>,
    predictor: Option<Arc<Predictor>>,
}

#[pymethods]
impl Stage {
    fn tables<'py>(&self, py: Python<'py>) -> PyResult<BTreeMap<&str, Bound<'py, PyDict>>> {
        let tables = self.tables.iter();
        tables
            .map(|(&name, frame)| Ok((name, from_frame(py, frame)?)))
            .collect()
    }

    fn arrays<'py>(&self, py: Python<'py>) -> BTreeMap<&str, Bound<'py, PyArrayDyn<f64>>> {
        let arrays = self.arrays.iter();
        arrays
            .map(|(&name, array)| (name, array.to_pyarray(py)))
            .collect()
    }
}

impl Stage {
    fn of(summary: impl Serialize) -> Self {
        Self {
            summary: to_json(summary),
            ..Self::default()
        }
    }

    fn table(mut self, name: &'static str, frame: DataFrame) -> Self {
        self.tables.insert(name, frame);
        self
    }

    fn array(mut self, name: &'static str, array: Array<f64, impl Dimension>) -> Self {
        self.arrays.insert(name, array.into_dyn());
        self
    }

    fn keeping(self, kept: Kept) -> Self {
        Self { kept, ..self }
    }
}

impl Kept {
    /// These results, and those of `other` where these have none.
    fn or(self, other: &Self) -> Self {
        let other = other.clone();
        Self {
            responses: self.responses.or(other.responses),
            packets: self.packets.or(other.packets),
            groups: self.groups.or(other.groups),
            predictor: self.predictor.or(other.predictor),
        }
    }
}

/// Which stage to run, with whatever it takes besides settings and earlier stages.
#[derive(Deserialize)]
#[serde(tag = "stage", rename_all = "snake_case")]
enum Task {
    Auto,
    Timing,
    Forecast,
    Tuning,
    Between,
    Contrast,
    Responses,
    Packets { onsets: Option<Vec<f64>> },
    Groups { labels: Option<Vec<usize>> },
    Predictor,
    Predict,
    CrossValidate,
    Transfer,
    SingleTrials,
    Change,
    Plasticity,
    Effect,
    Specificity,
    Sensitivity,
    Changes,
    Pilot,
}

/// Runs the stage that the JSON `task` names. Python has checked that the `earlier` stages are those that it needs.
#[pyfunction]
pub(crate) fn run_stage(
    py: Python<'_>,
    call: &Call,
    task: &str,
    recording: &Recording,
    earlier: Vec<PyRef<'_, Stage>>,
    options: &str,
    seed: u64,
) -> PyResult<Stage> {
    let task: Task = serde_json::from_str(task).map_err(invalid)?;
    if let Task::Packets {
        onsets: Some(onsets),
    } = &task
        && let Some(onset) = onsets
            .iter()
            .find(|&&onset| Time::from_seconds(onset).is_none())
    {
        return Err(bad_setting(
            py,
            "onsets",
            &format!("{onset} is no time in seconds"),
        ));
    }
    let settings: Settings = settings(py, options)?;
    let kept = earlier
        .iter()
        .fold(Kept::default(), |kept, stage| kept.or(&stage.kept));
    call.run(py, |progress| {
        let run = Run {
            recording: recording.0.recording(),
            kept,
            settings,
            seed,
            progress,
        };
        run.stage(task)
    })
}

/// `None` if the stage does not apply.
fn where_possible<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotApplicable => Ok(None),
        result => result.map(Some),
    }
}

/// All that a stage may draw on.
struct Run<'a> {
    recording: &'a spikecast::Recording,
    kept: Kept,
    settings: Settings,
    seed: u64,
    progress: &'a dyn Progress,
}

impl Run<'_> {
    fn stage(&self, task: Task) -> Result<Stage> {
        match task {
            Task::Auto => self.auto(),
            Task::Timing => self.timing(),
            Task::Forecast => self.forecast(),
            Task::Tuning => self.tuning(),
            Task::Between => self.between(),
            Task::Contrast => self.contrast(),
            Task::Responses => self.responses(),
            Task::Packets { onsets } => self.packets(onsets),
            Task::Groups { labels } => self.groups(labels),
            Task::Predictor => self.predictor(),
            Task::Predict => self.predict(),
            Task::CrossValidate => self.cross_validate(),
            Task::Transfer => self.transfer(),
            Task::SingleTrials => self.single_trials(),
            Task::Change => self.change(),
            Task::Plasticity => self.plasticity(),
            Task::Effect => self.effect(),
            Task::Specificity => self.specificity(),
            Task::Sensitivity => self.sensitivity(),
            Task::Changes => self.changes(),
            Task::Pilot => learning::pilot(given(&self.kept.responses)).map(Stage::of),
        }
    }

    fn auto(&self) -> Result<Stage> {
        let fitted = auto::fit(self.recording, &self.settings, self.progress)?;
        Ok(Stage::of(
            json!({ "settings": fitted.settings, "choices": fitted.choices }),
        ))
    }

    fn timing(&self) -> Result<Stage> {
        let timing = timing::measure(self.recording, self.progress)?;
        Ok(Stage::of(timing.summary()).table("timing", timing.table()))
    }

    fn forecast(&self) -> Result<Stage> {
        let timing = timing::measure(self.recording, self.progress)?;
        let settings = self.settings.forecast();
        let found = forecast::sweep(self.recording, &timing, &settings, self.seed, self.progress)?;
        Ok(Stage::of(found.summary())
            .table("scales", found.scales())
            .table("units", found.units())
            .table("stimuli", found.stimuli())
            .table("predictions", found.predictions()))
    }

    fn tuning(&self) -> Result<Stage> {
        let timing = where_possible(timing::measure(self.recording, self.progress))?;
        let settings = self.settings.tuning(Time::ZERO);
        let found = tuning::test(
            self.recording,
            timing.as_ref(),
            &settings,
            self.seed,
            self.progress,
        )?;
        Ok(Stage::of(found.summary()).table("units", found.units()))
    }

    fn between(&self) -> Result<Stage> {
        let timing = timing::measure(self.recording, self.progress)?;
        let settings = self
            .settings
            .between()
            .expect("Python passes a source and a target");
        between::test(self.recording, &timing, &settings, self.progress).map(Stage::of)
    }

    fn contrast(&self) -> Result<Stage> {
        let (recording, progress) = (self.recording, self.progress);
        let sweep = |timing| {
            forecast::sweep(
                recording,
                &timing,
                &self.settings.forecast(),
                self.seed,
                progress,
            )
        };
        let forecast = where_possible(timing::measure(recording, progress).and_then(sweep))?;
        let mut earlier = contrast::Earlier::default();
        earlier.responses = self.kept.responses.as_deref();
        earlier.forecast = forecast.as_ref();
        earlier.packets = self.kept.packets.as_deref();
        earlier.groups = self.kept.groups.as_deref();
        let settings = self.settings.contrast().expect("Python passes the sides");
        let found = contrast::measure(recording, earlier, &settings, self.seed, progress)?;
        Ok(Stage::of(found.summary())
            .table("course", found.course())
            .table("units", found.units()))
    }

    fn measure_responses(&self) -> Result<Responses> {
        responses::measure(self.recording, &self.settings.responses(), self.progress)
    }

    fn responses(&self) -> Result<Stage> {
        let responses = self.measure_responses()?;
        let conditions = Column::new("condition".into(), responses.conditions());
        Ok(Stage::of(responses.summary())
            .table("units", responses.units())
            .table("trials", responses.trials())
            .table("population", responses.population())
            .table("conditions", conditions.into_frame())
            .array("early_rates", responses.early_rates())
            .array("late_rates", responses.late_rates())
            .keeping(Kept {
                responses: Some(responses.into()),
                ..Kept::default()
            }))
    }

    fn packets(&self, onsets: Option<Vec<f64>>) -> Result<Stage> {
        let settings = self.settings.packets(self.latency()?);
        let packets = match onsets {
            Some(onsets) => {
                let onsets = Vec::from_iter(onsets.into_iter().filter_map(Time::from_seconds));
                Packets::from_onsets(self.recording, &onsets, &settings)?
            }
            None => packets::detect(self.recording, &settings, self.seed, self.progress)?,
        };
        let summary = json!({ "count": packets.list().len(), "chance": packets.chance() });
        Ok(Stage::of(summary)
            .table("packets", packets.table())
            .keeping(Kept {
                packets: Some(packets.into()),
                ..Kept::default()
            }))
    }

    /// The latency by which the whole analysis would delay spontaneous time after each stimulus.
    fn latency(&self) -> Result<Time> {
        if let Latency::Fixed(delay) = self.settings.latency {
            return Ok(delay);
        }
        let responses = where_possible(self.measure_responses())?;
        Ok(responses.map_or(Time::ZERO, |responses| responses.latency()))
    }

    fn groups(&self, labels: Option<Vec<usize>>) -> Result<Stage> {
        let packets = given(&self.kept.packets);
        let settings = self.settings.groups();
        let groups = match labels {
            Some(labels) => Groups::from_labels(packets, &labels, &settings)?,
            None => groups::cluster(packets, &settings, self.seed, self.progress)?,
        };
        let mut summary = json!(groups.summary());
        summary["explained_variance"] = json!(groups.explained_variance());
        Ok(Stage::of(summary)
            .table("packets", groups.table())
            .keeping(Kept {
                groups: Some(groups.into()),
                ..self.kept.clone()
            }))
    }

    fn predictor(&self) -> Result<Stage> {
        let (source, predictor) = match &self.kept.groups {
            Some(groups) => {
                let packets = given(&self.kept.packets);
                let settings = self.settings.predictor();
                (
                    "packets",
                    Predictor::fit_to_packets(self.recording, packets, groups, &settings)?,
                )
            }
            None => ("responses", Predictor::fit(given(&self.kept.responses))?),
        };
        Ok(Stage::of(json!({ "fitted_to": source })).keeping(Kept {
            predictor: Some(predictor.into()),
            ..Kept::default()
        }))
    }

    fn predict(&self) -> Result<Stage> {
        let predicted = given(&self.kept.predictor).predict(given(&self.kept.responses))?;
        Ok(Stage::of(json!({})).array("predicted", predicted))
    }

    fn cross_validate(&self) -> Result<Stage> {
        let responses = given(&self.kept.responses);
        prediction::cross_validate(responses, &self.settings.tests(), self.seed, self.progress)
            .map(of_predictions)
    }

    fn transfer(&self) -> Result<Stage> {
        let predictor = given(&self.kept.predictor);
        let responses = given(&self.kept.responses);
        transfer::test(
            predictor,
            responses,
            &self.settings.tests(),
            self.seed,
            self.progress,
        )
        .map(of_predictions)
    }

    fn single_trials(&self) -> Result<Stage> {
        let settings = self.settings.single_trials();
        let found = match &self.kept.responses {
            Some(responses) => {
                single_trial::in_trials(responses, &settings, self.seed, self.progress)?
            }
            None => single_trial::in_packets(
                self.recording,
                given(&self.kept.packets),
                &self.settings.predictor(),
                &settings,
                self.seed,
                self.progress,
            )?,
        };
        Ok(Stage::of(found.summary()).table("units", self.unit_tests(&found)))
    }

    fn unit_tests(&self, found: &SingleTrials) -> DataFrame {
        let tests = found.unit_tests();
        let column = |name: &str, value: fn(UnitTest) -> f64| {
            Column::new(
                name.into(),
                Vec::from_iter(tests.iter().map(|test| test.map(value))),
            )
        };
        let names = Vec::from_iter(self.recording.units().iter().map(Unit::name));
        let columns = vec![
            Column::new("unit".into(), names),
            column("r", |test| test.r),
            column("p", |test| test.p),
            column("q", |test| test.q),
        ];
        DataFrame::new(tests.len(), columns).expect("each unit has a row")
    }

    fn plasticity(&self) -> Result<Stage> {
        let responses = given(&self.kept.responses);
        let predictor = self.kept.predictor.as_deref();
        let settings = self.settings.tests();
        let found = plasticity::test(responses, predictor, &settings, self.seed, self.progress)?;
        Ok(Stage::of(found.summary()).table("units", found.units()))
    }

    fn effect(&self) -> Result<Stage> {
        let responses = given(&self.kept.responses);
        let effect = match &self.kept.predictor {
            Some(predictor) => learning::effect_across_units(responses, predictor)?,
            None => learning::effect(responses)?,
        };
        Ok(Stage::of(effect))
    }

    fn specificity(&self) -> Result<Stage> {
        learning::specificity(given(&self.kept.responses), &self.settings.learning()).map(Stage::of)
    }

    fn sensitivity(&self) -> Result<Stage> {
        let responses = given(&self.kept.responses);
        let settings = self.settings.learning();
        let found = match &self.kept.predictor {
            Some(predictor) => learning::sensitivity_across_units(
                responses,
                predictor,
                &settings,
                self.seed,
                self.progress,
            )?,
            None => learning::sensitivity(responses, &settings, self.seed, self.progress)?,
        };
        Ok(Stage::of(found))
    }

    fn change(&self) -> Result<Stage> {
        let timing = where_possible(timing::measure(self.recording, self.progress))?;
        // The windows of earlier responses may have been fitted, so they say nothing of the whole one.
        let mut settings = self.settings.change(Time::ZERO);
        settings.response = self.settings.response;
        let responses = self.kept.responses.as_deref();
        let found = change::measure(
            self.recording,
            timing.as_ref(),
            responses,
            &settings,
            self.seed,
            self.progress,
        )?;
        Ok(Stage::of(found.summary())
            .table("learning_curve", found.curve_frame())
            .table("change_stimuli", found.stimuli_frame())
            .table("change_units", found.units_frame()))
    }

    fn changes(&self) -> Result<Stage> {
        let changes = learning::changes(given(&self.kept.responses), &self.settings.learning())?;
        Ok(Stage::of(changes.summary())
            .table("time_course", changes.time_course_frame())
            .table("tuning_change", changes.tuning_frame()))
    }
}

fn given<T>(kept: &Option<Arc<T>>) -> &T {
    kept.as_deref().expect("Python passes the earlier stages")
}

fn of_predictions(found: Predictions) -> Stage {
    Stage::of(found.summary())
        .table("units", found.units())
        .array("predicted", found.predicted())
}
