//! The session cut into successive stretches, each of which gives every unit one tuning curve.

use ndarray::{Array1, Array2, Axis};

use super::design::{Design, Span, grouped, mean_of};
use super::fit::TINY;
use super::rates::Rates;

const MOST_STRETCHES: usize = 20;
/// With fewer, too few orders can be told apart for a test.
pub(super) const FEWEST_STRETCHES: usize = 5;
/// A stimulus with fewer trials is left out.
const FEWEST_TRIALS: usize = 3;
/// The standard deviation that a unit's gain is expected to have about its course, where it is needed to fill in a missing cell.
const EXPECTED_GAIN_SD: f64 = 0.5;
/// A cell is never divided by a lower gain than this.
const LOWEST_GAIN: f64 = 0.25;
const FILLING_PASSES: usize = 3;

/// A cell is the trials of one stimulus in one stretch.
pub(super) struct Stretches {
    /// The stimuli of the design that take part.
    pub(super) stimuli: Vec<usize>,
    /// The trials of each stretch.
    pub(super) trials: Vec<Vec<usize>>,
    /// Whether the stretches are the repeats within blocks, since the stimuli never took turns.
    pub(super) follow_blocks: bool,
    /// For each trial of a stretch, its column.
    columns: Vec<usize>,
    /// The trials in each cell: stretch × stimulus.
    counts: Array2<f64>,
    /// Each cell's trials, over what an even spread of the stimuli would give it. `None` if the spread is even.
    fullness: Option<Array2<f64>>,
    /// Each stimulus's share of the trials.
    shares: Array1<f64>,
}

/// Where the cells of one stretch stand on a course. Stimuli in a random order are never quite level on it.
pub(super) struct Lags {
    /// Of each cell, less the mean of its stimulus.
    risen: Array2<f64>,
    /// Of each cell, less the mean of all trials.
    cells: Array2<f64>,
    /// The same of each stretch.
    stretches: Array1<f64>,
}

impl Stretches {
    /// `None` if no stimulus has enough trials.
    pub(super) fn new(design: &Design) -> Option<Self> {
        let phase = |trial: usize| design.labels[trial].phase;
        let takes_part = |&stimulus: &usize| {
            let trials = &design.stimuli()[stimulus];
            let spans_phases = phase(trials[0]) != phase(trials[trials.len() - 1]);
            trials.len() >= FEWEST_TRIALS && (design.n_phases == 1 || spans_phases)
        };
        let stimuli: Vec<usize> = (0..design.stimuli().len()).filter(takes_part).collect();
        let mut columns = vec![0; design.n_trials()];
        let mut used = Vec::new();
        for (column, &stimulus) in stimuli.iter().enumerate() {
            for &trial in &design.stimuli()[stimulus] {
                columns[trial] = column;
                used.push(trial);
            }
        }
        used.sort_unstable();
        let phases: Vec<&[usize]> = used.chunk_by(|&a, &b| phase(a) == phase(b)).collect();
        let follow_blocks = design.is_blocked && turns(design, phases.first()?) < FEWEST_STRETCHES;
        let trials: Vec<Vec<usize>> = if follow_blocks {
            by_repeat(design, &used)
        } else {
            let most = (MOST_STRETCHES / phases.len().max(1)).max(1);
            phases
                .iter()
                .flat_map(|phase| by_time(design, phase, most))
                .collect()
        };

        let mut counts = Array2::zeros((trials.len(), stimuli.len()));
        for (stretch, trials) in trials.iter().enumerate() {
            trials
                .iter()
                .for_each(|&trial| counts[[stretch, columns[trial]]] += 1.0);
        }
        let shares = counts.sum_axis(Axis(0)) / used.len() as f64;
        let even =
            |(stretch, column): (usize, usize)| trials[stretch].len() as f64 * shares[column];
        let fullness: Array2<f64> = &counts / &Array2::from_shape_fn(counts.dim(), even);
        let is_uneven = fullness
            .iter()
            .any(|fullness| (fullness - 1.0).abs() > 1e-9);
        (!trials.is_empty()).then(|| Self {
            stimuli,
            trials,
            follow_blocks,
            columns,
            counts,
            fullness: is_uneven.then_some(fullness),
            shares,
        })
    }

    pub(super) fn len(&self) -> usize {
        self.trials.len()
    }

