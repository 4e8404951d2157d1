//! One unit's mean rates: around the stimulus, for each stimulus, and over the session.

use super::Sample;
use crate::analysis::epochs::{Bins, Epochs};
use crate::{Recording, Time, Window};

/// With more stimuli than this, only the strongest and the weakest get a curve.
const MOST_CURVES: usize = 6;
/// The session is cut into at most this many stretches, of at least this many trials where there are enough.
const MOST_STRETCHES: usize = 30;
const FEWEST_TRIALS: usize = 4;
/// The two parts of a trial: before the stimulus, and the response.
const REST: usize = 0;
const RESPONSE: usize = 1;

/// A mean over trials and its standard error. Either is NaN where it has too few of them.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Mean {
    pub(crate) mean: f64,
    pub(crate) sem: f64,
}

/// All are rates per second, or levels of a continuous signal.
#[derive(Debug, Clone)]
pub(crate) struct UnitMeans {
    /// Over all bins before the stimulus.
    pub(crate) baseline: Option<f64>,
    /// In each bin, over all stimuli.
    pub(crate) response: Vec<Mean>,
    /// The same for some stimuli, each with its place in the sample's list.
    pub(crate) by_stimulus: Vec<(usize, Vec<Mean>)>,
    /// In the early window and in the late one, for each stimulus.
    pub(crate) tuning: [Vec<Mean>; 2],
    /// The response in each stretch of each of [`Sample::courses`].
    pub(crate) courses: Vec<Vec<Mean>>,
    /// The rate before the stimulus, in each of [`Sample::stretches`] of all trials.
    pub(crate) resting: Vec<Mean>,
}

#[derive(Debug, Clone, Copy, Default)]
struct Sums {
    sum: f64,
    squares: f64,
}

impl Sums {
    fn add(&mut self, value: f64) {
        self.sum += value;
        self.squares += value * value;
    }

    /// Of `n` values, of which those that are zero need not have been added.
    fn mean(self, n: f64) -> Mean {
        let variance = (self.squares - self.sum * self.sum / n).max(0.0) / (n - 1.0);
        Mean {
            mean: if n > 0.0 { self.sum / n } else { f64::NAN },
            sem: if n > 1.0 {
                (variance / n).sqrt()
            } else {
                f64::NAN
            },
        }
    }
}

impl Mean {
    /// Of those values that are numbers.
    pub(crate) fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let (mut sums, mut n) = (Sums::default(), 0.0);
        for value in values.into_iter().filter(|value| value.is_finite()) {
            sums.add(value);
            n += 1.0;
        }
        sums.mean(n)
    }
}

impl Sample {
    /// Runs of successive trials of one stimulus, or of all, as places in the sample.
    pub(crate) fn stretches(&self, stimulus: Option<usize>) -> Vec<Vec<usize>> {
        let is_wanted =
            |&trial: &usize| stimulus.is_none() || self.trials[trial].stimulus == stimulus;
        let trials: Vec<usize> = (0..self.trials.len()).filter(is_wanted).collect();
        let n_stretches = match trials.len() / FEWEST_TRIALS {
            0..=4 => trials.len(),
            enough => enough.min(MOST_STRETCHES),
        };
        let edge = |index: usize| index * trials.len() / n_stretches;
        (0..n_stretches)
            .map(|index| trials[edge(index)..edge(index + 1)].to_vec())
            .collect()
    }

    /// The stimuli that each get a course over the session. If they are many, all share one.
    pub(crate) fn courses(&self) -> Vec<Option<usize>> {
        match self.stimuli.len() {
            few @ 2..=MOST_CURVES => (0..few).map(Some).collect(),
            _ => vec![None],
        }
    }
}

/// What was observed, which is the same for all units.
pub(super) struct Exposure {
    /// By trial and then by bin.
    is_observed: Vec<bool>,
    /// The observed trials, by stimulus and then by bin. Those whose stimulus is not listed come last.
    n_trials: Vec<f64>,
    /// For each trial, its observed seconds before the stimulus and in the response.
    seconds: Vec<[f64; 2]>,
    /// For each bin, which of those two it adds to.
    parts: Vec<Option<usize>>,
    /// For each trial, whether its early and its late window were observed.
    has_windows: Vec<[bool; 2]>,
    /// The trials of each stimulus.
    members: Vec<Vec<usize>>,
    /// The stretches of all trials, and those of each course.
    stretches: Vec<Vec<usize>>,
    courses: Vec<Vec<Vec<usize>>>,
}

