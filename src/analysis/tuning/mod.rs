//! Which units respond differently to different stimuli.
//!
//! Each unit gets a one-way analysis of variance over the stimuli in three windows: the first quarter of the response, the
//! rest of it, and the whole. Its score is the best of the three. Sparse counts have heavier tails than any table allows
//! for, so the scores are set against those of all units with the stimuli shuffled.
//!
//! ```
//! use spikecast::Silent;
//! use spikecast::analysis::{timing, tuning};
//! use spikecast::synth::{Design, World, synthesize};
//!
//! let recording = synthesize(&Design::new(World::Static), 0)?.recording;
//! let timing = timing::measure(&recording, &Silent)?;
//! let tuning = tuning::test(&recording, Some(&timing), &Default::default(), 0, &Silent)?;
//! assert!(2 * tuning.summary().n_tuned > tuning.summary().n_units);
//! # Ok::<(), spikecast::Error>(())
//! ```

mod scores;

use polars::prelude::DataFrame;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Verdict;
use super::change::response_window;
use super::epochs::{Bins, Deal, Epochs};
use super::limits::{check_count, check_resolution};
use super::outcome::ForUnit;
use super::responses::{Edge, Trials};
use super::timing::Timing;
use crate::stats::inference::{false_discovery_q, shuffle_p};
use crate::stats::median;
use crate::table::Table;
use crate::{Error, Progress, Recording, Result, Time, Window};
use scores::{Labels, UNITS_AT_ONCE, UnitScore};

/// Large recordings get fewer shuffles, so that units × trials × shuffles stays about this. Each has a null score for
/// every unit, so that costs no resolution.
const WORK: usize = 30_000_000;
/// The shuffled labels and scores that are kept at once. They take 2 GB, which only a very low `alpha` asks for.
const MOST_KEPT: usize = 500_000_000;

/// How tuning is tested.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The whole response. `None` is from the onset of the population's response to the end of its strong part.
    pub response: Option<Window>,
    /// The spikes that a unit needs in it, over all trials.
    pub min_spikes: usize,
    /// The most shuffles of the stimuli.
    pub shuffles: usize,
    /// The level of the verdict, and the false discovery rate among units.
    pub alpha: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            response: None,
            min_spikes: 20,
            shuffles: 999,
            alpha: 0.05,
        }
    }
}

/// How many units are tuned.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TuningSummary {
    /// Whether the population is tuned at all.
    pub verdict: Verdict,
    /// One-sided, of the units' summed squared scores.
    pub p: f64,
    /// The units that are tuned on their own, at a false discovery rate of `alpha`.
    pub n_tuned: usize,
    /// The units with enough spikes to be tested.
    pub n_units: usize,
    /// That rate.
    pub alpha: f64,
    /// The share of the variance between trials that the stimulus explains (ω²), in the median tuned unit.
    pub median_explained: Option<f64>,
    /// The whole response, from stimulus onset.
    pub response_ms: [f64; 2],
    /// The stimuli with two trials or more.
    pub n_stimuli: usize,
    /// The shuffles that were drawn.
    pub n_shuffles: usize,
}

/// One unit's tuning.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct UnitTuning {
    /// The share of the variance between trials that the stimulus explains (ω²), in the unit's best window.
    pub explained: f64,
    /// The stimulus to which it responds most there.
    pub preferred: String,
    /// One-sided, corrected for the windows.
    pub p: f64,
    /// The false discovery rate at which it counts as tuned. It is never below the population's p.
    pub q: f64,
}

/// The tuning of each unit.
#[derive(Debug, Clone)]
pub struct Tuning {
    summary: TuningSummary,
    /// One for each unit of the recording.
    pub(crate) units: Vec<ForUnit<UnitTuning>>,
    unit_names: Vec<String>,
}