    /// The mean of `values` in each stretch.
    pub(super) fn means(&self, values: &[f64]) -> Array1<f64> {
        self.trials
            .iter()
            .map(|trials| mean_of(trials, values))
            .collect()
    }

    /// The mean of `values` in each cell, or 0 where it is empty.
    fn cell_means(&self, values: &[f64]) -> Array2<f64> {
        let mut sums = Array2::zeros(self.counts.dim());
        for (stretch, trials) in self.trials.iter().enumerate() {
            for &trial in trials {
                sums[[stretch, self.columns[trial]]] += values[trial];
            }
        }
        sums.zip_mut_with(&self.counts, |sum: &mut f64, count| *sum /= count.max(1.0));
        sums
    }

    /// The mean of each stimulus's trials, from its cells.
    fn stimulus_means(&self, cells: &Array2<f64>) -> Array1<f64> {
        (cells * &self.counts).sum_axis(Axis(0)) / self.counts.sum_axis(Axis(0))
    }

    pub(super) fn lags(&self, course: &[f64]) -> Lags {
        let cells = self.cell_means(course);
        let stimuli = self.stimulus_means(&cells);
        let mean = stimuli.dot(&self.shares);
        Lags {
            risen: &cells - &stimuli,
            cells: cells - mean,
            stretches: self.means(course) - mean,
        }
    }

    /// A unit's evoked response in each cell: stretch × stimulus. Each stimulus is weighted by the root of its trials.
    ///
    /// With `is_relative`, each stretch loses its mean over the stimuli.
    pub(super) fn tuning(
        &self,
        evoked: &[f64],
        lags: Option<&Lags>,
        is_relative: bool,
    ) -> Array2<f64> {
        let mut cells = self.cell_means(evoked);
        let gains = match lags {
            Some(lags) => self.level(&mut cells, lags, is_relative),
            None => Array1::ones(self.len()),
        };
        if let Some(fullness) = &self.fullness {
            let expected = self.expected(&cells, &gains, is_relative);
            cells = &expected + &((cells - &expected) * fullness);
        }
        if is_relative {
            cells -= &cells.dot(&self.shares).insert_axis(Axis(1));
        }
        cells * &self.shares.mapv(f64::sqrt)
    }

    /// Each stimulus's mean, less the mean over the stimuli if `is_relative`.
    fn usual_tuning(&self, cells: &Array2<f64>, is_relative: bool) -> Array1<f64> {
        let means = self.stimulus_means(cells);
        let mean = if is_relative {
            means.dot(&self.shares)
        } else {
            0.0
        };
        means - mean
    }

    /// Takes out what the unit's gain along the course did to the cells that are ahead of their stretch or behind it.
    /// Returns that gain in each stretch.
    fn level(&self, cells: &mut Array2<f64>, lags: &Lags, is_relative: bool) -> Array1<f64> {
        let means = self.stimulus_means(cells);
        let deviations = (&*cells - &means) * &self.counts;
        let slope_along = |regressor: &Array2<f64>| {
            (regressor * &deviations).sum() / (regressor * regressor * &self.counts).sum().max(TINY)
        };
        let gain_slope = slope_along(&(&lags.risen * &self.usual_tuning(cells, is_relative)));
        let gain = |risen: f64| (1.0 + gain_slope * risen).max(LOWEST_GAIN);
        let (offset, offset_slope) = if is_relative {
            (means.dot(&self.shares), slope_along(&lags.risen))
        } else {
            (0.0, 0.0)
        };
        for ((stretch, column), cell) in cells.indexed_iter_mut() {
            let (own, usual) = (lags.cells[[stretch, column]], lags.stretches[stretch]);
            let tuned = *cell - offset - offset_slope * own;
            *cell = offset + offset_slope * usual + tuned * gain(usual) / gain(own);
        }
        lags.stretches.mapv(gain)
    }

