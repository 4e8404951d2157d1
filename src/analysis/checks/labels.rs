//! Labels that belong to other events, because a pulse was lost or doubled before the log was matched to the pulses.
//!
//! Every start and shift is scored by how alike the responses of equal labels become. A real change of tuning gains
//! nothing from that, since it does not follow the neighbours' labels.

use std::ops::Range;

use ndarray::{Array2, ArrayView1};
use rayon::prelude::*;

use super::Evidence;
use super::trials::{Trials, Tuning};
use crate::analysis::epochs::{Bins, Epochs};
use crate::stats::{mean, sample_sd, standard_error};
use crate::{Progress, Time, Window};

const SHIFTS: [isize; 4] = [1, -1, 2, -2];
/// The windows in which responses are counted, in ms.
const EDGES: [i32; 5] = [0, 60, 200, 600, 2_000];
const MOST_FEATURES: usize = 192;
const UNITS_AT_ONCE: usize = 16;
/// Each response is taken from the mean of this many trials on either side, which removes drift.
const NEIGHBOURS: usize = 20;
const FEWEST_TRIALS: usize = 40;
const FEWEST_RELABELLED: usize = 8;
const MOST_SLIPS: usize = 6;
/// The paired t from which a shift is named. It is high because the best of many starts is tested.
const CLEAR: f64 = 6.0;
/// This much is enough if the trials that keep their labels, taken as templates, are clear about it.
const SUGGESTIVE: f64 = 2.5;

/// The labels as they should be.
pub(super) struct Shifted {
    /// For each row, how many rows later its own label stands.
    pub(super) shifts: Vec<isize>,
    /// The rows around each slip, which may lie on either side of it.
    pub(super) unsure: Vec<Range<usize>>,
    pub(super) evidence: Evidence,
}

impl Shifted {
    /// The rows at which the shift changes.
    pub(super) fn slips(&self) -> Vec<usize> {
        let before = |row: usize| row.checked_sub(1).map_or(0, |row| self.shifts[row]);
        let rows = 0..self.shifts.len();
        rows.filter(|&row| self.shifts[row] != before(row))
            .collect()
    }

    pub(super) fn is_from_start(&self) -> bool {
        matches!(self.slips()[..], [row] if row < FEWEST_RELABELLED)
    }

    /// The row that has the label of this one, if the list reaches so far.
    pub(super) fn source(&self, row: usize) -> Option<usize> {
        let source = row.checked_add_signed(self.shifts[row])?;
        (source < self.shifts.len()).then_some(source)
    }

    pub(super) fn labels(&self, trials: &Trials) -> Vec<usize> {
        let rows = 0..self.shifts.len();
        rows.map(|row| label_of(trials, row, self.shifts[row]))
            .collect()
    }
}

/// The label `shift` rows later, or the row's own beyond the ends of the list.
fn label_of(trials: &Trials, row: usize, shift: isize) -> usize {
    let source = row.checked_add_signed(shift);
    let label = source.and_then(|source| trials.labels.get(source));
    *label.unwrap_or(&trials.labels[row])
}

/// `None` too if the work is cancelled.
pub(super) fn find(trials: &Trials, progress: &dyn Progress) -> Option<Shifted> {
    let responses = Responses::new(trials, progress)?;
    let mut shifted = Shifted {
        shifts: vec![0; trials.labels.len()],
        unsure: Vec::new(),
        evidence: Evidence::default(),
    };
    for _ in 0..MOST_SLIPS {
        let slips = SHIFTS.map(|shift| responses.best_slip(&shifted.shifts, shift));
        let best = slips
            .into_iter()
            .reduce(|best, slip| if slip.gain > best.gain { slip } else { best })?;
        let mut shifts = shifted.shifts.clone();
        (shifts[best.rows].iter_mut()).for_each(|shift| *shift += best.shift);
        if !responses.clearly_prefer(&shifts, &shifted.shifts) {
            break;
        }
        shifted.shifts = shifts;
        shifted.unsure.push(best.unsure);
    }
    let slips = shifted.slips();
    if slips.is_empty() {
        return None;
    }
    let given = responses.labels(&vec![0; trials.labels.len()]);
    let repaired = responses.labels(&shifted.shifts);
    // A slow response is still there in the next trial. Then the labels as given fit too, which wrong ones do not.
    let own_fit = |labels: &[usize]| responses.fits(labels, labels).iter().sum::<f64>();
    if slips[0] < trials.labels.len() / 10 && own_fit(&given) > 0.15 * own_fit(&repaired) {
        return None;
    }
    shifted.evidence = Evidence {
        seen: responses.course(&responses.fits(&given, &repaired)),
        against: responses.course(&responses.fits(&repaired, &repaired)),
        marks: slips.iter().map(|&row| row as f64).collect(),
        ..Evidence::default()
    };
    Some(shifted)
}

