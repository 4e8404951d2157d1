//! The few numbers that decide how well a recording can show learning. `plan` simulates recordings from them.

use serde::{Deserialize, Serialize};

use super::moments::Moments;
use super::trends::{Line, Trends};
use crate::analysis::Windows;
use crate::stats::{mean, sample_sd};
use crate::{Error, Result};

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
    pub(super) fn new(trends: &Trends, windows: Windows) -> Result<Self> {
        let moments = Moments::of_trends(trends)?;
        let n_stimuli = trends.edges[0].trends.ncols();
        let spread = TuningSpread::new(&moments)?;
        let [early, late] = mean_counts(trends);
        let typical_hz =
            |log_counts: &[f64], seconds: f64| mean(log_counts).unwrap_or(0.0).exp() / seconds;
        // Tuning is measured against the mean of these stimuli, not of all. For gamma-distributed responses with
        // squared spread c, that gives a variance of c (n - 1) / (n + c), which is solved for c.
        let n = n_stimuli as f64;
        let over_all_stimuli =
            |variance: f64| (variance * n / (n - 1.0 - variance).max(1.0)).sqrt();
        Ok(Self {
            n_units: moments.n_units,
            n_stimuli,
            n_trials: trends.edges[0].n_trials.round() as usize,
            uses_offsets: trends.edges.len() > 1,
            population: Population {
                early_hz: typical_hz(&early, windows.early.duration().seconds()),
                late_hz: typical_hz(&late, windows.late.duration().seconds()),
                early_ms: windows.early.duration().millis(),
                late_ms: windows.late.duration().millis(),
                rate_spread: sample_sd(&late).unwrap_or(0.0),
                early_tuning: over_all_stimuli(spread.early),
                late_tuning: over_all_stimuli(spread.late),
                link: (spread.shared / (spread.early * spread.late).sqrt()).clamp(-1.0, 1.0),
                fano: fano(trends),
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
    fn new(moments: &Moments) -> Result<Self> {
        const LEVEL: f64 = 0.05;
        let early_p = moments.products.map(|sums| sums.early_early).score().p;
        let late_p = moments.products.map(|sums| sums.late_late).score().p;
        let sums = moments.products.whole;
        // A pilot that learns has more surprise at mid-session than it began with.
        let rewind = if moments.scores().rises.p <= LEVEL {
            0.5
        } else {
            0.0
        };
        let late =
            sums.late_late - 2.0 * rewind * sums.late_change + rewind * rewind * sums.change_change;
        if early_p.max(late_p) > LEVEL || late <= 0.0 {
            return Err(Error::not_applicable(
                "the early or the late tuning cannot be told from noise",
                "use stimuli that the units tell apart, or fit the windows to the response with --auto",
            ));
        }
        Ok(Self {
            early: sums.early_early / sums.weight,
            late: late / sums.weight,
            shared: (sums.late_early - rewind * sums.early_change) / sums.weight,
        })
    }
}

/// The logarithm of each unit's mean early and late count at each edge, where it has spikes in both windows.
fn mean_counts(trends: &Trends) -> [Vec<f64>; 2] {
    let (mut early, mut late) = (Vec::new(), Vec::new());
    for unit in trends.edges.iter().flat_map(|edge| edge.trends.rows()) {
        let n = unit.len() as f64;
        let early_count = unit
            .iter()
            .map(|trend| trend.early.level.mean())
            .sum::<f64>()
            / n;
        let late_count = unit
            .iter()
            .map(|trend| trend.late.level.mean())
            .sum::<f64>()
            / n;
        if early_count > 0.0 && late_count > 0.0 {
            early.push(early_count.ln());
            late.push(late_count.ln());
        }
    }
    [early, late]
}

/// The variance of the late counts, as the scatter of the folds shows it, over their mean.
fn fano(trends: &Trends) -> f64 {
    let (mut variance, mut count) = (0.0, 0.0);
    for edge in &trends.edges {
        for Line { level, .. } in edge.trends.iter().map(|trend| trend.late) {
            variance += level.noise() * edge.n_trials;
            count += level.mean();
        }
    }
    variance / count
}