    /// The cells that one tuning curve and a gain for each stretch would give, by alternating least squares.
    /// The gains are shrunk towards `likely_gains`.
    fn expected(
        &self,
        cells: &Array2<f64>,
        likely_gains: &Array1<f64>,
        is_relative: bool,
    ) -> Array2<f64> {
        let means = self.stimulus_means(cells);
        let n_filled = self.counts.iter().filter(|&&count| count > 0.0).count();
        let squares =
            ((cells - &means).mapv(|deviation| deviation * deviation) * &self.counts).sum();
        let noise = squares / n_filled.saturating_sub(self.stimuli.len()).max(1) as f64;
        let prior = (noise / EXPECTED_GAIN_SD.powi(2)).max(TINY);

        let sizes = self.counts.sum_axis(Axis(1));
        let sums = cells * &self.counts;
        let mut tuning = self.usual_tuning(cells, is_relative);
        let mut gains = likely_gains.clone();
        let mut offsets = Array1::zeros(self.len());
        for _ in 0..FILLING_PASSES {
            let tuning_sums = self.counts.dot(&tuning);
            if is_relative {
                offsets = (sums.sum_axis(Axis(1)) - &gains * &tuning_sums) / &sizes;
            }
            let products = sums.dot(&tuning) - &offsets * &tuning_sums;
            gains =
                (products + likely_gains * prior) / (self.counts.dot(&(&tuning * &tuning)) + prior);
            let products = gains.dot(&sums) - (&gains * &offsets).dot(&self.counts);
            tuning = products
                / (&gains * &gains)
                    .dot(&self.counts)
                    .mapv(|squares| squares.max(TINY));
        }
        Array2::from_shape_fn(cells.dim(), |(stretch, column)| {
            offsets[stretch] + gains[stretch] * tuning[column]
        })
    }

    /// A unit's response less its baseline.
    ///
    /// A single trial's baseline is mostly noise. So that of its stretch is subtracted, and of the trial's own departure
    /// from it only as much as carries over into the response.
    pub(super) fn evoked(&self, rates: &Rates, unit: usize, design: &Design) -> Vec<f64> {
        let mut evoked = rates.response(unit);
        let Some(baseline) = rates.baseline(unit) else {
            return evoked;
        };
        let usual = self.means(&baseline);
        let deviations = design.session.centred(&evoked);
        let (mut products, mut squares) = (0.0, 0.0);
        for (trials, usual) in self.trials.iter().zip(&usual) {
            for &trial in trials {
                products += (baseline[trial] - usual) * deviations[trial];
                squares += (baseline[trial] - usual).powi(2);
            }
        }
        let carried = (products / squares.max(TINY)).clamp(0.0, 1.0);
        for (trials, usual) in self.trials.iter().zip(&usual) {
            for &trial in trials {
                evoked[trial] -= usual + carried * (baseline[trial] - usual);
            }
        }
        evoked
    }
}

/// How many turns the median stimulus has among these trials. In blocks, a whole run is one turn.
fn turns(design: &Design, trials: &[usize]) -> usize {
    let mut stimuli: Vec<usize> = trials
        .iter()
        .map(|&trial| design.labels[trial].stimulus)
        .collect();
    if design.is_blocked {
        stimuli.dedup();
    }
    let mut turns: Vec<usize> = grouped(stimuli.into_iter()).iter().map(Vec::len).collect();
    turns.sort_unstable();
    turns[(turns.len() - 1) / 2]
}

/// At most `most` stretches of whole rounds, where a round is about one turn of every stimulus.
fn by_time(design: &Design, trials: &[usize], most: usize) -> Vec<Vec<usize>> {
    let n_rounds = turns(design, trials);
    let n_stimuli = grouped(trials.iter().map(|&trial| design.labels[trial].stimulus)).len();
    // A last round that was broken off joins the one before it.
    let n_in_rounds = if trials.len() / n_stimuli == n_rounds {
        n_rounds * n_stimuli
    } else {
        trials.len()
    };
    let round = |place: usize| (place * n_rounds / n_in_rounds).min(n_rounds - 1);
    let stretches = (0..trials.len()).map(|place| round(place) * n_rounds.min(most) / n_rounds);
    members(stretches, trials)
}

fn by_repeat(design: &Design, trials: &[usize]) -> Vec<Vec<usize>> {
    let clock = design.clock(Span::Blocks);
    let n_stretches = clock.n_repeats.min(MOST_STRETCHES);
    let stretch = |&trial: &usize| {
        clock.repeats[trial].min(clock.n_repeats - 1) * n_stretches / clock.n_repeats
    };
    members(trials.iter().map(stretch), trials)
}

/// The `trials` of each stretch, from the stretch of each.
fn members(stretches: impl Iterator<Item = usize>, trials: &[usize]) -> Vec<Vec<usize>> {
    let of_places = |places: Vec<usize>| places.into_iter().map(|place| trials[place]).collect();
    grouped(stretches).into_iter().map(of_places).collect()
}