/// A further shift of some rows.
#[derive(Default)]
struct Slip {
    rows: Range<usize>,
    shift: isize,
    gain: f64,
    unsure: Range<usize>,
}

/// The population's response in each trial that was observed.
struct Responses<'a> {
    trials: &'a Trials<'a>,
    rows: Vec<usize>,
    /// Trial × feature.
    values: Array2<f64>,
}

/// One unit's response in one window.
struct Feature {
    /// How well it tells the labels apart, at any shift, so that it favours none.
    weight: f64,
    values: Vec<f64>,
}

impl<'a> Responses<'a> {
    fn new(trials: &'a Trials<'a>, progress: &dyn Progress) -> Option<Self> {
        let lags = trials.usual_lags();
        let end = (lags.end).min(trials.interval.max(Time::from_millis(EDGES[2])));
        let window = |edges: &[i32]| {
            let whole = Window::from_millis(edges[0], edges[1]);
            Window::new(whole.start.max(lags.start), whole.end.min(end))
        };
        let windows = EDGES.windows(2).map(window);
        let windows: Vec<Window> = windows.filter(|window| !window.is_empty()).collect();
        if windows.is_empty() || trials.n_labels() < 2 {
            return None;
        }
        let bins = Bins::of(windows);
        let rows = trials.observing(bins.span());
        if rows.len() < FEWEST_TRIALS {
            return None;
        }
        let epochs = trials.epochs(&rows);
        let labellings: Vec<Vec<usize>> = (std::iter::once(0).chain(SHIFTS))
            .map(|shift| {
                rows.iter()
                    .map(|&row| label_of(trials, row, shift))
                    .collect()
            })
            .collect();
        let mut features = Vec::new();
        for units in Vec::from_iter(0..epochs.n_units()).chunks(UNITS_AT_ONCE) {
            progress.check().ok()?;
            let of_unit = |&unit: &usize| features_of(trials, &epochs, unit, &bins, &labellings);
            features.par_extend(units.par_iter().flat_map_iter(of_unit));
            features.sort_by(|a, b| b.weight.total_cmp(&a.weight));
            features.truncate(MOST_FEATURES);
        }
        let scales: Vec<f64> = features.iter().map(|own| own.weight.sqrt()).collect();
        let value = |(trial, at): (usize, usize)| features[at].values[trial] * scales[at];
        let values = Array2::from_shape_fn((rows.len(), features.len()), value);
        Some(Self {
            trials,
            rows,
            values,
        })
    }

    fn labels(&self, shifts: &[isize]) -> Vec<usize> {
        let label = |&row: &usize| label_of(self.trials, row, shifts[row]);
        self.rows.iter().map(label).collect()
    }

    /// Label × feature. One more label stands for the trials that are to count in no other.
    fn sums(&self, labels: &[usize]) -> Array2<f64> {
        let mut sums = Array2::zeros((self.trials.n_labels() + 1, self.values.ncols()));
        for (response, &label) in self.values.rows().into_iter().zip(labels) {
            sums.row_mut(label).scaled_add(1.0, &response);
        }
        sums
    }

