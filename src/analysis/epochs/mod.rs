//! Activity around trials or packets. Every stage counts it through this module, from spike times or from bins.
//!
//! ```
//! use spikecast::analysis::epochs;
//! use spikecast::synth::{Design, World, synthesize};
//! use spikecast::{Time, Window};
//!
//! let recording = synthesize(&Design::new(World::Static), 0)?.recording;
//! let counts = epochs::counts(&recording, Window::from_millis(0, 100), Time::from_millis(10))?;
//! assert_eq!(counts.dim(), (recording.events().len(), recording.units().len(), 10));
//! # Ok::<(), spikecast::Error>(())
//! ```

mod binned;
mod bins;
mod cells;
mod index;
mod raster;

use std::sync::Arc;

use ndarray::{Array3, Axis};
use rayon::prelude::*;

pub(crate) use binned::is_mostly_missing;
pub(crate) use bins::Bins;
pub(crate) use cells::{Cells, Deal};
pub(crate) use raster::{MeanRates, Raster};

use super::windows::spell;
use crate::{Error, Recording, Result, Signal, Time, Window};
use binned::{AnchoredTrials, Series};

/// The values of an array of counts. They take 8 GB.
const MOST_COUNTS: f64 = 2e9;

/// A recording, seen from a list of anchors: the onsets or offsets of trials, or the onsets of packets.
pub(crate) struct Epochs<'a> {
    recording: &'a Recording,
    anchors: Vec<Time>,
    binned: Option<Arc<AnchoredTrials>>,
}

impl<'a> Epochs<'a> {
    /// The anchors must be in time order. For binned activity they must be onsets of its events.
    pub(crate) fn new(recording: &'a Recording, anchors: Vec<Time>) -> Self {
        let anchored = |binned| Arc::new(AnchoredTrials::new(binned, &anchors));
        Self {
            recording,
            binned: recording.binned().map(anchored),
            anchors,
        }
    }

    pub(crate) fn recording(&self) -> &'a Recording {
        self.recording
    }

    fn series(&self, unit: usize) -> Option<Series> {
        Some(Series::new(self.binned.as_ref()?, unit))
    }

    pub(crate) fn len(&self) -> usize {
        self.anchors.len()
    }

    pub(crate) fn n_units(&self) -> usize {
        self.recording.units().len()
    }

    /// Calls `visit` with an anchor, a bin and an amount of the unit's activity there, in order of anchor and then of
    /// bin. A bin may come several times, or not at all. This is the quick way to pass once over many bins.
    #[inline]
    pub(crate) fn each(&self, unit: usize, bins: &Bins, mut visit: impl FnMut(usize, usize, f64)) {
        if let Some(series) = self.series(unit) {
            return series.each(&series.weights_of(bins), visit);
        }
        self.each_spike(unit, bins.span(), |anchor, lag| {
            if let Some(bin) = bins.holding(lag) {
                visit(anchor, bin, 1.0);
            }
        });
    }

    /// Calls `visit` with the anchor and the lag of each spike within `span` of one.
    #[inline]
    pub(crate) fn each_spike(&self, unit: usize, span: Window, visit: impl FnMut(usize, Time)) {
        let spikes = &self.recording.units()[unit].spikes;
        spikes.each_around(&self.anchors, span, visit);
    }

    /// The activity of all units together in each bin, from the anchors and bins that `counts` accepts.
    pub(crate) fn summed(
        &self,
        bins: &Bins,
        counts: impl Fn(usize, usize) -> bool + Sync,
    ) -> Vec<f64> {
        let of_unit = |unit: usize| {
            let mut sums = vec![0.0; bins.len()];
            self.each(unit, bins, |anchor, bin, value| {
                sums[bin] += if counts(anchor, bin) { value } else { 0.0 };
            });
            sums
        };
        let by_unit: Vec<Vec<f64>> = (0..self.n_units()).into_par_iter().map(of_unit).collect();
        let of_bin = |bin: usize| by_unit.iter().map(|sums| sums[bin]).sum();
        (0..bins.len()).map(of_bin).collect()
    }

    /// Keeps the unit's activity within `span`, for stages that ask for many windows.
    pub(crate) fn raster(&self, unit: usize, span: Window) -> Raster {
        Raster::new(self, unit, span)
    }
}

/// Whether `window` begins and ends where bins of the recording do. Any window suits spike times.
pub(crate) fn follows_bins(recording: &Recording, window: Window) -> bool {
    recording.binned().is_none_or(|binned| {
        let bins = binned.bins();
        bins.binary_search_by_key(&window.start, |bin| bin.start)
            .is_ok()
            && bins
                .binary_search_by_key(&window.end, |bin| bin.end)
                .is_ok()
    })
}

