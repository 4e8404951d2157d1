//! One unit's activity after each anchor, and its sums and mean rates over cells of anchors.

use ndarray::{Array2, Axis, concatenate, s};

use super::binned::Series;
use super::index::SpikeIndex;
use super::{Cells, Epochs};
use crate::analysis::Windows;
use crate::{Time, Window};

/// One unit's activity after each anchor. The count of a continuous signal is its integral over seconds, so that its
/// rate is its mean level.
#[derive(Debug, Clone)]
pub(crate) struct Raster {
    activity: Activity,
    n_anchors: usize,
}

#[derive(Debug, Clone)]
enum Activity {
    Spikes(SpikeIndex),
    Binned(Series),
}

impl Raster {
    pub(super) fn new(epochs: &Epochs, unit: usize, span: Window) -> Self {
        let spikes = &epochs.recording.units()[unit].spikes;
        let index = || Activity::Spikes(SpikeIndex::new(spikes, &epochs.anchors, span));
        Self {
            activity: epochs.series(unit).map_or_else(index, Activity::Binned),
            n_anchors: epochs.len(),
        }
    }

    /// Calls `visit` with an anchor and an amount of activity in `window` after it. An anchor may come several times, or
    /// not at all.
    #[inline]
    pub(crate) fn each(&self, window: Window, mut visit: impl FnMut(usize, f64)) {
        match &self.activity {
            Activity::Spikes(spikes) => spikes.each(window, |anchor| visit(anchor, 1.0)),
            Activity::Binned(series) => series
                .each(&[series.weights(window)], |anchor, _, value| {
                    visit(anchor, value)
                }),
        }
    }

    /// The same with the lag of that activity, which is slower. A bin's activity comes at its centre.
    #[inline]
    pub(crate) fn each_timed(&self, window: Window, mut visit: impl FnMut(usize, Time, f64)) {
        match &self.activity {
            Activity::Spikes(spikes) => {
                spikes.each_timed(window, |anchor, lag| visit(anchor, lag, 1.0))
            }
            Activity::Binned(series) => {
                let bins = series.bins_in(window);
                let weights: Vec<_> = bins.iter().map(|&bin| series.weights(bin)).collect();
                let centre = |bin: usize| bins[bin].start + bins[bin].duration() / 2;
                series.each(&weights, |anchor, bin, value| {
                    visit(anchor, centre(bin), value)
                });
            }
        }
    }

    /// The count in `window`, over all anchors.
    pub(crate) fn total(&self, window: Window) -> f64 {
        match &self.activity {
            Activity::Spikes(spikes) => spikes.count(window) as f64,
            Activity::Binned(_) => self.per_anchor(window).iter().sum(),
        }
    }

    /// The count in `window` after each anchor.
    pub(crate) fn per_anchor(&self, window: Window) -> Vec<f64> {
        let mut counts = vec![0.0; self.n_anchors];
        self.each(window, |anchor, value| counts[anchor] += value);
        counts
    }

    /// The count in `window`, summed over the anchors of each cell.
    pub(crate) fn tally(&self, window: Window, cells: &Cells) -> Vec<f64> {
        let slots = cells.slots();
        let mut sums = vec![0.0; cells.len() + 1];
        self.each(window, |anchor, value| {
            sums[slots[anchor] as usize] += value
        });
        sums.truncate(cells.len());
        sums
    }

    /// The mean rate per second in `window`, for each cell.
    pub(crate) fn rates(&self, window: Window, cells: &Cells) -> Vec<f64> {
        let mut rates = self.tally(window, cells);
        for (rate, size) in rates.iter_mut().zip(cells.sizes()) {
            *rate /= size * window.duration().seconds();
        }
        rates
    }

    /// The mean rates in each of `bins`: cell × bin.
    pub(crate) fn binned_rates(
        &self,
        bins: impl IntoIterator<Item = Window>,
        cells: &Cells,
    ) -> Array2<f64> {
        let by_bin: Vec<Vec<f64>> = bins.into_iter().map(|bin| self.rates(bin, cells)).collect();
        Array2::from_shape_fn((cells.len(), by_bin.len()), |(cell, bin)| by_bin[bin][cell])
    }

    /// The mean rates in each bin of the early window: cell × bin.
    pub(crate) fn early_rates(&self, windows: Windows, cells: &Cells) -> Array2<f64> {
        self.binned_rates(windows.early_bins(), cells)
    }

    pub(crate) fn mean_rates(&self, windows: Windows, cells: &Cells) -> MeanRates {
        MeanRates {
            early: self.early_rates(windows, cells),
            late: self.rates(windows.late, cells),
        }
    }
}

/// One unit's mean rates in each cell: a predictor's features and its target.
#[derive(Debug, Clone)]
pub(crate) struct MeanRates {
    /// Cell × bin.
    pub(crate) early: Array2<f64>,
    pub(crate) late: Vec<f64>,
}

impl MeanRates {
    /// Each cell's early rate, summed over the bins.
    pub(crate) fn summed_early(&self) -> Vec<f64> {
        self.early.rows().into_iter().map(|row| row.sum()).collect()
    }

    /// The cells of all `parts`, of which there is at least one.
    pub(crate) fn stacked(parts: &[Self]) -> Self {
        let early: Vec<_> = parts.iter().map(|part| part.early.view()).collect();
        Self {
            early: concatenate(Axis(0), &early).expect("the parts have the same bins"),
            late: parts.iter().flat_map(|part| &part.late).copied().collect(),
        }
    }

    /// Where each condition has two cells, such as its sets or its halves: the first of each, and the second.
    pub(crate) fn split(&self) -> [Self; 2] {
        [0, 1].map(|part| Self {
            early: self.early.slice(s![part..;2, ..]).to_owned(),
            late: self.late.iter().skip(part).step_by(2).copied().collect(),
        })
    }
}