    fn sizes(&self, labels: &[usize]) -> Vec<f64> {
        let mut sizes = vec![0.0; self.trials.n_labels() + 1];
        labels.iter().for_each(|&label| sizes[label] += 1.0);
        sizes
    }

    /// Where a further `shift` gains most. It lasts until the next slip that is known.
    fn best_slip(&self, shifts: &[isize], shift: isize) -> Slip {
        let labels = self.labels(shifts);
        let sizes = self.sizes(&self.trials.labels);
        let mut best = Slip::default();
        let mut start = 0;
        for stretch in self.rows.chunk_by(|&a, &b| shifts[a] == shifts[b]) {
            // The trials are relabelled one by one, from the last.
            let mut sums = self.sums(&labels);
            let mut gains = vec![0.0; stretch.len() + 1];
            for (at, &row) in stretch.iter().enumerate().rev() {
                let response = self.values.row(start + at);
                let (old, new) = (
                    labels[start + at],
                    label_of(self.trials, row, shifts[row] + shift),
                );
                sums.row_mut(old).scaled_add(-1.0, &response);
                let likeness = |label: usize| response.dot(&sums.row(label)) / sizes[label];
                gains[at] = gains[at + 1] + likeness(new) - likeness(old);
                sums.row_mut(new).scaled_add(1.0, &response);
            }
            start += stretch.len();
            let first =
                (0..stretch.len()).fold(0, |top, at| if gains[at] > gains[top] { at } else { top });
            if gains[first] > best.gain {
                let last = stretch[stretch.len() - 1];
                let length = shifts[last..]
                    .iter()
                    .take_while(|&&own| own == shifts[last]);
                let unsure = nearly_as_good(&gains, first);
                // The pulse too many is itself among them.
                let spurious = if shift < 0 { shift.unsigned_abs() } else { 0 };
                best = Slip {
                    rows: stretch[first]..last + length.count(),
                    shift,
                    gain: gains[first],
                    unsure: stretch[unsure.start].saturating_sub(spurious)
                        ..stretch[unsure.end.min(stretch.len() - 1)] + spurious,
                };
            }
        }
        best
    }

    /// How like each response is to the mean of the other trials that have its `label` in `reference`.
    fn fits(&self, labels: &[usize], reference: &[usize]) -> Vec<f64> {
        let (sums, sizes) = (self.sums(reference), self.sizes(reference));
        let fit = |(trial, response): (usize, ArrayView1<f64>)| {
            let label = labels[trial];
            let own = f64::from(u8::from(reference[trial] == label));
            let with_others = response.dot(&sums.row(label)) - own * response.dot(&response);
            with_others / (sizes[label] - own).max(1.0)
        };
        self.values
            .rows()
            .into_iter()
            .enumerate()
            .map(fit)
            .collect()
    }

    /// How much nearer each response is to the mean of its label in `reference` than to the mean of all. Unlike
    /// [`Self::fits`], this gains as much from a trial of a common stimulus as from one of a rare stimulus.
    fn nearness(&self, labels: &[usize], reference: &[usize]) -> Vec<f64> {
        let sizes = self.sizes(reference);
        // The mean fit of a label's trials is the squared length of its true mean.
        let mut squares = vec![0.0; sizes.len()];
        for (fit, &label) in self.fits(reference, reference).iter().zip(reference) {
            squares[label] += fit / sizes[label];
        }
        let fits = self.fits(labels, reference).into_iter().zip(labels);
        fits.map(|(fit, &label)| fit - squares[label] / 2.0)
            .collect()
    }

