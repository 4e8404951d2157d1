//! A simulated recording that can be tested at any size of effect and any number of trials.
//!
//! Rates are log-normal over units and over stimuli. The test needs only the line through each response's trials, so
//! those lines are drawn directly, with the normal noise that their counts would give them. Its cost is then the same at
//! any number of trials, and a recording keeps its luck as that number changes.

use rand::Rng;
use rand_distr::StandardNormal;

use super::Settings;
use crate::analysis::learning::Population;
use crate::analysis::learning::evidence::Parts;
use crate::analysis::learning::within::{FEWEST_SPIKES, Line, Noise, Tuning, test_drawn};
use crate::stats::random::Generator;

pub(super) struct Simulated {
    /// For each edge and unit, its response to each stimulus.
    edges: Vec<Vec<Vec<Response>>>,
    fano: f64,
}

/// The tunings of the last test. The next one replaces them unit by unit, so that their memory never goes back to the system.
#[derive(Default)]
pub(super) struct Room(Vec<Vec<Option<Tuning>>>);

/// One unit's response to one stimulus, in spikes per trial.
struct Response {
    early: f64,
    /// As the session begins.
    late: f64,
    /// The late response less its mean among responses with this early one.
    surprise: f64,
    early_luck: Luck,
    late_luck: Luck,
}

/// The errors of a line, in standard deviations.
#[derive(Clone, Copy)]
struct Luck {
    level: f64,
    slope: f64,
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
        let mut response = |size: f64| {
            let early = size * population.early_hz * population.early_ms / 1e3;
            let late =
                size * population.late_hz * population.late_ms / 1e3 * population.whole_ratio;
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
                early_luck: Luck::draw(generator),
                late_luck: Luck::draw(generator),
            }
        };
        let mut unit = |&size: &f64| (0..n_stimuli).map(|_| response(size)).collect();
        let n_edges = 1 + usize::from(settings.offsets);
        Self {
            edges: (0..n_edges)
                .map(|_| sizes.iter().map(&mut unit).collect())
                .collect(),
            fano: population.fano,
        }
    }

    /// The test of specificity, when `k` of the surprise becomes change over `n_trials` of each stimulus.
    pub(super) fn test(&self, k: f64, n_trials: f64, Room(edges): &mut Room) -> Parts {
        let n_stimuli = self.edges[0][0].len();
        let unshared = vec![Noise::default(); n_stimuli];
        let (mut early, mut late) = (Vec::new(), Vec::new());
        let mut tuning = |unit: &Vec<Response>| {
            let steady = unit
                .iter()
                .map(|response| (response.early, 0.0, response.early_luck));
            let learning = unit.iter().map(|response| {
                let change = (k * response.surprise).max(-response.late);
                (response.late + change / 2.0, change, response.late_luck)
            });
            let has_spikes = self.draw_lines(steady, n_trials, &mut early)
                && self.draw_lines(learning, n_trials, &mut late);
            has_spikes.then(|| Tuning::new(&early, &late, &unshared))
        };
        edges.resize(self.edges.len(), Vec::new());
        for (tunings, units) in edges.iter_mut().zip(&self.edges) {
            tunings.resize(units.len(), None);
            for (own, unit) in tunings.iter_mut().zip(units) {
                *own = tuning(unit);
            }
        }
        test_drawn(edges, n_stimuli)
    }

    /// Fills `lines` from each response's true level and slope, and says whether they hold enough spikes.
    ///
    /// From n evenly spaced counts of variance v, a level has the variance v / n, and a slope 12 v n / (n² - 1).
    fn draw_lines(
        &self,
        truths: impl Iterator<Item = (f64, f64, Luck)>,
        n_trials: f64,
        lines: &mut Vec<Line>,
    ) -> bool {
        let level_cost = 1.0 / n_trials;
        let slope_cost = 12.0 * n_trials / (n_trials * n_trials - 1.0);
        let (level_error, slope_error) = (level_cost.sqrt(), slope_cost.sqrt());
        lines.clear();
        lines.extend(truths.map(|(level, slope, luck)| {
            let variance = self.fano * level;
            let sd = variance.sqrt();
            Line {
                level: level + luck.level * sd * level_error,
                slope: slope + luck.slope * sd * slope_error,
                noise: Noise {
                    levels: variance * level_cost,
                    level_slope: 0.0,
                    slopes: variance * slope_cost,
                },
                slope_cost,
                variance,
            }
        }));
        let total: f64 = lines.iter().map(|line| line.level).sum();
        let scale = lines.len() as f64 / total;
        lines.iter_mut().for_each(|line| *line = line.times(scale));
        total * n_trials >= FEWEST_SPIKES
    }
}

impl Luck {
    fn draw(generator: &mut Generator) -> Self {
        Self {
            level: normal(generator),
            slope: normal(generator),
        }
    }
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
