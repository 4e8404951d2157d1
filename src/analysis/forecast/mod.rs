//! The forecast: do early responses predict late ones, at the recording's own timescale?
//!
//! It asks the question of [`prediction`](super::prediction) without that analysis's two limits. The windows start when
//! the response does, and are tried at widths from 10 to 640 ms. And one model is pooled over all units, so that it does
//! not fit three numbers to a dozen noisy points.
//!
//! ```
//! use spikecast::Silent;
//! use spikecast::analysis::{forecast, timing};
//! use spikecast::synth::{Design, World, synthesize};
//!
//! let recording = synthesize(&Design::new(World::Static), 0)?.recording;
//! let timing = timing::measure(&recording, &Silent)?;
//! let forecast = forecast::sweep(&recording, &timing, &Default::default(), 0, &Silent)?;
//! assert_eq!(forecast.summary().answer, forecast::Answer::Forecast);
//! println!("{}", forecast.scales());
//! # Ok::<(), spikecast::Error>(())
//! ```

mod added;
mod answer;
mod chance;
mod held_out;
mod kernel;
mod linear;
mod minority;
mod model;
mod pairings;
mod results;
mod samples;
mod scales;
mod scores;
mod settings;
mod share;
mod sides;
mod sources;
mod sweep;
mod tables;

pub(crate) use held_out::{HeldOut, StimulusForecast};

pub use results::{
    Added, Answer, BeyondPersistence, Carriers, ForecastSummary, MinorityForecast, Outlier,
    PopulationForecast, ScaleResult, SourceForecast, Target, UnitForecast,
};
pub(super) use scales::Scale;
pub use settings::Settings;

pub(super) use tables::tables;

use super::Verdict;
use super::outcome::ForUnit;
use super::responses::{Edge, Trials};
use super::timing::Timing;

use crate::{Error, Progress, Recording, Result, Time};

/// The forecast at each timescale, and each unit's at the best one.
#[derive(Debug, Clone)]
pub struct Forecast {
    pub(crate) summary: ForecastSummary,
    pub(crate) scales: Vec<ScaleResult>,
    /// One for each unit of the recording.
    pub(crate) units: Vec<ForUnit<UnitForecast>>,
    /// Those that count at the best scale. Single trials have none.
    pub(crate) stimuli: Vec<StimulusForecast>,
    /// By unit, then stimulus, then set.
    pub(crate) held_out: Vec<HeldOut>,
    best_scale: Scale,
    unit_names: Vec<String>,
}

/// Fits and scores the model at each timescale, and tests the best against chance. `timing` is that of `recording`.
///
/// With fewer than four stimuli, single trials are forecast in place of the stimuli's mean responses.
///
/// # Errors
/// [`NotApplicable`](crate::ErrorKind::NotApplicable) with too few trials, or fewer than three units that fire.
pub fn sweep(
    recording: &Recording,
    timing: &Timing,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Forecast> {
    settings.check()?;
    progress.stage("Forecasting", 0);
    let trials = Trials::new(recording, &[Edge::Onset], Time::NANOSECOND);
    let inputs = sweep::Inputs {
        recording,
        trials: &trials,
        settings,
        seed,
        progress,
    };
    let scales = Scale::within_response(settings.onset, timing);
    let Some(narrowest) = scales.first() else {
        return Err(Error::not_applicable(
            "its two windows and the gap between them need five bins from the onset of the response",
            "give narrower bins, or more of them",
        ));
    };
    let onset = narrowest.early().start;
    let sweep = inputs.run(&scales)?;

    let best = sweep.best();
    let verdict = sweep.verdict(settings.alpha, trials.are_blocked());
    let answer = sweep.answer(verdict, timing.response.is_some(), settings.alpha);
    let tuned_units = match verdict {
        Verdict::NotAboveChance => inputs.of_minority(&sweep, timing.stimulus_duration)?,
        _ => None,
    };
    let summary = ForecastSummary {
        verdict,
        answer,
        p: sweep.chance.p,
        null_mean_r2: sweep.chance.null_mean_r2,
        target: sweep.target,
        onset_ms: onset.millis(),
        best: best.result(sweep.target, timing.stimulus_duration),
        n_scales: sweep.scales.len(),
        n_shuffles: sweep.chance.n_shuffles,
        thinned_to: sweep.thinned_to,
        beyond_persistence: sweep.beyond_persistence(verdict, settings.alpha),
        rests_on: sweep.outlier(answer, recording, &trials),
        population: sweep.population(settings.alpha, trials.are_blocked()),
        tuned_units,
        carriers: Some(Carriers::of(
            &best.scores.r2,
            sweep.target == Target::Conditions,
        )),
    };
    let of_units = best.scores.of_units();
    Ok(Forecast {
        summary,
        scales: sweep
            .scales
            .iter()
            .map(|scale| scale.result(sweep.target, timing.stimulus_duration))
            .collect(),
        units: best
            .rows
            .iter()
            .map(|row| row.map(|row| of_units[row]))
            .collect(),
        stimuli: best.stimuli(&trials),
        held_out: best.held_out(),
        best_scale: best.scale,
        unit_names: recording
            .units()
            .iter()
            .map(|unit| unit.name().into())
            .collect(),
    })
}

/// What the units marked in `is_source` add to the forecast of the others. `None` with too few trials or units.
pub(super) fn from_source(
    recording: &Recording,
    timing: &Timing,
    is_source: &[bool],
    target: Target,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<Option<SourceForecast>> {
    let inputs = sweep::Inputs {
        recording,
        trials: &Trials::new(recording, &[Edge::Onset], Time::NANOSECOND),
        settings,
        // Nothing is shuffled.
        seed: 0,
        progress,
    };
    inputs.surest_source(
        &Scale::within_response(settings.onset, timing),
        is_source,
        target,
    )
}

impl Forecast {
    /// The best scale, and the verdict.
    pub fn summary(&self) -> &ForecastSummary {
        &self.summary
    }

    /// Each scale's results, from the narrowest.
    pub fn by_scale(&self) -> &[ScaleResult] {
        &self.scales
    }
}