    /// Whether the trials whose labels differ between the two fit the `new` ones better.
    fn clearly_prefer(&self, new: &[isize], old: &[isize]) -> bool {
        let (new, old) = (self.labels(new), self.labels(old));
        let relabelled = Vec::from_iter((0..new.len()).filter(|&trial| new[trial] != old[trial]));
        if relabelled.len() < FEWEST_RELABELLED {
            return false;
        }
        let t = |of_new: &[usize], of_old: &[usize]| {
            let (new, old) = (self.nearness(&new, of_new), self.nearness(&old, of_old));
            let gains = Vec::from_iter(relabelled.iter().map(|&trial| new[trial] - old[trial]));
            let estimate = mean(&gains).zip(standard_error(&gains));
            estimate.map_or(0.0, |(gain, error)| gain / error)
        };
        let mut kept = old.clone();
        relabelled
            .iter()
            .for_each(|&trial| kept[trial] = self.trials.n_labels());
        let among_all = t(&new, &old);
        among_all > CLEAR || (among_all > SUGGESTIVE && t(&kept, &kept) > CLEAR)
    }

    /// The means of `fits` over some forty stretches of trials, by row, in units of their spread.
    fn course(&self, fits: &[f64]) -> Vec<(f64, f64)> {
        let length = fits.len().div_ceil(40).max(5);
        let power = self.values.iter().map(|value| value * value).sum::<f64>() / fits.len() as f64;
        let point = |(rows, fits): (&[usize], &[f64])| {
            let fit = mean(fits).unwrap_or_default();
            (rows[rows.len() / 2] as f64, fit / power)
        };
        let stretches = self.rows.chunks(length).zip(fits.chunks(length));
        stretches.map(point).collect()
    }
}

/// The starts around `best` that are at least a twentieth as likely, if the gains are a random walk with a drift.
fn nearly_as_good(gains: &[f64], best: usize) -> Range<usize> {
    let steps = gains[best..].windows(2).take(50);
    let steps: Vec<f64> = steps.map(|pair| pair[0] - pair[1]).collect();
    let drift = mean(&steps).filter(|&drift| drift > 0.0);
    let margin = (drift.zip(sample_sd(&steps))).map_or(0.0, |(drift, sd)| 1.5 * sd * sd / drift);
    let is_near = |gain: &f64| *gain >= gains[best] - margin;
    let first = gains.iter().position(is_near).unwrap_or(best);
    first..gains.iter().rposition(is_near).unwrap_or(best)
}

fn features_of(
    trials: &Trials,
    epochs: &Epochs,
    unit: usize,
    bins: &Bins,
    labellings: &[Vec<usize>],
) -> Vec<Feature> {
    let mut by_window = vec![vec![0.0; epochs.len()]; bins.len()];
    epochs.each(unit, bins, |trial, bin, value| {
        by_window[bin][trial] += value
    });
    let n_labels = trials.n_labels();
    let feature = |mut values: Vec<f64>| {
        if trials.is_counted() {
            values.iter_mut().for_each(|count| *count = count.sqrt());
        }
        let values = standardised(&values)?;
        let excess =
            |labels: &Vec<usize>| (Tuning::new(&values, labels, n_labels).z() - 1.0).max(0.0);
        // The root keeps one unit from deciding alone.
        let weight = labellings.iter().map(excess).sum::<f64>().sqrt();
        (weight > 0.0).then_some(Feature { weight, values })
    };
    by_window.into_iter().filter_map(feature).collect()
}

/// The values less their running mean, with a variance of 1. `None` if they do not vary.
fn standardised(values: &[f64]) -> Option<Vec<f64>> {
    let mut sums = vec![0.0; values.len() + 1];
    for (at, value) in values.iter().enumerate() {
        sums[at + 1] = sums[at] + value;
    }
    let residual = |(at, value): (usize, &f64)| {
        let (low, high) = (
            at.saturating_sub(NEIGHBOURS),
            values.len().min(at + NEIGHBOURS + 1),
        );
        value - (sums[high] - sums[low]) / (high - low) as f64
    };
    let mut residuals: Vec<f64> = values.iter().enumerate().map(residual).collect();
    let level = sums[values.len()].abs() / values.len() as f64;
    let sd = sample_sd(&residuals).filter(|&sd| sd > 1e-9 * level)?;
    residuals.iter_mut().for_each(|value| *value /= sd);
    Some(residuals)
}