/// The spikes in each bin of `window` around each event's onset: trial × unit × bin. NaN where a bin was not wholly
/// observed.
///
/// Binned activity is summed into the new bins, or averaged if it is continuous.
///
/// # Errors
/// If `window` is not a whole number of bins, the new bins cut those of binned activity, or the array would take over 8 GB.
pub fn counts(recording: &Recording, window: Window, bin: Time) -> Result<Array3<f32>> {
    const TASK: &str = "cannot count the spikes";
    if window.is_empty() || bin <= Time::ZERO || window.duration().nanos() % bin.nanos() != 0 {
        let cause = format!(
            "{} ms is not a whole number of {} ms bins",
            spell(window),
            bin.millis()
        );
        return Err(Error::usage(TASK, cause).remedy("change the window or the bin"));
    }
    let onsets: Vec<Time> = recording.events().iter().map(|event| event.onset).collect();
    let n_bins = (window.duration().nanos() / bin.nanos()) as usize;
    let shape = [onsets.len(), recording.units().len(), n_bins];
    if shape
        .iter()
        .map(|&length| length.max(1) as f64)
        .product::<f64>()
        > MOST_COUNTS
    {
        let cause = format!(
            "{} trials by {} units by {n_bins} bins take over 8 GB",
            shape[0], shape[1]
        );
        return Err(
            Error::usage(TASK, cause).remedy("widen the bins, or select fewer trials or units")
        );
    }

    let bins = Bins::equal(window, bin);
    let mut cut = bins
        .windows()
        .iter()
        .filter(|&&bin| !follows_bins(recording, bin));
    if let Some(&bin) = cut.next() {
        let cause = format!(
            "{} ms does not follow the edges of the recording's own bins",
            spell(bin)
        );
        return Err(Error::usage(TASK, cause)
            .remedy("choose a window and a bin that are made of whole bins"));
    }
    let scale = match recording.signal() {
        Signal::Counts => 1.0,
        Signal::Continuous => 1.0 / bin.seconds(),
    };
    let mut counts = Array3::zeros(shape);
    for (&onset, mut trial) in onsets.iter().zip(counts.outer_iter_mut()) {
        for (bin, mut units) in bins.windows().iter().zip(trial.columns_mut()) {
            if !recording.observed().covers(bin.shifted(onset)) {
                units.fill(f32::NAN);
            }
        }
    }
    let epochs = Epochs::new(recording, onsets);
    let units = counts.axis_iter_mut(Axis(1)).into_par_iter().enumerate();
    units.for_each(|(unit, mut counts)| {
        // Unlike the stages, this passes on what is missing.
        match epochs.series(unit).map(Series::unfilled) {
            Some(series) => series.each(&series.weights_of(&bins), |trial, bin, value| {
                counts[[trial, bin]] += (scale * value) as f32;
            }),
            None => epochs.each(unit, &bins, |trial, bin, _| counts[[trial, bin]] += 1.0),
        }
    });
    Ok(counts)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::{Event, Unit};

    /// Sorted whole milliseconds, so that many spikes lie on bin edges and many windows overlap.
    fn times(most: usize) -> impl Strategy<Value = Vec<Time>> {
        prop::collection::vec(-20..200i32, 0..most).prop_map(|mut millis| {
            millis.sort_unstable();
            millis.into_iter().map(Time::from_millis).collect()
        })
    }

    fn recording(spikes: &[Time], onsets: &[Time]) -> Recording {
        let events = onsets.iter().map(|&onset| Event::new(onset, None, "a"));
        let observed = [Window::from_millis(-20, 200)].into_iter().collect();
        Recording::new(
            vec![Unit::new("1", spikes.to_vec())],
            events.collect(),
            Some(observed),
        )
        .unwrap()
    }

    proptest! {
        #![proptest_config(crate::testing::seeded_cases(300))]

        #[test]
        fn any_window_holds_just_the_spikes_that_lie_in_it(
            spikes in times(120),
            anchors in times(12),
            edges in [-20..200i64, -20..200i64],
            length in prop_oneof![Just(40), Just(1_000), Just(200_000), Just(5_000_000)],
        ) {
            let [start, end] = edges.map(|quarters| Time::from_millis(1) * quarters / 4);
            let (span, window) = (Window::from_millis(0, length), Window::new(start, end));
            let lags = anchors.iter().enumerate().flat_map(|(at, &anchor)| spikes.iter().map(move |&spike| (at, spike - anchor)));
            let slow: Vec<_> = lags.filter(|spike| span.contains(spike.1) && window.contains(spike.1)).collect();
            let raster = Epochs::new(&recording(&spikes, &[]), anchors.clone()).raster(0, span);
            let mut fast = Vec::new();
            raster.each_timed(window, |anchor, lag, _| fast.push((anchor, lag)));
            fast.sort();
            prop_assert_eq!(raster.total(window), slow.len() as f64);

            let cells = Cells::deal((0..anchors.len()).map(|anchor| (anchor % 3 < 2).then_some(anchor % 3)), Deal::WHOLE);
            for (cell, sum) in raster.tally(window, &cells).into_iter().enumerate() {
                prop_assert_eq!(sum, slow.iter().filter(|spike| spike.0 % 3 == cell).count() as f64);
            }
            prop_assert_eq!(fast, slow);
        }

        #[test]
        fn the_array_agrees_with_slicing_each_bin(spikes in times(120), onsets in times(12), width in 1..9i32) {
            let window = Window::from_millis(-2 * width, 5 * width);
            let counts = counts(&recording(&spikes, &onsets), window, Time::from_millis(width)).unwrap();
            prop_assert_eq!(counts.dim(), (onsets.len(), 1, 7));
            for ((trial, _, bin), &count) in counts.indexed_iter() {
                let start = width * (bin as i32 - 2);
                let bin = Window::from_millis(start, start + width).shifted(onsets[trial]);
                let is_observed = bin.start.millis() >= -20.0 && bin.end.millis() <= 200.0;
                prop_assert_eq!((!count.is_nan()).then_some(count), is_observed.then(|| bin.slice(&spikes).len() as f32));
            }
        }
    }
}
