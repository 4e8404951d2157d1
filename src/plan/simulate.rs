//! A simulated recording that can be tested at any size of effect and any number of trials.
//!
//! Rates are log-normal over units and over stimuli. The test needs only the line through each fold of trials, so those
//! lines are drawn directly, with the normal noise that their counts would give them. Its cost is then the same at any
//! number of trials.

use ndarray::Array2;
use rand::Rng;
use rand_distr::StandardNormal;

use super::Settings;
use crate::analysis::learning::folded::{Folded, MOST_FOLDS, folds_for};
use crate::analysis::learning::trends::{EdgeTrends, Line, Trend, Trends};
use crate::analysis::learning::{Moments, Population, Scores};
use crate::stats::random::Generator;

pub(super) struct Simulated {
    /// For each edge, a row for each unit and a column for each stimulus.
    edges: Vec<Array2<Response>>,
    fano: f64,
}

/// One unit's response to one stimulus, in spikes per trial.
struct Response {
    early: f64,
    /// As the session begins.
    late: f64,
    /// The late response less its mean among responses with this early one.
    surprise: f64,
    early_noise: Noise,
    late_noise: Noise,
}

/// Standard normal values for each fold's line.
struct Noise {
    level: [f32; MOST_FOLDS],
    slope: [f32; MOST_FOLDS],
}

impl Simulated {
    pub(super) fn draw(
        n_units: usize,
        n_stimuli: usize,
        settings: &Settings,
        generator: &mut Generator,
    ) -> Self {
        let population = &settings.population;
        let tuning = LogTuning::of(population);
        let sizes: Vec<f64> = (0..n_units)
            .map(|_| (population.rate_spread * normal(generator)).exp())
            .collect();
        let mut response = |(unit, _stimulus): (usize, usize)| {
            let early = sizes[unit] * population.early_hz * population.early_ms / 1e3;
            let late = sizes[unit] * population.late_hz * population.late_ms / 1e3;
            let drive = normal(generator);
            let expected = late * factor(drive, tuning.link * tuning.late);
            let unexpected = factor(
                normal(generator),
                (1.0 - tuning.link.powi(2)).sqrt() * tuning.late,
            );
            Response {
                early: early * factor(drive, tuning.early),
                late: expected * unexpected,
                surprise: expected * (unexpected - 1.0),
                early_noise: Noise::draw(generator),
                late_noise: Noise::draw(generator),
            }
        };
        let n_edges = 1 + usize::from(settings.offsets);
        let edges =
            (0..n_edges).map(|_| Array2::from_shape_fn((n_units, n_stimuli), &mut response));
        Self {
            edges: edges.collect(),
            fano: population.fano,
        }
    }

    /// The test of specificity, when `k` of the surprise becomes change over `n_trials` of each stimulus.
    pub(super) fn test(&self, k: f64, n_trials: f64) -> Scores {
        let trend = |response: &Response| {
            let change = (k * response.surprise).max(-response.late);
            Trend {
                early: response
                    .early_noise
                    .line(response.early, 0.0, n_trials, self.fano),
                late: response.late_noise.line(
                    response.late + change / 2.0,
                    change,
                    n_trials,
                    self.fano,
                ),
            }
        };
        let edges = self.edges.iter().map(|edge| EdgeTrends {
            trends: edge.map(trend),
            n_trials,
        });
        let moments = Moments::of_trends(&Trends {
            edges: edges.collect(),
        });
        moments.map_or(Scores::UNDEFINED, |moments| moments.scores())
    }
}

impl Noise {
    fn draw(generator: &mut Generator) -> Self {
        let mut values = || std::array::from_fn(|_| generator.sample(StandardNormal));
        Self {
            level: values(),
            slope: values(),
        }
    }

    /// From m evenly spaced counts of variance v, a level has the variance v / m, and a slope 12 v m / (m² - 1).
    fn line(&self, level: f64, slope: f64, n_trials: f64, fano: f64) -> Line {
        let n_folds = folds_for(n_trials as usize);
        let m = n_trials / n_folds as f64;
        let level_sd = (fano * level / m).sqrt();
        let slope_sd = (12.0 * fano * level * m / (m * m - 1.0)).sqrt();
        Line {
            level: (for_folds(&self.level, n_folds) * level_sd).plus(level),
            slope: (for_folds(&self.slope, n_folds) * slope_sd).plus(slope),
        }
    }
}

/// Independent standard normal values for `n_folds`, whose mean is as lucky or unlucky as that of all the `values`.
///
/// So a recording keeps its luck when more trials give it more folds, and has one threshold.
fn for_folds(values: &[f32; MOST_FOLDS], n_folds: usize) -> Folded {
    let all = Folded::from_fn(MOST_FOLDS, |fold| values[fold].into());
    let used = Folded::from_fn(n_folds, |fold| values[fold].into());
    used.plus(all.mean() * (MOST_FOLDS as f64 / n_folds as f64).sqrt() - used.mean())
}

/// The standard deviations of log early and log late response, and their correlation.
struct LogTuning {
    early: f64,
    late: f64,
    link: f64,
}

impl LogTuning {
    /// Log-normal values with mean 1 and covariance c have logarithms with covariance ln(1 + c).
    fn of(population: &Population) -> Self {
        let early = population.early_tuning.powi(2).ln_1p().sqrt();
        let late = population.late_tuning.powi(2).ln_1p().sqrt();
        let covariance = population.link * population.early_tuning * population.late_tuning;
        let link = covariance.max(-1.0).ln_1p() / (early * late);
        Self {
            early,
            late,
            link: link.clamp(-1.0, 1.0),
        }
    }
}

fn normal(generator: &mut Generator) -> f64 {
    generator.sample(StandardNormal)
}

/// A log-normal factor with mean 1, at the value `z` of the standard normal.
fn factor(z: f64, spread: f64) -> f64 {
    (spread * z - spread * spread / 2.0).exp()
}