/// Tests each unit for differences between the stimuli. `timing` is that of `recording`, if it has one.
///
/// # Errors
/// [`NotApplicable`](crate::ErrorKind::NotApplicable) without two stimuli of two trials each, or without a unit that fires.
pub fn test(
    recording: &Recording,
    timing: Option<&Timing>,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Tuning> {
    check_count("shuffles", settings.shuffles, 1, 1e6)?;
    check_resolution("shuffles", settings.shuffles, 1, settings.alpha)?;
    progress.stage("Testing each unit's tuning", 0);
    let response = response_window(recording, timing, settings.response);
    let trials = Trials::new(
        recording,
        &[Edge::Onset],
        response.end.max(Time::NANOSECOND),
    );
    let stimuli = trials.deal(Deal::new(1, 1, 2));
    if stimuli.n_conditions() < 2 {
        return Err(Error::not_applicable(
            "it needs two stimuli with two trials each",
            "if several stimuli were used, name their column with --stimulus-column",
        ));
    }

    let n_units = recording.units().len();
    let fewest_shuffles = (5.0 / settings.alpha).ceil() as usize - 1;
    let affordable = WORK / (n_units * trials.list.len()).max(1);
    let n_shuffles = affordable.max(fewest_shuffles).min(settings.shuffles);
    if n_shuffles * (trials.list.len() + 2 * n_units) > MOST_KEPT {
        return Err(Error::not_applicable(
            format!("the {n_shuffles} shuffles that this --alpha needs would take over 2 GB"),
            "raise --alpha",
        ));
    }
    let labels = Labels::new(&stimuli, n_shuffles, seed);
    let epochs = Epochs::new(
        recording,
        trials.list.iter().map(|trial| trial.time).collect(),
    );
    let parts = parts(recording, response);
    let units = Vec::from_iter(0..n_units);
    let batches = units.par_chunks(UNITS_AT_ONCE).map(|units| {
        progress.check()?;
        Ok(labels.score(&epochs, units, &parts, settings.min_spikes))
    });
    let batches: Vec<Vec<ForUnit<UnitScore>>> = batches.collect::<Result<_>>()?;
    let scores = Vec::from_iter(batches.into_iter().flatten());
    let tested = Vec::from_iter(scores.iter().flatten());
    if tested.is_empty() {
        return Err(Error::not_applicable(
            format!("no unit has {} spikes in the response", settings.min_spikes),
            "include more trials, or lower --min-spikes",
        ));
    }

    let p = population_p(&tested, n_shuffles);
    let unit_p = unit_p(&tested);
    let mut tests = unit_p.iter().zip(false_discovery_q(&unit_p));
    let units = scores.iter().map(|score| {
        let score = score.as_ref().map_err(|reason| *reason)?;
        let (&own_p, q) = tests.next().expect("each scored unit has a test");
        Ok(UnitTuning {
            explained: score.explained,
            preferred: trials.conditions[stimuli.labels()[score.preferred]]
                .stimulus
                .clone(),
            p: own_p,
            q: q.max(p),
        })
    });
    let units: Vec<ForUnit<UnitTuning>> = units.collect();
    let tuned = units
        .iter()
        .flatten()
        .filter(|unit| unit.q <= settings.alpha);
    let explained = Vec::from_iter(tuned.map(|unit| unit.explained));
    Ok(Tuning {
        summary: TuningSummary {
            verdict: Verdict::of(p, settings.alpha, trials.are_blocked()),
            p,
            n_tuned: explained.len(),
            n_units: tested.len(),
            alpha: settings.alpha,
            median_explained: median(&explained),
            response_ms: [response.start.millis(), response.end.millis()],
            n_stimuli: stimuli.n_conditions(),
            n_shuffles,
        },
        units,
        unit_names: recording
            .units()
            .iter()
            .map(|unit| unit.name().into())
            .collect(),
    })
}

/// The first quarter of the response, and the rest if its bins leave any.
fn parts(recording: &Recording, response: Window) -> Bins {
    let quarters = Bins::suited(
        recording,
        response,
        (response.duration() / 4).max(Time::NANOSECOND),
    );
    let cut = quarters.windows()[(quarters.len() / 4).saturating_sub(1)].end;
    let parts = [
        Window::new(response.start, cut),
        Window::new(cut, response.end),
    ];
    Bins::of(parts.into_iter().filter(|part| !part.is_empty()).collect())
}

/// All units are shuffled alike, so the noise that they share stays in the null.
fn population_p(units: &[&UnitScore], n_shuffles: usize) -> f64 {
    let summed = |order: usize| {
        units
            .iter()
            .map(|unit| f64::from(unit.scores[order].max(0.0)).powi(2))
            .sum()
    };
    shuffle_p(summed(0), (1..=n_shuffles).map(summed))
}

/// Each unit's score among the shuffled scores of all units.
fn unit_p(units: &[&UnitScore]) -> Vec<f64> {
    let mut null = Vec::from_iter(units.iter().flat_map(|unit| &unit.scores[1..]).copied());
    null.sort_unstable_by(f32::total_cmp);
    let p_of = |unit: &&UnitScore| {
        // Rounding must not break a tie.
        let n_lower = null.partition_point(|&score| score < unit.scores[0] - 1e-3);
        (null.len() - n_lower + 1) as f64 / (null.len() + 1) as f64
    };
    units.iter().map(p_of).collect()
}

impl Tuning {
    /// How many units are tuned, and the verdict.
    pub fn summary(&self) -> &TuningSummary {
        &self.summary
    }

    /// A row for each unit: `unit`, `explained`, `preferred`, `p`, `q`, and why it was `left_out`.
    pub fn units(&self) -> DataFrame {
        let own = |unit: usize| self.units[unit].as_ref().ok();
        Table::of("units", &Vec::from_iter(0..self.units.len()))
            .column("unit", |&unit| self.unit_names[unit].as_str())
            .column("explained", |&unit| Some(own(unit)?.explained))
            .column("preferred", |&unit| Some(own(unit)?.preferred.as_str()))
            .column("p", |&unit| Some(own(unit)?.p))
            .column("q", |&unit| Some(own(unit)?.q))
            .column("left_out", |&unit| self.units[unit].as_ref().err().copied())
            .finish()
            .to_frame()
    }
}
