//! How sharply the spikes follow a list of moments. It tells a stimulus's onsets from other times in the same trials.

use crate::parse::quote;
use crate::{Time, Unit};

/// The half-widths of the windows that are tried, in ms.
const WIDTHS: [i32; 4] = [25, 50, 100, 250];
/// More moments add nothing but time.
const MAX_MOMENTS: usize = 400;
/// A score that chance hardly ever reaches.
const CLEAR: f64 = 4.0;

/// The largest t statistic, over the widths, of the pooled spike count after a moment minus that before it:
/// |mean(d)| / sqrt(var(d) / n). The variance is at least that of Poisson counts.
pub(super) fn score(units: &[Unit], moments: &[Time]) -> f64 {
    let sample: Vec<Time> = moments
        .iter()
        .copied()
        .step_by(moments.len().div_ceil(MAX_MOMENTS).max(1))
        .collect();
    let spikes_before = |time: Time| {
        units
            .iter()
            .map(|unit| unit.spikes.count_before(time))
            .sum::<usize>() as f64
    };
    let n = sample.len() as f64;
    let at_width = |millis: i32| {
        let width = Time::from_millis(millis);
        let (mut sum, mut squares, mut total) = (0.0, 0.0, 0.0);
        for &moment in &sample {
            let [early, middle, late] = [moment - width, moment, moment + width].map(spikes_before);
            let difference = (late - middle) - (middle - early);
            sum += difference;
            squares += difference * difference;
            total += late - early;
        }
        let mean = sum / n;
        let variance = (squares / n - mean * mean).max(total / n);
        mean.abs() / (variance / n).sqrt()
    };
    WIDTHS.into_iter().map(at_width).fold(0.0, f64::max)
}

/// The scores of several candidates, in their order.
pub(super) struct Locking<'a>(pub(super) Vec<(&'a str, f64)>);

impl Locking<'_> {
    /// The place of the candidate that the spikes lock to best, if they lock to any. The first wins among equals.
    pub(super) fn best(&self) -> Option<usize> {
        let locked = (0..self.0.len()).rev().filter(|&at| self.0[at].1 >= CLEAR);
        locked.max_by(|&a, &b| self.0[a].1.total_cmp(&self.0[b].1))
    }

    /// The place of a candidate that the spikes follow far better than the first.
    pub(super) fn beats_first(&self) -> Option<usize> {
        self.best()
            .filter(|&best| self.0[best].1 > 2.0 * self.0[0].1)
    }

    /// A sentence without its first word and its full stop.
    pub(super) fn finding(&self) -> String {
        match self.best() {
            Some(best) => format!("spikes lock best to {}", quote(self.0[best].0)),
            None => "spikes lock clearly to none of them".into(),
        }
    }
}