impl Exposure {
    pub(super) fn new(recording: &Recording, sample: &Sample) -> Self {
        let bins = sample.bins.windows();
        let part = |bin: &Window| match bin.end <= Time::ZERO {
            true => Some(REST),
            false => sample.response.contains(bin.start).then_some(RESPONSE),
        };
        let mut exposure = Self {
            is_observed: Vec::new(),
            n_trials: vec![0.0; (sample.stimuli.len() + 1) * bins.len()],
            seconds: vec![[0.0; 2]; sample.trials.len()],
            parts: bins.iter().map(part).collect(),
            has_windows: Vec::new(),
            members: vec![Vec::new(); sample.stimuli.len()],
            stretches: sample.stretches(None),
            courses: sample
                .courses()
                .into_iter()
                .map(|stimulus| sample.stretches(stimulus))
                .collect(),
        };
        for (index, trial) in sample.trials.iter().enumerate() {
            let covers = |window: Window| recording.observed().covers(window.shifted(trial.onset));
            let group = trial.stimulus.unwrap_or(sample.stimuli.len());
            for (bin, &window) in bins.iter().enumerate() {
                let is_observed = covers(window);
                exposure.is_observed.push(is_observed);
                exposure.n_trials[group * bins.len() + bin] += f64::from(is_observed);
                if let Some(part) = exposure.parts[bin].filter(|_| is_observed) {
                    exposure.seconds[index][part] += window.duration().seconds();
                }
            }
            exposure.has_windows.push(
                sample
                    .windows
                    .map_or([false; 2], |windows| windows.map(covers)),
            );
            if let Some(stimulus) = trial.stimulus {
                exposure.members[stimulus].push(index);
            }
        }
        exposure
    }
}

/// One pass over a unit's activity.
struct Tally {
    /// Of the counts, laid out as [`Exposure::n_trials`].
    by_bin: Vec<Sums>,
    /// Each trial's rate before the stimulus and in the response. NaN if that was not observed.
    by_trial: Vec<[f64; 2]>,
}

impl Tally {
    fn new(epochs: &Epochs, unit: usize, sample: &Sample, exposure: &Exposure) -> Self {
        let n_bins = sample.bins.len();
        let mut by_bin = vec![Sums::default(); exposure.n_trials.len()];
        let mut by_trial = vec![[0.0; 2]; sample.trials.len()];
        // The amounts of one trial and bin come together, and each adds its part of their squared sum.
        let (mut previous, mut before) = (usize::MAX, 0.0);
        epochs.each(unit, &sample.bins, |trial, bin, value| {
            let place = trial * n_bins + bin;
            if !exposure.is_observed[place] {
                return;
            }
            before = if place == previous { before } else { 0.0 };
            previous = place;
            let group = sample.trials[trial]
                .stimulus
                .unwrap_or(sample.stimuli.len());
            let sums = &mut by_bin[group * n_bins + bin];
            sums.sum += value;
            sums.squares += (2.0 * before + value) * value;
            before += value;
            if let Some(part) = exposure.parts[bin] {
                by_trial[trial][part] += value;
            }
        });
        for (counts, seconds) in by_trial.iter_mut().zip(&exposure.seconds) {
            *counts = [0, 1].map(|part| counts[part] / seconds[part]);
        }
        Self { by_bin, by_trial }
    }

    /// The rate in each bin, over the trials of these groups.
    fn curve(
        &self,
        groups: std::ops::Range<usize>,
        bins: &[Window],
        exposure: &Exposure,
    ) -> Vec<Mean> {
        let in_bin = |(bin, window): (usize, &Window)| {
            let (mut total, mut n_trials) = (Sums::default(), 0.0);
            for place in groups.clone().map(|group| group * bins.len() + bin) {
                total.sum += self.by_bin[place].sum;
                total.squares += self.by_bin[place].squares;
                n_trials += exposure.n_trials[place];
            }
            let Mean { mean, sem } = total.mean(n_trials);
            let seconds = window.duration().seconds();
            Mean {
                mean: mean / seconds,
                sem: sem / seconds,
            }
        };
        bins.iter().enumerate().map(in_bin).collect()
    }

