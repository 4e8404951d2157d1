//! Whether responses come later or earlier as the session goes on, and counts in windows that move with them.
//!
//! A response that slides takes spikes from one window to the next, most where it is strongest. That would pass for
//! learning.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::epochs::Raster;
use crate::stats::dot;
use crate::{Time, Window};

/// The largest slide that is sought, in bins.
pub(crate) const MOST_BINS: usize = 30;
const N_BLOCKS: usize = 8;
/// Slides are tried this many times to a bin.
const TRIES_PER_BIN: usize = 2;
const N_TRIES: usize = 2 * MOST_BINS * TRIES_PER_BIN + 1;
/// A histogram moves by at most half of the slide, and interpolation reads one bin further.
const SPARE_BINS: usize = MOST_BINS / 2 + 1;

/// The steady change of latency that all units share.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Slide {
    /// How much later the response comes at the end than at the start.
    pub ms: f64,
    /// Its standard error, from leaving out each unit in turn.
    pub sem_ms: f64,
    /// Whether the windows moved with it. They do if it is clear and, in binned activity, reaches a whole bin.
    pub is_followed: bool,
}

/// Where a slide is sought.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Search {
    /// It holds the response, and a whole number of bins.
    pub(crate) span: Window,
    pub(crate) bin: Time,
    /// Whether the activity is a count. Otherwise it may be negative.
    pub(crate) is_counted: bool,
}

/// The trials that lie at about the same place in the session.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Block {
    pub(crate) n_trials: f64,
    /// Their mean place, from 0 to 1.
    pub(crate) place: f64,
}

impl Slide {
    /// The slide that makes each unit's histograms from different blocks of trials most alike in shape.
    ///
    /// `places` has each anchor's place in the session, from 0 to 1, or `None` for one that is not to be used, and
    /// `observed` the lags that it observes. The result is `None` without two units, or two blocks of trials.
    pub(crate) fn measure(
        rasters: &[&Raster],
        places: &[Option<f64>],
        observed: &[Window],
        search: Search,
    ) -> Option<Self> {
        let block_of = |place: f64| ((place * N_BLOCKS as f64) as usize).min(N_BLOCKS - 1);
        let mut blocks = [Block::default(); N_BLOCKS];
        for &place in places.iter().flatten() {
            let block = &mut blocks[block_of(place)];
            block.n_trials += 1.0;
            block.place += (place - block.place) / block.n_trials;
        }
        let n_blocks = blocks.iter().filter(|block| block.n_trials > 0.0).count();
        let n_bins = (search.span.duration().nanos() / search.bin.nanos()) as usize;
        if rasters.len() < 2 || n_blocks < 2 || n_bins < 3 {
            return None;
        }

        let of_unit = |raster: &&Raster| {
            let mut histograms = vec![vec![0.0; n_bins]; N_BLOCKS];
            raster.each_timed(search.span, |anchor, lag, value| {
                if let Some(place) = places[anchor]
                    .filter(|_| search.span.contains(lag) && observed[anchor].contains(lag))
                {
                    let bin = ((lag - search.span.start).nanos() / search.bin.nanos()) as usize;
                    histograms[block_of(place)][bin] += value;
                }
            });
            histograms
        };
        let units: Vec<_> = rasters.par_iter().map(of_unit).collect();
        Some(Self::of_histograms(
            &units,
            &blocks,
            search.bin,
            MOST_BINS,
            search.is_counted,
        ))
    }

    /// The same from histograms of three bins or more: unit × block × bin. Two of the blocks must have trials.
    ///
    /// Only slides of up to `most_bins` are tried.
    pub(crate) fn of_histograms(
        units: &[Vec<Vec<f64>>],
        blocks: &[Block],
        bin: Time,
        most_bins: usize,
        is_counted: bool,
    ) -> Self {
        let sizes = blocks.iter().map(|block| block.n_trials);
        let typical_size =
            sizes.clone().sum::<f64>() / sizes.filter(|&size| size > 0.0).count() as f64;
        let of_unit = |histograms: &Vec<Vec<f64>>| {
            let used = blocks
                .iter()
                .zip(histograms)
                .filter(|(block, _)| block.n_trials > 0.0);
            let shapes = used.map(|(block, histogram)| {
                (
                    block.place,
                    shape(histogram, typical_size / block.n_trials, is_counted),
                )
            });
            likeness(&shapes.collect::<Vec<_>>(), most_bins, is_counted)
        };
        let units: Vec<Vec<f64>> = units.par_iter().map(of_unit).collect();
        let (bins, error) = peak_with_error(&units);
        Self {
            ms: bins * bin.millis(),
            sem_ms: error * bin.millis(),
            is_followed: false,
        }
    }

    /// Whether it is over two standard errors from zero.
    pub fn is_clear(&self) -> bool {
        self.ms.abs() > 2.0 * self.sem_ms
    }

    /// How late the response is at each of `places`, against mid-session, in whole `ticks`.
    pub(crate) fn delays(&self, places: &[Option<f64>], tick: Time) -> Delays {
        let delay = |place: &Option<f64>| {
            let ms = self.ms * (place.unwrap_or(0.5) - 0.5);
            tick * (ms / tick.millis()).round() as i64
        };
        let of_anchor: Vec<Time> = places.iter().map(delay).collect();
        let largest = of_anchor
            .iter()
            .map(|&delay| delay.max(-delay))
            .max()
            .unwrap_or_default();
        Delays { of_anchor, largest }
    }
}

/// How far each anchor's windows are moved.
#[derive(Debug, Clone)]
pub(crate) struct Delays {
    of_anchor: Vec<Time>,
    largest: Time,
}

