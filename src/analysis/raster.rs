//! Spikes around anchors, which are trials or packet onsets, and their mean rates over groups of anchors.
//!
//! Only the spikes near an anchor are kept, so time and memory follow the spikes and not the length of the recording.

use ndarray::Array2;

use crate::recording::advance_to;
use crate::{Time, Window};

/// Calls `visit` with the anchor's index and the lag, for each spike within `span` of each of the sorted `anchors`.
#[inline]
pub(super) fn for_each_lag(mut spikes: &[Time], anchors: &[Time], span: Window, mut visit: impl FnMut(usize, Time)) {
    for (index, &anchor) in anchors.iter().enumerate() {
        let window = span.shifted(anchor);
        advance_to(&mut spikes, window.start);
        spikes.iter().take_while(|&&spike| spike < window.end).for_each(|&spike| visit(index, spike - anchor));
    }
}

/// One unit's spikes around each anchor.
#[derive(Debug, Clone, Default)]
pub(super) struct Raster {
    anchors: Vec<u32>,
    lags: Vec<Time>,
}

impl Raster {
    pub(super) fn new(spikes: &[Time], anchors: &[Time], span: Window) -> Self {
        let mut raster = Self::default();
        for_each_lag(spikes, anchors, span, |anchor, lag| {
            raster.anchors.push(anchor as u32);
            raster.lags.push(lag);
        });
        raster
    }

    /// The anchor and the lag of each spike in `window`, in order of anchor.
    pub(super) fn within(&self, window: Window) -> impl Iterator<Item = (usize, Time)> {
        let spikes = self.anchors.iter().zip(&self.lags);
        spikes.filter(move |(_, lag)| window.contains(**lag)).map(|(&anchor, &lag)| (anchor as usize, lag))
    }

    pub(super) fn count(&self, window: Window) -> usize {
        self.within(window).count()
    }

    /// Spikes per second in `bins` equal parts of `window`, a row for each group.
    pub(super) fn binned_rates(&self, window: Window, bins: usize, grouping: &Grouping) -> Array2<f64> {
        let width = window.duration() / bins as i64;
        let mut rates = vec![0.0; grouping.len() * bins];
        for (anchor, lag) in self.within(window) {
            if let Some(group) = grouping.group_of(anchor) {
                rates[group * bins + ((lag - window.start).nanos() / width.nanos()) as usize] += 1.0;
            }
        }
        for (row, &size) in rates.chunks_mut(bins).zip(&grouping.sizes) {
            row.iter_mut().for_each(|count| *count /= size as f64 * width.seconds());
        }
        Array2::from_shape_vec((grouping.len(), bins), rates).expect("there is one rate for each group and bin")
    }

    /// Spikes per second over all of `window`, for each group.
    pub(super) fn rates(&self, window: Window, grouping: &Grouping) -> Vec<f64> {
        self.binned_rates(window, 1, grouping).into_raw_vec_and_offset().0
    }
}

/// Anchors sorted into groups, none of them empty. An anchor may be in no group.
#[derive(Debug, Clone)]
pub(super) struct Grouping {
    groups: Vec<Option<u32>>,
    sizes: Vec<usize>,
}

impl Grouping {
    /// Groups are numbered in the order of the labels that occur.
    pub(super) fn new(labels: impl IntoIterator<Item = Option<usize>>) -> Self {
        let labels: Vec<_> = labels.into_iter().collect();
        let mut used: Vec<usize> = labels.iter().flatten().copied().collect();
        used.sort_unstable();
        used.dedup();
        let groups: Vec<_> =
            labels.iter().map(|label| Some(used.binary_search(label.as_ref()?).ok()? as u32)).collect();
        let mut sizes = vec![0; used.len()];
        groups.iter().flatten().for_each(|&group| sizes[group as usize] += 1);
        Self { groups, sizes }
    }

    pub(super) fn len(&self) -> usize {
        self.sizes.len()
    }

    pub(super) fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    pub(super) fn group_of(&self, anchor: usize) -> Option<usize> {
        self.groups[anchor].map(|group| group as usize)
    }

    /// Each anchor that is in a group, with that group.
    pub(super) fn members(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.groups.len()).filter_map(|anchor| Some((anchor, self.group_of(anchor)?)))
    }

    /// The mean in each group of a value for each anchor.
    pub(super) fn means(&self, values: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.len()];
        self.members().for_each(|(anchor, group)| sums[group] += values[anchor]);
        sums.iter().zip(&self.sizes).map(|(sum, &size)| sum / size as f64).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// Sorted whole milliseconds, so that many spikes lie on bin edges and many windows overlap.
    fn times(most: usize) -> impl Strategy<Value = Vec<Time>> {
        prop::collection::vec(-20..200i32, 0..most).prop_map(|mut millis| {
            millis.sort_unstable();
            millis.into_iter().map(Time::from_millis).collect()
        })
    }

    proptest! {
        #![proptest_config(crate::testing::seeded_cases(300))]

        #[test]
        fn rates_agree_with_testing_every_spike_against_every_bin(spikes in times(120), anchors in times(12)) {
            let labels: Vec<_> = (0..anchors.len()).map(|index| [Some(0), Some(1), None][index % 3]).collect();
            let raster = Raster::new(&spikes, &anchors, Window::from_millis(0, 40));
            let rates = raster.binned_rates(Window::from_millis(5, 25), 4, &Grouping::new(labels.clone()));
            prop_assert_eq!(rates.nrows(), anchors.len().min(2));
            for ((group, bin), rate) in rates.indexed_iter() {
                let members: Vec<_> = anchors.iter().zip(&labels).filter(|(_, label)| **label == Some(group)).collect();
                let start = Time::from_millis(5 + 5 * bin as i32);
                let count: usize = members.iter().map(|(anchor, _)| {
                    spikes.iter().filter(|&&t| t - **anchor >= start && t - **anchor < start + Time::from_millis(5)).count()
                }).sum();
                prop_assert!((rate - count as f64 / members.len() as f64 / 0.005).abs() < 1e-9);
            }
        }
    }
}
