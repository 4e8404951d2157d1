//! The few numbers that decide how well a recording can show learning. `plan` simulates recordings from them.

use serde::{Deserialize, Serialize};

use super::within::{Firing, Measured};
use crate::analysis::responses::Responses;
use crate::stats::{mean, sample_sd};
use crate::{Error, Result, Signal};

/// A larger ratio of two noisy measures is not believed.
const MOST_WHOLE_RATIO: f64 = 10.0;

/// How responsive units fire. The defaults are about those of the synthetic recordings.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Population {
    /// The typical unit's spikes per second in the early window, over all stimuli (a geometric mean over units).
    pub early_hz: f64,
    /// The same in the late window.
    pub late_hz: f64,
    /// The length of the early window.
    pub early_ms: f64,
    /// The length of the late window.
    pub late_ms: f64,
    /// The standard deviation of log rate between units.
    pub rate_spread: f64,
    /// The standard deviation of a unit's early response over stimuli, as a share of its mean.
    pub early_tuning: f64,
    /// The same for the late response.
    pub late_tuning: f64,
    /// The correlation of early with late response over stimuli, without noise. What it leaves is the surprise.
    pub link: f64,
    /// The variance of a count from trial to trial, over its mean: 1 for Poisson spikes.
    pub fano: f64,
    /// The whole response shows the surprise as clearly as a late window with this many times the spikes would. At 1,
    /// only the late window tells anything.
    pub whole_ratio: f64,
}

impl Default for Population {
    fn default() -> Self {
        Self {
            early_hz: 26.0,
            late_hz: 21.0,
            early_ms: 10.0,
            late_ms: 10.0,
            rate_spread: 0.65,
            early_tuning: 0.62,
            late_tuning: 0.62,
            link: 0.75,
            fano: 1.0,
            whole_ratio: 2.0,
        }
    }
}

/// A recording as the pilot of a larger experiment.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pilot {
    /// Its responsive units.
    pub n_units: usize,
    /// Its stimuli with enough trials.
    pub n_stimuli: usize,
    /// Their mean number of trials.
    pub n_trials: usize,
    /// Whether offsets make conditions of their own.
    pub uses_offsets: bool,
    /// How its units fire.
    pub population: Population,
}

impl Pilot {
    pub(super) fn new(measured: &Measured, responses: &Responses) -> Result<Self> {
        if responses.signal != Signal::Counts {
            return Err(Error::not_applicable(
                "a plan simulates spike counts, and this signal is continuous",
                "use a pilot with spikes",
            ));
        }
        let (firing, windows) = (&measured.firing, responses.windows());
        let first_edge = &measured.schedules[0];
        let n_stimuli = first_edge.conditions.len();
        let spread = TuningSpread::new(measured)?;
        let means = || firing.units.iter().flat_map(|unit| &unit.means);
        let [early, late] =
            [0, 1].map(|window| means().map(|means| means[window].ln()).collect::<Vec<_>>());
        let trial_variance: f64 = firing.units.iter().map(|unit| unit.trial_variance).sum();
        let typical_hz =
            |log_counts: &[f64], seconds: f64| mean(log_counts).unwrap_or(0.0).exp() / seconds;
        // Tuning is measured against the mean of these stimuli, not of all. For gamma-distributed responses with
        // squared spread c, that gives a variance of c (n - 1) / (n + c), which is solved for c.
        let n = n_stimuli as f64;
        let over_all_stimuli =
            |variance: f64| (variance * n / (n - 1.0 - variance).max(1.0)).sqrt();
        Ok(Self {
            n_units: measured.late.n_units,
            n_stimuli,
            n_trials: (first_edge.trials.len() as f64 / n).round() as usize,
            uses_offsets: measured.schedules.len() > 1,
            population: Population {
                early_hz: typical_hz(&early, windows.early.duration().seconds()),
                late_hz: typical_hz(&late, windows.late.duration().seconds()),
                early_ms: windows.early.duration().millis(),
                late_ms: windows.late.duration().millis(),
                rate_spread: sample_sd(&late).unwrap_or(0.0),
                early_tuning: over_all_stimuli(spread.early),
                late_tuning: over_all_stimuli(spread.late),
                link: (spread.shared / (spread.early * spread.late).sqrt()).clamp(-1.0, 1.0),
                fano: trial_variance / means().map(|[_, late]| late).sum::<f64>(),
                whole_ratio: whole_ratio(firing),
            },
        })
    }
}

/// The variances of relative early and late tuning, and their covariance.
struct TuningSpread {
    early: f64,
    late: f64,
    shared: f64,
}

impl TuningSpread {
    fn new(measured: &Measured) -> Result<Self> {
        const LEVEL: f64 = 0.05;
        let firing = &measured.firing;
        let early = firing.mean(|unit| unit.early_early);
        let mean_late = firing.mean(|unit| unit.late_late);
        // A pilot that learns has more surprise on average than it began with.
        let evidence = &measured.late.evidence;
        let has_learnt = measured
            .readings()
            .any(|reading| reading.evidence.parts.rises_from_start.p() <= LEVEL);
        let rewind = if has_learnt {
            evidence.mean_course
        } else {
            0.0
        };
        let late = mean_late.value - 2.0 * rewind * firing.mean(|unit| unit.late_change).value
            + rewind * rewind * firing.mean(|unit| unit.change_change).value;
        if early.p().max(mean_late.p()) > LEVEL || late <= 0.0 {
            return Err(Error::not_applicable(
                "the early or the late tuning cannot be told from noise",
                "use stimuli that the units tell apart, or fit the windows to the response with --auto",
            ));
        }
        Ok(Self {
            early: early.value,
            late,
            shared: firing.mean(|unit| unit.late_early).value
                - rewind * firing.mean(|unit| unit.early_change).value,
        })
    }
}

fn whole_ratio(firing: &Firing) -> f64 {
    match firing.clarity() {
        [late, whole] if late > 0.0 && whole > late => (whole / late).min(MOST_WHOLE_RATIO),
        _ => 1.0,
    }
}