impl Delays {
    pub(crate) fn none(n_anchors: usize) -> Self {
        Self {
            of_anchor: vec![Time::ZERO; n_anchors],
            largest: Time::ZERO,
        }
    }

    pub(crate) fn move_any(&self) -> bool {
        self.largest > Time::ZERO
    }

    /// [`Raster::per_anchor`], in a window that moves with the response, and only at the lags that each anchor has `observed`.
    pub(crate) fn per_anchor(
        &self,
        raster: &Raster,
        window: Window,
        observed: &[Window],
    ) -> Vec<f64> {
        let is_covered = |seen: &Window| seen.start <= window.start && window.end <= seen.end;
        if !self.move_any() && observed.iter().all(is_covered) {
            return raster.per_anchor(window);
        }
        let mut values = vec![0.0; self.of_anchor.len()];
        let reach = Window::new(window.start - self.largest, window.end + self.largest);
        raster.each_timed(reach, |anchor, lag, value| {
            if window.contains(lag - self.of_anchor[anchor]) && observed[anchor].contains(lag) {
                values[anchor] += value;
            }
        });
        values
    }
}

/// The histogram times `scale`, smoothed by (1, 2, 1), with its ends repeated so that it can be moved.
///
/// Of counts the root is taken, which evens out their noise.
fn shape(histogram: &[f64], scale: f64, is_counted: bool) -> Vec<f64> {
    let smoothed = |place: usize| {
        let bin = place
            .saturating_sub(SPARE_BINS)
            .clamp(1, histogram.len() - 2);
        let sum = scale * (histogram[bin - 1] + 2.0 * histogram[bin] + histogram[bin + 1]);
        if is_counted { (sum + 1.0).sqrt() } else { sum }
    };
    (0..histogram.len() + 2 * SPARE_BINS)
        .map(smoothed)
        .collect()
}

/// In bins.
fn slide_of(attempt: f64) -> f64 {
    attempt / TRIES_PER_BIN as f64 - MOST_BINS as f64
}

/// For each slide that is tried, the sum of products between different blocks' centred shapes, once it is undone.
///
/// Each shape comes with its block's place. A continuous signal has no natural scale, so each unit is given the same.
fn likeness(shapes: &[(f64, Vec<f64>)], most_bins: usize, is_counted: bool) -> Vec<f64> {
    let n_bins = shapes[0].1.len() - 2 * SPARE_BINS;
    let ones = vec![1.0; n_bins];
    let centred_square =
        |values: &[f64]| dot(values, values) - dot(values, &ones).powi(2) / n_bins as f64;
    let scale = match shapes
        .iter()
        .map(|(_, shape)| centred_square(&shape[SPARE_BINS..][..n_bins]))
        .sum::<f64>()
    {
        squares if !is_counted && squares > 0.0 => 1.0 / squares,
        _ => 1.0,
    };
    let (mut moved, mut sum) = (vec![0.0; n_bins], vec![0.0; n_bins]);
    let at_slide = |attempt: usize| {
        let mut own_squares = 0.0;
        sum.fill(0.0);
        for (place, shape) in shapes {
            let start = SPARE_BINS as f64 + slide_of(attempt as f64) * (place - 0.5);
            let (whole, part) = (start as usize, start.fract());
            let neighbours = shape[whole..].iter().zip(&shape[whole + 1..]);
            for ((moved, sum), (before, after)) in moved.iter_mut().zip(&mut sum).zip(neighbours) {
                *moved = before + part * (after - before);
                *sum += *moved;
            }
            own_squares += centred_square(&moved);
        }
        scale * (centred_square(&sum) - own_squares)
    };
    // Slides that are not tried get the value of the nearest that is.
    let n_spared = (MOST_BINS - most_bins) * TRIES_PER_BIN;
    let tried: Vec<f64> = (n_spared..N_TRIES - n_spared).map(at_slide).collect();
    let nearest = |attempt: usize| tried[attempt.saturating_sub(n_spared).min(tried.len() - 1)];
    (0..N_TRIES).map(nearest).collect()
}

/// The slide at which the units' summed likeness peaks, and its jackknife error, in bins.
fn peak_with_error(units: &[Vec<f64>]) -> (f64, f64) {
    let total: Vec<f64> = (0..N_TRIES)
        .map(|attempt| units.iter().map(|unit| unit[attempt]).sum())
        .collect();
    let without = |unit: &Vec<f64>| {
        let rest: Vec<f64> = total
            .iter()
            .zip(unit)
            .map(|(total, own)| total - own)
            .collect();
        peak(&rest)
    };
    let peaks: Vec<f64> = units.iter().map(without).collect();
    let n = peaks.len() as f64;
    let spread = crate::stats::sample_sd(&peaks).unwrap_or(0.0);
    (peak(&total), spread * (n - 1.0) / n.sqrt())
}

/// The top of a parabola through the five values around the largest. A flat curve peaks at no slide.
fn peak(curve: &[f64]) -> f64 {
    let mut best = N_TRIES / 2;
    for attempt in 2..N_TRIES - 2 {
        let is_nearer = attempt.abs_diff(N_TRIES / 2) < best.abs_diff(N_TRIES / 2);
        if curve[attempt] > curve[best] || (curve[attempt] == curve[best] && is_nearer) {
            best = attempt;
        }
    }
    let near = &curve[best - 2..=best + 2];
    let tilt = dot(near, &[-2.0, -1.0, 0.0, 1.0, 2.0]) / 10.0;
    let bend = dot(near, &[2.0, -1.0, -2.0, -1.0, 2.0]) / 14.0;
    let beyond = if bend < 0.0 {
        (-tilt / (2.0 * bend)).clamp(-2.0, 2.0)
    } else {
        0.0
    };
    slide_of(best as f64 + beyond)
}