    fn mean(&self, trials: impl Iterator<Item = usize>, part: usize) -> Mean {
        Mean::of(trials.map(|trial| self.by_trial[trial][part]))
    }

    /// All stimuli if they are few, and else the one with the strongest response and the one with the weakest.
    fn stimuli_to_draw(&self, exposure: &Exposure) -> Vec<usize> {
        match exposure.members.len() {
            1 => return Vec::new(),
            few @ ..=MOST_CURVES => return Vec::from_iter(0..few),
            _ => {}
        }
        let response = |trials: &Vec<usize>| self.mean(trials.iter().copied(), RESPONSE);
        let mut ranked: Vec<(usize, Mean)> =
            exposure.members.iter().map(response).enumerate().collect();
        ranked.retain(|(_, response)| response.sem.is_finite());
        ranked.sort_by(|a, b| b.1.mean.total_cmp(&a.1.mean));
        match ranked[..] {
            [strongest, .., weakest] => vec![strongest.0, weakest.0],
            _ => Vec::new(),
        }
    }
}

impl UnitMeans {
    pub(super) fn new(epochs: &Epochs, unit: usize, sample: &Sample, exposure: &Exposure) -> Self {
        let tally = Tally::new(epochs, unit, sample, exposure);
        let bins = sample.bins.windows();
        let curve_of = |stimulus: usize| {
            (
                stimulus,
                tally.curve(stimulus..stimulus + 1, bins, exposure),
            )
        };
        let course = |stretches: &[Vec<usize>], part| {
            Vec::from_iter(
                stretches
                    .iter()
                    .map(|trials| tally.mean(trials.iter().copied(), part)),
            )
        };
        let baseline = tally.mean(0..sample.trials.len(), REST).mean;
        Self {
            baseline: baseline.is_finite().then_some(baseline),
            response: tally.curve(0..sample.stimuli.len() + 1, bins, exposure),
            by_stimulus: tally
                .stimuli_to_draw(exposure)
                .into_iter()
                .map(curve_of)
                .collect(),
            tuning: sample
                .windows
                .map(|windows| tuning(epochs, unit, windows, exposure))
                .unwrap_or_default(),
            courses: exposure
                .courses
                .iter()
                .map(|stretches| course(stretches, RESPONSE))
                .collect(),
            resting: course(&exposure.stretches, REST),
        }
    }
}

fn tuning(
    epochs: &Epochs,
    unit: usize,
    windows: [Window; 2],
    exposure: &Exposure,
) -> [Vec<Mean>; 2] {
    let mut counts = vec![[0.0; 2]; epochs.len()];
    epochs.each(unit, &Bins::of(windows.into()), |trial, window, value| {
        counts[trial][window] += value
    });
    [0, 1].map(|window| {
        let seconds = windows[window].duration().seconds();
        let of_stimulus = |trials: &Vec<usize>| {
            let observed = trials
                .iter()
                .filter(|&&trial| exposure.has_windows[trial][window]);
            Mean::of(observed.map(|&trial| counts[trial][window] / seconds))
        };
        exposure.members.iter().map(of_stimulus).collect()
    })
}

/// The mean rate in each bin, over each of `groups` of anchors, with its error over those. `counts_in` gives each
/// anchor's count in the bin with that place.
pub(crate) fn mean_rates(
    counts_in: impl Fn(usize) -> Vec<f64>,
    bins: &[Window],
    groups: &[Vec<usize>],
) -> Vec<Vec<Mean>> {
    let mut means = vec![Vec::new(); groups.len()];
    for (place, bin) in bins.iter().enumerate() {
        let counts = counts_in(place);
        let rate = |&anchor: &usize| counts[anchor] / bin.duration().seconds();
        for (means, anchors) in means.iter_mut().zip(groups) {
            means.push(Mean::of(anchors.iter().map(rate)));
        }
    }
    means
}
